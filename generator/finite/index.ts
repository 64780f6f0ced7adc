/** The generator for finite chains and decision processes. Its proofs are packed. */
import type { Measure, Quantity } from "../../checker/index.js";
import type { Finite } from "../../model/finite.js";
import { Clock, TimeUp } from "../clock.js";
import type { Evidence } from "../evidence.js";
import { type Ending, type Optimum, type SearchOptions } from "../levels.js";
import { Arena } from "./arena.js";
import { greatestCostTask, leastCostTask } from "./cost.js";
import { type Task, writeDraft } from "./draft.js";
import { estimates } from "./estimates.js";
import { searchAverage } from "./long-run/index.js";
import { opposite, reachTask } from "./reach.js";
import { greatestTotalTask, leastTotalTask } from "./total.js";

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
    const clock = new Clock(options.deadline, options.onProgress, options.effort);
    clock.activity = "analysing the graph";
    if (quantities.some(({ of }) => of === "average"))
      return yield* searchAverage(model, measure ?? {}, options, clock);
    const arena = new Arena(model, measure ?? {}, clock);
    const kinds = [...new Set(quantities.map(({ of }) => of))];
    const tasks = kinds.map((of) => taskFor(arena, measure ?? {}, of, rootsOf(of), options.optimum ?? "max"));
    const wanted = { main: tasks.flatMap((task) => task.main), rough: tasks.flatMap((task) => task.rough) };
    for (const best of estimates(wanted, arena, options)) {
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
