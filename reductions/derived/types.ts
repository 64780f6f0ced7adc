/** A question that the kernel cannot answer on a source's own model, put as goals on another model. */
import type { Measure, Model, Quantity } from "../../checker/index.js";
import type { Enclosure } from "../../common/enclosure.js";
import type { Finite } from "../../model/finite.js";
import type { Limits } from "../../common/limits.js";
import type { Formula } from "../../query/syntax.js";
import type { Source, Wording } from "../../model/source.js";

export interface Context {
  readonly file: string;
  readonly source: Source;
  readonly limits: Limits;
  /** The states of a filter. Without it, runs begin in the initial states. */
  readonly from?: Formula;
  /** Throws when the time is up. */
  readonly tick?: (activity: string) => void;
}

export interface Derived {
  readonly problem: { readonly model: Model } | { readonly finite: Finite };
  readonly goals: readonly { readonly quantity: Quantity; readonly measure?: Measure }[];
  /**
   * The answer, from enclosures of the goals in their order, or the reason why they give none. If absent, the only goal
   * is the answer, under the same scheduler if there are choices.
   */
  readonly combine?: (parts: readonly Enclosure[]) => Enclosure | string;
  /** For each state in which runs begin, its head in this model. Absent if that is the start alone. */
  readonly starts?: readonly [state: string, symbol: string][];
  /** For a strategy, if the source has choices. */
  readonly wording?: Wording;
  readonly notes?: readonly string[];
}
