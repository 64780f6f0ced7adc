/** Columns of numerals repeat themselves, so work on a numeral is done once. */
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";

/** A numeral for each state. Absent is 0 in a lower bound and infinite in an upper one. */
export type Numerals = (state: number) => string | undefined;

export function remembered<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => cached(known, key, () => make(key));
}

/** 1 minus each lower bound. */
export function oneMinus(numerals: Numerals): Numerals {
  const rest = remembered((numeral: string) => Fraction.ONE.sub(Fraction.parse(numeral)).toString());
  return (state) => rest(numerals(state) ?? "0");
}
