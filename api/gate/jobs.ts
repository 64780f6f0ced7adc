/** From the entries of a gate file to one job for each model. */
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { cite } from "../../common/wording.js";
import { realPathOf } from "../files/ledger.js";
import type { Entry } from "./config.js";

/** Its `file` and `certificate` are paths from the working folder. */
export interface Job extends Entry {
  /** Why the gate file does not let it run. */
  readonly fault?: string;
}

const NEVER_MODELS = ["**/node_modules/**", "**/*.cert.json", "**/*.cert.json.gz"];

/** In a gate file, "-" is a name like any other. */
const from = (folder: string, path: string): string =>
  isAbsolute(path) ? path : join(folder, path).replace(/^-$/, "./-");

function certificateFor(template: string, file: string, folder: string): string {
  const name = basename(file);
  const parts: Record<string, string> = {
    dir: relative(folder, dirname(file)) || ".",
    name,
    stem: name.replace(/(?<=.)\.[^.]+(?:\.gz)?$/, ""),
  };
  return from(
    folder,
    template.replace(/\{(dir|name|stem)\}/g, (_, part: string) => parts[part]!),
  );
}

function expand(entry: Entry, folder: string): Job[] {
  const { file: pattern, certificate } = entry;
  const isGlob = isDynamicPattern(pattern) && !existsSync(from(folder, pattern));
  // Sorted, so that every machine makes the same shards.
  const matches = isGlob
    ? globSync(pattern, { cwd: folder, ignore: NEVER_MODELS, expandDirectories: false }).sort()
    : [pattern];
  if (matches.length === 0) return [{ ...entry, certificate: undefined, fault: `no file matches ${cite(pattern)}` }];
  const { props } = entry.settings;
  const settings = typeof props === "string" ? { ...entry.settings, props: from(folder, props) } : entry.settings;
  return matches
    .map((match) => from(folder, match))
    .map((file) => ({
      ...entry,
      file,
      settings,
      certificate: certificate && certificateFor(certificate, file, folder),
    }));
}

/** Equal for paths that are one file, through a link or on a file system that ignores case. */
export function identityOf(path: string): string {
  return realPathOf(resolve(path)).normalize().toLowerCase();
}

export function jobsOf(entries: readonly Entry[], configFile: string): Job[] {
  const jobs = entries.flatMap((entry) => expand(entry, dirname(configFile)));
  const inputs = new Set([configFile, ...jobs.map(({ file }) => file)].map(identityOf));
  const identities = jobs.map(({ certificate }) => certificate && identityOf(certificate));
  const uses = new Map<string | undefined, number>();
  for (const identity of identities) uses.set(identity, (uses.get(identity) ?? 0) + 1);
  return jobs.map((job, i) => {
    const identity = identities[i];
    if (!identity) return job;
    const subject = `the certificate of ${job.file}, ${job.certificate},`;
    if (inputs.has(identity)) return { ...job, fault: `${subject} would overwrite an input` };
    if (uses.get(identity) === 1) return job;
    return { ...job, fault: `${subject} is another model's too; in a glob, tell them apart with {dir} and {name}` };
  });
}
