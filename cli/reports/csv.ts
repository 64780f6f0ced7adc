/** Results as CSV, for spreadsheets and plotting tools. */
import type { Constants, Result } from "../../api/jobs/report.js";
import { Fraction, type Rounding } from "../../common/fraction.js";
import { plain } from "../terminal.js";

const DIGITS = 17;

/** A spreadsheet would take 1/3 for a date. */
function decimal(numeral: string, rounding: Rounding): string {
  if (!numeral.includes("/")) return numeral;
  const value = Fraction.parse(numeral);
  return value.toDecimal() ?? value.round(DIGITS, rounding).toDecimal()!;
}

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
function textCell(text: string): string {
  const safe = plain(text).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** One row for each result. Bounds are rounded outwards. */
export function csvOf(results: readonly (Result & { constants?: Constants })[], swept: readonly string[] = []): string {
  const rows = results.map(({ constants = {}, query, verdict, lower, upper }) => [
    ...swept.map((name) => decimal(constants[name]!, "nearest")),
    ...[textCell(query), verdict, decimal(lower, "down"), decimal(upper, "up")],
  ]);
  const header = [...swept, "query", "verdict", "lower", "upper"].map(textCell);
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}

/** A whole number stays as it is, sign and all. */
export const csvOfTexts = (rows: readonly (readonly string[])[]): string =>
  rows.map((row) => `${row.map((cell) => (/^-?\d+$/.test(cell) ? cell : textCell(cell))).join(",")}\n`).join("");
