/** Puts a source and its queries to the verified checker, which reads them itself. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Enclosure } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import { verifiedProgram } from "./build.js";
import { encodable, type VerifiedOptions } from "./index.js";
import { describeEnd, type Ended, run } from "./process.js";

export const SOURCE_FORMATS: readonly string[] = ["prism", "ppda", "pps", "pcfg"];

export interface SourceRequest {
  readonly format: string;
  readonly text: string;
  readonly constants: readonly (readonly [name: string, value: string])[];
  readonly props?: string;
  /** Names in `props`. Their findings come before those of `queries`. */
  readonly properties?: readonly string[];
  readonly queries: readonly string[];
}

const STATUSES = ["proved", "refuted", "bounded", "undecided"] as const;

/** What the program says of one query. `rejected` means that the certificate proves nothing of it. */
export type Finding =
  | (Enclosure & { readonly status: (typeof STATUSES)[number] })
  | { readonly status: "rejected" | "not covered"; readonly why: string };

function findingIn(line: string): Finding | undefined {
  const [word, detail = ""] = line.split("\t");
  if (word === "rejected" || word === "not covered") return { status: word, why: detail };
  const status = STATUSES.find((known) => known === word);
  const [, lower, upper] = /^(inf|[\d./]+) (inf|[\d./]+)$/.exec(detail) ?? [];
  return status && lower && upper ? { status, lower, upper } : undefined;
}

/** A line for each query, or one about the source or the certificate as a whole. */
function findingsIn(ended: Ended, count: number): Finding[] {
  const lines = ended.stdout.split(/\r?\n/).slice(0, -1);
  const findings = lines.flatMap((line) => findingIn(line) ?? []);
  const hasEnded = typeof ended.status === "number" && ended.status <= 2;
  if (hasEnded && lines.length === count && findings.length === count) return findings;
  const [, word, why] = /^(?:-|model): (not read|rejected|malformed): (.*)$/.exec(lines[0] ?? "") ?? [];
  const whole: Finding =
    why === undefined
      ? { status: "not covered", why: `it ${describeEnd(ended)} without an answer` }
      : { status: word === "not read" ? "not covered" : "rejected", why };
  return new Array<Finding>(count).fill(whole);
}

/** Throws an `InputError` if Lean is absent, or if the program runs out of time. */
async function runWith(
  { format, text, constants, props, properties = [], queries }: SourceRequest,
  more: readonly string[],
  options: VerifiedOptions & { readonly input?: string },
): Promise<Ended> {
  const { deadline, onProgress, input } = options;
  const program = await verifiedProgram(options);
  onProgress?.("reading the source with the verified checker");
  const cwd = mkdtempSync(join(tmpdir(), "ppcert-"));
  try {
    writeFileSync(join(cwd, "model"), text);
    if (props !== undefined) writeFileSync(join(cwd, "props"), props);
    const words = [
      ...[...more, "--model=model", `--format=${format}`],
      ...(props === undefined ? [] : ["--props=props"]),
      ...constants.map(([name, value]) => `--const=${name}=${value}`),
      ...properties.map((name) => `--prop=${name}`),
      ...queries.map((query) => `--query=${query}`),
    ];
    return await run(program, words, { cwd, deadline, input });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new InputError(`cannot run the verified checker (${code})`, { file: program });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export async function runOnSource(
  certificate: string,
  request: SourceRequest,
  options: VerifiedOptions & { readonly digits: number },
): Promise<Finding[]> {
  const words = ["-", "--tabs", `--max-digits=${Math.min(options.digits, Number.MAX_SAFE_INTEGER)}`];
  const ended = await runWith(request, words, { ...options, input: encodable(certificate) });
  return findingsIn(ended, (request.properties?.length ?? 0) + request.queries.length);
}

/** The model and the queries as Lean definitions. All of them must be covered. */
export async function sourceAsLean(request: SourceRequest): Promise<string> {
  const ended = await runWith(request, ["--as-lean"], {});
  if (ended.status === 0) return ended.stdout;
  throw new InputError(`the verified checker ${describeEnd(ended)} while it put the source into Lean`);
}
