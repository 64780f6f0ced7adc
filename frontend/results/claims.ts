/** What a published result claims, from the text of its value and its query. */
import { InputError, type Place } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { showName } from "../../common/names.js";
import { cite } from "../../common/wording.js";
import { readNumber } from "../../common/read-number.js";

export type Claimed =
  /** The numeral as printed, with a dot and its trailing zeros; or a fraction; or `inf`. A tool's has `digits` significant ones. */
  | { readonly kind: "point"; readonly value: string; readonly digits?: number }
  /** `middle` is the value of `value ± error`. */
  | { readonly kind: "interval"; readonly lower: string; readonly upper: string; readonly middle?: string }
  | { readonly kind: "truth"; readonly holds: boolean };

/** What a log says about a result besides its property. */
export interface Origin {
  readonly tool: "storm" | "other";
  /** The values of the model's constants, and of the property's. */
  readonly constants?: Readonly<Record<string, string>>;
  readonly propertyConstants?: Readonly<Record<string, string>>;
  /** The type that the tool took the model for, in lower case. */
  readonly modelType?: string;
  /** The state formula of Storm's `for '…' states`. */
  readonly states?: string;
}

export interface PublishedResult {
  /** Not yet parsed, since the model decides its language. Absent where the model file's own query is meant. */
  readonly query?: string;
  /** The name in front of the query; or, with `nameOnly`, all that was written, which may name a property. */
  readonly name?: string;
  readonly nameOnly?: boolean;
  readonly origin?: Origin;
  readonly place: Place;
  /** The value as the file has it. */
  readonly printed: string;
  readonly claimed: Claimed;
}

/** A result, or why a line that holds one cannot be judged. */
export type Entry = PublishedResult | InputError;

export interface ResultsOptions {
  readonly file: string;
  readonly limits: Limits;
}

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
  /^[[(]?\s*[~≈+-]?\s*[.,]?\d/.test(tidy(text)) || [INFINITE, TRUE, FALSE].some((word) => word.test(tidy(text)));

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
  const text = tidy(printed).replace(/^[~≈+] ?| ?(?:\.\.\.|…|\?)$/g, "");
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

/** No quantity is negative, so a lower end below 0 says no more than 0 does. */
export function interval(lower: string, upper: string, { place }: Context): Extract<Claimed, { kind: "interval" }> {
  if (upper !== "inf" && (lower === "inf" || Fraction.parse(lower).compare(Fraction.parse(upper)) > 0))
    throw new InputError(`the lower end ${lower} is above the upper end ${upper}`, place);
  return { kind: "interval", lower: lower.startsWith("-") && !upper.startsWith("-") ? "0" : lower, upper };
}

function around(middle: string, radius: string, context: Context): Claimed {
  if (middle === "inf" || radius === "inf") return interval(radius === "inf" ? "0" : "inf", "inf", context);
  const [centre, error] = [Fraction.parse(middle), Fraction.parse(radius)];
  if (error.sign === 0) return { kind: "point", value: middle };
  const show = (end: Fraction): string => end.toDecimal() ?? end.toString();
  return { ...interval(show(centre.sub(error)), show(centre.add(error)), context), middle };
}

/** A number, a truth value, `[a, b]` or `a ± e`. */
export function claimOf(printed: string, context: Context): Claimed {
  const text = tidy(printed);
  if (TRUE.test(text) || FALSE.test(text)) return { kind: "truth", holds: TRUE.test(text) };
  const inside = /^[[(](.*)[\])]$/.exec(text)?.[1];
  const ends = [";", ", ", ","].map((comma) => inside?.split(comma)).find((parts) => parts?.length === 2);
  const parts = ends ?? text.split(/±|\+\/?-/);
  if (parts.length !== 2) return { kind: "point", value: numeralOf(printed, context) };
  return (ends ? interval : around)(numeralOf(parts[0]!, context), numeralOf(parts[1]!, context), context);
}

/** A name alone stands for its variable, unless the model has a property of that name. */
function queryOf(written: string, claimed: Claimed): Pick<PublishedResult, "query" | "name" | "nameOnly"> {
  const text = written.replace(/[“”„]/g, '"').trim();
  if (/^"(?:[^"\\]|\\.)*"$/.test(text)) return { query: `${text}=?`, name: text.slice(1, -1), nameOnly: true };
  if (!/[=<>]/.test(text))
    return { query: claimed.kind === "truth" ? text : `${showName(text)}=?`, name: text, nameOnly: true };
  const [, name, query = ""] = /^(?:"([^"]*)"\s*:\s*)?(.*?);?$/s.exec(text)!;
  // Storm marks an expectation as `R[exp]`.
  return { query: query.trimEnd().replace(/^((?:filter\(\w+, )?[RT])\[exp\]/, "$1"), name };
}

export function published(
  written: string | undefined,
  printed: string,
  claimed: Claimed,
  { place }: Context,
): PublishedResult {
  return { ...(written !== undefined && queryOf(written, claimed)), place, printed, claimed };
}
