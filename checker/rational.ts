/** The numbers of [0, inf]. They are not kept in lowest terms, since a gcd at each step would be most of the cost. */
import JSBI from "jsbi";
import { spend } from "./budget.js";
import { atMost, equal, integer, minus, NOUGHT, over, plus, remainder, UNIT } from "./integers.js";
import type { Comparison } from "./shape.js";

/** num / (den · 10^places), so that decimals need no denominator. For inf, `den` is 0 and `num` is positive. */
export type Rational = { num: JSBI; den: JSBI; places: number };

export const fraction = (num: JSBI, den = UNIT): Rational => ({ num, den, places: 0 });
export const ZERO = fraction(NOUGHT);
export const ONE = fraction(UNIT);
export const INF = fraction(UNIT, NOUGHT);

export const denominator = (a: Rational): JSBI => times(powerOfTen(a.places), a.den);
export const isZero = (a: Rational): boolean => equal(a.num, NOUGHT);
export const isInf = (a: Rational): boolean => equal(a.den, NOUGHT);
export const leq = (a: Rational, b: Rational): boolean =>
  a === b || atMost(times(aligned(a, b), b.den), times(aligned(b, a), a.den));
export const less = (a: Rational, b: Rational): boolean => !leq(b, a);
export const min = (a: Rational, b: Rational): Rational => (leq(a, b) ? a : b);
export const max = (a: Rational, b: Rational): Rational => (leq(a, b) ? b : a);
export const inverse = (a: Rational): Rational => fraction(denominator(a), a.num);
export const show = (a: Rational): string => (isInf(a) ? "inf" : `${a.num}/${denominator(a)}`);

export type Op = Comparison["op"];

export function holds(a: Rational, op: Op, b: Rational): boolean {
  if (op === "<=") return leq(a, b);
  if (op === ">=") return leq(b, a);
  if (op === "<") return less(a, b);
  if (op === ">") return less(b, a);
  return leq(a, b) && leq(b, a);
}

/** 0 · inf = 0. */
export function mul(a: Rational, b: Rational): Rational {
  spend(1);
  if (isZero(a) || isZero(b)) return ZERO;
  return { num: times(a.num, b.num), den: times(a.den, b.den), places: a.places + b.places };
}

export function add(a: Rational, b: Rational): Rational {
  spend(1);
  if (isZero(a) || isInf(b)) return b;
  if (isZero(b) || isInf(a)) return a;
  return overCommonDenominator(plus, a, b);
}

/** max(a − b, 0), with x − inf = 0. */
export function monus(a: Rational, b: Rational): Rational {
  if (leq(a, b)) return ZERO;
  return isInf(a) ? INF : overCommonDenominator(minus, a, b);
}

/** n · a, rounded down or up to a whole number. */
export function scaled(n: JSBI, a: Rational, up?: boolean): JSBI {
  const den = denominator(a);
  return over(plus(times(n, a.num), up ? minus(den, UNIT) : NOUGHT), den);
}

/** The numerator of a, when it is written with no fewer decimal places than `other`. */
function aligned(a: Rational, other: Rational): JSBI {
  return a.places < other.places ? times(a.num, powerOfTen(other.places - a.places)) : a.num;
}

function overCommonDenominator(combine: typeof plus, a: Rational, b: Rational): Rational {
  const places = a.places < b.places ? b.places : a.places;
  const x = aligned(a, b);
  const y = aligned(b, a);
  if (equal(a.den, b.den)) return { num: combine(x, y), den: a.den, places };
  const common = gcd(a.den, b.den);
  const scaleX = over(b.den, common);
  const scaleY = over(a.den, common);
  return { num: combine(times(x, scaleX), times(y, scaleY)), den: times(a.den, scaleX), places };
}

/** Reads a numeral that the schema has accepted. */
export function parse(numeral: string): Rational {
  if (numeral === "inf") return INF;
  const [, whole, den, decimals = "", exponent = "0"] = /^(\d+)(?:\/(\d+))?(?:\.(\d+))?(?:[eE](.+))?$/.exec(numeral)!;
  const num = integer(whole! + decimals);
  const places = decimals.length - Number(exponent);
  if (places < 0) return fraction(times(num, powerOfTen(-places)));
  return { num, den: den ? integer(den) : UNIT, places };
}

export function times(a: JSBI, b: JSBI): JSBI {
  if (equal(b, UNIT)) return a;
  spend(lengthOf(a) * lengthOf(b));
  return JSBI.multiply(a, b);
}

export function gcd(a: JSBI, b: JSBI): JSBI {
  while (!equal(b, NOUGHT)) {
    spend(lengthOf(a));
    [a, b] = [b, remainder(a, b)];
  }
  return a;
}

const powersOfTen: JSBI[] = [];
function powerOfTen(n: number): JSBI {
  if (powersOfTen[n] === undefined) spend((n / BLOCK) ** 2);
  return (powersOfTen[n] ??= integer("1" + "0".repeat(n)));
}

/** Work is counted in products of two blocks of this many digits. */
const BLOCK = 128;
function lengthOf(n: JSBI): number {
  let blocks = 1;
  while (!atMost(n, powerOfTen(blocks * BLOCK))) blocks *= 2;
  return blocks;
}
