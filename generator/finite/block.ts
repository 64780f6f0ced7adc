/** One strongly connected component of the equations, numbered from 0 and in doubles. */
import type { Equations } from "./equations.js";
import type { Members, Shape } from "./graph.js";

/**
 * The rules are those that go to another state of the block. A choice's loop is divided out, so that a state that is
 * rarely left costs neither sweeps nor accuracy.
 */
export interface Block extends Shape {
  readonly size: number;
  readonly probability: Float64Array;
  /** For each choice: its number in the model, and whether it can leave the block. */
  readonly origin: Int32Array;
  readonly leaves: Members;
}

/** What a choice gains in its own step. */
export function gainOf({ arena, prices, countsLoss }: Equations, choice: number): number {
  if (prices) return prices.double(choice);
  return countsLoss && arena.leaky[choice] ? arena.missingMass(choice).toNumber() : 0;
}

/** The probability that a choice does not loop. It is a sum, since 1 minus the loop would lose digits. */
export function departureOf({ arena, target }: Equations, leader: number, choice: number): number {
  const { firstRule, weight } = arena.model;
  let departure = arena.leaky[choice] ? arena.missingMass(choice).toNumber() : 0;
  for (let rule = firstRule[choice]!, end = firstRule[choice + 1]!; rule < end; rule++) {
    if (target[rule] !== leader) departure += arena.doubles[weight[rule]!]!;
  }
  return departure;
}

/** `placeOf` has the place of each of these leaders, and -1 for all that they lead to besides. */
export function blockOf(equations: Equations, leaders: Int32Array, placeOf: Int32Array): Block {
  const { arena, own, target: next } = equations;
  const { firstRule: rulesOf, weight } = arena.model;
  let [choices, rules] = [0, 0];
  for (const leader of leaders) {
    for (let at = own.start[leader]!; at < own.start[leader + 1]!; at++, choices++) {
      const choice = own.items[at]!;
      for (let rule = rulesOf[choice]!; rule < rulesOf[choice + 1]!; rule++) {
        if (next[rule] !== leader && placeOf[next[rule]!]! >= 0) rules++;
      }
    }
  }

  const [firstChoice, firstRule] = [new Int32Array(leaders.length + 1), new Int32Array(choices + 1)];
  const [origin, leaves] = [new Int32Array(choices), new Uint8Array(choices)];
  const [target, probability] = [new Int32Array(rules), new Float64Array(rules)];
  choices = rules = 0;
  for (let place = 0; place < leaders.length; firstChoice[++place] = choices) {
    const leader = leaders[place]!;
    for (let at = own.start[leader]!; at < own.start[leader + 1]!; at++, firstRule[++choices] = rules) {
      const choice = (origin[choices] = own.items[at]!);
      const departure = departureOf(equations, leader, choice);
      leaves[choices] = arena.leaky[choice]!;
      for (let rule = rulesOf[choice]!; rule < rulesOf[choice + 1]!; rule++) {
        if (placeOf[next[rule]!]! < 0) leaves[choices] = 1;
        else if (next[rule] !== leader) {
          target[rules] = placeOf[next[rule]!]!;
          probability[rules++] = arena.doubles[weight[rule]!]! / departure;
        }
      }
    }
  }
  return { size: leaders.length, firstChoice, firstRule, target, probability, origin, leaves };
}

/** For each choice of the block, its gain and what it gets from the states outside, which have these values. */
export function constantsOf(
  equations: Equations,
  { origin, firstChoice }: Block,
  leaders: Int32Array,
  placeOf: Int32Array,
  values: Float64Array,
): Float64Array {
  const { arena, target } = equations;
  const { firstRule, weight } = arena.model;
  const constants = new Float64Array(origin.length);
  for (let place = 0, at = 0; place < leaders.length; place++) {
    for (; at < firstChoice[place + 1]!; at++) {
      const choice = origin[at]!;
      let sum = gainOf(equations, choice);
      for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) {
        if (placeOf[target[rule]!]! < 0) sum += arena.doubles[weight[rule]!]! * values[target[rule]!]!;
      }
      constants[at] = sum === 0 ? 0 : sum / departureOf(equations, leaders[place]!, choice);
    }
  }
  return constants;
}
