/**
 * Reduces a question to goals on a model derived for it. Like the temporal reduction it is deterministic, uses no
 * floats and no generator, and `check` runs it again. Verdicts trust it under the name "reduction".
 */
import { InputError } from "../../common/errors.js";
import type { Question } from "../../frontend/queries/syntax.js";
import type { Source } from "../../frontend/source.js";
import { conditionalExpectation, conditionalProbability, varianceUntil } from "./conditionals.js";
import type { Context, Derived } from "./types.js";

export type { Derived } from "./types.js";

// eslint-disable-next-line @typescript-eslint/no-unused-vars
export function needsDeriving(question: Question, _source?: Source): boolean {
  if (question.kind === "probability" || question.kind === "expected") return question.given !== undefined;
  if (question.kind === "variance") return question.target !== undefined && question.target.kind !== "terminated";
  return question.kind === "bounded" || question.kind === "cumulative";
}

/** Throws `InputError` if the question does not fit the model, or past a limit. */
export function derive(context: Context, question: Question): Derived {
  if (question.kind === "probability" && question.given)
    return conditionalProbability(context, question.formula, question.given);
  if (question.kind === "expected" && question.given)
    return conditionalExpectation(context, question.target, question.given, question.cost);
  if (question.kind === "variance" && question.target) return varianceUntil(context, question.target, question.cost);
  throw new InputError("step bounds and cost bounds are not supported", { file: context.file });
}
