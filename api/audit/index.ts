/** The job of `ppcert audit`. */
import type { Certificate } from "../../checker/index.js";
import { Doubt, InputError, orRefusal, UnknownConstant } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { cite, showConstants } from "../../common/wording.js";
import { detectFormat } from "../../frontend/reading/formats.js";
import { type PublishedResult, readResults } from "../../frontend/results/index.js";
import { TimeUp } from "../../generator/clock.js";
import { type AuditResult, type Trial, trialOf } from "../../verify/published/index.js";
import { cannotJudge, questionOf } from "../../verify/published/question.js";
import type { Verdict } from "../../verify/verdict.js";
import { type Input, readText, type Text } from "../files/index.js";
import type { Effort } from "../jobs/goal.js";
import { load, type Loaded } from "../files/load.js";
import { type EffortOptions, effortOf, type ModelOptions, optionNumber } from "../jobs/options.js";
import { proveEach, tickOf } from "../prove/index.js";
import { type Constants, EXIT, type ModelFacts, problemOf, type Report } from "../jobs/report.js";
import { type Point, pointsOf } from "./points.js";

export type { AuditResult };

export interface AuditOptions extends ModelOptions, EffortOptions {
  /** The relative error allowed to a point value, as a numeral. Without it, the digits printed decide. */
  readonly tolerance?: string;
  /** Receives, before any search, the values in which the models of a log differ: `[{}]` for a single model. */
  readonly onPoints?: (points: readonly Constants[]) => void;
  /** Receives the certificate of each of these models. */
  readonly onCertificate?: (certificate: Certificate, point: Constants) => void;
}

export interface AuditReport extends Report<AuditResult> {
  readonly model: ModelFacts;
  /** The constants that were taken from the log, and are the same for all results. */
  readonly constants?: Constants;
  /** It proves every confirmation and every refutation. Absent if nothing was judged, or there are several models. */
  readonly certificate?: Certificate;
}

type Hearing = { readonly model: Text; readonly options: AuditOptions; readonly effort: Effort; tolerance?: Fraction };

/** A miss that is smaller than this looks like a solver's stopping error. */
const NEAR_MISS = Fraction.of(1, 1000);
const NEAR_MISS_HINT = "a refuted value is within 0.1% of the truth; --tolerance allows for a solver's error";
/** The languages that the tools read, so that the constants in their logs are the file's. */
const TOOL_LANGUAGES: readonly string[] = ["prism", "jani"];

function toleranceOf(numeral: string | undefined, limits: Limits): Fraction | undefined {
  const tolerance = numeral === undefined ? undefined : optionNumber("--tolerance", numeral, limits);
  if (tolerance && tolerance.sign < 0) throw new InputError("--tolerance cannot be negative");
  return tolerance;
}

function isNearMiss({ claimed }: PublishedResult, { relativeError }: AuditResult): boolean {
  if (claimed.kind !== "point" || !relativeError || relativeError.upper === "inf") return false;
  return Fraction.parse(relativeError.upper).compare(NEAR_MISS) <= 0;
}

const isRefusal = (outcome: unknown): outcome is InputError => outcome instanceof InputError;

/** Storm lists the constants of its properties with the model's, and prints each property with them filled in. */
function loadFor(point: Point, hearing: Hearing): Loaded {
  const [{ constants, results }, { model, options, effort }] = [point, hearing];
  try {
    return load(model, { ...options, constants }, tickOf(effort));
  } catch (error) {
    if (!(error instanceof UnknownConstant) || !Object.hasOwn(constants, error.constant)) throw error;
    const { constant } = error;
    if (!results.some(({ origin }) => origin?.tool === "storm" && Object.hasOwn(origin.constants ?? {}, constant)))
      throw error;
    const others = Object.fromEntries(Object.entries(constants).filter(([name]) => name !== constant));
    const loaded = loadFor({ ...point, constants: others }, hearing);
    return {
      ...loaded,
      notes: [
        ...loaded.notes,
        `the model has no constant ${cite(constant)}, so the log's is taken for one of the properties`,
      ],
    };
  }
}

function auditPoint(point: Point, hearing: Hearing): AuditReport {
  const [{ results: published }, { effort, tolerance }] = [point, hearing];
  const loaded = loadFor(point, hearing);
  const prepared = published.map((result) =>
    orRefusal(() => trialOf(result, questionOf(result, loaded, effort.limits), tolerance)),
  );
  const trials = prepared.filter((trial): trial is Trial => !isRefusal(trial));
  const problems = prepared.filter(isRefusal).map(problemOf);
  const queries = trials.flatMap((trial) => trial.queries);
  if (queries.length === 0) {
    const facts = { file: loaded.file, summary: loaded.source.summary, digest: loaded.digest };
    return { results: [], trusted: [], notes: loaded.notes, problems, model: facts };
  }
  const { outcomes, trusted, notes, model: facts, certificate } = proveEach(loaded, queries, effort);
  const outcomeOf = new Map(queries.map((query, i) => [query, outcomes[i]!]));
  const results: AuditResult[] = [];
  const hints: string[] = [];
  for (const trial of trials) {
    const answers = trial.queries.map((query) => outcomeOf.get(query)!);
    const refusal = answers.find(isRefusal);
    if (refusal) {
      problems.push(problemOf(cannotJudge(trial.queries[0]!.text, refusal, trial.published)));
      continue;
    }
    results.push(trial.judge(answers.filter((answer): answer is Verdict => !isRefusal(answer))));
    if (!tolerance && isNearMiss(trial.published, results.at(-1)!)) hints.push(NEAR_MISS_HINT);
  }
  return { results, trusted, problems, notes: [...notes, ...hints], model: facts, certificate };
}

/** One bad model among several does not hide the others. */
function reportOn(point: Point, hearing: Hearing, isAlone: boolean): AuditReport {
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

function auditPoints(points: readonly Point[], hearing: Hearing): AuditReport {
  const isAlone = points.length === 1;
  hearing.options.onPoints?.(points.map(({ own }) => own));
  const reports = points.map((point) => {
    const { certificate, ...report } = reportOn(point, hearing, isAlone);
    if (certificate) hearing.options.onCertificate?.(certificate, point.own);
    if (isAlone) return { ...report, certificate };
    return { ...report, results: report.results.map((result) => ({ constants: point.own, ...result })) };
  });
  if (isAlone) return reports[0]!;
  return {
    results: reports.flatMap(({ results }) => results),
    trusted: [...new Set(reports.flatMap(({ trusted }) => trusted))],
    notes: reports.flatMap(({ notes }) => notes),
    problems: reports.flatMap(({ problems = [] }) => problems),
    model: { file: hearing.model.file, summary: `${points.length} models`, digest: "" },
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

  const { constants: given = {}, format = detectFormat(source.file, source.text) } = options;
  const notes = [...table.notes, ...source.notes, ...(props?.notes ?? [])];
  if (options.strict && notes.length > 0) throw new Doubt(notes);
  const published = entries.filter((entry): entry is PublishedResult => !isRefusal(entry));
  const setting = { given, isSource: TOOL_LANGUAGES.includes(format), hasProps: props !== undefined, limits };
  const found = pointsOf(published, setting, notes);
  const points = found.length > 0 ? found : [{ constants: given, own: {}, results: [] }];
  const report = auditPoints(points, { model: source, options: { ...options, props }, effort, tolerance });

  const byLine = (a: { line?: number }, b: { line?: number }): number => (a.line ?? 0) - (b.line ?? 0);
  const problems = [...entries.filter(isRefusal).map(problemOf), ...(report.problems ?? [])].sort(byLine);
  if (entries.length === 1 && problems[0]?.exit === EXIT.badInput) {
    const { message, file, line, column, excerpt } = problems[0];
    throw new InputError(message, { file, line, column, excerpt });
  }
  return {
    ...report,
    results: [...report.results].sort(byLine),
    notes: [...new Set([...notes, ...report.notes])],
    problems: problems.length > 0 ? problems : undefined,
    constants: sharedConstants(points, given),
  };
}
