/** Runs jobs in worker threads. A thread that dies fails its own job, and no other. */
import { Worker } from "node:worker_threads";
import { OUT_OF_MEMORY } from "../../common/errors.js";
import { WORKER_RESOURCES } from "../../common/limits.js";
import { type Identity, noteInputs } from "../files/ledger.js";
import { EXIT } from "../jobs/report.js";
import type { Job } from "./jobs.js";
import { failure, type Outcome } from "./outcome.js";

export interface PoolOptions {
  readonly threads: number;
  readonly frozen: boolean;
  readonly onStart: (job: Job, index: number) => void;
}

function startWorker(frozen: boolean): Worker {
  // The build leaves this file beside the others.
  return new Worker(new URL("gate-worker.js", import.meta.url), {
    workerData: { frozen },
    execArgv: [],
    resourceLimits: WORKER_RESOURCES,
  });
}

function ask(worker: Worker, job: Job, inputs: Set<Identity>): Promise<Outcome> {
  return new Promise<Outcome>((resolve, reject) => {
    worker.removeAllListeners("message").removeAllListeners("error").removeAllListeners("exit");
    worker.on("message", (message: Identity | Outcome) =>
      typeof message === "string" ? inputs.add(message) : resolve(message),
    );
    worker.on("error", reject);
    worker.on("exit", (code) => reject(new Error(`its thread ended with code ${code}`)));
    worker.postMessage(job);
  });
}

function death(job: Job, error: NodeJS.ErrnoException): Outcome {
  const { file } = job;
  if (error.code === "ERR_WORKER_OUT_OF_MEMORY")
    return failure(job, { file, message: OUT_OF_MEMORY, exit: EXIT.badInput });
  return failure(job, { file, message: `this is a bug in ppcert: ${error.stack}`, exit: EXIT.bug });
}

/** The outcomes are in the order of the jobs. */
export async function runJobs(jobs: readonly Job[], { threads, frozen, onStart }: PoolOptions): Promise<Outcome[]> {
  const outcomes = new Array<Outcome>(jobs.length);
  const inputs = new Set<Identity>();
  // All threads draw from this one iterator.
  const pending = jobs.entries();
  async function work(): Promise<void> {
    let worker: Worker | undefined;
    for (const [index, job] of pending) {
      if (job.fault !== undefined) {
        outcomes[index] = failure(job, { ...job.place, message: job.fault, exit: EXIT.badInput });
        continue;
      }
      try {
        onStart(job, index);
        outcomes[index] = await ask((worker ??= startWorker(frozen)), job, inputs);
      } catch (error) {
        outcomes[index] = death(job, error as Error);
        await worker?.terminate();
        worker = undefined;
      }
    }
    await worker?.terminate();
  }
  await Promise.all(Array.from({ length: Math.min(threads, jobs.length) }, work));
  noteInputs(inputs);
  return outcomes;
}
