/** Which question a published result answers, in the terms of the model that it is judged on. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import type { Query } from "../../query/syntax.js";
import type { PublishedResult } from "../../frontend/results/index.js";
import type { Property, Source } from "../../model/source.js";
import { type Loaded, queryIn } from "../source.js";

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
const OPTIMUM = /^([PRT](?:\{"[^"]*"\})?)(?:min|max)(?=\s*[=<>][^[]*\[)/;
/** As Storm writes a condition. */
const TWO_BARS = /\|\|[\s(]*F\b/;

/** Labels, and what Storm prints otherwise than it reads: bars, `xor`, a reward bound, and a fraction as one operand. */
const STORM_WORDS = new RegExp(
  String.raw`${QUOTED.source}|\|\||\bxor\b|\bUrew(?=\{)|(?<=[/^%] )-?\d+/\d+|\d+/\d+(?= \^)`,
  "g",
);
const RESPELT: Readonly<Record<string, string>> = { "||": "given", xor: "Xor", Urew: "U" };
const NO_FILTER_NOTE =
  "Storm does not print a property's filter, so true is read as true in all initial states; --props gives the filter of a named property";

const fromStorm = (text: string): string =>
  text.replace(STORM_WORDS, (word) => RESPELT[word] ?? (word.startsWith('"') ? word : `(${word})`));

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

/** Storm prints a property without its filter. Where the file does not give it, only a single state leaves no doubt. */
function withStormFilter(text: string, states: string | undefined, property: Property | undefined): string {
  const own = property?.read();
  const op = own instanceof InputError ? undefined : own?.filter?.op;
  return op === undefined && states === undefined ? text : `filter(${op ?? "state"}, ${text}, ${states ?? '"init"'})`;
}

function writtenQuery(written: string, result: PublishedResult, loaded: Loaded, limits: Limits): Query {
  const { source } = loaded;
  const { origin, place } = result;
  const property = origin?.tool === "storm" ? propertyNamed(result.name, source) : undefined;
  // Without choices there is one scheduler.
  let text = source.hasChoices ? written : written.replace(OPTIMUM, "$1");
  if (origin?.tool === "storm") {
    text = withStormFilter(fromStorm(text), origin.states, property);
  } else if (origin?.states !== undefined) {
    throw new InputError(`this result is about the states ${cite(origin.states)}, and not about the start`, place);
  }
  const query = orRefusal(() => queryIn(loaded, text, limits, place));
  if (query instanceof InputError) {
    // Storm prints some properties of a JANI file in a form that no one reads.
    if (property) return queryOfProperty(property, result);
    throw cannotJudge(text, query, result);
  }
  const isDisjunction = query.question.kind === "probability" && query.question.given === undefined;
  if (source.kind === "chain" && isDisjunction && TWO_BARS.test(text.replace(QUOTED, ""))) {
    const readings = 'write "given" for Storm\'s conditional probability, or "Or" for the disjunction';
    throw new InputError(`"||" is ambiguous in a result about a chain; ${readings}`, place);
  }
  const mayLackFilter = origin?.tool === "storm" && !property && !query.filter && source.network?.hasOneStart === false;
  return mayLackFilter && query.threshold ? { ...query, notes: [...(query.notes ?? []), NO_FILTER_NOTE] } : query;
}

function unwrittenQuery(result: PublishedResult, { query, properties = [] }: Source): Query {
  if (query) return query;
  if (properties.length === 1) return queryOfProperty(properties[0]!, result);
  throw new InputError("this result names no query, and the model file asks none", result.place);
}

/** Throws `InputError` if there is no such question, or the value cannot be an answer to it. */
export function questionOf(result: PublishedResult, loaded: Loaded, limits: Limits): Query {
  const { query: written, name, printed, claimed, place } = result;
  const [logged, own] = [result.origin?.modelType, loaded.source.network?.type];
  if (logged && own && logged !== own)
    throw new InputError(`this result is about a model of the type ${logged}, but the file has the type ${own}`, place);
  const property = result.nameOnly ? propertyNamed(name, loaded.source) : undefined;
  const query = property
    ? queryOfProperty(property, result)
    : written === undefined
      ? unwrittenQuery(result, loaded.source)
      : writtenQuery(written, result, loaded, limits);
  const yesOrNo = query.threshold !== undefined || query.question.kind === "ast" || query.question.kind === "past";
  if (yesOrNo === (claimed.kind === "truth")) return query;
  if (written === undefined)
    throw new InputError(`${cite(printed)} cannot answer the model file's query, ${query.text}`, place);
  const needed = yesOrNo ? "true or false" : "a number";
  throw new InputError(`${cite(query.text)} needs ${needed}, not ${cite(printed)}`, place);
}
