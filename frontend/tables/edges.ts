/** A chain or a decision process as a list of edges: a state, the next state, and a probability, a count or a rate. */
import { cached } from "../../common/maps.js";
import { cite, listNames } from "../../common/wording.js";
import { Numbering } from "../../common/numbering.js";
import { endsIn, namesActions, namesRewards, namesRowNumbers, unitOf } from "./headings.js";
import { type Entry, filled, type Layout, MOST_TITLE_ROWS, repeats, TOTAL } from "./layout.js";
import { isBlank, isNumber, isWhole } from "./numerals.js";
import type { Row, Table } from "./rows.js";

interface Columns {
  readonly from: number;
  readonly to: number;
  /** Without it, each row is one transition that was seen. */
  readonly amount?: number;
}

/** The rows above the notes and the grand total, neither of which names two states. */
function bodyOf(rows: readonly Row[], { from, to }: Columns): readonly Row[] {
  const isFooter = (row: Row): boolean =>
    !(row.cells[from] && row.cells[to]) && (filled(row).length === 1 || TOTAL.test(filled(row)[0]!));
  return rows.slice(0, rows.findLastIndex((row) => !isFooter(row)) + 1);
}

function entriesOf(
  table: Table,
  rows: readonly Row[],
  columns: Columns,
): Pick<Layout, "shape" | "names" | "size" | "entries"> {
  const names = new Numbering();
  const entries = rows.map((row): Entry => {
    table.step();
    const [from = "", to = ""] = [row.cells[columns.from], row.cells[columns.to]];
    const cell = columns.amount === undefined ? "1" : (row.cells[columns.amount] ?? "");
    if (from === "" || to === "" || cell === "") table.fail("expected a state, the next state and a number", row);
    return { from: names.numberOf(from), to: names.numberOf(to), cell, row };
  });
  return { shape: "edges", names, size: names.names.length, entries };
}

const areDistinct = (rows: readonly Row[], column: number): boolean =>
  new Set(rows.map(({ cells }) => cells[column])).size === rows.length;

/** R writes no heading above the numbers of the rows. They have gaps once rows are left out, and move with a sort. */
function withoutRowNumbers(table: Table, header: Row, rows: readonly Row[]): readonly Row[] {
  const areNumbered = rows.every(({ cells, width }) => width > header.width && isWhole(cells[0]!));
  const mayHaveDecimalCommas =
    table.delimiter === "," && rows.every((row) => !table.isQuoted(row) && row.cells.slice(-2).every(isWhole));
  if (!areNumbered || mayHaveDecimalCommas || !areDistinct(rows, 0)) return rows;
  return rows.map((row) => ({ ...row, cells: row.cells.slice(1) }));
}

/** `uniq -c` puts each edge's count where R puts its number. Row numbers have no gaps, or else number a log with repeats. */
function refuseCountsAsRowNumbers(
  table: Table,
  entries: readonly Entry[],
  rows: readonly Row[],
  columns: readonly number[],
): void {
  const mayCount = (column: number): boolean =>
    rows.every(({ cells }) => isNumber(cells[column] ?? "")) &&
    !(
      areDistinct(rows, column) &&
      rows.every(({ cells }) => isWhole(cells[column]!) && Number(cells[column]) <= rows.length)
    );
  if (columns.some(mayCount) && new Set(entries.map(({ from, to }) => `${from} ${to}`)).size === entries.length)
    table.fail(
      'the numbers in front may number the rows, or count the edges; call them "count", or delete them',
      rows[0],
    );
}

/** Whether the column tells apart rows that join the same two states. It may then name an action, or a group. */
function splitsEdges(entries: readonly Entry[], column: number, action: number | undefined): boolean {
  const seen = new Map<string, string>();
  return entries.some(({ from, to, row: { cells } }) => {
    const own = cells[column] ?? "";
    return cached(seen, `${from} ${to} ${action === undefined ? "" : cells[action]}`, () => own) !== own;
  });
}

function underHeader(table: Table, header: Row, below: readonly Row[], from: number, to: number): Layout {
  // States may be called as the columns are.
  const namesAgain = (row: Row): boolean =>
    !repeats(row, header) && [from, to].some((end) => [header.cells[from], header.cells[to]].includes(row.cells[end]));
  const again = new Set(below.filter((row) => repeats(row, header)));
  if (again.size > 0 && below.some(namesAgain))
    table.fail("this row may repeat the header, or be an edge; delete it, or rename the columns", [...again][0]);
  const written = bodyOf(
    below.filter((row) => !again.has(row)),
    { from, to },
  );
  const rows = withoutRowNumbers(table, header, written);
  const long = rows.find(({ cells }) => cells.length > header.width);
  if (long)
    table.fail(`this row has more cells than the header; quote a cell that has "${table.delimiter}" in it`, long);

  const headingOf = (column: number): string => header.cells[column] || `number ${column + 1}`;
  const holds = (column: number, test: (cell: string) => boolean): boolean =>
    rows.some(({ cells }) => test(cells[column] ?? ""));
  const others = Array.from({ length: header.width }, (_, column) => column).filter(
    (column) => column !== from && column !== to && (header.cells[column] || holds(column, (cell) => cell !== "")),
  );
  const called = (test: (heading: string) => boolean): number[] =>
    others.filter((column) => test(header.cells[column] ?? ""));
  const only = (columns: readonly number[], what: string): number | undefined =>
    columns.length < 2
      ? columns[0]
      : table.fail(`each of the columns ${listNames(columns.map(headingOf))} may hold ${what}; keep one`, header);

  const [action, rewards] = [only(called(namesActions), "the actions"), called(namesRewards)];
  if (new Set(rewards.map(headingOf)).size < rewards.length) table.fail("two rewards have the same name", header);
  const indices = called(namesRowNumbers).filter((column) => column < Math.min(from, to));
  const units = called((heading) => unitOf(heading) !== undefined);
  const unitIn = (column: number): Layout["unit"] => unitOf(header.cells[column]!);
  // A table of counts often shows the probabilities that they come to.
  const shares = units.filter((column) => unitIn(column) === "probability" || unitIn(column) === "percent");
  const hasRates = units.some((column) => unitIn(column) === "rate" || unitIn(column) === "intensity");
  const sure = shares.length > 0 && !hasRates ? shares : units.filter((column) => unitIn(column) !== "value");
  const named = only(sure.length > 0 ? sure : units, "the numbers");
  const unknown = others.filter((column) => ![action, named, ...rewards, ...indices].includes(column));
  const numeric = named === undefined ? unknown.filter((column) => holds(column, isNumber)) : [];
  const advice = 'name the column of the numbers "probability", "count" or "rate", and delete other numbers';
  if (numeric.length > 1) table.fail(advice, header);
  const amount = named ?? numeric[0];
  const unread = [...indices.filter((column) => !areDistinct(rows, column)), ...unknown].filter(
    (column) => column !== amount,
  );

  const edges = entriesOf(table, rows, { from, to, amount });
  if (amount === undefined) refuseCountsAsRowNumbers(table, edges.entries, written, rows === written ? indices : [0]);
  // In a log of single transitions, edges repeat as a matter of course.
  const grouping = unread.find(
    (column) =>
      (column - from) * (column - to) < 0 || (amount !== undefined && splitsEdges(edges.entries, column, action)),
  );
  const message =
    numeric.length > 0
      ? `the column ${cite(headingOf(amount!))} may hold counts, or something else; ${advice}`
      : grouping !== undefined &&
        `the column ${cite(headingOf(grouping))} may name choices, or rows to be added up; call it "action", or delete it`;
  return {
    ...edges,
    rows: [header, ...written, ...again],
    unit: amount === undefined ? "seen" : named === undefined ? undefined : unitIn(named),
    actionColumn: action,
    rewardColumns: new Map(rewards.map((column) => [headingOf(column), column])),
    ...(message && { needsProbabilities: { message, row: header } }),
    notes: amount === undefined ? ["the table has no numbers, so each row counts as one transition"] : [],
    doubts: [
      ...numeric.map((column) => `the column ${cite(headingOf(column))} is read as the probabilities`),
      ...(unread.length > 0 ? [`no use is made of the column ${listNames(unread.map(headingOf))}`] : []),
    ],
  };
}

/** States too may be called "start" and "end", but a number follows them. pandas heads a column without a name with 0. */
export const isEdgeHeader = ({ cells }: Row, at: number): boolean =>
  !cells.some((cell) => isNumber(cell) && (cell !== "0" || at > 0)) && endsIn(cells).length > 0;

export function headedEdges(table: Table): Layout | undefined {
  const at = table.rows.slice(0, MOST_TITLE_ROWS).findIndex(isEdgeHeader);
  const header = table.rows[at];
  if (!header) return undefined;
  const [ends, rival] = endsIn(header.cells);
  if (rival) {
    const [one, other] = [ends!, rival].map((pair) => pair.map((column) => cite(header.cells[column]!)).join(" to "));
    table.fail(`an edge may lead from ${one}, or from ${other}; call the right columns "from" and "to"`, header);
  }
  return underHeader(table, header, table.rows.slice(at + 1), ...ends!);
}

/** Three columns, with no header or with one in words that ppcert does not know. */
export function bareEdges(table: Table, all: readonly Row[], header: Row | undefined): Layout {
  const columns = { from: 0, to: 1, amount: 2 };
  const rows = bodyOf(all, columns);
  const long = rows.find(({ cells }) => cells.length > 3);
  if (long) table.fail("expected a state, the next state and a number, and no more", long);
  const unsure =
    header !== undefined || rows.every(({ cells }) => cells.every((cell) => isWhole(cell) || isBlank(cell)));
  const advice = "the header from,to,count or from,to,probability";
  return {
    ...entriesOf(table, rows, columns),
    rows: header ? [header, ...rows] : rows,
    ...(header && {
      needsProbabilities: {
        message: `these headings do not tell which way an edge leads, or what its number is; write ${advice}`,
        row: header,
      },
    }),
    doubts: unsure ? [`each row is read as a state, the next state and a number; ${advice} says so`] : [],
  };
}
