/** Phrases that messages share. */
import type { Fraction } from "./fraction.js";
import { quote } from "./names.js";

const LISTED = 12;
const LONGEST_NAME = 60;

export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

export const shorten = (text: string, length = LONGEST_NAME): string =>
  text.length > length ? `${text.slice(0, length)}...` : text;

/** A user's text inside a message. */
export const cite = (text: string): string => quote(shorten(text));

/** "the labels are "a", "b"", cut short when there are many. */
export function whatExists(plural: string, names: Iterable<string>): string {
  const all = [...names];
  return all.length === 0 ? `it has no ${plural}` : `its ${plural} are ${listNames(all)}`;
}

export function listNames(names: readonly string[]): string {
  const rest = names.length > LISTED ? ` and ${names.length - LISTED} more` : "";
  return names.slice(0, LISTED).map(cite).join(", ") + rest;
}

/** Exact where that is short, and never rounded so far that it looks like 1. */
export function showSum(sum: Fraction): string {
  const exact = sum.toString();
  if (exact.length <= 24) return exact;
  const nearOne = sum.round(12, "nearest");
  if (nearOne.num !== nearOne.den) return `about ${nearOne.toDecimal()}`;
  const gap = sum.sub(nearOne);
  return `about 1 ${gap.sign < 0 ? "-" : "+"} ${gap.abs().round(3, "nearest").toDecimal()}`;
}

/** As `--const` takes them. */
export const showConstants = (constants: Readonly<Record<string, string | number | boolean>>): string =>
  Object.entries(constants)
    .map(([name, value]) => `${name}=${value}`)
    .join(",");
