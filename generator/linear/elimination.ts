/** Gaussian elimination on I − J in any field. It needs no row exchanges while J has spectral radius below 1. */
import type { Clock } from "../clock.js";
import { DOUBLES, type Field, type Matrix, type Plan } from "./matrix.js";
import { trianglesOf } from "./triangles.js";

export type Solve<T> = (rhs: ArrayLike<T>) => T[];

/** Undefined if a pivot is 0. */
export function factorise<T>(field: Field<T>, matrix: Matrix<T>, plan: Plan, clock: Clock): Solve<T> | undefined {
  const { size, rowStart, columns } = matrix.pattern;
  const { pivots, before, after } = plan;
  const [lower, upper] = [new Array<T[]>(size), new Array<T[]>(size)];
  const diagonal = new Array<T>(size).fill(field.one);
  // Holds one row of J, as it becomes when the earlier pivots are substituted into it.
  const row = new Array<T>(size).fill(field.zero);
  const take = (column: number): T => {
    const value = row[column]!;
    row[column] = field.zero;
    return value;
  };
  for (const pivot of pivots) {
    for (let at = rowStart[pivot]!; at < rowStart[pivot + 1]!; at++) row[columns[at]!] = matrix.values[at]!;
    lower[pivot] = before[pivot]!.map((earlier) => {
      const [multiple, targets, values] = [take(earlier), after[earlier]!, upper[earlier]!];
      if (field.isZero(multiple)) return multiple;
      for (let at = 0; at < targets.length; at++) {
        row[targets[at]!] = field.add(row[targets[at]!]!, field.mul(multiple, values[at]!));
      }
      return multiple;
    });
    const rest = field.sub(field.one, take(pivot));
    if (field.isZero(rest)) return undefined;
    const inverse = (diagonal[pivot] = field.div(field.one, rest));
    upper[pivot] = after[pivot]!.map((column) => field.mul(take(column), inverse));
    clock.spend((field.cost * plan.operations) / size);
  }

  return (rhs) => {
    const y = Array.from(rhs);
    const withRow = (pivot: number, targets: readonly number[], values: readonly T[]): T => {
      let sum: T = y[pivot]!;
      for (let at = 0; at < targets.length; at++) sum = field.add(sum, field.mul(values[at]!, y[targets[at]!]!));
      clock.spend(field.cost * targets.length);
      return sum;
    };
    for (const pivot of pivots) y[pivot] = field.mul(withRow(pivot, before[pivot]!, lower[pivot]!), diagonal[pivot]!);
    for (let place = size - 1; place >= 0; place--) {
      const pivot = pivots[place]!;
      y[pivot] = withRow(pivot, after[pivot]!, upper[pivot]!);
    }
    return y;
  };
}

/** The same in doubles. Flat arrays and no calls make it five times as fast. */
export function factoriseDoubles(
  { pattern, values }: Matrix<number>,
  plan: Plan,
  clock: Clock,
): ((rhs: ArrayLike<number>) => Float64Array) | undefined {
  const { size } = pattern;
  const { place, lower, upper } = trianglesOf(plan);
  const [earlier, later] = [new Float64Array(lower.columns.length), new Float64Array(upper.columns.length)];
  const [diagonal, entries] = [new Float64Array(size), new Float64Array(size)];
  const { start, columns } = upper;
  for (let row = 0; row < size; row++) {
    const pivot = plan.pivots[row]!;
    for (let at = pattern.rowStart[pivot]!; at < pattern.rowStart[pivot + 1]!; at++)
      entries[place[pattern.columns[at]!]!] = values[at]!;
    for (let own = lower.start[row]!; own < lower.start[row + 1]!; own++) {
      const column = lower.columns[own]!;
      const multiple = (earlier[own] = entries[column]!);
      if (multiple === 0) continue;
      entries[column] = 0;
      for (let at = start[column]!, end = start[column + 1]!; at < end; at++)
        entries[columns[at]!]! += multiple * later[at]!;
    }
    if (entries[row] === 1) return undefined;
    diagonal[row] = 1 / (1 - entries[row]!);
    entries[row] = 0;
    for (let at = start[row]!; at < start[row + 1]!; at++) {
      later[at] = entries[columns[at]!]! * diagonal[row]!;
      entries[columns[at]!] = 0;
    }
    clock.spend((DOUBLES.cost * plan.operations) / size);
  }

  return (rhs) => {
    const y = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      let sum = rhs[plan.pivots[row]!]!;
      for (let at = lower.start[row]!; at < lower.start[row + 1]!; at++) sum += earlier[at]! * y[lower.columns[at]!]!;
      y[row] = sum * diagonal[row]!;
    }
    for (let row = size - 1; row >= 0; row--) {
      let sum = y[row]!;
      for (let at = start[row]!; at < start[row + 1]!; at++) sum += later[at]! * y[columns[at]!]!;
      y[row] = sum;
    }
    clock.spend(DOUBLES.cost * (earlier.length + later.length));
    return y.map((_, pivot) => y[place[pivot]!]!);
  };
}
