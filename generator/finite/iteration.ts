/**
 * Solves one block in doubles. Gauss-Seidel value iteration comes first, since most blocks need only a few dozen sweeps.
 * Where it creeps, modified policy iteration (Puterman and Shin, 1978) takes over: a linear solve finds the values of the
 * current policy, and a round of sweeps improves the policy and measures what is left.
 */
import type { Clock } from "../clock.js";
import { largestSize } from "../float/evaluate.js";
import type { Optimum } from "../levels.js";
import type { Block } from "./block.js";
import { Graph, joinPicks } from "./graph.js";
import { differences } from "./patterns.js";
import { PolicySystem, type Prepared } from "./policy-system.js";

/** Added to every equation, so that no value is 0 and every error can be measured relative to its value. */
export const FLOOR = 1e-280;
/** The change in one sweep is erratic, so the rate of convergence is measured over this many. */
const ROUND = 8;
/** The first rounds only carry values across the block, and say nothing of that rate. */
const WARM_UP = 4 * ROUND;
/** A linear solve costs about as much as this many sweeps, so more are not worth waiting for. It is cheaper in a small block. */
const sweepsPerSolve = (size: number): number => Math.min(600, 40 + 4 * size);
/** Policy iteration seldom needs a hundred steps. Past this many, rounding makes it circle. */
const MOST_STEPS = 1000;
/** A stall is a solve after which the policy is the same and the residual still too large: rounding has the last word. */
const MOST_STALLS = 10;
/** While the values still lack their orders of magnitude, the scale is to blame, so a stall counts for less. */
const EARLY_STALL = 1 / 5;
/** Preparing a linear system is the dear part. An earlier policy's serves while at most this share of states has switched. */
const FEW_SWITCHES = 0.05;
/** Each solve corrects the last, so six digits at a time are enough. */
const LINEAR_TOLERANCE = 1e-6;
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
  /** Whether the prepared system did well last time. Another solve with it then beats any number of sweeps. */
  private isWorthReusing = false;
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
    const change = this.iterateValues(scaled);
    return change <= scaled.tolerance || this.iteratePolicies(scaled, change);
  }

  /** After a failure. The policy stays, as a start for more precise means. */
  restart(): void {
    this.x.fill(0);
    this.isWorthReusing = false;
    this.leaveCircles();
  }

  /** The policy's choice, as the model numbers it. */
  choiceAt(state: number): number {
    return this.block.origin[this.policy[state]!]!;
  }

  /** Changes the policy where it would stay in the block for ever, since its linear system would be singular. */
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

  /** Sweeps until they converge, or until a linear solve looks cheaper. Returns the last change. */
  private iterateValues(scaled: Scaled): number {
    const { tolerance } = scaled;
    const affordable = this.isWorthReusing ? ROUND : sweepsPerSolve(this.block.size);
    let change = this.sweep(scaled);
    for (let sweeps = 0; change > tolerance && sweeps < affordable; sweeps += ROUND) {
      const before = change;
      change = this.sweepRound(scaled);
      const neededAtThisRate = (ROUND * Math.log(change / tolerance)) / Math.log(before / change);
      if (sweeps >= WARM_UP && change < STEADY && change < before && neededAtThisRate > affordable) break;
    }
    return change;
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

  private iteratePolicies(scaled: Scaled, start: number): boolean {
    let [change, stalls] = [start, 0];
    for (let step = 0; change > scaled.tolerance; step++) {
      this.clock.activity = `solving ${this.block.size} states, round ${step + 1}`;
      this.leaveCircles();
      const isSteady = change < STEADY;
      const switches = this.prepared ? differences(this.policy, this.prepared.policy) : Infinity;
      if (isSteady && this.isWorthReusing && switches <= FEW_SWITCHES * this.block.size) {
        change = this.stepWithOldSystem(scaled, change);
        continue;
      }
      stalls = switches > 0 ? 0 : stalls + (isSteady ? 1 : EARLY_STALL);
      if (step > MOST_STEPS || stalls > MOST_STALLS) return false;
      this.prepare(scaled, isSteady ? 0 : LINEAR_TOLERANCE ** step);
      if (!this.evaluate(scaled)) return false;
      change = this.sweepRound(scaled);
      this.isWorthReusing = isSteady;
    }
    return change <= scaled.tolerance;
  }

  /**
   * The system is scaled by the values, so that a solve is as accurate on a small one as on a large one. But those below
   * the share `unresolved` of the largest may still be far too small, and would make a poor scale.
   */
  private prepare({ factor }: Scaled, unresolved: number): void {
    const least = unresolved * largestSize(this.x) + FLOOR;
    this.system ??= new PolicySystem(this.block, this.clock);
    this.prepared = this.system.prepare(
      this.policy,
      factor,
      this.x.map((value) => value + least),
    );
  }

  /** Another policy's system gives no guarantee. It is dropped unless the change halves, and a step for the worse is undone. */
  private stepWithOldSystem(scaled: Scaled, before: number): number {
    const old = this.x.slice();
    const change = this.evaluate(scaled) ? this.sweepRound(scaled) : Infinity;
    this.isWorthReusing = change < before / 2 || change <= scaled.tolerance;
    if (change <= before) return change;
    this.x.set(old);
    return this.sweep(scaled);
  }

  /** Moves x to the policy's values, or towards them if the prepared system is another policy's. */
  private evaluate({ constants, factor }: Scaled): boolean {
    const { x, policy } = this;
    const { scale, solve } = this.prepared!;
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
      // A factor above 1 can lift the spectral radius past 1, and the solution is then negative, if only just. But the
      // values of a maximum never fall, so there a sharp drop gives it away too.
      const least = Math.max(-0.01 * scale[row]!, this.sign > 0 ? x[row]! - scale[row]! / 2 : -Infinity);
      if (!(value < Infinity) || (factor > 1 && value < least)) return false;
      x[row] = Math.max(value, FLOOR);
    }
    return true;
  }
}
