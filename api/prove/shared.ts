/** The direct queries share one model of the source, so that they make a certificate with one model. */
import { isDeepStrictEqual } from "node:util";
import { InputError, orRefusal } from "../../common/errors.js";
import { PastLimit } from "../../common/limits.js";
import { costNamed } from "../../model/building.js";
import { variablesOf } from "../../model/encoding/index.js";
import { costsOf } from "../../model/inspection.js";
import type { BuildRequest, Source } from "../../model/source.js";
import { holdsQuery } from "../../query/compound.js";
import { isStateFormula } from "../../query/formulas.js";
import { showFormula } from "../../query/show.js";
import type { Formula, Query } from "../../query/syntax.js";
import { type Plan, planFor, reducedOn, requestFor, statesAreNamed } from "../../reductions/direct.js";
import { buildSubject, type BuiltSubject, needsFrom } from "../../reductions/subject.js";
import { inquiryInto, verdictFrom } from "../../verify/inquiry.js";
import { DEFAULT_COST, type Meta, OTHER_STARTS } from "../../verify/meta.js";
import { keyOf, topicOf } from "../../verify/topic.js";
import type { Verdict } from "../../verify/verdict.js";
import { MOST_VARIABLES, outcomesOf } from "./outcomes.js";
import { OUT_OF_TIME, type Pending, type Session } from "./session.js";
import type { Part } from "./steer.js";

export type Planned = { readonly query: Query; readonly plan: Plan; readonly from?: Formula };

export interface Shared {
  readonly part: Part;
  readonly meta: Meta;
  readonly summary?: string;
  /** On each outcome or variable, if those were wanted. */
  readonly outcomes: readonly Verdict[];
}

/** Those of the queries that are direct. */
export function plansFor(queries: readonly Query[], source: Source): Planned[] {
  if (source.isFair) return [];
  return queries.flatMap((query) => {
    const { question, from } = topicOf(query, source);
    const mayFilter = !from || (source.kind === "chain" && isStateFormula(from) && !holdsQuery(from));
    const plan = mayFilter && planFor(question, statesAreNamed(source));
    return plan ? [{ query, plan, from }] : [];
  });
}

export const requestOf = (planned: readonly Planned[], source: Source, outcomes: boolean): BuildRequest =>
  requestFor(
    planned.map(({ plan, from }) => needsFrom(plan, from)),
    source,
    outcomes,
  );

type Prepared = { readonly subject: BuiltSubject; readonly pending: readonly Pending[] };

/** Where the queries have no model together, some keep this one. The others are refused, or left to get their own. */
function prepare(session: Session, planned: readonly Planned[], outcomes: boolean): Prepared | undefined {
  const { source } = session.loaded;
  const build = (some: readonly Planned[]): BuiltSubject =>
    buildSubject({ source, prefix: "", notes: [] }, requestOf(some, source, outcomes));
  const without = (fit: readonly Planned[]): Prepared | undefined =>
    fit.length > 0 ? prepare(session, fit, outcomes) : undefined;
  const subject = orRefusal(() => build(planned));
  if (subject instanceof InputError) {
    const topic = ({ query }: Planned): string => keyOf(topicOf(query, source));
    if (outcomes || new Set(planned.map(topic)).size <= 1) throw subject;
    // A chain that is explored to its end is as large for one query as for all.
    const isHopeless = ({ plan, from }: Planned): boolean =>
      subject instanceof PastLimit && source.kind === "chain" && needsFrom(plan, from).settledBy.length === 0;
    const fit = planned.filter((one) =>
      session.attempt([one.query], () => {
        if (isHopeless(one) || isDeepStrictEqual(requestOf([one], source, false), requestOf(planned, source, false)))
          throw subject;
        return build([one]);
      }),
    );
    return without(fit.length < planned.length ? fit : fit.filter((one) => topic(one) === topic(fit[0]!)));
  }
  const pending = planned.map(({ query, plan, from }) =>
    session.attempt([query], () => ({
      query,
      inquiry: inquiryInto(query, reducedOn(subject, plan.aim(subject), from), source),
    })),
  );
  if (pending.includes(undefined)) return without(planned.filter((_, i) => pending[i]));
  return { subject, pending: pending as Pending[] };
}

/** What `check` needs to build the model again, and where a query would mean another thing of the model on its own. */
function metaFor({ request, built, starts, cost, problem }: BuiltSubject, withOutcomes: boolean): Meta {
  const { labels, outcomes, costs = [], settled = [] } = request;
  const build = {
    labels: labels.map(showFormula),
    outcomes,
    ...(costs.length > 0 && { costs: [...costs] }),
    ...(settled.length > 0 && { settled: true }),
  };
  const ownDefault = orRefusal(() => costNamed("", costsOf(problem.model)));
  const misleads = !(ownDefault instanceof InputError) && ownDefault !== orRefusal(() => cost(""));
  const lacks = [...(starts.length > 1 ? [OTHER_STARTS] : []), ...(misleads ? [DEFAULT_COST] : [])];
  return {
    ...((labels.length + costs.length > 0 || withOutcomes) && { build }),
    ...(lacks.length > 0 && { lacks }),
    ...(withOutcomes && { outcomes: built.outcomes.map(({ state, condition }) => [state, condition]) }),
  };
}

/** With `outcomes`, the outcomes or variables are wanted too. */
export function proveShared(session: Session, planned: readonly Planned[], outcomes: boolean): Shared | undefined {
  const prepared = prepare(session, planned, outcomes);
  if (!prepared) return undefined;
  const { subject, pending } = prepared;
  const [{ model }, { notes = [], summary }] = [subject.problem, subject.built];
  session.notes.push(...notes);
  if (outcomes && model.kind === "pps" && variablesOf(model).length > MOST_VARIABLES) {
    session.notes.push(`only the first ${MOST_VARIABLES} variables are shown; ask for another with -q NAME=?`);
  }
  const extras = outcomes ? outcomesOf(subject) : [];
  const { parts, answers } = session.answer([...pending, ...extras]);
  const verdicts = extras.map(({ query, title }, i) => ({
    ...verdictFrom(query, answers[pending.length + i], OUT_OF_TIME),
    title,
  }));
  return {
    part: parts[0]!,
    meta: metaFor(subject, outcomes && session.loaded.source.kind === "program"),
    summary,
    outcomes: verdicts.filter(({ upper }) => model.kind === "pps" || upper !== "0"),
  };
}
