/** Whether a certificate's model is the one that a source gives, however its rows are ordered and its numbers written. */
import { isDeepStrictEqual } from "node:util";
import type { Automaton, Model } from "../checker/index.js";
import { Fraction } from "../common/fraction.js";
import { STEP_COST } from "../common/names.js";
import { expandModel } from "../model/encoding/index.js";

/** Each row's description, with its total weight. */
type Table = Map<string, Fraction>;

function tableOf(rows: Iterable<readonly [what: string, weight: string]>): Table {
  const table: Table = new Map();
  for (const [what, weight] of rows) table.set(what, Fraction.parse(weight).add(table.get(what) ?? Fraction.ZERO));
  return table;
}

function* rowsOf(model: Model, tables: (name: string, kind: "label" | "cost") => boolean): Generator<[string, string]> {
  const json = JSON.stringify;
  if (model.kind === "pps") {
    for (const [name, terms] of model.equations) {
      yield [`the variable ${json(name)}`, "1"];
      for (const [weight, factors] of terms) yield [`the term ${json(factors.toSorted())} of ${json(name)}`, weight];
    }
    return;
  }
  yield [`the start ${json(model.start)}`, "1"];
  for (const [state, symbol, weight, next, push] of model.rules) {
    yield [`the rule ${json([state, symbol])} -> ${json([next, ...push])}`, weight];
  }
  for (const [state, symbol, name, rules, costs] of model.choices ?? []) {
    const choice = `the choice ${json(name)} of ${json([state, symbol])}`;
    yield [choice, "1"];
    for (const [weight, next, push] of rules) yield [`the rule -> ${json([next, ...push])} in ${choice}`, weight];
    for (const [cost, amount] of costs) if (tables(cost, "cost")) yield [`the cost ${json(cost)} of ${choice}`, amount];
  }
  for (const [kind, all] of [
    ["label", model.labels],
    ["cost", model.costs],
  ] as const) {
    for (const [name, rows] of all ?? []) {
      if (!tables(name, kind)) continue;
      yield [`the ${kind} ${json(name)}`, "1"];
      for (const [state, symbol, amount = "1"] of rows)
        yield [`the ${kind} ${json(name)} of ${json([state, symbol])}`, amount];
    }
  }
}

function rateOf(model: Model): string {
  const rate = model.kind === "ppda" ? model.packed?.rate : undefined;
  return rate === undefined ? "one at a time" : `at the rate ${Fraction.parse(rate)}`;
}

/** The first difference, in words. The certificate may leave out labels and costs, apart from the count of steps. */
export function differenceBetween(stored: Model, given: Model): string | undefined {
  if (stored.kind !== given.kind) return "one is an automaton and the other a polynomial system";
  if (isDeepStrictEqual(stored, given)) return undefined;
  const [ownRate, givenRate] = [rateOf(stored), rateOf(given)];
  if (ownRate !== givenRate) return `steps come ${ownRate} in the certificate and ${givenRate} in the source`;
  const [certified, source] = [expandModel(stored), expandModel(given)];
  if (JSON.stringify(certified) === JSON.stringify(source)) return undefined;
  const { labels = [], costs = [] } = certified as Automaton;
  const kept = {
    label: new Set(labels.map(([name]) => name)),
    cost: new Set([STEP_COST, ...costs.map(([name]) => name)]),
  };
  const [ours, theirs] = [certified, source].map((model) =>
    tableOf(rowsOf(model, (name, kind) => kept[kind].has(name))),
  ) as [Table, Table];
  for (const what of new Set([...ours.keys(), ...theirs.keys()])) {
    const [a, b] = [ours.get(what) ?? Fraction.ZERO, theirs.get(what) ?? Fraction.ZERO];
    if (a.equals(b)) continue;
    if (a.sign === 0 || b.sign === 0) return `only the ${a.sign === 0 ? "source" : "certificate"} has ${what}`;
    return `${what} has the weight ${a} in the certificate and ${b} in the source`;
  }
  return undefined;
}
