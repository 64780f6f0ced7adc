/** The compact encoding of a list of numbers, and the lists that it is made of. */
import { array, number, string as text, type, type TypeOf } from "io-ts";

export const texts = array(text);
export const integers = array(number);

/** A number for each head, choice or variable, as a place in a table of numerals. */
export const Column = type({ numbers: texts, places: integers });
export type Column = TypeOf<typeof Column>;
