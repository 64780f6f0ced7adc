/** Rows of a query and its value or its bounds, whatever file they came from. No column is passed over. */
import { InputError, type Place } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { between, claimOf, type Context, decimalMarkOf, looksLikeValue, numeralOf } from "./claims.js";
import { type Claimed, type Entry, type Origin, published, type Values } from "./entries.js";
import { roundedAmong, significantDigits } from "./printed.js";

type Role = "query" | "value" | "lower" | "upper" | "verdict" | "model";
/** A cell of any other column, with its heading. */
export type Extra = readonly [heading: string, cell: string];
export type Row = Partial<Record<Role, string>> & {
  readonly extras?: readonly Extra[];
  /** The headings of the bounds, where the row would be whole without them. */
  readonly boundsBesideValue?: readonly string[];
  readonly place: Place;
};

/** The names that people give each column, the best first. */
const HEADINGS: Record<Role, readonly string[]> = {
  query: ["query", "queries", "property", "formula", "variable", "quantity", "name"],
  value: ["value", "values", "result", "claimed", "claimedvalue", "probability", "estimate"],
  lower: ["lower", "lowerbound", "low", "lo", "lb", "min"],
  upper: ["upper", "upperbound", "high", "hi", "ub", "max"],
  verdict: ["verdict"],
  model: ["model", "modelfile"],
};
/** What PRISM calls the last column of its dataframe. */
const QUANTITY = /^(?:Result|Probability|M(?:in|ax)imum (?:probability|expected .*)|Expected .*)$/;
const NOTE = /^(?:note|comment|remark)s?(?:\b|_)/i;
/** Remarks too, unless the cell is a number. The last ones are those of ppcert's own reports. */
const WORDS =
  /^(?:source|reference|citation|description|author|tool|name|title|reason|file|trusted|problems|certificates|swept)$/i;
const ROW_NUMBER = /^(?:|#|no\.?|nr\.?|id|index|row)$/i;
const ALL_CONSTANTS = /^(?:constants|parameters)$/i;

export interface Columns {
  readonly headings: readonly string[];
  readonly roles: ReadonlyMap<Role, number>;
}

/** Where each column is, if these cells are a header. Without a column of queries, the model's only one is meant. */
export function columnsOf(cells: readonly string[], place: Place, needsQuery = false): Columns | undefined {
  // NumPy writes its header as a comment.
  const headings = cells.map((cell, at) => (at === 0 ? cell.trim().replace(/^#\s*(?=\S)/, "") : cell.trim()));
  // Beside `value`, `MAX` is spelt as a constant is.
  const keepsCapitals = headings.some(
    (heading) => HEADINGS.value.includes(heading.toLowerCase()) && /[a-z]/.test(heading),
  );
  const names = headings.map((heading) =>
    keepsCapitals && /^M(?:IN|AX)$/.test(heading) ? heading : heading.toLowerCase().replace(/[\s_:*-]/g, ""),
  );
  const roles = new Map<Role, number>();
  for (const role of Object.keys(HEADINGS) as Role[]) {
    const name = HEADINGS[role].find((heading) => names.includes(heading));
    if (name !== undefined) roles.set(role, names.indexOf(name));
  }
  if (cells[0] === "Property" && QUANTITY.test(cells.at(-1)!)) {
    // Whatever stands between these two in PRISM's dataframe is a constant, even one named `max`.
    if (cells.at(-1) !== "Result" || !roles.has("lower") || !roles.has("upper")) roles.clear();
    roles.set("query", 0).set("value", cells.length - 1);
  }
  if (!roles.has("value") && !(roles.has("query") && (roles.has("lower") || roles.has("upper")))) return undefined;
  if (!roles.has("query")) {
    if (needsQuery || cells.length < 2 || !headings.every((heading) => /^[\p{L}_][\p{L}\d_]*$/u.test(heading)))
      return undefined;
    if (headings.some(looksLikeValue)) return undefined;
    for (const role of ["lower", "upper"] as const) roles.delete(role);
  }
  const repeated = [...roles.values()].find((at) => names.lastIndexOf(names[at]!) !== at);
  const twice = headings.find((heading, at) => heading !== "" && headings.indexOf(heading) !== at);
  if (repeated !== undefined || twice !== undefined)
    throw new InputError(`two columns are named ${cite(twice ?? cells[repeated!]!)}`, place);
  return { headings, roles };
}

/** Whether PRISM's `csv` or `dataframe` would have this header. */
export const isHeaderOfPrism = ({ headings, roles }: Columns): boolean =>
  roles.has("query") ? headings[0] === "Property" && QUANTITY.test(headings.at(-1)!) : headings.at(-1) === "Result";

export const holdsRemarks = ({ headings, roles }: Columns, at: number): boolean =>
  ![...roles.values()].includes(at) && [NOTE, WORDS, ROW_NUMBER].some((pattern) => pattern.test(headings[at]!));

export function namedRow(cells: readonly string[], { headings, roles }: Columns, place: Place): Row {
  const taken = new Set(roles.values());
  const extras = headings.flatMap((heading, at): Extra[] =>
    cells[at] && !taken.has(at) ? [[heading, cells[at]]] : [],
  );
  const bounds = [roles.get("lower"), roles.get("upper")].flatMap((at) =>
    at !== undefined && cells[at] ? headings[at]! : [],
  );
  const row: Row = { place, extras, boundsBesideValue: roles.has("value") ? bounds : [] };
  for (const [role, at] of roles) if (cells[at]) row[role] = cells[at];
  if (roles.has("query") && row.query === undefined) throw new InputError("this row has no query", place);
  // ppcert's own reports give a verdict beside the bounds.
  if (row.value === undefined && /^(?:proved|refuted)$/.test(row.verdict ?? ""))
    return { ...row, value: row.verdict, lower: undefined, upper: undefined };
  return row;
}

/** Without a header, the query is the one cell that is not a value. */
export function unnamedRow(cells: readonly string[], place: Place): Row {
  const filled = cells.filter((cell) => cell !== "");
  const query = looksLikeValue(filled[0] ?? "") && !looksLikeValue(filled.at(-1)!) ? filled.pop() : filled.shift();
  if (query !== undefined && /^[\d.,E+-]+$/i.test(query))
    throw new InputError("this row has numbers only; add a header that names the constants, such as N,value", place);
  if (filled.length === 1) return { query, value: filled[0], place };
  if (filled.length === 2) return { query, lower: filled[0], upper: filled[1], place };
  throw new InputError("expected query,value or query,lower,upper", place);
}

/** The headings of the columns that only count the rows, from 0 or 1. */
function rowNumbersIn(rows: readonly Row[]): Set<string> {
  const counts = ([heading, first]: Extra): boolean =>
    ROW_NUMBER.test(heading) &&
    /^[01]$/.test(first) &&
    rows.every(({ extras = [] }, i) =>
      extras.some(([own, cell]) => own === heading && cell === String(Number(first) + i)),
    );
  return new Set(rows[0]?.extras?.filter(counts).map(([heading]) => heading));
}

const isRemark = ([heading, cell]: Extra): boolean =>
  NOTE.test(heading) || (WORDS.test(heading) && !/^-?[\d.,/]+$/.test(cell));

/** A column that is neither a remark nor the number of the row is a constant, so the model must have it. */
function constantsOf(extras: readonly Extra[], context: Context): Values {
  const listed = ([heading, cell]: Extra): Extra[] =>
    ALL_CONSTANTS.test(heading)
      ? cell
          .split(/\s*[,;]\s*(?=[^\s,;=]+\s*=)/)
          .map((pair) => [pair.replace(/\s*=.*/, ""), pair.replace(/^.*?=\s*/, "")])
      : [[heading, cell]];
  const valueOf = ([name, cell]: Extra): Extra => {
    if (/^(?:true|false)$/i.test(cell)) return [name, cell.toLowerCase()];
    if (/^[\p{L}_][\p{L}\d_]*$/u.test(name) && looksLikeValue(cell)) return [name, numeralOf(cell, context)];
    const column = name === "" ? "a column without a heading" : `the column ${cite(name)}`;
    throw new InputError(
      `${column} gives neither results nor a constant; if it is a remark, start its heading with "note"`,
      context.place,
    );
  };
  return Object.fromEntries(
    extras
      .filter((extra) => !isRemark(extra))
      .flatMap(listed)
      .map(valueOf),
  );
}

export interface TableStyle {
  /** The decimal mark to assume where no value shows it. */
  readonly usualMark?: Context["mark"];
  readonly hasHeaderOfPrism?: boolean;
}

/** PRISM drops trailing zeros, so a person wrote a number that has them. */
function asExported(claimed: Claimed, printed: string): Claimed {
  if (claimed.kind !== "point" || !/^\d+(?:\.\d*[1-9]|\.0)?(?:e[+-]?\d+)?$/i.test(printed)) return claimed;
  const digits = significantDigits(claimed.value);
  return { ...claimed, digits, mayBeRounded: printed.replace(/e.*|\D/gi, "").replace(/^0+/, "").length < digits };
}

export function resultsOf(
  rows: readonly Row[],
  limits: Limits,
  { usualMark, hasHeaderOfPrism }: TableStyle = {},
): Entry[] {
  // PRISM's dataframe has the names of the properties, and never their text.
  const mayBeExport = hasHeaderOfPrism && rows.every(({ query = "" }) => /^\w*$/.test(query));
  const values = rows.flatMap(({ value, lower, upper }) => [value ?? "", lower ?? "", upper ?? ""]);
  const shown = decimalMarkOf(values);
  const mark = shown ?? (values.some((value) => value.includes(",")) ? decimalMarkOf(values, usualMark) : undefined);
  const rowNumbers = rowNumbersIn(rows);
  const propertyCount = mayBeExport ? new Set(rows.map(({ query }) => query)).size : undefined;
  return rows.flatMap(({ query, value, lower, upper, model, extras = [], boundsBesideValue = [], place }): Entry[] => {
    if (mayBeExport && value?.startsWith("Error:"))
      return [new InputError(`PRISM gives no result here, but ${cite(value)}`, place)];
    const [context, claims] = [{ limits, place, mark }, [] as [printed: string, claimed: Claimed][]];
    if (value !== undefined)
      claims.push([value, mayBeExport ? asExported(claimOf(value, context), value) : claimOf(value, context)]);
    if (lower !== undefined || upper !== undefined) {
      const [from, to] = [lower ?? "0", upper ?? "inf"];
      claims.push([`[${from}${`${from}${to}`.includes(",") ? ";" : ","} ${to}]`, between(from, to, context)]);
    }
    if (claims.length === 0)
      throw new InputError(`there is no value for ${query === undefined ? "this row" : cite(query)}`, place);
    const constants = constantsOf(
      extras.filter(([heading]) => !rowNumbers.has(heading)),
      context,
    );
    const otherColumns = [...boundsBesideValue, ...extras.map(([heading]) => heading)].filter(
      (heading) => !Object.hasOwn(constants, heading),
    );
    const origin: Origin = {
      constants,
      rounded: roundedAmong(constants),
      model: { file: model },
      propertyCount,
      ...(otherColumns.length > 0 && { otherColumns }),
    };
    return claims.map(([printed, claimed]) => ({ ...published(query, printed, claimed, place), origin }));
  });
}
