/**
 * Reduces a question to goals on a model derived for it. Like the temporal reduction it is deterministic, uses no
 * floats and no generator, and `check` runs it again. Verdicts trust it under the name "reduction".
 */
import { isStateFormula } from "../../query/formulas.js";
import type { Question } from "../../query/syntax.js";
import type { Source } from "../../model/source.js";
import { boundedProbability, costOfFirstSteps } from "./bounded.js";
import { conditionalExpectation, conditionalProbability, varianceUntil } from "./conditionals.js";
import { finalValue } from "./finals.js";
import type { Context, Derived } from "./types.js";

export type { Derived } from "./types.js";

const AFTER_ONE_STEP = { bound: "1", strict: false };

/** The temporal reduction takes no choices, filters or several starts, but `X a` is a window of one step. */
function nextAsWindow(question: Question, source?: Source): Extract<Question, { kind: "bounded" }> | undefined {
  const prefersWindow = source?.hasChoices || source?.network?.type === "dtmc";
  if (!prefersWindow || question.kind !== "probability" || question.given) return undefined;
  const { formula } = question;
  if (formula.kind !== "next" || !isStateFormula(formula.operand)) return undefined;
  const window = { from: AFTER_ONE_STEP, to: AFTER_ONE_STEP };
  return { kind: "bounded", left: { kind: "constant", value: true }, right: formula.operand, window, negated: false };
}

export function needsDeriving(question: Question, source?: Source): boolean {
  if (nextAsWindow(question, source)) return true;
  if (question.kind === "probability" || question.kind === "expected") return question.given !== undefined;
  if (question.kind === "variance") return question.target !== undefined && question.target.kind !== "terminated";
  return question.kind === "bounded" || question.kind === "cumulative" || question.kind === "final";
}

/** Throws `InputError` if the question does not fit the model, or past a limit. */
export function derive(context: Context, asked: Question): Derived {
  const question = nextAsWindow(asked, context.source) ?? asked;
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
