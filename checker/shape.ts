/** The JSON of a certificate as types. schema/certificate.schema.json adds what types cannot say. */
import * as t from "io-ts";

const text = t.string;
const texts = t.array(text);

/** A long table. Its type guard goes first, because decoding builds an error path for every cell. */
function table<Row extends t.Mixed>(row: Row): t.Type<t.TypeOf<Row>[]> {
  const rows = t.array(row);
  return new t.Type(rows.name, rows.is, (u, path) => (rows.is(u) ? t.success(u) : rows.validate(u, path)), t.identity);
}

const pairs = table(t.tuple([text, text]));
const heads = table(t.tuple([text, text, text]));
const exits = table(t.tuple([text, text, text, text]));
const rules = table(t.tuple([text, text, text, text, texts]));

const integers = table(t.number);

const Choice = t.tuple([text, text, text, t.array(t.tuple([text, text, texts])), t.array(t.tuple([text, text]))]);

/** The compact encoding: a number for each head or choice, as a place in a table of numerals. */
const Column = t.type({ numbers: texts, places: integers });
const Packed = t.intersection([
  t.type({ distributions: table(texts), rows: integers, targets: integers }),
  t.partial({ choices: integers, labels: t.array(t.tuple([text, integers])), costs: t.array(t.tuple([text, Column])) }),
]);

const Automaton = t.intersection([
  t.type({ kind: t.literal("ppda"), start: t.tuple([text, text]), rules }),
  t.partial({ labels: table(t.tuple([text, pairs])), costs: table(t.tuple([text, heads])) }),
  t.partial({ choices: table(Choice), packed: Packed }),
]);
const Equations = t.type({ kind: t.literal("pps"), equations: table(t.tuple([text, table(t.tuple([text, texts]))])) });

const gains = { time: heads, reach: heads, cost: heads };
const Rows = t.partial({ value: pairs, return: exits, first: exits, second: exits, ...gains });
const Columns = t.partial({ time: Column, reach: Column, cost: Column });
const Vector = t.intersection([Rows, t.partial({ packed: Columns })]);
/** A proof's vectors keep the type `Rows`, whose parts are all lists. Assign one to `Vector` to see `packed`. */
const vector: t.Type<t.TypeOf<typeof Rows>> = Vector;

const Subject = t.union([
  t.type({ of: t.literal("value"), variable: text }),
  t.type({ of: t.literal("return"), state: text }),
  t.type({ of: t.keyof({ termination: 0, time: 0, reach: 0, avoid: 0, cost: 0, total: 0, mean: 0, variance: 0 }) }),
]);
const Quantity = t.intersection([Subject, t.partial({ for: t.literal("some"), from: pairs })]);
export const Comparison = t.type({ op: t.keyof({ "<=": 0, "<": 0, ">=": 0, ">": 0, "=": 0 }), bound: text });
const Claim = t.intersection([Quantity, Comparison]);
const Measure = t.partial({ target: text, stop: text, cost: text, moments: t.literal(true) });

const Proof = t.intersection([
  t.type({ claims: t.array(Claim) }),
  t.partial({
    measure: Measure,
    strategy: t.partial({ heads, packed: integers }),
    upper: vector,
    lower: vector,
    direction: vector,
    exact: t.type({ stage: vector, rank: vector }),
    infinite: t.type({ raise: t.array(vector), direction: vector }),
    least: vector,
  }),
]);

export const Certificate = t.intersection([
  t.type({ format: t.literal("ppcert/1"), model: t.union([Automaton, Equations]), proofs: t.array(Proof) }),
  t.partial({ meta: t.unknown }),
]);

export type Certificate = t.TypeOf<typeof Certificate>;
export type Automaton = t.TypeOf<typeof Automaton>;
export type Equations = t.TypeOf<typeof Equations>;
export type Model = Automaton | Equations;
export type Rows = t.TypeOf<typeof Rows>;
export type Vector = t.TypeOf<typeof Vector>;
export type Choice = t.TypeOf<typeof Choice>;
export type Column = t.TypeOf<typeof Column>;
export type Packed = t.TypeOf<typeof Packed>;
export type Quantity = t.TypeOf<typeof Quantity>;
export type Comparison = t.TypeOf<typeof Comparison>;
export type Claim = t.TypeOf<typeof Claim>;
export type Measure = t.TypeOf<typeof Measure>;
export type Proof = t.TypeOf<typeof Proof>;
