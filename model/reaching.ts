/** Which states of a finite model have a path to some others. */
import { groupItems } from "../common/int-groups.js";
import { type Finite, stateCount } from "./finite.js";

/** 1 for each state with a path to a goal, under some choices. No path goes on from a state that is `blocked`. */
export function leadingTo(model: Finite, goals: Uint8Array, blocked?: Uint8Array): Uint8Array {
  const { firstChoice, firstRule, target } = model;
  const size = stateCount(model);
  const { start, items: sources } = groupItems(size, (member) => {
    for (let state = 0; state < size; state++)
      for (let rule = firstRule[firstChoice[state]!]!; rule < firstRule[firstChoice[state + 1]!]!; rule++)
        if (!blocked?.[state]) member(target[rule]!, state);
  });
  const leads = goals.slice();
  const pending: number[] = [];
  goals.forEach((isGoal, state) => isGoal && pending.push(state));
  for (let state = pending.pop(); state !== undefined; state = pending.pop())
    for (let edge = start[state]!; edge < start[state + 1]!; edge++) {
      if (leads[sources[edge]!]) continue;
      leads[sources[edge]!] = 1;
      pending.push(sources[edge]!);
    }
  return leads;
}
