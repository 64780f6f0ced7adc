/** Proving the queries that need a model of their own. */
import { groupBy } from "../../common/maps.js";
import type { Query } from "../../frontend/queries/syntax.js";
import { Accepted } from "../../verify/accepted.js";
import { derivationFor, keyOf } from "../../verify/derived.js";
import type { Inquiry } from "../../verify/inquiry.js";
import { comparisonsOf } from "../../verify/judge.js";
import type { DerivedWitness } from "../../verify/witnesses.js";
import { type Session, tickOf } from "./parts.js";
import { steer } from "./steer.js";

export type DerivedPart = { readonly witness: DerivedWitness; readonly accepted: Accepted };

/** The queries all ask this question. */
function proveQuestion(session: Session, queries: readonly [Query, ...Query[]]): DerivedPart | undefined {
  const { loaded, effort } = session;
  const { question } = queries[0];
  const { derived, model, inquiry } = derivationFor(loaded, question, effort.limits, tickOf(effort));
  session.notes.push(...(derived.notes ?? []));
  const asked = queries.flatMap(
    (query): [Query, Inquiry][] => session.attempt([query], () => [[query, inquiry(query)]]) ?? [],
  );
  if (asked.length === 0) return undefined;
  const finite = "finite" in derived.problem ? derived.problem.finite : undefined;
  const { answers, proofs } = steer(
    { model, finite },
    asked.map(([, own]) => own),
    effort,
  );

  const claims = new Map<string, DerivedWitness["claims"][number]>();
  asked.forEach(([query, { goals, combines }], i) => {
    const answer = answers[i]!;
    if (answer.reason) session.reasons.set(query, answer.reason);
    // With both optima the bounds are on no one value, and a value that may be undefined has none.
    if ((goals.length > 1 && !combines) || (combines && answer.verdict === "undecided")) return;
    const { optimum } = goals[0]!;
    for (const own of comparisonsOf(answer, query.threshold)) {
      const claim = { ...own, ...(optimum && { optimum }) };
      claims.set(JSON.stringify(claim), claim);
    }
  });
  return { witness: { query: keyOf(question), claims: [...claims.values()] }, accepted: Accepted.joining(proofs) };
}

export function proveDerived(session: Session, queries: readonly Query[]): DerivedPart[] {
  const groups = [...groupBy(queries, ({ question }) => keyOf(question)).values()];
  return groups.flatMap((own) => session.attempt(own, () => proveQuestion(session, own)) ?? []);
}
