/** What is said about a query. Only this folder can make a `Verdict`, and a lint rule forbids the cast elsewhere. */
import { rangeOfQuery } from "../query/kinds.js";
import type { Query } from "../query/syntax.js";
import type { Problem } from "../reductions/reduction.js";

export type Status = "proved" | "refuted" | "bounded" | "undecided";

/** The bounds are exact numerals or `inf`, and the checker has accepted them. */
export interface Answer {
  readonly verdict: Status;
  readonly lower: string;
  readonly upper: string;
  /** Why it is undecided. */
  readonly reason?: string;
  /** What the filters `print` and `printall` list. */
  readonly states?: readonly { readonly state: string; readonly lower: string; readonly upper: string }[];
}

export interface Result extends Answer {
  readonly query: string;
  /** What the query asks, in words. */
  readonly title?: string;
  /** The name that a properties file gives the query. */
  readonly name?: string;
}

declare const madeHere: unique symbol;
export type Verdict = Result & { readonly [madeHere]: true };

/** The parts of ppcert on which a verdict rests. */
export type Trusted = "kernel" | "frontend" | "reduction";

export const seal = (result: Result): Verdict => result as Verdict;

/** The verdict that says nothing, and so needs no proof. */
export function undecided(query: Query, reason: string): Verdict {
  const { text, name } = query;
  return seal({
    query: text,
    verdict: "undecided",
    ...rangeOfQuery(query),
    reason,
    ...(name !== undefined && { name }),
  });
}

/** A well-formed certificate that does not prove what it claims, or what was asked. */
export class NotAProof extends Error {
  override readonly name = "NotAProof";
}

export class OtherModel extends NotAProof {
  /** `problem` has the model that the source gives. */
  constructor(
    readonly difference: string,
    readonly problem?: Problem,
  ) {
    super(`its model is not the one that the source gives: ${difference}`);
  }
}
