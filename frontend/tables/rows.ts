/** The rows and cells of a table, as spreadsheets, R, pandas and NumPy write or print it. */
import { CsvError, type Info, parse } from "csv-parse/sync";
import { InputError, type Place, placeAt } from "../../common/errors.js";
import { sparingly } from "../../common/ticks.js";
import { cite } from "../../common/wording.js";
import { isBlank, isNumber } from "./numerals.js";

const SEPARATOR_LINE = /^"?sep=(.)"?[^\S\n]*(?=\n)/i;
const COMMENT = /^(?:#|\/\/)/;
/** A mark that stands apart from the words after it. */
const PROSE = /^(?:#+|\/\/)(?:\s|$)/;
const SAMPLED_LINES = 200;
/** Stands for any run of blanks. */
const BLANKS = " ";

export interface Row {
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  /** With those. */
  readonly width: number;
  readonly line: number;
}

const wordsOf = (line: string): string[] =>
  Array.from(line.replace(/(?<=\d)\s%/g, "%").matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);

const unquoted = (line: string): string => line.replace(/"[^"]*"/g, "x");

/** Whether commas part all lines alike and the other mark does not, so that it belongs to names such as `a|b`. */
function standsInNames(mark: string, lines: readonly string[]): boolean {
  const sample = lines
    .filter((line) => line.trim() !== "")
    .slice(0, SAMPLED_LINES)
    .map(unquoted);
  const partsAlike = (delimiter: string): boolean =>
    sample.every(
      (line) => line.includes(delimiter) && line.split(delimiter).length === sample[0]!.split(delimiter).length,
    );
  return partsAlike(",") && !partsAlike(mark) && !sample.some((line) => /[;|]\s*\d+,\d/.test(line));
}

/** The comma comes last, since it also stands inside numbers. */
function delimiterOf(lines: readonly string[]): string {
  const sample = lines.filter((line) => /\d/.test(line) && !line.startsWith("#")).slice(-SAMPLED_LINES);
  const used = sample.length > 0 ? sample : lines.filter((line) => line.trim() !== "").slice(-SAMPLED_LINES);
  const most = (test: (line: string) => boolean): boolean => used.filter(test).length * 2 >= used.length;
  const splitsAt = (delimiter: string): boolean =>
    most((line) => unquoted(line).trim().includes(delimiter)) && !standsInNames(delimiter, lines);
  const hasCommasInNumbersOnly = (line: string): boolean => {
    const words = wordsOf(unquoted(line));
    return words.length > 1 && words.every((word) => !word.includes(",") || (isNumber(word) && !word.endsWith(",")));
  };
  const plain = splitsAt(",") && !most(hasCommasInNumbersOnly) ? "," : BLANKS;
  if (splitsAt(";")) return ";";
  return most((line) => unquoted(line).includes("\t") && !/,\t|\t,(?!\d)/.test(line))
    ? "\t"
    : splitsAt("|")
      ? "|"
      : plain;
}

/** How Python and MATLAB write a matrix. */
const LIST_START = /^\s*(?:(?:np\.)?(?:array|matrix)\()?\[[\s[]*[\d.]+(?![\d.]|,\])/;

/** The rows of a list in brackets. In a nested one, a row may run over several lines, or share its line with others. */
function listedRows(text: string, file: string): Row[] {
  const [start, end] = [text.indexOf("["), text.lastIndexOf("]") + 1];
  const ends = text.includes("[", start + 1) ? "]" : "];\n";
  const rest = /[^\s);]/.exec(
    end > 0 ? text.slice(end).replace(/^\s*,\s*dtype=[\w.]+|#.*/g, (part) => " ".repeat(part.length)) : "",
  );
  if (rest) throw new InputError("expected nothing after the matrix", placeAt(file, text, end + rest.index));
  const rows: Row[] = [];
  let [line, cells] = [text.slice(0, start).split("\n").length, [] as string[]];
  for (const [token] of `${text.slice(start, end || undefined)}]`.matchAll(/[\];\n]|[^\s[\],;]+/g)) {
    if (!/^[\];\n]/.test(token)) cells.push(token);
    else if (ends.includes(token) && cells.length > 0) {
      rows.push({ cells, width: cells.length, line });
      cells = [];
    }
    if (token === "\n") line++;
  }
  return rows;
}

export class Table {
  rows: Row[] = [];
  readonly delimiter: string;
  /** For each step of a loop over the rows or the cells. */
  readonly step: () => void;
  private readonly lines: readonly string[];

  constructor(
    whole: string,
    private readonly file: string,
    tick?: (activity: string) => void,
  ) {
    const sometimes = sparingly(tick);
    this.step = () => sometimes("reading the table");
    this.lines = whole.split("\n");
    if (LIST_START.test(whole)) {
      [this.rows, this.delimiter] = [listedRows(whole, file), BLANKS];
      return;
    }
    // R prints `[1,]` and `[,1]` for rows and columns without names.
    const text = whole.replace(SEPARATOR_LINE, "").replace(/\[(\d+),\]|\[,(\d+)\]/g, '"$1$2"');
    const lines = text.split("\n");
    this.delimiter = SEPARATOR_LINE.exec(whole)?.[1] ?? delimiterOf(lines);
    if (this.delimiter === BLANKS) lines.forEach((line, index) => this.keep(wordsOf(line), index + 1));
    else this.parse(this.delimiter === "|" ? text.replace(/^[^\S\n]*\||\|[^\S\n]*$/gm, "") : text);
    this.dropComments();
  }

  place(line: number): Place {
    return { file: this.file, line, column: 1, excerpt: this.lines[line - 1] };
  }

  fail(message: string, row?: Row): never {
    throw new InputError(message, row ? this.place(row.line) : { file: this.file });
  }

  /** With the comments among them. */
  linesAbove({ line }: Row): readonly string[] {
    return this.lines.slice(0, line - 1);
  }

  isQuoted({ line }: Row): boolean {
    return /^\s*"/.test(this.lines[line - 1] ?? "");
  }

  /** A state's name may start with `#` too. That shows in its quotes, or where the name stands again inside a row. */
  private dropComments(): void {
    const isMarked = ({ cells }: Row): boolean => COMMENT.test(cells[0]!);
    if (!this.rows.some(isMarked)) return;
    const plain = this.rows.filter((row) => !isMarked(row));
    const [first, last] = [plain[0], plain.at(-1)];
    const inside = new Set(
      this.rows.flatMap((row) => (PROSE.test(row.cells[0]!) && this.delimiter === BLANKS ? [] : row.cells.slice(1))),
    );
    this.rows = this.rows.filter((row) => {
      const { cells, width, line } = row;
      if (!isMarked(row) || inside.has(cells[0]!)) return true;
      if (cells.length === 1) return false;
      if (this.isQuoted(row) || (cells[0] === "#" && this.delimiter !== BLANKS)) return true;
      const isProse = PROSE.test(cells[0]!) && (this.delimiter === BLANKS || width !== last?.width);
      const isTitle = first !== undefined && line < first.line && !cells.some(isNumber);
      if (isProse || isTitle) return false;
      return this.fail(
        `this row may be a comment, or belong to ${cite(cells[0]!)}; delete it, or put that name in quotes`,
        row,
      );
    });
  }

  private parse(text: string): void {
    const { delimiter } = this;
    // Without quotes a line is a row, and splitting is many times quicker.
    if (!text.includes('"'))
      return text.split("\n").forEach((line, index) => this.keep(line.split(delimiter), index + 1));
    const lenient = { relax_quotes: true, relax_column_count: true, ltrim: delimiter !== "\t", skip_empty_lines: true };
    try {
      parse(text, {
        delimiter,
        ...lenient,
        on_record: (cells: string[], { lines }: Info) => void this.keep(cells, lines),
      });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const unclosed = this.lines.findIndex((line) => line.split('"').length % 2 === 0) + 1;
      throw new InputError(
        "a quote is not closed, or stands inside a cell",
        unclosed ? this.place(unclosed) : { file: this.file },
      );
    }
  }

  /** Leaves out empty rows, and the line under a header. */
  private keep(raw: readonly string[], line: number): void {
    this.step();
    const cells = raw.map((cell) => cell.trim());
    while (cells.at(-1) === "") cells.pop();
    const [first = "", ...rest] = cells;
    if ((first === "" && rest.every(isBlank)) || cells.every((cell) => /^:?-{2,}:?$/.test(cell))) return;
    this.rows.push({ cells, width: raw.length, line });
  }
}
