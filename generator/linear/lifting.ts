/** Exact solutions by Dixon's p-adic lifting: one elimination modulo a prime, and then one digit at a time. */
import { bitLength, Fraction, gcd } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import { factorise } from "./elimination.js";
import { type Field, mapEntries, type Matrix, type Plan } from "./matrix.js";

/** Below 2^25, so that a product of two residues is exact in a double. */
const PRIMES = [33554393, 33554383, 33554371];

/** Over one denominator, which is positive. */
export type ExactVector = { readonly numerators: readonly bigint[]; readonly denominator: bigint };

function residues(prime: number): Field<number> {
  const mul = (a: number, b: number): number => a * b - Math.floor((a * b) / prime) * prime;
  const power = (base: number, exponent: number): number =>
    exponent === 0 ? 1 : mul(power(mul(base, base), exponent >> 1), exponent & 1 ? base : 1);
  return {
    zero: 0,
    one: 1,
    cost: 1 / 8,
    add: (a, b) => (a + b >= prime ? a + b - prime : a + b),
    sub: (a, b) => (a < b ? a - b + prime : a - b),
    mul,
    div: (a, b) => mul(a, power(b, prime - 2)),
    isZero: (a) => a === 0,
  };
}

/** The modulus of `fingerprintOf`. */
export const FINGERPRINTS = PRIMES[0]!;
const FINGERPRINT_FIELD = residues(FINGERPRINTS);

/** A fraction that is not negative, modulo a prime. Equal sums of fractions have equal sums of fingerprints. */
export function fingerprintOf({ num, den }: Fraction): number {
  const modulus = BigInt(FINGERPRINTS);
  return den % modulus === 0n ? NaN : FINGERPRINT_FIELD.div(Number(num % modulus), Number(den % modulus));
}

/** The fractions with parts below √(modulus/2) that have these residues, if there are any. */
function reconstruct(values: readonly bigint[], modulus: bigint): ExactVector | undefined {
  const bound = 1n << BigInt((bitLength(modulus) >> 1) - 1);
  let denominator = 1n;
  for (const value of values) {
    let [previous, remainder, previousFactor, factor] = [modulus, (value * denominator) % modulus, 0n, 1n];
    while (remainder >= bound) {
      const quotient = previous / remainder;
      [previous, remainder] = [remainder, previous - quotient * remainder];
      [previousFactor, factor] = [factor, previousFactor - quotient * factor];
    }
    denominator *= factor < 0n ? -factor : factor;
    if (denominator >= bound) return undefined;
  }
  const centred = (value: bigint): bigint => (2n * value > modulus ? value - modulus : value);
  return { numerators: values.map((value) => centred((value * denominator) % modulus)), denominator };
}

/** Undefined if elimination meets a zero pivot, or the solution needs more than `maxBits` in a numerator or denominator. */
export function solveExactly(
  matrix: Matrix<Fraction>,
  rhs: readonly Fraction[],
  plan: Plan,
  maxBits: number,
  clock: Clock,
): ExactVector | undefined {
  const { size, rowStart, columns } = matrix.pattern;
  const scales = rhs.map(({ den }) => den);
  mapEntries(matrix, ({ den }, row) => (scales[row]! *= den / gcd(scales[row]!, den)));
  const integers = mapEntries(matrix, ({ num, den }, row) => num * (scales[row]! / den));
  const target = rhs.map(({ num, den }, row) => num * (scales[row]! / den));
  /** Row by row, its scale times (I − J)·y. */
  const apply = (y: readonly bigint[]): bigint[] =>
    y.map((own, row) => {
      let sum = scales[row]! * own;
      for (let at = rowStart[row]!; at < rowStart[row + 1]!; at++) sum -= integers.values[at]! * y[columns[at]!]!;
      return sum;
    });

  for (const prime of PRIMES) {
    const [field, base] = [residues(prime), BigInt(prime)];
    const residue = (value: bigint): number => (Number(value % base) + prime) % prime;
    if (scales.some((scale) => residue(scale) === 0)) continue;
    const inverses = scales.map((scale) => field.div(1, residue(scale)));
    const unscale = (value: bigint, row: number): number => field.mul(residue(value), inverses[row]!);
    const solve = factorise(field, mapEntries(integers, unscale), plan, clock);
    if (!solve) continue;

    let [left, solution, modulus] = [target, target.map(() => 0n), 1n];
    for (let steps = 1, nextTry = 2; ; steps++) {
      clock.spend(columns.length + size * (3 + steps / 50));
      const digits = solve(left.map(unscale)).map(BigInt);
      left = apply(digits).map((value, row) => (left[row]! - value) / base);
      solution = solution.map((value, row) => value + digits[row]! * modulus);
      modulus *= base;
      const isLast = 12 * steps > maxBits;
      if (steps < nextTry && !isLast) continue;
      nextTry = Math.ceil(steps * 1.5);
      const found = reconstruct(solution, modulus);
      if (found && apply(found.numerators).every((value, row) => value === target[row]! * found.denominator)) {
        return found;
      }
      if (isLast) return undefined;
    }
  }
  return undefined;
}

export function toFractions({ numerators, denominator }: ExactVector): Fraction[] {
  return numerators.map((numerator) => Fraction.of(numerator, denominator));
}
