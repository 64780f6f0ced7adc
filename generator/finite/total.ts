/** The expected cost of a whole run. It is infinite if, with some chance, the run goes on paying for ever. */
import type { Arena, Prices } from "./arena.js";
import { bothSides, type Draft, type Raise, type Task } from "./draft.js";
import { both, complement, joinPicks, type Members, membersWhere, without } from "./graph.js";
import type { Numerals } from "./numerals.js";
import { endComponents, lastingChoices, waitsAmong, walkingTo } from "./qualitative.js";
import { chanceOf, extremesOf } from "./reach.js";
import { deterrentFor, greatestSum, leastSum } from "./sums.js";

/** Each raised value lies this far below its image, as a logarithm to base 10. */
const MARGIN = 0.01;

/**
 * The infinite rule. The direction is a chance of paying for ever. The raising starts at the choices that cost something
 * and goes backwards, so that each value ends up strictly below its image.
 */
function divergence(arena: Arena, prices: Prices, allowed: Members, chance: Numerals): Draft["infinite"] {
  const { graph, model } = arena;
  const { firstChoice, firstRule, target, weight } = model;
  const { order, rank } = graph.attract({ allowed, when: "every", hits: prices.isPositive });
  const logs = new Float64Array(graph.states).fill(-Infinity);
  function logOfImage(state: number, choice: number): number {
    let log = Math.log10(prices.double(choice));
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) {
      if (rank[target[rule]!]! >= rank[state]!) continue;
      log = Math.max(log, Math.log10(arena.doubles[weight[rule]!]!) + logs[target[rule]!]!);
    }
    return log;
  }
  const steps: Raise[] = [];
  for (const state of order) {
    let log = 0;
    for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
      if (allowed[choice]) log = Math.min(log, logOfImage(state, choice));
    }
    const exponent = Math.floor((logs[state] = log - MARGIN));
    const numeral = `${(10 ** (log - MARGIN - exponent)).toFixed(3)}e${exponent}`;
    (steps[rank[state]! - 1] ??= []).push([state, numeral]);
  }
  return { raise: steps, direction: { cost: chance } };
}

export function greatestTotalTask(arena: Arena, prices: Prices, roots: readonly number[]): Task {
  const { graph, live } = arena;
  const inner = endComponents(graph, arena.full)?.inner;
  const waiting = graph.picksAmong(waitsAmong(graph, both(arena.full, prices.isPositive)));
  const paying = inner ? joinPicks(waiting, graph.picksAmong(both(inner, prices.isPositive))) : waiting;
  const circling = walkingTo(graph, paying, inner);
  const extremes = extremesOf(
    arena,
    membersWhere(graph.states, (state) => circling[state]! >= 0),
    "max",
  );
  const finite = extremes.never;
  const sum = greatestSum(arena, prices, finite, roots, true);
  const endless = roots.every((root) => finite[root]) ? undefined : chanceOf(arena, extremes, "max", roots);
  return {
    main: [sum.equations],
    rough: endless ? [endless.equations] : [],
    drafts(estimateOf) {
      const estimate = estimateOf(sum.equations);
      const some: Draft = { picks: sum.picksOf(estimate), lower: { cost: estimate.lower } };
      const every: Draft = { upper: { cost: sum.upperOf(estimate) } };
      if (!endless) return bothSides(arena, some, every);
      const chance = estimateOf(endless.equations);
      const picks = joinPicks(some.picks!, circling, endless.picksOf(chance));
      const allowed = graph.choicesOf(complement(finite), arena.isChain ? live : graph.choicesPicked(picks));
      return bothSides(arena, { ...some, picks, infinite: divergence(arena, prices, allowed, chance.lower) }, every);
    },
  };
}

export function leastTotalTask(arena: Arena, prices: Prices, roots: readonly number[]): Task {
  const { graph, live } = arena;
  const resting = graph.picksAmong(lastingChoices(graph, without(live, prices.isPositive)));
  const goal = membersWhere(graph.states, (state) => resting[state]! >= 0);
  const extremes = extremesOf(arena, goal, "max", true);
  const finite = extremes.surely;
  const sum = leastSum(arena, prices, { goal, finite, orStuck: true }, roots);
  const deterrent = deterrentFor(arena, extremes, roots);
  const isFinite = roots.every((root) => finite[root]);
  const endless = isFinite ? undefined : (deterrent ?? chanceOf(arena, extremes, "max", roots, { countsLoss: false }));
  return {
    main: [sum.equations],
    rough: [deterrent ?? endless].flatMap((chance) => chance?.equations ?? []),
    drafts(estimateOf) {
      const estimate = estimateOf(sum.equations);
      const lower = deterrent?.extend(estimate.lower, estimateOf(deterrent.equations)) ?? estimate.lower;
      return [
        { picks: joinPicks(resting, sum.picksOf(estimate)), upper: { cost: sum.upperOf(estimate) } },
        { lower: { cost: lower }, circlesAt: prices },
        ...(endless ? [{ infinite: divergence(arena, prices, live, estimateOf(endless.equations).lower) }] : []),
      ];
    },
  };
}
