/** Asking a source for a model, so that each name in it stands for one thing. */
import { InputError } from "../common/errors.js";
import { STEP_COST } from "../common/names.js";
import { cite, whatExists } from "../common/wording.js";
import { labelName } from "./queries/show.js";
import type { CostName, Formula } from "./queries/syntax.js";
import type { BuildRequest, Built, Source } from "./source.js";

/** A model has one space of names, so a formula's label must not be named like one of the user's. */
export function refuseClash(source: Source, labels: readonly Formula[], file: string): void {
  const named = new Set([...source.labels, ...labels.flatMap((one) => (one.kind === "label" ? [one.name] : []))]);
  const clash = labels.find((one) => one.kind !== "label" && named.has(labelName(one)));
  if (clash) throw new InputError(`rename the label ${cite(labelName(clash))}: the query needs that name`, { file });
}

export function buildFrom(source: Source, request: BuildRequest, file: string): Built {
  refuseClash(source, request.labels, file);
  return source.build(request);
}

/** The name that `R`, `R{2}` or `R{"c"}` stands for, among the costs that there are. */
export function costNamed(name: CostName, all: readonly string[], defaultCost?: string): string {
  const own = all.filter((declared) => declared !== STEP_COST);
  if (typeof name === "string" && all.includes(name)) return name;
  const byPosition = typeof name === "number" ? (all.find((cost) => cost === String(name)) ?? own[name - 1]) : undefined;
  const found = name === "" ? (defaultCost ?? (own.length === 1 ? own[0] : undefined)) : byPosition;
  if (found !== undefined) return found;
  const fault = name === "" ? 'name the cost, as in R{"name"}' : `the model has no cost ${cite(String(name))}`;
  throw new InputError(`${fault}; ${whatExists("costs", own)}`);
}

