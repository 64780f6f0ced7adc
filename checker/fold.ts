/** The loop over a rule's pushed symbols. With it, an automaton's equations are never written out. */
import { spend } from "./budget.js";
import { memoized } from "./collections.js";
import type { Heads } from "./heads.js";
import type { Ring } from "./rings.js";
import type { Choice, Move } from "./system.js";

/** The states that a run may be in, each once, with a weight. */
type Spread<T> = [string, T][];

interface Fold<T> {
  /** The weight of ending in each state, once all that a rule pushed is removed. */
  exits(choice: Choice): Map<string, T>;
  /** Adds to `sum` what each pushed head gains, times the weight with which it comes to the top. */
  gains(choice: Choice, sum: T, gainAt: (head: number) => T): T;
}

export function foldOver<T>(heads: Heads, ring: Ring<T>, returnAt: (head: number, exit: number) => T): Fold<T> {
  function merge(spreads: Spread<T>[]): Map<string, T> {
    const sums = new Map();
    for (const spread of spreads)
      for (const [state, weight] of spread)
        sums.set(state, sums.has(state) ? ring.add(sums.get(state), weight) : weight);
    return sums;
  }

  /** Where the runs are when they have removed one more symbol. */
  function remove(at: Spread<T>, symbol: string | number): Spread<T> {
    spend(1);
    const ways = at.map(([state, weight]): Spread<T> => {
      const top = heads.at(state, symbol);
      return heads.exits.of(top).map((exit) => [heads.stateOfExit[exit]!, ring.mul(weight, returnAt(top, exit))]);
    });
    return ways.length === 1 ? ways[0]! : [...merge(ways)];
  }

  const startOf = (rule: Move): Spread<T> => [[rule.next, ring.constant(rule.weight)]];

  return {
    // One fold serves all the exits of a choice.
    exits: memoized((choice) => merge(choice.rules().map((rule) => rule.push.reduce(remove, startOf(rule))))),
    gains(choice, sum, gainAt) {
      for (const rule of choice.rules()) {
        let at = startOf(rule);
        rule.push.forEach((symbol, depth) => {
          if (depth > 0) at = remove(at, rule.push[depth - 1]!);
          for (const [state, weight] of at) sum = ring.add(sum, ring.mul(weight, gainAt(heads.at(state, symbol))));
        });
      }
      return sum;
    },
  };
}
