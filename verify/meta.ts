/** What ppcert keeps in a certificate's `meta`. All of it is a hint that is verified before use, and none is believed. */
import { isRight } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import type { Certificate } from "../checker/index.js";

const texts = t.array(t.string);
const pairs = t.array(t.tuple([t.string, t.string]));

/** All that is needed to read a source again. */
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
export type Recipe = t.TypeOf<typeof Recipe>;

/** The request that built the model: state formulas, costs, and whether it stopped where the proofs' measures do. */
const BuildHint = t.intersection([
  t.type({ labels: texts, outcomes: t.boolean }),
  t.partial({ costs: texts, settled: t.boolean }),
]);
export type BuildHint = t.TypeOf<typeof BuildHint>;

const Meta = t.partial({
  source: t.intersection([t.type({ file: t.string, digest: t.string }), t.partial({ constants: pairs })]),
  build: BuildHint,
  /** What the source has and the model does not show. Without the source, no query that turns on it is answered. */
  lacks: t.array(t.string),
  /** A program's final states, each with the condition that it stands for. */
  outcomes: pairs,
  /** Present with `temporal` or `derived`, whose reductions are done again from it. */
  recipe: Recipe,
  /** See witnesses.ts. */
  temporal: t.array(t.unknown),
  derived: t.array(t.unknown),
});
export type Meta = t.TypeOf<typeof Meta>;

/** Another tool's `meta` reads as empty. */
export function metaOf({ meta }: Certificate): Meta {
  const decoded = t.type({ ppcert: Meta }).decode(meta);
  return isRight(decoded) ? decoded.right.ppcert : {};
}

export const hasReductions = ({ temporal, derived }: Meta): boolean => temporal !== undefined || derived !== undefined;
