/** How hard a search tries, and when it gives up. */
import type { Fraction } from "../common/fraction.js";
import type { Clock } from "./clock.js";
import type { Level } from "./solver.js";

export type Optimum = "min" | "max";

export interface SearchOptions {
  readonly epsilon: Fraction;
  readonly method: "newton" | "eigenvector";
  /** Multiplies the work that is spent on a question that stays undecided. */
  readonly effort: number;
  readonly maxDigits: number;
  readonly deadline?: number;
  readonly onProgress?: (activity: string) => void;
  /** For a model with choices: which end of the quantities' range over all schedulers is wanted. */
  readonly optimum?: Optimum;
}

/** Why the search ended: the deadline, or its budget, with what stood in the way if that is known. */
export type Ending = { readonly timedOut: boolean; readonly obstacle?: string };

export const LEAST_BITS = 192;
/** A few seconds. */
const WORK_BUDGET = 6e7;
/** Doubling the precision doubles both the steps at a critical component and the length of the numbers. */
const GROWTH_PER_LEVEL = 5;
/** Without a double root, more bits are sure to help, so the first few levels get more than the budget. */
const PATIENCE = { bits: 1000, factor: 20 };

/** Ever more bits, for as long as the budget lasts. */
export function* preciseLevels(options: SearchOptions, clock: Clock, mayBeCritical: () => boolean): Generator<Level> {
  const accuracyBits = -options.epsilon.magnitude() * Math.log2(10);
  for (let bits = Math.max(LEAST_BITS, Math.ceil(1.5 * accuracyBits) + 96); bits < 2 * options.maxDigits; bits *= 2) {
    const before = clock.work;
    yield { epsilon: 0, floor: 1e-250, bits };
    const patience = bits < PATIENCE.bits && !mayBeCritical() ? PATIENCE.factor : 1;
    if (GROWTH_PER_LEVEL * (clock.work - before) > options.effort * patience * WORK_BUDGET) return;
  }
}

/** Doubles, then doubles at their best, and then more bits. */
export function* levels(
  epsilon: number,
  options: SearchOptions,
  clock: Clock,
  mayBeCritical: () => boolean,
): Generator<Level> {
  if (epsilon > 1e-12) yield { epsilon, floor: 1e-60, bits: LEAST_BITS };
  // Under a deadline, bounds that are too wide are better than none.
  if (epsilon > 1e-9 || (epsilon <= 1e-12 && options.deadline !== undefined))
    yield { epsilon: 1e-10, floor: 1e-250, bits: LEAST_BITS };
  yield* preciseLevels(options, clock, mayBeCritical);
}
