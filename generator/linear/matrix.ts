/** Sparse matrices. Every linear system in the generator is (I − J)·y = b, for a Jacobian J ≥ 0. */
import { Fraction } from "../../common/fraction.js";
import { type Component, factorsOf, type System } from "../system/system.js";

export interface Field<T> {
  readonly zero: T;
  readonly one: T;
  /** The work of one multiplication and one addition. */
  readonly cost: number;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
  isZero(a: T): boolean;
}

export const DOUBLES: Field<number> = {
  zero: 0,
  one: 1,
  cost: 1 / 16,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  isZero: (a) => a === 0,
};

export const FRACTIONS: Field<Fraction> = {
  zero: Fraction.ZERO,
  one: Fraction.ONE,
  cost: 8,
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => (b === Fraction.ONE ? a : a === Fraction.ONE ? b : a.mul(b)),
  div: (a, b) => a.div(b),
  isZero: (a) => a.num === 0n,
};

export interface Pattern {
  readonly size: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

/** For each of a component's own factors in turn, `slots` has the entry to which its derivative adds. */
export type JacobianPattern = Pattern & { readonly slots: Int32Array };

/** An order of elimination, and where its factors are not 0. */
export interface Plan {
  readonly pivots: readonly number[];
  /** For each row, the columns that are eliminated before it, in that order, and those that come after it. */
  readonly before: readonly (readonly number[])[];
  readonly after: readonly (readonly number[])[];
  readonly operations: number;
}

export type Matrix<T> = { readonly pattern: Pattern; readonly values: ArrayLike<T> };

/** Where a component's Jacobian is not 0. Rows and columns count from the component's start. */
export function patternOf(system: System, { start, end }: Component): JacobianPattern {
  const [size, most] = [end - start, factorsOf(system, start, end).length];
  const [rowStart, columns, slots] = [new Int32Array(size + 1), new Int32Array(most), new Int32Array(most)];
  const lastSlot = new Int32Array(size).fill(-1);
  const { termStart, factorStart, factors } = system;
  let [entries, ownFactors] = [0, 0];
  for (let row = 0; row < size; row++) {
    const last = factorStart[termStart[start + row + 1]!]!;
    for (let at = factorStart[termStart[start + row]!]!; at < last; at++) {
      const column = factors[at]! - start;
      if (column < 0) continue;
      if (lastSlot[column]! < rowStart[row]!) columns[(lastSlot[column] = entries++)] = column;
      slots[ownFactors++] = lastSlot[column]!;
    }
    rowStart[row + 1] = entries;
  }
  return { size, rowStart, columns: columns.subarray(0, entries), slots };
}

/** J·y. */
export function multiply<T>(field: Field<T>, { pattern, values }: Matrix<T>, y: readonly T[]): T[] {
  return y.map((_, row) => {
    let sum = field.zero;
    for (let at = pattern.rowStart[row]!; at < pattern.rowStart[row + 1]!; at++) {
      sum = field.add(sum, field.mul(values[at]!, y[pattern.columns[at]!]!));
    }
    return sum;
  });
}

export function mapEntries<T, U>(
  { pattern, values }: Matrix<T>,
  change: (value: T, row: number, column: number) => U,
): Matrix<U> {
  const changed: U[] = [];
  for (let row = 0; row < pattern.size; row++) {
    for (let at = pattern.rowStart[row]!; at < pattern.rowStart[row + 1]!; at++) {
      changed.push(change(values[at]!, row, pattern.columns[at]!));
    }
  }
  return { pattern, values: changed };
}
