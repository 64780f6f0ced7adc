/** A finite source with further labels, which hold on sets of states that an earlier round has found. */
import type { Automaton } from "../../checker/index.js";
import { once } from "../../common/maps.js";
import { buildFrom } from "../../model/building.js";
import { automatonOf, FINITE_STATE } from "../../model/finite.js";
import type { Head } from "../../model/heads.js";
import { headsLabelled } from "../../model/inspection.js";
import type { BuildRequest, Built, Source } from "../../model/source.js";
import { atomsOf, holds } from "../../query/formulas.js";
import { labelName } from "../../query/show.js";
import type { Formula } from "../../query/syntax.js";

/** For each state, 1 if it has the label. */
export type Marks = ReadonlyMap<string, Uint8Array>;

function buildMarked(source: Source, marks: Marks, request: BuildRequest): Built {
  const isMarked = (formula: Formula): boolean =>
    atomsOf(formula).some((atom) => atom.kind === "label" && marks.has(atom.name));
  const partsOf = (formula: Formula): Formula[] =>
    "left" in formula ? [formula.left, formula.right] : "operand" in formula ? [formula.operand] : [];
  // The source gets whole subformulas, in which one condition may guard another.
  const unmarkedIn = (formula: Formula): Formula[] =>
    isMarked(formula) ? partsOf(formula).flatMap(unmarkedIn) : [formula];
  // Only a model with every state has the numbers that the marks go by.
  const whole = { ...request, labels: request.labels.flatMap(unmarkedIn), settled: undefined, mayMerge: false };
  const { built, nameOf } = buildFrom(source, whole);
  const size = [...marks.values()][0]!.length;

  function statesWith(formula: Formula): Uint8Array {
    if (!isMarked(formula)) {
      const states = new Uint8Array(size);
      for (const [, symbol] of headsLabelled(built.finite ?? built.model, nameOf(formula))) states[Number(symbol)] = 1;
      return states;
    }
    if (formula.kind === "label") return marks.get(formula.name)!;
    const [first, second = first] = partsOf(formula).map(statesWith) as [Uint8Array, Uint8Array?];
    const at = (states: Uint8Array, state: number): Formula => ({ kind: "constant", value: states[state] === 1 });
    const parts = (state: number): object =>
      "left" in formula ? { left: at(first, state), right: at(second, state) } : { operand: at(first, state) };
    return first.map((_, state) => Number(holds({ ...formula, ...parts(state) }, () => false)));
  }

  const labels = new Map(request.labels.map((formula) => [labelName(formula), statesWith(formula)]));
  const finite = built.finite && { ...built.finite, labels };
  const headsIn = (states: Uint8Array): Head[] =>
    [...states.keys()].filter((state) => states[state]).map((state) => [FINITE_STATE, String(state)]);
  const model = once((): Automaton =>
    finite
      ? automatonOf(finite)
      : { ...(built.model as Automaton), labels: [...labels].map(([name, states]) => [name, headsIn(states)]) },
  );
  return Object.create(built, { finite: { value: finite }, model: { get: model } }) as Built;
}

/** Some members of a source are made on first use, so it is extended and not copied. */
export const withMarks = (source: Source, marks: Marks): Source =>
  Object.create(source, {
    labels: { value: [...source.labels, ...marks.keys()] },
    build: { value: (request: BuildRequest) => buildMarked(source, marks, request) },
  }) as Source;
