/** What ppcert keeps in a certificate's `meta`. All of it is a hint that is verified before use, and none is believed. */
import { isRight } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import type { Certificate, Model } from "../checker/index.js";
import { STEP_COST } from "../common/names.js";
import { FINITE_STATE } from "../model/finite.js";
import { costsOf } from "../model/inspection.js";

const texts = t.array(t.string);
const pairs = t.array(t.tuple([t.string, t.string]));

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
  /** What was asked of a PRISM model, so that an export can state it of the source. */
  queries: t.array(t.intersection([t.type({ text: t.string }), t.partial({ name: t.string })])),
});
export type Meta = t.TypeOf<typeof Meta>;

/** Another tool's `meta` reads as empty. */
export function metaOf({ meta }: Certificate): Meta {
  const decoded = t.type({ ppcert: Meta }).decode(meta);
  return isRight(decoded) ? decoded.right.ppcert : {};
}

export const [OTHER_STARTS, DEFAULT_COST, OTHER_STATES] = ["other starts", "default cost", "other states"];

/** Whether `state=q` speaks of the automaton. A program's counts its steps by a cost, and a chain's has one state. */
export function hasOwnStates(model: Model, { source }: Meta): boolean {
  if (!source || model.kind === "pps" || /\.ppda(?:\.gz)?$/i.test(source.file)) return true;
  return !costsOf(model).includes(STEP_COST) && model.start[0] !== FINITE_STATE;
}
