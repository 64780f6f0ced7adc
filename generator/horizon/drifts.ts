/** The drifts that bound all later steps from a vector that has settled. Each is made valid in exact arithmetic. */
import type { Drift } from "../../checker/index.js";
import { divideRounding, Fraction, showDecimal } from "../../common/fraction.js";
import { columnOf } from "../../model/encoding/index.js";
import type { Exact } from "./exact.js";

/** Its numbers are in units of 1 / scale, and `gain` has no sign. */
export type Candidate = { bias: bigint[]; gain: bigint[]; ratio: bigint; falling: boolean };

/** A state's residual may be off by a few units. This many outweigh that. */
const CUSHION = 2 ** 16;

const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);

/** ±(1 + β + … + βʲ⁻¹) in units of 1 / scale, unless it explodes. */
export function sumOver({ ratio, falling }: Candidate, steps: number, scale: bigint): bigint | undefined {
  if (Fraction.of(ratio - scale, scale).toNumber() * steps > 50) return undefined;
  let [power, sum] = [scale, 0n];
  for (const digit of steps.toString(2)) {
    [power, sum] = [(power * power) / scale, sum + (sum * power) / scale];
    if (digit === "1") [power, sum] = [(power * ratio) / scale, scale + (sum * ratio) / scale];
  }
  return falling ? -sum : sum;
}

/**
 * The candidates for one side. `stays` is how long a run stays in states whose value is not 0, within some steps. Moving
 * x outwards by a multiple of it gives slack to the states that have converged, where only rounding is left.
 */
export function candidatesFor(
  exact: Exact,
  x: readonly bigint[],
  stays: Float64Array,
  isUpper: boolean,
  left: number,
): Candidate[] {
  const { scale, recurrence } = exact;
  const { firstChoice } = recurrence.model;
  const outwards = isUpper ? 1n : -1n;
  const bias = x.map((value, state) => larger(0n, value + outwards * BigInt(Math.round(CUSHION * stays[state]!))));
  const images = exact.images(bias, isUpper, true);
  const isMax = recurrence.optimum === "max";
  const picks = x.map((_, state) => {
    let best = firstChoice[state]!;
    for (let choice = best + 1; choice < firstChoice[state + 1]!; choice++)
      if (images[choice]! > images[best]! === isMax) best = choice;
    return best;
  });
  const residuals = picks.map((choice, state) => images[choice]! - bias[state]!);

  /** At each state, the greatest or the least Pd / d over the choices that the checker will test. */
  function ratiosOf(gain: bigint[], up: boolean): (bigint | undefined)[] | undefined {
    const next = exact.images(
      gain.map((own) => own * scale),
      up,
      false,
    );
    let isBounded = true;
    const ratios = gain.map((own, state) => {
      const all = isUpper === isMax ? next.slice(firstChoice[state], firstChoice[state + 1]) : [next[picks[state]!]!];
      const worst = all.reduce(up ? larger : smaller);
      if (own === 0n && up && worst > 0n) isBounded = false;
      return own === 0n ? undefined : divideRounding(worst, own, up ? "up" : "down");
    });
    return isBounded ? ratios : undefined;
  }
  const extreme = (ratios: (bigint | undefined)[], pick: typeof larger): bigint =>
    ratios.reduce((found, ratio) => (found === undefined ? ratio : pick(found, ratio ?? found))) ?? 0n;

  /** A drift that moves outwards must cover each residual, and must shrink no faster than its ratio says. */
  function outwardsBy(gain: bigint[]): Candidate[] {
    const ratios = ratiosOf(gain, true);
    return ratios ? [{ bias, gain, ratio: extreme(ratios, larger), falling: !isUpper }] : [];
  }
  /** One that moves inwards may leave out the states where it would fade too soon. */
  function inwardsBy(all: bigint[]): Candidate {
    const ratios = ratiosOf(all, false)!;
    const [slowest, margin] = [extreme(ratios, larger), scale / BigInt(left)];
    const gain = all.map((own, state) => ((ratios[state] ?? slowest) < slowest - margin ? 0n : own));
    const kept = gain.some((own, state) => own !== all[state]) ? ratiosOf(gain, false)! : ratios;
    return { bias, gain, ratio: extreme(kept, smaller), falling: isUpper };
  }

  const moves = residuals.map((residual) => outwards * residual);
  const furthest = moves.reduce(larger);
  if (furthest > 0n)
    return [
      { bias, gain: moves.map(() => furthest), ratio: scale, falling: !isUpper },
      ...outwardsBy(moves.map((move) => larger(move, 0n))),
    ];
  return [inwardsBy(moves.map((move) => -move)), ...(furthest < 0n ? [inwardsBy(moves.map(() => -furthest))] : [])];
}

export function writeDrift({ bias, gain, ratio, falling }: Candidate, decimals: number): Drift {
  const numeral = (value: bigint): string => showDecimal(value, -decimals);
  const column = (values: bigint[]): Drift["bias"] =>
    columnOf(values.length, (state) => (values[state] === 0n ? undefined : numeral(values[state]!)));
  return { bias: column(bias), gain: column(gain), ratio: numeral(ratio), ...(falling && { falling }) };
}
