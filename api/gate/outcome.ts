/** What becomes of one model of a gate. */
import type { MaybeVerified, Problem, Report, Result } from "../jobs/report.js";
import type { Job } from "./jobs.js";

/** It passed on its stored certificate, on a new one that was stored, or on one that has no place to be stored. */
export type GateStatus = "reused" | "written" | "proved" | "failed";

/** It has one result for each requirement. */
export interface Outcome extends MaybeVerified<Report> {
  readonly status: GateStatus;
  readonly problems: readonly Problem[];
}

/** The reason of each requirement on a model that has a problem. */
export const NOT_CHECKED = "not checked";

export const holds = ({ verdict }: Result): boolean => verdict === "proved" || verdict === "bounded";

/** `required` is given once the source has been read, which tells its properties. */
export function failure(job: Job, problem: Problem, required?: readonly { readonly text: string }[]): Outcome {
  const unknown = { verdict: "undecided", lower: "0", upper: "inf", reason: NOT_CHECKED } as const;
  const texts = required?.map(({ text }) => text) ?? [
    ...job.requirements.map(({ text }) => text),
    ...(job.properties ?? []),
  ];
  const results = (texts.length > 0 ? texts : ["every property"]).map((query) => ({ query, ...unknown }));
  return { status: "failed", results, trusted: [], notes: [], problems: [problem] };
}
