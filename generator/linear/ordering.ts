/** Chooses the order of elimination, by Markowitz's rule or by dissection, and finds where the factors are not 0. */
import type { Clock } from "../clock.js";
import { planByDissection } from "./dissection.js";
import type { Pattern, Plan } from "./matrix.js";

/** Below this size, looking for zeros costs more than it saves. */
const SMALL = 12;
/** Dissection is tried from this size on. */
const LARGE = 1000;
const MARKOWITZ_BUDGET = 1e8;
/** Where dissection has found an order, Markowitz's rule wins only on a thin graph: this many operations for each entry. */
const THIN = 50;
/** A plan, or the greatest budget in which none was found. */
const known = new WeakMap<Pattern, Plan | number>();
/** The last large pattern of each search. A more precise means often comes to the same one anew. */
const lastLarge = new WeakMap<Clock, Pattern>();

const areEqual = (a: Int32Array, b: Int32Array): boolean =>
  a.length === b.length && a.every((item, at) => item === b[at]);

function knownFor(pattern: Pattern, clock: Clock): Plan | number {
  const last = lastLarge.get(clock);
  if (pattern.size >= LARGE) lastLarge.set(clock, pattern);
  if (
    last &&
    !known.has(pattern) &&
    areEqual(last.rowStart, pattern.rowStart) &&
    areEqual(last.columns, pattern.columns)
  )
    known.set(pattern, known.get(last) ?? 0);
  return known.get(pattern) ?? 0;
}

/** Undefined if a factorisation would take more than `budget` operations. */
export function planElimination(pattern: Pattern, budget: number, clock: Clock): Plan | undefined {
  let plan = knownFor(pattern, clock);
  if (typeof plan === "number" && plan < budget) known.set(pattern, (plan = choose(pattern, budget, clock) ?? budget));
  return typeof plan === "object" && plan.operations <= budget ? plan : undefined;
}

/** Markowitz's rule finds better orders, above all in directed graphs, but only a short search is worth its time. */
function choose(pattern: Pattern, budget: number, clock: Clock): Plan | undefined {
  const dissected = pattern.size < LARGE ? undefined : planByDissection(pattern, budget, clock);
  const worthwhile = dissected ? Math.min(dissected.operations / 8, THIN * pattern.columns.length) : budget;
  return search(pattern, Math.min(worthwhile, MARKOWITZ_BUDGET), clock) ?? dissected;
}

function search({ size, rowStart, columns }: Pattern, budget: number, clock: Clock): Plan | undefined {
  if (columns.length > budget) return undefined;
  const remaining = new Set(Array.from({ length: size }, (_, node) => node));
  const before = Array.from(remaining, (): number[] => []);
  const after = Array.from(remaining, (): number[] => []);
  const pivots: number[] = [];
  let [operations, entries] = [0, 0];

  const isSparse = (count: number): boolean => remaining.size > SMALL && 3 * count < remaining.size ** 2;
  if (isSparse(columns.length)) {
    const rows = Array.from(remaining, () => new Set<number>());
    const users = Array.from(remaining, () => new Set<number>());
    const link = (row: number, column: number): void => {
      if (row === column || rows[row]!.has(column)) return;
      rows[row]!.add(column);
      users[column]!.add(row);
      entries++;
    };
    for (const row of remaining) for (let at = rowStart[row]!; at < rowStart[row + 1]!; at++) link(row, columns[at]!);

    // Rounds with a growing allowance for fill take the place of a priority queue.
    for (let allowance = 1; isSparse(entries); allowance = Math.ceil(allowance * 1.3)) {
      clock.spend(remaining.size);
      for (const pivot of remaining) {
        const [row, column] = [rows[pivot]!, users[pivot]!];
        if (row.size * column.size > allowance || !isSparse(entries)) continue;
        operations += (row.size + 1) * (column.size + 1);
        // Looking for fill is many times dearer than the arithmetic on it.
        if (8 * operations > budget) return undefined;
        clock.spend(row.size * column.size);
        for (const target of row) users[target]!.delete(pivot);
        for (const user of column) {
          rows[user]!.delete(pivot);
          before[user]!.push(pivot);
          for (const target of row) link(user, target);
        }
        entries -= row.size + column.size;
        after[pivot] = [...row];
        pivots.push(pivot);
        remaining.delete(pivot);
      }
    }
  }

  const dense = [...remaining];
  operations += dense.length ** 3 / 3;
  if (operations > budget) return undefined;
  dense.forEach((pivot, place) => {
    before[pivot] = before[pivot]!.concat(dense.slice(0, place));
    after[pivot] = dense.slice(place + 1);
  });
  return { pivots: pivots.concat(dense), before, after, operations };
}
