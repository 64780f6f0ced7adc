/** Small operations on formulas. */
import type { Atom, Connective, Formula, Question, Window } from "./syntax.js";

const CONNECTIVES: Record<Connective, (left: boolean, right: boolean) => boolean> = {
  and: (left, right) => left && right,
  or: (left, right) => left || right,
  xor: (left, right) => left !== right,
  implies: (left, right) => !left || right,
  iff: (left, right) => left === right,
};

export function isAtom(formula: Formula): formula is Atom {
  return formula.kind !== "constant" && !("operand" in formula) && !("left" in formula);
}

export function isStateFormula(formula: Formula): boolean {
  if ("operand" in formula) return formula.kind === "not" && isStateFormula(formula.operand);
  if (!("left" in formula)) return true;
  return formula.kind in CONNECTIVES && isStateFormula(formula.left) && isStateFormula(formula.right);
}

/** From left to right, with repeats. */
export function atomsOf(formula: Formula): Atom[] {
  if ("operand" in formula) return atomsOf(formula.operand);
  if ("left" in formula) return [...atomsOf(formula.left), ...atomsOf(formula.right)];
  return isAtom(formula) ? [formula] : [];
}

export function hasWindow(formula: Formula): boolean {
  if ("operand" in formula) return hasWindow(formula.operand);
  return "left" in formula && (formula.kind === "windowed" || hasWindow(formula.left) || hasWindow(formula.right));
}

export function conjunctsOf(formula: Formula): Formula[] {
  return formula.kind === "and" ? [...conjunctsOf(formula.left), ...conjunctsOf(formula.right)] : [formula];
}

export function negate(formula: Formula): Formula {
  return formula.kind === "not" ? formula.operand : { kind: "not", operand: formula };
}

/** The truth of a state formula. `&`, `|` and `=>` look at their right side only when it matters. */
export function holds(formula: Formula, atomHolds: (atom: Atom) => boolean): boolean {
  if (formula.kind === "constant") return formula.value;
  if (isAtom(formula)) return atomHolds(formula);
  if (formula.kind === "not") return !holds(formula.operand, atomHolds);
  if (!("left" in formula) || !(formula.kind in CONNECTIVES)) throw new Error(`${formula.kind} in a state formula`);
  const [connective, left] = [CONNECTIVES[formula.kind as Connective], holds(formula.left, atomHolds)];
  const decided = connective(left, true) === connective(left, false);
  return connective(left, decided || holds(formula.right, atomHolds));
}

/** Each operator with a window is an until, or the negation of one. `F` and `G` have `true` on the left. */
export function windowed(op: "F" | "G" | "U" | "W" | "R", left: Formula, right: Formula, window: Window): Formula {
  const until = (a: Formula, b: Formula): Formula => ({ kind: "windowed", left: a, right: b, window });
  if (op === "F" || op === "U") return until(left, right);
  if (op === "W") return negate(until(negate(right), { kind: "and", left: negate(left), right: negate(right) }));
  return negate(until(op === "G" ? left : negate(left), negate(right)));
}

/** A lone window between state formulas is a kind of question of its own. */
export function chanceQuestion(formula: Formula): Question {
  let [inner, negated] = [formula, false];
  while (inner.kind === "not") [inner, negated] = [inner.operand, !negated];
  if (inner.kind !== "windowed" || !isStateFormula(inner.left) || !isStateFormula(inner.right))
    return { kind: "probability", formula };
  return { kind: "bounded", left: inner.left, right: inner.right, window: inner.window, negated };
}

/** The probability of reaching `target`, not after a `stop`, or else of failing to. */
export type Reachability = { readonly of: "reach" | "avoid"; readonly target: Formula; readonly stop?: Formula };

export function asReachability(formula: Formula): Reachability | undefined {
  if (formula.kind === "not") {
    const inner = asReachability(formula.operand);
    return inner && { ...inner, of: inner.of === "reach" ? "avoid" : "reach" };
  }
  if (formula.kind === "eventually" && isStateFormula(formula.operand)) return { of: "reach", target: formula.operand };
  if (formula.kind === "always" && isStateFormula(formula.operand))
    return { of: "avoid", target: negate(formula.operand) };
  if (formula.kind !== "until" || !isStateFormula(formula.left) || !isStateFormula(formula.right)) return undefined;
  return { of: "reach", target: formula.right, stop: negate(formula.left) };
}
