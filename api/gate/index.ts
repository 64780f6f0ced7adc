/** The job of `ppcert gate`. */
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InputError } from "../../common/errors.js";
import { type Input, readText } from "../files/index.js";
import { withNumbers } from "../jobs/numbers.js";
import { asNumerals, type EffortOptions, effortOf } from "../jobs/options.js";
import type { Constants, MaybeVerified, Problem, Report, Result, Verification } from "../jobs/report.js";
import { readConfig } from "./config.js";
import { guardFiles } from "./guard.js";
import { type Job, jobsOf } from "./jobs.js";
import type { GateStatus } from "./outcome.js";
import { runJobs } from "./pool.js";

/** The effort options are for each model, where its entry sets no other. */
export interface GateOptions extends EffortOptions {
  /** Run no generator and write no certificate. */
  readonly frozen?: boolean;
  /** Take only this part of the models. `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** The number of worker threads. The default is one for each core, up to 8. */
  readonly jobs?: number;
}

export interface GateModel {
  readonly file: string;
  readonly constants: Constants;
  readonly certificate?: string;
  readonly status: GateStatus;
}

export interface GateResult extends Result {
  readonly file: string;
  /** Its position in the report's `models`. */
  readonly model: number;
}

export interface GateReport extends Report<GateResult> {
  readonly models: readonly GateModel[];
  readonly problems: readonly (Problem & { readonly model?: number })[];
}

export type AnyGateReport = MaybeVerified<GateReport>;

export const GATE_FILE = "ppcert.json";
const MOST_THREADS_BY_DEFAULT = 8;

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 1;

/** A fault of the gate file is in every shard, so that none of them passes it by. */
function shardOf(jobs: readonly Job[], { index, count }: NonNullable<GateOptions["shard"]>): Job[] {
  if (!isCount(index) || !isCount(count) || index > count) throw new InputError("--shard I/N needs 1 <= I <= N");
  return jobs.filter(({ fault }, i) => fault !== undefined || i % count === index - 1);
}

/** A folder stands for the gate file in it. */
export function gateFileAt(path: string): string {
  try {
    return statSync(path).isDirectory() ? join(path, GATE_FILE) : path;
  } catch {
    return path;
  }
}

/** Throws `InputError` for a bad gate file or option. A bad model is one of the report's problems. */
export function gate(
  config: Input | undefined,
  options: GateOptions & { readonly verified: Verification },
): Promise<MaybeVerified<GateReport>>;
export function gate(config?: Input, options?: GateOptions): Promise<GateReport>;
export async function gate(
  config: Input = GATE_FILE,
  options: GateOptions & { readonly verified?: Verification } = {},
): Promise<MaybeVerified<GateReport>> {
  const { frozen = false, shard = { index: 1, count: 1 }, onProgress } = options;
  const { jobs: threads = Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT) } = options;
  if (!isCount(threads)) throw new InputError("--jobs must be a whole number, at least 1");
  const { limits, epsilon, method, effort } = effortOf(options);
  const text = readText(typeof config === "string" ? gateFileAt(config) : config, limits);
  const entries = readConfig(text, limits).map(({ settings, ...entry }) => {
    const own = Object.entries(settings).filter(([, value]) => value !== undefined);
    return {
      ...entry,
      settings: {
        limits,
        epsilon,
        method,
        effort,
        timeout: options.timeout,
        verified: options.verified,
        ...Object.fromEntries(own),
      },
    };
  });
  const jobs = shardOf(await guardFiles(jobsOf(entries, text.file), frozen), shard);
  // Built once here, where its progress shows, and not by each thread.
  if (options.verified) await (await import("../check/second-opinion.js")).prepare(effortOf(options));
  const onStart = ({ file }: Job, index: number): void => onProgress?.(`model ${index + 1} of ${jobs.length}, ${file}`);
  const outcomes = await runJobs(jobs, { threads, frozen, onStart });

  const notes = outcomes.flatMap((outcome, i) => {
    const { file } = jobs[i]!;
    return outcome.notes.map((note) => (note.includes(file) ? note : `${file}: ${note}`));
  });
  if (jobs.length === 0) notes.push("there are more shards than models, and this one has none");
  return {
    results: outcomes.flatMap(({ results }, model) =>
      results.map((result) => ({ ...withNumbers(result), file: jobs[model]!.file, model })),
    ),
    trusted: [...new Set(outcomes.flatMap(({ trusted }) => trusted))],
    notes: [...new Set([...text.notes, ...notes])],
    problems: outcomes.flatMap(({ problems }, model) => problems.map((problem) => ({ ...problem, model }))),
    models: jobs.map(({ file, settings: { constants = {} }, certificate }, i) => {
      return { file, constants: asNumerals(constants), certificate, status: outcomes[i]!.status };
    }),
  };
}
