/**
 * Solves the Poisson equation of one policy with one closed class, to about ten digits: the gain g and a bias h with
 * r − g·τ + P·h = h, where τ is 1 at the states whose step takes time and 0 elsewhere.
 */
import type { Clock } from "../../clock.js";
import type { Eliminated, OpenChain, SolveChain } from "../../linear/state-elimination.js";
import { Wides } from "../../linear/wide.js";
import type { Members } from "../graph.js";
import type { Rows } from "../rows.js";

export type Correction = { readonly gain: bigint; readonly bias: readonly bigint[] };
/** `tolerance` is the residual that would do. Undefined if the method gives up. */
export type Correct = (residual: Wides, tolerance: number) => Correction | undefined;

/** Times are whole numbers of this part of a step, so that rounding them costs no digit of a double. */
const TICKS = 1e22;

/** A pin may be this many times rarer than another state before a second elimination is worth its while. */
const RARITY = 1e4;

/**
 * Renewal subtracts sums as large as a round trip is long, so a rare pin costs as many digits as its share has zeros.
 * Returns the state that is visited most on a trip that starts by the pin's `choice`, or undefined if the pin will do.
 */
export function betterPin(chain: Eliminated, rows: Rows, choice: number): number | undefined {
  const starts = new Wides(rows.size);
  for (let rule = rows.firstRule[choice]!; rule < rows.firstRule[choice + 1]!; rule++) {
    const chance = new Wides(1);
    chance.setRatio(0, rows.weight[rule]!, rows.denominator[choice]!);
    starts.add(rows.target[rule]!, chance.mantissa[0]!, chance.exponent[0]!);
  }
  const visits = chain.visits(starts);
  const { mantissa, exponent } = visits;
  let best = 0;
  for (let state = 1; state < rows.size; state++)
    if ((exponent[state]! - exponent[best]! || mantissa[state]! - mantissa[best]!) > 0) best = state;
  return visits.toNumber(best) > RARITY ? best : undefined;
}

/**
 * By renewal at a pinned state of the class, where `solve` stops: the gain is what one round trip pays, over its time.
 * `onward` is the mean of a vector after a step from the pin, times the denominator that it also returns.
 */
export function byRenewal(
  solve: SolveChain,
  timed: Members,
  pin: number,
  { onward, denominator }: { onward(values: readonly bigint[]): bigint; readonly denominator: bigint },
): Correct {
  /** What is gathered on the way to the pin, and on a round trip. */
  function gathered(amounts: Wides): [toPin: bigint[], roundTrip: bigint] | undefined {
    const own = amounts.toInteger(pin);
    amounts.set(pin, 0, 0);
    const sums = solve(amounts);
    return sums && [sums, own * denominator + onward(sums)];
  }
  const ticks = new Wides(timed.length);
  timed.forEach((isTimed, state) => ticks.set(state, isTimed * TICKS, 0));
  const times = gathered(ticks);
  return (residual) => {
    const pay = times && times[1] > 0n && gathered(residual);
    if (!pay) return undefined;
    return {
      gain: (pay[1] * BigInt(TICKS)) / times[1],
      bias: pay[0].map((sum, state) => sum - (times[0][state]! * pay[1]) / times[1]),
    };
  };
}

/** A sweep goes only this share of the way, so that no cycle of the chain makes it swing for ever. */
const RELAXATION = 0.95;
/** Convergence is measured over this many sweeps, since its rate is erratic at first. */
const ROUND = 8;
/** Two rounds show one slowest mode if the sweeps that it lasts agree to within this share. */
const AGREEMENT = 0.03;
/** Doubles give no more than this share of the first residual. */
const REACH = 1e-10;

/**
 * Aitken's extrapolation. Once the error falls by one ratio λ at each sweep, all later rises add up to λ/(1 − λ) times the
 * last. A mode that swings shows the same steady ratio, and a leap then does harm, so the first bad leap is the last.
 */
class Extrapolation {
  private lastLeap = NaN;
  private errorAtLeap = Infinity;

  /** Takes the errors of the last two rounds. Returns by how many rises to leap, or 0. */
  leap(before: number, error: number): number {
    const ratio = (error / before) ** (1 / ROUND);
    const [leap, last] = [ratio / (1 - ratio), this.lastLeap];
    this.lastLeap = leap;
    if (!(Math.abs(leap - last) < AGREEMENT * leap)) return 0;
    if (error > this.errorAtLeap / 2) {
      this.errorAtLeap = 0;
      return 0;
    }
    this.errorAtLeap = error;
    return leap;
  }
}

/**
 * By Gauss-Seidel sweeps, for a class that is too entangled to eliminate. Nothing is pinned, so they converge as fast as
 * the chain mixes. Sweeps on r and on τ each end up raising all states alike, and the ratio of the two rises is the gain.
 * It gives up once it expects to need more than `patience` sweeps.
 */
export function bySweeps({ pattern, moves }: OpenChain, timed: Members, patience: number, clock: Clock): Correct {
  const { size, rowStart, columns } = pattern;
  const [shares, departure] = [new Float64Array(columns.length), new Float64Array(size)];
  for (let state = 0; state < size; state++) {
    for (let at = rowStart[state]!; at < rowStart[state + 1]!; at++)
      departure[state]! += shares[at] = moves.toNumber(at);
    // A state that only waits is the whole class. It counts as a step to itself.
    departure[state] ||= 1;
    for (let at = rowStart[state]!; at < rowStart[state + 1]!; at++) shares[at]! /= departure[state]!;
  }

  /** Each array has two entries for a state, the pay and the time, so that one pass over the matrix serves both. */
  function sweep(constants: Float64Array, sums: Float64Array, rises: Float64Array): void {
    // States are numbered as they were found, so most moves lead to a later one.
    for (let state = size - 1; state >= 0; state--) {
      const [ownPay, ownTime] = [sums[2 * state]!, sums[2 * state + 1]!];
      let pay = constants[2 * state]!;
      let time = constants[2 * state + 1]!;
      for (let at = rowStart[state]!, end = rowStart[state + 1]!; at < end; at++) {
        pay += shares[at]! * (sums[2 * columns[at]!]! - ownPay);
        time += shares[at]! * (sums[2 * columns[at]! + 1]! - ownTime);
      }
      sums[2 * state] = ownPay + (rises[2 * state] = RELAXATION * pay);
      sums[2 * state + 1] = ownTime + (rises[2 * state + 1] = RELAXATION * time);
    }
    clock.spendFloats(2 * (columns.length + size));
  }

  function measure(rises: Float64Array): { readonly gain: number; readonly error: number } {
    let [pay, time, error] = [0, 0, 0];
    for (let at = 0; at < rises.length; at += 2) [pay, time] = [pay + rises[at]!, time + rises[at + 1]!];
    const gain = pay / time;
    for (let at = 0; at < rises.length; at += 2) error = Math.max(error, Math.abs(rises[at]! - gain * rises[at + 1]!));
    return { gain, error };
  }

  return (residual, tolerance) => {
    // The residual can be beyond doubles, so it is solved for in units of its largest exponent.
    const unit = residual.exponent.reduce((most, own) => Math.max(most, own), 0);
    const scaled = new Wides(1);
    const inUnits = (mantissa: number, exponent: number): number => {
      scaled.set(0, mantissa, exponent - unit);
      return scaled.toNumber(0);
    };
    const toInteger = (value: number): bigint => {
      scaled.set(0, value, unit);
      return scaled.toInteger(0);
    };
    const [constants, sums, rises] = [0, 0, 0].map(() => new Float64Array(2 * size)) as [
      Float64Array,
      Float64Array,
      Float64Array,
    ];
    let largest = 0;
    for (let state = 0; state < size; state++) {
      const own = inUnits(residual.mantissa[state]!, residual.exponent[state]!);
      largest = Math.max(largest, Math.abs(own));
      constants[2 * state] = own / departure[state]!;
      constants[2 * state + 1] = timed[state]! / departure[state]!;
    }
    const goal = Math.max(inUnits(tolerance, 0) / 2, REACH * largest);
    const extrapolation = new Extrapolation();
    for (let sweeps = ROUND, before = Infinity; sweeps <= patience; sweeps += ROUND) {
      for (let count = 0; count < ROUND; count++) sweep(constants, sums, rises);
      const { gain, error } = measure(rises);
      if (!Number.isFinite(error)) return undefined;
      clock.activity = `finding the long run of ${size} states, sweep ${sweeps}`;
      const needed = error < before ? (ROUND * Math.log(error / goal)) / Math.log(before / error) : Infinity;
      const isHopeless = sweeps >= patience / 10 && needed > patience;
      // Where rounding ends the progress, what was gained is still worth a round of refinement.
      if (error <= goal || (isHopeless && error < Math.sqrt(REACH) * largest)) {
        const biasAt = (state: number): number =>
          sums[2 * state]! - sums[0]! - gain * (sums[2 * state + 1]! - sums[1]!);
        return { gain: toInteger(gain), bias: Array.from(timed, (_, state) => toInteger(biasAt(state))) };
      }
      if (isHopeless) return undefined;
      const leap = extrapolation.leap(before, error);
      if (leap > 0) for (let at = sums.length - 1; at >= 0; at--) sums[at]! += leap * (rises[at]! - rises[at % 2]!);
      before = error;
    }
    return undefined;
  };
}
