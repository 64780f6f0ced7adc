/** Where the matrix of a policy is not 0. An order of elimination is planned once for each pattern. */
import type { Pattern } from "../linear/matrix.js";
import type { Shape } from "./graph.js";

/** A pattern for all choices serves every policy. It is used unless it has this many times the entries of one policy's. */
const WIDER = 1.5;

type Sized = Shape & { readonly size: number };

/** Row s has the targets of the choices from `first[s]` up to `end(s)`, but for those outside. */
function patternOf({ size, firstRule, target }: Sized, first: Int32Array, end: (row: number) => number): Pattern {
  const [rowStart, columns] = [new Int32Array(size + 1), new Int32Array(target.length)];
  const lastSlot = new Int32Array(size).fill(-1);
  let entries = 0;
  for (let row = 0; row < size; rowStart[++row] = entries) {
    for (let rule = firstRule[first[row]!]!, last = firstRule[end(row)]!; rule < last; rule++) {
      const column = target[rule]!;
      if (column < size && lastSlot[column]! < rowStart[row]!) columns[(lastSlot[column] = entries++)] = column;
    }
  }
  return { size, rowStart, columns: columns.slice(0, entries) };
}

/** At how many states two policies differ. */
export const differences = (a: Int32Array, b: Int32Array): number =>
  a.reduce((count, choice, state) => count + Number(choice !== b[state]), 0);

export class Patterns {
  private readonly whole: Pattern;
  /** Without a policy, it serves all. */
  private last?: { readonly pattern: Pattern; readonly policy?: Int32Array };

  constructor(private readonly shape: Sized) {
    this.whole = patternOf(shape, shape.firstChoice, (row) => shape.firstChoice[row + 1]!);
  }

  /** The same object as last time, if that still serves. */
  of(policy: Int32Array): Pattern {
    if (!this.last || (this.last.policy && differences(policy, this.last.policy) > 0)) {
      const own = patternOf(this.shape, policy, (row) => policy[row]! + 1);
      const isShared = this.whole.columns.length <= WIDER * own.columns.length;
      this.last = isShared ? { pattern: this.whole } : { pattern: own, policy: policy.slice() };
    }
    return this.last.pattern;
  }
}

/** Calls `visit` for each rule of the policy, with its entry in the pattern, or -1 if it leads outside. */
export function eachEntry(
  { size, firstRule, target }: Sized,
  { rowStart, columns }: Pattern,
  policy: Int32Array,
  visit: (row: number, rule: number, entry: number) => void,
): void {
  const entryOf = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    for (let at = rowStart[row]!; at < rowStart[row + 1]!; at++) entryOf[columns[at]!] = at;
    for (let rule = firstRule[policy[row]!]!; rule < firstRule[policy[row]! + 1]!; rule++) {
      visit(row, rule, target[rule]! < size ? entryOf[target[rule]!]! : -1);
    }
  }
}
