/** The edges of a table, and their sums in doubles. Those pick a reading, and the exact sums are judged later. */
import type { Weight } from "../reading/weights.js";
import { isNear } from "./numerals.js";
import type { Row } from "./rows.js";

export interface Edge {
  readonly source: number;
  /** A number for the source together with the action. Without actions it is the source. */
  readonly head: number;
  readonly target: number;
  readonly weight: Weight;
  readonly rough: number;
  readonly row: Row;
}

type End = "source" | "head" | "target";

export function sumsBy(edges: readonly Edge[], end: End): Float64Array {
  const sums = new Float64Array(edges.reduce((most, edge) => Math.max(most, edge[end] + 1), 0));
  for (const edge of edges) sums[edge[end]]! += edge.rough;
  return sums;
}

/** What all sums that are not 0 come to, if that is about 1 or 100. */
export function commonSum(edges: readonly Edge[], end: End): 1 | 100 | undefined {
  const sums = sumsBy(edges, end);
  return ([1, 100] as const).find((whole) => sums.every((sum) => sum === 0 || isNear(sum, whole)));
}
