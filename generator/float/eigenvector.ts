/** Algorithm 1 of the TACAS paper: Gauss-Seidel iteration, and guesses along the Perron eigenvector. The baseline. */
import { type Bounds, type Column, MORE_BITS } from "../bounds.js";
import type { Clock } from "../clock.js";
import type { Method } from "../solver.js";
import { type Component, componentAt, factorsOf, type System } from "../system/system.js";
import { slopeAt, sweep } from "./evaluate.js";
import { numeralOf, repair, roundOutwards } from "./guess.js";

const ROUNDS = 14;
const MAX_ITERATIONS = 200_000;
const DIGITS = 17;
const FLOOR = 1e-300;

export class EigenvectorMethod implements Method {
  private readonly upper: Float64Array;
  private readonly lower: Float64Array;
  private readonly direction: Float64Array;
  /** All zeros between uses. */
  private readonly eigenvector: Float64Array;
  private solved = 0;

  constructor(
    private readonly system: System,
    private readonly epsilon: number,
    private readonly clock: Clock,
  ) {
    this.upper = new Float64Array(system.size);
    [this.lower, this.direction, this.eigenvector] = [this.upper.slice(), this.upper.slice(), this.upper.slice()];
  }

  solveUpTo(last: number): void {
    for (; this.solved < last; this.solved++) {
      const component = componentAt(this.system, this.solved);
      const { start, end } = component;
      if (!this.guess(component, this.upper, 1)) this.upper.fill(Infinity, start, end);
      // The paper has no lower guess. This is the mirror image of its upper one.
      if (!this.guess(component, this.lower, -1) || !this.findDirection(component)) {
        this.lower.fill(0, start, end);
        this.direction.fill(0, start, end);
      }
    }
  }

  compareSum(variables: readonly number[]): "below" | "near" {
    return variables.reduce((sum, variable) => sum + this.upper[variable]!, 0) < 1 - 1e-12 ? "below" : "near";
  }

  bounds(): Bounds {
    const column =
      (values: Float64Array): Column =>
      (i) =>
        values[i]! > 0 && values[i]! < Infinity ? numeralOf(values[i]!, DIGITS) : undefined;
    return {
      upper: column(this.upper),
      lower: column(this.lower),
      direction: column(this.direction.map((value, i) => (this.lower[i]! > 0 ? value : 0))),
      obstacle: this.upper.includes(Infinity)
        ? `no guess along the eigenvector was inductive; ${MORE_BITS}`
        : undefined,
    };
  }

  /** Repeats a step that returns its change until that is within the tolerance. */
  private iterate({ start, end }: Component, tolerance: number, step: () => number): boolean {
    const size = factorsOf(this.system, start, end).length + end - start;
    for (let count = 0; count < MAX_ITERATIONS; count++) {
      this.clock.spendFloats(size);
      const change = step();
      if (!(change > tolerance)) return change <= tolerance;
    }
    return false;
  }

  private guess(component: Component, bound: Float64Array, side: 1 | -1): boolean {
    const { system, eigenvector } = this;
    const { start, end } = component;
    const variables = Array.from({ length: end - start }, (_, i) => start + i);
    let found = false;
    eigenvector.fill(1, start, end);
    for (let round = 0, tolerance = this.epsilon; round < ROUNDS && !found; round++, tolerance /= 10) {
      if (!this.iterate(component, Math.max(tolerance, 1e-15), () => sweep(system, component, bound, FLOOR))) break;
      this.iterate(component, Math.max(tolerance, 1e-15), () => this.powerStep(variables, bound));
      const centre = bound.slice(start, end);
      const reach = this.epsilon * centre.reduce((most, value) => Math.max(most, value), FLOOR);
      for (let shrink = 0; shrink <= round && !found; shrink++) {
        for (const i of variables) {
          bound[i] = roundOutwards(centre[i - start]! + (side * reach * eigenvector[i]!) / 2 ** shrink, DIGITS, side);
        }
        found = repair(system, variables, bound, DIGITS, side);
      }
      if (!found) bound.set(centre, start);
    }
    eigenvector.fill(0, start, end);
    return found;
  }

  /** On I + J, which has the same Perron vector as J and is never periodic. */
  private powerStep(variables: readonly number[], x: Float64Array): number {
    const v = this.eigenvector;
    const next = variables.map((i) => v[i]! + slopeAt(this.system, i, x, v));
    const largest = next.reduce((most, value) => Math.max(most, value));
    let change = 0;
    variables.forEach((i, place) => {
      change = Math.max(change, Math.abs(next[place]! / largest - v[i]!));
      v[i] = next[place]! / largest;
    });
    return change;
  }

  /** Iterates v = l + J(l)·v until a sweep changes it by far less than l. */
  private findDirection(component: Component): boolean {
    const { system, lower, direction } = this;
    return this.iterate(component, 0.01, () => {
      let change = 0;
      for (let i = component.start; i < component.end; i++) {
        if (lower[i] === 0) continue;
        const value = lower[i]! + slopeAt(system, i, lower, direction);
        change = Math.max(change, (value - direction[i]!) / lower[i]!);
        direction[i] = value;
      }
      return change;
    });
  }
}
