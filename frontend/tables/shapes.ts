/** Tells a matrix from a list of edges, and both from the title above them. */
import { bareEdges, headedEdges } from "./edges.js";
import { filled, type Layout } from "./layout.js";
import { countsUp, namedMatrix, squareMatrix } from "./matrices.js";
import { isNear, isNumber, isValue, isWhole, roughValue } from "./numerals.js";
import type { Row, Table } from "./rows.js";

const sumsToOne = ({ cells }: Row): boolean =>
  isNear(
    cells.reduce((sum, cell) => sum + roughValue(cell), 0),
    1,
  );

/** Up to two names, and then numbers. */
function isData(row: Row): boolean {
  const cells = filled(row);
  return cells.some(isNumber) && isValue(cells.at(-1)!) && cells.slice(2).every(isValue);
}

/** A row such as `0,1,2` or `,0,1,2` above three rows of three numbers. */
function isNumberedHeader(first: Row, below: readonly Row[]): boolean {
  const headings = filled(first);
  if (headings.length !== below.length || headings.length < 2 || !countsUp(headings)) return false;
  return headings.length !== 3 || below.every(sumsToOne) || !hasNumberedEdges([first, ...below]);
}

const hasNumberedEdges = (rows: readonly Row[]): boolean =>
  rows.every(({ cells }) => cells.length === 3 && isWhole(cells[0]!) && isWhole(cells[1]!));

function areEdges(rows: readonly Row[]): boolean {
  const haveTwoNames = rows.filter(({ cells }) => cells.length === 3 && !isValue(cells[1]!)).length * 2 >= rows.length;
  if (haveTwoNames && rows.some(({ cells }) => !isValue(cells[0]!))) return true;
  if (!hasNumberedEdges(rows)) return false;
  return rows.length !== 3 || !(rows.every(sumsToOne) || rows.every(({ cells }) => isWhole(cells[2]!)));
}

/** With no header that settles the shape, the numbers do. */
function layoutByShape(table: Table): Layout {
  const { rows: all, delimiter } = table;
  const last = all.findLast(isData) ?? table.fail("the table has no numbers");
  // A title such as "Year 2024" looks like data, but is shorter.
  const isFull = (row: Row): boolean => row.width >= last.width || filled(row).every(isValue);
  let first = all.findIndex((row) => isData(row) && isFull(row));
  const isNote = (row: Row): boolean => !filled(row).some(isNumber) && (delimiter === " " || filled(row).length === 1);
  const end = all.findLastIndex((row) => !isNote(row)) + 1;
  if (isNumberedHeader(all[first]!, all.slice(first + 1, end))) first++;
  const [rows, above] = [all.slice(first, end), all[first - 1]];
  const header = above && filled(above).length > 1 ? above : undefined;
  const lost = all.slice(0, first).find((row) => filled(row).filter(isNumber).length > 1 && !countsUp(filled(row)));
  if (lost) table.fail("this row has numbers, but does not fit the rows below it", lost);
  if (areEdges(rows)) return bareEdges(table, rows, header);
  const matrix = squareMatrix(table, rows, header);
  if (!hasNumberedEdges(rows) || header || rows.every(sumsToOne)) return matrix;
  return { ...matrix, doubts: ["the table is read as a matrix; a list of edges needs the header from,to,count"] };
}

export const layoutOf = (table: Table): Layout => namedMatrix(table) ?? headedEdges(table) ?? layoutByShape(table);
