/** The ways of answering a question. Verdicts that use one but `direct` on the source's own model trust "reduction". */
import { InputError } from "../common/errors.js";
import { isStateFormula } from "../query/formulas.js";
import type { Question } from "../query/syntax.js";
import { conditional } from "./conditionals.js";
import { direct } from "./direct.js";
import { fair } from "./fair.js";
import { discounted } from "./discounted.js";
import { final } from "./finals.js";
import { horizon } from "./horizon/index.js";
import { longRun } from "./long-run.js";
import { ltl } from "./ltl/index.js";
import { calculation } from "./nested/calculation.js";
import { nested } from "./nested/inner.js";
import { open } from "./open/index.js";
import { quantified } from "./quantified.js";
import { quantile } from "./quantile.js";
import type { Context, Reduced, Reduction, Rounds } from "./reduction.js";
import { temporal } from "./temporal/index.js";
import { costWindow } from "./windows/costs.js";
import { next, window } from "./windows/index.js";

/** The best comes first. Certificates store these names, so a released reduction stays, and builds the same models. */
const REDUCTIONS: Readonly<Record<string, Reduction>> = {
  nested,
  calculation,
  fair,
  quantified,
  direct,
  conditional,
  final,
  longRun,
  discounted,
  quantile,
  costWindow,
  horizon,
  window,
  next,
  ltl,
  temporal,
  open,
};

/** All others speak of every scheduler. */
const UNDER_FAIRNESS = ["calculation", "fair"];

/** Those among which a hint may pick. Inner queries always come first, since another reduction may change the model. */
export function reductionsFor(question: Question, context: Context): string[] {
  if (nested(question, context)) return ["nested"];
  const names = context.source.isFair ? UNDER_FAIRNESS : Object.keys(REDUCTIONS);
  return names.filter((name) => REDUCTIONS[name]!(question, context));
}

/** Throws `InputError` if the question does not fit the model, or past a limit. */
export function* reduce(question: Question, context: Context): Rounds<Reduced> {
  const { file, source, from, hints } = context;
  if (from && source.kind !== "chain")
    throw new InputError("a filter needs a model with finitely many states", { file });
  if (from && !isStateFormula(from)) throw new InputError("the states of a filter cannot have temporal operators");
  const [fitting, hinted] = [reductionsFor(question, context), hints("reduction", question, context)];
  const name = fitting.find((one) => [hinted].flat().includes(one)) ?? fitting[0];
  if (name === undefined) throw new InputError("this question is not supported on this model", { file });
  const started = REDUCTIONS[name]!(question, context)!();
  return "under" in started ? started : yield* started;
}
