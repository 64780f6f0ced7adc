/** What a published result claims, from the text of its value. */
import { compareEnds, readEnd } from "../../common/enclosure.js";
import { InputError, type Place } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { readNumber } from "../../common/read-number.js";
import type { Claimed, IntervalClaim, PointClaim, Range } from "./entries.js";

export interface Context {
  readonly limits: Limits;
  readonly place: Place;
  /** The decimal mark that the rest of the file shows. */
  readonly mark?: "." | ",";
}

const INFINITE = /^\+?(?:inf|infinity|infinite|∞)$/i;
const TRUE = /^(?:true|yes|proved|holds|wahr|vrai|verdadero)$/i;
const FALSE = /^(?:false|no|refuted|falsch|faux|falso)$/i;
const GROUPED = /^[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** `1,234` may be either a thousand or one. */
const AMBIGUOUS = /^[1-9]\d{0,2}([.,])\d{3}$/;

/** Without what spreadsheets and word processors put around a value. */
const tidy = (text: string): string =>
  text
    .replace(/^="(.*)"$|^'(.*)$/, "$1$2")
    .replace(/\s+/g, " ")
    .replaceAll("−", "-")
    .trim();

export const looksLikeValue = (text: string): boolean =>
  /^[[\](]?\s*[~≈+-]?\s*[.,]?\d/.test(tidy(text)) || [INFINITE, TRUE, FALSE].some((word) => word.test(tidy(text)));

/** The decimal mark of the values that can be read in only one way, if they agree. */
export function decimalMarkOf(values: readonly string[], otherwise?: "." | ","): Context["mark"] {
  const clear = values.map((value) => tidy(value).replace(/ ?%$/, "")).filter((value) => !AMBIGUOUS.test(value));
  const marks = new Set(clear.flatMap((value) => /^-?\d*([.,])\d+(?:e[+-]?\d+)?$/i.exec(value)?.[1] ?? []));
  if (marks.size === 0) return otherwise;
  return marks.size === 1 ? ([...marks][0] as "." | ",") : undefined;
}

function withDot(text: string, { mark, place }: Context): string {
  const doubtful = AMBIGUOUS.exec(text)?.[1];
  if (doubtful !== undefined && doubtful !== (mark ?? ".")) {
    const [whole, decimal] = [text.replace(doubtful, ""), text.replace(doubtful, mark ?? ".")];
    throw new InputError(`${cite(text)} can be read in two ways; write ${whole} or ${decimal}`, place);
  }
  const separator = doubtful === undefined ? GROUPED.exec(text)?.[1] : undefined;
  return (separator ? text.replaceAll(separator, "") : text).replace(",", ".");
}

/** Moves the point in the text, so that the digits printed stay the same. */
function hundredth(numeral: string): string {
  const [, sign, whole, decimals = "", exponent = ""] = /^(-?)(\d+)(?:\.(\d+))?(e.*)?$/.exec(numeral) ?? [];
  if (whole === undefined) return `${numeral}00`;
  const padded = whole.padStart(3, "0");
  return `${sign}${padded.slice(0, -2)}.${padded.slice(-2)}${decimals}${exponent}`;
}

export function numeralOf(printed: string, context: Context): string {
  const text = tidy(printed).replace(/^[~≈+] ?/, "");
  if (INFINITE.test(text)) return "inf";
  const numeral = withDot(text.replace(/ ?%$/, ""), context)
    .replace(/ ?\/ ?/, "/")
    .replace(/ ?[x×*] ?10\^|E/, "e")
    .replace(/^(-?)\.(?=\d)/, "$10.")
    .replace(/(?<=\d)\.(?=e|$)/, "");
  try {
    readNumber(numeral, context.limits, () => context.place);
  } catch (error) {
    if (/^[\d.e/+-]+$/.test(numeral)) throw error;
    throw new InputError(`${cite(printed)} is not a number`, context.place);
  }
  return text.endsWith("%") ? hundredth(numeral) : numeral;
}

export const showNumber = (number: Fraction): string => number.toDecimal() ?? number.toString();

/** What the last digit of a decimal numeral is worth. */
export function lastDigitOf(numeral: string): Fraction {
  const [mantissa = "", exponent = "0"] = numeral.toLowerCase().split("e");
  return Fraction.decimal(1n, Number(exponent) - (mantissa.split(".")[1]?.length ?? 0));
}

/** `0.66...` has been cut off, and the last digit of `0.66?` may be off by one. */
function pointOf(printed: string, context: Context): PointClaim {
  const [, digits, mark, percent] = /^(.*\d) ?(\.\.\.|…|\?)( ?%)?$/.exec(tidy(printed)) ?? [];
  if (digits === undefined) return { kind: "point", value: numeralOf(printed, context) };
  const value = numeralOf(digits + (percent ?? ""), context);
  if (/^-|\//.test(value)) throw new InputError(`${cite(printed)} is not a number`, context.place);
  const [centre, unit] = [Fraction.parse(value), lastDigitOf(value)];
  const lower = mark === "?" && centre.sign > 0 ? centre.sub(unit) : centre;
  return { kind: "point", value, within: { lower: showNumber(lower), upper: showNumber(centre.add(unit)) } };
}

const OPEN_ENDS = [undefined, "lower", "upper", "both"] as const;

export const leavesOut = ({ open }: Range, end: "lower" | "upper"): boolean => open === end || open === "both";

/** No quantity is negative, so a lower end below 0 says no more than 0 does. */
export function interval(lower: string, upper: string, { place }: Context, open?: Range["open"]): IntervalClaim {
  const order = compareEnds(readEnd(lower), readEnd(upper));
  if (order > 0) throw new InputError(`the lower end ${lower} is above the upper end ${upper}`, place);
  if (order === 0 && open) throw new InputError("this interval is empty; square brackets include its ends", place);
  if (readEnd(lower)?.sign !== -1 || upper.startsWith("-"))
    return { kind: "interval", lower, upper, ...(open && { open }) };
  return { kind: "interval", lower: "0", upper, ...(leavesOut({ lower, upper, open }, "upper") && { open: "upper" }) };
}

/** From the ends as they are printed. */
export function between(from: string, to: string, context: Context, open?: Range["open"]): IntervalClaim {
  const [lower, upper] = [pointOf(from, context), pointOf(to, context)];
  return interval(lower.within?.lower ?? lower.value, upper.within?.upper ?? upper.value, context, open);
}

function around(printedMiddle: string, printedRadius: string, context: Context): Claimed {
  if (printedRadius.includes("%") && !printedMiddle.includes("%"))
    throw new InputError(
      "an error in percent may be absolute or relative; write the two ends as [a, b]",
      context.place,
    );
  if (printedMiddle.includes("%") && !printedRadius.includes("%") && /[1-9]/.test(printedRadius))
    throw new InputError('this error may be in percent, or a plain number; write "%" after both', context.place);
  const [middle, radius] = [numeralOf(printedMiddle, context), numeralOf(printedRadius, context)];
  if (middle === "inf" || radius === "inf") return interval(radius === "inf" ? "0" : "inf", "inf", context);
  const [centre, error] = [Fraction.parse(middle), Fraction.parse(radius)];
  return { ...interval(showNumber(centre.sub(error)), showNumber(centre.add(error)), context), middle };
}

/** A number, a truth value, `a ± e`, or an interval such as `[a, b]`, `(a, b]` or `]a, b]`. */
export function claimOf(printed: string, context: Context): Claimed {
  const text = tidy(printed);
  if (TRUE.test(text) || FALSE.test(text)) return { kind: "truth", holds: TRUE.test(text) };
  const [, first, inside, last] = /^([[\](])(.*)([[\])])$/.exec(text) ?? [];
  const ends = [";", ", ", ","].map((comma) => inside?.split(comma)).find((parts) => parts?.length === 2);
  if (ends) return between(ends[0]!, ends[1]!, context, OPEN_ENDS[Number(first !== "[") + 2 * Number(last !== "]")]);
  const parts = text.split(/±|\+\/?-/);
  return parts.length === 2 ? around(parts[0]!, parts[1]!, context) : pointOf(printed, context);
}
