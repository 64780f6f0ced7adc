/** What each operator means, on exact numbers. */
import { bitLength, divideRounding, Fraction, type Rounding } from "../../common/fraction.js";
import { type Limits, type PastLimit, pastLimit } from "../../common/limits.js";
import { shorten } from "../../common/wording.js";
import type { Operator } from "./network.js";

/** An operation that has no exact value. Whoever catches it knows the place. */
export class Undefined extends Error {
  constructor(
    message: string,
    readonly limit?: PastLimit,
  ) {
    super(message);
  }
}

/** A number that is past a limit has no value either, but a part of the model may do without it. */
export const tooLarge = (limit: PastLimit): Undefined => new Undefined(limit.message, limit);

/** The operators that always evaluate all their operands. */
export type StrictOperator = Exclude<Operator, "and" | "or" | "if" | "select">;

const BITS_PER_DIGIT = Math.log2(10);

export const truth = (holds: boolean): Fraction => (holds ? Fraction.ONE : Fraction.ZERO);

const shown = (name: string, a: Fraction, b: Fraction): string =>
  `${name}(${shorten(a.toString())}, ${shorten(b.toString())})`;
const irrational = (what: string): Undefined => new Undefined(`${what} is irrational, and ppcert computes exactly`);
const rounded = (a: Fraction, rounding: Rounding): Fraction => Fraction.of(divideRounding(a.num, a.den, rounding));
const bitsOf = (a: Fraction): number => Math.max(bitLength(a.num), bitLength(a.den));

function checkBits(bits: number, limits: Limits): void {
  if (bits > limits.digits * BITS_PER_DIGIT)
    throw tooLarge(pastLimit(limits, "digits", "this computes a number with too many digits"));
}

/** The whole number whose power is n, if there is one. */
function wholeRoot(n: bigint, degree: bigint): bigint | undefined {
  if (n <= 1n) return n;
  if (degree >= bitLength(n)) return undefined;
  // Newton's method, which comes down to the root from above.
  let root = 1n << (BigInt(bitLength(n)) / degree + 1n);
  for (;;) {
    const next = ((degree - 1n) * root + n / root ** (degree - 1n)) / degree;
    if (next >= root) return root ** degree === n ? root : undefined;
    root = next;
  }
}

function power(base: Fraction, exponent: Fraction, limits: Limits): Fraction {
  if ((base.sign === 0 && exponent.sign < 0) || (base.sign < 0 && exponent.den !== 1n))
    throw new Undefined(`${shown("pow", base, exponent)} has no value`);
  const [num, den] =
    exponent.den === 1n ? [base.num, base.den] : [wholeRoot(base.num, exponent.den), wholeRoot(base.den, exponent.den)];
  if (num === undefined || den === undefined) throw irrational(shown("pow", base, exponent));
  const root = Fraction.of(num, den);
  if (exponent.sign === 0) return Fraction.ONE;
  if (bitsOf(root) === 1) return exponent.num % 2n === 0n ? root.abs() : root;
  checkBits((bitsOf(root) - 1) * Math.abs(Number(exponent.num)), limits);
  return root.pow(Number(exponent.num));
}

function floorLog(value: Fraction, base: Fraction, limits: Limits): Fraction {
  if (value.sign <= 0 || base.sign <= 0 || base.equals(Fraction.ONE))
    throw new Undefined(`${shown("log", value, base)} has no value`);
  if (base.compare(Fraction.ONE) < 0) return floorLog(Fraction.ONE.div(value), Fraction.ONE.div(base), limits);
  const fits = (exponent: number): boolean => power(base, Fraction.of(exponent), limits).compare(value) <= 0;
  let [low, high] = [-1, 1];
  while (!fits(low)) low *= 2;
  while (fits(high)) high *= 2;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return Fraction.of(low);
}

/** Euclid's algorithm on the exponents. If the two are powers of one number, each remainder is a shorter power of it. */
function rationalLog(value: Fraction, base: Fraction, limits: Limits): Fraction | undefined {
  const whole = floorLog(value, base, limits);
  const rest = value.div(power(base, whole, limits));
  if (rest.equals(Fraction.ONE)) return whole;
  const inverse = bitsOf(rest) < bitsOf(base) ? rationalLog(base, rest, limits) : undefined;
  return inverse && whole.add(Fraction.ONE.div(inverse));
}

type Meaning = (a: Fraction, b: Fraction, limits: Limits) => Fraction;

const MEANINGS: Record<StrictOperator, Meaning> = {
  not: (a) => truth(a.sign === 0),
  eq: (a, b) => truth(a.equals(b)),
  ne: (a, b) => truth(!a.equals(b)),
  lt: (a, b) => truth(a.compare(b) < 0),
  le: (a, b) => truth(a.compare(b) <= 0),
  gt: (a, b) => truth(a.compare(b) > 0),
  ge: (a, b) => truth(a.compare(b) >= 0),
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div(a, b) {
    if (b.sign === 0) throw new Undefined("division by zero");
    return a.div(b);
  },
  mod(a, b) {
    if (b.sign <= 0) throw new Undefined(`${shown("mod", a, b)} needs a positive divisor`);
    return Fraction.of(((a.num % b.num) + b.num) % b.num);
  },
  neg: (a) => a.neg(),
  min: (a, b) => (a.compare(b) <= 0 ? a : b),
  max: (a, b) => (a.compare(b) >= 0 ? a : b),
  real: (a) => a,
  floor: (a) => rounded(a, "down"),
  ceil: (a) => rounded(a, "up"),
  round: (a) => rounded(a, "nearest"),
  pow: power,
  log(a, b, limits) {
    const value = rationalLog(a, b, limits);
    if (!value) throw irrational(shown("log", a, b));
    return value;
  },
  floorLog,
  ceilLog: (a, b, limits) => floorLog(a.sign > 0 ? Fraction.ONE.div(a) : a, b, limits).neg(),
};

export const STRICT_OPERATORS = Object.keys(MEANINGS) as StrictOperator[];

/** An operator with one operand ignores `b`. Throws `Undefined`. */
export function calculate(op: StrictOperator, a: Fraction, b: Fraction, limits: Limits): Fraction {
  const value = MEANINGS[op](a, b, limits);
  checkBits(bitsOf(value), limits);
  return value;
}
