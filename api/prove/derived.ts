/** Proving the queries that need a model of their own. */
import type { Comparison } from "../../checker/index.js";
import { InputError, orRefusal } from "../../common/errors.js";
import { groupBy } from "../../common/maps.js";
import type { Query } from "../../query/syntax.js";
import { Accepted } from "../../verify/accepted.js";
import { claimAsked, derivationFor, keyOf, storedForm, topicOf } from "../../verify/derived.js";
import type { Goal } from "../../verify/goals.js";
import type { Inquiry } from "../../verify/inquiry.js";
import { comparisonsOf } from "../../verify/judge.js";
import type { DerivedClaim, DerivedWitness } from "../../verify/witnesses.js";
import { type Session, tickOf } from "./parts.js";
import { steer } from "./steer.js";
import type { Supported } from "./strategy.js";

export type DerivedPart = Supported & { readonly witness: DerivedWitness; readonly accepted: Accepted };

/** A bound on an answer over several states or both optima may hold of all of them, or only of one. */
function candidatesFor(comparison: Comparison, { filter }: Query, goals: readonly Goal[]): DerivedClaim[] {
  const optima = goals.map(({ optimum }) => ({ ...comparison, ...(optimum && { optimum }) }));
  if (!filter) return optima;
  const { op } = filter;
  const ops = op === "forall" || op === "exists" || op === "range" ? (["forall", "exists"] as const) : [op];
  return ops.flatMap((own) => optima.map((claim) => ({ ...claim, filter: own })));
}

/** The queries all have one topic. */
function proveQuestion(session: Session, queries: readonly [Query, ...Query[]]): DerivedPart | undefined {
  const { loaded, effort } = session;
  const topic = topicOf(queries[0], loaded);
  const { derived, model, inquiry } = derivationFor(loaded, topic, effort.limits, tickOf(effort));
  session.notes.push(...(derived.notes ?? []));
  const asked = queries.flatMap(
    (query): [Query, Inquiry][] => session.attempt([query], () => [[query, inquiry(query)]]) ?? [],
  );
  if (asked.length === 0) return undefined;
  const finite = "finite" in derived.problem ? derived.problem.finite : undefined;
  const { answers, proofs, support } = steer(
    { model, finite },
    asked.map(([, own]) => own),
    effort,
  );

  const claims = new Map<string, DerivedClaim>();
  asked.forEach(([query, { goals }], i) => {
    const answer = answers[i]!;
    if (answer.reason) session.reasons.set(query, answer.reason);
    for (const comparison of comparisonsOf(answer, query.threshold)) {
      const isProved = (claim: DerivedClaim): boolean => {
        const own = orRefusal(() => inquiry(claimAsked(topic, claim, effort.limits)));
        return !(own instanceof InputError) && own.answer(proofs, effort.epsilon)?.verdict === "proved";
      };
      const claim = candidatesFor(comparison, query, goals).find(isProved);
      if (claim) claims.set(JSON.stringify(claim), claim);
    }
  });
  return {
    witness: { ...storedForm(topic), claims: [...claims.values()] },
    accepted: Accepted.joining(proofs),
    problem: derived.problem,
    wording: derived.wording,
    support: new Map(asked.map(([query], i) => [query, support[i]!])),
  };
}

export function proveDerived(session: Session, queries: readonly Query[]): DerivedPart[] {
  const groups = [...groupBy(queries, (query) => keyOf(topicOf(query, session.loaded))).values()];
  return groups.flatMap((own) => session.attempt(own, () => proveQuestion(session, own)) ?? []);
}
