/** Checks one certificate. Its faults are the report's problems. */
import { InputError } from "../../common/errors.js";
import { PastLimit } from "../../common/limits.js";
import type { Accepted, Checker, Consultation } from "../../verify/accepted.js";
import { claimVerdicts } from "../../verify/claims.js";
import { modelDigest } from "../../verify/digest.js";
import { type AuditRecord, recordIn } from "../audit/record.js";
import { type Input, nameOf, readText, type Text } from "../files/index.js";
import type { Effort } from "../jobs/goal.js";
import {
  EXIT,
  type MaybeVerified,
  type ModelFacts,
  type Problem,
  problemOf,
  type Report,
  type Result,
  type TrustedOrLean,
  type Verification,
} from "../jobs/report.js";
import { storedIn } from "./layouts.js";
import { summaryOf } from "./summary.js";
import { accept, checkerFor, type Integers, inWords, NotAProof, Stale } from "./verifier.js";
import type { Demands } from "./with-frontend.js";

export interface CheckResult extends Result {
  /** The certificate. */
  readonly file: string;
}

export interface CheckReport extends Report<CheckResult> {
  /** The model of each valid certificate. `unverifiedAudit` is what it says that it refutes, as anyone may have written it. */
  readonly certificates: readonly (ModelFacts & { readonly unverifiedAudit?: AuditRecord })[];
  readonly problems: readonly Problem[];
}

export interface Checkers {
  readonly integers?: Integers;
  readonly verified?: Verification;
}

const failed = (problem: Problem): CheckReport => ({
  results: [],
  trusted: [],
  notes: [],
  certificates: [],
  problems: [problem],
});

function problemWith(file: string, error: unknown): Problem {
  if (error instanceof NotAProof)
    return { file, message: error.message, exit: EXIT.refuted, ...(error instanceof Stale && { stale: true }) };
  // A query that does not parse is no fault of the certificate.
  if (error instanceof InputError && error.place.file !== "query") return { file, ...problemOf(error) };
  throw error;
}

async function reportOn(
  text: Text,
  accepted: Accepted,
  checker: Checker,
  { epsilon, limits }: Effort,
  demands?: Demands,
): Promise<CheckReport> {
  const { file } = text;
  const { model } = accepted.certificate;
  const stored = storedIn(accepted.certificate);
  const frontend = demands || stored.answers.length > 0 ? await import("./with-frontend.js") : undefined;
  const { results, trusted, notes }: Report = frontend
    ? await inWords(text, limits, () => frontend.meetDemands(accepted, stored, checker, epsilon, demands))
    : { results: claimVerdicts(accepted, epsilon), trusted: ["kernel"], notes: [] };
  const unproved = results.filter(({ verdict }) => verdict === "undecided");
  const unverifiedAudit = recordIn(accepted.certificate);
  return {
    results: results.map((result) => ({ ...result, file })),
    trusted,
    notes: [...text.notes, ...notes],
    certificates: [
      { file, summary: summaryOf(model), digest: modelDigest(model), ...(unverifiedAudit && { unverifiedAudit }) },
    ],
    problems: unproved.map(({ query }) => ({ file, message: `it does not prove ${query}`, exit: EXIT.refuted })),
  };
}

async function checkTwice(
  text: Text,
  plain: Checker,
  effort: Effort,
  verified: Verification,
  demands?: Demands,
): Promise<MaybeVerified<CheckReport>> {
  const { file } = text;
  const lean = await import("./second-opinion.js");
  await lean.prepare(effort);
  const record: Consultation[] = [];
  const checker = { ...plain, record };
  let accepted: Accepted;
  try {
    accepted = await accept(text, checker);
  } catch (error) {
    const problem = problemWith(file, error);
    const message =
      error instanceof PastLimit ? undefined : await lean.confirmRefused(text.text, problem.message, effort);
    return failed(message === undefined ? problem : { file, message, exit: EXIT.bug });
  }
  const report = await reportOn(text, accepted, checker, effort, demands);
  const loaded = demands?.loaded;
  const opinion =
    loaded &&
    (await (
      await import("./from-source.js")
    ).sourceOpinion(text.text, accepted.certificate, report, { ...demands, loaded }, effort));
  if (opinion?.disagreement) return failed({ file, message: opinion.disagreement, exit: EXIT.bug });
  const { gaps = [], confirmed = 0 } = opinion ?? {};
  if (opinion && gaps.length === 0) return { ...report, trusted: ["lean-compiler", "source-reader"] };
  if (verified === "source") {
    const problems = gaps.map((message) => ({ file: loaded?.file, message, exit: EXIT.badInput }));
    return { ...failed(problems[0]!), problems };
  }
  const message = await lean.confirmAccepted(record, effort);
  const readers: TrustedOrLean[] = confirmed > 0 ? ["json-parser", "source-reader"] : ["json-parser"];
  if (message !== undefined) return failed({ file, message, exit: EXIT.bug });
  return {
    ...report,
    trusted: ["lean-compiler", ...readers, ...report.trusted.filter((part) => part !== "kernel")],
    notes: [...report.notes, ...gaps],
  };
}

export async function checkOne(
  input: Input,
  effort: Effort,
  demands?: Demands,
  { integers, verified }: Checkers = {},
): Promise<MaybeVerified<CheckReport>> {
  const file = nameOf(input);
  try {
    effort.onProgress?.(`checking ${file}`);
    const text = readText(input, effort.limits);
    const checker = await checkerFor(text, effort.limits, integers);
    if (verified) return await checkTwice(text, checker, effort, verified, demands);
    return await reportOn(text, await accept(text, checker), checker, effort, demands);
  } catch (error) {
    return failed(problemWith(file, error));
  }
}
