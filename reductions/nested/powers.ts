/** Binary logarithms and powers of 2 in fixed point, with every step rounded in the same direction. */
import { bitLength, divideRounding, Fraction } from "../../common/fraction.js";

type Direction = "down" | "up";

const BITS = 160n;
const ONE = 1n << BITS;
const TWO = Fraction.of(2);

const twoToThe = (exponent: number): Fraction =>
  exponent < 0 ? Fraction.ONE.div(TWO.pow(-exponent)) : TWO.pow(exponent);

/** Squaring a number from 1 to 2 doubles its logarithm, and so shows the next bit. `value` is positive. */
export function log2(value: Fraction, direction: Direction): Fraction {
  const guess = bitLength(value.num) - bitLength(value.den);
  const whole = value.compare(twoToThe(guess)) < 0 ? guess - 1 : guess;
  const scaled = value.div(twoToThe(whole));
  let [rest, bits] = [divideRounding(scaled.num * ONE, scaled.den, direction), BigInt(whole)];
  for (let done = 0n; done < BITS; done++) {
    const bit = rest * rest >= 2n * ONE * ONE ? 1n : 0n;
    [rest, bits] = [divideRounding(rest * rest, ONE << bit, direction), 2n * bits + bit];
  }
  return Fraction.of(direction === "up" && rest > ONE ? bits + 1n : bits, ONE);
}

/** Newton's method, which comes down to the root from above. */
function squareRoot(square: bigint, direction: Direction): bigint {
  let root = 2n * ONE;
  for (let next = (root + square / root) / 2n; next < root; next = (root + square / root) / 2n) root = next;
  return direction === "up" && root * root < square ? root + 1n : root;
}

/** From the last bit of the exponent to the first, since 2^((bit + f) / 2) is the root of 2^bit · 2^f. */
export function exp2(exponent: Fraction, direction: Direction): Fraction {
  const bits = divideRounding(exponent.num * ONE, exponent.den, direction);
  let power = ONE;
  for (let place = 0n; place < BITS; place++) power = squareRoot((power * ONE) << ((bits >> place) & 1n), direction);
  return Fraction.of(power, ONE).mul(twoToThe(Number(bits >> BITS)));
}
