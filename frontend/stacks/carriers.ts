/** An automaton whose symbols carry their depth, and the state of each stack pattern on the stack below them. */
import type { Automaton, Choice } from "../../checker/index.js";
import { allowance, pastLimit } from "../../common/limits.js";
import { cached, groupBy } from "../../common/maps.js";
import type { Head } from "../../model/heads.js";
import type { ReadOptions } from "../../model/source.js";
import { EMPTY_STACK, type StackMatcher } from "./matcher.js";

/** `level` is the depth while the symbol is on top, and `below` each pattern's state on the stack under it. */
export type Carrier = {
  readonly name: string;
  readonly symbol: string;
  readonly level: number;
  readonly below: readonly number[];
};

/** A rule may push thousands. */
const PUSHED_PER_STATE = 5;

interface Reading {
  /** The user's symbol that this one stands for. Undefined for a helper, and for the end. */
  visible(symbol: string): string | undefined;
  readonly matchers: readonly StackMatcher[];
  /** All levels from this one on are alike. */
  readonly deepest: number;
  readonly isGrammar: boolean;
}

interface Carried {
  readonly model: Automaton;
  readonly carriers: Carrier[];
  /** A stack, top first, that brings a pattern's matcher into this state. */
  exampleOf(pattern: number, state: number): string[];
}

/** In a grammar every child is one level below its parent. In an automaton the level is the height of the stack. */
export function withCarriers(
  model: Automaton,
  { visible, matchers, deepest, isGrammar }: Reading,
  options: ReadOptions,
): Carried {
  const { limits, file, tick } = options;
  const byKey = new Map<string, Carrier>();
  function carrier(symbol: string, level: number, below: readonly number[]): string {
    if (byKey.size > limits.states)
      throw pastLimit(limits, "states", "depth or stack needs too many symbols", { file });
    return cached(byKey, JSON.stringify([symbol, level, below]), () => ({
      name: `${symbol}@${byKey.size}`,
      symbol,
      level,
      below,
    })).name;
  }
  // For each matcher and each state but that of the empty stack, the push that first led there.
  const firstWays = matchers.map(() => new Map<number, readonly [symbol: string, from: number]>());
  function advance(pattern: number, state: number, symbol: string): number {
    const next = matchers[pattern]!.push(state, symbol);
    if (next !== EMPTY_STACK) cached(firstWays[pattern]!, next, () => [symbol, state] as const);
    return next;
  }
  function exampleOf(pattern: number, state: number): string[] {
    const [ways, stack] = [firstWays[pattern]!, new Array<string>()];
    for (let way = ways.get(state); way; way = ways.get(way[1])) stack.push(way[0]);
    return stack;
  }
  let [ruleCount, pushedCount] = [0, 0];
  function pushed(parent: Carrier, push: readonly string[]): string[] {
    pushedCount += push.length * Math.max(1, matchers.length);
    if (++ruleCount > limits.states || pushedCount > allowance(limits, PUSHED_PER_STATE))
      throw pastLimit(limits, "states", "depth or stack needs too many rules", { file });
    // A level that has reached the deepest stays there, since it no longer tells how far beyond it is.
    const floor = parent.level === deepest || isGrammar ? parent.level : parent.level - 1;
    let [height, below] = [floor, parent.below];
    const names = push.toReversed().map((symbol) => {
      const own = visible(symbol);
      height = (isGrammar ? floor : height) + (own === undefined ? 0 : 1);
      const name = carrier(symbol, Math.min(height, deepest), below);
      if (own !== undefined) below = below.map((state, i) => advance(i, state, own));
      return name;
    });
    return names.reverse();
  }

  const start: Head = [
    model.start[0],
    carrier(
      model.start[1],
      Math.min(1, deepest),
      matchers.map(() => EMPTY_STACK),
    ),
  ];
  const [rulesOf, choicesOf] = [
    groupBy(model.rules, (rule) => rule[1]),
    groupBy(model.choices ?? [], (choice) => choice[1]),
  ];
  const [rules, choices] = [new Array<Automaton["rules"][number]>(), new Array<Choice>()];
  for (const own of byKey.values()) {
    tick?.("following the stack");
    for (const [state, , weight, next, push] of rulesOf.get(own.symbol) ?? [])
      rules.push([state, own.name, weight, next, pushed(own, push)]);
    for (const [state, , name, moves, costs] of choicesOf.get(own.symbol) ?? [])
      choices.push([
        state,
        own.name,
        name,
        moves.map(([weight, next, push]) => [weight, next, pushed(own, push)]),
        costs,
      ]);
  }
  return {
    model: { kind: "ppda", start, rules, ...(choices.length > 0 && { choices }) },
    carriers: [...byKey.values()],
    exampleOf,
  };
}
