/** The bounds of the components that are settled beyond doubles: exactly, at high precision, or as infinite. */
import type { Fraction } from "../common/fraction.js";
import type { Clock } from "./clock.js";
import { patternOf, type JacobianPattern } from "./linear/matrix.js";
import { type BigFloat, BigFloats, type Ratio } from "./precise/big-float.js";
import { type Decimal, toDecimal } from "./precise/decimal.js";
import { PreciseSolver, SOLVE_BITS } from "./precise/linear.js";
import type { Problem, Vector } from "./precise/newton.js";
import { Arithmetic, Local } from "./system/local.js";
import { type Component, factorsOf, ownDegree, type System } from "./system/system.js";

export interface Settled {
  /** What later components may take as this variable's lower bound. */
  lower: BigFloat;
  upper?: BigFloat;
  /** What the lower rule proves, with its direction. It is below `lower` only where the infinite rule raises it. */
  proved?: { readonly lower: BigFloat; readonly direction: Decimal };
  /** The direction, as later components feel it. */
  drift: BigFloat;
  exact?: Fraction;
  isInfinite?: boolean;
  /** Odd on critical components, and otherwise the next even number. */
  stage: number;
  rank?: number;
}

/** A critical component has a stage of its own, so later ones feel no drift from it. */
export type Direction = { readonly decimals: readonly Decimal[]; readonly drift?: Vector };

export class Ledger {
  readonly entries: (Settled | undefined)[];
  readonly field: BigFloats;
  readonly arithmetic: Arithmetic<BigFloat>;
  /** No number in a certificate lies outside 2^±range. */
  readonly range: number;
  readonly floor: BigFloat;
  private shared?: { id: number; pattern: JacobianPattern; solver: PreciseSolver };

  constructor(
    readonly system: System,
    bits: number,
    maxDigits: number,
    readonly clock: Clock,
  ) {
    const field = (this.field = new BigFloats(bits));
    this.entries = new Array<Settled | undefined>(system.size);
    this.arithmetic = new Arithmetic(system, field, (weight) => field.of(weight), clock);
    this.range = Math.max(3 * maxDigits - bits, 64);
    this.floor = field.powerOfTwo(-this.range);
  }

  readonly lowerOf = (variable: number): BigFloat => this.entries[variable]?.lower ?? this.field.zero;

  everyInput({ start, end }: Component, test: (input: Settled | undefined) => boolean): boolean {
    return factorsOf(this.system, start, end).every((factor) => factor >= start || test(this.entries[factor]));
  }

  patternOf(component: Component): JacobianPattern {
    return this.sharedFor(component).pattern;
  }

  problem(component: Component, input: (variable: number) => BigFloat): Problem {
    const [{ field, floor }, { pattern, solver }] = [this, this.sharedFor(component)];
    return { field, floor, solver, local: new Local(this.arithmetic, component, pattern, input) };
  }

  /** What (I − J)·v must reach on the component, for J·v < v to hold with the inputs' directions too. */
  demandAt({ start }: Component, x: Vector): BigFloat[] {
    const { field } = this;
    const value = (variable: number): BigFloat => (variable < start ? this.lowerOf(variable) : x[variable - start]!);
    const drift = (variable: number): BigFloat => (variable < start ? this.entries[variable]!.drift : field.zero);
    const margin = field.add(field.one, field.powerOfTwo(6 - SOLVE_BITS));
    return x.map((own, i) =>
      field.mul(margin, field.add(field.add(own, this.floor), this.arithmetic.slopeAt(start + i, value, drift))),
    );
  }

  /** "beyond" if J(x) has spectral radius above 1, and undefined if that is too close to tell. */
  directionAt(component: Component, x: Vector, eliminationBudget?: number): Direction | "beyond" | undefined {
    const { field } = this;
    const demand = this.demandAt(component, x);
    let v: Vector | undefined = demand;
    if (ownDegree(this.system, component) > 0) {
      const { local, solver } = this.problem(component, this.lowerOf);
      v = solver.for(local.jacobian(x), demand, eliminationBudget)(demand);
    }
    if (v && !v.every((value) => field.isPositive(value))) return "beyond";
    return (
      v &&
      this.written(
        v.map((value) => field.toRatio(value)),
        demand,
      )
    );
  }

  /** A solution for `demand`, in enough digits that rounding stays within the margin. */
  written(v: readonly Ratio[], demand: Vector): Direction {
    const { field } = this;
    const drift = v.map((value) => field.of(value));
    const excess = drift.reduce(
      (most, value, i) => Math.max(most, field.magnitude(value) - field.magnitude(demand[i]!)),
      0,
    );
    return { drift, decimals: v.map((value) => toDecimal(value, SOLVE_BITS + (v.length > 1 ? excess : 0))) };
  }

  /** Enters a component with the lower bound x, which the direction proves. Without one, the bound is 0. */
  enter({ start, end }: Component, x: Vector, direction: Direction | undefined): Settled[] {
    const { field } = this;
    const reached = factorsOf(this.system, start, end).reduce(
      (latest, factor) => (factor < start ? Math.max(latest, this.entries[factor]!.stage) : latest),
      0,
    );
    const stage = reached + (reached % 2) + (direction && !direction.drift ? 1 : 0);
    return x.map((lower, i) => {
      const entry: Settled = { lower: field.zero, drift: field.zero, stage };
      if (direction && !field.isZero(lower)) {
        entry.lower = lower;
        entry.drift = direction.drift?.[i] ?? field.zero;
        entry.proved = { lower, direction: direction.decimals[i]! };
      }
      return (this.entries[start + i] = entry);
    });
  }

  private sharedFor(component: Component): { pattern: JacobianPattern; solver: PreciseSolver } {
    if (this.shared?.id !== component.id) {
      const pattern = patternOf(this.system, component);
      this.shared = { id: component.id, pattern, solver: new PreciseSolver(this.field, pattern, this.clock) };
    }
    return this.shared;
  }
}
