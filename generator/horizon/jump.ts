/** Takes exact steps until a drift from there bounds the rest of a horizon well enough. */
import type { Pass } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import { type Candidate, candidatesFor, sumOver, writeDrift } from "./drifts.js";
import type { Exact } from "./exact.js";
import { nextLook } from "./scout.js";

export interface Attempt {
  /** The values after `steps`, in units of 1 / 10^decimals. */
  readonly x: readonly bigint[];
  readonly steps: number;
  readonly decimals: number;
  /** No value exceeds it within `most` steps, past which a jump is not worth looking for. */
  readonly greatest: bigint;
  readonly most: number;
  /** The last step that counts, and how far apart the bounds may be there, in the same units. */
  readonly end: number;
  readonly tolerance: bigint;
  readonly roots: readonly number[];
}

/** A state that has converged to the last digit by now has let go of most runs within this share of the steps. */
const STAYING_SHARE = 1 / 16;
/** A look costs as much as about so many steps. */
const STEPS_PER_LOOK = 150;

export function findJump(exact: Exact, attempt: Attempt, clock: Clock): Pass | undefined {
  const { recurrence, scale } = exact;
  const { decimals, most, end, tolerance, roots } = attempt;
  const { states, halted, size } = recurrence;
  const [step, values] = exact.stepsFrom(attempt.x, attempt.greatest);
  let [stays, spare, stayed] = [new Float64Array(states), new Float64Array(states), 0];

  function bestOn(isUpper: boolean, x: bigint[], left: number): { candidate: Candidate; ends: bigint[] } | undefined {
    const ended = candidatesFor(exact, x, stays, isUpper, left).flatMap((candidate) => {
      const sum = sumOver(candidate, left, scale);
      if (sum === undefined) return [];
      const ends = roots.map((root) => candidate.bias[root]! + (sum * candidate.gain[root]!) / scale);
      return [{ candidate, ends, total: ends.reduce((a, b) => a + b) }];
    });
    return ended.sort((a, b) => Fraction.of(isUpper ? a.total - b.total : b.total - a.total).sign)[0];
  }

  for (let steps = attempt.steps; steps < most;) {
    for (
      const look = Math.min(most, Math.max(nextLook(steps, 1.1), steps + Math.min(steps, STEPS_PER_LOOK)));
      steps < look;
      steps++
    ) {
      step();
      clock.spendFloats(4 * size);
    }
    const x = values();
    for (; stayed < steps * STAYING_SHARE; stayed++) {
      recurrence.step(stays, spare, undefined, "max");
      [stays, spare] = [spare, stays];
      for (let state = 0; state < states; state++) stays[state]! += Number(halted[state] === 0 && x[state] !== 0n);
    }
    const [lower, upper] = [false, true].map((isUpper) => bestOn(isUpper, x, end - steps));
    if (lower && upper?.ends.every((high, i) => high - lower.ends[i]! <= tolerance))
      return {
        steps,
        jump: { lower: writeDrift(lower.candidate, decimals), upper: writeDrift(upper.candidate, decimals) },
      };
  }
  return undefined;
}
