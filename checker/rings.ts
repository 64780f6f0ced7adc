/** The operator is written once. What it computes depends on the arithmetic that it is run in. */
import { add, INF, isZero, min, mul, type Rational, ZERO } from "./rational.js";

export interface Ring<T> {
  constant(value: Rational): T;
  add(a: T, b: T): T;
  mul(a: T, b: T): T;
}

/** Gives f(x). */
export const NUMBERS: Ring<Rational> = { constant: (value) => value, add, mul };

type Dual = { value: Rational; slope: Rational };

/** From x and v, gives f(x) and J(x)·v, by the product rule. */
export const DUALS: Ring<Dual> = {
  constant: (value) => ({ value, slope: ZERO }),
  add: (a, b) => ({ value: add(a.value, b.value), slope: add(a.slope, b.slope) }),
  mul: (a, b) => ({ value: mul(a.value, b.value), slope: add(mul(a.slope, b.value), mul(a.value, b.slope)) }),
};

/** Of the non-zero terms: whether one has two factors from the stage, and the least rank of any such factor. */
export type Staged = Dual & { curved: boolean; rank: Rational };

/** A factor is from the stage just when its slope is not 0, and then its value is not 0 either. */
export const STAGED: Ring<Staged> = {
  constant: (value) => ({ value, slope: ZERO, curved: false, rank: INF }),
  add(a, b) {
    const { value, slope } = DUALS.add(a, b);
    return { value, slope, curved: a.curved || b.curved, rank: min(a.rank, b.rank) };
  },
  mul(a, b) {
    if (isZero(a.value) || isZero(b.value)) return STAGED.constant(ZERO);
    const { value, slope } = DUALS.mul(a, b);
    const bothFromStage = !isZero(a.slope) && !isZero(b.slope);
    return { value, slope, curved: a.curved || b.curved || bothFromStage, rank: min(a.rank, b.rank) };
  },
};

/** A probability, and the first two moments of the cost on that event. */
export type Moments<T> = [T, T, T];

/** Costs add along a run: E[(A + B)²] = E[A²] + 2 E[A] E[B] + E[B²]. */
export function momentsOver<T>({ constant, add, mul }: Ring<T>): Ring<Moments<T>> {
  return {
    constant: (value) => [constant(value), constant(ZERO), constant(ZERO)],
    add: ([a0, a1, a2], [b0, b1, b2]) => [add(a0, b0), add(a1, b1), add(a2, b2)],
    mul: ([a0, a1, a2], [b0, b1, b2]) => [
      mul(a0, b0),
      add(mul(a0, b1), mul(a1, b0)),
      add(add(mul(a0, b2), mul(a2, b0)), mul(add(a1, a1), b1)),
    ],
  };
}
