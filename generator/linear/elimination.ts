/** Gaussian elimination on I − J in any field. It needs no row exchanges while J has spectral radius below 1. */
import type { Clock } from "../clock.js";
import type { Field, Matrix, Plan } from "./matrix.js";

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
