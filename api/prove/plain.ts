/** Proving the queries that the source's own model answers. */
import { InputError } from "../../common/errors.js";
import { variablesOf } from "../../model/encoding/index.js";
import { costNamed } from "../../model/building.js";
import { showFormula } from "../../query/show.js";
import type { Query } from "../../query/syntax.js";
import type { BuildRequest, Source } from "../../model/source.js";
import type { AcceptedProof } from "../../verify/accepted.js";
import { type Binding, build, hintFor } from "../../verify/binding.js";
import { type Inquiry, inquiryInto } from "../../verify/inquiry.js";
import type { Meta } from "../../verify/meta.js";
import { MOST_VARIABLES, outcomesOf } from "../../verify/outcomes.js";
import type { Plan } from "../../verify/plan.js";
import { lackedBy } from "../../verify/subject.js";
import { posedForm, type Session } from "./parts.js";
import { steer } from "./steer.js";

export type Planned = { readonly query: Query; readonly plan: Plan };

export interface PlainPart {
  readonly binding: Binding;
  readonly proofs: readonly AcceptedProof[];
  readonly support: ReadonlyMap<Query, readonly AcceptedProof[]>;
  /** Why an outcome stayed undecided, by its query. */
  readonly outcomeReasons: ReadonlyMap<string, string | undefined>;
  readonly meta: Meta;
}

export function requestFor(plans: readonly Plan[], source: Source, outcomes: boolean): BuildRequest {
  const labels = [
    ...new Map(plans.flatMap((plan) => plan.labels.map((label) => [showFormula(label), label] as const))).values(),
  ];
  const costs = plans.flatMap(({ cost }) =>
    cost !== undefined && source.costs ? [costNamed(cost, source.costs, source.defaultCost)] : [],
  );
  const settles =
    (source.kind === "chain" || (source.kind === "program" && source.hasChoices)) &&
    plans.length > 0 &&
    plans.every(({ settledBy }) => settledBy.length > 0);
  return {
    labels,
    outcomes,
    costs: [...new Set(costs)],
    settled: settles ? plans.map(({ settledBy }) => settledBy) : undefined,
  };
}

type Prepared = { readonly planned: readonly Planned[]; readonly binding: Binding; readonly inquiries: Inquiry[] };

/** Where one query keeps the model from being built, the others get theirs without it. */
function prepare(session: Session, planned: readonly Planned[], outcomes: boolean): Prepared | undefined {
  const { loaded, lenient } = session;
  const buildFor = (some: readonly Planned[]): Binding =>
    build(
      loaded,
      requestFor(
        some.map(({ plan }) => plan),
        loaded.source,
        outcomes,
      ),
    );
  const without = (fit: readonly Planned[]): Prepared | undefined =>
    fit.length > 0 ? prepare(session, fit, outcomes) : undefined;
  let binding: Binding;
  try {
    binding = buildFor(planned);
  } catch (error) {
    if (!lenient || !(error instanceof InputError) || error.message.includes("--max-")) throw error;
    const fit =
      planned.length > 1 ? planned.filter((one) => session.attempt([one.query], () => buildFor([one]))) : planned;
    if (fit.length === planned.length) throw error;
    return without(fit);
  }
  const inquiries = planned.map(({ query, plan }) => session.attempt([query], () => plan.inquiry(binding.subject)));
  if (inquiries.includes(undefined)) return without(planned.filter((_, i) => inquiries[i]));
  return { planned, binding, inquiries: inquiries as Inquiry[] };
}

/** With `outcomes`, the outcomes or variables are wanted too. */
export function provePlain(session: Session, asked: readonly Planned[], outcomes: boolean): PlainPart | undefined {
  const prepared = prepare(session, asked, outcomes);
  if (!prepared) return undefined;
  const { planned, binding, inquiries } = prepared;
  const { request, built, model } = binding;
  session.notes.push(...(built.notes ?? []));
  if (outcomes && model.kind === "pps" && variablesOf(model).length > MOST_VARIABLES) {
    session.notes.push(`only the first ${MOST_VARIABLES} variables are shown; ask for another with -q NAME=?`);
  }
  const extras = outcomes ? outcomesOf(binding) : [];
  const all = [...inquiries, ...extras.map(({ goal }) => inquiryInto(goal, {}, false))];
  const { answers, proofs, support } = steer(
    { model: posedForm(model, session.effort), finite: built.finite },
    all,
    session.effort,
  );
  planned.forEach(({ query }, i) => answers[i]!.reason && session.reasons.set(query, answers[i]!.reason!));

  const withOutcomes = outcomes && session.loaded.source.kind === "program";
  const isHinted = request.labels.length > 0 || (request.costs?.length ?? 0) > 0 || withOutcomes;
  const lacks = lackedBy(model, binding.subject);
  return {
    binding,
    proofs,
    support: new Map(planned.map(({ query }, i) => [query, support[i]!])),
    outcomeReasons: new Map(extras.map(({ query }, i) => [query, answers[planned.length + i]!.reason])),
    meta: {
      ...(isHinted && { build: hintFor(request) }),
      ...(lacks.length > 0 && { lacks }),
      ...(withOutcomes && { outcomes: built.outcomes.map(({ state, condition }) => [state, condition]) }),
    },
  };
}
