/** Settles the requirements on one model, from its stored certificate or afresh. */
import { existsSync } from "node:fs";
import { asInputError } from "../../common/errors.js";
import { parseQuery } from "../../frontend/queries/parse.js";
import { formatCertificate } from "../certificate-text.js";
import { checkOne } from "../check/index.js";
import type { Demands } from "../check/with-frontend.js";
import { type Input, planOutputs, writeText } from "../files.js";
import { withLedger } from "../ledger.js";
import { load, type Loaded } from "../load.js";
import { effortOf } from "../options.js";
import { EXIT, type Problem, problemOf } from "../report.js";
import type { Job } from "./jobs.js";
import { failure, holds, type Outcome } from "./outcome.js";

type SourceDemands = Demands & { readonly loaded: Loaded };

const REMEDY = "run ppcert gate without --frozen, and commit the certificate";

function demandsOn({ file, requirements, settings }: Job): SourceDemands {
  const effort = effortOf(settings);
  const queries = requirements.map(({ text, place }) => parseQuery(text.normalize(), effort.limits, place));
  return { queries, loaded: load(file, settings), effort, mayReprove: false };
}

/** The same test as `ppcert check --model -q`: nothing in the certificate's `meta` is believed. */
async function judgeCertificate(job: Job, certificate: Input, demands: SourceDemands): Promise<Outcome> {
  const { results, trusted, notes, problems } = await checkOne(certificate, demands.effort, demands);
  if (results.length !== job.requirements.length) return failure(job, problems[0]!);
  const status = problems.length === 0 && results.every(holds) ? "reused" : "failed";
  return { status, results, trusted, notes: [...demands.loaded.notes, ...notes], problems };
}

async function settleFrozen(job: Job, demands: SourceDemands): Promise<Outcome> {
  const { certificate, place } = job;
  const exit = EXIT.refuted;
  if (certificate === undefined) {
    return failure(job, { ...place, message: `--frozen needs a "certificate" for ${job.file}`, exit });
  }
  const outcome = existsSync(certificate)
    ? await judgeCertificate(job, certificate, demands)
    : failure(job, { file: certificate, message: "the certificate is missing", exit });
  const withRemedy = (problem: Problem): Problem =>
    problem.file === certificate ? { ...problem, message: `${problem.message}; ${REMEDY}` } : problem;
  return { ...outcome, problems: outcome.problems.map(withRemedy) };
}

async function settleAfresh(job: Job, demands: SourceDemands): Promise<Outcome> {
  const { prove } = await import("../prove.js");
  planOutputs([job.certificate]);
  const { file } = demands.loaded;
  const queries = job.requirements.map(({ text }) => text);
  const { results, trusted, notes, certificate } = await prove(file, { ...job.settings, queries });
  const found = { results, trusted, notes, problems: [] };
  if (!certificate || !results.every(holds)) return { ...found, status: "failed" };
  if (job.certificate === undefined) return { ...found, status: "proved" };

  // What is stored is what --frozen will accept.
  const text = formatCertificate(certificate);
  const stored = await judgeCertificate(job, { text, file: job.certificate }, demands);
  if (stored.status === "failed") return stored;
  writeText(job.certificate, text);
  return { ...stored, status: "written" };
}

/** Runs within a ledger. */
export async function settle(job: Job, frozen: boolean): Promise<Outcome> {
  try {
    const demands = demandsOn(job);
    if (frozen) return await settleFrozen(job, demands);
    const { certificate } = job;
    if (certificate !== undefined && existsSync(certificate)) {
      // A ledger of its own, since the stored certificate is the one input that is there to be replaced.
      const stored = await withLedger(() => judgeCertificate(job, certificate, demands));
      if (stored.status === "reused") return stored;
    }
    return await settleAfresh(job, demands);
  } catch (error) {
    const fault = asInputError(error);
    if (!fault) throw error;
    return failure(job, { ...(fault.place.file === undefined && job.place), ...problemOf(fault) });
  }
}
