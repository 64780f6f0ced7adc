/** Policies of an end component that have one closed class, and so one gain. */
import { ComponentSearch } from "../../../model/components.js";
import { type Graph, joinPicks, membersWhere } from "../graph.js";
import { groupChoices, successorsBy } from "../qualitative.js";

/** The first state of each closed class of a policy. */
function closedClasses(graph: Graph, policy: Int32Array): { firsts: number[]; componentOf: Int32Array } {
  const own = groupChoices(graph.states, graph.choicesPicked(policy), graph.owner);
  const { start, items } = successorsBy(own, graph.shape.firstRule, graph.shape.target);
  const search = new ComponentSearch({ start, items });
  for (let state = 0; state < graph.states; state++) search.explore(state);
  const { componentOf } = search;
  const isPassed = new Uint8Array(search.count);
  for (let state = 0; state < graph.states; state++) {
    for (let at = start[state]!; at < start[state + 1]!; at++)
      if (componentOf[items[at]!] !== componentOf[state]) isPassed[componentOf[state]!] = 1;
  }
  const firsts = [...componentOf.keys()].filter(
    (state) => !isPassed[componentOf[state]!] && ++isPassed[componentOf[state]!]!,
  );
  return { firsts, componentOf };
}

/** Keeps the choices of the states that can get to the seeds by them, and sends the others that way. */
export function leadingTo(graph: Graph, seeds: Uint8Array, policy: Int32Array): Int32Array {
  const kept = graph.attract({ seeds, allowed: graph.choicesPicked(policy), when: "some" }).members;
  const allowed = new Uint8Array(graph.choices).fill(1);
  return joinPicks(graph.attract({ seeds: kept, allowed, when: "some" }).picks, policy);
}

/**
 * After a step of policy iteration, a closed class that is new has a better gain than the old one, which held `pin`. So
 * a new one is kept if there is any. Returns a state of the class that is kept.
 */
export function keepOneClass(graph: Graph, policy: Int32Array, pin: number): number {
  const { firsts, componentOf } = closedClasses(graph, policy);
  const kept = firsts.find((state) => componentOf[state] !== componentOf[pin]) ?? pin;
  const seeds = membersWhere(graph.states, (state) => state === kept);
  if (firsts.length > 1) policy.set(leadingTo(graph, seeds, policy));
  return kept;
}
