/**
 * Finds the *counters*: the globals that are set before anything adds to them, are then only added to, and are only
 * compared with constants or summed in a final value. All values of a counter from its cap upwards behave alike.
 */
import type { Fraction } from "../../../common/fraction.js";
import { valueNamedBy } from "../finals.js";
import { type Instruction, type Program, slotAt, type Term } from "../ir.js";
import type { Ceiling, Routine, Watch } from "./routines.js";
import { Slopes } from "./slopes.js";
import { has, readBy, spanOf } from "./slots.js";

export interface Counter extends Ceiling {
  readonly slot: number;
  readonly increments: readonly Instruction[];
}

export function termsOf(instruction: Instruction): readonly Term[] {
  switch (instruction.op) {
    case "assign":
      return [instruction.value];
    case "branch":
    case "assume":
      return [instruction.test];
    case "choose":
      return instruction.weights;
    case "uniform":
      return [instruction.low, instruction.high];
    case "pay":
      return [instruction.amount];
    case "call":
      return instruction.args.map(([, argument]) => argument);
    default:
      return [];
  }
}

/** The instructions that run at most once, before anything adds to the slot: the first ones of the run. */
function prologueOf({ entry }: Program, routines: readonly Routine[], slot: number): Set<Instruction> {
  const [start, main] = [routines[0]!, routines.find(({ procedure }) => procedure === entry)!];
  if (main.callers.size > 1) return new Set(start.procedure.code);
  let end = entry.code.findIndex((instruction, pc) =>
    instruction.op === "assign"
      ? has(spanOf(instruction.cell) & readBy(instruction.value), slot)
      : has(main.calls.get(pc)?.callee.writes ?? 0n, slot),
  );
  if (end < 0) end = entry.code.length;
  // A loop that holds the end may come back to its own start, so it is left out whole.
  for (let pc = end; pc < entry.code.length; pc++) {
    const instruction = entry.code[pc]!;
    if (instruction.op === "jump") end = Math.min(end, instruction.to.pc);
  }
  return new Set([...start.procedure.code, ...entry.code.slice(0, end)]);
}

function counterAt(program: Program, routines: readonly Routine[], watch: Watch, slot: number): Counter | undefined {
  const [slopes, prologue] = [new Slopes(slot), prologueOf(program, routines, slot)];
  const [increments, charges] = [[] as Instruction[], [] as [string, Fraction][]];

  const rejectedFrom = [...routines[0]!.calls.values()][0]!.instruction.onFail.pc;
  const paysOnRejection = (instruction: Instruction, pc: number): boolean =>
    pc >= rejectedFrom && instruction.op === "pay" && has(readBy(instruction.amount), slot);

  function fits(instruction: Instruction): boolean {
    if (instruction.op === "assign" && has(spanOf(instruction.cell), slot)) {
      if (instruction.cell.op !== "slot") return false;
      if (!has(readBy(instruction.value), slot)) return prologue.has(instruction);
      increments.push(instruction);
      return slopes.isFlat({ op: "-", left: instruction.value, right: slotAt(slot) });
    }
    if (instruction.op !== "pay") return termsOf(instruction).every((term) => slopes.isFlat(term));
    if (!watch.costs) return true;
    if (valueNamedBy(instruction.cost) === undefined) return !has(readBy(instruction.amount), slot);
    const slope = slopes.of(instruction.amount);
    if (!slope || slope.sign === 0) return slope !== undefined;
    if (slope.sign < 0) return false;
    // What is left to pay at the end must not be negative for the cap's sake alone, as in n-1.
    slopes.settleSign(instruction.amount, slope);
    if (!charges.some(([cost]) => cost === instruction.cost)) charges.push([instruction.cost, slope]);
    return true;
  }

  const isCounter = routines.every(
    ({ procedure, tests }) =>
      procedure.code.every(fits) && tests.flatMap((own) => own ?? []).every((test) => slopes.isFlat(test)),
  );
  // A failed call takes back what it has added, but not what it has paid for that.
  const isTakenBack = routines.some(({ calls }) =>
    [...calls.values()].some(({ callee, onFail }) => callee.canFail && onFail.length === 0 && has(callee.writes, slot)),
  );
  if (isTakenBack && routines[0]!.procedure.code.some(paysOnRejection)) return undefined;
  return isCounter && increments.length > 0 ? { slot, cap: slopes.cap, charges, increments } : undefined;
}

/** Those that are live. A word has a bound already, and an outcome must be known exactly. */
export function countersOf(program: Program, routines: readonly Routine[], watch: Watch): Counter[] {
  const live = routines.flatMap((routine) => routine.live).reduce((all, slots) => all | slots);
  return [...program.globals.values()]
    .filter(({ type, slot }) => (type.kind === "int" || type.kind === "number") && has(live & ~watch.outcome, slot))
    .flatMap(({ slot }) => counterAt(program, routines, watch, slot) ?? []);
}
