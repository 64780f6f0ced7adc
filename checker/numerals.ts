/** Reads numerals, within the limit on digits. */
import { budget } from "./budget.js";
import { lookUp } from "./collections.js";
import type { Column } from "./column.js";
import { malformed } from "./failure.js";
import { type Integer, NOUGHT, over, UNIT } from "./integers.js";
import { denominator, gcd, parse, type Rational, times } from "./rational.js";

/** A number, or none, for each head, exit or choice. */
export type Numbers = (Rational | undefined)[];

/** Rows repeat their numerals, so each is kept until the call of the checker ends. */
export const numeralsRead = new Map<string, Rational>();

/** Its length and its exponent count together. */
function withinLimit(numeral: string): string {
  const exponent = Number(/[eE][+-]?(\d+)$/.exec(numeral)?.[1] ?? 0);
  return numeral.length + exponent > budget.digits ? malformed("digits", numeral) : numeral;
}

export const readAfresh = (numeral: string): Rational => parse(withinLimit(numeral));
export const read = (numeral: string): Rational => lookUp(numeralsRead, numeral, readAfresh);

export type Lookup = (index: number) => Rational | undefined;

/** A column may have millions of numerals, so each is parsed only when it is looked up. */
export function readColumn({ numbers, places }: Column, length: number): Lookup {
  if (places.length !== length) malformed("packed", "length");
  numbers.forEach(withinLimit);
  if (places.some((place) => place > numbers.length)) malformed("packed", "place");
  const parsed: Numbers = Array(numbers.length + 1);
  return (index) => {
    const place = places[index];
    return place ? (parsed[place] ??= parse(numbers[place - 1]!)) : undefined;
  };
}

/** For a column without inf that `readColumn` has passed: a denominator of all its numbers that `common` divides, and the numerators by index. An absent row is 0. */
export function overOneDenominator({ numbers, places }: Column, common = UNIT): [Integer, Integer[]] {
  const dens: Integer[] = [];
  const nums = numbers.map((numeral) => {
    const value = parse(numeral);
    dens.push(denominator(value));
    return value.num;
  });
  for (const den of new Set(dens)) common = times(common, over(den, gcd(common, den)));
  dens.forEach((den, i) => (nums[i] = times(nums[i]!, over(common, den))));
  return [common, places.map((place) => nums[place - 1] ?? NOUGHT)];
}
