/** The parts of `check` that need the frontend: `--model`, `-q`, and answers that come from a reduction. */
import { InputError, type Place } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import type { Query } from "../../query/syntax.js";
import type { Accepted, Checker } from "../../verify/accepted.js";
import { verify } from "../../verify/index.js";
import { type Loaded, queryIn } from "../../verify/source.js";
import type { Stored } from "../../verify/stored.js";
import { askedOf, type QueryOptions } from "../jobs/asking.js";
import type { Input } from "../files/index.js";
import { load } from "../files/load.js";
import type { ModelOptions } from "../jobs/options.js";
import type { Report } from "../jobs/report.js";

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

/** Throws `NotAProof` if the certificate is not about the source. */
export function meetDemands(
  accepted: Accepted,
  stored: Stored,
  checker: Checker,
  epsilon: string,
  demands?: Demands,
): Report {
  const verified = verify(accepted, stored, { loaded: demands?.loaded, fair: demands?.fair, epsilon, checker });
  const queries = demands?.queries(verified.origin) ?? [];
  const results = queries.length > 0 ? queries.map(verified.verdictOn) : verified.claims();
  return {
    results,
    trusted: verified.trusted,
    notes: [...verified.notes, ...queries.flatMap(({ notes = [] }) => notes)],
  };
}
