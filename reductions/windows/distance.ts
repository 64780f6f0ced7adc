/** How much a run must still add to the meter before it can meet the target. */
import { choiceCount, type Finite, stateCount } from "../../model/finite.js";
import { groupsOf, sortByKey } from "../../common/int-groups.js";

/**
 * For each state, a lower bound on the units of every path to the target, or Infinity if there is no path. It is the
 * fewest steps that are not free, times the least that such a step adds.
 */
export function leastUnitsTo(target: Uint8Array, model: Finite, units: (choice: number) => number): Float64Array {
  const { start: first, items: rulesInto } = sortByKey(model.target, stateCount(model));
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
      for (let at = first[state]!; at < first[state + 1]!; at++) {
        const choice = choiceOf[rulesInto[at]!]!;
        const [before, isFree] = [stateOf[choice]!, adds[choice] === 0];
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
