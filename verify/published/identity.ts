/** Whether a log is about the model that it is to be judged on. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite, listNames, shorten } from "../../common/wording.js";
import type { Description, PublishedResult } from "../../frontend/results/index.js";
import type { Source } from "../../model/source.js";
import { asReachability, negate } from "../../query/formulas.js";
import type { Formula, Query } from "../../query/syntax.js";
import { asksTheSame } from "./popacheck.js";

const LONGEST_QUERY = 200;

/** Without its folder, on whichever system the log was written. */
export const fileNameOf = (path: string): string => path.replace(/^.*[\\/]/, "");

/** Without its folder and its extension, which a conversion or an export changes. */
export const stemOf = (path: string): string => fileNameOf(path).replace(/(?:\.[a-z]\w*)?(?:\.gz)?$/i, "");

export function anotherModel({ origin, place }: PublishedResult, difference: string): InputError {
  const file = origin?.model?.file;
  const which = file === undefined ? "another model" : `another model, ${cite(fileNameOf(file))}`;
  return new InputError(`this result is about ${which}: ${difference}; --same-model judges it all the same`, place);
}

function typeDifference(
  { type }: Description,
  { network, hasChoices, isContinuous, kind }: Source,
): string | undefined {
  if (type === undefined || type === network?.type) return undefined;
  if (network) return `it has the type ${type}, but this file has the type ${network.type}`;
  if (kind !== "chain") return undefined;
  if (hasChoices && /^[dc]tmc$/.test(type)) return `it has the type ${type}, but this file has choices`;
  const hasOtherTime = /^(?:dtmc|mdp)$/.test(type) === Boolean(isContinuous);
  return hasOtherTime
    ? `it has the type ${type}, but this file is in ${isContinuous ? "continuous" : "discrete"} time`
    : undefined;
}

function nameDifference(model: Description, { declared }: Source, isSameLanguage: boolean): string | undefined {
  if (!declared || !isSameLanguage) return undefined;
  for (const what of ["modules", "variables"] as const) {
    const logged = model[what];
    if (!logged) continue;
    // A local variable of JANI has the name of its automaton in front, and an automaton that is used twice has a number.
    const own = new Set(
      declared[what].flatMap((name) => (model.namesSome ? [name, name.replace(/^.*\.|_\d+$/, "")] : name)),
    );
    const extra = logged.filter((name) => !own.has(name));
    const missing = model.namesSome ? [] : declared[what].filter((name) => !logged.includes(name));
    if (extra.length > 0) return `among its ${what}, this file lacks ${listNames(extra)}`;
    if (missing.length > 0) return `among the ${what} of this file, it lacks ${listNames(missing)}`;
  }
  return undefined;
}

/** All but the count of states, which takes an exploration. A conversion to another language may rename things. */
export function differenceOf(
  { origin }: PublishedResult,
  source: Source,
  format: string,
  limits: Limits,
): string | undefined {
  const { model = {}, asked, tool } = origin ?? {};
  if (asked !== undefined && source.query && !asksTheSame(asked, source.query, limits))
    return `it answers ${shorten(asked, LONGEST_QUERY)}, but this file asks ${shorten(source.query.text, LONGEST_QUERY)}`;
  return (
    typeDifference(model, source) ??
    nameDifference(model, source, format === (tool?.startsWith("PRISM") ? "prism" : "jani"))
  );
}

/** The states past which a tool need not explore to answer this. */
export function stopsOf({ question }: Query): Formula[] {
  if (question.kind === "bounded") return [question.right, negate(question.left)];
  if (question.kind === "expected") return [question.target];
  const reach = question.kind === "probability" ? asReachability(question.formula) : undefined;
  return reach ? [reach.target, ...(reach.stop ? [reach.stop] : [])] : [];
}
