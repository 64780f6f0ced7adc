/** What the graph alone decides: where a goal is sure, and where a run can stay for ever. */
import { ComponentSearch } from "../../model/components.js";
import type { Groups } from "../../common/int-groups.js";
import { type Attractor, complement, Graph, type Members, membersWhere, without } from "./graph.js";
import { peeled } from "./peeling.js";

/** Most searches for sure states end within this many rounds. The others are held up by end components. */
const PLAIN_ROUNDS = 4;

/** The choices whose every rule leads to their own holder. */
export function loopsAmong(choices: Members, firstRule: Int32Array, holder: Int32Array, target: Int32Array): Members {
  const loops = new Uint8Array(choices.length);
  for (let choice = 0; choice < choices.length; choice++) {
    if (!choices[choice]) continue;
    let rule = firstRule[choice]!;
    while (rule < firstRule[choice + 1]! && target[rule] === holder[choice]) rule++;
    if (rule === firstRule[choice + 1]) loops[choice] = 1;
  }
  return loops;
}

/** A state that can wait would hold up each search below for a round, so waiting is set aside. */
export const waitsAmong = ({ shape, owner }: Graph, choices: Members): Members =>
  loopsAmong(choices, shape.firstRule, owner, shape.target);

/**
 * The states from which some strategy of allowed choices reaches the goal almost surely, with that strategy. The
 * choices in `hits` have some chance of ending the run as well as the goal does.
 */
export function surelyReaching(graph: Graph, goal: Members, allowed: Members, hits?: Members): Attractor {
  const moving = without(allowed, waitsAmong(graph, hits ? without(allowed, hits) : allowed));
  let safe = graph.choicesOf(complement(goal), moving);
  for (let size = graph.states, round = 1; ; round++) {
    const hopeful = graph.attract({ seeds: goal, allowed: safe, when: "some", hits });
    if (hopeful.order.length === size) return hopeful;
    const doomed = graph.attract({ seeds: complement(hopeful.members), allowed: safe, when: "every" });
    size = graph.states - doomed.order.length;
    safe = graph.choicesWithin(complement(doomed.members), safe);
    if (round === PLAIN_ROUNDS) safe = withoutTraps(graph, goal, safe, hits);
  }
}

/** Drops the choices that risk an end component with no safe way out. With each as one state, one search finds all. */
function withoutTraps(graph: Graph, goal: Members, safe: Members, hits?: Members): Members {
  const components = endComponents(graph, hits ? without(safe, hits) : safe);
  if (!components) return safe;
  const leaderOf = (state: number): number => components.leader[state]!;
  const exits = groupChoices(graph.states, without(safe, components.inner), graph.owner.map(leaderOf));
  const singly = { start: new Int32Array(exits.items.length + 1).map((_, at) => at), items: exits.items };
  const rules = successorsBy(singly, graph.shape.firstRule, graph.shape.target);
  const shape = { firstChoice: exits.start, firstRule: rules.start, target: rules.items.map(leaderOf) };
  const { members: trapped } = new Graph(shape, graph.clock).attract({
    seeds: membersWhere(graph.states, (state) => !goal[state] && exits.start[state] === exits.start[state + 1]),
    allowed: new Uint8Array(exits.items.length).fill(1),
    when: "every",
  });
  return graph.choicesWithin(
    membersWhere(graph.states, (state) => !trapped[leaderOf(state)]),
    safe,
  );
}

/** The largest part of these choices in which each leads only to states that have one. */
export function lastingChoices(graph: Graph, allowed: Members): Members {
  const counts = graph.countByState(allowed);
  const seeds = membersWhere(graph.states, (state) => counts[state] === 0);
  return graph.choicesWithin(complement(graph.attract({ seeds, allowed, when: "every" }).members), allowed);
}

/** For each state, the states that its choices lead to. */
export function successorsBy({ start, items }: Groups, firstRule: Int32Array, target: Int32Array): Groups {
  const states = start.length - 1;
  const first = new Int32Array(states + 1);
  for (let state = 0, at = 0, count = 0; state < states; first[++state] = count) {
    for (; at < start[state + 1]!; at++) count += firstRule[items[at]! + 1]! - firstRule[items[at]!]!;
  }
  const successors = new Int32Array(first[states]!);
  for (let at = 0, count = 0; at < items.length; at++) {
    const choice = items[at]!;
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) successors[count++] = target[rule]!;
  }
  return { start: first, items: successors };
}

/** The choices, each under the state that `holder` gives for it. */
export function groupChoices(states: number, choices: Members, holder: Int32Array): Groups {
  const start = new Int32Array(states + 1);
  for (let choice = 0; choice < choices.length; choice++) start[holder[choice]!]! += choices[choice]!;
  for (let state = 0; state < states; state++) start[state + 1]! += start[state]!;
  const items = new Int32Array(start[states]!);
  for (let choice = choices.length - 1; choice >= 0; choice--) {
    if (choices[choice]) items[--start[holder[choice]!]!] = choice;
  }
  return { start, items };
}

export interface EndComponents {
  /** The choices that stay within a component, but for those that only wait. */
  readonly inner: Members;
  /** For each state, the first one of its component, or itself if it is in none. */
  readonly leader: Int32Array;
}

/** The maximal end components of these choices, which must have mass 1. Undefined if none has two states. */
export function endComponents(graph: Graph, allowed: Members): EndComponents | undefined {
  const { states, owner } = graph;
  const { firstRule, target } = graph.shape;
  for (let inner = lastingChoices(graph, without(allowed, waitsAmong(graph, allowed))); inner.includes(1);) {
    const own = groupChoices(states, inner, owner);
    const search = new ComponentSearch(successorsBy(own, firstRule, target));
    for (const choice of own.items) search.explore(owner[choice]!);
    const { componentOf } = search;
    const leaving = new Uint8Array(inner.length);
    for (const choice of own.items) {
      for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) {
        if (componentOf[target[rule]!] !== componentOf[owner[choice]!]) leaving[choice] = 1;
      }
    }
    if (!leaving.includes(1)) {
      const first = new Int32Array(search.count);
      for (let state = states - 1; state >= 0; state--)
        if (componentOf[state]! >= 0) first[componentOf[state]!] = state;
      return { inner, leader: componentOf.map((component, state) => (component < 0 ? state : first[component]!)) };
    }
    inner = lastingChoices(graph, peeled(graph, inner, lastingChoices(graph, without(inner, leaving))));
  }
  return undefined;
}

/** A strategy that takes the given choices, and walks to them by inner choices from the rest of their components. */
export function walkingTo(graph: Graph, taken: Iterable<number>, inner: Members | undefined): Int32Array {
  const picks = new Int32Array(graph.states).fill(-1);
  for (const choice of taken) if (choice >= 0) picks[graph.owner[choice]!] = choice;
  if (!inner) return picks;
  const seeds = membersWhere(graph.states, (state) => picks[state]! >= 0);
  const walks = graph.attract({ seeds, allowed: inner, when: "some" }).picks;
  return picks.map((pick, state) => Math.max(pick, walks[state]!));
}
