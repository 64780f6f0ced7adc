/** The numbers of a running program. Nearly all are small, and as a `number` those need no memory of their own. */
import { Fraction } from "../../../common/fraction.js";
import { type Exact, exactOf } from "../ir.js";

/** A whole number is a `number` just if it is small, so each value has one form. */
export type Value = number | Exact;
/** By slot. A slot is undefined before its declaration has run, and once it is forgotten. */
export type Values = (Value | undefined)[];

export const SMALL_BITS = 30;
const SMALL = 2 ** SMALL_BITS;

export const isSmall = (whole: number | bigint): boolean => whole < SMALL && whole > -SMALL;

export const fromExact = (exact: Exact): Value => (typeof exact === "bigint" && isSmall(exact) ? Number(exact) : exact);
export const toExact = (value: Value): Exact => (typeof value === "number" ? BigInt(value) : value);

export const valueOf = (fraction: Fraction): Value => fromExact(exactOf(fraction));
export const toFraction = (value: Value): Fraction => (typeof value === "object" ? value : Fraction.of(value));

export const showNumber = (value: Value): string =>
  typeof value === "object" ? `${value.num}/${value.den}` : `${value}`;
