/** The JSON of a certificate as types. schema/certificate.schema.json adds what types cannot say. */
import { array, intersection, keyof, literal, partial, string as text, tuple, type, union } from "io-ts";
import { type Type, type TypeOf, unknown } from "io-ts";
import { Column, integers, texts } from "./column.js";
import { FiniteQuantity, FiniteRules, Packed } from "./finite/shape.js";

const pair = tuple([text, text]);
const pairs = array(pair);
const heads = array(tuple([text, text, text]));
const exits = array(tuple([text, text, text, text]));

const Choice = tuple([text, text, text, array(tuple([text, text, texts])), pairs]);
const Automaton = intersection([
  type({ kind: literal("ppda"), start: pair, rules: array(tuple([text, text, text, text, texts])) }),
  partial({
    labels: array(tuple([text, pairs])),
    costs: array(tuple([text, heads])),
    choices: array(Choice),
    packed: Packed,
  }),
]);
const Equations = intersection([
  type({ kind: literal("pps"), equations: array(tuple([text, array(tuple([text, texts]))])) }),
  partial({ packed: type({ variables: texts, weights: texts, sides: array(integers) }) }),
]);

const Rows = partial({
  value: pairs,
  return: exits,
  first: exits,
  second: exits,
  time: heads,
  reach: heads,
  cost: heads,
});
const Vector = intersection([
  Rows,
  partial({ packed: partial({ value: Column, time: Column, reach: Column, cost: Column }) }),
]);
/** A proof's vectors keep the type `Rows`, whose parts are all lists. Assign one to `Vector` to see `packed`. */
const vector: Type<Rows> = Vector;

const Quantity = intersection([
  union([
    type({ of: literal("value"), variable: text }),
    type({ of: literal("return"), state: text }),
    type({ of: keyof({ termination: 0, time: 0, reach: 0, avoid: 0, cost: 0, total: 0, mean: 0, variance: 0 }) }),
    FiniteQuantity,
  ]),
  partial({ for: literal("some"), from: pairs }),
]);
export const Comparison = type({ op: keyof({ "<=": 0, "<": 0, ">=": 0, ">": 0, "=": 0 }), bound: text });
const Claim = intersection([Quantity, Comparison]);
const Measure = partial({ target: text, stop: text, cost: text, moments: literal(true) });

const Proof = intersection([
  type({ claims: array(Claim) }),
  partial({
    measure: Measure,
    strategy: partial({ heads, packed: integers }),
    upper: vector,
    lower: vector,
    direction: vector,
    exact: type({ stage: vector, rank: vector }),
    infinite: type({ raise: array(vector), direction: vector }),
    least: vector,
  }),
  FiniteRules,
]);

export const Certificate = intersection([
  type({ format: keyof({ "ppcert/1": 0, "ppcert/2": 0 }), model: union([Automaton, Equations]), proofs: array(Proof) }),
  partial({ meta: unknown }),
]);

export type Certificate = TypeOf<typeof Certificate>;
export type Automaton = TypeOf<typeof Automaton>;
export type Equations = TypeOf<typeof Equations>;
export type Model = Automaton | Equations;
export type Rows = TypeOf<typeof Rows>;
export type Vector = TypeOf<typeof Vector>;
export type Choice = TypeOf<typeof Choice>;
export type Quantity = TypeOf<typeof Quantity>;
export type Comparison = TypeOf<typeof Comparison>;
export type Claim = TypeOf<typeof Claim>;
export type Measure = TypeOf<typeof Measure>;
export type Proof = TypeOf<typeof Proof>;
