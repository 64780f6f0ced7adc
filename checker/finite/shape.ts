/** The members of a certificate that only a finite model has. The schema alone tests those of the two rules. */
import { array, intersection, keyof, partial, string as text, tuple, type, type Type, unknown } from "io-ts";
import type { TypeOf } from "io-ts";
import { Column, integers, texts } from "../column.js";

export const Packed = intersection([
  type({ distributions: array(texts), rows: integers, targets: integers }),
  partial({
    choices: integers,
    labels: array(tuple([text, integers])),
    costs: array(tuple([text, Column])),
    rate: text,
  }),
]);
export type Packed = TypeOf<typeof Packed>;

export type Drift = { bias: Column; gain: Column; ratio?: string; falling?: true };
type Drifts = { lower?: Drift; upper?: Drift };
export type Pass = { steps: number; jump?: Drifts };

export interface Horizon extends Pass {
  of: "within" | "after" | "cumulative" | "instant";
  times: string[];
  scale: string;
  round: "down" | "up";
  optimum?: "min" | "max";
  everywhere?: true;
  window?: Pass & { length: string };
}

export const FiniteRules = partial({ average: unknown as Type<Drifts>, horizon: unknown as Type<Horizon> });
export const FiniteQuantity = intersection([
  type({ of: keyof({ average: 0, within: 0, after: 0, cumulative: 0, instant: 0 }) }),
  partial({ at: text, length: text }),
]);
