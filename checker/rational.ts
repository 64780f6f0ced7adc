/** The numbers of [0, inf]. They are not kept in lowest terms, since a gcd at each step would be most of the cost. */
import JSBI from "jsbi";
import { spend } from "./budget.js";
import type { Comparison } from "./shape.js";

/** num / (den · 10^places), so that decimals need no denominator. For inf, `den` is 0 and `num` is positive. */
export type Rational = { num: JSBI; den: JSBI; places: number };

const { BigInt: integer, add: plus, subtract: minus, divide: over, remainder, equal, lessThanOrEqual: atMost } = JSBI;
const NOUGHT = integer("0");
const UNIT = integer("1");

export const ZERO: Rational = { num: NOUGHT, den: UNIT, places: 0 };
export const ONE: Rational = { num: UNIT, den: UNIT, places: 0 };
export const INF: Rational = { num: UNIT, den: NOUGHT, places: 0 };

const denominator = (a: Rational): JSBI => times(a.den, powerOfTen(a.places));
export const isZero = (a: Rational): boolean => equal(a.num, NOUGHT);
export const isInf = (a: Rational): boolean => equal(a.den, NOUGHT);
export const leq = (a: Rational, b: Rational): boolean =>
  a === b || atMost(times(aligned(a, b), b.den), times(aligned(b, a), a.den));
export const less = (a: Rational, b: Rational): boolean => !leq(b, a);
export const min = (a: Rational, b: Rational): Rational => (leq(a, b) ? a : b);
export const max = (a: Rational, b: Rational): Rational => (leq(a, b) ? b : a);
export const inverse = (a: Rational): Rational => ({ num: denominator(a), den: a.num, places: 0 });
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

/** Reads a numeral that the schema has accepted, unless its length and its exponent exceed `maxDigits` together. */
export function parse(numeral: string, maxDigits: number): Rational | undefined {
  if (numeral === "inf") return INF;
  const [, whole, den, decimals = "", exponent = "0"] = /^(\d+)(?:\/(\d+))?(?:\.(\d+))?(?:[eE](.+))?$/.exec(numeral)!;
  const shift = Number(exponent);
  if (numeral.length + (shift < 0 ? -shift : shift) > maxDigits) return undefined;
  const num = integer(whole! + decimals);
  const places = decimals.length - shift;
  if (places < 0) return { num: times(num, powerOfTen(-places)), den: UNIT, places: 0 };
  return { num, den: den ? integer(den) : UNIT, places };
}

function times(a: JSBI, b: JSBI): JSBI {
  if (equal(b, UNIT)) return a;
  spend(lengthOf(a) * lengthOf(b));
  return JSBI.multiply(a, b);
}

function gcd(a: JSBI, b: JSBI): JSBI {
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
