/** Keeps the outputs of a gate off the files of all its models. Each thread, and each shard, sees only its own. */
import { closeSync, openSync, readSync } from "node:fs";
import { orRefusal } from "../../common/errors.js";
import { readText } from "../files/index.js";
import { type Identity, identityOf, noteInputs, withLedger } from "../files/ledger.js";
import { limitsOf } from "../jobs/options.js";
import type { Job } from "./jobs.js";

const OPENING = /^\s*\{\s*"format"\s*:\s*"ppcert\//;

function openingOf(path: string): string {
  const [descriptor, bytes] = [openSync(path, "r"), Buffer.alloc(100)];
  try {
    return bytes.toString("latin1", 0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

/** Such a file is no part of a model, so replacing it loses nothing. */
function holdsCertificate(path: string, { settings }: Job): boolean {
  try {
    const compressed = (): string => withLedger(() => readText(path, limitsOf(settings)).text);
    return OPENING.test(path.endsWith(".gz") ? compressed() : openingOf(path));
  } catch {
    return false;
  }
}

/** A bad model is reported by its own job. */
async function filesOfModels(jobs: readonly Job[]): Promise<Set<Identity>> {
  const [{ load }, files] = [await import("../files/load.js"), new Set<Identity>()];
  for (const { file, settings } of jobs) {
    withLedger(
      () => orRefusal(() => load(file, settings)),
      (input) => files.add(input),
    );
  }
  return files;
}

/** Where a certificate would replace some other file, all models are read first, to see whether it is one of theirs. */
export async function guardFiles(jobs: readonly Job[], frozen: boolean): Promise<Job[]> {
  noteInputs(jobs.flatMap(({ file, certificate }) => [file, certificate ?? []].flat()).map(identityOf));
  const isDoubtful = (job: Job): boolean =>
    job.certificate !== undefined &&
    identityOf(job.certificate) !== undefined &&
    !holdsCertificate(job.certificate, job);
  const doubtful = new Set(frozen ? [] : jobs.filter(isDoubtful));
  const inputs = await (doubtful.size > 0 ? filesOfModels(jobs) : undefined);
  return jobs.map((job) => {
    if (!doubtful.has(job) || !inputs!.has(identityOf(job.certificate!)!)) return job;
    const fault = `the certificate of ${job.file}, ${job.certificate}, is an input, and writing to it would destroy it`;
    return { fault, ...job };
  });
}
