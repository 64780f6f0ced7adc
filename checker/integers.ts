/** Whole numbers, under shorter names. */
import JSBI from "jsbi";

export type Integer = JSBI;
export const {
  BigInt: integer,
  toNumber,
  add: plus,
  subtract: minus,
  divide: over,
  remainder,
  equal,
  lessThanOrEqual: atMost,
} = JSBI;
export const NOUGHT = integer(0);
export const UNIT = integer(1);

/** The greatest, or 0 if that is more. */
export const greatestOf = (values: Integer[]): Integer => values.reduce((a, b) => (atMost(a, b) ? b : a), NOUGHT);
