/** The equations of the greatest and of the least expected sum of prices, on the states where it is finite. */
import { Fraction } from "../../common/fraction.js";
import type { Arena, Prices } from "./arena.js";
import { type Equations, equationsOf, type Estimate } from "./equations.js";
import { complement, joinPicks, type Members, without } from "./graph.js";
import { type Numerals, remembered } from "./numerals.js";
import { surelyReaching, walkingTo } from "./qualitative.js";
import { type Chance, chanceOf, type Extremes } from "./reach.js";

export interface Sum extends Chance {
  /** An estimate's upper bound, with none where the sum is infinite. */
  upperOf(estimate: Estimate): Numerals;
}

function sumOf(equations: Equations, finite: Members, picksAtZero?: Int32Array): Sum {
  return {
    equations,
    picksOf(estimate) {
      const picks = walkingTo(equations.arena.graph, estimate.picks, equations.inner);
      return picksAtZero ? joinPicks(picks, picksAtZero) : picks;
    },
    upperOf: (estimate) => (state) => (finite[state] ? estimate.upper(state) : undefined),
  };
}

/** No choice leads out of `finite`. `mayCircle` says that a run can stay there for ever, which must then be free. */
export function greatestSum(
  arena: Arena,
  prices: Prices,
  finite: Members,
  roots: readonly number[],
  mayCircle: boolean,
): Sum {
  const { graph } = arena;
  const allowed = graph.choicesOf(finite, arena.live);
  const usable = graph.choicesOf(graph.attract({ allowed, when: "some", hits: prices.isPositive }).members, allowed);
  const free = mayCircle ? without(usable, arena.leaky) : undefined;
  return sumOf(equationsOf(arena, { optimum: "max", usable, prices, free, roots }), finite);
}

/** Over the strategies that surely reach the goal, or with `orStuck`, surely reach it or get stuck. */
export function leastSum(
  arena: Arena,
  prices: Prices,
  { goal, finite, orStuck }: { readonly goal: Members; readonly finite: Members; readonly orStuck: boolean },
  roots: readonly number[],
): Sum {
  const { graph, leaky } = arena;
  const safe = graph.choicesWithin(finite, orStuck ? arena.live : arena.full);
  const zero = surelyReaching(graph, goal, without(safe, prices.isPositive), orStuck ? leaky : undefined);
  const usable = graph.choicesOf(complement(zero.members), safe);
  const free = without(without(usable, prices.isPositive), leaky);
  return sumOf(equationsOf(arena, { optimum: "min", usable, prices, free, roots }), finite, zero.picks);
}

/** Lower bounds for a least sum must also hold at the choices that risk missing the goal. */
export interface Deterrent {
  readonly equations: Equations;
  /** Extends a lower bound to the states of infinite sum, by a large multiple of the least chance of missing. */
  extend(lower: Numerals, missing: Estimate): Numerals;
}

const logOf = (numeral: string): number => Fraction.parse(numeral).magnitude();

/** Undefined if no choice leads from a state of finite sum to another kind. */
export function deterrentFor(arena: Arena, extremes: Extremes, roots: readonly number[]): Deterrent | undefined {
  const { graph, model, live } = arena;
  const { surely } = extremes;
  const risky = without(graph.choicesOf(surely, live), graph.choicesWithin(surely, live));
  if (!risky.includes(1)) return undefined;
  const risks: { readonly state: number; readonly rule: number }[] = [];
  for (let choice = risky.indexOf(1); choice >= 0; choice = risky.indexOf(1, choice + 1)) {
    let rule = model.firstRule[choice]!;
    while (surely[model.target[rule]!]) rule++;
    risks.push({ state: graph.owner[choice]!, rule });
  }
  const entries = [...roots, ...risks.map(({ rule }) => model.target[rule]!)];
  return {
    equations: chanceOf(arena, extremes, "max", entries, { countsLoss: false }).equations,
    extend(lower, missing) {
      const [log, exponents] = [remembered(logOf), [0]];
      for (const { state, rule } of risks) {
        const [own, chance] = [lower(state), missing.lower(model.target[rule]!)];
        if (own && chance) exponents.push(2 + log(own) - log(chance) - log(model.numbers[model.weight[rule]!]!));
      }
      const exponent = exponents.reduce((most, next) => Math.max(most, next));
      const multiple = Fraction.decimal(1n, exponent);
      const scaled = remembered((numeral: string) => Fraction.parse(numeral).mul(multiple).toString());
      return (state) => {
        const chance = surely[state] ? undefined : missing.lower(state);
        return chance === undefined ? lower(state) : scaled(chance);
      };
    },
  };
}
