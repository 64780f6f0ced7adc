/** Judges the results that are about one model. */
import type { Certificate } from "../../checker/index.js";
import { InputError, orRefusal, UnknownConstant } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import { cite } from "../../common/wording.js";
import type { PublishedResult } from "../../frontend/results/index.js";
import { anotherModel, differenceOf } from "../../verify/published/identity.js";
import { type AuditResult, type Trial, trialOf } from "../../verify/published/index.js";
import { type Answered, cannotJudge, questionOf } from "../../verify/published/question.js";
import type { Verdict } from "../../verify/verdict.js";
import type { Text } from "../files/index.js";
import { load, type Loaded } from "../files/load.js";
import type { Effort } from "../jobs/goal.js";
import type { ModelOptions } from "../jobs/options.js";
import { type Constants, type ModelFacts, problemOf, type Report } from "../jobs/report.js";
import { proveEach, tickOf } from "../prove/index.js";
import { miscounted } from "./fit.js";
import { type Point, withValues } from "./points.js";
import { recordOf, withRecord } from "./record.js";

export interface Hearing {
  readonly model: Text;
  readonly props?: Text;
  readonly log: { readonly file: string; readonly digest: string };
  readonly options: ModelOptions & { readonly sameModel?: boolean; readonly tolerance?: string };
  readonly effort: Effort;
  readonly tolerance?: Fraction;
}

export type PointReport = Report<AuditResult> & { readonly model: ModelFacts; readonly certificate?: Certificate };

const NEAR_MISS_HINT = "a refuted value is within 0.1% of the truth; --tolerance allows for a solver's error";

export const isRefusal = (outcome: unknown): outcome is InputError => outcome instanceof InputError;

const read = (constants: Constants, { model, props, options, effort }: Hearing, limits = effort.limits): Loaded =>
  load(model, { ...options, props, constants, limits }, tickOf(effort));

/** A constant that the model lacks may be one of the properties. Storm prints those filled in, and a table does not. */
function loadFor(point: Point, hearing: Hearing, notes: string[]): Point & { readonly loaded: Loaded } {
  const { constants, results } = point;
  try {
    const loaded = read(constants, hearing);
    // A tool takes no value for a constant that its file defines, so such a log is about another file.
    const taken = loaded.source.overridden?.find((name) => !Object.hasOwn(hearing.options.constants ?? {}, name));
    if (taken !== undefined && results[0]) throw strayConstant(results[0], taken);
    return { ...point, loaded };
  } catch (error) {
    if (!(error instanceof UnknownConstant) || !Object.hasOwn(constants, error.constant)) throw error;
    const { constant } = error;
    const giving = results.filter(({ origin }) => Object.hasOwn(origin?.constants ?? {}, constant));
    const filled = results.map((result) =>
      giving.includes(result) && result.origin?.tool !== "Storm" && !result.nameOnly
        ? withValues(result, { [constant]: constants[constant]! })
        : result,
    );
    const isStorm = giving.some(({ origin }) => origin?.tool === "Storm");
    if (giving.length === 0) throw error;
    if (!isStorm && filled.every(({ query }, i) => query === results[i]!.query))
      throw strayConstant(giving[0]!, constant);
    notes.push(`the model has no constant ${cite(constant)}, so it is taken for one of the properties`);
    const others = Object.fromEntries(Object.entries(constants).filter(([name]) => name !== constant));
    return loadFor({ ...point, constants: others, results: filled }, hearing, notes);
  }
}

function strayConstant({ origin, place }: PublishedResult, name: string): InputError {
  const advice = origin?.tool
    ? "it may be about another model, or need --props"
    : 'if the column is a remark, start its heading with "note"';
  return new InputError(
    `this result is for a value of ${cite(name)}, which the model does not leave open; ${advice}`,
    place,
  );
}

/** Each result with its question, or why it is not judged. */
function admitted(
  point: Point & { readonly loaded: Loaded },
  hearing: Hearing,
  notes: string[],
): (Answered | InputError)[] {
  const [{ loaded, results, constants }, { limits }] = [point, hearing.effort];
  function refuse(result: PublishedResult, difference: string | undefined): InputError | undefined {
    if (difference === undefined) return undefined;
    if (!hearing.options.sameModel) return anotherModel(result, difference);
    notes.push(`the log is judged because of --same-model, although it seems to be about another: ${difference}`);
    return undefined;
  }
  const outcomes = results.map((result) => {
    if (loaded.source.isFair && result.origin?.isFair === false)
      return new InputError("this result was computed without -fair, so leave out --fair", result.place);
    const column = result.origin?.otherColumns?.find((heading) => loaded.source.constants?.has(heading));
    if (column !== undefined)
      return new InputError(
        `the column ${cite(column)} may give the model's constant, or something else; write ${column}=… in a column "constants", or rename it`,
        result.place,
      );
    const refusal = refuse(result, differenceOf(result, loaded.source, loaded.recipe.format, limits));
    return refusal ?? orRefusal(() => questionOf(result, loaded, limits));
  });
  const reload = (states: number): Loaded => read(constants, hearing, { ...limits, states });
  const answered = outcomes.filter((outcome): outcome is Answered => !isRefusal(outcome));
  const differences = miscounted(answered, { loaded, reload, mostStates: limits.states });
  return outcomes.map((outcome) =>
    isRefusal(outcome) ? outcome : (refuse(outcome.published, differences.get(outcome)) ?? outcome),
  );
}

/** Nobody is accused on the strength of a constant that may have had more digits. */
function verdictOn(
  trial: Trial,
  answers: readonly (Verdict | InputError)[],
  hearing: Hearing,
  notes: string[],
): AuditResult | InputError {
  const { published, queries } = trial;
  const refusal = answers.find(isRefusal);
  if (refusal) return cannotJudge(queries[0]!.text, refusal, published);
  const result = trial.judge(answers.filter((answer): answer is Verdict => !isRefusal(answer)));
  if (isRefusal(result)) return result;
  const { rounded = [], constants, propertyConstants, caveat, tool } = published.origin ?? {};
  const given = hearing.options.constants ?? {};
  const name = rounded.find((own) => !Object.hasOwn(given, own));
  const doubt =
    name &&
    `the results have ${name}=${{ ...constants, ...propertyConstants }[name]}, which may be rounded; --const gives the exact value`;
  if (doubt && result.verdict === "refuted") return new InputError(doubt, published.place);
  if (doubt) notes.push(doubt);
  if (result.verdict !== "refuted") return result;
  if (caveat) notes.push(caveat);
  if (tool === "ePMC" && Object.keys(given).length > 0)
    notes.push("ePMC's log gives no constants, so those of --const are taken for its own");
  if (result.miss === "last-digits" && published.claimed.kind === "point" && !hearing.tolerance)
    notes.push(NEAR_MISS_HINT);
  return result;
}

export function auditPoint(point: Point, given: Hearing): PointReport {
  const hearing = point.isFair ? { ...given, options: { ...given.options, fair: true } } : given;
  const { effort, tolerance } = hearing;
  const own: string[] = [];
  const ready = loadFor(point, hearing, own);
  const { loaded } = ready;
  const prepared = admitted(ready, hearing, own).map((outcome) =>
    isRefusal(outcome) ? outcome : trialOf(outcome, { loaded, limits: effort.limits }, tolerance),
  );
  const trials = prepared.filter((trial): trial is Trial => !isRefusal(trial));
  const queries = trials.flatMap((trial) => trial.queries);
  if (queries.length === 0) {
    const model = { file: loaded.file, summary: loaded.source.summary, digest: loaded.digest };
    return {
      results: [],
      trusted: [],
      notes: [...loaded.notes, ...own],
      problems: prepared.filter(isRefusal).map(problemOf),
      model,
    };
  }
  const { outcomes, trusted, notes, model, certificate } = proveEach(loaded, queries, effort);
  const outcomeOf = new Map(queries.map((query, i) => [query, outcomes[i]!]));
  const judged = trials.map((trial) =>
    verdictOn(
      trial,
      trial.queries.map((query) => outcomeOf.get(query)!),
      hearing,
      own,
    ),
  );
  const results = judged.filter((result): result is AuditResult => !isRefusal(result));
  const reading = {
    ...hearing.options,
    model: hearing.model.file,
    props: hearing.props?.file,
    constants: ready.constants,
  };
  return {
    results,
    trusted,
    problems: [...prepared, ...judged].filter(isRefusal).map(problemOf),
    notes: [...notes, ...own],
    model,
    certificate: certificate && withRecord(certificate, recordOf(hearing.log, reading, results)),
  };
}
