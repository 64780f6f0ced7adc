/** What follows from the kind of a query alone. */
import type { Comparison } from "../checker/index.js";
import type { Enclosure } from "../common/enclosure.js";
import type { Query, Question } from "./syntax.js";

const PROBABILITIES: readonly Question["kind"][] = ["probability", "bounded", "steady", "ast"];

export const isProbability = ({ question, filter }: Pick<Query, "question" | "filter">): boolean =>
  PROBABILITIES.includes(question.kind) && filter?.op !== "sum";

/** The values that the answer can have. */
export const rangeOfQuery = (query: Pick<Query, "question" | "filter">): Enclosure => ({
  lower: "0",
  upper: isProbability(query) ? "1" : "inf",
});

export function thresholdOf({ question, threshold }: Pick<Query, "question" | "threshold">): Comparison | undefined {
  if (question.kind === "ast") return { op: ">=", bound: "1" };
  return question.kind === "past" ? { op: "<", bound: "inf" } : threshold;
}
