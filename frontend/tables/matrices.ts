/** A chain as a matrix, with the names of its states above it, beside it, both or neither. */
import { cite, count, listNames } from "../../common/wording.js";
import { Numbering } from "../../common/numbering.js";
import { isEdgeHeader } from "./edges.js";
import { unitInTitle } from "./headings.js";
import { type Entry, filled, type Layout, MOST_TITLE_ROWS, repeats, TOTAL } from "./layout.js";
import { isBlank, isNumber, isValue, isWhole } from "./numerals.js";
import type { Row, Table } from "./rows.js";

const indentOf = ({ cells }: Row): number => cells.findIndex((cell) => cell !== "");

const holdsWords = (cells: readonly string[]): boolean =>
  !cells.every(isValue) && !cells.some((cell) => /^[\d.,]/.test(cell));

function distinct(table: Table, names: readonly string[], rowOf: (at: number) => Row): Numbering {
  const known = new Numbering();
  names.forEach((name, at) => {
    if (name === "") table.fail("a state here has no name", rowOf(at));
    if (known.numberOf(name) < at) table.fail(`the state ${cite(name)} is listed twice`, rowOf(at));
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
  const hasNumbers = body.filter(({ cells }) => isValue(cells[side + 1] ?? "")).length * 2 >= body.length;
  // So pandas heads a table of counts, in which a state may have only a row or only a column.
  const isCrosstab = !lacksCorner && /^from(?:\W+to)?$/i.test(header.cells[side] ?? "") && !isEdgeHeader(header, 0);
  if (isCrosstab && hasNumbers && headings.some(isNumber)) return headings;
  if (shared.some((name) => !isNumber(name))) {
    return hasNumbers && !headings.slice(1).some((name) => isNumber(name) && !isWhole(name)) ? headings : undefined;
  }
  const hasCorner = lacksCorner || !isNumber(header.cells[side] ?? "");
  const areNames = headings.length > 1 && headings.every((name) => isWhole(name) || TOTAL.test(name));
  return hasCorner && areNames && shared.length === own.length && new Set(own).size === own.length
    ? headings
    : undefined;
}

const unitAbove = ({ rows }: Table, { line }: Row, corner = ""): Layout["unit"] =>
  unitInTitle([...rows.slice(0, MOST_TITLE_ROWS).flatMap((row) => (row.line < line ? row.cells : [])), corner]);

/** R turns `New York` into `New.York` in a header, and `1st` into `X1st`. */
const lettersOf = (name: string): string => name.replace(/^X(?=\P{L})|[^\p{L}\d]/gu, "").toLowerCase();

function misspellings(table: Table, header: Row, withoutColumn: string[], withoutRow: string[]): string[] {
  const rowNames = new Map(withoutColumn.map((name) => [lettersOf(name), name]));
  const twin = withoutRow.find((name) => rowNames.has(lettersOf(name)));
  if (twin !== undefined)
    table.fail(
      `the column ${cite(twin)} and the row ${cite(rowNames.get(lettersOf(twin))!)} may be one state, or two; spell them alike, or give each a row and a column`,
      header,
    );
  const [columnless, rowless] = [withoutColumn, withoutRow].map((names) => names.filter((name) => !TOTAL.test(name)));
  if (columnless!.length === 0 || rowless!.length === 0) return [];
  return [
    `there is no column for ${listNames(columnless!)} and no row for ${listNames(rowless!)}; is a name misspelt?`,
  ];
}

function underHeadings(table: Table, header: Row, { headings, body: rows, side, corner, caption }: Named): Layout {
  const names = distinct(
    table,
    rows.map(({ cells }) => cells[side] ?? ""),
    (at) => rows[at]!,
  );
  const isRemark = (heading: string, at: number): boolean =>
    names.find(heading) === undefined && holdsWords(rows.map(({ cells }) => cells[side + 1 + at] ?? ""));
  const remarks = headings.filter(isRemark);
  const isState = (heading: string): boolean => !remarks.includes(heading);
  const columns = distinct(table, headings.filter(isState), () => header);
  const withoutColumn = names.names.filter((name) => columns.find(name) === undefined);
  const withoutRow = columns.names.filter((name) => names.find(name) === undefined);
  const targets = headings.map((heading) => (isState(heading) ? names.numberOf(heading) : undefined));
  const doubts = remarks.length > 0 ? [`no use is made of the column ${listNames(remarks)}`] : [];
  doubts.push(...misspellings(table, header, withoutColumn, withoutRow));
  return {
    shape: "matrix",
    names,
    size: names.names.length,
    entries: entriesOf(table, rows, side + 1, targets),
    rows: [header, ...rows, ...(caption ? [caption] : []), ...table.rows.filter((row) => repeats(row, header))],
    unit: unitAbove(table, header, corner),
    rowTitle: caption?.cells[side] ?? corner,
    doubts,
  };
}

interface Named {
  readonly headings: readonly string[];
  readonly body: readonly Row[];
  /** The column of the rows' names. */
  readonly side: number;
  readonly corner: string;
  /** pandas prints the title of the rows on a line below the header. */
  readonly caption: Row | undefined;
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
  if (!headings || body.some(hasSecondName)) return undefined;
  const corner = header.cells.length > side + headings.length ? header.cells[side]! : "";
  return { headings, body, side, corner, caption: isCaption(filled(below[0]!)) ? below[0] : undefined };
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

/** Names above and beside the matrix. They are matched, so their order may differ. The header is among the first `within` rows. */
export function namedMatrix(table: Table, within: number): Layout | undefined {
  for (const at of table.rows.slice(0, within).keys()) {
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
  // As in "from a" beside the rows and "to a" above the columns.
  const lastWord = (name: string): string => lettersOf(name.split(/[\s_:]/).at(-1)!);
  const areAlike = (heading: string, at: number): boolean =>
    lettersOf(heading) === lettersOf(side[at]!) || lastWord(heading) === lastWord(side[at]!);
  const numbersDiffer = headings?.every(isWhole) && hasSide && side.every(isWhole) && headings.join() !== side.join();
  if (numbersDiffer)
    table.fail(
      'the numbers beside the rows may count them, or name their states; delete them, or write "from" in the corner',
      header,
    );
  if (differ && !headings.every(areAlike))
    table.fail("the columns have other names than the rows, so their order is not known; spell them alike", header);
  return {
    shape: "matrix",
    names: own && distinct(table, own, (at) => (useHeadings ? header! : rows[at]!)),
    size,
    entries,
    rows: headings ? [header!, ...rows] : rows,
    unit: unitAbove(table, headings ? header! : rows[0]!),
    doubts: differ ? ["the columns have other names than the rows, and are taken to be in their order"] : [],
  };
}
