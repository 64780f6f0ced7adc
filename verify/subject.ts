/** A model as queries see it. A name in the model counts only for what it is known to stand for. */
import type { Automaton, Model } from "../checker/index.js";
import { InputError, orRefusal } from "../common/errors.js";
import { type Finite, FINITE_STATE } from "../model/finite.js";
import { once } from "../common/maps.js";
import { quote, STEP_COST } from "../common/names.js";
import { cite } from "../common/wording.js";
import { expandModel, variablesOf } from "../model/encoding/index.js";
import { costNamed, type Labelled } from "../model/building.js";
import { HeadSet, statesOf } from "../model/heads.js";
import { headsWhere, stateComparison } from "../frontend/stacks/labels.js";
import { atomsOf, holds } from "../query/formulas.js";
import { labelName, showFormula } from "../query/show.js";
import type { CostName, Formula } from "../query/syntax.js";
import type { BuildRequest, Source } from "../model/source.js";
import type { Head } from "./goals.js";
import type { Meta } from "./meta.js";

/** Each method throws `InputError` if the model lacks what is asked for. */
export interface Subject {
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

export const hasChoices = (model: Model): boolean =>
  model.kind === "ppda" && ((model.choices?.length ?? 0) > 0 || model.packed?.choices?.some((n) => n > 1) === true);

export const costsOf = (model: Model): string[] =>
  model.kind === "pps" ? [] : ((model.packed ?? model).costs ?? []).map(([name]) => name);

const namesIn = (model: Model): Set<string> => (model.kind === "pps" ? new Set(variablesOf(model)) : statesOf(model));

const listedIn = (model: Model, label: string): Head[] =>
  (expandModel(model) as Automaton).labels?.find(([name]) => name === label)?.[1] ?? [];

function markedIn({ labels }: Finite, label: string): Head[] {
  const heads: Head[] = [];
  labels.get(label)?.forEach((marked, state) => marked && heads.push([FINITE_STATE, String(state)]));
  return heads;
}

/** The model that a source gave for a request. */
export function subjectBuilt(source: Source, request: BuildRequest, { built, nameOf }: Labelled): Subject {
  const { finite } = built;
  const requested = new Set(request.labels.map(showFormula));
  const costs = finite ? [...finite.costs.keys()] : costsOf(built.model);
  const start = (): Head[] => {
    if (finite) return [[FINITE_STATE, String(finite.start)]];
    return built.model.kind === "ppda" ? [built.model.start] : [];
  };
  return {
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
    headsWith: (label) => (finite ? markedIn(finite, label) : listedIn(built.model, label)),
    cost(name) {
      if (name === undefined) return costs.includes(STEP_COST) ? STEP_COST : undefined;
      const cost = costNamed(name, [...new Set([...(source.costs ?? []), ...costs])], source.defaultCost);
      if (costs.includes(cost)) return cost;
      throw new InputError(`its model was built without the cost ${cite(cost)}`);
    },
  };
}

/** Without the source, a label that stands for a formula is held to that formula wherever the model allows. */
function vouchFor(formula: Formula, model: Automaton, notes: string[]): void {
  const name = labelName(formula);
  if (formula.kind === "label" || !(model.packed ?? model).labels?.some(([declared]) => declared === name)) return;
  const atoms = atomsOf(formula);
  const mayTell = atoms.every((atom) => atom.kind === "label" || stateComparison(atom));
  const expected = mayTell ? headsWhere(expandModel(model) as Automaton, formula) : undefined;
  const heads = expected && new HeadSet(listedIn(model, name));
  if (heads && (expected.size !== heads.size || [...expected].some((head) => !heads.has(...head)))) {
    throw new InputError(`the label ${name} does not hold where its name says`);
  }
  const holdsAtEnd = atoms.some(({ kind }) => kind !== "label") || holds(formula, () => false);
  if (!expected || holdsAtEnd) notes.push(`only --model can confirm that the label ${name} means what its name says`);
}

const [OTHER_STARTS, DEFAULT_COST] = ["other starts", "default cost"];

/** Where a query would mean one thing of the model on its own, and another of its source. */
export function lackedBy(model: Model, { starts, cost }: Subject): string[] {
  const ownDefault = orRefusal(() => costNamed("", costsOf(model)));
  const misleads = !(ownDefault instanceof InputError) && ownDefault !== orRefusal(() => cost(""));
  return [...(starts.length > 1 ? [OTHER_STARTS] : []), ...(misleads ? [DEFAULT_COST] : [])];
}

/** A certificate's model, taken on its own. Its `meta` can only keep a query from being answered. */
export function subjectAlone(model: Model, { build, lacks = [] }: Meta, notes: string[]): Subject {
  const costs = costsOf(model);
  return {
    kind: model.kind,
    hasChoices: hasChoices(model),
    get starts() {
      if (lacks.includes(OTHER_STARTS))
        throw new InputError("its source has several initial states, which needs --model");
      return model.kind === "ppda" ? [model.start] : [];
    },
    isPartial: build?.settled === true,
    names: once(() => namesIn(model)),
    label(formula) {
      if (model.kind === "ppda") vouchFor(formula, model, notes);
      return labelName(formula);
    },
    headsWith: (label) => listedIn(model, label),
    cost(name) {
      // A position counts the source's costs, of which the model may hold only some.
      if (typeof name === "number" && !costs.includes(String(name))) throw new InputError(`R{${name}} needs --model`);
      if (name === "" && lacks.includes(DEFAULT_COST)) throw new InputError("R without a name needs --model");
      if (name !== undefined) return costNamed(name, costs);
      if (!costs.includes(STEP_COST)) return undefined;
      notes.push(`the model counts its steps by its own cost ${quote(STEP_COST)}, which only --model can confirm`);
      return STEP_COST;
    },
  };
}
