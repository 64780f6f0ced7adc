/** Settles the requirements on one model, from its stored certificate or afresh. */
import { existsSync } from "node:fs";
import { asInputError, InputError } from "../../common/errors.js";
import { showConstants } from "../../common/wording.js";
import type { Query } from "../../query/syntax.js";
import { queryIn } from "../../verify/source.js";
import { type Asked, askedOf } from "../jobs/asking.js";
import { formatCertificate } from "../files/certificate-text.js";
import { checkOne } from "../check/one.js";
import { refuseTooManyBytes } from "../check/storable.js";
import { vacuityOf } from "../explain/vacuity.js";
import { type Input, planOutputs, writeText } from "../files/index.js";
import type { Effort } from "../jobs/goal.js";
import { withLedger } from "../files/ledger.js";
import { load, type Loaded } from "../files/load.js";
import { effortOf } from "../jobs/options.js";
import { EXIT, type Problem, problemOf } from "../jobs/report.js";
import type { Job } from "./jobs.js";
import { failure, holds, type Outcome } from "./outcome.js";

type SourceDemands = Asked & { readonly loaded: Loaded; readonly effort: Effort };

const REMEDY = "run ppcert gate without --frozen, and commit the certificate";

/** An entry that names no requirement requires all the properties, and one that cannot be asked is not met. */
function demandsOn(
  { file, place, requirements, properties, settings }: Job,
  tick?: (activity: string) => void,
): SourceDemands {
  const effort = effortOf({ ...settings, encoding: "auto" });
  const loaded = load(file, settings, tick);
  const typed = requirements.map(({ text, place: own }) => queryIn(loaded, text, effort.limits, own));
  const asked = askedOf(loaded, { properties }, effort.limits, typed.length === 0);
  const [problem] = asked.problems;
  if (problem) throw new InputError(problem.message, problem);
  if (typed.length + asked.queries.length === 0)
    throw new InputError(`${file} has no property, so nothing would be checked`, place);
  return { ...asked, queries: [...typed, ...asked.queries], loaded, effort };
}

/** The same test as `ppcert check --model -q`: nothing in the certificate's `meta` is believed. */
async function judgeCertificate(
  job: Job,
  certificate: Input,
  { loaded, queries, effort }: SourceDemands,
): Promise<Outcome> {
  const demands = { loaded, queries: () => queries };
  const { results, trusted, notes, problems } = await checkOne(
    certificate,
    { ...effort, deadline: undefined },
    demands,
    job.settings,
  );
  if (results.length !== queries.length) return failure(job, problems[0]!, queries);
  const status = problems.length === 0 && results.every(holds) ? "reused" : "failed";
  return { status, results, trusted, notes: [...loaded.notes, ...notes], problems };
}

const inShell = (word: string): string => (/^[\w./,=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The command that writes the strategy which breaks a requirement. */
function counterexampleHint({ file, settings }: Job, query: Query, { propertyOf, loaded }: SourceDemands): string {
  const { constants = {}, props, format, start, weights } = settings;
  const property = propertyOf.get(query);
  const flags = {
    ...{ "--props": props, "--format": format, "--start": start, "--weights": weights },
    "--const": showConstants(constants) || undefined,
    "--prop": property && (property.name ?? String(loaded.source.properties!.indexOf(property) + 1)),
    "-q": property ? undefined : query.text,
  };
  const words = Object.entries(flags).flatMap(([flag, value]) =>
    typeof value === "string" ? [flag, inShell(value)] : [],
  );
  return `for the strategy behind this refutation, run: ppcert prove ${inShell(file)} ${words.join(" ")} --strategy strategy.csv`;
}

async function settleFrozen(job: Job, demands: SourceDemands): Promise<Outcome> {
  const { certificate, place } = job;
  const exit = EXIT.refuted;
  if (certificate === undefined) {
    return failure(job, { ...place, message: `--frozen needs a "certificate" for ${job.file}`, exit }, demands.queries);
  }
  const outcome = existsSync(certificate)
    ? await judgeCertificate(job, certificate, demands)
    : failure(job, { file: certificate, message: "the certificate is missing", exit }, demands.queries);
  const withRemedy = (problem: Problem): Problem =>
    problem.stale
      ? { ...problem, file: job.file, message: `${certificate} is stale: ${problem.message}; ${REMEDY}` }
      : problem.file === certificate && problem.exit !== EXIT.bug
        ? { ...problem, message: `${problem.message}; ${REMEDY}` }
        : problem;
  return { ...outcome, problems: outcome.problems.map(withRemedy) };
}

async function settleAfresh(job: Job, demands: SourceDemands): Promise<Outcome> {
  const { proveAsked, tickOf } = await import("../prove/index.js");
  planOutputs([job.certificate]);
  // The clock starts now, and the source that keeps to it is not the one that checks what is stored.
  const effort = effortOf({ ...job.settings, encoding: "auto" });
  let isRead = false;
  const timed = demandsOn(job, (activity) => (isRead ? tickOf(effort)(activity) : undefined));
  isRead = true;
  const {
    results,
    trusted,
    notes,
    certificate,
    problems = [],
  } = proveAsked(timed.loaded, timed, effort, false, ({ verdict }) => verdict === "refuted");
  if (problems[0]) return failure(job, problems[0], demands.queries);
  const { hasChoices, isFair } = timed.loaded.source;
  const refuted = hasChoices && !isFair ? timed.queries.filter((_, i) => results[i]!.verdict === "refuted") : [];
  const hints = refuted.map((query) => counterexampleHint(job, query, timed));
  const found = { results, trusted, notes: [...notes, ...hints], problems: [] };
  if (!certificate || !results.every(holds)) return { ...found, status: "failed" };
  if (job.certificate === undefined && !job.settings.verified) return { ...found, status: "proved" };

  // What is stored is what --frozen will accept.
  const text = formatCertificate(certificate);
  if (job.certificate !== undefined) refuseTooManyBytes(Buffer.byteLength(text), effort.limits, job.certificate);
  const stored = await judgeCertificate(
    job,
    { text, file: job.certificate ?? `the certificate of ${job.file}` },
    demands,
  );
  if (stored.status === "failed") return stored;
  if (job.certificate === undefined) return { ...stored, status: "proved" };
  writeText(job.certificate, text);
  return { ...stored, status: "written" };
}

async function settleFor(job: Job, demands: SourceDemands, frozen: boolean): Promise<Outcome> {
  if (frozen) return await settleFrozen(job, demands);
  const { certificate } = job;
  if (certificate !== undefined && existsSync(certificate)) {
    // A ledger of its own, since the stored certificate is the one input that is there to be replaced.
    const stored = await withLedger(() => judgeCertificate(job, certificate, demands));
    if (stored.status === "reused" || stored.problems.some(({ exit }) => exit === EXIT.bug)) return stored;
  }
  return await settleAfresh(job, demands);
}

/** What the stored certificate says of its own model, for each requirement that it can speak of. */
async function withEarlierValues(
  { certificate }: Job,
  { queries, effort }: SourceDemands,
  outcome: Outcome,
): Promise<Outcome> {
  if (outcome.status !== "failed" || certificate === undefined || !existsSync(certificate)) return outcome;
  const earlier = await withLedger(() =>
    checkOne(certificate, { ...effort, deadline: undefined }, { queries: () => queries }),
  );
  const results = outcome.results.map((result, i) => {
    const old = earlier.results[i];
    const isNews = old && old.verdict !== "undecided" && (old.lower !== result.lower || old.upper !== result.upper);
    return isNews && !holds(result) ? { ...result, before: { lower: old.lower, upper: old.upper } } : result;
  });
  return { ...outcome, results };
}

/** Runs within a ledger. */
export async function settle(job: Job, frozen: boolean): Promise<Outcome> {
  try {
    const demands = demandsOn(job);
    const outcome = await withEarlierValues(job, demands, await settleFor(job, demands, frozen));
    const met = demands.queries.filter((_, i) => outcome.results[i] && holds(outcome.results[i]));
    return {
      ...outcome,
      notes: [...outcome.notes, ...met.flatMap((query) => vacuityOf(query, demands.loaded.source))],
    };
  } catch (error) {
    const fault = asInputError(error);
    if (!fault) throw error;
    return failure(job, { ...(fault.place.file === undefined && job.place), ...problemOf(fault) });
  }
}
