/** What the jobs return, and what `--json` prints. schema/report.schema.json publishes it. */
import type { InputError, Place } from "../../common/errors.js";
import type { Enclosure } from "../../common/enclosure.js";
import type { Result as Judged, Trusted } from "../../verify/verdict.js";
import type { Explanation } from "../explain/explanation.js";
import type { Numbers } from "./numbers.js";

export type { Trusted };

export interface Result extends Judged, Numbers {
  /** A state in which a requirement on all of a set of states fails. */
  readonly counterexample?: string;
  readonly explanation?: Explanation;
  /** A gate's failed requirement: the bounds that the stored certificate gives, of the model that it was made for. */
  readonly before?: Enclosure;
}

export const EXIT = { success: 0, refuted: 1, badInput: 2, undecided: 3, bug: 70 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** Something that kept a job from its results: bad input (exit 2), or a certificate that is no proof (exit 1). */
export interface Problem extends Place {
  readonly message: string;
  readonly exit: ExitCode;
  /** Whether a certificate is about another model than its source now gives. */
  readonly stale?: boolean;
}

/**
 * With `verified`, Lean's compiler and the reading of JSON take the place of the kernel. Where the verified checker
 * starts at the source, its reading of that takes the place of all the others.
 */
export type TrustedOrLean = Trusted | "lean-compiler" | "json-parser" | "source-reader";

/** Whether the verified checker must agree. With "source", it must also start at the source for every result. */
export type Verification = boolean | "source";

/** The report of a job that may have been run with `verified`. */
export type MaybeVerified<R> = Omit<R, "trusted"> & { readonly trusted: readonly TrustedOrLean[] };

export interface Report<R extends Result = Result> {
  readonly results: readonly R[];
  readonly trusted: readonly Trusted[];
  readonly notes: readonly string[];
  readonly problems?: readonly Problem[];
}

/** Values by name, as exact numerals. */
export type Constants = Readonly<Record<string, string>>;

export interface ModelFacts {
  readonly file: string;
  /** Its size, such as "1 nonterminal, 2 rules". */
  readonly summary: string;
  readonly digest: string;
}

export const problemOf = (error: InputError): Problem => ({
  ...error.place,
  message: error.message,
  exit: EXIT.badInput,
});

/** The first of 70, 2, 1 and 3 that is among them. */
export function worstExit(codes: readonly ExitCode[]): ExitCode {
  return [EXIT.bug, EXIT.badInput, EXIT.refuted, EXIT.undecided].find((code) => codes.includes(code)) ?? EXIT.success;
}

/** The exit code of the command that gives this report. */
export function exitCodeOf({ results, problems = [] }: MaybeVerified<Report>): ExitCode {
  const ofResult = ({ verdict }: Result): ExitCode =>
    verdict === "refuted" ? EXIT.refuted : verdict === "undecided" ? EXIT.undecided : EXIT.success;
  return worstExit([...results.map(ofResult), ...problems.map(({ exit }) => exit)]);
}
