/** An automaton whose rules and choices are listed row by row. */
import { Groups } from "./collections.js";
import { malformed, reading } from "./failure.js";
import { Heads } from "./heads.js";
import { type Numbers, read } from "./numerals.js";
import { ZERO } from "./rational.js";
import type { Automaton } from "./shape.js";
import type { Choice, Move } from "./system.js";
import { addMass, readNamed, type Tables } from "./tables.js";

export function readPlain(model: Automaton): Tables {
  const heads = new Heads();
  const start = heads.at(...model.start);
  const states = new Set([model.start[0]]);
  let grows = false;

  function readByHead(rows: string[][], name: string): Numbers {
    const byHead: Numbers = [];
    for (const [state, symbol, amount = "1"] of rows) {
      const head = heads.at(state!, symbol!);
      if (byHead[head]) malformed("repeated", name);
      byHead[head] = read(amount);
    }
    return byHead;
  }
  const labels = readNamed("/model/labels", model.labels, readByHead);
  const costs = readNamed("/model/costs", model.costs, readByHead);

  function readMove(weight: string, next: string, push: string[]): Move {
    states.add(next);
    grows ||= push.length > 1;
    const numbered = push.map((symbol, depth) => (depth > 0 ? symbol : heads.at(next, symbol)));
    return { weight: read(weight), next, push: numbered };
  }

  const rules = new Groups<Move>();
  const massByHead: Numbers = [];
  model.rules.forEach(([state, symbol, ...rest], index) => {
    reading(`/model/rules/${index}`);
    states.add(state);
    const head = heads.at(state, symbol);
    const move = readMove(...rest);
    massByHead[head] = addMass(massByHead[head] ?? ZERO, move.weight);
    rules.add(head, move);
  });

  const choices = new Groups<Choice>();
  const namesTaken = new Set();
  model.choices?.forEach(([state, symbol, name, rows, amounts], index) => {
    reading(`/model/choices/${index}`);
    states.add(state);
    const head = heads.at(state, symbol);
    const key = `${head} ${name}`;
    if (massByHead[head]) malformed("mixed", name);
    if (namesTaken.has(key)) malformed("repeated", name);
    namesTaken.add(key);

    const moves = rows.map((row) => readMove(...row));
    moves.map((move) => move.weight).reduce(addMass, ZERO);
    const paid = readNamed(`/model/choices/${index}/4`, amounts, (amount, cost) =>
      costs.has(cost) ? read(amount) : malformed("unknown", cost),
    );
    choices.add(head, { name, rules: () => moves, cost: (cost) => paid.get(cost) });
  });

  function choicesOf(head: number): Choice[] {
    const named = choices.of(head);
    return named.length > 0 ? named : [{ rules: () => rules.of(head) }];
  }
  return { heads, start, states, choicesOf, labels, costs, hasChoices: namesTaken.size > 0, grows };
}
