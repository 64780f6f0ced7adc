/** The source's own model, as the reductions that derive another from it read it. */
import type { Automaton } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { cite } from "../common/wording.js";
import { type Head, HeadMap, HeadSet } from "../model/heads.js";
import type { BuildRequest, Built } from "../model/source.js";
import { isStateFormula } from "../query/formulas.js";
import type { Formula, Question } from "../query/syntax.js";
import type { Context } from "./reduction.js";
import { buildSubject, costsNeeded, type Needs, needsFrom, startsOf } from "./subject.js";

export interface Base {
  readonly built: Built;
  /** The cost that was asked for, or that counts the steps. Undefined if each rule is one step. */
  readonly cost?: string;
  /** The cost that counts the steps. */
  readonly steps?: string;
  /** Where runs begin, unless that is the start alone. */
  readonly starts?: readonly Head[];
  nameOf(formula: Formula): string;
  headsWith(formula: Formula): HeadSet;
}

interface BaseNeeds extends Needs, Pick<BuildRequest, "needsFinite"> {
  readonly isInstant?: boolean;
  /** Unless it is false, variables that only keep a record are left out. */
  readonly mayMerge?: boolean;
}

/** The verified checker cannot follow a model without its records back to the source, so a hint must ask for that. */
export const isMergeHinted = (question: Question, context: Context): boolean =>
  context.hints("merged", question, context) === true;

export function baseFor(context: Context, needs: BaseNeeds): Base {
  const { file, source, from } = context;
  if (source.kind === "system")
    throw new InputError("a polynomial system has only its variables to ask about, as in x=?", { file });
  const { labels, settledBy } = needsFrom(needs, from);
  const subject = buildSubject(context, {
    labels,
    outcomes: false,
    costs: costsNeeded(needs, source),
    ...(needs.isInstant && { stateCosts: costsNeeded(needs, source) }),
    settled: settledBy.length > 0 && source.kind === "chain" ? [settledBy] : undefined,
    // A filter may count or average its states.
    mayMerge: !from && needs.mayMerge !== false,
    needsFinite: needs.needsFinite,
  });
  const { built, nameOf, cost, headsWith } = subject;
  return {
    ...{ built, nameOf, cost: cost(needs.cost), steps: cost(undefined), starts: startsOf(subject, from) },
    headsWith: (formula) => new HeadSet(headsWith(nameOf(formula))),
  };
}

/** The automaton from the one state in which runs begin. */
export function fromOneStart({ built, starts }: Base, { file }: Context): Automaton {
  const model = built.model as Automaton;
  if (!starts) return model;
  if (starts.length === 1) return { ...model, start: starts[0]! };
  throw new InputError("this kind of query is not supported with a filter, or with several initial states", { file });
}

export function refuseChoices({ file, source }: Context, what: string): void {
  if (source.hasChoices) throw new InputError(`${what} is not supported on a model with choices`, { file });
}

export function refuseTemporal(formulas: readonly Formula[], { file }: Context): void {
  if (!formulas.every(isStateFormula))
    throw new InputError("a target or a condition cannot have temporal operators", { file });
}

/** The mean of what a step may pay serves for an expectation, and for nothing finer. */
export function refuseAveraged({ built, cost }: Base, what: string, { file }: Context): void {
  if (cost === undefined || !built.averaged?.includes(cost)) return;
  throw new InputError(
    `${what} is not supported for ${cite(cost)}, since that cost differs among the transitions out of one state`,
    { file },
  );
}

/** What each head pays. Without a cost, that is 1. */
export function priceOf(model: Automaton, cost: string | undefined): (state: string, symbol: string) => string {
  if (cost === undefined) return () => "1";
  const prices = new HeadMap<string>();
  for (const [state, symbol, amount] of model.costs!.find(([name]) => name === cost)![1])
    prices.set(state, symbol, amount);
  return (state, symbol) => prices.get(state, symbol) ?? "0";
}
