/** Solves one block in doubles: by Gauss-Seidel sweeps while they converge quickly, and then by policy iteration. */
import type { Clock } from "../clock.js";
import { largestSize } from "../float/evaluate.js";
import { DoubleSolver } from "../linear/double-solver.js";
import type { Pattern } from "../linear/matrix.js";
import type { Block } from "./block.js";
import type { Optimum } from "../levels.js";
import { Graph, joinPicks } from "./graph.js";

/** Every value is resolved down to this size, and no further. */
export const FLOOR = 1e-280;
/** The rate of convergence is measured over this many sweeps. */
const ROUND = 8;
/** A linear solve costs about as much as this many sweeps, or fewer in a small block. */
const MOST_SWEEPS = 600;
const [MOST_POLICIES, MOST_REFINEMENTS] = [1000, 12];
/** Below this relative change in a sweep, the values have their orders of magnitude. */
const STEADY = 0.05;

/** x = factor · (the best choice's constant + its mean of x) + FLOOR, up to a relative residual of `tolerance`. */
export type Scaled = { readonly constants: Float64Array; readonly factor: number; readonly tolerance: number };

/** The linear system of one policy. `slots` has the entry of each of its rules in turn. */
type Linear = { readonly policy: Int32Array; readonly pattern: Pattern; readonly solver: DoubleSolver };

export class Iteration {
  readonly x: Float64Array;
  /** For each state, the block's number of its best choice. */
  policy: Int32Array;
  private readonly sign: number;
  private linear?: Linear;
  private graph?: Graph;

  /** `mayCircle` says that some policy never leaves the block. */
  constructor(
    private readonly block: Block,
    optimum: Optimum,
    private readonly mayCircle: boolean,
    private readonly clock: Clock,
  ) {
    this.x = new Float64Array(block.size);
    this.policy = block.firstChoice.slice(0, block.size);
    this.sign = optimum === "max" ? 1 : -1;
  }

  /** Starts from the last solution. Returns whether it found one. */
  solve(scaled: Scaled): boolean {
    const { tolerance } = scaled;
    const affordable = Math.min(MOST_SWEEPS, 40 + 4 * this.block.size);
    let change = this.sweep(scaled);
    for (let sweeps = 0; change > tolerance && sweeps < affordable; sweeps += ROUND) {
      const before = change;
      change = this.sweepRound(scaled);
      const needed = (ROUND * Math.log(change / tolerance)) / Math.log(before / change);
      if (sweeps >= 4 * ROUND && change < STEADY && change < before && needed > affordable) break;
    }
    for (let step = 0, refinements = 0, blur = 1; change > tolerance; step++, blur *= 1e-6) {
      this.leaveCircles();
      refinements = this.linearise() ? 0 : refinements + 1;
      if (step > MOST_POLICIES || refinements > MOST_REFINEMENTS + (change < STEADY ? 0 : 50)) return false;
      if (!this.evaluate(scaled, change < STEADY ? 0 : blur)) return false;
      change = this.sweepRound(scaled);
    }
    return change <= tolerance;
  }

  /** Changes the policy where it would stay in the block for ever. */
  leaveCircles(): void {
    if (!this.mayCircle) return;
    const graph = (this.graph ??= new Graph(this.block, this.clock));
    const hits = this.block.leaves;
    const leaving = graph.attract({ allowed: graph.choicesPicked(this.policy), when: "some", hits });
    if (leaving.order.length === graph.states) return;
    const allowed = new Uint8Array(graph.choices).fill(1);
    this.policy = joinPicks(
      leaving.picks,
      graph.attract({ seeds: leaving.members, allowed, when: "some", hits }).picks,
    );
  }

  private sweepRound(scaled: Scaled): number {
    let change = Infinity;
    for (let sweeps = 0; sweeps < ROUND && change > scaled.tolerance; sweeps++) change = this.sweep(scaled);
    return change;
  }

  /** Returns the largest relative change, which bounds the residual. */
  private sweep({ constants, factor, tolerance }: Scaled): number {
    const { x, policy, sign } = this;
    const { size, firstChoice, firstRule, target, probability } = this.block;
    this.clock.spendFloats(target.length + size);
    let change = 0;
    for (let state = 0, choice = 0, rule = 0; state < size; state++) {
      let best = -Infinity;
      let bestChoice = 0;
      let current = 0;
      for (const last = firstChoice[state + 1]!; choice < last; choice++) {
        let sum = constants[choice]!;
        for (const end = firstRule[choice + 1]!; rule < end; rule++) sum += probability[rule]! * x[target[rule]!]!;
        if (choice === policy[state]) current = sum;
        if (sign * sum > best) {
          best = sign * sum;
          bestChoice = choice;
        }
      }
      best *= sign;
      // A choice is kept against one that only rounding makes better, so that the policy comes to rest.
      if (Math.abs(best - current) > (tolerance / 4) * best) policy[state] = bestChoice;
      const value = factor * best + FLOOR;
      const step = Math.abs(value - x[state]!);
      if (!(step <= change * value)) change = step / value;
      x[state] = value;
    }
    return change;
  }

  /** Returns whether the policy is a new one. */
  private linearise(): boolean {
    const { policy } = this;
    if (this.linear?.policy.every((choice, state) => choice === policy[state])) return false;
    const { size, firstRule, target } = this.block;
    const most = policy.reduce((count, choice) => count + firstRule[choice + 1]! - firstRule[choice]!, 0);
    const [rowStart, columns, slots] = [new Int32Array(size + 1), new Int32Array(most), new Int32Array(most)];
    const lastSlot = new Int32Array(size).fill(-1);
    let entries = 0;
    for (let row = 0, count = 0; row < size; rowStart[++row] = entries) {
      for (let rule = firstRule[policy[row]!]!; rule < firstRule[policy[row]! + 1]!; rule++) {
        const column = target[rule]!;
        if (lastSlot[column]! < rowStart[row]!) columns[(lastSlot[column] = entries++)] = column;
        slots[count++] = lastSlot[column]!;
      }
    }
    const pattern = { size, rowStart, columns: columns.subarray(0, entries), slots };
    this.linear = { policy: policy.slice(), pattern, solver: new DoubleSolver(pattern, this.clock) };
    return true;
  }

  /** Moves x to the policy's values. Those below `blur` times the largest are not yet told apart. */
  private evaluate({ constants, factor }: Scaled, blur: number): boolean {
    const { x, policy } = this;
    const { size, firstRule, target, probability } = this.block;
    const { pattern, solver } = this.linear!;
    const least = blur * largestSize(x) + FLOOR;
    const scale = x.map((value) => value + least);
    const [values, residual] = [new Float64Array(pattern.columns.length), new Float64Array(size)];
    for (let row = 0, count = 0; row < size; row++) {
      let sum = constants[policy[row]!]!;
      for (let rule = firstRule[policy[row]!]!; rule < firstRule[policy[row]! + 1]!; rule++) {
        sum += probability[rule]! * x[target[rule]!]!;
        values[pattern.slots[count++]!]! += factor * probability[rule]! * (scale[target[rule]!]! / scale[row]!);
      }
      residual[row] = (factor * sum + FLOOR - x[row]!) / scale[row]!;
    }
    const change = solver.for({ pattern, values })(residual, 1e-6);
    if (!change) return false;
    for (let row = 0; row < size; row++) {
      const value = x[row]! + change[row]! * scale[row]!;
      // A factor above 1 can lift the spectral radius past 1, and the solution is then negative.
      if (!(value < Infinity) || (factor > 1 && value < -0.01 * scale[row]!)) return false;
      x[row] = Math.max(value, FLOOR);
    }
    return true;
  }
}
