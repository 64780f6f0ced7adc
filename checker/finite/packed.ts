/** A finite model in the compact encoding: as flat lists, and expanded one head at a time for the general evaluator. */
import { spend } from "../budget.js";
import { malformed, reading } from "../failure.js";
import { Heads } from "../heads.js";
import { type Lookup, type Numbers, read, readColumn } from "../numerals.js";
import { denominator, ONE, scaled, ZERO } from "../rational.js";
import type { Automaton } from "../shape.js";
import type { Choice } from "../system.js";
import { addMass, NO_RULES, readNamed } from "../tables.js";
import type { Packed } from "./shape.js";

export type FiniteModel = ReturnType<typeof readPacked>;

/** 0, and then the running totals. They must stay between 0 and `most`. */
function totals(steps: number[], most: number, fault = "length"): Int32Array {
  let total = 0;
  return new Int32Array(steps.length + 1).map((_, i) => {
    if (i > 0) total += steps[i - 1]!;
    return total < 0 || total > most ? malformed("packed", fault) : total;
  });
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the result is described where it is made
export function readPacked({ start: [state, symbol] }: Automaton, packed: Packed) {
  const { rows, choices = rows.map(() => 1) } = packed;
  const size = choices.length;
  const heads = new Heads(state, size);
  const headsFrom = (differences: number[]): Int32Array => totals(differences, size - 1, "head").subarray(1);

  reading("/model/packed");
  const start = heads.at(state, symbol);
  if (start >= size) malformed("unknown", symbol);
  const distributions = packed.distributions.map((numerals) => {
    const chances = numerals.map(read);
    // A sum has a common denominator of its terms.
    const mass = chances.reduce(addMass, ZERO);
    const den = denominator(mass);
    return { chances, mass, den, weights: chances.map((chance) => scaled(den, chance)) };
  });
  const targets = headsFrom(packed.targets);
  const rowOf = rows.map((row) => distributions[row] ?? malformed("packed", "place"));
  const firstChoice = totals(choices, rows.length);
  const firstRule = totals(
    rowOf.map((row) => row.chances.length),
    targets.length,
  );
  if (firstChoice.at(-1) !== rows.length || firstRule.at(-1) !== targets.length) malformed("packed", "length");
  let owner = 0;
  const headOf = rows.map((_, choice) => (choice < firstChoice[owner + 1]! ? owner : ++owner));

  const labels = readNamed("/model/packed/labels", packed.labels, (gaps, name) => {
    const byHead: Numbers = [];
    if (gaps.includes(0, 1)) malformed("repeated", name);
    for (const head of headsFrom(gaps)) byHead[head] = ONE;
    return byHead;
  });

  // The amount of a head's only choice is the head's own cost.
  const amounts = new Map<string, Lookup>();
  const costs = readNamed("/model/packed/costs", packed.costs, (column, name) => {
    const amountOf = readColumn(column, rows.length);
    amounts.set(name, amountOf);
    return choices.map((count, head) => (count > 1 ? ZERO : amountOf(firstChoice[head]!)));
  });

  function choicesOf(head: number): Choice[] {
    if (head >= size) return NO_RULES;
    const count = choices[head]!;
    spend(count);
    const listed: Choice[] = [];
    for (let choice = firstChoice[head]!; listed.length < count; choice++) {
      const rules: Choice["rules"] = () =>
        rowOf[choice]!.chances.map((weight, i) => ({ weight, next: state, push: [targets[firstRule[choice]! + i]!] }));
      if (count === 1) return [{ rules }];
      listed.push({ name: String(listed.length), rules, cost: (name) => amounts.get(name)!(choice) });
    }
    return listed;
  }

  return {
    heads,
    start,
    states: new Set([state]),
    choicesOf,
    labels,
    costs,
    hasChoices: rows.length > size,
    /** The choices of a head run from its `firstChoice` up to the next head's, and so do the rules of a choice. */
    firstChoice,
    firstRule,
    /** By rule. */
    targets,
    /** By choice: its head, its distribution as whole `weights` over `den`, and what it pays of each named cost. */
    headOf,
    rowOf,
    amounts,
    rate: packed.rate,
  };
}
