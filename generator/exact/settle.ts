/** Finds a component's exact values, when its inputs have exact values and its own are fractions of modest size. */
import { bitLength, Fraction } from "../../common/fraction.js";
import type { Infinities } from "../infinite.js";
import type { Direction, Ledger } from "../ledger.js";
import { solveExactly, toFractions } from "../linear/lifting.js";
import { FRACTIONS, type Matrix, type Plan } from "../linear/matrix.js";
import { planElimination } from "../linear/ordering.js";
import type { Ratio } from "../precise/big-float.js";
import type { Vector } from "../precise/newton.js";
import { Arithmetic, Local } from "../system/local.js";
import { type Component, ownDegree } from "../system/system.js";
import { nearbyFraction } from "./fractions.js";
import { compareWithOne, ranksOf } from "./spectrum.js";

/** Positive values near the solution, and the accuracies in bits at which to look for fractions. */
export type Hint = { readonly at: (i: number) => Ratio; readonly accuracies: readonly number[] };

export interface Attempt {
  readonly hint?: Hint;
  /** The operations that one elimination may take. */
  readonly budget: number;
  /** Whether doubles could not tell I − J from a singular matrix. */
  readonly looksSingular: boolean;
}

/** Past this size, the exact test of the spectral radius is quicker than elimination at high precision. */
const SMALL_ELIMINATION = 1e4;
/** Up to this size, the exact test may take as many digits as a certificate can hold. */
const MODEST_COMPONENT = 600;

export class ExactSolver {
  private readonly arithmetic: Arithmetic<Fraction>;
  private readonly valueBits: number;

  constructor(
    private readonly ledger: Ledger,
    private readonly infinities: Infinities,
  ) {
    this.arithmetic = new Arithmetic(ledger.system, FRACTIONS, (weight) => weight, ledger.clock);
    this.valueBits = Math.min(2 * ledger.field.bits, ledger.range / 2);
  }

  private readonly exactOf = (variable: number): Fraction => this.ledger.entries[variable]!.exact!;

  /** Returns whether the component is now settled. */
  settle(component: Component, { hint, budget, looksSingular }: Attempt): boolean {
    if (!this.ledger.everyInput(component, (input) => input?.exact !== undefined)) return false;
    const degree = ownDegree(this.ledger.system, component);
    if (degree === 0) return this.enter(component, [this.arithmetic.valueAt(component.start, this.exactOf)], budget);
    for (const accuracy of hint?.accuracies ?? []) {
      const x = this.fixedPointNear(component, hint!, accuracy);
      if (x) return this.enter(component, x, budget);
    }
    return degree === 1 && this.solveLinear(component, budget, looksSingular);
  }

  /** A wrong guess fails at one of the first equations, so each fraction is found only when it is needed. */
  private fixedPointNear({ start, end }: Component, hint: Hint, accuracy: number): Fraction[] | undefined {
    const x: Fraction[] = [];
    const guess = (variable: number): Fraction =>
      variable < start
        ? this.exactOf(variable)
        : (x[variable - start] ??= nearbyFraction(hint.at(variable - start), accuracy));
    for (let i = start; i < end; i++) if (!this.arithmetic.valueAt(i, guess).equals(guess(i))) return undefined;
    return x;
  }

  private solveLinear(component: Component, budget: number, looksSingular: boolean): boolean {
    const { clock } = this.ledger;
    const plan = this.planFor(component, budget);
    if (!plan) return false;
    const local = this.local(component);
    const matrix = local.jacobian(local.zeros());
    const solution = solveExactly(matrix, local.residual(local.zeros()), plan, this.valueBits, clock);
    if (solution?.numerators.every((value) => value > 0n)) return this.enter(component, toFractions(solution), budget);
    const spectrum = looksSingular ? compareWithOne(matrix, plan, this.bitsFor(component), clock) : undefined;
    if (!spectrum || spectrum.sign < 0) return false;
    this.infinities.startExactly(component, spectrum.v);
    return true;
  }

  /** A positive fixed point is the least one just when its Jacobian has spectral radius at most 1. */
  private enter(component: Component, x: readonly Fraction[], budget: number): boolean {
    const { ledger } = this;
    if (x.some(({ num, den }) => bitLength(num > den ? num : den) > this.valueBits)) return false;
    const near = x.map((value) => ledger.field.of(value));
    const mayBeCritical = ownDegree(ledger.system, component) > 1;
    const direction =
      ledger.directionAt(component, near, mayBeCritical ? SMALL_ELIMINATION : budget) ??
      this.exactDirection(component, this.local(component).jacobian(x), near, budget);
    if (typeof direction !== "object") return false;
    const ranks = direction.drift ? undefined : ranksOf(ledger.system, component, ledger.patternOf(component));
    ledger.enter(component, near, direction).forEach((entry, i) => {
      [entry.exact, entry.upper, entry.rank] = [x[i], near[i], ranks?.[i]];
    });
    return true;
  }

  private exactDirection(
    component: Component,
    matrix: Matrix<Fraction>,
    x: Vector,
    budget: number,
  ): Direction | undefined {
    const { ledger } = this;
    const plan = this.planFor(component, budget);
    const spectrum = plan && compareWithOne(matrix, plan, this.bitsFor(component), ledger.clock);
    if (!plan || !spectrum || spectrum.sign > 0) return undefined;
    if (spectrum.sign === 0) return { decimals: spectrum.v.map((digits) => ({ digits, exponent: 0 })) };
    const demand = ledger.demandAt(component, x);
    const rhs = demand.map((value) => ledger.field.toFraction(value).round(12, "up"));
    const v = solveExactly(matrix, rhs, plan, this.bitsFor(component), ledger.clock);
    return (
      v &&
      ledger.written(
        v.numerators.map((num) => ({ num, den: v.denominator })),
        demand,
      )
    );
  }

  private bitsFor({ start, end }: Component): number {
    const { range, field } = this.ledger;
    return end - start <= MODEST_COMPONENT ? range : Math.min(range, 8 * field.bits);
  }

  private planFor(component: Component, budget: number): Plan | undefined {
    return planElimination(this.ledger.patternOf(component), budget, this.ledger.clock);
  }

  private local(component: Component): Local<Fraction> {
    return new Local(this.arithmetic, component, this.ledger.patternOf(component), this.exactOf);
  }
}
