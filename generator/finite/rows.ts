/** The equations of some states in whole numbers, so that their residuals are exact however much cancels. */
import { Fraction, gcd } from "../../common/fraction.js";
import { IntList } from "../../common/int-list.js";
import type { Groups } from "../../common/int-groups.js";
import type { Arena } from "./arena.js";
import type { Shape } from "./graph.js";

/** A residual of this many units may be mere rounding: half a unit for each entry in a row of an elimination. */
export const ROUNDING_UNITS = 100_000n;
/** Stands among the `outside` states for getting stuck. */
export const STUCK = -1;

/**
 * The states are numbered from 0 to `size`, and the others that they lead to come after them. Loops are left out: they
 * add nothing to the mean change of a value.
 */
export interface Rows extends Shape {
  readonly size: number;
  /** The model's numbers of the other states, and of the choices. */
  readonly outside: readonly number[];
  readonly origin: Int32Array;
  /** Each rule's weight and each choice's price is a numerator over the choice's denominator. */
  readonly weight: readonly bigint[];
  readonly price: readonly bigint[];
  readonly denominator: readonly bigint[];
}

export interface Selection {
  readonly arena: Arena;
  /** For each state its choices, and for each rule its next state. */
  readonly own: Groups;
  readonly target: Int32Array;
  priceOf(choice: number): Fraction;
}

/** `placeOf` is room to work in: -1 for every state of the model, before and after. */
export function rowsOf(
  { arena, own, target: next, priceOf }: Selection,
  states: Int32Array,
  placeOf: Int32Array,
): Rows {
  const { firstRule: rulesOf, weight: numberOf } = arena.model;
  const [firstChoice, firstRule, target, origin] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const [weight, price, denominator, outside]: [bigint[], bigint[], bigint[], number[]] = [[], [], [], [STUCK]];
  states.forEach((state, place) => (placeOf[state] = place));
  for (const state of states) {
    firstChoice.push(origin.length);
    for (let at = own.start[state]!; at < own.start[state + 1]!; at++) {
      const choice = own.items[at]!;
      const [paid, chances] = [priceOf(choice), new Array<Fraction>()];
      origin.push(choice);
      firstRule.push(target.length);
      for (let rule = rulesOf[choice]!; rule < rulesOf[choice + 1]!; rule++) {
        if (next[rule] === state) continue;
        if (placeOf[next[rule]!]! < 0) placeOf[next[rule]!] = states.length + outside.push(next[rule]!) - 1;
        target.push(placeOf[next[rule]!]!);
        chances.push(arena.exact(numberOf[rule]!));
      }
      if (arena.leaky[choice]) {
        target.push(states.length);
        chances.push(arena.missingMass(choice));
      }
      let common = paid.den;
      for (const { den } of chances) if (common % den !== 0n) common *= den / gcd(common, den);
      for (const { num, den } of chances) weight.push(den === common ? num : num * (common / den));
      price.push(paid.num * (common / paid.den));
      denominator.push(common);
      arena.clock.spend(3 * chances.length + 3);
    }
  }
  firstChoice.push(origin.length);
  firstRule.push(target.length);
  for (const state of states) placeOf[state] = -1;
  for (const state of outside) if (state !== STUCK) placeOf[state] = -1;
  return {
    size: states.length,
    firstChoice: firstChoice.toArray(),
    firstRule: firstRule.toArray(),
    target: target.toArray(),
    origin: origin.toArray(),
    outside,
    weight,
    price,
    denominator,
  };
}

/**
 * What one step by a choice adds to a value and what it takes away, on average and with the price. The values are
 * numerators over `scale`, and the results over `scale` times the choice's denominator.
 */
export function stepOf(
  { firstRule, target, weight, price }: Rows,
  state: number,
  choice: number,
  values: readonly bigint[],
  scale: bigint,
): { readonly rise: bigint; readonly fall: bigint } {
  const own = values[state]!;
  let [rise, fall] = [price[choice]! * scale, 0n];
  for (let rule = firstRule[choice]!, end = firstRule[choice + 1]!; rule < end; rule++) {
    const change = weight[rule]! * (values[target[rule]!]! - own);
    if (change > 0n) rise += change;
    else fall -= change;
  }
  return { rise, fall };
}

/** The chance that a choice does not loop, over its denominator. */
export const departureOf = ({ firstRule, weight }: Rows, choice: number): bigint =>
  weight.slice(firstRule[choice], firstRule[choice + 1]).reduce((sum, next) => sum + next, 0n);

/** The mean of the values after a choice, over its denominator. The value at its own state must be 0. */
export function onwardOf({ firstRule, target, weight }: Rows, choice: number, values: readonly bigint[]): bigint {
  let sum = 0n;
  for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++)
    sum += weight[rule]! * values[target[rule]!]!;
  return sum;
}
