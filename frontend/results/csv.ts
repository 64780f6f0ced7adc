/** Tables as spreadsheets save them. */
import { CsvError, type Info, parse } from "csv-parse/sync";
import { InputError, type Place } from "../../common/errors.js";
import { looksLikeValue } from "./claims.js";
import type { Entry, ResultsOptions } from "./entries.js";
import { type Columns, columnsOf, holdsRemarks, isHeaderOfPrism, namedRow, resultsOf, unnamedRow } from "./tables.js";

/** The comma comes late and the bar last, since they also stand inside numbers and queries. */
const DELIMITERS = ["\t", ";", ",", "|"];
const NO_NUMBER = /^(?:Error:|\[)/;
const SEPARATOR_LINE = /^"?sep=(.)"?[^\S\n]*(?=\n)/i;

interface Cells {
  readonly cells: readonly string[];
  readonly place: Place;
}

function recordsOf(text: string, delimiter: string, file: string): Cells[] {
  const lines = text.split("\n");
  const lenient = { relax_quotes: true, relax_column_count: true, ltrim: true, skip_empty_lines: true };
  try {
    const parsed = parse(text, { delimiter, info: true, ...lenient }) as unknown as { record: string[]; info: Info }[];
    return parsed
      .map(({ record, info: { lines: line } }) => ({
        cells: record.map((cell) => cell.trim()),
        place: { file, line, column: 1, excerpt: lines[line - 1] },
      }))
      .filter(({ cells }) => cells.some((cell) => cell !== ""));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const unclosed = error.code === "CSV_QUOTE_NOT_CLOSED";
    const line = unclosed ? lines.findIndex((row) => row.split('"').length % 2 === 0) + 1 : 0;
    throw new InputError(unclosed ? "a quote is not closed" : error.message, {
      file,
      line: line || Number(error.lines),
    });
  }
}

const cellsOf = (line: string, delimiter: string): string[] => line.replaceAll('"', "").split(delimiter);

const delimiterOfHeader = (lines: readonly string[], file: string): string | undefined =>
  DELIMITERS.find((delimiter) => lines.some((line) => columnsOf(cellsOf(line, delimiter), { file })));

export const hasHeader = (text: string, file: string): boolean =>
  SEPARATOR_LINE.test(text) || delimiterOfHeader(text.split("\n"), file) !== undefined;

/** The one that gives a header, or else the first that gives every row a query and a value. */
function delimiterOf(text: string, file: string): string {
  const sample = text.split("\n").filter((line) => line.trim() !== "");
  const hasValues = (delimiter: string): boolean =>
    sample.some(
      (line) => !line.startsWith("#") && line.includes(delimiter) && cellsOf(line, delimiter).some(looksLikeValue),
    );
  return delimiterOfHeader(sample, file) ?? DELIMITERS.find(hasValues) ?? ",";
}

/** What stands above the header may hold neither a result nor a constant, which would go unread. */
function requireTitle({ cells, place }: Cells): void {
  const filled = cells.filter((cell) => cell !== "");
  if (filled[0]!.startsWith("#")) return;
  if (filled.length > 1 && filled.some(looksLikeValue))
    throw new InputError('this result stands above the header; if it is a title, start it with "#"', place);
  if (filled.some((cell) => /\w\s*=\s*(?:[-\d.]|true|false)/i.test(cell)))
    throw new InputError(
      'this title gives a value; give it a column, or start the line with "#" and use --const',
      place,
    );
}

/** No query, result or constant starts with `#`, but a remark or the number of a row may. */
function isComment({ cells, place }: Cells, columns: Columns | undefined): boolean {
  if (!cells[0]!.startsWith("#")) return false;
  const mayBeRow = columns && holdsRemarks(columns, 0) && cells.slice(1).some(looksLikeValue);
  if (!mayBeRow) return true;
  if (/^\s*"/.test(place.excerpt ?? "")) return false;
  throw new InputError("this row may be a comment, or a result; delete it, or put its first cell in quotes", place);
}

export function readCsv(whole: string, { file, limits }: ResultsOptions): Entry[] {
  const text = whole.replace(SEPARATOR_LINE, "");
  const delimiter = SEPARATOR_LINE.exec(whole)?.[1] ?? delimiterOf(text, file);
  const records = recordsOf(text, delimiter, file);
  const headerWith = (needsQuery: boolean): number =>
    records.findIndex(({ cells, place }) => columnsOf(cells, place, needsQuery));
  const headerAt = headerWith(true) === -1 ? headerWith(false) : headerWith(true);
  const header = records[headerAt];
  const columns = header && columnsOf(header.cells, header.place);
  records.slice(0, Math.max(headerAt, 0)).forEach(requireTitle);
  const isData = ({ cells, place }: Cells): boolean =>
    !isComment({ cells, place }, columns) && cells.join() !== header?.cells.join() && !/^[-:]+$/.test(cells.join(""));
  const hasHeaderOfPrism = delimiter === "," && columns && isHeaderOfPrism(columns);
  const rows = records
    .slice(headerAt + 1)
    .filter(isData)
    .map(({ cells, place }) => {
      if (!columns) return unnamedRow(cells, place);
      const last = header.cells.length - 1;
      // PRISM quotes neither its errors nor its ranges.
      if (hasHeaderOfPrism && NO_NUMBER.test(cells[last] ?? ""))
        return namedRow([...cells.slice(0, last), cells.slice(last).join(",")], columns, place);
      if (cells.findLastIndex((cell) => cell !== "") >= header.cells.length)
        throw new InputError(
          `this row has more cells than the header; quote a cell that has "${delimiter}" in it`,
          place,
        );
      return namedRow(cells, columns, place);
    });
  const split = rows.find(({ lower = "", upper = "" }) => /^\d+,\d{2,}$/.test(`${lower},${upper}`));
  if (
    !columns &&
    delimiter === "," &&
    split &&
    !rows.some(({ value, lower, upper }) => /[./]/.test(`${value}${lower}${upper}`))
  )
    throw new InputError("this may be an interval or a decimal comma; add the header query,lower,upper", split.place);
  return resultsOf(rows, limits, {
    usualMark: delimiter === ";" ? "," : undefined,
    hasHeaderOfPrism,
  });
}
