/** The expected steps or cost until the target. It is infinite under a scheduler that can miss the target. */
import type { Arena, Prices } from "./arena.js";
import { bothSides, type Draft, type Task } from "./draft.js";
import type { Equations, Estimate } from "./equations.js";
import { joinPicks, type Members } from "./graph.js";
import { type Numerals, oneMinus } from "./numerals.js";
import { chanceOf, extremesOf } from "./reach.js";
import { deterrentFor, greatestSum, leastSum } from "./sums.js";

export interface Cost {
  readonly gain: "time" | "cost";
  readonly prices: Prices;
  readonly roots: readonly number[];
}

/** A finite time proves by itself that the target is sure. */
function finiteBound({ gain }: Cost, upper: Numerals, surely: Members): Draft {
  return { upper: { [gain]: upper }, sure: gain === "cost" ? surely : undefined };
}

const missing = ({ lower }: Estimate): Draft => ({ upper: { reach: oneMinus(lower) } });
const present = (...all: (Equations | undefined)[]): Equations[] => all.filter((equations) => equations !== undefined);

export function greatestCostTask(arena: Arena, cost: Cost): Task {
  const { gain, prices, roots } = cost;
  const extremes = extremesOf(arena, arena.targets, "min");
  const { surely } = extremes;
  const sum = greatestSum(arena, prices, surely, roots, false);
  const isSure = roots.every((root) => surely[root]);
  const escape = isSure ? undefined : chanceOf(arena, extremes, "min", roots, { countsLoss: true });
  return {
    main: [sum.equations],
    rough: present(escape?.equations),
    drafts(estimateOf) {
      const estimate = estimateOf(sum.equations);
      const some: Draft = { picks: sum.picksOf(estimate), lower: { [gain]: estimate.lower } };
      const every = finiteBound(cost, sum.upperOf(estimate), surely);
      if (!escape) return bothSides(arena, some, every);
      const chance = estimateOf(escape.equations);
      return bothSides(
        arena,
        { ...some, ...missing(chance), picks: joinPicks(some.picks!, escape.picksOf(chance)) },
        every,
      );
    },
  };
}

/** Whether a run from the roots can end without the target. */
function canEndElsewhere({ graph, live, leaky, stopped, targets }: Arena, roots: readonly number[]): boolean {
  if (!leaky.includes(1) && stopped.every((isStopped, state) => isStopped === targets[state])) return false;
  const met = graph.reachable(roots, live);
  return (
    graph.choicesOf(met, leaky).includes(1) || met.some((isMet, state) => isMet && stopped[state]! > targets[state]!)
  );
}

export function leastCostTask(arena: Arena, cost: Cost): Task {
  const { gain, prices, roots } = cost;
  const extremes = extremesOf(arena, arena.targets, "max");
  const { surely } = extremes;
  const sum = leastSum(arena, prices, { goal: arena.targets, finite: surely, orStuck: false }, roots);
  const isSure = roots.every((root) => surely[root]);
  const escape = isSure ? undefined : chanceOf(arena, extremes, "max", roots, { countsLoss: true });

  // The least-cost rule takes any end of a run for the target, so its bound is that of a more lenient question.
  const isLenient = canEndElsewhere(arena, roots);
  const ends = isLenient ? extremesOf(arena, arena.stopped, "max", true) : extremes;
  const lenient = isLenient
    ? leastSum(arena, prices, { goal: arena.stopped, finite: ends.surely, orStuck: true }, roots)
    : sum;
  const deterrent = deterrentFor(arena, ends, roots);
  return {
    main: isLenient ? [sum.equations, lenient.equations] : [sum.equations],
    rough: present(escape?.equations, deterrent?.equations),
    obstacle: isLenient
      ? "a run can end without the target, and the rule for least costs counts the schedulers that risk it too"
      : undefined,
    drafts(estimateOf) {
      const [estimate, { lower }] = [estimateOf(sum.equations), estimateOf(lenient.equations)];
      const least = deterrent?.extend(lower, estimateOf(deterrent.equations)) ?? lower;
      // Beyond a root of infinite cost, nothing was solved and nothing picked.
      const from = roots.filter((root) => surely[root]);
      return [
        { ...finiteBound(cost, sum.upperOf(estimate), surely), picks: sum.picksOf(estimate), from },
        { least: { [gain]: least }, ...(escape && missing(estimateOf(escape.equations))) },
      ];
    },
  };
}
