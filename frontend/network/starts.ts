/** Lists the start states without trying every valuation: it halves ranges, and drops the boxes that cannot hold one. */
import type { Compiler, Values } from "./compiler.js";
import { isCoded } from "./layout.js";
import type { Term } from "./network.js";
import { type Range, rangesOver } from "./ranges.js";
import { partsOf } from "./terms.js";

export interface StartVisitor {
  /** `values` now hold a start state. */
  found(): void;
  /** Called for each box that is looked at. */
  searched(): void;
}

/** `values` must hold the variables' initial values. */
export function forEachStart(compiler: Compiler, condition: Term, values: Values, visitor: StartVisitor): void {
  const { slots } = compiler.layout;
  const box = slots.map((slot, index): Range => {
    return slot.initial && !isCoded(slot) ? [values[index]!, values[index]!] : slot.range;
  });
  const width = (index: number): number => box[index]![1] - box[index]![0];
  const free = [...slots.keys()].filter((index) => !slots[index]!.initial);
  const read = new Set([...partsOf([condition])].flatMap((part) => (part.kind === "variable" ? [part.index] : [])));
  const constrained = free.filter((index) => read.has(index));
  const unconstrained = free.filter((index) => !read.has(index));
  const holds = compiler.predicate(condition);

  /** Counts through the variables that the condition does not read, like an odometer. */
  function listAll(): void {
    for (const index of unconstrained) values[index] = box[index]![0];
    for (;;) {
      visitor.found();
      const turning = unconstrained.findLastIndex((index) => values[index]! < box[index]![1]);
      if (turning < 0) return;
      values[unconstrained[turning]!]!++;
      for (const index of unconstrained.slice(turning + 1)) values[index] = box[index]![0];
    }
  }

  function search(isSure: boolean): void {
    visitor.searched();
    const widest = constrained.reduce((best, index) => (best < 0 || width(index) > width(best) ? index : best), -1);
    if (widest < 0 || width(widest) === 0) {
      for (const index of constrained) values[index] = box[index]![0];
      if (holds(values)) listAll();
      return;
    }
    const [surely, possibly] = isSure ? [1, 1] : rangesOver(box)(condition);
    if (possibly === 0) return;
    const [low, high] = box[widest]!;
    const middle = Math.floor((low + high) / 2);
    box[widest] = [low, middle];
    search(surely === 1);
    box[widest] = [middle + 1, high];
    search(surely === 1);
    box[widest] = [low, high];
  }

  search(false);
}
