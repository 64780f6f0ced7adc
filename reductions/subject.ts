/** A model as queries see it. A name in the model counts only for what it is known to stand for. */
import type { Model } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { once } from "../common/maps.js";
import { STEP_COST } from "../common/names.js";
import { cite } from "../common/wording.js";
import { buildFrom, costNamed, type Labelled } from "../model/building.js";
import { FINITE_STATE } from "../model/finite.js";
import type { Head } from "../model/heads.js";
import { costsOf, hasChoices, headsLabelled, namesIn } from "../model/inspection.js";
import type { BuildRequest, Source } from "../model/source.js";
import { showFormula } from "../query/show.js";
import type { CostName, Formula } from "../query/syntax.js";
import { type Context, pose, type Problem } from "./reduction.js";

/** Each method throws `InputError` if the model lacks what is asked for. */
export interface Subject {
  readonly problem: Problem;
  readonly kind: Model["kind"];
  readonly hasChoices: boolean;
  /** The heads in which a run may start. */
  readonly starts: readonly Head[];
  /** Whether states were left unexplored, so that a label may lack some of its heads. */
  readonly isPartial: boolean;
  /** The variables of a system, or the states of an automaton. */
  names(): ReadonlySet<string>;
  /** The label that stands for a state formula. */
  label(formula: Formula): string;
  headsWith(label: string): readonly Head[];
  /** Without a name, the cost that counts steps, if the model does not count them by its rules. */
  cost(name: CostName | undefined): string | undefined;
}

export type BuiltSubject = Subject & Labelled & { readonly request: BuildRequest };

/** What a question needs of the source's own model. */
export interface Needs {
  readonly labels: readonly Formula[];
  readonly cost?: CostName;
  /** Nothing after a state where one of these holds bears on the answer. */
  readonly settledBy: readonly Formula[];
}

/** The states of a filter need a label, and may lie anywhere. */
export const needsFrom = (needs: Needs, from?: Formula): Needs =>
  from ? { ...needs, labels: [...needs.labels, from], settledBy: [] } : needs;

export const costsNeeded = ({ cost }: Needs, { costs, defaultCost }: Source): string[] =>
  cost !== undefined && costs ? [costNamed(cost, costs, defaultCost)] : [];

export function buildSubject(
  context: Pick<Context, "source" | "prefix" | "notes">,
  request: BuildRequest,
): BuiltSubject {
  const { source, notes } = context;
  const { built, nameOf } = buildFrom(source, request);
  const { finite } = built;
  notes.push(...(built.notes ?? []));
  const requested = new Set(request.labels.map(showFormula));
  const costs = finite ? [...finite.costs.keys()] : costsOf(built.model);
  const problem = once(() => pose(context, "model", finite ?? built.model, built.wording));
  function start(): Head[] {
    if (finite) return [[FINITE_STATE, String(finite.start)]];
    return built.model.kind === "ppda" ? [built.model.start] : [];
  }
  return {
    ...{ request, built, nameOf },
    get problem() {
      return problem();
    },
    kind: finite ? "ppda" : built.model.kind,
    hasChoices:
      source.hasChoices === true ||
      (finite ? finite.firstRule.length > finite.firstChoice.length : hasChoices(built.model)),
    starts: built.starts?.map(([state, symbol]): Head => [state, symbol]) ?? start(),
    isPartial: (request.settled?.length ?? 0) > 0,
    names: once(() => namesIn(built.model)),
    label(formula) {
      const isDeclared = formula.kind === "label" && source.labels.includes(formula.name);
      const isBuilt = isDeclared && (!finite || finite.labels.has(formula.name));
      if (isBuilt || requested.has(showFormula(formula))) return nameOf(formula);
      throw new InputError(`its model has no label that stands for ${showFormula(formula)}`);
    },
    headsWith: (label) => headsLabelled(finite ?? built.model, label),
    cost(name) {
      if (name === undefined) return costs.includes(STEP_COST) ? STEP_COST : undefined;
      const cost = costNamed(name, [...new Set([...(source.costs ?? []), ...costs])], source.defaultCost);
      if (costs.includes(cost)) return cost;
      throw new InputError(`its model was built without the cost ${cite(cost)}`);
    },
  };
}

export class EmptyFilter extends InputError {}

/** The heads at which a value is wanted. Undefined if that is the model's start alone. */
export function startsOf(subject: Subject, from?: Formula): readonly Head[] | undefined {
  if (!from) return subject.starts.length > 1 ? subject.starts : undefined;
  if (subject.isPartial) throw new InputError("its model lacks some states that the filter may speak of");
  const heads = subject.headsWith(subject.label(from));
  if (heads.length === 0) throw new EmptyFilter("no state satisfies the filter");
  return heads;
}
