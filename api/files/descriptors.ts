/** Files that the shell has opened for this process, as in `>>log.txt`. They are written to, and never replaced. */
import { lstatSync, readlinkSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { identityOf } from "./ledger.js";

const STREAMS = new Map([
  [1, "standard output"],
  [2, "standard error"],
]);
const STANDARD_NAMES = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const NUMBERED = new RegExp(`^/(?:dev|proc/(?:self|thread-self|${process.pid}))/fd/(\\d+)$`);
const MOST_LINKS = 40;

/** The open file that a path such as `/dev/stdout` or `/dev/fd/3` stands for, through any links. */
export function descriptorOf(path: string): number | undefined {
  let name = resolve(path);
  for (let links = 0; links < MOST_LINKS; links++) {
    if (STANDARD_NAMES.includes(name)) return STANDARD_NAMES.indexOf(name);
    const number = NUMBERED.exec(name)?.[1];
    if (number !== undefined) return Number(number);
    if (!lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    name = resolve(dirname(name), readlinkSync(name));
  }
  return undefined;
}

/** The name of a standard stream that is redirected to this file. */
export function redirectionOf(path: string): string | undefined {
  const identity = identityOf(path);
  return identity && [...STREAMS].find(([descriptor]) => identityOf(descriptor) === identity)?.[1];
}
