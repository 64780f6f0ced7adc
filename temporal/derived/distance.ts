/** How much a run must still add to the meter before it can meet the target. */
import { choiceCount, type Finite, stateCount } from "../../common/finite.js";

/** For each state, the rules into it as a linked list, which -1 ends. */
function rulesInto(model: Finite): { first: Int32Array; next: Int32Array } {
  const [first, next] = [new Int32Array(stateCount(model)).fill(-1), new Int32Array(model.target.length)];
  for (let rule = 0; rule < next.length; rule++) {
    next[rule] = first[model.target[rule]!]!;
    first[model.target[rule]!] = rule;
  }
  return { first, next };
}

/** For each item, the group that it lies in. Group g has those from `starts[g]` up to `starts[g + 1]`. */
function groupsOf(starts: Int32Array): Int32Array {
  const groups = new Int32Array(starts.at(-1)!);
  for (let group = 0; group + 1 < starts.length; group++) groups.fill(group, starts[group], starts[group + 1]);
  return groups;
}

/**
 * For each state, a lower bound on the units of every path to the target, or Infinity if there is no path. It is the
 * fewest steps that are not free, times the least that such a step adds.
 */
export function leastUnitsTo(target: Uint8Array, model: Finite, units: (choice: number) => number): Float64Array {
  const { first, next } = rulesInto(model);
  const [choiceOf, stateOf] = [groupsOf(model.firstRule), groupsOf(model.firstChoice)];
  const adds = new Float64Array(choiceCount(model)).map((_, choice) => units(choice));
  const cheapest = adds.reduce((least, own) => (own > 0 ? Math.min(least, own) : least), Infinity);

  const distances = new Float64Array(target.length).fill(Infinity);
  let layer = [...target.keys()].filter((state) => target[state]);
  for (const state of layer) distances[state] = 0;
  for (let distance = 0; layer.length > 0; distance += cheapest) {
    const further: number[] = [];
    // A free step adds its state to the layer that is being walked.
    for (const state of layer) {
      if (distances[state]! < distance) continue;
      for (let rule = first[state]!; rule >= 0; rule = next[rule]!) {
        const [before, isFree] = [stateOf[choiceOf[rule]!]!, adds[choiceOf[rule]!] === 0];
        const through = isFree ? distance : distance + cheapest;
        if (through >= distances[before]!) continue;
        distances[before] = through;
        (isFree ? layer : further).push(before);
      }
    }
    layer = further;
  }
  return distances;
}
