/** Splits the results of a log by the values of the constants that they were computed with. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { groupBy } from "../../common/maps.js";
import { cite, count, showConstants } from "../../common/wording.js";
import type { PublishedResult } from "../../frontend/results/index.js";
import { isPrintedAs } from "../../frontend/results/printed.js";
import type { Constants } from "../jobs/report.js";

/** The results about one model. */
export interface Point {
  /** All that the model is read with. */
  readonly constants: Constants;
  /** Those in which the points differ. */
  readonly own: Constants;
  readonly results: readonly PublishedResult[];
  /** Whether they are about fair schedulers only. */
  readonly isFair?: boolean;
}

export interface Setting {
  /** From `--const`. */
  readonly given: Constants;
  /** Whether the model is in the language that the tool read, and not an export with the constants put in. A table's
   * constants are the model's in any case. */
  readonly isSource: boolean;
  /** Whether a file of properties declares their constants. */
  readonly hasProps: boolean;
  readonly limits: Limits;
}

/** Without a file that declares them, the constants of a property stand in its text. */
export function withValues(result: PublishedResult, values: Constants): PublishedResult {
  const { query } = result;
  if (query === undefined) return result;
  const valueOf = (word: string): string => {
    if (!Object.hasOwn(values, word)) return word;
    return /^[\w.]+$/.test(values[word]!) ? values[word]! : `(${values[word]})`;
  };
  const operator = /^(?:filter\(\s*\w+\s*,\s*)?\w*/.exec(query)![0];
  return { ...result, query: operator + query.slice(operator.length).replace(/"[^"]*"|\w+/g, valueOf) };
}

/** `--const` picks the results that agree with it, and `notes` gets what it leaves out. */
export function pointsOf(results: readonly PublishedResult[], setting: Setting, notes: string[]): Point[] {
  const points = byConstants(results, setting, notes).flatMap((point) =>
    [...groupBy(point.results, ({ origin }) => origin?.isFair === true)].map(([isFair, own]) => ({
      ...{ ...point, isFair },
      results: own,
    })),
  );
  if (new Set(points.map(({ isFair }) => isFair)).size < 2) return points;
  return points.map((point) => ({ ...point, own: { ...point.own, schedulers: point.isFair ? "fair" : "all" } }));
}

function byConstants(results: readonly PublishedResult[], setting: Setting, notes: string[]): Point[] {
  const { given, isSource, hasProps, limits } = setting;
  const logged = ({ origin }: PublishedResult): Constants => ({ ...origin?.constants, ...origin?.propertyConstants });
  const fits = (result: PublishedResult): boolean =>
    Object.entries(logged(result)).every(
      ([name, value]) => !Object.hasOwn(given, name) || isPrintedAs(String(given[name]).trim(), value, limits),
    );
  const [kept, left] = [results.filter(fits), results.filter((result) => !fits(result))];
  if (left[0]) {
    const others = `for other constants than --const gives, such as ${showConstants(logged(left[0]))}`;
    if (kept.length === 0) throw new InputError(`every result is ${others}`, left[0].place);
    notes.push(`not judged: ${count(left.length, "result")} ${others}`);
  }

  // Without a file that declares them, the constants of properties are no business of the model's.
  const ofProperties = new Set(
    results.flatMap(({ origin }) => (hasProps ? [] : Object.keys(origin?.propertyConstants ?? {}))),
  );
  const forModel = Object.fromEntries(Object.entries(given).filter(([name]) => !ofProperties.has(name)));
  const valuesIn = ({ origin }: PublishedResult): Constants =>
    Object.fromEntries(
      Object.entries(origin?.propertyConstants ?? {}).map(([name, value]) => [
        name,
        Object.hasOwn(given, name) ? String(given[name]).trim() : value,
      ]),
    );
  const filled = kept.map((result) => (hasProps ? result : withValues(result, valuesIn(result))));
  const models = [...groupBy(filled, ({ origin }) => showConstants(origin?.constants ?? {})).entries()];
  if (!isSource && results.some(({ origin }) => origin?.tool)) {
    const [first, second] = models.filter(([values]) => values !== "");
    if (first && !second) notes.push(`the log has ${first[0]}, and this model is taken to have the same values`);
    if (!second) return filled.length === 0 ? [] : [{ constants: forModel, own: {}, results: filled }];
    const several = `these results are for several models, ${cite(first![0])} and ${cite(second[0])}`;
    throw new InputError(`${several}; audit one at a time`, second[1][0].place);
  }

  const groups = models.flatMap(([, own]) => (hasProps ? byPropertyConstants(own) : [{ values: {}, results: own }]));
  const points = groups.map(({ values, results: own }) => ({
    constants: { ...own[0]!.origin?.constants, ...values, ...forModel },
    results: own,
  }));
  const varies = ([name, value]: [string, string]): boolean =>
    points.some(({ constants }) => Object.hasOwn(constants, name) && constants[name] !== value);
  return points.map((point) => ({ ...point, own: Object.fromEntries(Object.entries(point.constants).filter(varies)) }));
}

/** A property lists only the constants that it uses, so it joins the first group that it does not contradict. */
function byPropertyConstants(results: readonly PublishedResult[]): { values: Constants; results: PublishedResult[] }[] {
  const groups: { values: Record<string, string>; results: PublishedResult[] }[] = [];
  for (const result of results) {
    const needed = Object.entries(result.origin?.propertyConstants ?? {});
    let group = groups.find(({ values }) => needed.every(([name, value]) => (values[name] ?? value) === value));
    if (!group) groups.push((group = { values: Object.create(null), results: [] }));
    Object.assign(group.values, Object.fromEntries(needed));
    group.results.push(result);
  }
  return groups;
}
