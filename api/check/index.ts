/** The job of `ppcert check`. On its own it loads neither the generator nor the frontend. */
import { InputError } from "../../common/errors.js";
import type { QueryOptions } from "../jobs/asking.js";
import type { Input } from "../files/index.js";
import { withNumbers } from "../jobs/numbers.js";
import { type EffortOptions, effortOf, type ModelOptions } from "../jobs/options.js";
import type { MaybeVerified, Verification } from "../jobs/report.js";
import { checkOne, type CheckReport, type CheckResult } from "./one.js";
import type { Integers } from "./verifier.js";

export type { CheckReport, CheckResult };

/** The queries and properties are what the certificate must prove. Without any, the results are its own claims. */
export interface CheckOptions extends ModelOptions, QueryOptions, Pick<EffortOptions, "epsilon" | "onProgress"> {
  /** The source that the certificate must be about. */
  readonly model?: Input;
  readonly integers?: Integers;
}

/** Throws `InputError` for a bad model, query or option. A bad certificate is one of the report's problems. */
export function check(
  certificates: Input | readonly Input[],
  options: CheckOptions & { readonly verified: Verification; readonly timeout?: number },
): Promise<MaybeVerified<CheckReport>>;
export function check(certificates: Input | readonly Input[], options?: CheckOptions): Promise<CheckReport>;
export async function check(
  certificates: Input | readonly Input[],
  options: CheckOptions & { readonly verified?: Verification } = {},
): Promise<MaybeVerified<CheckReport>> {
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
  if (model === undefined && options.verified === "source") throw new InputError("--verified-source needs --model");
  const demands =
    model !== undefined || queries.length > 0 || options.fair
      ? (await import("./with-frontend.js")).demandsOf(options, effort.limits)
      : undefined;
  const reports: MaybeVerified<CheckReport>[] = [];
  for (const input of [certificates].flat()) reports.push(await checkOne(input, effort, demands, options));
  if (reports.length === 0) throw new InputError("there is no certificate to check");
  return {
    results: reports.flatMap(({ results }) => results.map(withNumbers)),
    trusted: [...new Set(reports.flatMap(({ trusted }) => trusted))],
    notes: [...new Set([...(demands?.loaded?.notes ?? []), ...reports.flatMap(({ notes }) => notes)])],
    certificates: reports.flatMap((report) => report.certificates),
    problems: reports.flatMap(({ problems }) => problems),
  };
}
