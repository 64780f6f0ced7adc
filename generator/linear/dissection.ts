/** Nested dissection: an order of elimination for grid-like graphs, which are slow both to iterate on and to search. */
import type { Clock } from "../clock.js";
import { groupItems, type Groups } from "../../common/int-groups.js";
import type { Pattern, Plan } from "./matrix.js";

/** A node with this many times the mean number of neighbours would make every cut wide. */
const HUB = 20;

function undirected({ size, rowStart, columns }: Pattern): Groups {
  return groupItems(size, (member) => {
    for (let row = 0; row < size; row++) {
      for (let at = rowStart[row]!; at < rowStart[row + 1]!; at++) {
        member(row, columns[at]!);
        member(columns[at]!, row);
      }
    }
  });
}

/** Cuts each connected part at the middle level of a breadth-first search. A cut comes after all that it separates. */
function dissect({ start, items }: Groups, widest: number): number[] | undefined {
  const size = start.length - 1;
  const [isCut, seenIn, level] = [new Uint8Array(size), new Int32Array(size), new Int32Array(size)];
  const lastFirst: number[] = [];
  function cut(node: number): void {
    isCut[node] = 1;
    lastFirst.push(node);
  }
  let searches = 0;
  function search(root: number): number[] {
    const found = [root];
    [seenIn[root], level[root]] = [++searches, 0];
    for (const node of found) {
      for (let at = start[node]!; at < start[node + 1]!; at++) {
        const next = items[at]!;
        if (isCut[next] || seenIn[next] === searches) continue;
        seenIn[next] = searches;
        level[next] = level[node]! + 1;
        found.push(next);
      }
    }
    return found;
  }

  for (let node = 0; node < size; node++) if (start[node + 1]! - start[node]! > (HUB * items.length) / size) cut(node);
  for (let node = 0; node < size; node++) {
    while (!isCut[node]) {
      const part = search(search(node).at(-1)!);
      const middle = level[part[part.length >> 1]!];
      const separator = part.filter((member) => level[member] === middle);
      if (separator.length > widest) return undefined;
      separator.forEach(cut);
    }
  }
  return lastFirst.reverse();
}

/** Undefined if a factorisation would take more than `budget` operations. It treats the pattern as symmetric. */
export function planByDissection(pattern: Pattern, budget: number, clock: Clock): Plan | undefined {
  const graph = undirected(pattern);
  const pivots = dissect(graph, Math.cbrt(3 * budget));
  clock.spend(pattern.columns.length);
  if (!pivots) return undefined;
  const [place, lastSeen] = [new Int32Array(pattern.size), new Int32Array(pattern.size).fill(-1)];
  pivots.forEach((pivot, index) => (place[pivot] = index));
  const emptyLists = (): number[][] => pivots.map(() => []);
  const [before, after, children] = [emptyLists(), emptyLists(), emptyLists()];
  let operations = 0;
  for (const pivot of pivots) {
    // A pivot's later neighbours become neighbours of the first of them, its parent.
    const own = after[pivot]!;
    const neighbours = graph.items.subarray(graph.start[pivot], graph.start[pivot + 1]);
    for (const nodes of [neighbours, ...children[pivot]!.map((child) => after[child]!)]) {
      for (const node of nodes) {
        if (place[node]! <= place[pivot]! || lastSeen[node] === pivot) continue;
        lastSeen[node] = pivot;
        own.push(node);
        before[node]!.push(pivot);
      }
    }
    if (own.length > 0) children[own.reduce((a, b) => (place[a]! < place[b]! ? a : b))]!.push(pivot);
    operations += (own.length + 1) ** 2;
    if (operations > budget) return undefined;
  }
  return { pivots, before, after, operations };
}
