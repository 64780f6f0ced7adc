/**
 * A model with each end component as one state, which may leave by any choice of its members, or retire. Retiring wins
 * with a chance in proportion to the component's gain, so the long-run average becomes a chance of winning (de Alfaro,
 * 1997). No run can stay in this model for ever.
 */
import { Fraction } from "../../../common/fraction.js";
import { IntList } from "../../../common/int-list.js";
import type { Finite } from "../../../model/finite.js";
import type { Arena } from "../arena.js";
import { type Members, membersWhere, without } from "../graph.js";
import { groupChoices } from "../qualitative.js";

export const RETIREMENT = { target: "won", stop: "lost" };
export const ENDING = { target: "ended" };

/** `origin` has the model's number of each choice, or -1 for retiring. The states keep their numbers. */
export type Quotient = { readonly model: Finite; readonly origin: Int32Array };

/** `chanceOf` is undefined for a state that is in no component. */
export function quotientOf(
  { graph, model, live }: Arena,
  { leader, inner }: { readonly leader: Int32Array; readonly inner: Members },
  chanceOf: (leader: number) => Fraction | undefined,
): Quotient {
  const { states } = graph;
  const [won, lost] = [states, states + 1];
  const own = groupChoices(
    states,
    without(live, inner),
    graph.owner.map((state) => leader[state]!),
  );
  const [firstChoice, firstRule, weight, target, origin] = [0, 0, 0, 0, 0].map(() => new IntList()) as [
    IntList,
    IntList,
    IntList,
    IntList,
    IntList,
  ];
  const numbers = [...model.numbers];
  const places = new Map<string, number>();
  function addRule(chance: Fraction, next: number): void {
    if (chance.sign === 0) return;
    const numeral = chance.toString();
    if (!places.has(numeral)) places.set(numeral, numbers.push(numeral) - 1);
    weight.push(places.get(numeral)!);
    target.push(next);
  }
  function addChoice(choice: number): void {
    origin.push(choice);
    firstRule.push(target.length);
  }

  for (let state = 0; state <= lost; state++) {
    firstChoice.push(origin.length);
    // Nothing leads to the other members of a component, and nothing happens at the end.
    if (state >= won || leader[state] !== state) {
      addChoice(-1);
      continue;
    }
    const chance = chanceOf(state);
    if (chance) {
      addChoice(-1);
      addRule(chance, won);
      addRule(Fraction.ONE.sub(chance), lost);
    }
    for (const choice of own.items.subarray(own.start[state], own.start[state + 1])) {
      addChoice(choice);
      for (let rule = model.firstRule[choice]!; rule < model.firstRule[choice + 1]!; rule++) {
        weight.push(model.weight[rule]!);
        target.push(leader[model.target[rule]!]!);
      }
    }
  }
  firstChoice.push(origin.length);
  firstRule.push(target.length);
  const labels = new Map([
    [RETIREMENT.target, membersWhere(lost + 1, (state) => state === won)],
    [RETIREMENT.stop, membersWhere(lost + 1, (state) => state === lost)],
    [ENDING.target, membersWhere(lost + 1, (state) => state >= won)],
  ]);
  return {
    model: {
      start: 0,
      numbers,
      firstChoice: firstChoice.toArray(),
      firstRule: firstRule.toArray(),
      weight: weight.toArray(),
      target: target.toArray(),
      labels,
      costs: new Map(),
    },
    origin: origin.toArray(),
  };
}

/** The chain that a strategy leaves of a model. */
export function inducedBy(model: Finite, picks: Int32Array): Finite {
  const [firstRule, rules] = [new Int32Array(picks.length + 1), new IntList()];
  picks.forEach((choice, state) => {
    for (let rule = model.firstRule[choice]!; rule < model.firstRule[choice + 1]!; rule++) rules.push(rule);
    firstRule[state + 1] = rules.length;
  });
  return {
    ...model,
    firstChoice: firstRule.map((_, state) => state),
    firstRule,
    weight: rules.toArray().map((rule) => model.weight[rule]!),
    target: rules.toArray().map((rule) => model.target[rule]!),
    costs: new Map([...model.costs].map(([name, places]) => [name, picks.map((choice) => places[choice]!)])),
  };
}
