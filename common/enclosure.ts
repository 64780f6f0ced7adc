/** Intervals, and the arithmetic that keeps a value inside them. */
import { Fraction } from "./fraction.js";

/** Exact numerals or `inf`. Only a calculation has negative ones, and `-inf` only where nothing is known of it. */
export type Enclosure = { readonly lower: string; readonly upper: string };

/** Undefined is infinity. */
export type End = Fraction | undefined;

export const readEnd = (numeral: string): End => (numeral === "inf" ? undefined : Fraction.parse(numeral));
export const showEnd = (end: End): string => end?.toString() ?? "inf";
export const compareEnds = (a: End, b: End): number => (a && b ? a.compare(b) : Number(!a) - Number(!b));

export const isBelow = (a: string, b: string): boolean =>
  a !== b && b !== "-inf" && (a === "-inf" || compareEnds(readEnd(a), readEnd(b)) < 0);
const least = (a: string, b: string): string => (isBelow(b, a) ? b : a);
const greatest = (a: string, b: string): string => (isBelow(a, b) ? b : a);

type Combine = (a: Enclosure, b: Enclosure) => Enclosure;
const byEnds =
  (lower: typeof least, upper: typeof least): Combine =>
  (a, b) => ({ lower: lower(a.lower, b.lower), upper: upper(a.upper, b.upper) });

/** Of two enclosures of one value. */
export const intersect = byEnds(greatest, least);
/** It holds both values. */
export const hull = byEnds(least, greatest);
export const minimum = byEnds(least, least);
export const maximum = byEnds(greatest, greatest);

/** The sum of the values, each multiplied by a positive factor. */
export function scaledSum(parts: readonly Enclosure[], factor = Fraction.ONE): Enclosure {
  const total = (ends: readonly string[]): string =>
    ends.includes("inf") ? "inf" : showEnd(Fraction.sum(ends.map(Fraction.parse)).mul(factor));
  return { lower: total(parts.map(({ lower }) => lower)), upper: total(parts.map(({ upper }) => upper)) };
}

/** The divisor must be positive and finite. */
export function quotient(dividend: Enclosure, divisor: Enclosure): Enclosure {
  const divide = (a: string, b: string): string => showEnd(readEnd(a)?.div(Fraction.parse(b)));
  return { lower: divide(dividend.lower, divisor.upper), upper: divide(dividend.upper, divisor.lower) };
}

/** The chance of an event given another, from the chances of both and of the other. That one must be positive. */
export function quotientOfChances(both: Enclosure, given: Enclosure): Enclosure {
  const { lower, upper } = quotient(both, given);
  return { lower, upper: least("1", upper) };
}

/** 1 minus a chance. */
export const complement = ({ lower, upper }: Enclosure): Enclosure => ({
  lower: Fraction.ONE.sub(Fraction.parse(upper)).toString(),
  upper: Fraction.ONE.sub(Fraction.parse(lower)).toString(),
});

/** 0 · inf = 0. */
export function product(a: Enclosure, b: Enclosure): Enclosure {
  function times(x: End, y: End): string {
    if (x?.sign === 0 || y?.sign === 0) return "0";
    return showEnd(x && y && x.mul(y));
  }
  return { lower: times(readEnd(a.lower), readEnd(b.lower)), upper: times(readEnd(a.upper), readEnd(b.upper)) };
}
