/** Doubles with an exponent of their own, for the chances and times of stiff chains, which can lie beyond 10^±308. */

/** A number is mantissa · 2^(STEP · exponent). The step is so long that most numbers have the exponent 0. */
const STEP = 400;
const [UP, DOWN] = [2 ** STEP, 2 ** -STEP];
/** A normal mantissa lies between these, so that the product of two neither overflows nor underflows. */
const [LEAST, MOST] = [2 ** (-STEP / 2), 2 ** (STEP / 2)];
/** The exponent of 0, which loses against any other in a sum. */
const BOTTOM = -(2 ** 28);
const TWO_STEPS = BigInt(2 * STEP);

/** Three steps apart, even a product of two mantissas is lost in rounding. */
const shrink = (steps: number): number => (steps === 1 ? DOWN : steps === 2 ? DOWN * DOWN : 0);

/** A vector of such numbers, at first all 0. */
export class Wides {
  readonly mantissa: Float64Array;
  readonly exponent: Int32Array;

  constructor(readonly length: number) {
    this.mantissa = new Float64Array(length);
    this.exponent = new Int32Array(length).fill(BOTTOM);
  }

  /** Stores a finite number in its normal form. */
  set(at: number, mantissa: number, exponent: number): void {
    if (mantissa === 0) exponent = BOTTOM;
    else {
      for (; Math.abs(mantissa) >= MOST; exponent++) mantissa *= DOWN;
      for (; Math.abs(mantissa) < LEAST; exponent--) mantissa *= UP;
    }
    this.mantissa[at] = mantissa;
    this.exponent[at] = exponent;
  }

  setInteger(at: number, integer: bigint): void {
    let [mantissa, exponent] = [Number(integer), 0];
    for (; !Number.isFinite(mantissa); exponent += 2) mantissa = Number((integer >>= TWO_STEPS));
    this.set(at, mantissa, exponent);
  }

  setRatio(at: number, numerator: bigint, denominator: bigint): void {
    this.setInteger(at, denominator);
    const [mantissa, exponent] = [this.mantissa[at]!, this.exponent[at]!];
    this.setInteger(at, numerator);
    this.set(at, this.mantissa[at]! / mantissa, this.exponent[at]! - exponent);
  }

  /** Adds a normal number, or a product of two. The sum must be normalised before it is a factor itself. */
  add(at: number, mantissa: number, exponent: number): void {
    const gap = exponent - this.exponent[at]!;
    if (gap === 0) this.mantissa[at]! += mantissa;
    else if (gap < 0) this.mantissa[at]! += mantissa * shrink(-gap);
    else {
      this.mantissa[at] = this.mantissa[at]! * shrink(gap) + mantissa;
      this.exponent[at] = exponent;
    }
  }

  addProduct(at: number, left: Wides, leftAt: number, right: Wides, rightAt: number): void {
    this.add(at, left.mantissa[leftAt]! * right.mantissa[rightAt]!, left.exponent[leftAt]! + right.exponent[rightAt]!);
  }

  normalise(at: number): void {
    this.set(at, this.mantissa[at]!, this.exponent[at]!);
  }

  /** The divisor is normal, and not 0. */
  divide(at: number, divisors: Wides, divisorAt: number): void {
    this.set(
      at,
      this.mantissa[at]! / divisors.mantissa[divisorAt]!,
      this.exponent[at]! - divisors.exponent[divisorAt]!,
    );
  }

  /** May overflow, or underflow to 0. */
  toNumber(at: number): number {
    return this.mantissa[at]! * UP ** this.exponent[at]!;
  }

  /** The nearest integer. */
  toInteger(at: number): bigint {
    const [mantissa, exponent] = [this.mantissa[at]!, this.exponent[at]!];
    if (exponent <= 1) return BigInt(Math.round(this.toNumber(at)));
    return BigInt(Math.round(mantissa * UP)) << BigInt(STEP * (exponent - 1));
  }
}

const scratch = new Wides(1);

/** As a double, though neither part may fit one. */
export function ratioOf(numerator: bigint, denominator: bigint): number {
  scratch.setRatio(0, numerator, denominator);
  return scratch.toNumber(0);
}
