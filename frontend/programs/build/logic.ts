/** Connectives on terms, which fold constants away. */
import { constant, type Term } from "../ir.js";

export const truth = (holds: boolean): Term => constant(holds ? 1n : 0n);
export const isNever = (term: Term): boolean => term.op === "constant" && term.value === 0n;

export const not = (operand: Term): Term =>
  operand.op === "constant" ? truth(isNever(operand)) : { op: "not", operand };

export function and(left: Term, right: Term): Term {
  if (isNever(left) || isNever(right)) return truth(false);
  if (left.op === "constant") return right;
  return right.op === "constant" ? left : { op: "and", left, right };
}

export const or = (left: Term, right: Term): Term => not(and(not(left), not(right)));

export function same(left: Term, right: Term): Term {
  if (left.op === "constant") return isNever(left) ? not(right) : right;
  return right.op === "constant" ? same(right, left) : { op: "=", left: not(left), right: not(right) };
}
