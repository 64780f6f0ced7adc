/** A window of steps or cost, counted in whole units. */
import { InputError } from "../../common/errors.js";
import { divideRounding, Fraction, gcd } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import type { Window } from "../../query/syntax.js";

/** What `Meter.after` gives once the window has closed. */
export const OVER = -1;
/** Readings are stored in 32 bits, and a strict bound opens the window one unit later. */
const LARGEST_READING = 2 ** 31 - 1;

export class Meter {
  /** The window holds the readings from `first` to `last`. */
  readonly first: number;
  readonly last: number;
  /** What is counted, as the heading of a strategy's column. */
  readonly title: string;
  readonly unit: Fraction;
  private readonly units = new Map<string, number>();

  /** `amounts` are all that a step may pay. The unit is their greatest common divisor. */
  constructor({ from, to, cost }: Window, amounts: Iterable<string>, file: string) {
    this.title = cost === undefined ? "steps so far" : "cost so far";
    const values = [...new Set(amounts)].map(Fraction.parse).filter(({ sign }) => sign > 0);
    const divisorOf = (a: Fraction, b: Fraction): Fraction =>
      Fraction.of(gcd(a.num * b.den, b.num * a.den), a.den * b.den);
    this.unit = values.length > 0 ? values.reduce(divisorOf) : Fraction.ONE;
    const reading = (bound: string, rounding: "up" | "down"): number => {
      const { num, den } = Fraction.parse(bound).div(this.unit);
      const whole = Number(divideRounding(num, den, rounding));
      if (whole < LARGEST_READING) return whole;
      throw new InputError(`the bound ${bound} is too large to count up to in steps of ${this.unit}`, { file });
    };
    this.first = !from ? 0 : from.strict ? reading(from.bound, "down") + 1 : reading(from.bound, "up");
    this.last = !to ? Infinity : to.strict ? reading(to.bound, "up") - 1 : reading(to.bound, "down");
  }

  get isEmpty(): boolean {
    return this.last < this.first;
  }

  /** An amount too large for a double is past every window, so it may be rounded. */
  unitsOf(amount: string): number {
    return cached(this.units, amount, () => Number(Fraction.parse(amount).div(this.unit).num));
  }

  /** A reading as the steps or the cost that it stands for. */
  show(reading: number): string {
    if (reading === OVER) return "past the bound";
    const amount = this.unit.mul(Fraction.of(reading)).toString();
    return this.last === Infinity && reading === this.first ? `at least ${amount}` : amount;
  }

  /** In a window that never closes, all readings from `first` on are alike. */
  after(reading: number, units: number): number {
    if (this.last === Infinity) return Math.min(reading + units, this.first);
    return reading + units > this.last ? OVER : reading + units;
  }
}
