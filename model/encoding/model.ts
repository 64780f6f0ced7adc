/** Between a finite model in flat arrays and the `packed` member of an automaton. */
import type { Automaton, Packed } from "../../checker/index.js";
import { choiceCount, type Finite, FINITE_STATE, stateCount } from "../finite.js";
import { columnOf, numeralAt } from "./column.js";

function differences(values: ArrayLike<number>): number[] {
  const steps = new Array<number>(values.length).fill(0);
  for (let i = 0; i < values.length; i++) steps[i] = values[i]! - (i === 0 ? 0 : values[i - 1]!);
  return steps;
}

/** Finds the distinct lists of weights with a trie, which needs no string for each choice. */
function distributionsOf(model: Finite): Pick<Packed, "distributions" | "rows"> {
  const { numbers, firstRule, weight } = model;
  const children = new Map<number, number>();
  const rowAtNode = new Map<number, number>();
  const distributions: string[][] = [];
  const rows = new Array<number>(choiceCount(model)).fill(0);
  for (let choice = 0; choice < rows.length; choice++) {
    const [first, end] = [firstRule[choice]!, firstRule[choice + 1]!];
    let node = 0;
    for (let rule = first; rule < end; rule++) {
      const edge = node * numbers.length + weight[rule]!;
      let child = children.get(edge);
      if (child === undefined) children.set(edge, (child = children.size + 1));
      node = child;
    }
    let row = rowAtNode.get(node);
    if (row === undefined) {
      rowAtNode.set(node, (row = distributions.length));
      distributions.push(Array.from(weight.subarray(first, end), (place) => numbers[place]!));
    }
    rows[choice] = row;
  }
  return { distributions, rows };
}

function gapsOf(holds: Uint8Array): number[] {
  const states: number[] = [];
  for (let state = holds.indexOf(1); state >= 0; state = holds.indexOf(1, state + 1)) states.push(state);
  return differences(states);
}

/** The result does not depend on the order of `model.numbers`. */
export function packModel(model: Finite): Automaton {
  const amountAt = (place: number): string | undefined =>
    model.numbers[place] === "0" ? undefined : model.numbers[place];
  const labels: Packed["labels"] = [...model.labels].map(([name, holds]) => [name, gapsOf(holds)]);
  const costs: Packed["costs"] = [...model.costs].map(([name, places]) => [
    name,
    columnOf(choiceCount(model), (choice) => amountAt(places[choice]!)),
  ]);
  const packed: Packed = {
    ...(choiceCount(model) > stateCount(model) && { choices: differences(model.firstChoice.subarray(1)) }),
    ...distributionsOf(model),
    targets: differences(model.target.subarray(0, model.firstRule.at(-1))),
    ...(labels.length > 0 && { labels }),
    ...(costs.length > 0 && { costs }),
    ...(model.rate !== undefined && { rate: model.rate }),
  };
  return { kind: "ppda", start: [FINITE_STATE, String(model.start)], rules: [], packed };
}

/** 0, and then the running totals of the sizes. */
function offsets(length: number, sizeOf: (item: number) => number): Int32Array {
  const starts = new Int32Array(length + 1);
  for (let item = 0; item < length; item++) starts[item + 1] = starts[item]! + sizeOf(item);
  return starts;
}

function holdsAt(gaps: readonly number[], states: number): Uint8Array {
  const holds = new Uint8Array(states);
  let state = 0;
  for (const gap of gaps) holds[(state += gap)] = 1;
  return holds;
}

/** The inverse of `packModel`, for a packed automaton that the checker finds well-formed. */
export function finiteOf({ start, packed }: Automaton): Finite {
  if (!packed) throw new Error("finiteOf needs a packed automaton");
  const { choices, distributions, rows, targets, labels = [], costs = [] } = packed;
  const places = new Map<string, number>();
  const placeOf = (numeral: string): number => places.get(numeral) ?? places.set(numeral, places.size).size - 1;

  const states = (choices ?? rows).length;
  const firstRule = offsets(rows.length, (choice) => distributions[rows[choice]!]!.length);
  const weightLists = distributions.map((weights) => weights.map(placeOf));
  const weight = new Int32Array(targets.length);
  let rule = 0;
  for (const row of rows) for (const place of weightLists[row]!) weight[rule++] = place;
  const amounts = costs.map(([name, column]): [string, Int32Array] => [
    name,
    new Int32Array(rows.length).map((_, choice) => placeOf(numeralAt(column, choice) ?? "0")),
  ]);
  return {
    start: Number(start[1]),
    numbers: [...places.keys()],
    firstChoice: offsets(states, (state) => choices?.[state] ?? 1),
    firstRule,
    weight,
    target: offsets(targets.length, (index) => targets[index]!).subarray(1),
    labels: new Map(labels.map(([name, gaps]) => [name, holdsAt(gaps, states)])),
    costs: new Map(amounts),
    ...(packed.rate !== undefined && { rate: packed.rate }),
  };
}
