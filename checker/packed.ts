/** A finite model in the compact encoding. `choicesOf` expands it, one head at a time. */
import { spend } from "./budget.js";
import { malformed, reading } from "./failure.js";
import { Heads } from "./heads.js";
import { type Numbers, read, readColumn } from "./numerals.js";
import { ONE, ZERO } from "./rational.js";
import type { Automaton } from "./shape.js";
import type { Packed } from "./finite/shape.js";
import type { Choice } from "./system.js";
import { addMass, NO_RULES, readNamed, type Tables } from "./tables.js";

function runningTotals(steps: number[]): number[] {
  let total = 0;
  return steps.map((step) => (total += step));
}

export function readPacked({ start: [state, symbol] }: Automaton, packed: Packed): Tables {
  const { rows, choices = rows.map(() => 1) } = packed;
  const size = choices.length;
  const heads = new Heads(state, size);

  function headsFrom(differences: number[]): number[] {
    const found = runningTotals(differences);
    return found.every((head) => head >= 0 && head < size) ? found : malformed("packed", "head");
  }

  reading("/model/packed");
  const start = heads.at(state, symbol);
  if (start >= size) malformed("unknown", symbol);
  const distributions = packed.distributions.map((numerals) => numerals.map(read));
  for (const weights of distributions) weights.reduce(addMass, ZERO);
  const targets = headsFrom(packed.targets);
  // Where the choices of each head end, and the rules of each choice. Together they must use up their lists.
  const endOfChoices = runningTotals(choices);
  const endOfRules = runningTotals(rows.map((row) => distributions[row]?.length ?? malformed("packed", "place")));
  if (endOfChoices.at(-1) !== rows.length || endOfRules.at(-1) !== targets.length) malformed("packed", "length");

  const labels = readNamed("/model/packed/labels", packed.labels, (gaps, name) => {
    const byHead: Numbers = [];
    if (gaps.includes(0, 1)) malformed("repeated", name);
    for (const head of headsFrom(gaps)) byHead[head] = ONE;
    return byHead;
  });

  // The amount of a head's only choice is the head's own cost.
  const amounts = new Map<string, Numbers>();
  const costs = readNamed("/model/packed/costs", packed.costs, (column, name) => {
    const byChoice = readColumn(column, rows.length);
    amounts.set(name, byChoice);
    return endOfChoices.map((end, head) => (choices[head] === 1 ? byChoice[end - 1] : ZERO));
  });

  function choicesOf(head: number): Choice[] {
    if (head >= size) return NO_RULES;
    const count = choices[head]!;
    spend(count);
    const listed: Choice[] = [];
    for (let position = 0; position < count; position++) {
      const choice = endOfChoices[head]! - count + position;
      const weights = distributions[rows[choice]!]!;
      const firstRule = endOfRules[choice]! - weights.length;
      const rules: Choice["rules"] = () =>
        weights.map((weight, index) => ({ weight, next: state, push: [targets[firstRule + index]!] }));
      if (count === 1) return [{ rules }];
      listed.push({ name: String(position), rules, cost: (name) => amounts.get(name)![choice] });
    }
    return listed;
  }
  return { heads, start, states: new Set([state]), choicesOf, labels, costs, hasChoices: rows.length > size };
}
