/** Reads numerals, within the limit on digits. */
import { budget } from "./budget.js";
import { lookUp } from "./collections.js";
import type { Column } from "./column.js";
import { malformed } from "./failure.js";
import { parse, type Rational } from "./rational.js";

/** A number, or none, for each head, exit or choice. */
export type Numbers = (Rational | undefined)[];

/** Rows repeat their numerals, so each is kept until the call of the checker ends. */
export const numeralsRead = new Map<string, Rational>();

export const readAfresh = (numeral: string): Rational => parse(numeral, budget.digits) ?? malformed("digits", numeral);
export const read = (numeral: string): Rational => lookUp(numeralsRead, numeral, readAfresh);

export function readColumn({ numbers, places }: Column, length: number): Numbers {
  if (places.length !== length) malformed("packed", "length");
  const byPlace = [undefined, ...numbers.map(readAfresh)];
  return places.map((place) => (place < byPlace.length ? byPlace[place] : malformed("packed", "place")));
}
