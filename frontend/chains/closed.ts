/** The closed classes of a chain: the sets of states that reach each other, and that no transition leaves. */
import { ZERO } from "./chain.js";
import type { Matrix } from "./matrix.js";

export const TRANSIENT = -1;

export interface ClosedClasses {
  /** For each state, the lowest state of its closed class, or `TRANSIENT`. */
  readonly leader: Int32Array;
  /** The classes that a start can reach, by rising leader. */
  readonly reachable: readonly { readonly leader: number; readonly size: number }[];
}

/** Tarjan's search for components, with a stack of its own. */
export function closedClasses(
  { firstChoice, firstRule, weight, target }: Matrix,
  starts: readonly number[],
): ClosedClasses {
  const size = firstChoice.length - 1;
  const leader = new Int32Array(size).fill(TRANSIENT);
  const found: { leader: number; size: number }[] = [];
  /** A state's place on the stack of `open` states, from 1. It is 0 before the visit, and `DONE` after its component. */
  const [place, lowest, DONE] = [new Int32Array(size), new Int32Array(size), -1];
  const nextRule = firstChoice.map((choice) => firstRule[choice]!);
  const [leaves, open, path] = [new Uint8Array(size), [] as number[], [] as number[]];

  function enter(state: number): void {
    place[state] = lowest[state] = open.push(state);
    path.push(state);
  }
  function finishComponent(root: number): void {
    const members = open.splice(place[root]! - 1);
    for (const member of members) place[member] = DONE;
    if (members.some((member) => leaves[member])) return;
    const first = members.reduce((a, b) => Math.min(a, b));
    for (const member of members) leader[member] = first;
    found.push({ leader: first, size: members.length });
  }
  function search(root: number): void {
    if (place[root] === 0) enter(root);
    for (let state = path.at(-1); state !== undefined; state = path.at(-1)) {
      const rule = nextRule[state]!;
      if (rule === firstRule[firstChoice[state + 1]!]) {
        path.pop();
        if (lowest[state] === place[state]) finishComponent(state);
        continue;
      }
      const next = weight[rule] === ZERO ? state : target[rule]!;
      // A rule that leads to a new state is looked at again once that state is finished.
      if (place[next] === 0) enter(next);
      else {
        if (place[next] === DONE) leaves[state] = 1;
        else lowest[state] = Math.min(lowest[state]!, lowest[next]!);
        nextRule[state]!++;
      }
    }
  }

  starts.forEach(search);
  const reachable = found.toSorted((a, b) => a.leader - b.leader);
  for (let state = 0; state < size; state++) search(state);
  return { leader, reachable };
}
