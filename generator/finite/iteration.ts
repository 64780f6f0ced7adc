/** Solves one block in doubles: by Gauss-Seidel sweeps while they converge quickly, and then by policy iteration. */
import type { Clock } from "../clock.js";
import { largestSize } from "../float/evaluate.js";
import type { Block } from "./block.js";
import type { Optimum } from "../levels.js";
import { Graph, joinPicks } from "./graph.js";
import { differences, PolicySystem, type Prepared } from "./policy-system.js";

/** Every value is resolved down to this size, and no further. */
export const FLOOR = 1e-280;
/** The rate of convergence is measured over this many sweeps. */
const ROUND = 8;
/** A linear solve costs about as much as this many sweeps, or fewer in a small block. */
const MOST_SWEEPS = 600;
/** A stall is a step after which the policy is the same, and the residual still too large. */
const [MOST_STEPS, MOST_STALLS] = [1000, 10];
/** While no more than this share of the states has switched, an earlier policy's linear system may serve. */
const FEW_SWITCHES = 0.05;
const [LINEAR_TOLERANCE, BLUR_PER_STEP] = [1e-6, 1e-6];
/** Below this relative change in a sweep, the values have their orders of magnitude. */
const STEADY = 0.05;

/** x = factor · (the best choice's constant + its mean of x) + FLOOR, up to a relative residual of `tolerance`. */
export type Scaled = { readonly constants: Float64Array; readonly factor: number; readonly tolerance: number };

export class Iteration {
  readonly x: Float64Array;
  /** For each state, the block's number of its best choice. */
  private policy: Int32Array;
  private readonly sign: number;
  private system?: PolicySystem;
  private prepared?: Prepared;
  private isHelpful = false;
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
    const affordable = this.isHelpful ? ROUND : Math.min(MOST_SWEEPS, 40 + 4 * this.block.size);
    let change = this.sweep(scaled);
    for (let sweeps = 0; change > tolerance && sweeps < affordable; sweeps += ROUND) {
      const before = change;
      change = this.sweepRound(scaled);
      const needed = (ROUND * Math.log(change / tolerance)) / Math.log(before / change);
      if (sweeps >= 4 * ROUND && change < STEADY && change < before && needed > affordable) break;
    }
    return change <= tolerance || this.iteratePolicies(scaled, change);
  }

  /** After a failure. The policy stays, as a start for more precise means. */
  restart(): void {
    this.x.fill(0);
    this.isHelpful = false;
    this.leaveCircles();
  }

  /** The policy's choice, as the model numbers it. */
  choiceAt(state: number): number {
    return this.block.origin[this.policy[state]!]!;
  }

  /** Changes the policy where it would stay in the block for ever. */
  private leaveCircles(): void {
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

  /** Policy iteration, in which a step may use the linear system of an earlier one for as long as that helps. */
  private iteratePolicies(scaled: Scaled, start: number): boolean {
    const { block, x } = this;
    const system = (this.system ??= new PolicySystem(block, this.clock));
    let [change, blur, stalls] = [start, 1, 0];
    for (let step = 0; change > scaled.tolerance; step++, blur *= BLUR_PER_STEP) {
      this.leaveCircles();
      const isSteady = change < STEADY;
      const switches = this.prepared ? differences(this.policy, this.prepared.policy) : Infinity;
      const isReused = isSteady && this.isHelpful && switches <= FEW_SWITCHES * block.size;
      if (!isReused) {
        stalls = switches > 0 ? 0 : stalls + (isSteady ? 1 : 1 / 5);
        if (step > MOST_STEPS || stalls > MOST_STALLS) return false;
        // Values far below the largest may still be far too small, and would make a poor scale.
        const least = (isSteady ? 0 : blur * largestSize(x)) + FLOOR;
        this.prepared = system.prepare(
          this.policy,
          scaled.factor,
          x.map((value) => value + least),
        );
      }
      const [before, old] = [change, isReused ? x.slice() : undefined];
      const isValid = this.evaluate(scaled, this.prepared!);
      if (!isValid && !old) return false;
      change = isValid ? this.sweepRound(scaled) : Infinity;
      this.isHelpful = isSteady && (!isReused || change < before / 2 || change <= scaled.tolerance);
      if (old && !(change <= before)) {
        x.set(old);
        change = this.sweep(scaled);
      }
    }
    return change <= scaled.tolerance;
  }

  /** Moves x to the policy's values, or towards them if the prepared system is another policy's. */
  private evaluate({ constants, factor }: Scaled, { scale, solve }: Prepared): boolean {
    const { x, policy } = this;
    const { size, firstRule, target, probability } = this.block;
    const residual = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      let sum = constants[policy[row]!]!;
      for (let rule = firstRule[policy[row]!]!; rule < firstRule[policy[row]! + 1]!; rule++) {
        sum += probability[rule]! * x[target[rule]!]!;
      }
      residual[row] = (factor * sum + FLOOR - x[row]!) / scale[row]!;
    }
    const change = solve(residual, LINEAR_TOLERANCE);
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
