/** What follows from the kind of a query alone. */
import type { Comparison } from "../checker/index.js";
import type { Enclosure } from "../common/enclosure.js";
import { InputError, type Place } from "../common/errors.js";
import type { Fraction } from "../common/fraction.js";
import type { Expression, Optimum, Query, Question } from "./syntax.js";

const PROBABILITIES: readonly Question["kind"][] = ["probability", "bounded", "steady", "ast", "truth", "quantified"];

export const isProbability = ({ question, filter }: Pick<Query, "question" | "filter">): boolean =>
  PROBABILITIES.includes(question.kind) && filter?.op !== "sum";

export const isTruth = ({ kind }: Question): boolean => kind === "truth" || kind === "quantified";

function mayBeNegative(value: Expression): boolean {
  if (value.kind === "query")
    return value.query.question.kind === "number" && mayBeNegative(value.query.question.value);
  if (value.kind !== "binary") return value.kind !== "number";
  return value.op === "-" || mayBeNegative(value.left) || mayBeNegative(value.right);
}

/** The values that the answer can have. */
export const rangeOfQuery = (query: Pick<Query, "question" | "filter">): Enclosure => ({
  lower: query.question.kind === "number" && mayBeNegative(query.question.value) ? "-inf" : "0",
  upper: isProbability(query) ? "1" : "inf",
});

export function thresholdOf({ question, threshold }: Pick<Query, "question" | "threshold">): Comparison | undefined {
  if (question.kind === "past") return { op: "<", bound: "inf" };
  return threshold ?? (question.kind === "ast" || isTruth(question) ? { op: ">=", bound: "1" } : undefined);
}

/** A threshold without `min` or `max` speaks of every scheduler, so the worst one decides. */
export function optimaFor(threshold?: Comparison): Optimum[] {
  if (threshold) return threshold.op === "=" ? ["min", "max"] : [threshold.op.startsWith(">") ? "min" : "max"];
  throw new InputError("the model has choices, so ask for the least or the greatest value: Pmin or Pmax, Rmin or Rmax");
}

/** The optimum of a chance that gives this optimum of its complement. */
export const opposite = (optimum?: Optimum): Optimum | undefined => optimum && (optimum === "min" ? "max" : "min");

export function discountOf(factor: Fraction, place: Place): string {
  if (factor.sign > 0 && factor.num < factor.den) return factor.toString();
  throw new InputError(`a discount must lie strictly between 0 and 1, but it is ${factor}`, place);
}
