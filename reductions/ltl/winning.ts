/**
 * Where a scheduler can almost surely end up in a good end component, by the classical algorithm for almost-sure Büchi
 * objectives: remove a bottom component that is not good, with every choice that risks it, until none is left.
 */
import { groupItems, groupsOf } from "../../common/int-groups.js";
import { ComponentSearch } from "../../model/components.js";
import { choiceCount, type Finite, stateCount } from "../../model/finite.js";

/**
 * `isGood` gets the choices of an end component, and must hold of a larger one too. The result is 1 for the choices that
 * remain. Taking them at random wins almost surely, and from a state without any, no scheduler does.
 */
export function safeChoices(
  model: Finite,
  isGood: (choices: readonly number[]) => boolean,
  tick?: () => void,
): Uint8Array {
  const { firstChoice, firstRule, target } = model;
  const [states, owner, choiceOf] = [stateCount(model), groupsOf(firstChoice), groupsOf(firstRule)];
  const into = groupItems(states, (member) => target.forEach((state, rule) => member(state, choiceOf[rule]!)));
  const safe = new Uint8Array(choiceCount(model)).fill(1);
  const safeCount = firstChoice.slice(1).map((end, state) => end - firstChoice[state]!);

  function remove(pending: number[]): void {
    for (let choice = pending.pop(); choice !== undefined; choice = pending.pop()) {
      if (!safe[choice]) continue;
      safe[choice] = 0;
      const state = owner[choice]!;
      if (--safeCount[state]! > 0) continue;
      for (let at = into.start[state]!; at < into.start[state + 1]!; at++) pending.push(into.items[at]!);
    }
  }

  for (let hasShrunk = true; hasShrunk; tick?.()) {
    hasShrunk = false;
    const search = new ComponentSearch(
      groupItems(states, (member) =>
        choiceOf.forEach((choice, rule) => safe[choice] && member(owner[choice]!, target[rule]!)),
      ),
    );
    for (let state = 0; state < states; state++) if (safeCount[state]! > 0) search.explore(state);
    const { start, items } = search.components();
    // A component comes after all that it leads to, so one that has just lost its ways out goes in the same pass.
    for (let component = 0; component < search.count; component++) {
      const choices: number[] = [];
      let isBottom = true;
      for (const state of items.subarray(start[component], start[component + 1])) {
        for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
          if (!safe[choice]) continue;
          choices.push(choice);
          for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++)
            isBottom &&= search.componentOf[target[rule]!] === component;
        }
      }
      if (choices.length === 0 || !isBottom || isGood(choices)) continue;
      remove(choices);
      hasShrunk = true;
    }
  }
  return safe;
}
