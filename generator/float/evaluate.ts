/** The inner loops, in doubles. */
import type { JacobianPattern } from "../linear/matrix.js";
import type { Component, System } from "../system/system.js";

/** fᵢ(x). */
export function valueAt({ termStart, factorStart, factors, coefficient }: System, i: number, x: Float64Array): number {
  let sum = 0;
  for (let term = termStart[i]!, at = factorStart[term]!; term < termStart[i + 1]!; term++) {
    let product = coefficient[term]!;
    for (const end = factorStart[term + 1]!; at < end; at++) product *= x[factors[at]!]!;
    sum += product;
  }
  return sum;
}

/** (J(x)·v)ᵢ. */
export function slopeAt(system: System, i: number, x: Float64Array, v: Float64Array): number {
  const { termStart, factorStart, factors, coefficient } = system;
  let sum = 0;
  for (let term = termStart[i]!, at = factorStart[term]!; term < termStart[i + 1]!; term++) {
    let product = coefficient[term]!;
    let slope = 0;
    for (const end = factorStart[term + 1]!; at < end; at++) {
      const factor = factors[at]!;
      slope = slope * x[factor]! + product * v[factor]!;
      product *= x[factor]!;
    }
    sum += slope;
  }
  return sum;
}

/** One Gauss-Seidel sweep. Returns the largest change, relative to the new value plus `floor`. */
export function sweep(system: System, { start, end }: Component, x: Float64Array, floor: number): number {
  let change = 0;
  for (let i = start; i < end; i++) {
    const value = valueAt(system, i, x);
    change = Math.max(change, Math.abs(value - x[i]!) / (value + floor));
    x[i] = value;
  }
  return change;
}

/** A component's Jacobian and its residual f(x) − x, both in variables divided by `scale`. */
export function linearise(
  { termStart, factorStart, factors, coefficient }: System,
  { start, end }: Component,
  { columns, slots }: JacobianPattern,
  x: Float64Array,
  scale: Float64Array,
): { values: Float64Array; residual: Float64Array } {
  const [values, residual] = [new Float64Array(columns.length), new Float64Array(end - start)];
  const prefixes: number[] = [0.5];
  let ownFactors = 0;
  for (let i = start; i < end; i++) {
    const inverseScale = 1 / scale[i - start]!;
    let sum = 0;
    for (let term = termStart[i]!; term < termStart[i + 1]!; term++) {
      const [first, last] = [factorStart[term]!, factorStart[term + 1]!];
      let product = coefficient[term]!;
      for (let at = first; at < last; at++) {
        prefixes[at - first] = product;
        product *= x[factors[at]!]!;
        if (factors[at]! >= start) ownFactors++;
      }
      sum += product;
      for (let at = last - 1, slot = ownFactors, suffix = inverseScale; at >= first; at--) {
        const factor = factors[at]!;
        if (factor >= start) values[slots[--slot]!]! += prefixes[at - first]! * suffix * scale[factor - start]!;
        suffix *= x[factor]!;
      }
    }
    residual[i - start] = (sum - x[i]!) * inverseScale;
  }
  return { values, residual };
}

export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]!));
  return largest;
}
