/** Plans one pass of the horizon rule: how many steps, at what scale, and whether to jump. */
import type { Automaton, Pass } from "../../checker/index.js";
import { divideRounding, Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import { Exact } from "./exact.js";
import { findJump } from "./jump.js";
import { greatestIn, type Recurrence } from "./recurrence.js";
import { scout, type Scouted } from "./scout.js";

export interface Demand {
  readonly packed: () => Automaton;
  /** The mean numbers of steps by the times that are asked. */
  readonly means: readonly number[];
  readonly roots: readonly number[];
  /** The values at the outset. Only a long pass needs them. */
  readonly outset: () => readonly Fraction[];
  /** How many decimal digits of each value are wanted. */
  readonly digits: number;
  /** The most products of digits that the checker may be asked for. */
  readonly budget: number;
}

/** `decimals` are those of the scale. `accuracy` is the number of decimals that the result will have right. */
export type Plan = { pass: Pass; decimals: number; accuracy: number; isCheap: boolean };

/** Up to so many products of digits, taking all steps is quicker than thinking about them. */
const CHEAP = 2e7;
/** What is assumed of a value that nobody has estimated, as a number of leading zeros. */
const [ZEROS_IF_CHEAP, ZEROS_IF_UNSETTLED] = [6, 5];
/** A jump is looked for in this share of the steps. */
const SCOUTED_SHARE = 1 / 4;

/** The number of steps past which a Poisson distribution has less than 10^-decimals of its mass. */
function lastStep(mean: number, decimals: number): number {
  const exponent = decimals * Math.LN10;
  // Bernstein's inequality, and for a small mean the terms themselves, which fall much faster.
  if (mean > 100) return Math.ceil(mean + exponent / 3 + Math.sqrt(exponent ** 2 / 9 + 2 * exponent * mean));
  let steps = Math.floor(mean);
  for (let logWeight = 0; logWeight > -exponent - 3;) logWeight += Math.log(mean / ++steps);
  return steps;
}

const log10 = (value: number): number => Math.log10(Math.max(value, 1));

/** The leading zeros of the least value at a root, if the increments went on as they are. */
function zerosOf({ x, increments, steps, isSettled }: Scouted, { roots, means }: Demand): number {
  const first = means.filter((mean) => mean > 0).reduce((a, b) => Math.min(a, b), Infinity);
  const guesses = roots.map((root) => {
    const grown = x[root]! + Math.max(increments[root]!, 0) * Math.max(first - steps, 0);
    return Math.min(grown, x[root]! < 1 ? 1 : Infinity) * Math.min(1, first / steps);
  });
  const zeros = -Math.log10(guesses.filter((guess) => guess > 0).reduce((a, b) => Math.min(a, b), Infinity));
  if (!Number.isFinite(zeros)) return ZEROS_IF_UNSETTLED;
  return isSettled && roots.length === 1 ? zeros : Math.min(zeros, ZEROS_IF_UNSETTLED);
}

/** A string says why no pass within the budget is good enough. */
export function planPass(recurrence: Recurrence, demand: Demand, clock: Clock): Plan | string {
  const { model, size, of, costs, digitsPerWidth } = recurrence;
  const { means, roots, digits, budget } = demand;
  const longest = means.reduce((a, b) => Math.max(a, b));
  const largestCost = of === "cumulative" || of === "instant" ? greatestIn(costs) : 1;
  const ceilingAfter = (steps: number): number => largestCost * (of === "cumulative" ? Math.max(steps, 1) : 1);
  const endFor = (accuracy: number): number =>
    model.rate === undefined || longest === 0
      ? longest
      : lastStep(longest, Math.max(1, accuracy + log10(ceilingAfter(longest))));

  function planOf(pass: Pass, accuracy: number): Plan & { work: number } {
    const whole = log10(ceilingAfter(pass.steps) + 1) + 0.01;
    // Each step loses a unit. The Poisson weights lose the square of their number, in units of 1 / scale².
    const forWeights = (accuracy + log10(ceilingAfter(longest))) / 2 + log10(endFor(accuracy));
    const needed = Math.ceil(Math.max(accuracy + log10(pass.steps + 2), model.rate ? forWeights : 0, 1));
    const width = recurrence.widthFor(needed + whole);
    // Further decimals are free until they fill the width, unless there are many weights to compute.
    const decimals = pass.jump && model.rate ? needed : Math.max(needed, Math.floor(width * digitsPerWidth - whole));
    const work = pass.steps * size * width;
    return { pass, decimals, accuracy, work, isCheap: work <= CHEAP };
  }
  const allSteps = (accuracy: number): ReturnType<typeof planOf> => planOf({ steps: endFor(accuracy) }, accuracy);

  const blind = allSteps(digits + ZEROS_IF_CHEAP);
  if (blind.isCheap) return blind;

  const outset = demand.outset();
  const most = Math.floor(Math.min(longest * SCOUTED_SHARE, budget / (2 * size)));
  const scouted = scout(
    recurrence,
    Float64Array.from(outset, (value) => value.toNumber()),
    most,
    longest,
    clock,
  );
  const accuracy = digits + zerosOf(scouted, demand);
  const plain = allSteps(accuracy);

  function jumping(): Pass | undefined {
    const end = endFor(accuracy);
    // The ratio is raised to the power `end`, and is read off increments that are `end` times smaller than the values.
    const decimals = Math.ceil(accuracy + 2 * log10(end)) + 8;
    const scale = 10n ** BigInt(decimals);
    const isScoutExact = greatestIn(scouted.x) * 1e-13 < 10 ** -accuracy;
    const inUnits = ({ num, den }: Fraction): bigint => divideRounding(num * scale, den, "down");
    const x = isScoutExact
      ? Array.from(scouted.x, (value) => inUnits(Fraction.parse(String(Math.max(value, 0)))))
      : outset.map(inUnits);
    const width = recurrence.widthFor(decimals + log10(ceilingAfter(longest)));
    const steps = isScoutExact ? scouted.steps : 0;
    const affordable = Math.min(plain.work, budget) / (2 * size * width);
    const limit = Math.floor(Math.min(steps + affordable, 2 * most, (2 + digits / 2) * scouted.steps + 1000));
    const greatest = BigInt(Math.ceil(2 * ceilingAfter(limit) + 1)) * scale;
    const tolerance = 10n ** BigInt(Math.floor(decimals - accuracy)) * 2n;
    const attempt = { x, steps, decimals, greatest, most: limit, end, tolerance, roots };
    return findJump(new Exact(recurrence, demand.packed(), scale), attempt, clock);
  }
  const jump = scouted.isSettled && !plain.isCheap ? jumping() : undefined;
  if (jump) return planOf(jump, accuracy);
  if (plain.work <= budget) return plain;
  return `the horizon has ${plain.pass.steps} steps, and the model does not settle soon enough to skip them; --effort ${Math.ceil((plain.work / budget) * clock.effort)} takes them all`;
}
