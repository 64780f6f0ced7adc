/** Approaches the least solution from below in doubles: Gauss-Seidel sweeps, and then Newton's method. */
import type { Clock } from "../clock.js";
import { DoubleSolver, type SolveRoughly } from "../linear/double-solver.js";
import { type JacobianPattern, patternOf } from "../linear/matrix.js";
import { type Component, factorsOf, type System } from "../system/system.js";
import { largestSize, linearise, slopeAt, sweep, valueAt } from "./evaluate.js";

/** A relative residual that is all rounding error, and one that may be. */
const [ROUNDING, NEAR_ROUNDING] = [6e-16, 1e-13];
const MAX_STEPS = 100;
const [FEW_SWEEPS, MAX_SWEEPS] = [30, 200];
const LARGEST = 1e150;

export class FloatEstimate {
  readonly x: Float64Array;
  /**
   * Solves (I − J(x))·w = x + floor, so a move along it gives each equation slack in proportion to its value
   * (LICS Lemma 10). It is 0 on the variables that are settled by other means.
   */
  readonly w: Float64Array;
  /** All zeros between uses. */
  private readonly unit: Float64Array;

  /** Values below `floor` are not resolved: they get a tiny upper bound, and 0 as their lower one. */
  constructor(
    readonly system: System,
    readonly floor: number,
    private readonly clock: Clock,
  ) {
    this.x = new Float64Array(system.size);
    this.w = this.x.slice();
    this.unit = this.x.slice();
  }

  /** Returns the component's condition number, the largest wᵢ/xᵢ. It is infinite if doubles found no solution. */
  solve(component: Component): number {
    const { x, w, floor } = this;
    const { start, end } = component;
    if (!(end - start === 1 ? this.solveOne(start) : this.solveMany(component))) return Infinity;
    let condition = 0;
    for (let i = start; i < end; i++) {
      if (!(w[i]! > 0 && x[i]! < LARGEST)) return Infinity;
      condition = Math.max(condition, w[i]! / (x[i]! + floor));
    }
    return condition;
  }

  /** Kept apart because a system can have a million of these. */
  private solveOne(i: number): boolean {
    const { system, x, w, unit, floor } = this;
    this.clock.spend(1);
    for (let step = 0; step < MAX_STEPS; step++) {
      unit[i] = 1;
      const [residual, loop] = [valueAt(system, i, x) - x[i]!, slopeAt(system, i, x, unit)];
      unit[i] = 0;
      if (!(loop < 1)) return false;
      if (Math.abs(residual) <= (step < MAX_STEPS / 2 ? ROUNDING : NEAR_ROUNDING) * x[i]!) {
        w[i] = (x[i]! + floor + slopeAt(system, i, x, w)) / (1 - loop);
        return true;
      }
      x[i]! += residual / (1 - loop);
    }
    return false;
  }

  private solveMany(component: Component): boolean {
    const { system, x, floor, clock } = this;
    const { start, end } = component;
    const size = factorsOf(system, start, end).length;
    const pattern = patternOf(system, component);
    const solver = new DoubleSolver(pattern, clock);
    // Sweeps find each value's order of magnitude, by which the linear systems are scaled.
    if (!this.sweepUntilSteady(component, FEW_SWEEPS)) {
      this.lift(component, pattern, solver);
      this.sweepUntilSteady(component, MAX_SWEEPS);
    }

    const own = x.subarray(start, end);
    for (let step = 0, previous = Infinity; step < MAX_STEPS; step++) {
      clock.spendFloats(3 * size);
      const scale = own.map((value) => value + floor);
      const { values, residual } = linearise(system, component, pattern, x, scale);
      const [solve, error] = [solver.for({ pattern, values }), largestSize(residual)];
      if (!Number.isFinite(error)) return false;
      if (error <= ROUNDING || (error < NEAR_ROUNDING && error > previous / 2)) return this.widen(start, scale, solve);
      previous = error;
      const change = solve(residual, Math.max(1e-5, Math.min(0.1, ROUNDING / error / 4)));
      if (!change) return false;
      let [rise, fall] = [0, 0];
      for (let i = 0; i < own.length; i++) [rise, fall] = [Math.max(rise, change[i]!), Math.max(fall, -change[i]!)];
      // From below, Newton's steps point up until they pass the point where J has spectral radius 1.
      if (fall > rise && fall > 0.01 && residual.every((value) => value > -error / 100)) return false;
      for (let i = 0; i < own.length; i++) own[i] = Math.max(own[i]! + change[i]! * scale[i]!, 0);
    }
    return false;
  }

  private sweepUntilSteady(component: Component, most: number): boolean {
    const { system, x, floor, clock } = this;
    for (let sweeps = 0; sweeps < most; sweeps++) {
      clock.spendFloats(factorsOf(system, component.start, component.end).length);
      if (sweep(system, component, x, floor) <= 0.05) return true;
    }
    return false;
  }

  /** Sweeps carry a value only slowly across a wide graph. Most of one unscaled Newton step carries it at once. */
  private lift(component: Component, pattern: JacobianPattern, solver: DoubleSolver): void {
    const own = this.x.subarray(component.start, component.end);
    const { values, residual } = linearise(
      this.system,
      component,
      pattern,
      this.x,
      new Float64Array(own.length).fill(1),
    );
    const change = solver.for({ pattern, values })(residual, 1e-5);
    if (!change) return;
    const noise = largestSize(change) / 1000;
    for (let i = 0; i < own.length; i++) if (change[i]! > noise) own[i]! += 0.99 * change[i]! - noise / 2;
  }

  private widen(start: number, scale: Float64Array, solve: SolveRoughly): boolean {
    const { system, x, w } = this;
    const rhs = scale.map((size, i) => 1 + slopeAt(system, start + i, x, w) / size);
    const solution = solve(rhs, 0.01 / (largestSize(rhs) * Math.sqrt(rhs.length)));
    if (solution) scale.forEach((size, i) => (w[start + i] = solution[i]! * size));
    return solution !== undefined;
  }
}
