/**
 * Reduces a question to goals on a model derived for it. Like the temporal reduction it is deterministic, uses no
 * floats and no generator, and `check` runs it again. Verdicts trust it under the name "reduction".
 */
import type { Question } from "../../frontend/queries/syntax.js";
import { boundedProbability, costOfFirstSteps } from "./bounded.js";
import { conditionalExpectation, conditionalProbability, varianceUntil } from "./conditionals.js";
import { finalValue } from "./finals.js";
import type { Context, Derived } from "./types.js";

export type { Derived } from "./types.js";

export function needsDeriving(question: Question): boolean {
  if (question.kind === "probability" || question.kind === "expected") return question.given !== undefined;
  if (question.kind === "variance") return question.target !== undefined && question.target.kind !== "terminated";
  return question.kind === "bounded" || question.kind === "cumulative" || question.kind === "final";
}

/** Throws `InputError` if the question does not fit the model, or past a limit. */
export function derive(context: Context, question: Question): Derived {
  if (question.kind === "probability" && question.given)
    return conditionalProbability(context, question.formula, question.given);
  if (question.kind === "expected" && question.given)
    return conditionalExpectation(context, question.target, question.given, question.cost);
  if (question.kind === "variance" && question.target) return varianceUntil(context, question.target, question.cost);
  if (question.kind === "bounded") return boundedProbability(context, question);
  if (question.kind === "cumulative") return costOfFirstSteps(context, question.steps, question.cost);
  if (question.kind === "final") return finalValue(context, question.value);
  throw new Error(`a question of the kind ${question.kind} needs no derived model`);
}
