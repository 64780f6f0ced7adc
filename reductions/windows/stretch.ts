/**
 * A finite model in which steps count a cost, so that the horizon rule bounds a window of costs, and nothing is unrolled.
 * Let H be the greatest height of a node. A unit of cost lasts H + 1 steps, and the free moves fit into those: a run that
 * has paid c comes to a node of height h after (H + 1)·c + H − h steps. Before that it waits, in a line for that node.
 */
import type { Quantity } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { IntList } from "../../common/int-list.js";
import { mostTransitions, pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { StateTable } from "../../common/state-table.js";
import type { Finite } from "../../model/finite.js";
import type { Context } from "../reduction.js";
import { FreeMoves, type Metering } from "./free-moves.js";
import { isWinning } from "./moves.js";
import { WON } from "./unroll.js";

/** The checker counts no further. */
const MOST_STEPS = 1e15;

export interface Stretched {
  readonly finite: Finite;
  /** For each origin, the state in which its runs begin. */
  readonly starts: readonly number[];
  /** The chance of `WON` that is the chance within the window. */
  readonly quantity: Quantity;
  /** How many the horizon rule must take. */
  readonly steps: number;
}

/** Of the nodes that a run can meet. */
function greatestHeight(free: FreeMoves, roots: readonly number[]): number {
  let greatest = 0;
  const met = new Set(roots);
  for (const node of met) {
    greatest = Math.max(greatest, free.heights[node]!);
    for (const moves of free.choicesOf(node)) for (const move of moves) met.add(move.node);
  }
  return greatest;
}

/** The window must not be empty, and must have an end that is not `>=0`. */
export function stretch(model: Finite, metering: Metering, origins: readonly number[], context: Context): Stretched {
  const { file, limits } = context;
  const free = new FreeMoves(model, metering, context);
  const { heights } = free;
  const roots = origins.map((state) => free.nodeAt(state));
  const period = greatestHeight(free, roots) + 1;

  const pairs = new StateTable(2);
  function numberOf(node: number, wait: number): number {
    if (Math.max(pairs.size, wait) > limits.states || next.length > mostTransitions(limits))
      throw pastLimit(limits, "states", "counting the costs in steps needs too many states", { file });
    return pairs.numberOf(Int32Array.of(node, wait), 0);
  }
  const places = new Map([["1", 0]]);
  const [firstChoice, firstRule, weight, next, won] = [
    new IntList(),
    new IntList(),
    new IntList(),
    new IntList(),
    new IntList(),
  ];
  function addRule(numeral: string, node: number, wait: number): void {
    weight.push(cached(places, numeral, () => places.size));
    next.push(numberOf(node, wait));
  }

  const starts = roots.map((node) => numberOf(node, period - 1 - heights[node]!));
  for (let own = 0; own < pairs.size; own++) {
    const [node, wait] = [pairs.words.items[2 * own]!, pairs.words.items[2 * own + 1]!];
    firstChoice.push(firstRule.length);
    won.push(Number(wait === 0 && isWinning(node)));
    for (const moves of wait > 0 ? [[]] : free.choicesOf(node)) {
      firstRule.push(next.length);
      for (const move of moves)
        addRule(
          `${move.chance.num}/${move.chance.den}`,
          move.node,
          period * move.units + heights[node]! - heights[move.node]! - 1,
        );
    }
    if (wait > 0) addRule("1", node, wait - 1);
  }
  firstChoice.push(firstRule.length);
  firstRule.push(next.length);

  const finite: Finite = {
    ...{ start: starts[0]!, numbers: [...places.keys()], weight: weight.toArray(), target: next.toArray() },
    ...{ firstChoice: firstChoice.toArray(), firstRule: firstRule.toArray() },
    ...{ labels: new Map([[WON, Uint8Array.from(won.toArray())]]), costs: new Map() },
  };
  const { first, last } = metering.meter;
  const [opens, closes] = [period * first, period * (last + 1) - 1];
  const steps = last === Infinity ? opens : closes;
  if (steps > MOST_STEPS) throw new InputError("the bound is too large: it takes more than 10^15 steps", { file });
  const quantity: Quantity =
    first === 0
      ? { of: "within", at: String(closes) }
      : { of: "after", at: String(opens), ...(last < Infinity && { length: String(closes - opens) }) };
  return { finite, starts, quantity, steps };
}
