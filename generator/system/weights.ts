import { Fraction, isZeroNumeral } from "../../common/fraction.js";

export function toDouble(numeral: string): number {
  const slash = numeral.indexOf("/");
  const quick = slash < 0 ? Number(numeral) : Number(numeral.slice(0, slash)) / Number(numeral.slice(slash + 1));
  return quick > 0 && quick < Infinity ? quick : Fraction.parse(numeral).toNumber();
}

/** Past so many, numerals seldom repeat but in a row, and a larger table would cost more than it saves. */
const REMEMBERED = 20_000;

/** The coefficients of a system. Most are only ever needed as doubles. */
export class Weights {
  readonly doubles: number[] = [];
  private readonly numerals: string[] = [];
  private readonly fractions: Fraction[] = [];
  private readonly ids = new Map<string, number>();

  /** Undefined for zero. */
  idOf(numeral: string): number | undefined {
    if (numeral === this.numerals[this.numerals.length - 1]) return this.numerals.length - 1;
    const known = this.ids.get(numeral);
    if (known !== undefined) return known;
    if (isZeroNumeral(numeral)) return undefined;
    if (this.ids.size < REMEMBERED) this.ids.set(numeral, this.numerals.length);
    this.doubles.push(toDouble(numeral));
    return this.numerals.push(numeral) - 1;
  }

  exact(id: number): Fraction {
    const value = (this.fractions[id] ??= Fraction.parse(this.numerals[id]!));
    return value.equals(Fraction.ONE) ? Fraction.ONE : value;
  }
}
