/** A chain as a list of edges: a state, the next state, and a probability or a count. */
import { listNames } from "../../common/wording.js";
import { TextTable } from "../chains/text-table.js";
import { type Entry, filled, type Layout, MOST_TITLE_ROWS, repeats, TOTAL } from "./layout.js";
import { isBlank, isNumber } from "./numerals.js";
import type { Row, Table } from "./rows.js";

/** The usual headings, the surest first. They are matched in lower case, on letters and digits alone. */
const FROM = [
  /^(?:state)?(?:from|source|src|origin)(?:state|node)?$/,
  /^(?:current|previous|prev|start)(?:state)?$/,
  /^(?:state|var1)$/,
];
const TO = [/^(?:state)?(?:to|target|dst|dest|destination)(?:state|node)?$/, /^(?:next|end)(?:state)?$/, /^var2$/];
const PROBABILITY = /^(?:transition)?(?:p|pr|prob|proba|probability|probabilities|chance|percent|percentage|share)$/;
const COUNT = /^(?:counts?|n|freq|frequency|weight|number|times)$/;

interface Columns {
  readonly from: number;
  readonly to: number;
  /** Without it, each row is one transition that was seen. */
  readonly amount?: number;
}

function entriesOf(
  table: Table,
  rows: readonly Row[],
  columns: Columns,
): Pick<Layout, "shape" | "names" | "size" | "entries"> {
  const names = new TextTable();
  const isFooter = ([first = "", ...rest]: readonly string[]): boolean => rest.length < (TOTAL.test(first) ? 2 : 1);
  const end = rows.findLastIndex((row) => !isFooter(filled(row))) + 1;
  const entries = rows.slice(0, end).map((row): Entry => {
    table.step();
    const [from = "", to = ""] = [row.cells[columns.from], row.cells[columns.to]];
    const cell = columns.amount === undefined ? "1" : (row.cells[columns.amount] ?? "");
    if (from === "" || to === "" || cell === "") table.fail("expected a state, the next state and a number", row);
    return { from: names.add(from), to: names.add(to), cell, row };
  });
  return { shape: "edges", names, size: names.texts.length, entries };
}

function underHeader(table: Table, header: Row, below: readonly Row[]): Layout | undefined {
  const keys = header.cells.map((cell) => cell.toLowerCase().replace(/[^a-z\d]/g, ""));
  const find = (patterns: readonly RegExp[]): number | undefined =>
    patterns.map((pattern) => keys.findIndex((key) => pattern.test(key))).find((column) => column !== -1);
  const [from, to] = [find(FROM), find(TO)];
  if (from === undefined || to === undefined) return undefined;
  const written = below.filter((row) => !repeats(row, header));
  // R writes no heading above the numbers of the rows.
  const numbered = written.every(
    ({ cells }, at) => cells.length > keys.length && cells[0] === String(at + Number(written[0]!.cells[0] !== "0")),
  );
  const rows = numbered ? written.map((row) => ({ ...row, cells: row.cells.slice(1) })) : written;
  const long = rows.find(({ cells }) => cells.length > header.width);
  if (long)
    table.fail(`this row has more cells than the header; quote a cell that has "${table.delimiter}" in it`, long);

  const others = [...keys.keys()].filter((column) => column !== from && column !== to && header.cells[column] !== "");
  const numeric = others.filter((column) => rows.some(({ cells }) => isNumber(cells[column] ?? "")));
  const named = find([PROBABILITY, COUNT]);
  if (named === undefined && (numeric.length > 1 || keys.includes("rate")))
    table.fail('name the column of the numbers "probability" or "count"; rates are not supported', header);
  const amount = named ?? numeric[0];
  const unread = others.filter((column) => column !== amount).map((column) => header.cells[column]!);
  const guess = named === undefined && amount !== undefined ? header.cells.slice(amount, amount + 1) : [];
  return {
    ...entriesOf(table, rows, { from, to, amount }),
    isRelative: amount === undefined || COUNT.test(keys[amount]!),
    notes: amount === undefined ? ["the table has no numbers, so each row counts as one transition"] : [],
    doubts: [
      ...guess.map((heading) => `the column ${listNames([heading])} is read as the probabilities or counts`),
      ...(unread.length > 0 ? [`no use is made of the column ${listNames(unread)}`] : []),
    ],
  };
}

export function headedEdges(table: Table): Layout | undefined {
  for (const [at, header] of table.rows.slice(0, MOST_TITLE_ROWS).entries()) {
    const layout = underHeader(table, header, table.rows.slice(at + 1));
    if (layout) return layout;
  }
  return undefined;
}

/** Three columns, with no header or with one in words that ppcert does not know. */
export function bareEdges(table: Table, rows: readonly Row[], header: Row | undefined): Layout {
  const long = rows.find(({ cells }) => cells.length > 3);
  if (long) table.fail("expected a state, the next state and a number, and no more", long);
  const unsure =
    header !== undefined || rows.every(({ cells }) => cells.every((cell) => /^\d+$/.test(cell) || isBlank(cell)));
  const reading =
    "each row is read as a state, the next state and a number; the header from,to,count or from,to,probability says so";
  return { ...entriesOf(table, rows, { from: 0, to: 1, amount: 2 }), doubts: unsure ? [reading] : [] };
}
