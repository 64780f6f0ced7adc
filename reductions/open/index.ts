/**
 * Bounds from a part of a model. Whatever a run does after it has come to an open state, it does no worse than fail and
 * no better than succeed, under every scheduler. The hint says which part, and any part gives true bounds.
 */
import type { Enclosure } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import { count } from "../../common/wording.js";
import type { Question } from "../../query/syntax.js";
import { planFor, reducedOn, requestFor } from "../direct.js";
import type { Context, Reduced, Reduction, Rounds } from "../reduction.js";
import { buildSubject } from "../subject.js";
import { cut } from "./part.js";
import { type Bounding, boundingOf } from "./questions.js";

/** The direct questions share one model. */
function* reduceEach(questions: readonly Question[], context: Context): Rounds<Reduced[]> {
  const plans = questions.map((question) => planFor(question, false));
  const direct = plans.filter((plan) => plan !== undefined);
  const subject = direct.length > 0 ? buildSubject(context, requestFor(direct, context.source, false)) : undefined;
  const all: Reduced[] = [];
  for (const [i, plan] of plans.entries())
    all.push(
      plan
        ? reducedOn(subject!, plan.aim(subject!))
        : yield* context.reduce(questions[i]!, { ...context, prefix: `${context.prefix}${i + 1}/` }),
    );
  return all;
}

function* onPart(question: Question, { request, questions, combine }: Bounding, context: Context): Rounds<Reduced> {
  const runs = context.hints("part", question, context);
  if (!Array.isArray(runs) || !runs.every(Number.isSafeInteger))
    throw new InputError("it does not say which states are open");
  const mayMerge = context.hints("merged", question, context) === true;
  const { source, explored, open } = cut(context.source, { ...request, mayMerge }, runs);
  context.notes.push(`only a part of the model was built: ${count(explored, "state")} explored, and ${open} left open`);
  const all = yield* reduceEach(questions, { ...context, source, prefix: `${context.prefix}part/` });
  const [{ stateCount, hasChoices }] = all as [Reduced];
  return {
    stateCount,
    hasChoices,
    under(optimum) {
      const valuations = all.map(({ under }) => under(optimum));
      return {
        goals: valuations.flatMap(({ goals }) => goals),
        at(bounds, state) {
          const values = valuations.map(({ at }) => at(bounds, state));
          return values.find((value) => typeof value === "string") ?? combine(values as Enclosure[]);
        },
      };
    },
  };
}

/** A filter may pick states outside the part, and the source of an inner question may have labels that its parts lack. */
export const open: Reduction = (question, context) => {
  const bounding = context.from || context.prefix !== "" ? undefined : boundingOf(question, context.source);
  return bounding && (() => onPart(question, bounding, context));
};
