/** The stages of the reduction, in order. */
import type { Limits } from "../../common/limits.js";
import type { Formula } from "../../query/syntax.js";
import type { Source } from "../../model/source.js";
import { Budget } from "./budget.js";
import { type Chances, chancesFrom } from "./chances.js";
import { Closure } from "./closure.js";
import { Diagrams } from "./diagrams.js";
import { Divergence } from "./divergence.js";
import { OwedTable } from "./owed.js";
import { Progress } from "./progress.js";
import { Runs, traceOf } from "./runs.js";
import { Summaries } from "./summaries.js";
import { SupportChain } from "./support-chain.js";

export interface Reduction {
  /** First tell this what the checker has proved about termination. */
  readonly divergence: Divergence;
  /** Then have the checker bound the variables of this system. */
  chances(): Chances;
  /** What building the model showed. */
  readonly notes: readonly string[];
}

export type Subject = { readonly file: string; readonly source: Source };

export function reduceAfresh(
  { file, source }: Subject,
  formula: Formula,
  limits: Limits,
  tick?: (activity: string) => void,
): Reduction {
  const [closure, budget] = [new Closure(formula), new Budget(limits, file, tick)];
  const trace = traceOf(source, closure, file);
  const runs = new Runs(trace, budget);
  const table = new OwedTable(new Progress(closure, new Diagrams(budget)), budget);
  const { nothing } = table;
  const summaries = new Summaries(runs, budget);
  if (summaries.of(runs.start, nothing).length > 0) throw new Error("the bottom frame of a trace can end");
  const divergence = new Divergence(runs, summaries, nothing, budget);
  return {
    divergence,
    notes: trace.notes ?? [],
    chances() {
      const { start } = new SupportChain(runs, table, summaries, divergence, budget);
      return chancesFrom(start, { summaries, divergence, nothing, budget });
    },
  };
}
