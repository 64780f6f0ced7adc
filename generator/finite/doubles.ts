/**
 * Bounds in doubles, component by component. The upper bound solves the equations with every right-hand side raised
 * by a relative `slack`, and the lower bound with every one lowered. So each choice has slack, however nearly optimal.
 */
import { largestSize } from "../float/evaluate.js";
import { numeralOf, roundOutwards } from "../float/guess.js";
import { blockOf, constantsOf, departureOf, gainOf } from "./block.js";
import { type Equations, type Estimate, isFixed, type Side } from "./equations.js";
import { FLOOR, Iteration } from "./iteration.js";
import { type Numerals, remembered } from "./numerals.js";

/** The least slack that rounding errors in doubles leave intact. */
export const TIGHTEST = 1e-14;
/** A lower bound below this is 0. It lies so far above `FLOOR` that the others' slack covers that. */
const NEGLIGIBLE = 1e-260;
const [SAFE_DIGITS, DOUBLE_DIGITS] = [14, 17];
/** How many times its slack one block may add to the relative width. */
const MAGNIFICATION = 2500;
/** A block whose bounds lie this far apart has runs of a million steps and more, so less slack is a poor bet. */
const HOPELESS = 1e-2;
/** The work that one side of a block may take, in all and for each of its rules. */
const [BUDGET, BUDGET_PER_RULE] = [2e7, 1500];

/** Rounding to these digits takes at most half of the slack. */
function digitsFor(slack: number): number {
  const digits = Math.ceil(Math.log10(20 / slack) - 1e-9);
  return digits > SAFE_DIGITS ? DOUBLE_DIGITS : digits;
}

/** Values too small to be resolved do not count. */
const widthOf = (lower: number, upper: number): number => (upper < 1e20 * NEGLIGIBLE ? 0 : 1 - lower / upper);

class Enclosure {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly picks: Int32Array;
  /** The most that any value was rounded to, and those that go with `slack`. */
  digits: number;
  /** Whether runs stay so long in some block that doubles could not bound it. */
  isStiff = false;
  private readonly ownDigits: number;
  /** The bound that holds without solving. */
  private readonly top: number;
  /** The side on which the strategy gives the bound. */
  private readonly strategySide: Side;
  private readonly placeOf: Int32Array;

  constructor(
    private readonly equations: Equations,
    private readonly slack: number,
  ) {
    const { arena, ones, optimum } = equations;
    const { states } = arena.graph;
    this.digits = this.ownDigits = digitsFor(slack);
    this.top = ones ? 1 : Infinity;
    this.strategySide = optimum === "max" ? -1 : 1;
    this.lower = ones ? Float64Array.from(ones) : new Float64Array(states);
    this.upper = this.lower.slice();
    for (let state = 0; state < states; state++) if (!isFixed(equations, state)) this.upper[state] = this.top;
    this.picks = new Int32Array(states).fill(-1);
    this.placeOf = this.picks.slice();
  }

  solve(): void {
    const { equations } = this;
    const { start, items } = equations.components;
    for (let id = 0; id + 1 < start.length; id++) {
      const first = items[start[id]!]!;
      if (start[id + 1]! - start[id]! > 1) this.solveBlock(items.subarray(start[id], start[id + 1]));
      else if (!isFixed(equations, first)) {
        equations.arena.clock.spend(1);
        this.solveOne(first, this.lower, -1);
        this.solveOne(first, this.upper, 1);
      }
    }
  }

  private rounded(value: number, digits: number, side: Side): number {
    if (side < 0) return value > FLOOR && value < Infinity ? roundOutwards(value, digits, side) : 0;
    return value < 1e300 ? Math.min(roundOutwards(value, digits, side), this.top) : this.top;
  }

  private solveOne(leader: number, values: Float64Array, side: Side): void {
    const { own, optimum } = this.equations;
    let best = 0;
    for (let first = own.start[leader]!, at = first; at < own.start[leader + 1]!; at++) {
      const value = this.boundBy(leader, own.items[at]!, values, side);
      if (at > first && (optimum === "max" ? value <= best : value >= best)) continue;
      best = value;
      if (side === this.strategySide) this.picks[leader] = own.items[at]!;
    }
    values[leader] = best;
  }

  /** A choice that only passes one value on needs no slack. That keeps the distinct numerals few. */
  private boundBy(leader: number, choice: number, values: Float64Array, side: Side): number {
    const { equations } = this;
    const { arena, target, prices } = equations;
    const { firstRule, weight } = arena.model;
    let sum = gainOf(equations, choice);
    let [least, most] = [Infinity, 0];
    for (let rule = firstRule[choice]!, end = firstRule[choice + 1]!; rule < end; rule++) {
      if (target[rule] === leader) continue;
      const value = values[target[rule]!]!;
      sum += arena.doubles[weight[rule]!]! * value;
      if (value < least) least = value;
      if (value > most) most = value;
    }
    if (least === most && !arena.leaky[choice] && !prices?.isPositive[choice]) return most;
    const value = ((1 + side * this.slack) * sum) / departureOf(equations, leader, choice);
    return this.rounded(side < 0 ? value - NEGLIGIBLE : value + FLOOR, this.ownDigits, side);
  }

  /** A block in which runs stay long magnifies its slack. It is then solved again with less, from where it stands. */
  private solveBlock(leaders: Int32Array): void {
    const { equations, placeOf, lower, upper } = this;
    const { arena, optimum, prices } = equations;
    for (let place = 0; place < leaders.length; place++) placeOf[leaders[place]!] = place;
    const block = blockOf(equations, leaders, placeOf);
    const iteration = new Iteration(block, optimum, optimum === "min" && prices !== undefined, arena.clock);
    const below = constantsOf(equations, block, leaders, placeOf, lower);
    const above = constantsOf(equations, block, leaders, placeOf, upper);
    const inherited = below.reduce((most, low, choice) => Math.max(most, widthOf(low, above[choice]!)), 0);
    const allowance = this.slack * MAGNIFICATION;
    const budget = BUDGET + BUDGET_PER_RULE * block.target.length;
    for (let slack = this.slack; ;) {
      this.solveSide(leaders, iteration, below, { slack, budget }, -1);
      // A value is at most the steps times the largest constant. An upper bound would lose its slack at each of them.
      if (optimum === "max" && slack * largestSize(iteration.x) > HOPELESS * (largestSize(below) + NEGLIGIBLE)) {
        this.isStiff = true;
        break;
      }
      this.solveSide(leaders, iteration, above, { slack, budget }, 1);
      const added = leaders.reduce((most, own) => Math.max(most, widthOf(lower[own]!, upper[own]!)), 0) - inherited;
      if (added <= allowance) break;
      if (slack === TIGHTEST || added > HOPELESS) {
        this.isStiff ||= added > HOPELESS || this.slack === TIGHTEST;
        break;
      }
      slack = Math.max((slack * allowance) / (4 * added), TIGHTEST);
    }
    for (const leader of leaders) placeOf[leader] = -1;
  }

  private solveSide(
    leaders: Int32Array,
    iteration: Iteration,
    constants: Float64Array,
    { slack, budget }: { readonly slack: number; readonly budget: number },
    side: Side,
  ): void {
    const [values, digits] = [side < 0 ? this.lower : this.upper, digitsFor(slack)];
    const scaled = { constants, factor: 1 + side * slack, tolerance: slack / 4 };
    if (this.equations.arena.clock.within(budget, () => iteration.solve(scaled))) {
      this.digits = Math.max(this.digits, digits);
      // Lowering all values alike keeps the slack, where dropping the smallest would not.
      const shift = side < 0 ? NEGLIGIBLE : 0;
      for (let place = 0; place < leaders.length; place++) {
        values[leaders[place]!] = this.rounded(iteration.x[place]! - shift, digits, side);
      }
    } else {
      for (const leader of leaders) values[leader] = side < 0 ? 0 : this.top;
      iteration.restart();
    }
    if (side !== this.strategySide) return;
    for (let place = 0; place < leaders.length; place++) this.picks[leaders[place]!] = iteration.choiceAt(place);
  }
}

function numeralsOf({ leaderOf }: Equations, values: Float64Array, digits: number, absent: number): Numerals {
  const write = remembered((value: number) =>
    Number.isInteger(value) && value < 1e9 ? String(value) : numeralOf(value, digits),
  );
  return (state) => (values[leaderOf(state)] === absent ? undefined : write(values[leaderOf(state)]!));
}

export function estimateInDoubles(equations: Equations, slack: number): Estimate & { readonly isStiff: boolean } {
  const enclosure = new Enclosure(equations, slack);
  enclosure.solve();
  const { lower, upper, picks, digits, isStiff } = enclosure;
  const widthAt = (leader: number): number => (upper[leader] === 0 ? 0 : 1 - lower[leader]! / upper[leader]!);
  return {
    lower: numeralsOf(equations, lower, digits, 0),
    upper: numeralsOf(equations, upper, digits, Infinity),
    picks,
    isStiff,
    width: equations.roots.reduce((most, root) => Math.max(most, widthAt(equations.leaderOf(root))), 0),
  };
}
