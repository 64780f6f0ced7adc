/** Numbers that are given as options. */
import { InputError } from "./errors.js";
import { digitCount, Fraction } from "./fraction.js";
import { type Limits, pastLimit } from "./limits.js";

/** `what` names the option, for the message. */
export function optionNumber(what: string, numeral: string, limits: Limits): Fraction {
  const text = String(numeral).trim();
  if (digitCount(text) > limits.digits) throw pastLimit(limits, "digits", `${what} has too many digits`);
  const value = Fraction.tryParse(text);
  if (!value) throw new InputError(`${what} must be a number such as 0.25, 1e-9 or 1/3, not ${JSON.stringify(text)}`);
  return value;
}
