/** The generator for finite chains and decision processes. Its proofs are packed. */
import type { Measure, Quantity } from "../../checker/index.js";
import type { Finite } from "../../model/finite.js";
import { Clock, TimeUp } from "../clock.js";
import type { Evidence } from "../evidence.js";
import { type Ending, LEAST_BITS, type Optimum, preciseLevels, type SearchOptions } from "../levels.js";
import { Arena } from "./arena.js";
import { greatestCostTask, leastCostTask } from "./cost.js";
import { estimateInDoubles, TIGHTEST } from "./doubles.js";
import { type Task, writeDraft } from "./draft.js";
import type { Equations, Estimate } from "./equations.js";
import { estimatePrecisely } from "./precise.js";
import { opposite, reachTask } from "./reach.js";
import { greatestTotalTask, leastTotalTask } from "./total.js";

/** The first slack leaves room for runs of some thousand steps. */
const FIRST_SLACK = 1e-4;
/** Up to this many rules, exact values are looked for even if bounds would do. */
const SMALL = 3000;

type Estimates = Map<Equations, Estimate>;

/** A finite model never terminates, which the empty upper vector proves. */
const NEVER_TERMINATES: Task = { main: [], rough: [], drafts: () => [{ upper: {} }] };

function taskFor(arena: Arena, measure: Measure, of: Quantity["of"], roots: number[], optimum: Optimum): Task {
  if (of === "reach") return reachTask(arena, optimum, roots, false);
  if (of === "avoid") return reachTask(arena, opposite(optimum), roots, true);
  const isLeast = optimum === "min" && !arena.isChain;
  if (of === "total") return (isLeast ? leastTotalTask : greatestTotalTask)(arena, arena.prices(measure.cost), roots);
  if ((of !== "time" && of !== "cost") || measure.target === undefined) return NEVER_TERMINATES;
  const prices = arena.prices(of === "cost" ? measure.cost : undefined);
  return (isLeast ? leastCostTask : greatestCostTask)(arena, { gain: of, prices, roots });
}

/** Ever tighter estimates: in doubles, with doubles at their best, and then with ever more bits until they are exact. */
function* estimates(tasks: readonly Task[], arena: Arena, options: SearchOptions): Generator<Estimates> {
  const { clock, graph, model } = arena;
  const [main, rough] = [tasks.flatMap((task) => task.main), tasks.flatMap((task) => task.rough)];
  const best: Estimates = new Map();
  const widthOf = (some: readonly Equations[]): number => Math.max(0, ...some.map((own) => best.get(own)!.width));
  const epsilon = Math.min(options.epsilon.toNumber(), 0.01);
  function refine(some: readonly Equations[], better: (equations: Equations) => Estimate | undefined): boolean {
    let isChanged = false;
    for (const equations of some) {
      const before = best.get(equations)?.width ?? Infinity;
      const estimate = before > 0 ? better(equations) : undefined;
      if (!estimate || estimate.width > before) continue;
      best.set(equations, estimate);
      isChanged = true;
    }
    return isChanged;
  }

  clock.activity = `solving ${graph.states} states`;
  let slack = Math.max(FIRST_SLACK * epsilon, TIGHTEST);
  refine([...main, ...rough], (equations) => estimateInDoubles(equations, slack));
  if (model.target.length <= SMALL) {
    const level = { epsilon: 1e-6, floor: 1e-250, bits: LEAST_BITS };
    refine(main, (equations) => estimatePrecisely(equations, best.get(equations)!.picks, level, options.maxDigits));
  }
  for (let isNew = true; ;) {
    // Checking takes longer than solving, so bounds that are too wide are held back unless time may run out.
    const width = widthOf(main);
    if (isNew && (width <= epsilon || slack === TIGHTEST || options.deadline !== undefined)) yield best;
    if (slack === TIGHTEST) break;
    slack = width > epsilon ? Math.max((slack * epsilon) / (4 * width), TIGHTEST) : TIGHTEST;
    isNew = refine(main, (equations) => estimateInDoubles(equations, slack)) || width > epsilon;
  }
  for (const level of preciseLevels(options, clock, () => false)) {
    const open = [
      ...main.filter((own) => widthOf([own]) > 0),
      ...rough.filter((own) => !hasChances(own, best.get(own)!)),
    ];
    if (open.length === 0) return;
    clock.activity = `solving at ${level.bits} bits`;
    if (refine(open, (own) => estimatePrecisely(own, best.get(own)!.picks, level, options.maxDigits))) yield best;
  }
}

/** Whether every root that has a chance has a positive lower bound on it. */
function hasChances({ roots }: Equations, { lower, upper }: Estimate): boolean {
  return roots.every((root) => lower(root) !== undefined || upper(root) === "0");
}

export function* searchFinite(
  model: Finite,
  measure: Measure | undefined,
  quantities: readonly Quantity[],
  options: SearchOptions,
): Generator<Evidence[], Ending> {
  const rootsOf = (kind: Quantity["of"]): number[] =>
    quantities
      .filter(({ of }) => of === kind)
      .flatMap(({ from }) => from?.map(([, symbol]) => Number(symbol)) ?? [model.start]);
  try {
    const clock = new Clock(options.deadline, options.onProgress);
    clock.activity = "analysing the graph";
    const arena = new Arena(model, measure ?? {}, clock);
    const kinds = [...new Set(quantities.map(({ of }) => of))];
    const tasks = kinds.map((of) => taskFor(arena, measure ?? {}, of, rootsOf(of), options.optimum ?? "max"));
    for (const best of estimates(tasks, arena, options)) {
      yield tasks.flatMap((task, index) =>
        task
          .drafts((equations) => best.get(equations)!)
          .map((draft) => ({ ...(measure && { measure }), ...writeDraft(arena, rootsOf(kinds[index]!), draft) })),
      );
    }
    return { timedOut: false, obstacle: tasks.find(({ obstacle }) => obstacle)?.obstacle };
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
    return { timedOut: true };
  }
}
