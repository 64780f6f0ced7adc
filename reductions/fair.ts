/**
 * Questions about fair schedulers: those that almost surely take every choice of a state that they visit infinitely
 * often. Any finite beginning of a run can be continued fairly, so fairness matters only where a run may go on for ever.
 */
import { InputError } from "../common/errors.js";
import type { Source } from "../model/source.js";
import { negate } from "../query/formulas.js";
import type { Formula, Question } from "../query/syntax.js";
import { probabilityOf } from "./ltl/index.js";
import type { Context, Reduced, Reduction, Rounds } from "./reduction.js";

function refuse(what: string, { file }: Context): never {
  throw new InputError(`${what} is not supported under --fair`, { file });
}

function overAllSchedulers(question: Question, context: Context): Rounds<Reduced> {
  const source = Object.create(context.source, { isFair: { value: false } }) as Source;
  return context.reduce(question, { ...context, source, prefix: `${context.prefix}all schedulers: ` });
}

/** A scheduler with the least expectation reaches the target almost surely, or else none does. It can be fair afterwards. */
function* leastExpectation(question: Question, context: Context): Rounds<Reduced> {
  const reduced = yield* overAllSchedulers(question, context);
  return {
    ...reduced,
    under: (optimum) => (optimum === "max" ? refuse("the greatest expectation", context) : reduced.under(optimum)),
  };
}

function fairValue(question: Question, context: Context): Reduced | Rounds<Reduced> {
  if ("given" in question && question.given) refuse("a condition", context);
  const countsSteps = !context.source.isContinuous;
  switch (question.kind) {
    case "probability":
      return probabilityOf(question.formula, context);
    case "bounded": {
      const { left, right, window, negated } = question;
      if (!countsSteps || window.cost !== undefined) refuse("a bound on time or on a cost", context);
      if (window.to) return overAllSchedulers(question, context);
      const until: Formula = { kind: "windowed", left, right, window };
      return probabilityOf(negated ? negate(until) : until, context);
    }
    case "cumulative":
    case "instant":
      return countsSteps ? overAllSchedulers(question, context) : refuse("a bound on time", context);
    case "expected":
    case "cosafe":
      return leastExpectation(question, context);
    case "quantified":
      return refuse(`CTL's ${question.quantifier}`, context);
    case "total":
      return refuse("the total reward C", context);
    case "steady":
    case "average":
      return refuse("the long run", context);
    default:
      return refuse(`a question of the kind "${question.kind}"`, context);
  }
}

export const fair: Reduction = (question, context) =>
  context.source.isFair ? () => fairValue(question, context) : undefined;
