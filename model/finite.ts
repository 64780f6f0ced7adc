/** A finite Markov chain or decision process in flat arrays, and the automaton that it stands for. */
import type { Automaton, Choice } from "../checker/index.js";

/** The one control state of that automaton. Its stack holds the number of the model's state, as one symbol. */
export const FINITE_STATE = "chain";

/**
 * States, choices and rules are numbered from 0. Every state has at least one choice, and in a chain exactly one. A
 * choice without rules is stuck, which is how a state that was not explored looks.
 */
export interface Finite {
  readonly start: number;
  /** The distinct weights and costs, as exact numerals. */
  readonly numbers: readonly string[];
  /** The choices of state s are those from `firstChoice[s]` up to `firstChoice[s + 1]`. */
  readonly firstChoice: Int32Array;
  /** The rules of choice c are those from `firstRule[c]` up to `firstRule[c + 1]`. */
  readonly firstRule: Int32Array;
  /** For each rule, a place in `numbers`. No weight is 0. */
  readonly weight: Int32Array;
  /** For each rule, the next state. */
  readonly target: Int32Array;
  /** For each state, 1 if it has the label. */
  readonly labels: ReadonlyMap<string, Uint8Array>;
  /** For each choice, a place in `numbers`. */
  readonly costs: ReadonlyMap<string, Int32Array>;
  /**
   * For each state, a place in `numbers`: the part of a cost that belongs to the state and not to an action, which is
   * what `I=` reads. In continuous time it is the amount for each unit of time. No certificate holds these.
   */
  readonly stateCosts?: ReadonlyMap<string, Int32Array>;
  /** Only in what `uniformised` gives: steps come at this rate, and costs are paid for each unit of time. */
  readonly rate?: string;
}

export const stateCount = (model: Finite): number => model.firstChoice.length - 1;
export const choiceCount = (model: Finite): number => model.firstRule.length - 1;

/** A state with one choice has ordinary rules and costs. The choices of any other are named "0", "1", and so on. */
export function automatonOf(model: Finite, control = FINITE_STATE): Automaton {
  const { numbers, firstChoice, firstRule, weight, target } = model;
  const names = Array.from({ length: stateCount(model) }, (_, state) => String(state));
  const rules: Automaton["rules"] = [];
  const choices: Choice[] = [];
  const headCosts = new Map([...model.costs.keys()].map((name) => [name, new Array<[string, string, string]>()]));

  function movesOf(choice: number): Choice[3] {
    const moves: Choice[3] = [];
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++)
      moves.push([numbers[weight[rule]!]!, control, [names[target[rule]!]!]]);
    return moves;
  }
  const costsOf = (choice: number): Choice[4] =>
    [...model.costs]
      .map(([name, places]): [string, string] => [name, numbers[places[choice]!]!])
      .filter(([, amount]) => amount !== "0");

  names.forEach((symbol, state) => {
    const [first, end] = [firstChoice[state]!, firstChoice[state + 1]!];
    if (end - first > 1) {
      for (let choice = first; choice < end; choice++)
        choices.push([control, symbol, String(choice - first), movesOf(choice), costsOf(choice)]);
      return;
    }
    for (const move of movesOf(first)) rules.push([control, symbol, ...move]);
    for (const [name, amount] of costsOf(first)) headCosts.get(name)!.push([control, symbol, amount]);
  });

  const labels = [...model.labels].map(([name, holds]): [string, [string, string][]] => [
    name,
    names.filter((_, state) => holds[state] === 1).map((symbol) => [control, symbol]),
  ]);
  return {
    kind: "ppda",
    start: [control, names[model.start]!],
    rules,
    ...(choices.length > 0 && { choices }),
    ...(labels.length > 0 && { labels }),
    ...(headCosts.size > 0 && { costs: [...headCosts] }),
  };
}
