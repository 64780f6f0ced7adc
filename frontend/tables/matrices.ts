/** A chain as a matrix, with the names of its states above it, beside it, both or neither. */
import { cite, count, listNames } from "../../common/wording.js";
import { TextTable } from "../chains/lists.js";
import { type Entry, filled, type Layout, MOST_TITLE_ROWS } from "./layout.js";
import { isBlank, isNear, isNumber, isWhole, roughValue } from "./numerals.js";
import type { Row, Table } from "./rows.js";

const TOTAL = /^(?:(?:grand |row |column )?totals?|sum|all|σ)$/i;

const sumOf = (cells: readonly (string | undefined)[]): number =>
  cells.reduce((sum, cell) => sum + roughValue(cell ?? ""), 0);
const indentOf = ({ cells }: Row): number => cells.findIndex((cell) => cell !== "");

function distinct(table: Table, names: readonly string[], rowOf: (at: number) => Row): TextTable {
  const known = new TextTable();
  names.forEach((name, at) => {
    if (name === "") table.fail("a state here has no name", rowOf(at));
    if (known.add(name) < at) table.fail(`the state ${cite(name)} is listed twice`, rowOf(at));
  });
  return known;
}

/** The cells of each row from `first` on. `targets` has the state of each column, or undefined for a column of totals. */
function entriesOf(
  table: Table,
  rows: readonly Row[],
  first: number,
  targets: readonly (number | undefined)[],
): Entry[] {
  return rows.flatMap((row, from) => {
    const cells = row.cells.slice(first);
    // Where blanks part the cells, an empty one cannot be seen.
    if (cells.length > targets.length || (table.delimiter === " " && cells.length < targets.length))
      table.fail(
        `expected ${count(targets.length, "number")} in this row, one for each state, but found ${cells.length}`,
        row,
      );
    return cells.flatMap((cell, column) => {
      const to = targets[column];
      return to === undefined || isBlank(cell) || cell === "0" ? [] : { from, to, cell, row };
    });
  });
}

/** The headings of the columns, if the rows below start with the same names. */
function headingsOf(header: Row, body: readonly Row[], side: number): string[] | undefined {
  // R leaves out the cell in the corner.
  const lacksCorner = header.cells[side] !== "" && body.every(({ width }) => width === header.width + 1);
  const headings = header.cells.slice(lacksCorner ? side : side + 1);
  const [known, own] = [new Set(headings), body.map(({ cells }) => cells[side] ?? "")];
  const shared = own.filter((name) => known.has(name));
  if (
    headings.some((heading) => heading === "") ||
    body.some(({ cells }) => cells.length > side + 1 + headings.length * 2)
  )
    return undefined;
  if (shared.some((name) => !isNumber(name))) {
    const hasNumbers = body.some(({ cells }) => isNumber(cells[side + 1] ?? "") || cells[side + 1] === "");
    return hasNumbers && !headings.slice(1).some((name) => isNumber(name) && !isWhole(name)) ? headings : undefined;
  }
  const hasCorner = lacksCorner || !isNumber(header.cells[side] ?? "");
  const areNames = headings.length > 1 && headings.every((name) => isWhole(name) || TOTAL.test(name));
  return hasCorner && areNames && shared.length === own.length && new Set(own).size === own.length
    ? headings
    : undefined;
}

function underHeadings(
  table: Table,
  header: Row,
  headings: readonly string[],
  body: readonly Row[],
  side: number,
): Layout {
  const numbersIn = ({ cells }: Row): string[] => cells.slice(side + 1, side + 1 + headings.length);
  const [last, above] = [body.at(-1)!, body.slice(0, -1)];
  const endsInTotals =
    TOTAL.test(last.cells[side]!) &&
    numbersIn(last).every(
      (cell, at) => isBlank(cell) || isNear(sumOf(above.map(({ cells }) => cells[side + 1 + at])), roughValue(cell)),
    );
  const rows = endsInTotals ? above : body;
  const lastColumn = side + headings.length;
  const hasTotals =
    TOTAL.test(headings.at(-1)!) &&
    rows.every(({ cells }) => isNear(sumOf(cells.slice(side + 1, lastColumn)), roughValue(cells[lastColumn] ?? "")));
  const columns = distinct(table, hasTotals ? headings.slice(0, -1) : headings, () => header);
  const names = distinct(
    table,
    rows.map(({ cells }) => cells[side] ?? ""),
    (at) => rows[at]!,
  );
  const withoutColumn = names.texts.filter((name) => columns.find(name) === undefined);
  const withoutRow = columns.texts.filter((name) => names.find(name) === undefined);
  const targets = [...columns.texts.map((name) => names.add(name)), ...(hasTotals ? [undefined] : [])];
  return {
    shape: "matrix",
    names,
    size: names.texts.length,
    entries: entriesOf(table, rows, side + 1, targets),
    notes: hasTotals || endsInTotals ? ["the totals are left out"] : [],
    doubts:
      withoutColumn.length > 0 && withoutRow.length > 0
        ? [
            `there is no column for ${listNames(withoutColumn)} and no row for ${listNames(withoutRow)}; is a name misspelt?`,
          ]
        : [],
  };
}

/** Names above and beside the matrix. They are matched, so their order may differ. */
export function namedMatrix(table: Table): Layout | undefined {
  for (const [at, header] of table.rows.slice(0, MOST_TITLE_ROWS).entries()) {
    // A lone word is a caption or a note, unless it is a state whose row is empty.
    const isCaption = (row: Row): boolean =>
      filled(row).length === 1 && !header.cells.includes(filled(row)[0]!) && !isNumber(filled(row)[0]!);
    const body = table.rows.slice(at + 1).filter((row) => !isCaption(row) && row.cells.join() !== header.cells.join());
    if (
      body.length === 0 ||
      body.some(
        (row) =>
          filled(row)
            .slice(1)
            .filter((cell) => header.cells.includes(cell) && !isNumber(cell)).length > 1,
      )
    )
      continue;
    const side = body.reduce((least, row) => Math.min(least, indentOf(row)), Infinity);
    const headings = headingsOf(header, body, side);
    if (headings) return underHeadings(table, header, headings, body, side);
  }
  return undefined;
}

export const countsUp = (names: readonly string[]): boolean =>
  [0, 1].some((first) => names.every((name, at) => name.replace(/^[VX]/, "") === String(first + at)));

/** A square of numbers whose columns are in the order of its rows. */
export function squareMatrix(table: Table, rows: readonly Row[], header: Row | undefined): Layout {
  const size = rows.length;
  const indent = rows.reduce((least, row) => Math.min(least, indentOf(row)), Infinity);
  const length = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const side = rows.map(({ cells }) => cells[indent] ?? "");
  const hasSide =
    side.every((cell) => !isNumber(cell) && !isBlank(cell)) || (length - indent === size + 1 && countsUp(side));
  // Empty columns on the left are a margin, unless the matrix needs them to be square.
  const first = hasSide ? indent + 1 : length - indent === size ? indent : 0;
  const widest = rows.reduce((most, { width }) => Math.max(most, width), 0);
  if (length - first > size || widest - first < size || (!hasSide && first < indent && widest > size)) {
    const found = `${count(size, "row")} and ${count(length - indent - Number(hasSide), "column")} of numbers`;
    table.fail(
      `a matrix is square, but this table has ${found}; a list of edges has the header from,to,probability`,
      rows[0],
    );
  }
  const entries = entriesOf(table, rows, first, [...rows.keys()]);
  const headings =
    header && filled(header).length >= size && filled(header).length <= size + Number(hasSide)
      ? filled(header).slice(-size)
      : undefined;
  const useHeadings = headings && (!hasSide || (countsUp(side) && !countsUp(headings)));
  const own = useHeadings ? headings : hasSide ? side : undefined;
  const differ = headings && hasSide && !countsUp(side) && !countsUp(headings);
  return {
    shape: "matrix",
    names: own && distinct(table, own, (at) => (useHeadings ? header! : rows[at]!)),
    size,
    entries,
    doubts: differ ? ["the columns have other names than the rows, and are taken to be in their order"] : [],
  };
}
