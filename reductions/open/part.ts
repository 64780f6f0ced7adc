/**
 * A part of a source, as a source of its own. A run that comes to an open state stays there and pays nothing more. The
 * part has one more label, `OPEN`, and gives a formula a label only if `OPEN` alone decides it at the open states.
 */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { once } from "../../common/maps.js";
import { buildFrom } from "../../model/building.js";
import { automatonOf, type Finite } from "../../model/finite.js";
import type { Head } from "../../model/heads.js";
import type { BuildRequest, Built, Part, Source } from "../../model/source.js";
import { negate } from "../../query/formulas.js";
import { labelName, showFormula } from "../../query/show.js";
import type { Formula } from "../../query/syntax.js";

/** It is known by its identity, so no label of a user's can be taken for it. */
export const OPEN: Formula = { kind: "label", name: "#open" };
export const orOpen = (formula: Formula): Formula => ({ kind: "or", left: formula, right: OPEN });
export const unlessOpen = (formula: Formula): Formula => ({ kind: "and", left: formula, right: negate(OPEN) });

/** What a formula comes to at the states that are open, or at the others. A boolean is what `OPEN` has decided. */
function assuming(formula: Formula, isOpen: boolean): Formula | boolean {
  if (formula === OPEN) return isOpen;
  if (formula.kind === "not") {
    const operand = assuming(formula.operand, isOpen);
    return typeof operand === "boolean" ? !operand : operand === formula.operand ? formula : negate(operand);
  }
  if (formula.kind !== "and" && formula.kind !== "or") return formula;
  const [left, right] = [assuming(formula.left, isOpen), assuming(formula.right, isOpen)];
  const decisive = formula.kind === "or";
  if (typeof left === "boolean") return left === decisive ? left : right;
  if (typeof right === "boolean") return right === decisive ? right : left;
  return left === formula.left && right === formula.right ? formula : { ...formula, left, right };
}

const unserved = (formula: Formula): InputError =>
  new InputError(`a part of the model has no label for ${showFormula(formula)}`);

export interface Cut {
  readonly source: Source;
  readonly explored: number;
  readonly open: number;
}

/** `runs` has the lengths of the stretches of explored and of open states, in turns. All later states are open. */
export function cut(whole: Source, request: BuildRequest, runs: readonly number[]): Cut {
  const flags: boolean[] = [];
  let [run, used] = [0, 0];
  function isOpen(): boolean {
    for (; run < runs.length && used >= runs[run]!; used = 0) run++;
    used++;
    return flags[flags.push(run >= runs.length || run % 2 === 1) - 1]!;
  }
  const { built, nameOf } = buildFrom(
    { labels: whole.labels, build: (own) => whole.parts!.build(own, isOpen) },
    request,
  );
  const names = new Map(request.labels.map((formula) => [showFormula(formula), nameOf(formula)]));
  const { finite, openHeads } = built as Part;

  /** Every state of a chain is a position, so there a label follows from those of its operands. */
  function columnOf(formula: Formula | boolean, { labels }: Finite): Uint8Array {
    if (typeof formula === "boolean") return new Uint8Array(flags.length).fill(Number(formula));
    const [own, opposite] = [formula, negate(formula)].map((each) => names.get(showFormula(each)));
    if (own !== undefined) return labels.get(own)!;
    if (whole.kind !== "chain") throw unserved(formula);
    if (opposite !== undefined) return labels.get(opposite)!.map((holds) => 1 - holds);
    if (formula.kind === "not") return columnOf(formula.operand, finite!).map((holds) => 1 - holds);
    if (formula.kind !== "and" && formula.kind !== "or") throw unserved(formula);
    const [left, right] = [columnOf(formula.left, finite!), columnOf(formula.right, finite!)];
    return left.map((holds, state) => (formula.kind === "and" ? holds & right[state]! : holds | right[state]!));
  }

  function headsOf(formula: Formula | boolean, { labels = [] }: Automaton): Head[] {
    if (formula === false) return [];
    const name = formula === true ? undefined : names.get(showFormula(formula));
    if (name === undefined) throw unserved(formula === true ? negate(OPEN) : formula);
    return labels.find(([own]) => own === name)![1];
  }

  function build({ labels: formulas }: BuildRequest): Built {
    const wanted = formulas.map((formula) => {
      const atOpen = assuming(formula, true);
      if (typeof atOpen !== "boolean") throw unserved(formula);
      return { name: labelName(formula), atOpen, elsewhere: assuming(formula, false) };
    });
    const { starts, wording, averaged, notes } = built;
    const common = { starts, wording, averaged, notes, outcomes: [] };
    if (!finite) {
      const model = built.model as Automaton;
      const labels = wanted.map(({ name, atOpen, elsewhere }): [string, Head[]] => [
        name,
        headsOf(elsewhere, model).concat(atOpen ? openHeads! : []),
      ]);
      return { ...common, model: { ...model, labels } };
    }
    const columns = wanted.map(
      ({ name, atOpen, elsewhere }) =>
        [name, columnOf(elsewhere, finite).map((holds, state) => (flags[state] ? Number(atOpen) : holds))] as const,
    );
    const labelled = { ...finite, labels: new Map(columns) };
    const model = once(() => automatonOf(labelled));
    return {
      ...common,
      finite: labelled,
      get model() {
        return model();
      },
    };
  }

  // Whatever else a source can do speaks of the whole.
  const { kind, summary, hasChoices, isContinuous, network, costs, defaultCost } = whole;
  const open = flags.filter(Boolean).length;
  return {
    source: { kind, summary, hasChoices, isContinuous, network, costs, defaultCost, notes: [], labels: [], build },
    explored: flags.length - open,
    open,
  };
}
