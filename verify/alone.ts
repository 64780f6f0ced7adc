/** A certificate's model, taken without its source. Its `meta` can only keep a query from being answered. */
import type { Automaton, Model } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { once } from "../common/maps.js";
import { quote, STEP_COST } from "../common/names.js";
import { headsWhere, stateComparison } from "../frontend/stacks/labels.js";
import { costNamed } from "../model/building.js";
import { expandModel } from "../model/encoding/index.js";
import { HeadSet } from "../model/heads.js";
import { costsOf, hasChoices, headsLabelled, namesIn } from "../model/inspection.js";
import { atomsOf, holds } from "../query/formulas.js";
import { labelName } from "../query/show.js";
import type { Formula } from "../query/syntax.js";
import type { Subject } from "../reductions/subject.js";
import { DEFAULT_COST, hasOwnStates, type Meta, OTHER_STARTS, OTHER_STATES } from "./meta.js";

/** Without the source, a label that stands for a formula is held to that formula wherever the model allows. */
function vouchFor(formula: Formula, model: Automaton, meta: Meta, notes: string[]): void {
  const name = labelName(formula);
  if (formula.kind === "label" || !(model.packed ?? model).labels?.some(([declared]) => declared === name)) return;
  const atoms = atomsOf(formula);
  const mayTell = atoms.every((atom) => atom.kind === "label" || (hasOwnStates(model, meta) && stateComparison(atom)));
  const expected = mayTell ? headsWhere(expandModel(model) as Automaton, formula) : undefined;
  const heads = expected && new HeadSet(headsLabelled(model, name));
  if (heads && (expected.size !== heads.size || [...expected].some((head) => !heads.has(...head)))) {
    throw new InputError(`the label ${name} does not hold where its name says`);
  }
  const holdsAtEnd = atoms.some(({ kind }) => kind !== "label") || holds(formula, () => false);
  if (!expected || holdsAtEnd) notes.push(`only --model can confirm that the label ${name} means what its name says`);
}

export function subjectAlone(model: Model, meta: Meta, notes: string[]): Subject {
  const { build, lacks = [] } = meta;
  const costs = costsOf(model);
  return {
    problem: { name: "model", model },
    kind: model.kind,
    hasChoices: hasChoices(model),
    get starts() {
      if (lacks.includes(OTHER_STATES)) throw new InputError("its model is only a part of its source's");
      if (lacks.includes(OTHER_STARTS))
        throw new InputError("its source has several initial states, which needs --model");
      return model.kind === "ppda" ? [model.start] : [];
    },
    isPartial: build?.settled === true,
    names: once(() => namesIn(model)),
    label(formula) {
      if (model.kind === "ppda") vouchFor(formula, model, meta, notes);
      return labelName(formula);
    },
    headsWith: (label) => headsLabelled(model, label),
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
