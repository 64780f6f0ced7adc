/** Which queries a job is asked: those typed, those named, or else all of the source's properties. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite, shorten, whatExists } from "../../common/wording.js";
import type { Query } from "../../query/syntax.js";
import type { Property } from "../../model/source.js";
import { type Loaded, queryIn } from "../../verify/source.js";
import { type Problem, problemOf } from "./report.js";

export interface QueryOptions {
  readonly queries?: readonly string[];
  /** Properties of `props`, or of a JANI file, by name or by number from 1. */
  readonly properties?: readonly string[];
}

export interface Asked {
  readonly queries: readonly Query[];
  /** The property that a query came from. */
  readonly propertyOf: ReadonlyMap<Query, Property>;
  /** The properties that cannot be asked. */
  readonly problems: readonly Problem[];
}

export function propertyNamed({ file, source: { properties = [] } }: Loaded, key: string): Property {
  const name = key.normalize();
  const found =
    properties.find((one) => one.name === name) ?? (/^\d+$/.test(name) ? properties[Number(name) - 1] : undefined);
  if (found) return found;
  if (properties.length === 0)
    throw new InputError(`there is no property ${cite(name)}; give a properties file with --props`, { file });
  const names = properties.map((one, i) => one.name ?? String(i + 1));
  throw new InputError(`there is no property ${cite(name)}; ${whatExists("properties", names)}`, {
    file: properties[0]!.place.file,
  });
}

/** Names the property, and points to it unless the fault lies somewhere more precise. */
export function refusalOf({ name, text, place }: Property, error: InputError): Problem {
  const message = `the property ${name === undefined ? shorten(text) : cite(name)} is not answered: ${error.message}`;
  return problemOf(new InputError(message, error.place.line === undefined ? place : error.place));
}

export const queryRefused = (text: string, error: InputError): Problem =>
  problemOf(new InputError(`the query ${shorten(text)} is not answered: ${error.message}`, error.place));

/**
 * `all` says whether every property is asked when nothing else is. If `isLenient`, a typed query that does not parse
 * is a problem, as long as something else can be asked.
 */
export function askedOf(
  loaded: Loaded,
  { queries = [], properties = [] }: QueryOptions,
  limits: Limits,
  all = true,
  isLenient = false,
): Asked {
  const isOpen = all && queries.length + properties.length === 0;
  const chosen = isOpen ? (loaded.source.properties ?? []) : properties.map((key) => propertyNamed(loaded, key));
  const propertyOf = new Map<Query, Property>();
  const problems: Problem[] = [];
  for (const property of chosen) {
    const query = property.read();
    if (query instanceof InputError) problems.push(refusalOf(property, query));
    else propertyOf.set({ ...query, name: property.name }, property);
  }
  const parsed = queries.map((text) => orRefusal(() => queryIn(loaded, text, limits)));
  const typed = parsed.filter((query): query is Query => !(query instanceof InputError));
  parsed.forEach((error, i) => {
    if (!(error instanceof InputError)) return;
    if (!isLenient || typed.length + propertyOf.size === 0) throw error;
    problems.push(queryRefused(queries[i]!, error));
  });
  return { queries: [...typed, ...propertyOf.keys()], propertyOf, problems };
}
