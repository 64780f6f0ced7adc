/**
 * Gaussian elimination on a Markov chain without subtraction (Grassmann, Taksar and Heyman, 1985). A pivot is the sum of
 * the chances of leaving a state, and not 1 minus the chance of staying, so every factor is accurate to a few roundings
 * however stiff the chain is.
 *
 * Where runs last 10^100 steps, neighbouring values agree in their first hundred digits, and a proof rests on their
 * differences. So a solution is a vector of big integers, each found as a neighbour's value plus a difference.
 */
import type { Clock } from "../clock.js";
import type { Pattern, Plan } from "./matrix.js";
import { type Triangle, trianglesOf } from "./triangles.js";
import { Wides } from "./wide.js";

/** The chances of the pattern's moves, none of them a loop, and for each state the chance of leaving altogether. */
export type OpenChain = { readonly pattern: Pattern; readonly moves: Wides; readonly exits: Wides };

/** The y with Σⱼ moveᵢⱼ · (yᵢ − yⱼ) + exitᵢ · yᵢ = rhsᵢ, in whole numbers. Undefined if the method gives up. */
export type SolveChain = (rhs: Wides) => bigint[] | undefined;

/** The same factors also give the expected visits to each state, from the chances of starting there. */
export type Eliminated = SolveChain & { visits(starts: Wides): Wides };

class Factors {
  private readonly place: Int32Array;
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  /** The chances of moving to each earlier state at the time when that is eliminated. */
  private readonly earlier: Wides;
  /** The chance of leaving a state when its turn comes, and the shares of that which go to later states and outside. */
  private readonly departure: Wides;
  private readonly later: Wides;
  private readonly exit: Wides;
  /** The greatest share of each state's departure: a column, or -1 for the exit. */
  private readonly heaviest: Int32Array;
  /** Rows whose shares are all ordinary doubles. They take a loop that is three times as fast. */
  private readonly isPlain: Uint8Array;
  /** The row under work is the sum of these two. */
  private readonly plainRow: Float64Array;
  private readonly wideRow: Wides;

  constructor(
    private readonly plan: Plan,
    private readonly clock: Clock,
  ) {
    ({ place: this.place, lower: this.lower, upper: this.upper } = trianglesOf(plan));
    const size = plan.pivots.length;
    [this.earlier, this.later] = [new Wides(this.lower.columns.length), new Wides(this.upper.columns.length)];
    [this.departure, this.exit, this.wideRow] = [new Wides(size), new Wides(size), new Wides(size)];
    [this.heaviest, this.isPlain, this.plainRow] = [new Int32Array(size), new Uint8Array(size), new Float64Array(size)];
  }

  /** Returns false if no run from this state gets to a later one or outside. */
  eliminate(row: number, { pattern, moves, exits }: OpenChain): boolean {
    const { lower, upper, earlier, later, departure, exit, wideRow } = this;
    const state = this.plan.pivots[row]!;
    for (let at = pattern.rowStart[state]!; at < pattern.rowStart[state + 1]!; at++) {
      wideRow.add(this.place[pattern.columns[at]!]!, moves.mantissa[at]!, moves.exponent[at]!);
    }
    exit.set(row, exits.mantissa[state]!, exits.exponent[state]!);
    for (let at = lower.start[row]!; at < lower.start[row + 1]!; at++) {
      this.take(lower.columns[at]!, earlier, at);
      if (earlier.mantissa[at] === 0) continue;
      this.substitute(lower.columns[at]!, at);
      exit.addProduct(row, earlier, at, exit, lower.columns[at]!);
    }
    // What comes back to the state itself is never needed: this is where the usual method subtracts.
    this.take(row, departure, row);
    departure.set(row, exit.mantissa[row]!, exit.exponent[row]!);
    for (let at = upper.start[row]!; at < upper.start[row + 1]!; at++) {
      this.take(upper.columns[at]!, later, at);
      departure.add(row, later.mantissa[at]!, later.exponent[at]!);
    }
    departure.normalise(row);
    if (departure.mantissa[row] === 0) return false;
    this.share(row);
    return true;
  }

  /** Moves one entry of the row under work into a factor. */
  private take(column: number, factor: Wides, at: number): void {
    const { plainRow, wideRow } = this;
    if (plainRow[column] !== 0) wideRow.add(column, plainRow[column]!, 0);
    factor.set(at, wideRow.mantissa[column]!, wideRow.exponent[column]!);
    plainRow[column] = 0;
    wideRow.set(column, 0, 0);
  }

  /** Replaces the move to an eliminated state by that state's own moves. Nearly all the time goes here. */
  private substitute(eliminated: number, move: number): void {
    const { plainRow, wideRow } = this;
    const { start, columns } = this.upper;
    const { mantissa: shares, exponent: exponents } = this.later;
    const chance = this.earlier.mantissa[move]!;
    const exponent = this.earlier.exponent[move]!;
    const end = start[eliminated + 1]!;
    if (exponent === 0 && this.isPlain[eliminated]) {
      for (let at = start[eliminated]!; at < end; at++) plainRow[columns[at]!]! += chance * shares[at]!;
    } else {
      for (let at = start[eliminated]!; at < end; at++)
        wideRow.add(columns[at]!, chance * shares[at]!, exponent + exponents[at]!);
    }
    this.clock.spendFloats(end - start[eliminated]! + 8);
  }

  private share(row: number): void {
    const { upper, later, departure, exit } = this;
    exit.divide(row, departure, row);
    let [most, heaviest, isPlain] = [exit.toNumber(row), -1, 1];
    for (let at = upper.start[row]!; at < upper.start[row + 1]!; at++) {
      if (later.mantissa[at] === 0) continue;
      later.divide(at, departure, row);
      if (later.exponent[at] !== 0) isPlain = 0;
      else if (later.mantissa[at]! > most) [most, heaviest] = [later.mantissa[at]!, upper.columns[at]!];
    }
    this.heaviest[row] = heaviest;
    this.isPlain[row] = isPlain;
  }

  solve(rhs: Wides): bigint[] {
    const { lower, upper, earlier, later, exit, clock } = this;
    const { pivots } = this.plan;
    const sums = new Wides(pivots.length);
    for (let row = 0; row < pivots.length; row++) {
      sums.set(row, rhs.mantissa[pivots[row]!]!, rhs.exponent[pivots[row]!]!);
      for (let at = lower.start[row]!; at < lower.start[row + 1]!; at++)
        sums.addProduct(row, earlier, at, sums, lower.columns[at]!);
      sums.divide(row, this.departure, row);
    }
    const [values, difference] = [new Array<bigint>(pivots.length).fill(0n), new Wides(1)];
    for (let row = pivots.length - 1; row >= 0; row--) {
      // The shares sum to 1, so any base would do. The heaviest successor is nearest, and leaves the least to rounding.
      const base = this.heaviest[row]! < 0 ? 0n : values[this.heaviest[row]!]!;
      difference.setInteger(0, -base);
      sums.addProduct(row, exit, row, difference, 0);
      for (let at = upper.start[row]!; at < upper.start[row + 1]!; at++) {
        if (later.mantissa[at] === 0) continue;
        difference.setInteger(0, values[upper.columns[at]!]! - base);
        sums.addProduct(row, later, at, difference, 0);
      }
      sums.normalise(row);
      values[row] = base + sums.toInteger(row);
      clock.spend(upper.start[row + 1]! - upper.start[row]! + 4);
    }
    return Array.from(this.place, (row) => values[row]!);
  }

  /** The transposed system. Nothing is subtracted, so even the rarest state's count is accurate. */
  visits(starts: Wides): Wides {
    const { lower, upper, earlier, later } = this;
    const { pivots } = this.plan;
    const [flows, visits] = [new Wides(pivots.length), new Wides(pivots.length)];
    for (let row = 0; row < pivots.length; row++) {
      flows.add(row, starts.mantissa[pivots[row]!]!, starts.exponent[pivots[row]!]!);
      flows.normalise(row);
      for (let at = upper.start[row]!; at < upper.start[row + 1]!; at++)
        flows.addProduct(upper.columns[at]!, later, at, flows, row);
    }
    for (let row = pivots.length - 1; row >= 0; row--) {
      flows.divide(row, this.departure, row);
      visits.set(pivots[row]!, flows.mantissa[row]!, flows.exponent[row]!);
      for (let at = lower.start[row]!; at < lower.start[row + 1]!; at++)
        flows.addProduct(lower.columns[at]!, earlier, at, flows, row);
    }
    this.clock.spendFloats(4 * (lower.columns.length + upper.columns.length));
    return visits;
  }
}

/** Undefined if some state cannot leave. */
export function eliminateStates(chain: OpenChain, plan: Plan, clock: Clock): Eliminated | undefined {
  const factors = new Factors(plan, clock);
  for (let row = 0; row < plan.pivots.length; row++) if (!factors.eliminate(row, chain)) return undefined;
  return Object.assign((rhs: Wides) => factors.solve(rhs), { visits: (starts: Wides) => factors.visits(starts) });
}
