/** A chain as a matrix, with the names of its states above it, beside it, both or neither. */
import { cite, count, listNames } from "../../common/wording.js";
import { TextTable } from "../chains/text-table.js";
import { type Entry, filled, type Layout, MOST_TITLE_ROWS, repeats, TOTAL } from "./layout.js";
import { isBlank, isNear, isNumber, isValue, isWhole, roughValue } from "./numerals.js";
import type { Row, Table } from "./rows.js";

const sumOf = (cells: readonly (string | undefined)[]): number =>
  cells.reduce((sum, cell) => sum + roughValue(cell ?? ""), 0);
const indentOf = ({ cells }: Row): number => cells.findIndex((cell) => cell !== "");

const holdsWords = (cells: readonly string[]): boolean =>
  !cells.every(isValue) && !cells.some((cell) => /^[\d.,]/.test(cell));

function distinct(table: Table, names: readonly string[], rowOf: (at: number) => Row): TextTable {
  const known = new TextTable();
  names.forEach((name, at) => {
    if (name === "") table.fail("a state here has no name", rowOf(at));
    if (known.add(name) < at) table.fail(`the state ${cite(name)} is listed twice`, rowOf(at));
  });
  return known;
}

/** The cells of each row from `first` on. `targets` has the state of each column, or undefined for one that is left out. */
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
    const hasNumbers = body.filter(({ cells }) => isValue(cells[side + 1] ?? "")).length * 2 >= body.length;
    return hasNumbers && !headings.slice(1).some((name) => isNumber(name) && !isWhole(name)) ? headings : undefined;
  }
  const hasCorner = lacksCorner || !isNumber(header.cells[side] ?? "");
  const areNames = headings.length > 1 && headings.every((name) => isWhole(name) || TOTAL.test(name));
  return hasCorner && areNames && shared.length === own.length && new Set(own).size === own.length
    ? headings
    : undefined;
}

function underHeadings(table: Table, header: Row, { headings, body, side }: Named): Layout {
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
  const names = distinct(
    table,
    rows.map(({ cells }) => cells[side] ?? ""),
    (at) => rows[at]!,
  );
  const isRemark = (heading: string, at: number): boolean =>
    names.find(heading) === undefined && holdsWords(rows.map(({ cells }) => cells[side + 1 + at] ?? ""));
  const remarks = headings.filter(isRemark);
  const isState = (heading: string, at: number): boolean =>
    !remarks.includes(heading) && !(hasTotals && at === headings.length - 1);
  const columns = distinct(table, headings.filter(isState), () => header);
  const withoutColumn = names.texts.filter((name) => columns.find(name) === undefined);
  const withoutRow = columns.texts.filter((name) => names.find(name) === undefined);
  const targets = headings.map((heading, at) => (isState(heading, at) ? names.add(heading) : undefined));
  const doubts = remarks.length > 0 ? [`no use is made of the column ${listNames(remarks)}`] : [];
  if (withoutColumn.length > 0 && withoutRow.length > 0)
    doubts.push(
      `there is no column for ${listNames(withoutColumn)} and no row for ${listNames(withoutRow)}; is a name misspelt?`,
    );
  return {
    shape: "matrix",
    names,
    size: names.texts.length,
    entries: entriesOf(table, rows, side + 1, targets),
    notes: hasTotals || endsInTotals ? ["the totals are left out"] : [],
    doubts,
  };
}

interface Named {
  readonly headings: readonly string[];
  readonly body: readonly Row[];
  /** The column of the rows' names. */
  readonly side: number;
}

function namedBy(header: Row, below: readonly Row[]): Named | undefined {
  const known = new Set(header.cells);
  // A lone word is a caption or a note, unless it is a state whose row is empty.
  const isCaption = ([word = "", ...more]: readonly string[]): boolean =>
    more.length === 0 && !known.has(word) && !isNumber(word);
  const body = below.filter((row) => !isCaption(filled(row)) && !repeats(row, header));
  const side = body.reduce((least, row) => Math.min(least, indentOf(row)), Infinity);
  const headings = body.length > 0 ? headingsOf(header, body, side) : undefined;
  // An edge has a second name, so it is no row of a matrix.
  const hasSecondName = ({ cells }: Row): boolean =>
    cells.slice(side + 1).some((cell) => known.has(cell) && !isValue(cell));
  return headings && !body.some(hasSecondName) ? { headings, body, side } : undefined;
}

/** The header and the rows below it, with the names of the rows moved to the left if they stand elsewhere. */
function withNamesFirst(rows: readonly Row[]): readonly Row[] {
  const [header, first] = rows as [Row, Row?];
  const column = first?.cells.findIndex((cell) => !isValue(cell) && header.cells.includes(cell)) ?? -1;
  if (
    column < 1 ||
    header.cells.some(isNumber) ||
    !first!.cells.slice(0, column).some(isNumber) ||
    first!.width !== header.width
  )
    return rows;
  return rows.map((row) => {
    const cells = [row.cells[column] ?? "", ...row.cells.toSpliced(column, 1)];
    return { ...row, cells: cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1) };
  });
}

/** Names above and beside the matrix. They are matched, so their order may differ. */
export function namedMatrix(table: Table): Layout | undefined {
  for (const at of table.rows.slice(0, MOST_TITLE_ROWS).keys()) {
    const [header, ...below] = withNamesFirst(table.rows.slice(at)) as [Row, ...Row[]];
    const named = namedBy(header, below.slice(0, MOST_TITLE_ROWS)) && namedBy(header, below);
    if (named) return underHeadings(table, header, named);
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
