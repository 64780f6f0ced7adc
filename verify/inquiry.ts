/** How the answer to a query follows from the last round of its reduction: over schedulers, and then over states. */
import type { Comparison } from "../checker/index.js";
import { type Enclosure, hull, maximum, minimum, scaledSum } from "../common/enclosure.js";
import { InputError } from "../common/errors.js";
import { Fraction } from "../common/fraction.js";
import type { Source } from "../model/source.js";
import { optimaFor, rangeOfQuery, thresholdOf } from "../query/kinds.js";
import type { Asked, Filter, Query } from "../query/syntax.js";
import type { Bounds, Goal, Listing, Obligation, Reduced, Value } from "../reductions/reduction.js";
import { boundsFrom, type TiedProof } from "./bounds.js";
import { judge } from "./judge.js";
import { topicOf } from "./topic.js";
import { type Answer, seal, undecided, type Verdict } from "./verdict.js";

export interface Inquiry {
  readonly goals: readonly Goal[];
  /** Those of which the answer is a value, so that a proof can claim it. */
  readonly claimable: readonly Goal[];
  readonly threshold?: Comparison;
  /** Undefined if some goal has no proof about it. */
  answer(proofs: readonly TiedProof[], epsilon: string): Answer | undefined;
  /** The first of several states in which the threshold is refuted, if it must hold in all. */
  failingState?(proofs: readonly TiedProof[]): number | undefined;
}

/** An enclosure on which the threshold is judged just as "all of them meet it", or "one of them does", should be. */
function deciding(parts: readonly Enclosure[], needed: "all" | "one", threshold: Comparison): Enclosure {
  if (threshold.op !== "=")
    return parts.reduce(threshold.op.startsWith(">") === (needed === "all") ? minimum : maximum);
  const judged = (verdict: Answer["verdict"]): Enclosure | undefined =>
    parts.find((part) => judge(part, threshold, "1/2").verdict === verdict);
  return needed === "all"
    ? (judged("refuted") ?? parts.reduce(hull))
    : (judged("proved") ?? judged("undecided") ?? parts[0]!);
}

/** A range has two values. Its bounds hold both, and it is bounded once each of them is. */
function judgeRange(parts: readonly Enclosure[], epsilon: string): Answer {
  const [low, high] = [minimum, maximum].map((end) => judge(parts.reduce(end), undefined, epsilon)) as [Answer, Answer];
  return { verdict: low.verdict === "bounded" ? high.verdict : "undecided", lower: low.lower, upper: high.upper };
}

function judgeOver(
  op: Filter["op"],
  parts: readonly Enclosure[],
  threshold: Comparison | undefined,
  epsilon: string,
): Answer {
  if (op === "range") return judgeRange(parts, epsilon);
  const joined = {
    state: () => parts[0]!,
    min: () => parts.reduce(minimum),
    max: () => parts.reduce(maximum),
    sum: () => scaledSum(parts),
    avg: () => scaledSum(parts, Fraction.of(1, parts.length)),
    forall: () => deciding(parts, "all", threshold!),
    exists: () => deciding(parts, "one", threshold!),
  }[op]();
  return judge(joined, threshold, epsilon);
}

/** Without a filter, a threshold must hold in every initial state. */
function filterOf(query: Asked, states: number, source?: Source): Filter["op"] {
  const [{ filter }, threshold] = [query, thresholdOf(query)];
  if (states === 1 && !topicOf(query, source).from) return "state";
  if (!filter && threshold) return "forall";
  if (!filter) {
    const remedy = source?.parseQuery ? "" : ", or choose one with --start";
    throw new InputError(
      `the model has several initial states (${states}); join their values with a filter, as in filter(max, P=? [F "goal"], "init")${remedy}`,
    );
  }
  const { op } = filter;
  if (op === "state" && states > 1)
    throw new InputError(`the filter "state" needs exactly one state, and ${states} satisfy it`);
  if ((op === "forall" || op === "exists") && !threshold) throw new InputError(`the filter "${op}" needs a threshold`);
  if (op === "range" && threshold) throw new InputError('the filter "range" takes no threshold');
  return op;
}

/** The answer counts as decided only once every listed value is bounded too. */
function withListings(answer: Answer, listings: readonly Listing[], bounds: Bounds, epsilon: string): Answer {
  const rows = listings.flatMap(({ states, at, omitsZeros }) =>
    states.flatMap(([state, place]) => {
      const value = at(bounds, place);
      const own: Answer =
        typeof value === "string"
          ? { verdict: "undecided", lower: "-inf", upper: "inf" }
          : judge(value, undefined, epsilon);
      return omitsZeros && own.lower === "0" && own.upper === "0" ? [] : [{ state, ...own }];
    }),
  );
  const verdict = rows.every((row) => row.verdict === "bounded") ? answer.verdict : "undecided";
  return { ...answer, verdict, states: rows.map(({ state, lower, upper }) => ({ state, lower, upper })) };
}

/** `reduced` must be about the query's topic. */
export function inquiryInto(query: Asked, reduced: Reduced, source?: Source): Inquiry {
  const { stateCount, hasChoices, under } = reduced;
  const [threshold, op] = [thresholdOf(query), filterOf(query, stateCount, source)];
  const joinsVerdicts = op === "forall" || op === "exists" || op === "state";
  const optima = !hasChoices
    ? [undefined]
    : query.optimum
      ? [query.optimum]
      : optimaFor(joinsVerdicts ? threshold : undefined);
  const valuations = optima.map((optimum) => under(optimum));
  return {
    threshold,
    goals: valuations.flatMap(({ goals }) => goals),
    claimable: valuations.flatMap(({ goals, isFirstGoal }) =>
      isFirstGoal && op !== "avg" && op !== "sum" ? goals[0]! : [],
    ),
    failingState(proofs) {
      const bounds = boundsFrom(proofs);
      const fails = (value: Value): boolean =>
        typeof value !== "string" && judge(value, threshold, "1/2").verdict === "refuted";
      return [...Array(op === "forall" ? stateCount : 0).keys()].find((state) =>
        valuations.some(({ at }) => fails(at(bounds, state))),
      );
    },
    answer(proofs, epsilon) {
      let isProved = true;
      const bounds = boundsFrom(proofs, () => (isProved = false));
      const parts: Enclosure[] = [];
      for (let state = 0; state < stateCount; state++) {
        const values = valuations.map(({ at }) => at(bounds, state));
        if (!isProved) return undefined;
        // A value that may be undefined meets no threshold, not even one that all values meet.
        const reason = values.find((value) => typeof value === "string");
        if (reason !== undefined) return { verdict: "undecided", ...rangeOfQuery(query), reason };
        parts.push(values.length === 1 ? (values[0] as Enclosure) : deciding(values as Enclosure[], "all", threshold!));
      }
      const listings = valuations.flatMap((valuation) => valuation.listings ?? []);
      const answer = judgeOver(op, parts, threshold, epsilon);
      const listed = listings.length > 0 ? withListings(answer, listings, bounds, epsilon) : answer;
      return isProved ? listed : undefined;
    },
  };
}

/** An earlier round, in the form in which a search takes it. */
export const inquiryMeeting = ({ goals, isMet }: Obligation): Inquiry => ({
  goals,
  claimable: [],
  answer: (proofs) => ({ verdict: isMet(boundsFrom(proofs)) ? "proved" : "undecided", lower: "0", upper: "1" }),
});

/** `reason` explains an undecided answer that gives none itself. */
export function verdictFrom(query: Query, answer: Answer | undefined, reason: string): Verdict {
  if (!answer) return undecided(query, reason);
  const why = answer.verdict === "undecided" && { reason: answer.reason ?? reason };
  return seal({ query: query.text, ...answer, ...why, ...(query.name !== undefined && { name: query.name }) });
}
