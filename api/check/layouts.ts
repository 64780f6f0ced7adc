/**
 * Finds the stored answers of a certificate. `ppcert/2` has a place for them. Earlier releases kept them in the `meta`
 * of a `ppcert/1`, in two layouts, which only this file knows. `verify` believes none of what it returns.
 */
import { isLeft } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import type { Certificate } from "../../checker/index.js";
import { Comparison } from "../../checker/shape.js";
import type { Stored, StoredAnswer } from "../../verify/stored.js";
import { NotAProof } from "../../verify/verdict.js";

const pairs = t.array(t.tuple([t.string, t.string]));
const Recipe = t.intersection([
  t.type({ format: t.string, constants: pairs, siblings: pairs, text: t.string }),
  t.partial({
    start: t.string,
    weights: t.keyof({ literal: null, normalize: null }),
    file: t.string,
    props: t.string,
    transpose: t.boolean,
    repeat: t.string,
  }),
]);
const Meta = t.type({ ppcert: t.partial({ recipe: Recipe, temporal: t.UnknownArray, derived: t.UnknownArray }) });

const Temporal = t.intersection([
  t.type({
    formula: t.string,
    claims: t.array(Comparison),
    termination: t.array(t.type({ questions: t.array(t.number), certificate: t.UnknownRecord })),
  }),
  t.partial({ equations: t.unknown }),
]);

const DerivedClaim = t.intersection([
  Comparison,
  t.partial({ optimum: t.keyof({ min: null, max: null }), filter: t.string }),
]);
const Derived = t.intersection([
  t.type({ query: t.string, claims: t.array(DerivedClaim) }),
  t.partial({ from: t.string, certificate: t.unknown }),
]);

function fromTemporal({ formula, claims, termination, equations }: t.TypeOf<typeof Temporal>): StoredAnswer {
  const calls = termination.map(({ questions, certificate }) => ({ name: `calls ${questions.join()}`, certificate }));
  return {
    query: `P=? [(${formula})]`,
    hints: { reduction: "temporal" },
    claims: claims.map(({ op, bound }) => `P${op}${bound} [(${formula})]`),
    parts: [...calls, { name: "model", certificate: equations }],
  };
}

const BEFORE_QUESTION_MARK = /^((?:"(?:[^"\\]|\\.)*"|[^"])*?)=\?/s;

function fromDerived({ query, from, claims, certificate }: t.TypeOf<typeof Derived>): StoredAnswer {
  function claimText({ op, bound, optimum, filter }: t.TypeOf<typeof DerivedClaim>): string {
    const asking = (relation: string): string =>
      query.replace(BEFORE_QUESTION_MARK, (_, before: string) => before + (optimum ?? "") + relation);
    const states = from ?? '"init"';
    if (filter === undefined) return asking(op + bound);
    if (filter === "forall" || filter === "exists") return `filter(${filter}, ${asking(op + bound)}, ${states})`;
    return `filter(${filter}, ${asking("=?")}, ${states})${op}${bound}`;
  }
  const hints = { reduction: ["window", "next", "conditional", "final"] };
  return { query, from, hints, claims: claims.map(claimText), parts: [{ name: "model", certificate }] };
}

function decodeAll<T>(type: t.Type<T, unknown>, stored: readonly unknown[]): T[] {
  return stored.map((one, index) => {
    const decoded = type.decode(one);
    if (isLeft(decoded)) throw new NotAProof(`its stored answer ${index + 1} is incomplete`);
    return decoded.right;
  });
}

/** The kernel has held the certificate to the schema. Throws `NotAProof`. */
export function storedIn(certificate: Certificate): Stored {
  if (certificate.format === "ppcert/2") return certificate as Certificate & Stored;
  const meta = Meta.decode(certificate.meta);
  if (isLeft(meta)) return { answers: [] };
  const { recipe, temporal = [], derived = [] } = meta.right.ppcert;
  return {
    recipe,
    answers: [...decodeAll(Temporal, temporal).map(fromTemporal), ...decodeAll(Derived, derived).map(fromDerived)],
  };
}
