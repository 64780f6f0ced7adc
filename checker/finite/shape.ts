/** The members of a certificate that only a finite model has. */
import { array, intersection, keyof, literal, number, partial, string as text, tuple, type, union } from "io-ts";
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

/** The schema requires a `ratio` in a jump, and allows neither it nor `falling` in an average. */
const Drift = intersection([type({ bias: Column, gain: Column }), partial({ ratio: text, falling: literal(true) })]);
const Pass = intersection([type({ steps: number }), partial({ jump: type({ lower: Drift, upper: Drift }) })]);
const timed = keyof({ within: 0, after: 0, cumulative: 0, instant: 0 });

const Horizon = intersection([
  Pass,
  type({ of: timed, times: texts, scale: text, round: keyof({ down: 0, up: 0 }) }),
  partial({
    optimum: keyof({ min: 0, max: 0 }),
    everywhere: literal(true),
    window: intersection([Pass, type({ length: text })]),
  }),
]);

export const FiniteRules = partial({ average: partial({ lower: Drift, upper: Drift }), horizon: Horizon });
export const FiniteQuantity = union([
  type({ of: literal("average") }),
  intersection([type({ of: timed, at: text }), partial({ length: text })]),
]);

export type Packed = TypeOf<typeof Packed>;
export type Drift = TypeOf<typeof Drift>;
export type Pass = TypeOf<typeof Pass>;
export type Horizon = TypeOf<typeof Horizon>;
