import { InputError, type Place } from "./errors.js";
import { digitCount, Fraction } from "./fraction.js";
import { type Limits, pastLimit } from "./limits.js";

/** Reads a number that a user wrote, exactly. `where` is called only on failure. */
export function readNumber(numeral: string, limits: Limits, where: () => Place): Fraction {
  if (digitCount(numeral) > limits.digits)
    throw pastLimit(limits, "digits", "this number has too many digits", where());
  const value = Fraction.tryParse(numeral);
  if (value) return value;
  const cause = /\/0+$/.test(numeral) ? "divides by zero" : "is not a number";
  throw new InputError(`${JSON.stringify(numeral)} ${cause}`, where());
}
