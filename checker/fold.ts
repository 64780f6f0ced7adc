/** The loop over a rule's pushed symbols. With it, an automaton's equations are never written out. */
import { spend } from "./budget.js";
import type { Heads } from "./heads.js";
import type { Ring } from "./rings.js";
import type { Move } from "./system.js";

/** A weight for each state that a run may be in. */
type Spread<T> = Iterable<[state: string, weight: T]>;

export interface Fold<T> {
  /** The weight of ending in each state, once all that a rule pushed is removed. */
  exits(rules: Move[]): Map<string, T>;
  /** Adds to `own` what each pushed head gains, times the weight with which it comes to the top. */
  gains(rules: Move[], own: T, gainAt: (head: number) => T): T;
}

export function foldOver<T>(heads: Heads, ring: Ring<T>, returnAt: (head: number, exit: number) => T): Fold<T> {
  function addTo(sums: Map<string, T>, state: string, term: T): void {
    const sum = sums.get(state);
    sums.set(state, sum === undefined ? term : ring.add(sum, term));
  }

  /** Where the runs are when they have removed one more symbol. */
  function remove(at: Spread<T>, symbol: string | number): Spread<T> {
    spend(1);
    const after = new Map<string, T>();
    for (const [state, weight] of at) {
      const top = heads.at(state, symbol);
      for (const exit of heads.exits.of(top))
        addTo(after, heads.stateOfExit[exit]!, ring.mul(weight, returnAt(top, exit)));
    }
    return after;
  }

  const startOf = ({ next, weight }: Move): Spread<T> => [[next, ring.constant(weight)]];

  return {
    exits(rules) {
      const sums = new Map<string, T>();
      for (const rule of rules)
        for (const [state, weight] of rule.push.reduce(remove, startOf(rule))) addTo(sums, state, weight);
      return sums;
    },
    gains(rules, own, gainAt) {
      let sum = own;
      for (const rule of rules) {
        let at = startOf(rule);
        let above;
        for (const symbol of rule.push) {
          if (above !== undefined) at = remove(at, above);
          for (const [state, weight] of at) sum = ring.add(sum, ring.mul(weight, gainAt(heads.at(state, symbol))));
          above = symbol;
        }
      }
      return sum;
    },
  };
}
