/** What a value claims when a tool printed it, and not a person. */
import { InputError } from "../../common/errors.js";
import { digitCount, Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { claimOf, type Context, interval, numeralOf, showNumber } from "./claims.js";
import type { Claimed, IntervalClaim, Values } from "./entries.js";

/** Tools drop trailing zeros, and none prints fewer digits than this. */
const FEWEST_DIGITS = 6;
/** A double is sure of no more. */
const MOST_DIGITS = 15;

/** PRISM prints a constant to this many. */
const DIGITS_OF_CONSTANT = 12;

const HASKELL_PAIR = /^(?:ApproxSingleResult\s*)?\(\s*\(?(-?\d+)\)?\s*%\s*(\d+)\s*,\s*(\d+)\s*%\s*(\d+)\s*\)$/;
/** PRISM's and Storm's marks of an exact engine: the word, or the rounded value beside the exact one. */
const EXACT = /^(?:exact|approx\. .*|~?[\d.E-]+)$/;

export function significantDigits(numeral: string): number {
  const printed = numeral.replace(/e.*|\D/g, "").replace(/^0+/, "").length;
  return Math.min(Math.max(printed, FEWEST_DIGITS), MOST_DIGITS);
}

/** Whether a log would show a constant's value like this, as it shows 1/3 as 0.333333333333. */
export function isPrintedAs(value: string, printed: string, limits: Limits): boolean {
  const [exact, shown] = [value, printed].map((text) =>
    digitCount(text) > limits.digits ? undefined : Fraction.tryParse(text),
  );
  if (!exact || !shown) return value === printed;
  return exact.equals(shown) || (exact.den !== 1n && exact.round(DIGITS_OF_CONSTANT, "nearest").equals(shown));
}

const looksRounded = (constant: string): boolean =>
  /^-?\d*\.\d+(?:e|$)/i.test(constant) && significantDigits(constant.toLowerCase()) >= DIGITS_OF_CONSTANT - 1;

/** The constants with so many digits that they may have had more. */
export const roundedAmong = (constants: Values): string[] =>
  Object.keys(constants).filter((name) => looksRounded(constants[name]!));

/** `0.5 (exact) (~0.5)` is a value with two remarks. */
export function splitRemarks(printed: string): { value: string; remarks: string[] } {
  if (HASKELL_PAIR.test(printed)) return { value: printed, remarks: [] };
  const [, value = printed, remarks] = /^(.*?\S)\s+\((.*)\)$/.exec(printed) ?? [];
  return { value, remarks: remarks?.split(/\)\s+\(/) ?? [] };
}

/** How far the printing of a double may have moved it. */
const roundingOf = (number: Fraction): Fraction =>
  number.sign === 0 ? number : Fraction.decimal(5n, number.magnitude() - MOST_DIGITS);

/** Bounds that a tool computed in doubles. */
export function boundsInDoubles(from: string, to: string, context: Context): IntervalClaim {
  const widen = (printed: string, direction: "add" | "sub"): string => {
    const numeral = numeralOf(printed, context);
    if (numeral === "inf") return numeral;
    const end = Fraction.parse(numeral);
    return showNumber(end[direction](roundingOf(end)));
  };
  return interval(widen(from, "sub"), widen(to, "add"), context);
}

/** A tool's error estimate says nothing about the rounding of the double that it goes with. */
export function estimate(middle: string, radius: string, context: Context): Claimed {
  const [value, error] = [numeralOf(middle, context), numeralOf(radius, context)];
  if (error === "inf") return interval("0", "inf", context);
  if (value === "inf") return { kind: "point", value };
  const [centre, distance] = [Fraction.parse(value), Fraction.parse(error)];
  if (distance.compare(roundingOf(centre)) <= 0) return { kind: "point", value, digits: MOST_DIGITS };
  return { ...interval(showNumber(centre.sub(distance)), showNumber(centre.add(distance)), context), middle: value };
}

export function claimOfTool(value: string, remarks: readonly string[], context: Context): Claimed {
  const pair = HASKELL_PAIR.exec(value);
  if (pair) {
    const [lower, upper] = [1, 3].map((at) => numeralOf(`${pair[at]}/${pair[at + 1]}`, context));
    return { kind: "interval", lower: lower!.startsWith("-") ? "0" : lower!, upper: upper! };
  }
  if (/^Term(?:Sat|Unsat)$/.test(value)) return { kind: "truth", holds: value === "TermSat" };
  if (value.includes("{"))
    throw new InputError(`${cite(value)} is not a number, but a function or a set of values`, context.place);
  const radius = remarks.map((remark) => /^\+\/-\s*([^\s;)]+)/.exec(remark)?.[1]).find(Boolean);
  if (radius !== undefined) return estimate(value, radius, context);

  const claimed = claimOf(value, context);
  // A tool's round brackets make a pair, and not an open interval.
  if (claimed.kind === "interval") return { ...claimed, open: undefined };
  if (claimed.kind !== "point" || claimed.value === "inf" || claimed.value.includes("/")) return claimed;
  const { num, den } = Fraction.parse(claimed.value);
  // This remark means that there was no error but that of rounding to doubles.
  const inDoubles = remarks.includes("exact floating point");
  const isWhole = den === 1n && Number.isSafeInteger(Number(num));
  if (inDoubles ? isWhole : remarks.some((remark) => EXACT.test(remark)))
    return { kind: "point", value: `${num}/${den}` };
  return { ...claimed, digits: inDoubles ? MOST_DIGITS : significantDigits(claimed.value) };
}

/** POPACheck's short output rounds each bound to the nearest, so each may be off by half of its last digit. */
export function roundedBounds(lower: string, upper: string, context: Context): Claimed {
  const widen = (printed: string, direction: bigint): string => {
    const numeral = numeralOf(printed, context);
    const decimals = /^-?\d+\.(\d+)$/.exec(numeral)?.[1]!.length;
    if (decimals === undefined) return numeral;
    return Fraction.parse(numeral)
      .add(Fraction.decimal(5n * direction, -decimals - 1))
      .toDecimal()!;
  };
  return interval(widen(lower, -1n), widen(upper, 1n), context);
}
