/** Keeps a row or a column of totals from becoming a state. */
import { cite } from "../../common/wording.js";
import { type Layout, TOTAL } from "./layout.js";
import { isNear } from "./numerals.js";
import type { Table } from "./rows.js";
import { commonSum, type Edge, sumsBy } from "./sums.js";

/** How the numbers of one state's column compare with the rest of their rows, or those of its row with their columns. */
class Margin {
  cells = 0;
  equal = 0;
  atLeast = 0;
  /** Those that equal the sum of several numbers, which is seldom chance. */
  telling = 0;
  /** Those beside which the rest comes to 100%. */
  spare = 0;

  add(own: number, rest: number, others: number): void {
    const isEqual = isNear(rest, own);
    this.cells++;
    this.equal += Number(isEqual);
    this.atLeast += Number(isEqual || own > rest);
    this.telling += Number(isEqual && others > 1);
    this.spare += Number(isNear(rest, 100) && others > 1);
  }
}

function marginsOf(edges: readonly Edge[], size: number, along: "head" | "target"): Margin[] {
  const [sums, cells] = [sumsBy(edges, along), new Map<number, number>()];
  for (const edge of edges) cells.set(edge[along], (cells.get(edge[along]) ?? 0) + 1);
  const margins = Array.from({ length: size }, () => new Margin());
  for (const edge of edges) {
    const [own, line] = [along === "head" ? edge.target : edge.source, edge[along]];
    margins[own]!.add(edge.rough, sums[line]! - edge.rough, cells.get(line)! - 1);
  }
  return margins;
}

/**
 * The states that are totals: in a matrix, those that are called so and add up. Whatever else may be either a total or
 * a state is refused.
 */
export function totalsAmong(table: Table, { names, size, shape, unit }: Layout, edges: readonly Edge[]): Set<number> {
  const whole = commonSum(edges, "head");
  const named = new Set(names?.names.flatMap((name, state) => (TOTAL.test(name) ? state : [])));
  if (unit === "seen" || whole === 1 || (whole === 100 && named.size === 0)) return new Set();
  const inner = edges.filter(({ source }) => !named.has(source));
  const [columns, rows] = [marginsOf(inner, size, "head"), marginsOf(edges, size, "target")];
  const heads = new Set(inner.map(({ head }) => head)).size;
  const totals = new Set<number>();
  for (let state = 0; state < size; state++) {
    const [column, row] = [columns[state]!, rows[state]!];
    const [sumsRows, sumsColumns] = [column.equal >= heads, row.equal === row.cells];
    const lacksRow = shape === "matrix" && row.cells === 0 && column.cells > 0;
    const addsUp = sumsColumns && (column.cells === 0 ? row.cells > 0 : sumsRows);
    // Of two rows that each add up the rest, only one is the total.
    const isSecond = row.cells > 0 && [...totals].some((other) => rows[other]!.cells > 0);
    if (named.has(state) && addsUp && shape === "matrix" && !isSecond) {
      totals.add(state);
      continue;
    }
    const mayBeTotal = named.has(state)
      ? addsUp || (whole === undefined && (lacksRow || (column.atLeast >= heads && row.atLeast === row.cells)))
      : whole === undefined &&
        ((addsUp && column.telling >= (lacksRow ? 1 : 2)) || (lacksRow && column.spare >= heads));
    if (!mayBeTotal) continue;
    const edge = edges.find(({ source, target }) => source === state || target === state)!;
    table.fail(
      `${names ? cite(names.names[state]!) : `column ${state + 1}`} may hold totals, or be a state; delete it, or write the table with probabilities`,
      edge.row,
    );
  }
  return totals;
}
