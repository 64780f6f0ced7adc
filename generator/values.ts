import { Fraction } from "../common/fraction.js";

/** A number that is not negative. Undefined is infinity. */
export type Value = Fraction | undefined;

export const compareValues = (a: Value, b: Value): number => (a && b ? a.compare(b) : Number(!a) - Number(!b));

/** An arithmetic in which equations can be evaluated. */
export interface Semiring<T> {
  constant(value: Fraction): T;
  add(a: T, b: T): T;
  mul(a: T, b: T): T;
}

/** 0 · inf = 0. */
export const VALUES: Semiring<Value> = {
  constant: (value) => value,
  add: (a, b) => b && a?.add(b),
  mul: (a, b) => (a?.sign === 0 || b?.sign === 0 ? Fraction.ZERO : b && a?.mul(b)),
};
