/** Reads the numerals of one certificate, within its limit on digits. */
import { keep } from "./collections.js";
import { malformed } from "./failure.js";
import { parse, type Rational } from "./rational.js";
import type { Column } from "./shape.js";

/** A number, or none, for each head, exit or choice. */
export type Numbers = (Rational | undefined)[];

export class Numerals {
  /** Rows repeat their numerals, and f reads a rule's weight each time that it needs it. */
  private known = new Map<string, Rational>();

  constructor(private maxDigits: number) {}

  read(numeral: string, path = ""): Rational {
    return this.known.get(numeral) ?? keep(this.known, numeral, this.parse(numeral, path));
  }

  column({ numbers, places }: Column, length: number, path: string): Numbers {
    if (places.length !== length) malformed("packed", path, "length");
    if (places.some((place) => place > numbers.length)) malformed("packed", path, "place");
    const byPlace = [undefined, ...numbers.map((numeral) => this.parse(numeral, path))];
    return places.map((place) => byPlace[place]);
  }

  private parse(numeral: string, path: string): Rational {
    return parse(numeral, this.maxDigits) ?? malformed("digits", path, numeral);
  }
}
