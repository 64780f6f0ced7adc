/** The job of `ppcert prove`. */
import type { Certificate } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { showFormula } from "../../query/show.js";
import type { Query, Question } from "../../query/syntax.js";
import { TimeUp } from "../../generator/clock.js";
import { undecided } from "../../verify/verdict.js";
import type { Loaded } from "../../verify/source.js";
import { explain } from "../explain/index.js";
import { vacuityOf } from "../explain/vacuity.js";
import { type Asked, askedOf, type QueryOptions, queryRefused, refusalOf } from "../jobs/asking.js";
import { type Input, nameOf } from "../files/index.js";
import type { Effort } from "../jobs/goal.js";
import { load } from "../files/load.js";
import { withNumbers } from "../jobs/numbers.js";
import { type EffortOptions, effortOf, type ModelOptions } from "../jobs/options.js";
import { EXPECTED_STEPS, TERMINATION } from "./defaults.js";
import { type Proceedings, proveEach } from "./each.js";
import { growthNotes } from "./growth.js";
import { OUT_OF_TIME, tickOf } from "./session.js";
import { type Profile, profileOf } from "./profile.js";
import type { Strategy } from "./strategy.js";
import { type ModelFacts, type Problem, type Report, type Result } from "../jobs/report.js";

export { proveEach, type Strategy, tickOf };

/** Without a query: the source's properties, or else termination, the outcomes and the expected steps. */
export interface ProveOptions extends ModelOptions, EffortOptions, QueryOptions {
  /** Report the certified strategy of a model with choices. */
  readonly strategy?: boolean;
  /** Add the likeliest ways to the states that each query is about, and the effect of each constant. */
  readonly explain?: boolean;
}

export interface ProveReport extends Report {
  readonly model: ModelFacts;
  /** Absent only if the time ran out before there was a model, or every property is out of scope. */
  readonly certificate?: Certificate;
  readonly strategy?: Strategy;
}

function reportOf(proceedings: Proceedings, more: Partial<ProveReport> = {}): ProveReport {
  const { outcomes, trusted, notes, model } = proceedings;
  const results = outcomes.flatMap((outcome): Result[] =>
    outcome instanceof InputError ? [] : [withNumbers(outcome)],
  );
  return {
    ...{ results, trusted, notes, model, ...more },
    get certificate() {
      return proceedings.certificate;
    },
  };
}

/** Answers parsed queries about a loaded model, in their order. Without any, it answers the default ones. */
export const proveLoaded = (loaded: Loaded, queries: readonly Query[], effort: Effort): ProveReport =>
  reportOf(proveEach(loaded, queries, effort, false));

/** Whether a result leaves it open that a run goes on for ever, or takes infinitely long on average. */
function showsGrowth(question: Question | undefined, { query, verdict, lower, upper }: Result): boolean {
  if (question?.kind === "ast" || question?.kind === "past") return verdict !== "proved";
  const formula = question?.kind === "probability" && !question.given ? showFormula(question.formula) : undefined;
  if (formula === "F terminated" || query === TERMINATION) return lower !== "1";
  const isSize = question?.kind === "expected" && question.target.kind === "terminated";
  return (isSize || query === EXPECTED_STEPS) && upper === "inf" && verdict !== "proved";
}

/** Of several queries, one that is refused is a problem of the report, and the others still run. */
export function proveAsked(
  loaded: Loaded,
  asked: Asked,
  effort: Effort,
  withStrategy = false,
  explains?: (result: Result) => boolean,
): ProveReport {
  const { file, source, digest, notes } = loaded;
  const { queries, propertyOf } = asked;
  if (withStrategy && !source.hasChoices) throw new InputError("--strategy needs a model with choices", { file });
  if (withStrategy && source.isFair) throw new InputError("--strategy is not supported under --fair", { file });
  if (queries.length === 0 && asked.problems.length > 0) {
    return {
      results: [],
      trusted: [],
      notes,
      problems: asked.problems,
      model: { file, summary: source.summary, digest },
    };
  }
  const proceedings = proveEach(
    loaded,
    queries,
    { ...effort, withStrategy },
    propertyOf.size > 0 || queries.length + asked.problems.length > 1,
  );
  const refusals = proceedings.outcomes.flatMap((outcome, i): [Query, InputError][] =>
    outcome instanceof InputError ? [[queries[i]!, outcome]] : [],
  );
  // A fault of the model itself refuses every query alike, and is said once.
  const isShared =
    refusals.length > 1 &&
    refusals.length === queries.length &&
    refusals.every(([, { message }]) => message === refusals[0]![1].message);
  const isHopeless =
    refusals.length > 0 && refusals.length === queries.length && propertyOf.size + asked.problems.length === 0;
  if (isShared || isHopeless) throw refusals[0]![1];
  const problems: Problem[] = [
    ...asked.problems,
    ...refusals.map(([query, error]) =>
      propertyOf.has(query) ? refusalOf(propertyOf.get(query)!, error) : queryRefused(query.text, error),
    ),
  ];
  const strategy = withStrategy ? proceedings.strategy() : undefined;
  const grows = proceedings.outcomes.some(
    (outcome, i) => !(outcome instanceof InputError) && showsGrowth(queries[i]?.question, outcome),
  );
  const answered = queries.flatMap((query, i) => {
    const outcome = proceedings.outcomes[i]!;
    return outcome instanceof InputError ? [] : [{ query, outcome }];
  });
  const vacuous = answered.flatMap(({ query, outcome }) =>
    outcome.verdict === "proved" ? vacuityOf(query, source) : [],
  );
  const explained = (): Result[] =>
    answered.map(({ query, outcome }) => ({
      ...withNumbers(outcome),
      ...(explains!(outcome) && { explanation: explain(query, loaded, effort) }),
    }));
  const advised = [...proceedings.notes, ...vacuous, ...(grows ? growthNotes(source) : [])];
  return reportOf(proceedings, {
    notes: advised,
    ...(explains && queries.length > 0 && { results: explained() }),
    ...(problems.length > 0 && { problems }),
    ...(strategy && { strategy }),
  });
}

function notReadInTime(input: Input, { queries = [], properties = [] }: QueryOptions): ProveReport {
  const open = (text: string): Result =>
    undecided({ text, question: { kind: /^\s*(?:P[a-z]*\W[^[]*\[|ast\b)/.test(text) ? "ast" : "past" } }, OUT_OF_TIME);
  const asked = [...queries, ...properties];
  // The default queries depend on the file, and termination only stands in for them.
  const results = asked.length > 0 ? asked.map(open) : [{ ...open(TERMINATION), title: "the default queries" }];
  return { results, trusted: [], notes: [], model: { file: nameOf(input), summary: "not read in time", digest: "" } };
}

/** Also gives a grammar that was asked nothing a way to prove its distributions, which only a picture needs. */
export function proveWithProfile(
  input: Input,
  options: ProveOptions,
  passes?: Effort["passes"],
): { report: ProveReport; profile?: () => Profile } {
  const effort = { ...effortOf(options), passes };
  let loaded: Loaded;
  try {
    loaded = load(input, options, tickOf(effort));
  } catch (error) {
    if (error instanceof TimeUp) return { report: notReadInTime(input, options) };
    throw error;
  }
  const asked = askedOf(loaded, options, effort.limits, true, true);
  if (options.explain && asked.queries.length === 0) throw new InputError("--explain needs a query; give one with -q");
  const report = proveAsked(loaded, asked, effort, options.strategy, options.explain ? () => true : undefined);
  if (loaded.source.kind !== "grammar" || asked.queries.length > 0) return { report };
  return { report, profile: () => profileOf(loaded, report.results[0]!, effort) };
}

/** Throws `InputError` for input that the user must mend. */
export async function prove(input: Input, options: ProveOptions = {}): Promise<ProveReport> {
  return proveWithProfile(input, options).report;
}
