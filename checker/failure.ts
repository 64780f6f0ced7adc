/** Why a certificate fails, as data. The words for it are chosen outside the checker. */

type Limit = "digits" | "work";
type ChoiceFault = "mixed" | "strategy" | "scheduler" | "growing";
type FormFault = "json" | "repeated-key" | "schema" | "packed";
export type Fault = FormFault | "repeated" | "unknown" | "misplaced" | "mass" | ChoiceFault | Limit;
/** `path` is a JSON pointer, and `offset` a position in the text. `detail` is the offending name or number. */
export type Malformed = { kind: "malformed"; fault: Fault; path: string; detail: string; offset?: number };

type LowerRule = "direction" | "lower" | "contraction" | "anchor";
export type Rule = "upper" | "time-mass" | LowerRule | "raise" | "progress" | "growth" | "least" | "claim";
/** `left op right` was required of `entry` (its part and its names, or a claim's quantity), and is false. */
export type Rejected = {
  kind: "rejected";
  proof: number;
  rule: Rule;
  entry: readonly string[];
  choice?: string;
  left: string;
  op: string;
  right: string;
};
export type Failure = Malformed | Rejected;

/** Carries a failure out of the loops that find it. It never leaves the checker. */
export class Refusal extends Error {}

export function refuse(cause: Failure): never {
  throw new Refusal(cause.kind, { cause });
}

export function malformed(fault: Fault, path: string, detail: string, offset?: number): never {
  refuse({ kind: "malformed", fault, path, detail, offset });
}
