import { readFileSync, statSync } from "node:fs";

const SMALL_BYTES = 50_000;
/** The members that need the frontend, and the escapes that could spell them. */
const MAY_NEED_FRONTEND = /"(?:recipe|temporal|derived)"|\\u/;

/** Plain JSON that carries no source to explore, so the limit on work bounds its memory too. */
function isSmallCertificate(path: string): boolean {
  try {
    const stats = statSync(path);
    const text = stats.isFile() && stats.size <= SMALL_BYTES ? readFileSync(path, "latin1") : "";
    return text.startsWith("{") && !MAY_NEED_FRONTEND.test(text);
  } catch {
    return false;
  }
}

/** Such a command takes less time than starting a worker thread would. Its bundle holds nothing else. */
export function isQuickCheck([command, ...rest]: readonly string[]): boolean {
  return command === "check" && rest.every((arg) => arg === "--json" || isSmallCertificate(arg));
}
