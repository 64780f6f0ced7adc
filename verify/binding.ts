/** Builds the model that a certificate's own proofs must be about, if they are about its source's own model. */
import type { Certificate } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import { standIns } from "../model/building.js";
import type { BuildRequest } from "../model/source.js";
import { labelName } from "../query/show.js";
import type { Formula } from "../query/syntax.js";
import { buildSubject, type BuiltSubject } from "../reductions/subject.js";
import { type BuildHint, metaOf } from "./meta.js";
import { type Loaded, stateFormula } from "./source.js";
import { OtherModel } from "./verdict.js";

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

/** `meta` says what to build. A false hint can only make the models differ. */
export function subjectFor(certificate: Certificate, loaded: Loaded, limits: Limits, notes: string[]): BuiltSubject {
  const hint = metaOf(certificate).build ?? { labels: [], outcomes: false };
  const context = { source: loaded.source, prefix: "", notes };
  try {
    return buildSubject(context, requestFor(certificate, hint, loaded, limits));
  } catch (error) {
    if (!(error instanceof InputError) || (hint.labels.length === 0 && !hint.costs)) throw error;
    // A fault of the source itself shows without the labels too.
    buildSubject(context, { labels: [], outcomes: hint.outcomes });
    throw new OtherModel(`the certificate's labels do not fit it: ${error.message}`);
  }
}
