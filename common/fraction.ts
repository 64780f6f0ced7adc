const NUMBER = /^([+-]?)(?:(\d+)\/(\d+)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?)$/;

export type Rounding = "down" | "up" | "nearest";

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** Of positive numbers. */
export const lcm = (a: bigint, b: bigint): bigint => (a / gcd(a, b)) * b;

export function bitLength(n: bigint): number {
  const hex = (n < 0n ? -n : n).toString(16);
  return hex.length * 4 - (Math.clz32(parseInt(hex[0]!, 16)) - 28);
}

/** a / b for b > 0, rounded to an integer. */
export function divideRounding(a: bigint, b: bigint, rounding: Rounding): bigint {
  if (rounding === "up") return -divideRounding(-a, b, "down");
  if (rounding === "nearest") return divideRounding(2n * a + b, 2n * b, "down");
  return a < 0n ? -((b - 1n - a) / b) : a / b;
}

/** digits × 10^exponent, as plain digits where that is short and with an exponent otherwise. */
export function showDecimal(digits: bigint, exponent: number): string {
  if (digits < 0n) return `-${showDecimal(-digits, exponent)}`;
  if (digits === 0n) return "0";
  const all = digits.toString();
  let length = all.length;
  while (all[length - 1] === "0") length--;
  const [text, point] = [all.slice(0, length), all.length + exponent];
  if (point < -5 || point > length + 20) return `${text[0]}${length > 1 ? "." : ""}${text.slice(1)}e${point - 1}`;
  if (point <= 0) return `0.${"0".repeat(-point)}${text}`;
  return point >= length ? text.padEnd(point, "0") : `${text.slice(0, point)}.${text.slice(point)}`;
}

/** A signed rational in lowest terms, for everything outside the checker, which keeps its own. */
export class Fraction {
  static readonly ZERO = new Fraction(0n, 1n);
  static readonly ONE = new Fraction(1n, 1n);

  private constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {}

  static of(numerator: bigint | number, denominator: bigint | number = 1n): Fraction {
    const [num, den] = [BigInt(numerator), BigInt(denominator)];
    if (den === 0n) throw new RangeError("division by zero");
    const divisor = den < 0n ? -gcd(num, den) : gcd(num, den);
    return new Fraction(num / divisor, den / divisor);
  }

  /** Reads `3`, `-0.25`, `.5`, `1e-9` or `3/5` exactly. Users' text passes `digitCount` against the limit first. */
  static tryParse(text: string): Fraction | undefined {
    const match = NUMBER.exec(text);
    if (!match) return undefined;
    const [, sign = "", num, den, whole = "", decimals = "", exponent = "0"] = match;
    if (den !== undefined) return BigInt(den) === 0n ? undefined : Fraction.of(BigInt(sign + num), BigInt(den));
    return Fraction.decimal(BigInt(sign + whole + decimals), Number(exponent) - decimals.length);
  }

  /** For text that is known to be a number. */
  static parse(text: string): Fraction {
    const value = Fraction.tryParse(text);
    if (!value) throw new RangeError(`not a number: ${text}`);
    return value;
  }

  /** digits × 10^exponent. */
  static decimal(digits: bigint, exponent: number): Fraction {
    const power = 10n ** BigInt(Math.abs(exponent));
    return exponent < 0 ? Fraction.of(digits, power) : new Fraction(digits * power, 1n);
  }

  static sum(values: Iterable<Fraction>): Fraction {
    let total = Fraction.ZERO;
    for (const value of values) total = total.add(value);
    return total;
  }

  get sign(): number {
    return this.num > 0n ? 1 : this.num < 0n ? -1 : 0;
  }

  add(other: Fraction): Fraction {
    if (this.num === 0n || other.num === 0n) return this.num === 0n ? other : this;
    // Knuth 4.5.1: only a common factor of the denominators can cancel.
    const common = gcd(this.den, other.den);
    const num = this.num * (other.den / common) + other.num * (this.den / common);
    const divisor = gcd(num, common);
    return num === 0n ? Fraction.ZERO : new Fraction(num / divisor, (this.den / common) * (other.den / divisor));
  }

  sub(other: Fraction): Fraction {
    return this.add(other.neg());
  }

  mul(other: Fraction): Fraction {
    const [left, right] = [gcd(this.num, other.den), gcd(other.num, this.den)];
    return new Fraction((this.num / left) * (other.num / right), (this.den / right) * (other.den / left));
  }

  div(other: Fraction): Fraction {
    if (other.num === 0n) throw new RangeError("division by zero");
    return this.mul(other.num < 0n ? new Fraction(-other.den, -other.num) : new Fraction(other.den, other.num));
  }

  pow(exponent: number): Fraction {
    if (exponent < 0) return Fraction.ONE.div(this.pow(-exponent));
    return new Fraction(this.num ** BigInt(exponent), this.den ** BigInt(exponent));
  }

  neg(): Fraction {
    return new Fraction(-this.num, this.den);
  }

  abs(): Fraction {
    return this.num < 0n ? this.neg() : this;
  }

  compare(other: Fraction): number {
    const [left, right] = [this.num * other.den, other.num * this.den];
    return left < right ? -1 : left > right ? 1 : 0;
  }

  equals(other: Fraction): boolean {
    return this.num === other.num && this.den === other.den;
  }

  /** The e with 10^e ≤ |this| < 10^(e+1), for a non-zero value. */
  magnitude(): number {
    const size = this.abs();
    const guess = size.num.toString().length - size.den.toString().length;
    return size.compare(Fraction.decimal(1n, guess)) < 0 ? guess - 1 : guess;
  }

  /** Rounds to a number of significant decimal digits. */
  round(digits: number, rounding: Rounding): Fraction {
    if (this.num === 0n) return this;
    const exponent = this.magnitude() + 1 - digits;
    const scaled = this.mul(Fraction.decimal(1n, -exponent));
    return Fraction.decimal(divideRounding(scaled.num, scaled.den, rounding), exponent);
  }

  toNumber(): number {
    const shift = 64 - bitLength(this.num) + bitLength(this.den);
    const scaled = shift >= 0 ? (this.num << BigInt(shift)) / this.den : this.num / (this.den << BigInt(-shift));
    return Number(scaled) * 2 ** -Math.ceil(shift / 2) * 2 ** -Math.floor(shift / 2);
  }

  /** The exact decimal, if there is one. */
  toDecimal(): string | undefined {
    // The denominator is 2^a 5^b just when it divides this power of ten.
    const places = bitLength(this.den);
    const power = 10n ** BigInt(places);
    return power % this.den === 0n ? showDecimal(this.num * (power / this.den), -places) : undefined;
  }

  /** Exact, and valid in a certificate when not negative: a decimal unless `n/d` is much shorter or the only way. */
  toString(): string {
    if (this.den === 1n) return showDecimal(this.num, 0);
    const [ratio, decimal] = [`${this.num}/${this.den}`, this.toDecimal()];
    return decimal !== undefined && decimal.length <= ratio.length + 2 ? decimal : ratio;
  }
}

/** The size of a numeral as the `digits` limit counts it: its length plus the size of its exponent. */
export function digitCount(numeral: string): number {
  return numeral.length + Number(/[eE][+-]?(\d+)$/.exec(numeral)?.[1] ?? 0);
}

export const isZeroNumeral = (numeral: string): boolean => /^[0.]+(?:$|[/eE])/.test(numeral);
