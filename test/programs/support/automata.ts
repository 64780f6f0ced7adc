/** Reads programs, and plays the automata that are built from them, one rule at a time. */
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import { STEP_COST } from "../../../common/names.js";
import { read as readFile } from "../../frontend/support.js";

export { formula } from "../../frontend/support.js";

export const fileFor = (language) => `test.${language === "miniprob" ? "pomc" : language}`;
export const read = (language, text, options) => readFile(fileFor(language), text, options);

const newOption = () => ({ weights: [], effects: [], labels: [], costs: [] });

function addRule(option, [weight, next, push]) {
  option.weights.push(Fraction.parse(weight));
  option.effects.push({ next, push });
}

/** By `JSON.stringify([state, symbol])`. A head with choices has them as `options`. */
export function headsOf({ rules, choices = [], labels = [], costs = [] }) {
  const heads = new Map();
  const at = (...names) => cached(heads, JSON.stringify(names), newOption);
  for (const [state, symbol, ...rule] of rules) addRule(at(state, symbol), rule);
  for (const [state, symbol, , own, paid] of choices) {
    const option = { ...newOption(), costs: paid.map(([name, cost]) => [name, Fraction.parse(cost)]) };
    for (const rule of own) addRule(option, rule);
    (at(state, symbol).options ??= []).push(option);
  }
  for (const [name, rows] of labels) for (const row of rows) at(...row).labels.push(name);
  for (const [name, rows] of costs)
    for (const [state, symbol, cost] of rows) at(state, symbol).costs.push([name, Fraction.parse(cost)]);
  return heads;
}

/** `visit` sees each head before its rule is applied, and stops the run by returning true. Gives the final state. */
function walk(heads, [first, symbol], choose, visit) {
  let state = first;
  for (const stack = [symbol]; stack.length > 0;) {
    const top = stack.pop();
    const head = heads.get(JSON.stringify([state, top]));
    if (visit(head, state, top)) return undefined;
    const option = head.options?.[choose()];
    if (option && visit(option, state, top)) return undefined;
    const { effects, weights } = option ?? head;
    const { next, push } = effects[choose(weights)];
    state = next;
    stack.push(...push.toReversed());
  }
  return state;
}

/** A function from a chooser to `{ state, steps, costs, reached }`, where `reached` has the steps up to each label. */
export function player(model, maxSteps) {
  const heads = headsOf(model);
  return (choose) => {
    const [costs, reached] = [new Map(), new Map()];
    const steps = () => Number(costs.get(STEP_COST)?.num ?? 0);
    const state = walk(heads, model.start, choose, (head) => {
      for (const label of head.labels) if (!reached.has(label)) reached.set(label, steps());
      for (const [name, cost] of head.costs) costs.set(name, (costs.get(name) ?? Fraction.ZERO).add(cost));
      return steps() > maxSteps;
    });
    return { state, steps: steps(), costs, reached };
  };
}

/** A function from a chooser to the first `length` positions, or to undefined after `patience` silent heads in a row. */
export function tracer({ automaton, positionAt }, length, patience = 1000) {
  const heads = headsOf(automaton);
  return (choose) => {
    const positions = [];
    let silent = 0;
    walk(heads, automaton.start, choose, (_, state, symbol) => {
      const position = positionAt(state, symbol);
      if (position) positions.push(position);
      silent = position ? 0 : silent + 1;
      return positions.length === length || silent > patience;
    });
    return positions.length === length ? positions : undefined;
  };
}
