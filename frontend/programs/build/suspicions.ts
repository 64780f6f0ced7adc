/** Notes on formulas that may not say what their author meant. */
import { quote } from "../../../common/names.js";
import { atomsOf } from "../../../query/formulas.js";
import { showFormula } from "../../../query/show.js";
import type { Formula } from "../../../query/syntax.js";
import { REJECTED } from "../ir.js";
import { type Atoms, holdsOnlyAtEnd } from "./atoms.js";

/** A formula that holds where a label holds for a doubtful reason, and the note to give if a run gets there. */
export interface Suspicion {
  readonly formula: Formula;
  readonly note: string;
}

/** A condition is false where its variables are out of scope, so `G n<3` fails before the first call. */
function absenceIn(label: Formula, atoms: Atoms): Suspicion[] {
  const negated = new Set<string>();

  /** Makes each negated condition hold where its variables are absent. */
  function lenient(formula: Formula, isNegated: boolean): Formula {
    if ("operand" in formula) return { ...formula, operand: lenient(formula.operand, !isNegated) };
    if ("left" in formula) {
      const left = lenient(formula.left, isNegated !== (formula.kind === "implies"));
      return { ...formula, left, right: lenient(formula.right, isNegated) };
    }
    if (!isNegated || !("test" in formula) || atoms.placeIn(formula) !== undefined) return formula;
    negated.add(showFormula(formula));
    return { kind: "not", operand: { ...formula, test: { kind: "unary", op: "!", operand: formula.test } } };
  }

  const formula: Formula = { kind: "and", left: label, right: { kind: "not", operand: lenient(label, false) } };
  const note =
    `a run passes positions where ${[...negated].join(" or ")} counts as false, because a variable is out of scope ` +
    "or has no value yet; to pass over those, say what must not happen, as in G !(n>=3) for G n<3";
  return negated.size > 0 ? [{ formula, note }] : [];
}

export const REJECTED_COUNT = `the runs that a failed observe has ended count too; to leave those out, ask for E=? [... given F terminated & !${quote(REJECTED)}]`;

/** A run that a failed `observe` has ended has terminated too, and still has its globals. */
function rejectionIn(label: Formula): Suspicion[] {
  const atoms = atomsOf(label);
  const mindsRejection = atoms.some((atom) => atom.kind === "label" && atom.name === REJECTED);
  if (mindsRejection || !holdsOnlyAtEnd(label) || !atoms.some((atom) => "test" in atom)) return [];
  const note = `${showFormula(label)} holds on some runs that a failed observe has ended; to leave those out, add & !${quote(REJECTED)}`;
  return [{ formula: { kind: "and", left: label, right: { kind: "label", name: REJECTED } }, note }];
}

export function suspicionsOf(label: Formula, atoms: Atoms, mayReject: boolean): Suspicion[] {
  return [...absenceIn(label, atoms), ...(mayReject ? rejectionIn(label) : [])];
}

/** The bare names that a local variable shares with a procedure or a kind of position. */
export function ambiguitiesOf(labels: readonly Formula[], atoms: Atoms): string[] {
  return labels
    .flatMap(atomsOf)
    .flatMap((atom) => atoms.placeIn(atom) ?? [])
    .filter((name) => atoms.isVariable(name))
    .map(
      (name) =>
        `until the run ends, a bare ${name} means the procedure or the kind of position; for the variable, write ${name}=true`,
    );
}
