import type { Automaton, Measure, Quantity } from "../../checker/index.js";
import type { Evidence } from "../evidence.js";
import type { Optimum, SearchOptions } from "../levels.js";
import type { ReachedHead } from "../system/exits.js";

/** Quantities of an automaton with choices that differ at most in where they start. */
export interface Optimisation {
  readonly model: Automaton;
  readonly measure: Measure;
  readonly quantities: readonly [Quantity, ...Quantity[]];
  readonly optimum: Optimum;
  readonly options: SearchOptions;
}

/** A good strategy, and proofs for every choice. A head that is not listed takes its first choice. */
export type Advice = { readonly picks: ReadonlyMap<ReachedHead, number>; readonly proofs: readonly Evidence[] };
