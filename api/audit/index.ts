/** The job of `ppcert audit`. */
import type { Certificate } from "../../checker/index.js";
import { Doubt, InputError } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { showConstants } from "../../common/wording.js";
import { detectFormat } from "../../frontend/reading/formats.js";
import { type PublishedResult, readResults } from "../../frontend/results/index.js";
import { TimeUp } from "../../generator/clock.js";
import { digestOf } from "../../verify/digest.js";
import type { AuditResult } from "../../verify/published/index.js";
import { type Input, readText } from "../files/index.js";
import { withNumbers } from "../jobs/numbers.js";
import { asNumerals, type EffortOptions, effortOf, type ModelOptions, optionNumber } from "../jobs/options.js";
import { type Constants, EXIT, type ModelFacts, problemOf, type Report } from "../jobs/report.js";
import { byFileName } from "./fit.js";
import { auditPoint, type Hearing, isRefusal, type PointReport } from "./hearing.js";
import { type Point, pointsOf } from "./points.js";

export type { AuditResult };

export interface AuditOptions extends ModelOptions, EffortOptions {
  /** The relative error allowed to a point value, as a numeral. Without it, the digits printed decide. */
  readonly tolerance?: string;
  /** Judge a log although what it says of its model does not fit this one. */
  readonly sameModel?: boolean;
  /** Receives, before any search, the values in which the models of a log differ: `[{}]` for a single model. */
  readonly onPoints?: (points: readonly Constants[]) => void;
  /** Receives the certificate of each of these models. */
  readonly onCertificate?: (certificate: Certificate, point: Constants) => void;
}

export interface AuditReport extends Report<AuditResult> {
  readonly model: ModelFacts;
  /** The file of results. Its digest is that of its text in UTF-8, with LF line ends. */
  readonly log: { readonly file: string; readonly digest: string };
  /** The constants that were taken from the log, and are the same for all results. */
  readonly constants?: Constants;
  /** It proves every confirmation and every refutation. Absent if nothing was judged, or there are several models. */
  readonly certificate?: Certificate;
}

/** The languages that the tools read, so that the constants in their logs are the file's. */
const TOOL_LANGUAGES: readonly string[] = ["prism", "jani"];

function toleranceOf(numeral: string | undefined, limits: Limits): Fraction | undefined {
  const tolerance = numeral === undefined ? undefined : optionNumber("--tolerance", numeral, limits);
  if (tolerance && tolerance.sign < 0) throw new InputError("--tolerance cannot be negative");
  return tolerance;
}

/** One bad model among several does not hide the others. */
function reportOn(point: Point, hearing: Hearing, isAlone: boolean): PointReport {
  const { file } = hearing.model;
  const empty = { results: [], trusted: [], notes: [] };
  try {
    return auditPoint(point, hearing);
  } catch (error) {
    const at = isAlone ? "" : `with ${showConstants(point.own)}: `;
    if (error instanceof TimeUp) {
      const problem = { file, message: `${at}the time ran out while it was read`, exit: EXIT.undecided };
      return { ...empty, problems: [problem], model: { file, summary: "not read in time", digest: "" } };
    }
    if (isAlone || !isRefusal(error)) throw error;
    const problem = { ...problemOf(error), message: at + error.message };
    return { ...empty, problems: [problem], model: { file, summary: "not read", digest: "" } };
  }
}

function auditPoints(points: readonly Point[], hearing: Hearing, options: AuditOptions): PointReport {
  const isAlone = points.length === 1;
  options.onPoints?.(points.map(({ own }) => own));
  const reports = points.map((point) => {
    const { certificate, ...report } = reportOn(point, hearing, isAlone);
    if (certificate) options.onCertificate?.(certificate, point.own);
    if (isAlone) return { ...report, certificate };
    return { ...report, results: report.results.map((result) => ({ constants: point.own, ...result })) };
  });
  if (isAlone) return reports[0]!;
  return {
    results: reports.flatMap(({ results }) => results),
    trusted: [...new Set(reports.flatMap(({ trusted }) => trusted))],
    notes: reports.flatMap(({ notes }) => notes),
    problems: reports.flatMap(({ problems = [] }) => problems),
    model: {
      file: hearing.model.file,
      summary: points.length === 0 ? "not read" : `${points.length} models`,
      digest: "",
    },
  };
}

function sharedConstants(points: readonly Point[], given: Constants): Constants | undefined {
  const isShared = (name: string): boolean =>
    !Object.hasOwn(given, name) && !points.some(({ own }) => Object.hasOwn(own, name));
  const shared = points.flatMap(({ constants }) => Object.entries(constants)).filter(([name]) => isShared(name));
  return shared.length > 0 ? Object.fromEntries(shared) : undefined;
}

/**
 * Confirms or refutes each published result. One that cannot be judged is among the report's problems. Throws
 * `InputError` for input that the user must mend, and for a file whose only result cannot be judged.
 */
export async function audit(model: Input, results: Input, options: AuditOptions = {}): Promise<AuditReport> {
  if ([model, results, options.props].filter((input) => input === "-").length > 1)
    throw new InputError("only one of the files can be standard input");
  const effort = effortOf(options);
  const { limits } = effort;
  const tolerance = toleranceOf(options.tolerance, limits);
  const table = readText(results, limits);
  const entries = readResults(table.text.normalize(), { file: table.file, limits });
  // Standard input can be read only once.
  const source = readText(model, limits);
  const props = options.props === undefined ? undefined : readText(options.props, limits);

  const given = asNumerals(options.constants);
  const { format = detectFormat(source.file, source.text) } = options;
  const notes = [...table.notes, ...source.notes, ...(props?.notes ?? [])];
  if (options.strict && notes.length > 0) throw new Doubt(notes);
  const read = entries.filter((entry): entry is PublishedResult => !isRefusal(entry));
  const named = options.sameModel ? read : byFileName(read, source.file, notes);
  const published = named.filter((entry): entry is PublishedResult => !isRefusal(entry));
  const setting = { given, isSource: TOOL_LANGUAGES.includes(format), hasProps: props !== undefined, limits };
  const points = pointsOf(published, setting, notes);
  const log = { file: table.file, digest: digestOf(table.text) };
  const report = auditPoints(points, { model: source, props, log, options, effort, tolerance }, options);

  const byLine = (a: { line?: number }, b: { line?: number }): number => (a.line ?? 0) - (b.line ?? 0);
  const problems = [...[...entries, ...named].filter(isRefusal).map(problemOf), ...(report.problems ?? [])].sort(
    byLine,
  );
  if (entries.length === 1 && problems[0]?.exit === EXIT.badInput) {
    const { message, file, line, column, excerpt } = problems[0];
    throw new InputError(message, { file, line, column, excerpt });
  }
  return {
    ...report,
    results: [...report.results].sort(byLine).map(withNumbers),
    notes: [...new Set([...notes, ...report.notes])],
    problems: problems.length > 0 ? problems : undefined,
    constants: sharedConstants(points, given),
    log,
  };
}
