/** The parts of `check` that need the frontend: `--model`, `-q`, and answers that come from a reduction. */
import { InputError, type Place } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import type { Query } from "../../query/syntax.js";
import type { Accepted, Checker } from "../../verify/accepted.js";
import { type Verified, verify } from "../../verify/index.js";
import { metaOf } from "../../verify/meta.js";
import { type Loaded, queryIn } from "../../verify/source.js";
import type { Stored } from "../../verify/stored.js";
import { OtherModel } from "../../verify/verdict.js";
import { askedOf, type QueryOptions } from "../jobs/asking.js";
import type { Input } from "../files/index.js";
import { load } from "../files/load.js";
import type { ModelOptions } from "../jobs/options.js";
import type { Report } from "../jobs/report.js";
import { changeSince } from "./changes.js";
import { Stale } from "./verifier.js";

export interface Demands {
  readonly loaded?: Loaded;
  /** Without `loaded`: whether the verdicts must be about fair schedulers, or about all. */
  readonly fair?: boolean;
  /** What must be proved. Its language may be that of a source which only the certificate holds. */
  queries(origin: Loaded | undefined): readonly Query[];
}

export function demandsOf(options: ModelOptions & QueryOptions & { readonly model?: Input }, limits: Limits): Demands {
  const { model, queries: texts = [], fair = false } = options;
  if (model === undefined) return { fair, queries: (origin) => texts.map((text) => queryIn(origin, text, limits)) };
  const loaded = load(model, options);
  const { queries, problems } = askedOf(loaded, options, limits, options.props !== undefined);
  const [problem] = problems;
  if (problem) throw new InputError(problem.message, problem satisfies Place);
  return { loaded, queries: () => queries };
}

function verifiedOrStale(accepted: Accepted, stored: Stored, demands: Parameters<typeof verify>[2]): Verified {
  const [{ certificate }, { loaded }] = [accepted, demands];
  try {
    return verify(accepted, stored, demands);
  } catch (error) {
    if (!(error instanceof OtherModel) || !loaded) throw error;
    const constants = metaOf(certificate).source?.constants;
    const hint = constants
      ? `; it says that it was made with --const ${constants.map((pair) => pair.join("=")).join()}`
      : "";
    const change = changeSince(certificate, stored.recipe, loaded, error.problem) ?? error.difference;
    throw new Stale(`its model is not the one that ${loaded.file} gives (${change})${hint}`);
  }
}

/** Throws `NotAProof` if the certificate is not about the source. */
export function meetDemands(
  accepted: Accepted,
  stored: Stored,
  checker: Checker,
  epsilon: string,
  demands?: Demands,
): Report {
  const verified = verifiedOrStale(accepted, stored, {
    loaded: demands?.loaded,
    fair: demands?.fair,
    epsilon,
    checker,
  });
  const queries = demands?.queries(verified.origin) ?? [];
  const results = queries.length > 0 ? queries.map(verified.verdictOn) : verified.claims();
  return {
    results,
    trusted: verified.trusted,
    notes: [...verified.notes, ...queries.flatMap(({ notes = [] }) => notes)],
  };
}
