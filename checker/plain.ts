/** An automaton whose rules and choices are listed row by row. */
import { Groups } from "./collections.js";
import { malformed } from "./failure.js";
import { Heads } from "./heads.js";
import type { Numbers, Numerals } from "./numerals.js";
import { type Rational, ZERO } from "./rational.js";
import type { Automaton } from "./shape.js";
import type { Choice, Move } from "./system.js";
import { addMass, readNamed, type Tables } from "./tables.js";

export function readPlain(model: Automaton, numerals: Numerals): Tables {
  const { rules, choices = [] } = model;
  const heads = new Heads();
  const start = heads.at(...model.start);
  const states = new Set([model.start[0]]);
  let grows = false;

  function readByHead(rows: string[][], path: string, name: string): Numbers {
    const byHead: Numbers = [];
    for (const [state, symbol, amount = "1"] of rows) {
      const head = heads.at(state!, symbol!);
      if (byHead[head]) malformed("repeated", path, name);
      byHead[head] = numerals.read(amount, path);
    }
    return byHead;
  }
  const labels = readNamed(model.labels, "/model/labels", readByHead);
  const costs = readNamed(model.costs, "/model/costs", readByHead);

  /** Takes note of one rule, and adds its weight to the mass so far. */
  function readRule(mass: Rational, weight: string, next: string, push: string[], path: string): Rational {
    states.add(next);
    grows ||= push.length > 1;
    return addMass(mass, numerals.read(weight, path), path);
  }

  const rulesByHead = new Groups();
  const massByHead: Numbers = [];
  rules.forEach(([state, symbol, weight, next, push], index) => {
    const head = heads.at(state, symbol);
    states.add(state);
    rulesByHead.add(head);
    massByHead[head] = readRule(massByHead[head] ?? ZERO, weight, next, push, `/model/rules/${index}`);
  });

  const choicesByHead = new Groups();
  const named = new Set<string>();
  choices.forEach(([state, symbol, name, moves, amounts], index) => {
    const path = `/model/choices/${index}`;
    const head = heads.at(state, symbol);
    const key = `${head} ${name}`;
    if (massByHead[head]) malformed("mixed", path, name);
    if (named.has(key)) malformed("repeated", path, name);
    named.add(key);
    states.add(state);
    choicesByHead.add(head);
    moves.reduce((mass, move) => readRule(mass, ...move, path), ZERO);
    readNamed(amounts, `${path}/4`, (amount, path, cost) =>
      costs.has(cost) ? numerals.read(amount, path) : malformed("unknown", path, cost),
    );
  });

  const moveOf = (weight: string, next: string, push: string[]): Move => ({
    weight: numerals.read(weight),
    next,
    push,
  });

  function ruleAt(index: number): Move {
    const [, , weight, next, push] = rules[index]!;
    return moveOf(weight, next, push);
  }

  function choiceAt(index: number): Choice {
    const [, , name, moves, amounts] = choices[index]!;
    return {
      name,
      rules: () => moves.map((move) => moveOf(...move)),
      cost: (wanted) => numerals.read(amounts.find(([cost]) => cost === wanted)?.[1] ?? "0"),
    };
  }

  function choicesOf(head: number): Choice[] {
    const listed = choicesByHead.of(head).map(choiceAt);
    return listed.length > 0 ? listed : [{ rules: () => rulesByHead.of(head).map(ruleAt) }];
  }
  return { heads, start, states, choicesOf, labels, costs, hasChoices: choices.length > 0, grows };
}
