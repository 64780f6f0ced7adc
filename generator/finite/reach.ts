/** The least or greatest probability of reaching a set of states. */
import type { Optimum } from "../levels.js";
import type { Arena } from "./arena.js";
import { bothSides, type Task } from "./draft.js";
import { type Equations, equationsOf, type Estimate } from "./equations.js";
import { complement, joinPicks, type Members, without } from "./graph.js";
import { type Numerals, oneMinus } from "./numerals.js";
import { surelyReaching, walkingTo } from "./qualitative.js";

/** Where the probability is 0 and where it is 1, and a strategy that attains it where it needs one. */
export type Extremes = { readonly never: Members; readonly surely: Members; readonly picks: Int32Array };

export const opposite = (optimum: Optimum): Optimum => (optimum === "max" ? "min" : "max");

/** With `orStuck`, getting stuck is as good as the goal. */
export function extremesOf(arena: Arena, goal: Members, optimum: Optimum, orStuck = false): Extremes {
  const { graph, leaky } = arena;
  const allowed = graph.choicesOf(complement(goal), arena.live);
  const [hits, misses] = orStuck ? [leaky, undefined] : [undefined, leaky];
  const when = optimum === "max" ? "some" : "every";
  const never = complement(graph.attract({ seeds: goal, allowed, when, hits }).members);
  if (optimum === "max" && !arena.isChain) {
    const { members, picks } = surelyReaching(graph, goal, orStuck ? allowed : arena.full, hits);
    return { never, surely: members, picks };
  }
  const surely = complement(graph.attract({ seeds: never, allowed, when: "some", hits: misses }).members);
  return { never, surely, picks: graph.picksAmong(graph.choicesWithin(never, allowed)) };
}

export interface Chance {
  readonly equations: Equations;
  /** The strategy of an estimate, for all states. */
  picksOf(estimate: Estimate): Int32Array;
}

/**
 * The equations of reaching the goal, or with `ofMissing`, of missing it, which doubles resolve when it is tiny.
 * `optimum` is that of reaching it.
 */
export function chanceOf(
  arena: Arena,
  { never, surely, picks }: Extremes,
  optimum: Optimum,
  roots: readonly number[],
  ofMissing?: { readonly countsLoss: boolean },
): Chance {
  const { graph, live, leaky, isChain } = arena;
  const usable = graph.choicesOf(without(complement(never), surely), live);
  const equations = equationsOf(arena, {
    ...(ofMissing ? { ...ofMissing, optimum: opposite(optimum), ones: never } : { optimum, ones: surely }),
    usable,
    free: optimum === "max" && !isChain ? without(usable, leaky) : undefined,
    roots,
  });
  return { equations, picksOf: (estimate) => joinPicks(picks, walkingTo(graph, estimate.picks, equations.inner)) };
}

function boundsOnReach({ lower, upper }: Estimate, ofMissing: boolean): { lower: Numerals; upper: Numerals } {
  if (!ofMissing) return { lower, upper };
  const rest = oneMinus(upper);
  return { lower: (state) => (upper(state) === "1" ? undefined : rest(state)), upper: oneMinus(lower) };
}

/** `optimum` is that of reaching the target. */
export function reachTask(arena: Arena, optimum: Optimum, roots: readonly number[], ofMissing: boolean): Task {
  const extremes = extremesOf(arena, arena.targets, optimum);
  const chance = chanceOf(arena, extremes, optimum, roots, ofMissing ? { countsLoss: true } : undefined);
  return {
    main: [chance.equations],
    rough: [],
    drafts(estimateOf) {
      const estimate = estimateOf(chance.equations);
      const bounds = boundsOnReach(estimate, ofMissing);
      const [lower, upper] = [{ lower: { reach: bounds.lower } }, { upper: { reach: bounds.upper } }];
      const [some, every] = optimum === "max" ? [lower, upper] : [upper, lower];
      return bothSides(arena, { ...some, picks: chance.picksOf(estimate) }, every);
    },
  };
}
