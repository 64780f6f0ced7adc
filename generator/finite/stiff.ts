/**
 * Bounds for equations that doubles cannot hold: runs of 10^100 steps, or chances of 10^-400. Values are whole numbers of
 * a small decimal unit. The method is policy iteration (Howard), in which a policy is evaluated by iterative refinement:
 * residuals are exact, and corrections come from elimination without subtraction.
 *
 * A proof needs slack at each choice. Slack in proportion to the value, as in doubles, would be paid at every step of a
 * long run. Here it is in proportion to how far a step moves the value, which is the same as bending each probability by
 * a relative δ. By the Markov chain tree theorem that moves no value by more than about 2δ for each state, however long
 * the runs are. A few units are added to cover rounding.
 */
import { showDecimal } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import type { SolveChain } from "../linear/state-elimination.js";
import { ratioOf, Wides } from "../linear/wide.js";
import { type Equations, type Estimate, exactGainOf, isFixed, type Side } from "./equations.js";
import { PolicyChains } from "./policy-chain.js";
import { departureOf, ROUNDING_UNITS, type Rows, rowsOf, type Selection, stepOf, STUCK } from "./rows.js";

/** δ has this share of the unit's digits. The rest leave room for long runs and small values. */
const BEND_SHARE = 0.4;
/** A round of refinement gains ten digits or so. Beyond those that δ needs, a few more make up for a poor start. */
const [DIGITS_PER_ROUND, SPARE_ROUNDS] = [4, 12];

/** Numerators over `scale`, with δ = 2^-bend. */
type Precision = { readonly digits: number; readonly scale: bigint; readonly bend: bigint };

const isWithin = (excess: bigint, slack: bigint): boolean => 4n * (excess < 0n ? -excess : excess) <= slack;

/** One side of one strongly connected component. */
class BentEquations {
  /** Whether elimination proved too dear, which more digits would not change. */
  isTooEntangled = false;
  private solver?: SolveChain;
  private chains?: PolicyChains;

  constructor(
    private readonly rows: Rows,
    /** For each state, the rows' number of its choice. It must leave the component. */
    readonly policy: Int32Array,
    private readonly optimum: bigint,
    private readonly precision: Precision,
    private readonly clock: Clock,
  ) {}

  /** By how much the bent equation of a choice exceeds the value, and its slack. Both are over its denominator. */
  private excessOf(state: number, choice: number, values: readonly bigint[], side: Side): [bigint, bigint] {
    const { rows, precision } = this;
    const { rise, fall } = stepOf(rows, state, choice, values, precision.scale);
    const slack = ((rise + fall) >> precision.bend) + ROUNDING_UNITS * rows.denominator[choice]!;
    this.clock.spend(3 * (rows.firstRule[choice + 1]! - rows.firstRule[choice]!) + 6);
    return [side > 0 ? rise - fall + slack : rise - fall - slack, slack];
  }

  /** Moves the values until the policy's bent equations hold to within a quarter of their slack. */
  evaluate(values: bigint[], side: Side): boolean {
    const { rows, policy, precision, clock } = this;
    if (rows.size === 1) return this.evaluateAlone(values, side);
    for (let round = 0; round < SPARE_ROUNDS + precision.digits / DIGITS_PER_ROUND; round++) {
      const residual = new Wides(rows.size);
      let isSettled = true;
      for (let state = 0; state < rows.size; state++) {
        const [excess, slack] = this.excessOf(state, policy[state]!, values, side);
        if (!isWithin(excess, slack)) isSettled = false;
        residual.setRatio(state, excess, rows.denominator[policy[state]!]!);
      }
      if (isSettled) return true;
      this.solver ??= (this.chains ??= new PolicyChains(rows, clock)).solverFor(policy);
      this.isTooEntangled = !this.solver;
      const correction = this.solver?.(residual);
      if (!correction) return false;
      correction.forEach((change, state) => (values[state]! += change));
    }
    return false;
  }

  /** Most components are single states, which need no matrix. Each round gains all the digits of δ. */
  private evaluateAlone(values: bigint[], side: Side): boolean {
    const choice = this.policy[0]!;
    const departure = departureOf(this.rows, choice);
    for (;;) {
      const [excess, slack] = this.excessOf(0, choice, values, side);
      if (isWithin(excess, slack)) return true;
      values[0]! += excess / departure;
    }
  }

  /** Switches where a choice is better by half its slack, which no error of evaluation explains. Returns how often. */
  improve(values: readonly bigint[], side: Side): number {
    const { rows, policy, optimum } = this;
    let switches = 0;
    for (let state = 0; state < rows.size; state++) {
      const before = policy[state]!;
      let best = 0n;
      for (let choice = rows.firstChoice[state]!; choice < rows.firstChoice[state + 1]!; choice++) {
        if (choice === before) continue;
        const [excess, slack] = this.excessOf(state, choice, values, side);
        if (2n * optimum * excess <= slack) continue;
        const advantage = (optimum * excess) / rows.denominator[choice]!;
        if (advantage > best) [best, policy[state]] = [advantage, choice];
      }
      if (policy[state] !== before) switches++;
    }
    if (switches > 0) this.solver = undefined;
    return switches;
  }
}

class Enclosure {
  /** Undefined is infinite. */
  readonly upper: (bigint | undefined)[];
  readonly lower: bigint[];
  private readonly top: bigint | undefined;
  private readonly strategySide: Side;
  private readonly selection: Selection;
  private readonly placeOf: Int32Array;

  constructor(
    private readonly equations: Equations,
    readonly picks: Int32Array,
    private readonly precision: Precision,
  ) {
    const { arena, ones, optimum } = equations;
    this.top = ones && precision.scale;
    this.strategySide = optimum === "max" ? -1 : 1;
    this.lower = Array.from(picks, (_, state) => (ones?.[state] ? precision.scale : 0n));
    this.upper = this.lower.map((value, state) => (isFixed(equations, state) ? value : this.top));
    this.selection = { ...equations, priceOf: (choice) => exactGainOf(equations, choice) };
    this.placeOf = new Int32Array(arena.graph.states).fill(-1);
  }

  /** Returns false if some component cannot be eliminated. */
  solve(): boolean {
    const { start, items } = this.equations.components;
    for (let id = 0; id + 1 < start.length; id++) {
      const leaders = items.subarray(start[id], start[id + 1]);
      if (!isFixed(this.equations, leaders[0]!) && !this.solveComponent(leaders)) return false;
    }
    return true;
  }

  private solveComponent(leaders: Int32Array): boolean {
    const { equations, picks, strategySide, top } = this;
    const { clock } = equations.arena;
    const rows = rowsOf(this.selection, leaders, this.placeOf);
    const policy = leaders.map((leader, place) => {
      const first = rows.firstChoice[place]!;
      return first + Math.max(rows.origin.subarray(first, rows.firstChoice[place + 1]).indexOf(picks[leader]!), 0);
    });
    const bent = new BentEquations(rows, policy, BigInt(-strategySide), this.precision, clock);
    let inside = new Array<bigint>(rows.size).fill(0n);
    // The strategy comes first. Its slack is a toll on every step, so of nearly equal policies it takes a quick one.
    for (const side of [strategySide, -strategySide as Side]) {
      const bounds = side < 0 ? this.lower : this.upper;
      const outside = rows.outside.map((state) => (state === STUCK ? 0n : bounds[state]));
      if (outside.includes(undefined)) continue;
      const values = inside.concat(outside as bigint[]);
      let isSolved = bent.evaluate(values, side);
      for (let round = 1; isSolved; round++) {
        // Slack that adds up to more than any probability shows runs too long for this unit.
        if (top !== undefined && values.some((value) => value > 2n * top || value < -top)) isSolved = false;
        else if (bent.improve(values, side) === 0) break;
        else isSolved = bent.evaluate(values, side);
        clock.activity = `improving a strategy for ${rows.size} states, round ${round}`;
      }
      if (bent.isTooEntangled) return false;
      if (!isSolved) continue;
      inside = values.slice(0, rows.size);
      leaders.forEach((leader, place) => {
        const value = inside[place]!;
        bounds[leader] = value < 0n ? 0n : top !== undefined && value > top ? top : value;
        if (side === strategySide) picks[leader] = rows.origin[policy[place]!]!;
      });
    }
    return true;
  }
}

/** Starts from the given policy, which must leave every component. The unit is 10^-digits. */
export function estimateStiffly(equations: Equations, start: Int32Array, digits: number): Estimate | undefined {
  const bend = BigInt(Math.ceil(BEND_SHARE * digits * Math.log2(10)));
  const enclosure = new Enclosure(equations, start.slice(), { digits, scale: 10n ** BigInt(digits), bend });
  if (!enclosure.solve()) return undefined;
  const { lower, upper, picks } = enclosure;
  const { leaderOf, roots } = equations;
  const write = (value?: bigint): string | undefined => (value === undefined ? value : showDecimal(value, -digits));
  function widthAt(leader: number): number {
    const [low, high] = [lower[leader]!, upper[leader]];
    if (high === undefined) return 1;
    return high === low ? 0 : Math.max(ratioOf(high - low, high), Number.MIN_VALUE);
  }
  return {
    lower: (state) => write(lower[leaderOf(state)] || undefined),
    upper: (state) => write(upper[leaderOf(state)]),
    picks,
    width: roots.reduce((most, root) => Math.max(most, widthAt(leaderOf(root))), 0),
  };
}
