/** A plan of elimination in flat arrays, for the loops in doubles. Rows and columns are places in its order. */
import type { Plan } from "./matrix.js";

export type Triangle = { readonly start: Int32Array; readonly columns: Int32Array };
export type Triangles = { readonly place: Int32Array; readonly lower: Triangle; readonly upper: Triangle };

const known = new WeakMap<Plan, Triangles>();

export function trianglesOf(plan: Plan): Triangles {
  if (known.has(plan)) return known.get(plan)!;
  const { pivots, before, after } = plan;
  const place = new Int32Array(pivots.length);
  pivots.forEach((pivot, index) => (place[pivot] = index));
  function flatten(rows: Plan["before"]): Triangle {
    const start = new Int32Array(pivots.length + 1);
    pivots.forEach((pivot, index) => (start[index + 1] = start[index]! + rows[pivot]!.length));
    const columns = new Int32Array(start[pivots.length]!);
    let at = 0;
    for (const pivot of pivots) for (const column of rows[pivot]!) columns[at++] = place[column]!;
    return { start, columns };
  }
  const triangles = { place, lower: flatten(before), upper: flatten(after) };
  known.set(plan, triangles);
  return triangles;
}
