/** Which question a published result answers, in the terms of the model that it is judged on. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import type { Query } from "../../query/syntax.js";
import type { PublishedResult } from "../../frontend/results/index.js";
import type { Property, Source } from "../../model/source.js";
import { thresholdOf } from "../../query/kinds.js";
import { type Loaded, queryIn } from "../source.js";
import { fromStorm, withStormFilter } from "./storm.js";

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
const OPTIMUM = /^([PRT](?:\{"[^"]*"\})?)(?:min|max)(?=\s*[=<>][^[]*\[)/;
/** As Storm writes a condition. */
const TWO_BARS = /\|\|[\s(]*F\b/;

const EXPORTED_NAME = /^Property_(\d+)$/;

/** Storm names a property by its number where the file gives it no name, and counts in its own way. */
function propertyNamed(name: string | undefined, { properties = [] }: Source): Property | undefined {
  return name === undefined || /^\d+$/.test(name) ? undefined : properties.find((property) => property.name === name);
}

/** It points to the result, and says where the fault lies if that is in another file. */
export function cannotJudge(
  asked: string,
  { message, place: fault }: InputError,
  { place }: PublishedResult,
): InputError {
  const isElsewhere = fault.line !== undefined && fault.file !== place.file && fault.file !== "query";
  return new InputError(
    `${cite(asked)} cannot be judged: ${message}${isElsewhere ? ` (${fault.file}:${fault.line})` : ""}`,
    place,
  );
}

function queryOfProperty(property: Property, result: PublishedResult): Query {
  const query = property.read();
  if (query instanceof InputError) throw cannotJudge(property.name ?? property.text, query, result);
  return query;
}

/** PRISM's dataframe numbers the unnamed properties among those that were checked, which may be any of the file's. */
function propertyNumbered(
  { name = "", origin, place }: PublishedResult,
  { properties = [] }: Source,
): Property | undefined {
  const position = EXPORTED_NAME.exec(name)?.[1];
  if (position === undefined || origin?.propertyCount === undefined) return undefined;
  const property = properties[Number(position) - 1];
  if (property && property.name === undefined && origin.propertyCount === properties.length) return property;
  throw new InputError(`${cite(name)} counts the properties that PRISM checked; --props must hold just those`, place);
}

function stormQuery(written: string, result: PublishedResult, loaded: Loaded, limits: Limits): Query {
  const { source, recipe } = loaded;
  const property = propertyNamed(result.name, source);
  const query = orRefusal(() => {
    const text = withStormFilter(fromStorm(written, source), result.origin?.states, property, source);
    return queryIn(loaded, text, limits, result.place);
  });
  if (!(query instanceof InputError)) return query;
  // Storm prints some properties of a JANI file with names of its own making.
  if (!property || recipe.format !== "jani" || recipe.props !== undefined) throw cannotJudge(written, query, result);
  const own = queryOfProperty(property, result);
  const note = `Storm's text of ${cite(result.name!)} cannot be read, so the model's property of that name is judged`;
  return { ...own, notes: [...(own.notes ?? []), note] };
}

function writtenQuery(written: string, result: PublishedResult, loaded: Loaded, limits: Limits): Query {
  const { source } = loaded;
  const { origin, place, nameOnly, name } = result;
  // Without choices there is one scheduler.
  const text = source.hasChoices ? written : written.replace(OPTIMUM, "$1");
  if (origin?.tool === "Storm") return stormQuery(text, result, loaded, limits);
  const query = orRefusal(() => queryIn(loaded, text, limits, place));
  if (query instanceof InputError && nameOnly && source.network)
    throw new InputError(`there is no property named ${cite(name!)}; --props gives a file of them`, place);
  if (query instanceof InputError) throw cannotJudge(text, query, result);
  const isDisjunction = query.question.kind === "probability" && query.question.given === undefined;
  if (source.kind === "chain" && isDisjunction && TWO_BARS.test(text.replace(QUOTED, ""))) {
    const readings = 'write "given" for Storm\'s conditional probability, or "Or" for the disjunction';
    throw new InputError(`"||" is ambiguous in a result about a chain; ${readings}`, place);
  }
  return query;
}

function unwrittenQuery(result: PublishedResult, { query, properties = [] }: Source): Query {
  if (query) return query;
  if (properties.length === 1) return queryOfProperty(properties[0]!, result);
  throw new InputError(
    `this result names no query, and ${properties.length > 1 ? "there are several properties" : "the model file asks none"}`,
    result.place,
  );
}

/** A result together with the question that it answers. */
export interface Answered {
  readonly published: PublishedResult;
  readonly query: Query;
}

/** Throws `InputError` if there is no such question, or the value cannot be an answer to it. */
export function questionOf(result: PublishedResult, loaded: Loaded, limits: Limits): Answered {
  const { query: written, name, printed, claimed, origin, place } = result;
  const property = result.nameOnly
    ? (propertyNamed(name, loaded.source) ?? propertyNumbered(result, loaded.source))
    : undefined;
  const query = property
    ? queryOfProperty(property, result)
    : written === undefined
      ? unwrittenQuery(result, loaded.source)
      : writtenQuery(written, result, loaded, limits);
  // The readers split a printed range in two where they have the property's text. Its rounded ends are no interval.
  if (
    query.filter?.op === "range" &&
    claimed.kind === "interval" &&
    (origin?.tool ?? origin?.propertyCount) !== undefined
  )
    throw new InputError("a range is judged only where its property is printed above it, as in PRISM's log", place);
  const yesOrNo = thresholdOf(query) !== undefined;
  if (yesOrNo === (claimed.kind === "truth")) return { published: result, query };
  // Storm prints what `forall` and `exists` give as a number.
  if (origin?.tool === "Storm" && /^[01]$/.test(printed))
    return { published: { ...result, claimed: { kind: "truth", holds: printed === "1" } }, query };
  if (written === undefined)
    throw new InputError(`${cite(printed)} cannot answer the model file's query, ${query.text}`, place);
  const needed = yesOrNo ? "true or false" : "a number";
  throw new InputError(`${cite(query.text)} needs ${needed}, not ${cite(printed)}`, place);
}
