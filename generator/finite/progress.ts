/** Evidence that a run leaves a set of states under every allowed choice: a bound on its steps, or else ranks. */
import type { Column } from "../../checker/index.js";
import { ComponentSearch } from "../../model/components.js";
import { toDouble } from "../system/weights.js";
import type { Arena, Prices } from "./arena.js";
import { type Members, membersWhere } from "./graph.js";
import { groupChoices, successorsBy } from "./qualitative.js";

/** The steps are looked for with this many visits to each state on average, and a few more in a small model. */
const [VISITS_PER_STATE, SPARE_VISITS] = [6, 20_000];
/** Makes a sum in doubles larger than the exact one. */
const ROUNDING = 1 + 1e-10;

/** A column of whole numbers in which 0 is absent. */
function countingColumn(counts: Int32Array): Column {
  const placeOf = new Int32Array(counts.reduce((most, count) => Math.max(most, count), 0) + 1);
  const [numbers, places] = [new Array<string>(), new Array<number>(counts.length).fill(0)];
  for (let item = 0; item < counts.length; item++) {
    if (counts[item]! > 0) places[item] = placeOf[counts[item]!] ||= numbers.push(String(counts[item]));
  }
  return { numbers, places };
}

/** Whole numbers t on these states, with t ≥ 1 + P·t for every allowed choice. Undefined unless a few sweeps find them. */
export function stepsWithin(arena: Arena, states: Members, allowed: Members): Column | undefined {
  const { graph, doubles, clock } = arena;
  const { firstRule, target, weight } = arena.model;
  const own = groupChoices(graph.states, graph.choicesOf(states, allowed), graph.owner);
  const search = new ComponentSearch(successorsBy(own, firstRule, target));
  for (let state = 0; state < graph.states; state++) if (states[state]) search.explore(state);
  const steps = Int32Array.from(states);

  function raise(state: number): boolean {
    const before = steps[state]!;
    for (let at = own.start[state]!; at < own.start[state + 1]!; at++) {
      let [mean, most] = [0, 0];
      for (let rule = firstRule[own.items[at]!]!, end = firstRule[own.items[at]! + 1]!; rule < end; rule++) {
        mean += doubles[weight[rule]!]! * steps[target[rule]!]!;
        most = Math.max(most, steps[target[rule]!]!);
      }
      steps[state] = Math.max(steps[state]!, 1 + Math.min(most, Math.floor(mean * ROUNDING) + 1));
    }
    return steps[state]! > before;
  }

  const { start, items } = search.components();
  let visits = VISITS_PER_STATE * graph.states + SPARE_VISITS;
  for (let id = 0; id < search.count; id++) {
    for (let isRaised = true; isRaised;) {
      isRaised = false;
      visits -= start[id + 1]! - start[id]!;
      if (visits < 0) return undefined;
      for (let at = start[id]!; at < start[id + 1]!; at++) isRaised = raise(items[at]!) || isRaised;
    }
  }
  clock.spendFloats(VISITS_PER_STATE * target.length);
  return countingColumn(steps);
}

/** The choices that lose mass, and those whose step clearly raises the lower bound. */
function anchorsOf({ model, graph, doubles, leaky }: Arena, { numbers, places }: Column, prices: Prices): Members {
  const values = Float64Array.from(["0", ...numbers], toDouble);
  return membersWhere(graph.choices, (choice) => {
    let image = prices.double(choice);
    for (let rule = model.firstRule[choice]!; rule < model.firstRule[choice + 1]!; rule++) {
      image += doubles[model.weight[rule]!]! * values[places[model.target[rule]!]!]!;
    }
    return leaky[choice] === 1 || image > (1 + 1e-13) * values[places[graph.owner[choice]!]!]!;
  });
}

/**
 * The ranks of the exact lower rule with the direction 1, which no choice can stretch. They are distances in the graph,
 * so they serve however long a run takes. `prices` must be given if it can circle where the lower bound is positive.
 */
export function ranksFor(arena: Arena, lower: Column, allowed: Members, prices?: Prices): Column {
  const { graph, stopped, leaky } = arena;
  const seeds = membersWhere(graph.states, (state) => lower.places[state] === 0 || stopped[state] === 1);
  const hits = prices ? anchorsOf(arena, lower, prices) : leaky;
  return countingColumn(graph.attract({ seeds, allowed, when: "every", hits }).rank);
}
