/**
 * Reduces the probability of a temporal formula to questions that the checker answers. It is deterministic, uses no
 * floats and no generator, and `check` runs it again. Verdicts on formulas trust it, under the name "reduction".
 */
import { isDeepStrictEqual } from "node:util";
import type { Limits } from "../../common/limits.js";
import type { Formula } from "../../query/syntax.js";
import type { Source } from "../../model/source.js";
import type { Chances } from "./chances.js";
import type { Proved } from "./divergence.js";
import { reduceAfresh, type Reduction, type Subject } from "./reduction.js";

export type { Chances } from "./chances.js";
export type { Divergence } from "./divergence.js";

/** A reduction that came to its system, and what it had been told by then. */
interface Finished extends Omit<Reduction, "chances"> {
  readonly key: string;
  readonly proved: Proved;
  readonly chances: Chances;
}

/** `prove` reduces a formula and then has its answer verified, which asks for the same product again. */
const lastFinished = new WeakMap<Source, Finished>();

/** It has to be told everything anew, and gives the earlier system only if it is told the same. */
function repeat({ divergence, notes, proved, chances }: Finished, afresh: () => Reduction): Reduction {
  divergence.proved = [];
  return {
    divergence,
    notes,
    chances() {
      if (isDeepStrictEqual(divergence.proved, proved)) return chances;
      const reduction = afresh();
      reduction.divergence.proved = divergence.proved;
      return reduction.chances();
    },
  };
}

/** Throws `InputError` if the formula does not fit the model, or past a limit. `tick` throws when the time is up. */
export function reduce(
  subject: Subject,
  formula: Formula,
  limits: Limits,
  tick?: (activity: string) => void,
): Reduction {
  const [{ source }, key] = [subject, JSON.stringify([formula, limits])];
  const afresh = (): Reduction => reduceAfresh(subject, formula, limits, tick);
  const last = lastFinished.get(source);
  lastFinished.delete(source);
  if (last?.key === key) return repeat(last, afresh);
  const reduction = afresh();
  const { divergence, notes } = reduction;
  return {
    ...reduction,
    chances() {
      const chances = reduction.chances();
      lastFinished.set(source, { key, divergence, notes, proved: divergence.proved, chances });
      return chances;
    },
  };
}
