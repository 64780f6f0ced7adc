/** Answers the queries about one topic: runs its reduction, meets each round by search, and records what it took. */
import type { Comparison } from "../../checker/index.js";
import { InputError, orRefusal } from "../../common/errors.js";
import { withBuild } from "../../model/keeping.js";
import { showQuery } from "../../query/show.js";
import type { Asked, Query } from "../../query/syntax.js";
import type { Context } from "../../reductions/reduction.js";
import { type Inquiry, inquiryInto, inquiryMeeting } from "../../verify/inquiry.js";
import { comparisonsOf } from "../../verify/judge.js";
import { printedQuery } from "../../verify/source.js";
import type { StoredAnswer } from "../../verify/stored.js";
import { keyOf, runRounds, showTopic, topicOf } from "../../verify/topic.js";
import { ADVISERS } from "./advice.js";
import { type Session, tickOf } from "./session.js";
import { type Part, steer } from "./steer.js";

export type Recorded = Omit<StoredAnswer, "parts"> & { readonly parts: readonly Part[] };

/** A bound on an answer over several states or both optima may hold of all of them, or only of one. */
function candidatesFor(threshold: Comparison, { question, optimum, filter }: Query, hasChoices: boolean): Asked[] {
  const [worst, best] = threshold.op.startsWith(">") ? (["min", "max"] as const) : (["max", "min"] as const);
  const optima = !hasChoices ? [undefined] : optimum ? [optimum] : [worst, best];
  const isOverAll = filter && ["forall", "exists", "range"].includes(filter.op);
  const filters = isOverAll ? (["forall", "exists"] as const).map((op) => ({ ...filter, op })) : [filter];
  return filters.flatMap((own) => optima.map((one) => ({ question, threshold, optimum: one, filter: own })));
}

/** `advice` has the hints that are settled beforehand. */
export function proveTopic(
  session: Session,
  queries: readonly [Query, ...Query[]],
  advice: Record<string, unknown> = {},
): Recorded | undefined {
  const { loaded, effort, notes } = session;
  const { file } = loaded;
  const source = withBuild(loaded.source, (request) => {
    const built = loaded.source.build(request);
    session.summary ??= built.summary;
    return built;
  });
  const topic = topicOf(queries[0], source);
  const [parts, given] = [new Array<Part>(), new Map(Object.entries(advice))];
  const hints: Context["hints"] = (name, question, context) => {
    const key = context.prefix + name;
    if (!given.has(key)) given.set(key, ADVISERS[name]!(question, context, session));
    return given.get(key);
  };
  const context = { file, source, notes, hints, limits: effort.limits, tick: tickOf(effort) };
  const reduced = runRounds(topic, context, (obligation) => {
    const round = steer([inquiryMeeting(obligation)], effort);
    parts.push(...round.parts);
    return round.proofs;
  });

  const inquire = (query: Asked): Inquiry => inquiryInto(query, reduced, source);
  const pending = queries.flatMap(
    (query) => session.attempt([query], () => ({ query, inquiry: inquire(query) })) ?? [],
  );
  if (pending.length === 0) return undefined;
  const last = session.answer(pending, reduced.obstacle);
  const isProved = (claim: Asked): boolean => {
    // What counts is the query that `check` will read.
    const read = orRefusal(() => printedQuery(loaded, showQuery(claim), effort.limits));
    if (read instanceof InputError || keyOf(topicOf(read, source)) !== keyOf(topic)) return false;
    const inquiry = orRefusal(() => inquire(read));
    return !(inquiry instanceof InputError) && inquiry.answer(last.proofs, effort.epsilon)?.verdict === "proved";
  };
  const claims = pending.flatMap(({ query, inquiry }, i) =>
    comparisonsOf(last.answers[i]!, inquiry.threshold).flatMap(
      (comparison) => candidatesFor(comparison, query, reduced.hasChoices).find(isProved) ?? [],
    ),
  );
  return {
    ...showTopic(topic),
    hints: Object.fromEntries(given),
    claims: [...new Set(claims.map(showQuery))],
    parts: [...parts, ...last.parts],
  };
}
