/** The job of `ppcert check`. On its own it loads neither the generator nor the frontend. */
import { InputError } from "../../common/errors.js";
import { claimVerdicts } from "../../verify/claims.js";
import { modelDigest } from "../../verify/digest.js";
import { hasReductions, metaOf } from "../../verify/meta.js";
import type { QueryOptions } from "../asking.js";
import { type Input, nameOf, readText } from "../files.js";
import type { Effort } from "../goal.js";
import { type EffortOptions, effortOf, type ModelOptions } from "../options.js";
import { EXIT, type ModelFacts, type Problem, problemOf, type Report, type Result } from "../report.js";
import { summaryOf } from "./summary.js";
import { accept, checkerFor, type Integers, inWords, NotAProof } from "./verifier.js";
import type { Demands } from "./with-frontend.js";

/** The queries and properties are what the certificate must prove. Without any, the results are its own claims. */
export interface CheckOptions extends ModelOptions, QueryOptions, Pick<EffortOptions, "epsilon" | "onProgress"> {
  /** The source that the certificate must be about. */
  readonly model?: Input;
  readonly integers?: Integers;
}

export interface CheckResult extends Result {
  /** The certificate. */
  readonly file: string;
}

export interface CheckReport extends Report<CheckResult> {
  /** The model of each valid certificate. */
  readonly certificates: readonly ModelFacts[];
  readonly problems: readonly Problem[];
}

/** Checks one certificate. Its faults are the report's problems. */
export async function checkOne(
  input: Input,
  effort: Effort,
  demands?: Demands,
  integers?: Integers,
): Promise<CheckReport> {
  const file = nameOf(input);
  try {
    effort.onProgress?.(`checking ${file}`);
    const text = readText(input, effort.limits);
    const checker = await checkerFor(text, effort.limits, integers);
    const accepted = await accept(text, checker);
    const { model } = accepted.certificate;
    const frontend =
      demands || hasReductions(metaOf(accepted.certificate)) ? await import("./with-frontend.js") : undefined;
    const { results, trusted, notes }: Report = frontend
      ? await inWords(text, effort.limits, () => frontend.meetDemands(accepted, checker, effort.epsilon, demands))
      : { results: claimVerdicts(accepted, effort.epsilon), trusted: ["kernel"], notes: [] };
    const unproved = results.filter(({ verdict }) => verdict === "undecided");
    return {
      results: results.map((result) => ({ ...result, file })),
      trusted,
      notes: [...text.notes, ...notes],
      certificates: [{ file, summary: summaryOf(model), digest: modelDigest(model) }],
      problems: unproved.map(({ query }) => ({ file, message: `it does not prove ${query}`, exit: EXIT.refuted })),
    };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof NotAProof)) throw error;
    if (error instanceof InputError && error.place.file === "query") throw error;
    const problem =
      error instanceof InputError
        ? { file, ...problemOf(error) }
        : { file, message: error.message, exit: EXIT.refuted };
    return { results: [], trusted: [], notes: [], certificates: [], problems: [problem] };
  }
}

/** Throws `InputError` for a bad model, query or option. A bad certificate is one of the report's problems. */
export async function check(certificates: Input | readonly Input[], options: CheckOptions = {}): Promise<CheckReport> {
  const effort = effortOf(options);
  const {
    model,
    queries = [],
    properties = [],
    constants = {},
    format,
    start,
    weights,
    props,
    repeat,
    transpose,
  } = options;
  const reads =
    Object.keys(constants).length + properties.length > 0 ||
    transpose ||
    (format ?? start ?? weights ?? props ?? repeat) !== undefined;
  if (model === undefined && reads) {
    throw new InputError("flags such as --const, --start and --props say how to read a source, so they need --model");
  }
  const demands =
    model !== undefined || queries.length > 0
      ? (await import("./with-frontend.js")).demandsOf(options, effort.limits)
      : undefined;
  const reports: CheckReport[] = [];
  for (const input of [certificates].flat()) reports.push(await checkOne(input, effort, demands, options.integers));
  if (reports.length === 0) throw new InputError("there is no certificate to check");
  return {
    results: reports.flatMap(({ results }) => results),
    trusted: [...new Set(reports.flatMap(({ trusted }) => trusted))],
    notes: [...new Set([...(demands?.loaded?.notes ?? []), ...reports.flatMap(({ notes }) => notes)])],
    certificates: reports.flatMap((report) => report.certificates),
    problems: reports.flatMap(({ problems }) => problems),
  };
}
