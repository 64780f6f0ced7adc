/** One component as a system of its own, in any field, with the values of its inputs put in. */
import type { Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import type { Field, Matrix, JacobianPattern } from "../linear/matrix.js";
import type { Component, System } from "./system.js";

type Term<T> = { readonly coefficient: T; readonly factors: readonly number[] };

/** A system's coefficients in one field. */
export class Arithmetic<T> {
  private readonly converted: T[] = [];

  constructor(
    readonly system: System,
    readonly field: Field<T>,
    private readonly convert: (weight: Fraction) => T,
    readonly clock: Clock,
  ) {}

  coefficient(term: number): T {
    const id = this.system.weight[term]!;
    return (this.converted[id] ??= this.convert(this.system.weights.exact(id)));
  }

  /** fᵢ(x). */
  valueAt(i: number, x: (variable: number) => T): T {
    const { field } = this;
    return this.sumOverTerms(i, (coefficient, factors) =>
      factors.reduce((product, factor) => field.mul(product, x(factor)), coefficient),
    );
  }

  /** (J(x)·v)ᵢ. */
  slopeAt(i: number, x: (variable: number) => T, v: (variable: number) => T): T {
    const { field } = this;
    return this.sumOverTerms(i, (coefficient, factors) => {
      let [product, slope] = [coefficient, field.zero];
      if (factors.every((factor) => field.isZero(v(factor)))) return slope;
      for (const factor of factors) {
        slope = field.add(field.mul(slope, x(factor)), field.mul(product, v(factor)));
        product = field.mul(product, x(factor));
      }
      return slope;
    });
  }

  private sumOverTerms(i: number, valueOf: (coefficient: T, factors: Int32Array) => T): T {
    const { termStart, factorStart, factors } = this.system;
    let sum = this.field.zero;
    for (let term = termStart[i]!; term < termStart[i + 1]!; term++) {
      const own = factors.subarray(factorStart[term], factorStart[term + 1]);
      this.clock.spend(this.field.cost * (1 + own.length / 2));
      sum = this.field.add(sum, valueOf(this.coefficient(term), own));
    }
    return sum;
  }
}

export class Local<T> {
  private readonly rows: Term<T>[][] = [];
  private readonly field: Field<T>;
  private readonly spend: () => void;

  constructor(
    arithmetic: Arithmetic<T>,
    { start, end }: Component,
    readonly pattern: JacobianPattern,
    input: (variable: number) => T,
  ) {
    const { termStart, factorStart, factors } = arithmetic.system;
    const field = (this.field = arithmetic.field);
    const size = factorStart[termStart[end]!]! - factorStart[termStart[start]!]!;
    this.spend = () => arithmetic.clock.spend((field.cost * size) / (end - start));
    for (let i = start; i < end; i++) {
      this.spend();
      const row: Term<T>[] = [];
      for (let term = termStart[i]!; term < termStart[i + 1]!; term++) {
        let coefficient = arithmetic.coefficient(term);
        const own: number[] = [];
        for (let at = factorStart[term]!; at < factorStart[term + 1]!; at++) {
          if (factors[at]! >= start) own.push(factors[at]! - start);
          else coefficient = field.mul(coefficient, input(factors[at]!));
        }
        row.push({ coefficient, factors: own });
      }
      this.rows.push(row);
    }
  }

  zeros(): T[] {
    return this.rows.map(() => this.field.zero);
  }

  /** fᵢ(x). */
  valueAt(i: number, x: readonly T[]): T {
    const { field } = this;
    this.spend();
    let sum = field.zero;
    for (const { coefficient, factors } of this.rows[i]!) {
      let product = coefficient;
      for (const factor of factors) product = field.mul(product, x[factor]!);
      sum = field.add(sum, product);
    }
    return sum;
  }

  /** f(x) − x. */
  residual(x: readonly T[]): T[] {
    return x.map((own, i) => this.field.sub(this.valueAt(i, x), own));
  }

  jacobian(x: readonly T[]): Matrix<T> {
    const { field, pattern } = this;
    const values = new Array<T>(pattern.columns.length).fill(field.zero);
    let firstSlot = 0;
    for (const row of this.rows) {
      this.spend();
      for (const { coefficient, factors } of row) {
        const prefixes = [coefficient];
        for (let at = 1; at < factors.length; at++) prefixes.push(field.mul(prefixes[at - 1]!, x[factors[at - 1]!]!));
        for (let at = factors.length - 1, suffix = field.one; at >= 0; at--) {
          const slot = pattern.slots[firstSlot + at]!;
          values[slot] = field.add(values[slot]!, field.mul(prefixes[at]!, suffix));
          if (at > 0) suffix = field.mul(suffix, x[factors[at]!]!);
        }
        firstSlot += factors.length;
      }
    }
    return { pattern, values };
  }
}
