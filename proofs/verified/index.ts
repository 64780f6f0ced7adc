/** Puts a certificate to the verified checker, the Lean program of proofs/lean. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Claim } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { escapeUnit } from "../../common/names.js";
import { verifiedProgram } from "./build.js";
import { describeEnd, type Ended, run, type Watch } from "./process.js";

export { verifiedProgram };

/** A claim that the certificate does not list, for its proof at that place, from 0. */
export type ExtraClaim = { readonly proof: number; readonly claim: Claim };

export interface VerifiedOptions extends Watch {
  /** The limit on digits that the other checker had. */
  readonly digits?: number;
}

/** In the order of their exit codes. */
const OUTCOMES = ["accepted", "rejected", "malformed"] as const;

export interface Verified {
  /** It is `accepted` only if the extra claims hold too. */
  readonly outcome: (typeof OUTCOMES)[number];
  /** The program's own words, as in "the upper rule fails in proof 1". */
  readonly detail: string;
}

/** UTF-8 cannot hold a lone surrogate, so one is sent as the escape that means the same. */
export function encodable(text: string): string {
  const lone = /\p{Surrogate}/u;
  if (!lone.test(text)) return text;
  return text.replace(/\\[^]|(\p{Surrogate})/gu, (whole, unit?: string) => (unit ? escapeUnit(unit) : whole));
}

/** The exit code and the one line of output must both give the verdict. */
function verdictOf(ended: Ended): Verified {
  const [, word, detail] = /^-: (\w+): ([^\n]*?)\r?\n$/.exec(ended.stdout) ?? [];
  const outcome = OUTCOMES.find((known, code) => known === word && code === ended.status);
  if (outcome) return { outcome, detail: detail! };
  throw new InputError(`the verified checker ${describeEnd(ended)} without an answer, so there is no verdict`);
}

/** Throws an `InputError` if Lean is absent, or if the program crashes, is killed or runs out of time. */
export async function runVerified(
  text: string,
  extra: readonly ExtraClaim[] = [],
  options: VerifiedOptions = {},
): Promise<Verified> {
  const { digits = DEFAULT_LIMITS.digits, deadline, onProgress } = options;
  const program = await verifiedProgram(options);
  onProgress?.("checking with the verified checker");
  const cwd = mkdtempSync(join(tmpdir(), "ppcert-"));
  try {
    writeFileSync(join(cwd, "claims.json"), JSON.stringify(extra.map(({ proof, claim }) => ({ proof, claim }))));
    const limit = String(Math.min(digits, Number.MAX_SAFE_INTEGER));
    const words = ["--max-digits", limit, "--claims", "claims.json", "-"];
    return verdictOf(await run(program, words, { cwd, deadline, input: encodable(text) }));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new InputError(`cannot run the verified checker (${code})`, { file: program });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
