/** The probability of an LTL or POTL formula: first which calls end, and then the equations of the product. */
import { InputError } from "../../common/errors.js";
import type { Formula } from "../../query/syntax.js";
import { type Bounds, type Context, type Goal, pose, type Reduced, reducedTo } from "../reduction.js";
import type { Aim, Reduction, Rounds } from "../reduction.js";
import { Budget } from "./budget.js";
import { chancesFrom } from "./chances.js";
import { Closure } from "./closure.js";
import { Diagrams } from "./diagrams.js";
import { Divergence, fateShownBy } from "./divergence.js";
import { OwedTable } from "./owed.js";
import { Progress } from "./progress.js";
import { Runs, traceOf } from "./runs.js";
import { Summaries } from "./summaries.js";
import { SupportChain } from "./support-chain.js";

const UNKNOWN_FATE = "it is undecided whether a recursive call ends almost surely";

/** Most frames end, and one proof shows that for many. Where it fails, the questions are halved. */
function* settleFates(divergence: Divergence, questions: readonly number[], context: Context): Rounds<void> {
  const open = questions.filter((question) => divergence.isOpen(question));
  if (open.length === 0) return;
  context.tick?.("deciding which calls end");
  const problem = pose(context, `calls ${open.join()}`, divergence.automatonFor(open));
  const goal: Goal = { problem, quantity: { of: "termination" } };
  const bounds = yield { goals: [goal], isMet: (found: Bounds) => fateShownBy(found(goal)) !== "unknown" };
  if (divergence.learn(open, fateShownBy(bounds(goal))) || open.length === 1) return;
  const half = open.length >> 1;
  yield* settleFates(divergence, open.slice(0, half), context);
  yield* settleFates(divergence, open.slice(half), context);
}

export function* temporalProbability(formula: Formula, context: Context): Rounds<Reduced> {
  const { file, source, limits, tick, notes } = context;
  if (context.from) throw new InputError("a filter is not supported around a general temporal formula", { file });
  const [closure, budget] = [new Closure(formula), new Budget(limits, file, tick)];
  const trace = traceOf(source, closure, file);
  notes.push(...(trace.notes ?? []));
  const runs = new Runs(trace, budget);
  const table = new OwedTable(new Progress(closure, new Diagrams(budget)), budget);
  const { nothing } = table;
  const summaries = new Summaries(runs, budget);
  if (summaries.of(runs.start, nothing).length > 0) throw new Error("the bottom frame of a trace can end");
  const divergence = new Divergence(runs, summaries, nothing, budget);
  yield* settleFates(divergence, [...divergence.questions.keys()], context);

  const { start } = new SupportChain(runs, table, summaries, divergence, budget);
  const { system, variables, isComplete, enclose } = chancesFrom(start, { summaries, divergence, nothing, budget });
  const aims = variables.map((variable): Aim => ({ quantity: { of: "value", variable } }));
  const places = new Map(variables.map((variable, place) => [variable, place]));
  return {
    ...reducedTo(pose(context, "model", system), aims, {
      combine: (parts) => enclose((variable) => parts[places.get(variable)!]!),
    }),
    obstacle: isComplete ? undefined : UNKNOWN_FATE,
  };
}

export const temporal: Reduction = (question, context) =>
  question.kind === "probability" && !question.given ? () => temporalProbability(question.formula, context) : undefined;
