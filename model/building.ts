/** Asking a source for a model, so that each name in it stands for one thing. */
import { InputError } from "../common/errors.js";
import { STEP_COST } from "../common/names.js";
import { cite, whatExists } from "../common/wording.js";
import { atomsOf } from "../query/formulas.js";
import { labelName } from "../query/show.js";
import type { CostName, Formula } from "../query/syntax.js";
import type { BuildRequest, Built, Source } from "./source.js";

/**
 * A model has one space of names for the user's labels and for those that stand for formulas. Where a formula's would
 * be taken, the label of its double negation stands in.
 */
export function standIns(source: Pick<Source, "labels">, labels: readonly Formula[]): (formula: Formula) => Formula {
  const mentioned = labels.flatMap(atomsOf).flatMap((atom) => (atom.kind === "label" ? [atom.name] : []));
  const taken = new Set([...source.labels, ...mentioned]);
  return function standIn(formula) {
    if (formula.kind === "label" || !taken.has(labelName(formula))) return formula;
    return standIn({ kind: "not", operand: { kind: "not", operand: formula } });
  };
}

export interface Labelled {
  readonly built: Built;
  /** The name of the label that stands for a formula of the request. */
  nameOf(formula: Formula): string;
}

export function buildFrom(source: Pick<Source, "labels" | "build">, request: BuildRequest): Labelled {
  const standIn = standIns(source, request.labels);
  const settled = request.settled?.map((group) => group.map(standIn));
  const built = source.build({ ...request, labels: request.labels.map(standIn), settled });
  return { built, nameOf: (formula) => labelName(standIn(formula)) };
}

/** The name that `R`, `R{2}` or `R{"c"}` stands for, among the costs that there are. */
export function costNamed(name: CostName, all: readonly string[], defaultCost?: string): string {
  const own = all.filter((declared) => declared !== STEP_COST);
  if (typeof name === "string" && all.includes(name)) return name;
  const byPosition =
    typeof name === "number" ? (all.find((cost) => cost === String(name)) ?? own[name - 1]) : undefined;
  const found = name === "" ? (defaultCost ?? (own.length === 1 ? own[0] : undefined)) : byPosition;
  if (found !== undefined) return found;
  const fault = name === "" ? 'name the cost, as in R{"name"}' : `the model has no cost ${cite(String(name))}`;
  throw new InputError(`${fault}; ${whatExists("costs", own)}`);
}
