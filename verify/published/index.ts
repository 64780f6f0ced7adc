/** Turns a published result into queries, and their answers into a verdict on it. */
import type { Comparison } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import type { Query } from "../../query/syntax.js";
import type { PublishedResult } from "../../frontend/results/index.js";
import { type Enclosure, intersect, readEnd } from "../../common/enclosure.js";
import { rangeAround, relativeError } from "./range.js";
import { rangeOfQuestion } from "../open.js";
import type { Answer, Result, Status, Verdict } from "../verdict.js";

/** The verdict is on the published result: `proved` confirms it. The bounds are on the true value. */
export interface AuditResult extends Result {
  /** The value as it was published. */
  readonly claimed: string;
  /** The true values that make it right. Absent for true or false. */
  readonly accepted?: Enclosure;
  /** The significant digits to which a tool's number was judged. */
  readonly digits?: number;
  /** Of a refuted number: bounds on its distance from the true value, as a share of the true value. */
  readonly relativeError?: Enclosure;
  /** Where a log covers several models: the values that tell this one from the others. */
  readonly constants?: Readonly<Record<string, string>>;
  /** Its line in the file of results. */
  readonly line?: number;
}

export interface Trial {
  readonly published: PublishedResult;
  readonly queries: readonly Query[];
  /** Takes the answers to `queries`, in their order. */
  judge(answers: readonly Verdict[]): AuditResult;
}

const BEFORE_QUESTION_MARK = /^((?:"(?:[^"\\]|\\.)*"|[^"])*?)=\s*\?/s;
const DENIED: Partial<Record<Status, Status>> = { proved: "refuted", refuted: "proved" };

/** Together they say that the value is in the range. No query has a bound below 0, or a probability above 1. */
function comparisonsFor({ lower, upper }: Enclosure, isProbability: boolean): Comparison[] {
  const aboveOne = (end: string): boolean => isProbability && (readEnd(end)?.compare(Fraction.ONE) ?? 1) > 0;
  if (upper.startsWith("-")) return [{ op: "<", bound: "0" }];
  if (aboveOne(lower)) return [{ op: ">", bound: "1" }];
  if (lower === upper) return [{ op: "=", bound: lower }];
  const from: Comparison = { op: ">=", bound: lower };
  return upper === "inf" || aboveOne(upper) ? [from] : [from, { op: "<=", bound: upper }];
}

function verdictOnAll(answers: readonly Answer[]): Pick<Answer, "verdict" | "reason"> {
  if (answers.some(({ verdict }) => verdict === "refuted")) return { verdict: "refuted" };
  const open = answers.find(({ verdict }) => verdict !== "proved");
  return open ? { verdict: "undecided", reason: open.reason } : { verdict: "proved" };
}

/** `query` is the question that the result answers. */
export function trialOf(published: PublishedResult, query: Query, tolerance?: Fraction): Trial {
  const { place, printed, claimed } = published;
  const name = query.name ?? (published.nameOnly ? undefined : published.name);
  const about = { query: query.text, claimed: printed, line: place.line, ...(name !== undefined && { name }) };
  if (claimed.kind === "truth") {
    const verdictOf = ({ verdict }: Answer): Status => (claimed.holds ? verdict : (DENIED[verdict] ?? verdict));
    return {
      published,
      queries: [query],
      judge: ([answer]) => ({ ...answer!, ...about, verdict: verdictOf(answer!) }),
    };
  }
  const isProbability = rangeOfQuestion(query.question).upper === "1" && query.filter?.op !== "sum";
  const accepted =
    claimed.kind === "point"
      ? rangeAround(claimed, isProbability, tolerance)
      : { lower: claimed.lower, upper: claimed.upper };
  const digits = claimed.kind === "point" && !tolerance ? claimed.digits : undefined;
  const thresholds = comparisonsFor(accepted, isProbability).map(({ op, bound }): Query => {
    const text = query.text.replace(BEFORE_QUESTION_MARK, (_, before: string) => before + op + bound);
    return { ...query, text, threshold: { op, bound: readEnd(bound)?.toString() ?? "inf" } };
  });
  return {
    published,
    // The plain query makes the interval worth showing where the thresholds are easy to decide.
    queries: [query, ...thresholds],
    judge(answers) {
      const { lower, upper } = answers.reduce<Enclosure>(intersect, answers[0]!);
      const outcome = verdictOnAll(answers.slice(1));
      const error = outcome.verdict === "refuted" && { relativeError: relativeError(claimed, { lower, upper }) };
      return { ...about, accepted, ...(digits && { digits }), ...outcome, lower, upper, ...error };
    },
  };
}
