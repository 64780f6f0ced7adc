/** What the semantics works on, and what it reports of each step. */
import type { Fraction } from "../../../common/fraction.js";
import type { Site } from "../ir.js";
import type { Routine } from "./routines.js";
import type { Value, Values } from "./values.js";

/** The running frame, above those that wait for it. A step changes it in place. */
export interface Configuration {
  routine: Routine;
  pc: number;
  values: Values;
  below: Readonly<Configuration> | undefined;
}

export type Outcome = readonly [weight: Fraction, next: Configuration];

export type Step =
  // These have been taken. A `round` goes back to the start of a loop.
  | { readonly kind: "silent" | "round" | "call" | "pause" }
  | { readonly kind: "pay"; readonly payments: readonly (readonly [cost: string, amount: Value])[] }
  // These leave the configuration as it was. A run passes a position by going to the next instruction.
  | { readonly kind: "position"; readonly site: Site }
  | { readonly kind: "chance"; readonly count: number | bigint; outcomes(): Iterable<Outcome> }
  | { readonly kind: "choice"; readonly options: readonly Configuration[] }
  // The lowest frame of the configuration ends.
  | { readonly kind: "exit" };

export const SILENT: Step = { kind: "silent" };

export function copyAt({ routine, values, below }: Readonly<Configuration>, pc: number): Configuration {
  return { routine, pc, values: values.slice(), below };
}
