/** Value iteration on a game, in doubles. */
import type { Clock } from "../clock.js";
import type { Optimum } from "../levels.js";
import type { Groups } from "../../common/int-groups.js";
import type { Terms } from "../system/terms.js";

const MOST_SWEEPS = 300;
/** A ratio that rounding does not explain. */
const CLEARLY = 1 + 1e-10;
/** A value is held at this size, and taken to diverge. */
const HUGE = 1e30;
/** So is one that still grows by this ratio in the last sweep. At spectral radius 1 it would grow far more slowly. */
const GEOMETRIC = 1.02;

/** For each variable that selects, the place of its option. */
export type Policy = Map<number, number>;
export type Guess = { readonly policy: Policy; readonly diverges: boolean };

interface Swept {
  readonly terms: Terms;
  readonly termsOf: Groups;
  readonly options: ReadonlyMap<number, readonly number[]>;
  readonly order: Int32Array;
}

/** The best choices after some sweeps. Those of `first` are kept against others that are as good. */
export function sweepFromZero(
  { terms, termsOf, options, order }: Swept,
  first: Policy,
  optimum: Optimum,
  clock: Clock,
): Guess {
  const [{ weight, factorStart, factors }, { start, items }, { doubles }] = [terms.table(), termsOf, terms.weights];
  const [x, places] = [new Float64Array(terms.variables), new Int32Array(terms.variables)];
  for (const [variable, place] of first) places[variable] = place;
  const lists = Array.from(order, (variable) => options.get(variable));

  function sumAt(variable: number): number {
    let sum = 0;
    for (let own = start[variable]!; own < start[variable + 1]!; own++) {
      const term = items[own]!;
      let product = doubles[weight[term]!]!;
      for (let at = factorStart[term]!; at < factorStart[term + 1]!; at++) product *= x[factors[at]!]!;
      sum += product;
    }
    return sum < HUGE ? sum : HUGE;
  }
  function selectAt(variable: number, list: readonly number[]): number {
    for (let place = 0; place < list.length; place++) {
      const value = x[list[place]!]!;
      const best = x[list[places[variable]!]!]!;
      if (optimum === "max" ? value > best * CLEARLY : value * CLEARLY < best) places[variable] = place;
    }
    return x[list[places[variable]!]!]!;
  }
  let growth = Infinity;
  for (let sweep = 0; sweep < MOST_SWEEPS && growth > CLEARLY; sweep++) {
    clock.spendFloats(factors.length + order.length);
    growth = 1;
    for (let at = 0; at < order.length; at++) {
      const [variable, list] = [order[at]!, lists[at]];
      const value = list ? selectAt(variable, list) : sumAt(variable);
      if (value > x[variable]! * growth) growth = value / x[variable]!;
      x[variable] = value;
    }
  }
  return {
    policy: new Map([...first.keys()].map((variable) => [variable, places[variable]!])),
    diverges: growth > GEOMETRIC || x.includes(HUGE),
  };
}
