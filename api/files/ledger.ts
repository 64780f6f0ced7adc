/** The files that a job reads and writes. Every read and write goes through it, so that no output replaces an input. */
import { AsyncLocalStorage } from "node:async_hooks";
import { existsSync, fstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../common/errors.js";

/** The same for every name of one file: its links, hard or symbolic, and its spellings where case is ignored. */
export type Identity = string;

/** Of a path or an open file. Undefined where there is nothing to lose: no file, a pipe or a device. */
export function identityOf(file: string | number): Identity | undefined {
  if (typeof file === "string" && !existsSync(file)) return undefined;
  const stats = typeof file === "string" ? statSync(file, { bigint: true }) : fstatSync(file, { bigint: true });
  return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
}

/** With every link followed, as far as the path exists. A pipe keeps its name. */
export function realPathOf(path: string): string {
  if (existsSync(path)) return isStream(path) ? resolve(path) : realpathSync.native(path);
  if (dirname(path) === path) return path;
  // Past a folder that is not there, `..` may lead back to a file that is.
  const joined = join(realPathOf(dirname(path)), basename(path));
  return existsSync(joined) ? realPathOf(joined) : joined;
}

function isStream(path: string): boolean {
  const stats = statSync(path);
  return !stats.isFile() && !stats.isDirectory();
}

const wouldDestroy = (file: string): InputError =>
  new InputError("this is an input, and writing to it would destroy it", { file });
const takenTwice = (file: string): InputError => new InputError("two outputs cannot both go here", { file });

class Ledger {
  private readonly inputs = new Set<Identity>();
  private readonly planned = new Set<string>();
  private readonly destinations = new Set<string>();
  /** The files that outputs will replace, each with the name of its output. */
  private readonly doomed = new Map<Identity, string>();
  private readonly written = new Set<Identity | undefined>();

  constructor(private readonly onInput?: (input: Identity) => void) {}

  /** All of them are recorded, even if one is refused. */
  read(inputs: readonly Identity[]): void {
    for (const input of inputs) {
      this.inputs.add(input);
      this.onInput?.(input);
    }
    const clash = inputs.find((input) => this.doomed.has(input));
    if (clash !== undefined) throw wouldDestroy(this.doomed.get(clash)!);
  }

  plan(path: string): void {
    const destination = path === "-" ? path : realPathOf(path);
    const replaced = path === "-" ? undefined : identityOf(destination);
    if (replaced && this.inputs.has(replaced)) throw wouldDestroy(path);
    if (this.destinations.has(destination) || (replaced && this.doomed.has(replaced))) throw takenTwice(path);
    this.planned.add(path);
    this.destinations.add(destination);
    if (replaced) this.doomed.set(replaced, path);
  }

  /** It looks again, since a job may go on after a refused read, and a new file may turn out to have two names. */
  write(path: string, store: () => void): void {
    if (!this.planned.has(path)) throw new Error(`the output ${path} was not planned`);
    const replaced = identityOf(realPathOf(path));
    if (replaced && this.inputs.has(replaced)) throw wouldDestroy(path);
    if (replaced && this.written.has(replaced)) throw takenTwice(path);
    store();
    // The system may give the number of the old file to a new one.
    if (replaced) this.doomed.delete(replaced);
    this.written.add(identityOf(realPathOf(path)));
  }
}

const ledgers = new AsyncLocalStorage<Ledger>();

/** Runs a job with a ledger of its own, which knows nothing of other jobs in this process. */
export const withLedger = <T>(job: () => T, onInput?: (input: Identity) => void): T =>
  ledgers.run(new Ledger(onInput), job);

export function currentLedger(): Ledger {
  const ledger = ledgers.getStore();
  if (!ledger) throw new Error("a job that writes files must run within withLedger");
  return ledger;
}

/** A job that writes nothing needs no ledger. */
export function noteInputs(inputs: Iterable<Identity | undefined>): void {
  ledgers.getStore()?.read([...inputs].filter((input) => input !== undefined));
}
