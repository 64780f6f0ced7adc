/** Sets of slots, as bits, and the slots that a term depends on. */
import { type Cell, isDivision, type Term } from "../ir.js";

export type Slots = bigint;

export const only = (slot: number): Slots => 1n << BigInt(slot);
export const range = (first: number, count: number): Slots => (only(count) - 1n) << BigInt(first);
export const has = (slots: Slots, slot: number): boolean => (slots & only(slot)) !== 0n;
export const setOf = (slots: readonly number[]): Slots => slots.reduce((all, slot) => all | only(slot), 0n);
export const listOf = (slots: Slots): number[] =>
  [...slots.toString(2)].reverse().flatMap((bit, slot) => (bit === "1" ? [slot] : []));

/** The slots that a cell may stand for. */
export const spanOf = (cell: Cell): Slots =>
  cell.op === "slot" ? only(cell.slot) : range(cell.array.slot, cell.array.length!);

export function readBy(term: Term): Slots {
  if ("slot" in term) return only(term.slot);
  if ("index" in term) return spanOf(term) | readBy(term.index);
  if ("operand" in term) return readBy(term.operand);
  return "left" in term ? readBy(term.left) | readBy(term.right) : 0n;
}

export const readByAll = (terms: readonly Term[]): Slots => terms.reduce((all, term) => all | readBy(term), 0n);

/** The slots that decide whether a term is an error, or undefined if it never is. They matter even if its value does not. */
export function riskOf(term: Term): Slots | undefined {
  if ("index" in term) return readBy(term.index);
  if ("operand" in term) return riskOf(term.operand);
  if (!("left" in term)) return undefined;
  const [left, right] = [riskOf(term.left), riskOf(term.right)];
  const safeDivisor = term.right.op === "constant" && term.right.value !== 0n;
  if (isDivision(term.op) && !safeDivisor) return (left ?? 0n) | readBy(term.right);
  if (right === undefined) return left;
  return right | (term.op === "and" || term.op === "or" ? readBy(term.left) : (left ?? 0n));
}
