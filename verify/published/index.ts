/** Turns a published result into queries, and their answers into a verdict on it. */
import type { Comparison } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import type { Query } from "../../query/syntax.js";
import { leavesOut } from "../../frontend/results/claims.js";
import type { PublishedResult, Range } from "../../frontend/results/index.js";
import { type Enclosure, intersect, isBelow } from "../../common/enclosure.js";
import { rangeOfQuery } from "../../query/kinds.js";
import type { Answered } from "./question.js";
import { type Miss, missOf, rangeAround, relativeError } from "./range.js";
import { type Setting, withThreshold, type Witness, witnessAgainst } from "./witness.js";
import type { Answer, Result, Status, Verdict } from "../verdict.js";

/** The verdict is on the published result: `proved` confirms it. The bounds are on the true value. */
export interface AuditResult extends Result {
  /** The value as it was published. */
  readonly claimed: string;
  /** The true values that make it right. Absent for true or false. */
  readonly accepted?: Range;
  /** The significant digits to which a tool's number was judged. */
  readonly digits?: number;
  /** Of a refuted number: bounds on its distance from the true value, as a share of the true value. */
  readonly relativeError?: Enclosure;
  /** Of a refuted number that is off by at most 0.1%, or by more than 1%. */
  readonly miss?: Miss;
  /** Of a refuted result: what to ask `check`. */
  readonly witness?: Witness;
  /** The tool whose log gives it. */
  readonly tool?: string;
  /** Where a log covers several models: the values that tell this one from the others. */
  readonly constants?: Readonly<Record<string, string>>;
  /** Its line in the file of results. */
  readonly line?: number;
}

export interface Trial {
  readonly published: PublishedResult;
  readonly queries: readonly Query[];
  /** Takes the answers to `queries`, in their order. It refuses where the verdict turns on how the file is read. */
  judge(answers: readonly Verdict[]): AuditResult | InputError;
}

const TWO_READINGS =
  'this number is right if a person rounded it, and wrong if PRISM wrote it; name its column "value" for the first, or give --tolerance';
const SIGNED = "this value may be negative, so publish it as a number, or as an interval that does not hold 0";
const DENIED: Partial<Record<Status, Status>> = { proved: "refuted", refuted: "proved" };

/** Together they say that the value is in the range. No query has a bound below 0, or a probability above 1. */
function comparisonsFor(range: Range, possible: Enclosure): Comparison[] {
  const { lower, upper } = range;
  const aboveOne = (end: string): boolean => isBelow(possible.upper, end);
  if (isBelow(upper, possible.lower)) return [{ op: "<", bound: "0" }];
  if (aboveOne(lower)) return [{ op: ">", bound: "1" }];
  if (lower === upper) return [{ op: "=", bound: lower }];
  const from: Comparison = { op: leavesOut(range, "lower") ? ">" : ">=", bound: lower };
  const to: Comparison = { op: leavesOut(range, "upper") ? "<" : "<=", bound: upper };
  return (upper === "inf" && to.op === "<=") || aboveOne(upper) ? [from] : [from, to];
}

function verdictOnAll(answers: readonly Answer[]): Pick<Answer, "verdict" | "reason"> {
  if (answers.some(({ verdict }) => verdict === "refuted")) return { verdict: "refuted" };
  const open = answers.find(({ verdict }) => verdict !== "proved");
  return open ? { verdict: "undecided", reason: open.reason } : { verdict: "proved" };
}

type About = Pick<AuditResult, "query" | "claimed" | "line" | "name" | "tool">;

function trialOfTruth({ published, query }: Answered, holds: boolean, about: About, setting: Setting): Trial {
  return {
    published,
    queries: [query],
    judge([answer]) {
      const verdict = holds ? answer!.verdict : (DENIED[answer!.verdict] ?? answer!.verdict);
      const witness = verdict === "refuted" ? witnessAgainst(query, answer!, setting) : undefined;
      return { ...answer!, ...about, verdict, ...(witness && { witness }) };
    },
  };
}

export function trialOf(answered: Answered, setting: Setting, tolerance?: Fraction): Trial {
  const { published, query } = answered;
  const { place, printed, claimed, origin } = published;
  const name = query.name ?? (published.nameOnly ? undefined : published.name);
  const about: About = {
    query: query.text,
    claimed: printed,
    line: place.line,
    ...(name !== undefined && { name }),
    ...(origin?.tool && { tool: origin.tool }),
  };
  if (claimed.kind === "truth") return trialOfTruth(answered, claimed.holds, about, setting);

  const possible = rangeOfQuery(query);
  const thresholdsFor = (range: Range): Query[] =>
    comparisonsFor(range, possible).map((comparison) => withThreshold(query, comparison));
  const point = claimed.kind === "point" && !tolerance ? claimed : undefined;
  const digits = point?.mayBeRounded ? undefined : point?.digits;
  const accepted: Range =
    claimed.kind === "point"
      ? rangeAround({ ...claimed, digits }, possible, tolerance)
      : { lower: claimed.lower, upper: claimed.upper, ...(claimed.open && { open: claimed.open }) };
  const thresholds = thresholdsFor(accepted);
  const stricter = point?.mayBeRounded ? thresholdsFor(rangeAround(point, possible)) : [];
  return {
    published,
    // The plain query makes the interval worth showing where the thresholds are easy to decide.
    queries: [query, ...thresholds, ...stricter],
    judge(answers) {
      // The readers raise a negative lower end to 0, which changes nothing for any other query.
      if (claimed.kind === "interval" && claimed.lower === "0" && isBelow(answers[0]!.lower, "0"))
        return new InputError(SIGNED, place);
      const { lower, upper } = answers.reduce<Enclosure>(intersect, answers[0]!);
      const own = answers.slice(1, 1 + thresholds.length);
      const outcome = verdictOnAll(answers.slice(1));
      const result = { ...about, accepted, ...(digits && { digits }), ...outcome, lower, upper };
      if (outcome.verdict !== "refuted") return result;
      const broken = own.findIndex(({ verdict }) => verdict === "refuted");
      if (broken === -1) return new InputError(TWO_READINGS, place);
      const error = relativeError(claimed, { lower, upper });
      const [miss, witness] = [missOf(error), witnessAgainst(thresholds[broken]!, own[broken]!, setting)];
      return { ...result, relativeError: error, ...(miss && { miss }), ...(witness && { witness }) };
    },
  };
}
