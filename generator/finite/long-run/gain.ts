/**
 * The best long-run average within one end component, by Howard's policy iteration. A policy is evaluated by iterative
 * refinement: the bias is a vector of whole numbers, its residuals are exact, and corrections come from doubles.
 *
 * Any bias h gives bounds (Odoni, 1969): the gain lies between the least and the greatest of c + P·h − h. So the bias
 * needs no slack, but at the steps that take no time, where that difference must have the right sign.
 */
import { divideRounding, Fraction } from "../../../common/fraction.js";
import type { Clock } from "../../clock.js";
import { ratioOf, Wides } from "../../linear/wide.js";
import type { Side } from "../equations.js";
import { Graph, type Members, membersWhere } from "../graph.js";
import { PolicyChains } from "../policy-chain.js";
import { lastingChoices } from "../qualitative.js";
import { onwardOf, ROUNDING_UNITS, type Rows, stepOf } from "../rows.js";
import { betterPin, byRenewal, bySweeps, type Correct } from "./corrections.js";
import { evaluateExactly } from "./exact.js";
import { keepOneClass, leadingTo } from "./unichain.js";

/** Up to this size, elimination is quick whatever the shape. */
const ALWAYS_ELIMINATED = 400;
/** Past this many sweeps, an elimination is worth planning. If there is no plan, they go on for as long as the budget lasts. */
const [PATIENCE, LAST_RESORT] = [2500, 1e6];
/** So many rounds of one evaluation may fail to halve the residual. Then sweeps give way to elimination, and that gives up. */
const SETBACKS = 8;
/** A residual may be this many units. A choice must be better by twice that, and a step without time pays thrice. */
const TOLERANCE = ROUNDING_UNITS;
const TOLERANCE_DIGITS = String(TOLERANCE).length;

/** A bound on the gain, and the bias that shows it, as numerators over `scale`. It holds for every choice. */
export type Drift = { readonly gain: Fraction; readonly bias: readonly bigint[]; readonly scale: bigint };

/** The relative width that is wanted, and the size of the fractions that are tried if there is one. */
export type Accuracy = { readonly epsilon: Fraction; readonly maxDigits: number; readonly exactBits?: number };

export class GainSolver {
  /** For each state, the rows' number of its choice. */
  readonly policy: Int32Array;
  private readonly graph: Graph;
  private readonly isChain: boolean;
  private readonly isAllTimed: boolean;
  /** Numerators over 10^digits. */
  private bias: bigint[];
  private gain = 0n;
  private digits = 0;
  private pin: number;
  private chains?: PolicyChains;
  private correct?: Correct;
  private mayEliminate = true;
  private maySweep: boolean;
  private exact?: Drift;

  /** `optimum` is 1 for the greatest gain and -1 for the least. Some state must be timed. */
  constructor(
    readonly rows: Rows,
    private readonly timed: Members,
    private readonly optimum: Side,
    private readonly clock: Clock,
  ) {
    this.graph = new Graph(rows, clock);
    this.isChain = this.graph.choices === rows.size;
    this.isAllTimed = !timed.includes(0);
    this.maySweep = rows.size > ALWAYS_ELIMINATED;
    this.bias = new Array<bigint>(rows.size).fill(0n);
    this.policy = rows.firstChoice.slice(0, rows.size);
    // The first state is nearest to the start, where runs tend to be often. If it proves rare, the pin moves.
    this.pin = this.isChain ? 0 : keepOneClass(this.graph, this.policy, 0);
    this.exact = this.atBestPrice();
  }

  /** Under choices, only the side of the optimum has a bound for every choice. Undefined if the search fails. */
  bound(side: Side, { epsilon, maxDigits, exactBits }: Accuracy): Drift | undefined {
    let drift = this.exact;
    for (let digits = Math.max(this.digits, this.firstDigits(epsilon)); !this.exact && digits < maxDigits;) {
      this.rescale(digits);
      if (!this.optimise(side)) return drift;
      drift = this.driftOf(this.bias, 10n ** BigInt(digits), side);
      if (exactBits) this.tryExactly(exactBits, side);
      const missing = this.missingDigits(epsilon);
      if (missing <= 0) break;
      digits += missing;
    }
    return this.exact ?? drift;
  }

  /** No average lies beyond all prices, so the dearest or the cheapest is a bound that needs no bias. */
  private byPrices(side: Side): Drift | undefined {
    const { rows, graph, timed } = this;
    const { price, denominator } = rows;
    let best = -1;
    for (let choice = 0; choice < graph.choices; choice++) {
      if (!timed[graph.owner[choice]!]) {
        if (side > 0 && price[choice]! > 0n) return undefined;
      } else if (best < 0) best = choice;
      else if (BigInt(side) * (price[choice]! * denominator[best]! - price[best]! * denominator[choice]!) > 0n)
        best = choice;
    }
    return {
      gain: Fraction.of(price[best]!, denominator[best]!),
      bias: new Array<bigint>(rows.size).fill(0n),
      scale: 1n,
    };
  }

  /** If a run can pay the best price for ever, the graph alone gives the gain, as it does for a share of 0 or 1. */
  private atBestPrice(): Drift | undefined {
    const { rows, graph, timed } = this;
    const drift = this.byPrices(this.optimum);
    if (!drift) return undefined;
    const isBest = membersWhere(graph.choices, (choice) => {
      const { num, den } = timed[graph.owner[choice]!] ? drift.gain : Fraction.ZERO;
      return rows.price[choice]! * den === num * rows.denominator[choice]!;
    });
    const picks = graph.picksAmong(lastingChoices(graph, isBest));
    const seeds = membersWhere(rows.size, (state) => picks[state]! >= 0);
    if (!seeds.includes(1)) return undefined;
    this.policy.set(leadingTo(graph, seeds, picks));
    return drift;
  }

  /** Enough if the gain is no less than a tenth of the greatest price. */
  private firstDigits(epsilon: Fraction): number {
    const { price, denominator } = this.rows;
    const greatest = price.reduce((most, own, choice) => Math.max(most, ratioOf(own, denominator[choice]!)), 1e-300);
    return Math.max(TOLERANCE_DIGITS + 1 - epsilon.magnitude() - Math.floor(Math.log10(greatest)), 1);
  }

  /** While the tolerance hides the gain, the digits double. */
  private missingDigits(epsilon: Fraction): number {
    const { gain, digits } = this;
    const error = 3n * TOLERANCE * (this.isAllTimed ? 1n : BigInt(this.rows.size));
    if (gain < 10n * error) return Math.max(digits, TOLERANCE_DIGITS);
    return Fraction.of(error, gain).div(epsilon).magnitude() + 1;
  }

  private rescale(digits: number): void {
    if (digits === this.digits) return;
    const factor = 10n ** BigInt(digits - this.digits);
    [this.bias, this.gain, this.digits] = [this.bias.map((own) => own * factor), this.gain * factor, digits];
  }

  /** By how much c + P·h − h exceeds what it should be, over the choice's denominator. */
  private excessOf(state: number, choice: number, scale: bigint, side: Side): bigint {
    const { rows } = this;
    const { rise, fall } = stepOf(rows, state, choice, this.bias, scale);
    const aim = this.timed[state] ? this.gain : BigInt(-3 * side) * TOLERANCE;
    this.clock.spend(3 * (rows.firstRule[choice + 1]! - rows.firstRule[choice]!) + 4);
    return rise - fall - aim * rows.denominator[choice]!;
  }

  private optimise(side: Side): boolean {
    const scale = 10n ** BigInt(this.digits);
    for (let round = 1; this.evaluate(scale, side); round++) {
      if (this.isChain || !this.improve(scale, side)) return true;
      this.clock.activity = `improving a strategy for ${this.rows.size} states, round ${round}`;
    }
    return false;
  }

  /**
   * Each round gains about ten digits. Residuals that are small enough are left alone: where a run seldom passes between
   * two parts of the class, to correct one unit in either would raise an error of many digits at the pass, every round.
   */
  private evaluate(scale: bigint, side: Side): boolean {
    const { rows, policy } = this;
    for (let last: bigint | undefined, setbacks = 0; ;) {
      const residual = new Wides(rows.size);
      let size = 0n;
      for (let state = 0; state < rows.size; state++) {
        const own = this.excessOf(state, policy[state]!, scale, side) / rows.denominator[policy[state]!]!;
        const distance = own < 0n ? -own : own;
        if (this.maySweep || distance >= TOLERANCE) residual.setInteger(state, own);
        if (distance > size) size = distance;
      }
      if (size < TOLERANCE) return true;
      // A correction may overshoot by far at rare states, so progress counts from the round before.
      if (last !== undefined && 2n * size > last && ++setbacks > SETBACKS) {
        if (!this.maySweep || !this.mayEliminate) return false;
        [this.maySweep, this.correct, setbacks] = [false, undefined, 0];
      }
      last = size;
      const correction = this.correctionFor(residual);
      if (!correction) return false;
      this.gain += correction.gain;
      this.bias = this.bias.map((own, state) => own + correction.bias[state]!);
    }
  }

  /** Sweeps come first in a large class, since planning an elimination can cost more than they do. */
  private correctionFor(residual: Wides): ReturnType<Correct> {
    const { rows, policy, timed, clock } = this;
    const chains = (this.chains ??= new PolicyChains(rows, clock));
    if (this.maySweep) {
      this.correct ??= bySweeps(chains.chainOf(policy), timed, this.mayEliminate ? PATIENCE : LAST_RESORT, clock);
      const correction = this.correct(residual, Number(TOLERANCE));
      if (correction || !this.mayEliminate) return correction;
      [this.maySweep, this.correct] = [false, undefined];
    }
    if (!this.correct) {
      let solve = chains.solverFor(policy, this.pin);
      const better = solve && betterPin(solve, rows, policy[this.pin]!);
      if (better !== undefined) solve = chains.solverFor(policy, (this.pin = better));
      const { pin } = this;
      if (!solve) {
        [this.maySweep, this.mayEliminate] = [true, false];
        return this.correctionFor(residual);
      }
      const onward = (values: readonly bigint[]): bigint => onwardOf(rows, policy[pin]!, values);
      this.correct = byRenewal(solve, timed, pin, { onward, denominator: rows.denominator[policy[pin]!]! });
    }
    return this.correct(residual, Number(TOLERANCE));
  }

  /** Returns whether any choice was better. */
  private improve(scale: bigint, side: Side): boolean {
    const { rows, policy } = this;
    const optimum = BigInt(this.optimum);
    const advantages = new Float64Array(rows.origin.length);
    for (let state = 0; state < rows.size; state++) {
      for (let choice = rows.firstChoice[state]!; choice < rows.firstChoice[state + 1]!; choice++) {
        if (choice === policy[state]) continue;
        const advantage = (optimum * this.excessOf(state, choice, scale, side)) / rows.denominator[choice]!;
        advantages[choice] = Number(advantage - 2n * TOLERANCE);
      }
    }
    if (!advantages.some((advantage) => advantage > 0)) return false;
    (this.chains ??= new PolicyChains(rows, this.clock)).lookAhead(policy, advantages);
    [this.pin, this.correct] = [keepOneClass(this.graph, policy, this.pin), undefined];
    return true;
  }

  /** Odoni's bound, rounded outwards to the scale. Undefined if a step without time goes the wrong way. */
  private driftOf(bias: readonly bigint[], scale: bigint, side: Side): Drift | undefined {
    const { rows, graph, timed } = this;
    const sign = BigInt(side);
    let extreme: bigint | undefined;
    for (let choice = 0; choice < graph.choices; choice++) {
      const { rise, fall } = stepOf(rows, graph.owner[choice]!, choice, bias, scale);
      const own = divideRounding(sign * (rise - fall), rows.denominator[choice]!, "up");
      if (timed[graph.owner[choice]!]) extreme = extreme === undefined || own > extreme ? own : extreme;
      else if (own > 0n) return undefined;
    }
    this.clock.spend(3 * rows.target.length);
    const gain = Fraction.of(sign * (extreme ?? 0n), scale);
    const plain = this.byPrices(side);
    return plain && side * plain.gain.compare(gain) < 0 ? plain : { gain, bias, scale };
  }

  /** The policy's own fractions serve if no other choice beats it. */
  private tryExactly(maxBits: number, side: Side): void {
    const { rows, policy, pin, timed, clock } = this;
    const found = evaluateExactly(rows, { policy, pin, timed }, maxBits, clock);
    const drift = found && this.driftOf(found.bias, found.scale, side);
    if (drift?.gain.equals(found!.gain)) this.exact = drift;
  }
}
