/** Keeps the results that are about another model from being judged. */
import { InputError } from "../../common/errors.js";
import { PastLimit } from "../../common/limits.js";
import { groupBy } from "../../common/maps.js";
import { cite } from "../../common/wording.js";
import type { PublishedResult } from "../../frontend/results/index.js";
import { stateCount } from "../../model/finite.js";
import type { Formula } from "../../query/syntax.js";
import { anotherModel, fileNameOf, stemOf, stopsOf } from "../../verify/published/identity.js";
import type { Answered } from "../../verify/published/question.js";
import type { Loaded } from "../files/load.js";

export interface Counting {
  readonly loaded: Loaded;
  /** The limit on states. */
  readonly mostStates: number;
  /** Reads the model again, with another limit. */
  reload(mostStates: number): Loaded;
}

/** The limit on states bounds other things too, so it is never set very low. */
const LEAST_LIMIT = 10_000;

/** Infinity if there are more than the limit, and undefined if the model does not tell. */
function statesOf({ source }: Loaded, stops: readonly Formula[]): number | undefined {
  try {
    const { finite } = source.build({
      labels: stops,
      outcomes: false,
      costs: [],
      settled: stops.length > 0 ? [stops] : [],
    });
    return finite && stateCount(finite);
  } catch (error) {
    if (error instanceof PastLimit && error.limit === "states") return Infinity;
    // The search meets the same fault, and reports it.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** PRISM explores the whole model. The other tools may stop where the property is decided. */
function countDifference(
  logged: number,
  answered: readonly Answered[],
  { loaded, mostStates, reload }: Counting,
): string | undefined {
  const { network, kind } = loaded.source;
  if (kind !== "chain") return undefined;
  const isWhole = answered[0]!.published.origin?.tool === "PRISM";
  const stops = isWhole ? [] : answered.flatMap(({ query }) => stopsOf(query));
  const limit = Math.min(Math.max(logged, LEAST_LIMIT), mostStates);
  const bounded = network ? reload(limit) : loaded;
  const least = statesOf(bounded, stops);
  if (least === undefined || least === logged || (least === Infinity && limit < logged)) return undefined;
  // An export is never cut short.
  if (least > logged)
    return network || isWhole
      ? `it has ${logged} states, but this file has ${least === Infinity ? "more" : stops.length > 0 ? `at least ${least}` : least}`
      : undefined;
  const most = stops.length > 0 ? statesOf(bounded, []) : least;
  return most !== undefined && most < logged ? `it has ${logged} states, but this file has ${most}` : undefined;
}

/** For each result whose log counts other states, the difference in words. */
export function miscounted(answered: readonly Answered[], counting: Counting): Map<Answered, string> {
  const countOf = ({ published }: Answered): number | undefined => published.origin?.model?.states;
  const counted = answered.filter((own) => countOf(own) !== undefined);
  const differences = new Map<Answered, string>();
  for (const group of groupBy(counted, (own) => `${own.published.origin!.tool} ${countOf(own)}`).values()) {
    const logged = countOf(group[0])!;
    const difference = countDifference(logged, group, counting);
    if (difference) for (const own of group) differences.set(own, difference);
  }
  return differences;
}

/** One other name may be a renaming, and gets a note. Of several, only the model's own can be meant. */
export function byFileName(
  results: readonly PublishedResult[],
  file: string,
  notes: string[],
): (PublishedResult | InputError)[] {
  const stemIn = ({ origin }: PublishedResult): string | undefined => origin?.model?.file && stemOf(origin.model.file);
  const stems = new Set(results.map(stemIn).filter(Boolean));
  const isOther = (result: PublishedResult): boolean => !!stemIn(result) && stemIn(result) !== stemOf(file);
  if (stems.size > 1)
    return results.map((result) =>
      isOther(result) ? anotherModel(result, "these results name several files, and that is not this one") : result,
    );
  const names = results.flatMap(({ origin }) => origin?.model?.file ?? []).map(fileNameOf);
  const renamed = names.find((name) => name !== fileNameOf(file));
  if (renamed !== undefined)
    notes.push(`the results are about a file named ${cite(renamed)}, which is taken to be this model`);
  return [...results];
}
