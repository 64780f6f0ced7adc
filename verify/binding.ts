/** Ties a certificate to a source: its model must be the one that the source gives. */
import type { Certificate, Model } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import { packModel } from "../model/encoding/index.js";
import { buildFrom, type Labelled, standIns } from "../model/building.js";
import { isStateFormula } from "../query/formulas.js";
import { labelName, showFormula } from "../query/show.js";
import type { Formula } from "../query/syntax.js";
import type { BuildRequest, Source } from "../model/source.js";
import { type BuildHint, metaOf } from "./meta.js";
import { differenceBetween } from "./same-model.js";
import { type Loaded, queryIn } from "./source.js";
import { type Subject, subjectBuilt } from "./subject.js";

export interface Binding extends Labelled {
  readonly request: BuildRequest;
  /** As a certificate holds it: packed if it is finite. */
  readonly model: Model;
  readonly subject: Subject;
}

export function hintFor({ labels, outcomes, costs = [], settled = [] }: BuildRequest): BuildHint {
  return {
    labels: labels.map(showFormula),
    outcomes,
    ...(costs.length > 0 && { costs: [...costs] }),
    ...(settled.length > 0 && { settled: true }),
  };
}

/** `prove` builds a model and then has it tied to the source, which asks for the same one again. */
const lastBuilt = new WeakMap<Source, { readonly key: string; readonly binding: Binding }>();

export function build(loaded: Loaded, request: BuildRequest): Binding {
  const { source } = loaded;
  const groups = new Set(request.settled?.map((group) => JSON.stringify(group.map(showFormula))));
  const key = JSON.stringify([hintFor(request), [...groups].sort()]);
  const last = lastBuilt.get(source);
  if (last?.key === key) return last.binding;
  const labelled = buildFrom(source, request);
  const { built } = labelled;
  const model = built.finite ? packModel(built.finite) : built.model;
  const binding = { ...labelled, request, model, subject: subjectBuilt(source, request, labelled) };
  lastBuilt.set(source, { key, binding });
  return binding;
}

export function stateFormula(text: string, loaded: Loaded, limits: Limits): Formula {
  // Printing adds brackets, so the text may be nested more deeply than the query that it came from.
  const { question } = queryIn(loaded, `P=? [F (${text})]`, { ...limits, nesting: 2 * limits.nesting + 2 });
  const isPlain = question.kind === "probability" && !question.given;
  const formula = isPlain && question.formula.kind === "eventually" ? question.formula.operand : undefined;
  if (formula && isStateFormula(formula)) return formula;
  throw new InputError("not a state formula");
}

/** Where to stop exploring is read off the proofs, so that no proof can look past that point. */
function requestFor(certificate: Certificate, hint: BuildHint, loaded: Loaded, limits: Limits): BuildRequest {
  const labels = hint.labels.map((text) => stateFormula(text, loaded, limits));
  const standIn = standIns(loaded.source, labels);
  const byName = new Map<string | undefined, Formula>(labels.map((formula) => [labelName(standIn(formula)), formula]));
  const groups = certificate.proofs.map(({ measure }) =>
    [measure?.target, measure?.stop].flatMap((name) => byName.get(name) ?? []),
  );
  const settles = hint.settled === true && groups.every((group) => group.length > 0);
  return { labels, outcomes: hint.outcomes, costs: hint.costs, settled: settles ? groups : undefined };
}

/** `meta` says what to build. A false hint can only make the models differ. The string is the difference. */
export function bind(certificate: Certificate, loaded: Loaded, limits: Limits): Binding | string {
  const hint = metaOf(certificate).build ?? { labels: [], outcomes: false };
  let binding: Binding;
  try {
    binding = build(loaded, requestFor(certificate, hint, loaded, limits));
  } catch (error) {
    if (!(error instanceof InputError) || (hint.labels.length === 0 && !hint.costs)) throw error;
    // A fault of the source itself shows without the labels too.
    build(loaded, { labels: [], outcomes: hint.outcomes });
    return `the certificate's labels do not fit it: ${error.message}`;
  }
  return differenceBetween(certificate.model, binding.model) ?? binding;
}
