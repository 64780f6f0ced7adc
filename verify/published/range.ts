/** The true values that would make a published number right, and how far off a wrong one is. */
import { Fraction } from "../../common/fraction.js";
import { lastDigitOf, showNumber } from "../../frontend/results/claims.js";
import type { Claimed, PointClaim } from "../../frontend/results/index.js";
import { compareEnds, type Enclosure, isBelow, readEnd } from "../../common/enclosure.js";

/** Nobody rounds a probability to a whole number: `1` is how people write 1.000000. */
const PLACES_OF_WHOLE_PROBABILITY = 6;
/** A tool prints any greater number with an exponent, and not as 0. */
const ROUNDS_TO_ZERO = "2.5e-324";
const ERROR_DIGITS = 4;
/** A smaller miss looks like a solver's stopping error, and a greater one cannot be taken for one. */
const [LAST_DIGITS, GROSS] = ["1/1000", "1/100"];

/** Half of the last digit printed. A fraction is exact. */
function roundingError(numeral: string, isProbability: boolean): Fraction {
  if (numeral.includes("/")) return Fraction.ZERO;
  const unit = lastDigitOf(numeral);
  const isWhole = isProbability && unit.compare(Fraction.ONE) >= 0;
  return (isWhole ? Fraction.decimal(1n, -PLACES_OF_WHOLE_PROBABILITY) : unit).div(Fraction.of(2));
}

/** Half of the last significant digit. Just below a power of ten, that digit is worth a tenth as much. */
function toSignificant(value: Fraction, digits: number): Enclosure {
  if (value.sign === 0) return { lower: "0", upper: ROUNDS_TO_ZERO };
  const magnitude = value.magnitude();
  const isPowerOfTen = value.equals(Fraction.decimal(1n, magnitude));
  const below = Fraction.decimal(5n, magnitude - digits - (isPowerOfTen ? 1 : 0));
  return {
    lower: showNumber(value.sub(below)),
    upper: showNumber(value.add(Fraction.decimal(5n, magnitude - digits))),
  };
}

/** `tolerance` is relative to the published value, and takes the place of its digits. */
export function rangeAround(
  { value: numeral, digits, within }: PointClaim,
  possible: Enclosure,
  tolerance?: Fraction,
): Enclosure {
  if (numeral === "inf") return { lower: "inf", upper: "inf" };
  const value = Fraction.parse(numeral);
  if (within && !tolerance) return within;
  if (digits !== undefined && !tolerance) return toSignificant(value, digits);
  const radius = tolerance ? tolerance.mul(value.abs()) : roundingError(numeral, possible.upper === "1");
  const [lower, upper] = [value.sub(radius), value.add(radius)];
  return {
    lower: possible.lower === "0" && lower.sign < 0 && upper.sign >= 0 ? "0" : showNumber(lower),
    upper: showNumber(upper),
  };
}

/** |published − true| / true, or its limit. Undefined is infinity. */
function errorAt(published: Fraction | undefined, truth: Fraction | undefined): Fraction | undefined {
  if (!published) return undefined;
  if (truth?.equals(published)) return Fraction.ZERO;
  if (!truth || published.sign === 0) return Fraction.ONE;
  return truth.sign === 0 ? undefined : published.sub(truth).div(truth).abs();
}

/** Bounds on the relative error of a refuted number. That of an interval is of its middle, or else its nearer end. */
export function relativeError(claimed: Exclude<Claimed, { kind: "truth" }>, truth: Enclosure): Enclosure {
  if (isBelow(truth.lower, "0") && !isBelow(truth.upper, "0")) return { lower: "0", upper: "inf" };
  const [low, high] = [readEnd(truth.lower), readEnd(truth.upper)];
  const nearerEnd = ({ lower, upper }: Enclosure): string => (isBelow(lower, truth.lower) ? upper : lower);
  const published = readEnd(claimed.kind === "point" ? claimed.value : (claimed.middle ?? nearerEnd(claimed)));
  // The published value lies outside the enclosure, so the error is monotone on it.
  const [atLow, atHigh] = [errorAt(published, low), errorAt(published, high)];
  const [least, most] = compareEnds(atHigh, atLow) < 0 ? [atHigh, atLow] : [atLow, atHigh];
  return {
    lower: least?.round(ERROR_DIGITS, "down").toDecimal() ?? "inf",
    upper: most?.round(ERROR_DIGITS, "up").toDecimal() ?? "inf",
  };
}

export type Miss = "last-digits" | "gross";

/** Undefined in between, and where the bounds on the error leave it open. */
export const missOf = ({ lower, upper }: Enclosure): Miss | undefined =>
  isBelow(GROSS, lower) ? "gross" : isBelow(LAST_DIGITS, upper) ? undefined : "last-digits";
