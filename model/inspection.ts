/** What a model holds, whichever way it is written. */
import type { Automaton, Model } from "../checker/index.js";
import { expandModel, variablesOf } from "./encoding/index.js";
import { type Finite, FINITE_STATE } from "./finite.js";
import { type Head, statesOf } from "./heads.js";

export const hasChoices = (model: Model): boolean =>
  model.kind === "ppda" && ((model.choices?.length ?? 0) > 0 || model.packed?.choices?.some((n) => n > 1) === true);

export const costsOf = (model: Model): string[] =>
  model.kind === "pps" ? [] : ((model.packed ?? model).costs ?? []).map(([name]) => name);

/** The variables of a system, or the states of an automaton. */
export const namesIn = (model: Model): Set<string> =>
  model.kind === "pps" ? new Set(variablesOf(model)) : statesOf(model);

export function headsLabelled(model: Model | Finite, label: string): Head[] {
  if ("kind" in model) return (expandModel(model) as Automaton).labels?.find(([name]) => name === label)?.[1] ?? [];
  const heads: Head[] = [];
  model.labels.get(label)?.forEach((marked, state) => marked && heads.push([FINITE_STATE, String(state)]));
  return heads;
}
