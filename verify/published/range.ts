/** The true values that would make a published number right, and how far off a wrong one is. */
import { Fraction } from "../../common/fraction.js";
import type { Claimed } from "../../frontend/results/index.js";
import { type Enclosure, readEnd } from "../../common/enclosure.js";

type Point = Extract<Claimed, { kind: "point" }>;

/** Nobody rounds a probability to a whole number: `1` is how people write 1.000000. */
const PLACES_OF_WHOLE_PROBABILITY = 6;
/** A tool prints any greater number with an exponent, and not as 0. */
const ROUNDS_TO_ZERO = "2.5e-324";
const ERROR_DIGITS = 4;

const show = (end: Fraction): string => end.toDecimal() ?? end.toString();

/** Half of the last digit printed. A fraction is exact. */
function roundingError(numeral: string, isProbability: boolean): Fraction {
  if (numeral.includes("/")) return Fraction.ZERO;
  const [mantissa = "", exponent = "0"] = numeral.toLowerCase().split("e");
  const places = (mantissa.split(".")[1]?.length ?? 0) - Number(exponent);
  return Fraction.decimal(5n, -1 - (isProbability && places <= 0 ? PLACES_OF_WHOLE_PROBABILITY : places));
}

/** Half of the last significant digit. Just below a power of ten, that digit is worth a tenth as much. */
function toSignificant(value: Fraction, digits: number): Enclosure {
  if (value.sign === 0) return { lower: "0", upper: ROUNDS_TO_ZERO };
  const magnitude = value.magnitude();
  const isPowerOfTen = value.equals(Fraction.decimal(1n, magnitude));
  const below = Fraction.decimal(5n, magnitude - digits - (isPowerOfTen ? 1 : 0));
  return { lower: show(value.sub(below)), upper: show(value.add(Fraction.decimal(5n, magnitude - digits))) };
}

/** `tolerance` is relative to the published value, and takes the place of its digits. */
export function rangeAround(
  { value: numeral, digits }: Point,
  isProbability: boolean,
  tolerance?: Fraction,
): Enclosure {
  if (numeral === "inf") return { lower: "inf", upper: "inf" };
  const value = Fraction.parse(numeral);
  if (digits !== undefined && !tolerance) return toSignificant(value, digits);
  const radius = tolerance ? tolerance.mul(value.abs()) : roundingError(numeral, isProbability);
  const [lower, upper] = [value.sub(radius), value.add(radius)];
  return { lower: lower.sign < 0 && upper.sign >= 0 ? "0" : show(lower), upper: show(upper) };
}

/** |published − true| / true, or its limit. Undefined is infinity. */
function errorAt(published: Fraction | undefined, truth: Fraction | undefined): Fraction | undefined {
  if (!published) return undefined;
  if (!truth || published.sign === 0) return Fraction.ONE;
  return truth.sign === 0 ? undefined : published.sub(truth).abs().div(truth);
}

/** Bounds on the relative error of a refuted number. That of an interval is of its middle, or else its nearer end. */
export function relativeError(claimed: Exclude<Claimed, { kind: "truth" }>, truth: Enclosure): Enclosure {
  const isBelow = (a?: Fraction, b?: Fraction): boolean => a !== undefined && (!b || a.compare(b) < 0);
  const [low, high] = [readEnd(truth.lower), readEnd(truth.upper)];
  const nearerEnd = ({ lower, upper }: Enclosure): string => (isBelow(low, readEnd(lower)) ? lower : upper);
  const published = readEnd(claimed.kind === "point" ? claimed.value : (claimed.middle ?? nearerEnd(claimed)));
  // The published value lies outside the enclosure, so the error is monotone on it.
  const [atLow, atHigh] = [errorAt(published, low), errorAt(published, high)];
  const [least, most] = isBelow(atHigh, atLow) ? [atHigh, atLow] : [atLow, atHigh];
  return {
    lower: least?.round(ERROR_DIGITS, "down").toDecimal() ?? "inf",
    upper: most?.round(ERROR_DIGITS, "up").toDecimal() ?? "inf",
  };
}
