/** The linear system that a policy leaves of a block, in doubles. */
import type { Clock } from "../clock.js";
import { DoubleSolver, type SolveRoughly } from "../linear/double-solver.js";
import type { Pattern } from "../linear/matrix.js";
import type { Block } from "./block.js";

/** A pattern for all choices serves every policy, and so is planned once. It is used unless it is this much larger. */
const WIDER = 1.5;

/** Solves (I − factor · P)·y = b for one policy's P. Both b and y are divided by the scale. */
export type Prepared = { readonly policy: Int32Array; readonly scale: Float64Array; readonly solve: SolveRoughly };

/** Row s has the targets of the choices from `first[s]` up to `end(s)`. */
function patternOf({ size, firstRule, target }: Block, first: Int32Array, end: (row: number) => number): Pattern {
  const [rowStart, columns] = [new Int32Array(size + 1), new Int32Array(target.length)];
  const lastSlot = new Int32Array(size).fill(-1);
  let entries = 0;
  for (let row = 0; row < size; rowStart[++row] = entries) {
    for (let rule = firstRule[first[row]!]!, last = firstRule[end(row)]!; rule < last; rule++) {
      if (lastSlot[target[rule]!]! < rowStart[row]!) columns[(lastSlot[target[rule]!] = entries++)] = target[rule]!;
    }
  }
  return { size, rowStart, columns: columns.slice(0, entries) };
}

export const differences = (a: Int32Array, b: Int32Array): number =>
  a.reduce((count, choice, state) => count + Number(choice !== b[state]), 0);

export class PolicySystem {
  private readonly whole: Pattern;
  /** Without a policy, it serves all. */
  private planned?: { readonly pattern: Pattern; readonly solver: DoubleSolver; readonly policy?: Int32Array };

  constructor(
    private readonly block: Block,
    private readonly clock: Clock,
  ) {
    this.whole = patternOf(block, block.firstChoice, (row) => block.firstChoice[row + 1]!);
  }

  prepare(current: Int32Array, factor: number, scale: Float64Array): Prepared {
    const { size, firstRule, target, probability } = this.block;
    const policy = current.slice();
    if (!this.planned || (this.planned.policy && differences(policy, this.planned.policy) > 0)) {
      const own = patternOf(this.block, policy, (row) => policy[row]! + 1);
      const isShared = this.whole.columns.length <= WIDER * own.columns.length;
      const pattern = isShared ? this.whole : own;
      this.planned = { pattern, solver: new DoubleSolver(pattern, this.clock), policy: isShared ? undefined : policy };
    }
    const { pattern, solver } = this.planned;
    const [values, slotOf] = [new Float64Array(pattern.columns.length), new Int32Array(size)];
    for (let row = 0; row < size; row++) {
      for (let at = pattern.rowStart[row]!; at < pattern.rowStart[row + 1]!; at++) slotOf[pattern.columns[at]!] = at;
      for (let rule = firstRule[policy[row]!]!; rule < firstRule[policy[row]! + 1]!; rule++) {
        values[slotOf[target[rule]!]!]! += factor * probability[rule]! * (scale[target[rule]!]! / scale[row]!);
      }
    }
    return { policy, scale, solve: solver.for({ pattern, values }) };
  }
}
