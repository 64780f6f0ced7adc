/** Tells a matrix from a list of edges, and both from the title above them. */
import { cite, count } from "../../common/wording.js";
import type { Remarks } from "../reading/weights.js";
import { bareEdges, headedEdges, isEdgeHeader } from "./edges.js";
import { filled, type Layout, MOST_TITLE_ROWS, TOTAL } from "./layout.js";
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

/** Whether three rows of three counts, read as edges, would make one connected chain. */
function mayBeEdges(rows: readonly Row[]): boolean {
  const meets = (one: Row, other: Row): boolean =>
    one !== other && one.cells.slice(0, 2).some((state) => other.cells.slice(0, 2).includes(state));
  return rows.every((row) => Number(row.cells[2]) > 0 && rows.some((other) => meets(row, other)));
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
  if (mayBeEdges(rows))
    table.fail(
      "this may be a matrix, or a list of three edges; write the header from,to,count, or the names of the states above the matrix",
      rows[0],
    );
  return { ...matrix, doubts: ["the table is read as a matrix; a list of edges needs the header from,to,count"] };
}

export function layoutOf(table: Table): Layout {
  // Under the header of a list, an edge may look like the header of a matrix.
  const top = table.rows.slice(0, MOST_TITLE_ROWS);
  const header = top.findIndex((row, at) => isEdgeHeader(row, at) && (top[at + 1]?.width ?? 0) >= row.width);
  return namedMatrix(table, header === -1 ? MOST_TITLE_ROWS : header + 1) ?? headedEdges(table) ?? layoutByShape(table);
}

/** What the layout leaves of the table must be a title, a note or a total, and is named. */
export function accountForRows(table: Table, { rows, names }: Layout, remarks: Remarks): void {
  const read = new Set(rows.map(({ line }) => line));
  const skipped = table.rows.filter(({ line }) => !read.has(line));
  const isState = (cell: string): boolean => names?.find(cell) !== undefined && !isNumber(cell);
  const lost = skipped.find((row) => {
    const cells = filled(row);
    const joinsStates = table.delimiter !== " " && cells.length > 1 && cells.slice(0, 2).some(isState);
    return !TOTAL.test(cells[0]!) && (joinsStates || (isData(row) && cells.length > 2));
  });
  if (lost) table.fail("this row may be a title or a note, or belong to the table; delete it, or make it fit", lost);
  const quoted = (row: Row): string => `line ${row.line}, ${cite(filled(row).join(" "))},`;
  const named = skipped.find((row) => isState(filled(row)[0]!));
  if (named) remarks.doubts.push(`${quoted(named)} names a state but no transition, and is skipped`);
  else if (skipped[0]) {
    const others = skipped.length > 1 ? `, and ${count(skipped.length - 1, "other line")} too` : "";
    remarks.notes.push(`${quoted(skipped[0])} is skipped as a title, a note or a total${others}`);
  }
}
