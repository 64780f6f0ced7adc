/**
 * Finds choices that lie in no end component by searches near the states that have just lost one. On a line of small
 * components, each comes loose only after the one before, and a search of the whole graph for each would be quadratic.
 */
import type { Graph, Members } from "./graph.js";

/** A search gives up after this many steps, and is tried again with four times as many once no shorter one is left. */
const FIRST_PATIENCE = 16;

class Peeler {
  work = 0;
  /** For each state, the last search that met it. */
  private readonly metBy: Int32Array;
  private readonly queue: Int32Array;
  private searches = 0;

  constructor(
    private readonly graph: Graph,
    private readonly choices: Members,
  ) {
    [this.metBy, this.queue] = [new Int32Array(graph.states), new Int32Array(graph.states)];
  }

  /** The states that a run from the root can meet. Undefined if it takes more steps to list them. */
  closureOf(root: number, patience: number): Int32Array | undefined {
    const { choices, metBy, queue } = this;
    const { firstChoice, firstRule, target } = this.graph.shape;
    const [search, end] = [++this.searches, this.work + patience];
    metBy[(queue[0] = root)] = search;
    let size = 1;
    for (let next = 0; next < size; next++) {
      const state = queue[next]!;
      for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
        if (++this.work > end) return undefined;
        if (!choices[choice]) continue;
        for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++, this.work++) {
          if (metBy[target[rule]!] !== search) metBy[(queue[size++] = target[rule]!)] = search;
        }
      }
    }
    return queue.subarray(0, size);
  }

  /** A run never comes back from the last closure, so the choices into it go. Their states are added to `losers`. */
  cutOff(closure: Int32Array, losers: number[]): void {
    const { choices, metBy, searches } = this;
    const { owner, users } = this.graph;
    for (const state of closure) {
      for (let at = users.start[state]!; at < users.start[state + 1]!; at++, this.work++) {
        const choice = users.items[at]!;
        if (!choices[choice] || metBy[owner[choice]!] === searches) continue;
        choices[choice] = 0;
        losers.push(owner[choice]!);
      }
    }
  }
}

/** A part of `after` with the same end components. It costs about as much as a search of the whole graph. */
export function peeled(graph: Graph, before: Members, after: Members): Members {
  const choices = after.slice();
  const peeler = new Peeler(graph, choices);
  const [had, has] = [graph.countByState(before), graph.countByState(after)];
  const losers: number[] = [];
  for (let state = 0; state < graph.states; state++)
    if (has[state]! > 0 && has[state]! < had[state]!) losers.push(state);

  const byPatience = [losers];
  const budget = 2 * (graph.choices + graph.shape.target.length);
  for (let level = 0; level < byPatience.length && peeler.work < budget;) {
    const root = byPatience[level]!.pop();
    if (root === undefined) {
      level++;
      continue;
    }
    const closure = peeler.closureOf(root, FIRST_PATIENCE * 4 ** level);
    if (closure) {
      peeler.cutOff(closure, losers);
      level = 0;
    } else (byPatience[level + 1] ??= []).push(root);
  }
  graph.clock.spendFloats(peeler.work);
  return choices;
}
