/** Most instructions only mark a position or count a step. A run passes a row of those at once. */
import { STEP_COST } from "../../../common/names.js";
import type { Term } from "../ir.js";
import type { Routine, Watch } from "./routines.js";

export interface IdleRow {
  readonly instructions: number;
  /** What it pays to the count of steps. */
  readonly steps: number;
  /** The first instruction after it. */
  readonly end: number;
}

const isOne = (term: Term): boolean => term.op === "constant" && term.value === 1n;

/** The row that starts here, which may be empty. It changes no value, and shows nothing. */
export function idleRowAt({ procedure, tests }: Routine, start: number, { costs }: Watch): IdleRow {
  for (let pc = start, instructions = 0, steps = 0; ; instructions++) {
    const instruction = procedure.code[pc]!;
    if (instruction.op === "jump" && instruction.to.pc > pc) pc = instruction.to.pc;
    else if (instruction.op === "position" && !tests[pc]) pc++;
    else if (instruction.op === "pay" && !costs) pc++;
    else if (instruction.op === "pay" && instruction.cost === STEP_COST && isOne(instruction.amount))
      [pc, steps] = [pc + 1, steps + 1];
    else return { instructions, steps, end: pc };
  }
}
