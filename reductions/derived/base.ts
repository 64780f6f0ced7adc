/** The source's own model, with the labels and the cost that a derivation reads. */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { STEP_COST } from "../../common/names.js";
import { cite } from "../../common/wording.js";
import { buildFrom, costNamed, type Labelled } from "../../model/building.js";
import { HeadMap, HeadSet } from "../../model/heads.js";
import { isStateFormula } from "../../query/formulas.js";
import type { CostName, Formula } from "../../query/syntax.js";
import type { Context } from "./types.js";

export interface Base extends Labelled {
  /** The cost that was asked for, or that counts the steps. Undefined if each rule is one step. */
  readonly cost?: string;
  /** The states of a finite model in which runs begin, unless that is its start alone. */
  readonly starts?: readonly number[];
}

const ONE_START = "this kind of query is not supported with a filter, or with several initial states";

function startsIn({ built, nameOf }: Labelled, { file, from }: Context): number[] | undefined {
  if (!from && (built.starts?.length ?? 1) === 1) return undefined;
  if (!built.finite) throw new InputError(ONE_START, { file });
  if (!from) return built.starts!.map(([, symbol]) => Number(symbol));
  const marked = built.finite.labels.get(nameOf(from))!;
  const states = [...marked.keys()].filter((state) => marked[state] === 1);
  if (states.length === 0) throw new InputError("no state satisfies the filter", { file });
  return states;
}

/** The automaton from the one state in which runs begin. */
export function fromOneStart({ built, starts }: Base, { file }: Context): Automaton {
  const model = built.model as Automaton;
  if (starts && starts.length > 1) throw new InputError(ONE_START, { file });
  return starts ? { ...model, start: [model.start[0], String(starts[0])] } : model;
}

export function baseFor(
  context: Context,
  labels: readonly Formula[],
  cost?: CostName,
  settledBy?: readonly Formula[],
): Base {
  const { file, source, from } = context;
  if (source.kind === "system")
    throw new InputError("a polynomial system has only its variables to ask about, as in x=?", { file });
  const wanted = cost !== undefined && source.costs ? [costNamed(cost, source.costs, source.defaultCost)] : [];
  const settled = settledBy && !from && source.kind === "chain" ? [settledBy] : undefined;
  const labelled = buildFrom(source, {
    labels: from ? [...labels, from] : labels,
    outcomes: false,
    costs: wanted,
    settled,
    // A filter may count or average its states.
    mayMerge: !from,
  });
  const { built } = labelled;
  const starts = startsIn(labelled, context);
  const costs = built.finite
    ? [...built.finite.costs.keys()]
    : ((built.model as Automaton).costs ?? []).map(([name]) => name);
  if (cost === undefined) return { ...labelled, starts, cost: costs.includes(STEP_COST) ? STEP_COST : undefined };
  return { ...labelled, starts, cost: wanted[0] ?? costNamed(cost, costs, source.defaultCost) };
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

export const headsWith = ({ built, nameOf }: Labelled, formula: Formula): HeadSet =>
  new HeadSet((built.model as Automaton).labels!.find(([name]) => name === nameOf(formula))![1]);

/** What each head pays. Without a cost, that is 1. */
export function priceOf(model: Automaton, cost: string | undefined): (state: string, symbol: string) => string {
  if (cost === undefined) return () => "1";
  const prices = new HeadMap<string>();
  for (const [state, symbol, amount] of model.costs!.find(([name]) => name === cost)![1])
    prices.set(state, symbol, amount);
  return (state, symbol) => prices.get(state, symbol) ?? "0";
}
