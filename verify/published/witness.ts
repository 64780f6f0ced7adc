/** Queries with thresholds, and their texts, so that a refutation can be checked by a command. */
import type { Comparison } from "../../checker/index.js";
import { compareEnds, readEnd } from "../../common/enclosure.js";
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import type { Source } from "../../model/source.js";
import { showQuery } from "../../query/show.js";
import type { Query } from "../../query/syntax.js";
import { type Loaded, queryIn } from "../source.js";
import type { Answer } from "../verdict.js";
import { hasOneStart } from "./starts.js";

/** A query, and the verdict on it that refutes a published result. */
export interface Witness {
  readonly query: string;
  readonly verdict: "proved" | "refuted";
}

export interface Setting {
  readonly loaded: Loaded;
  readonly limits: Limits;
}

const UNQUOTED = String.raw`^((?:"(?:[^"\\]|\\.)*"|[^"])*?)`;
const QUESTION_MARK = new RegExp(String.raw`${UNQUOTED}=\s*\?`, "s");
/** A bound that is a number, as the first comparison of a query or after its filter. */
const BOUND = String.raw`(?:[<>]=?|=)\s*(?:[\d.e+/-]+|inf)`;
const THRESHOLD = new RegExp(
  String.raw`(?<=[)\]] ?)${BOUND}$|(?<=^(?:"(?:[^"\\]|\\.)*"|[^"<>=])*)${BOUND}(?=\s*(?:\[|$))`,
  "s",
);

export function withThreshold(query: Query, { op, bound }: Comparison): Query {
  const whole = query.text.replace(/\s*;?\s*$/, "");
  const text = query.filter
    ? `${whole} ${op}${bound}`
    : query.question.kind === "number"
      ? showQuery({ ...query, threshold: { op, bound } })
      : query.text.replace(QUESTION_MARK, (_, before: string) => before + op + bound);
  return { ...query, text, threshold: { op, bound: readEnd(bound)?.toString() ?? "inf" } };
}

const meaningOf = ({ question, threshold, optimum, filter }: Query): string =>
  JSON.stringify([question, threshold?.op, threshold?.bound, optimum, filter]);

function isReadBack(query: Query, { loaded, limits }: Setting): boolean {
  const read = orRefusal(() => queryIn(loaded, query.text, limits));
  return !(read instanceof InputError) && meaningOf(read) === meaningOf(query);
}

/** Otherwise a comparison is about every scheduler or every state, and may fail just as its opposite does. */
function hasOneValue({ filter, optimum }: Query, source: Source): boolean {
  if (source.hasChoices && !optimum) return false;
  return filter ? ["min", "max", "avg", "sum", "state"].includes(filter.op) : hasOneStart(source);
}

/** The comparison that excludes a refuted one, if the bounds show that it holds. */
function opposite({ op, bound }: Comparison, { lower, upper }: Answer): Comparison["op"] | undefined {
  const [fromBelow, fromAbove] = [lower, upper].map((end) => compareEnds(readEnd(end), readEnd(bound))) as [
    number,
    number,
  ];
  if (op === "<") return fromBelow >= 0 ? ">=" : undefined;
  if (op === ">") return fromAbove <= 0 ? "<=" : undefined;
  return fromBelow > 0 && op !== ">=" ? ">" : fromAbove < 0 && op !== "<=" ? "<" : undefined;
}

/** `answer` decides `query`. A query that is proved is the better witness, since `check` then succeeds. */
export function witnessAgainst(query: Query, answer: Answer, setting: Setting): Witness | undefined {
  const { threshold } = query;
  const verdict = answer.verdict === "proved" ? "proved" : "refuted";
  const op =
    verdict === "refuted" && threshold && hasOneValue(query, setting.loaded.source)
      ? opposite(threshold, answer)
      : undefined;
  if (op && threshold) {
    const text = query.text.replace(THRESHOLD, (comparison) => comparison.replace(/^[<>=]+/, op));
    if (isReadBack({ ...query, text, threshold: { ...threshold, op } }, setting))
      return { query: text, verdict: "proved" };
  }
  return isReadBack(query, setting) ? { query: query.text, verdict } : undefined;
}
