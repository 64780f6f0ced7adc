/** Why a certificate fails, as data. The words for it are chosen outside the checker. */

export type Fault =
  | "json"
  | "repeated-key"
  | "schema"
  | "packed"
  | "repeated"
  | "unknown"
  | "misplaced"
  | "mass"
  | "mixed"
  | "strategy"
  | "scheduler"
  | "growing"
  | "time"
  | "digits"
  | "work";
/** `path` is a JSON pointer, and `offset` a position in the text. `detail` is the offending name or number. */
export type Malformed = { kind: "malformed"; fault: Fault; path: string; detail: string; offset?: number };

export type Rule =
  | "upper"
  | "time-mass"
  | "direction"
  | "lower"
  | "contraction"
  | "anchor"
  | "raise"
  | "progress"
  | "growth"
  | "least"
  | "drift"
  | "decay"
  | "zeno"
  | "claim";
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
export class Refusal {
  constructor(public failure: Failure) {}
}

let path = "";

/** Notes the place in the certificate that is being read. It serves only to say where a fault is. */
export function reading(pointer: string): void {
  path = pointer;
}

export function malformed(fault: Fault, detail: string, offset?: number): never {
  throw new Refusal({ kind: "malformed", fault, path, detail, offset });
}
