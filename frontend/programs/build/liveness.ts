/**
 * Finds the slots whose values can still matter: to a branch, a probability, a cost, a run-time error, or to what the
 * request watches. A value that only feeds dead slots is dead too, so an idle counter costs nothing.
 */
import { isDeepStrictEqual } from "node:util";
import type { Copy, Program, Term } from "../ir.js";
import { type CallSite, type Routine, routinesOf, settle, type Watch } from "./routines.js";
import { has, listOf, only, range, readBy, readByAll, riskOf, setOf, type Slots, spanOf } from "./slots.js";

/** Asks the callee's exit for the slots that are live after `copies`, and gives those that the caller must keep. */
function across(copies: readonly Copy[], after: Slots, callee: Routine, exitPc: number, touched: Set<Routine>): Slots {
  const wanted = callee.live[exitPc]! | setOf(copies.filter(([, to]) => has(after, to)).map(([from]) => from));
  if (wanted !== callee.live[exitPc]) touched.add(callee);
  callee.live[exitPc] = wanted;
  return after & ~setOf(copies.map(([, to]) => to));
}

function beforeCall({ live, calls }: Routine, pc: number, globals: Slots, touched: Set<Routine>): Slots {
  const site = calls.get(pc)!;
  const { callee, instruction } = site;
  site.kept = across(site.onReturn, live[pc + 1]!, callee, callee.returnPc, touched);
  if (callee.canFail) site.kept |= across(site.onFail, live[instruction.onFail.pc]!, callee, callee.failPc, touched);
  const needed = callee.live[0]!;
  const passed = instruction.args.map(([slot, value]) => (has(needed, slot) ? readBy(value) : (riskOf(value) ?? 0n)));
  return passed.reduce((all, slots) => all | slots, site.kept | (needed & globals));
}

function before(routine: Routine, pc: number, watch: Watch, globals: Slots, touched: Set<Routine>): Slots {
  const { live, procedure, tests } = routine;
  const [instruction, after] = [procedure.code[pc]!, live[pc + 1] ?? 0n];
  switch (instruction.op) {
    case "assign": {
      const { cell, value } = instruction;
      const inputs = after & spanOf(cell) ? readBy(value) : (riskOf(value) ?? 0n);
      return inputs | (cell.op === "slot" ? after & ~only(cell.slot) : after | readBy(cell.index));
    }
    case "branch":
      return readBy(instruction.test) | after | live[instruction.otherwise.pc]!;
    case "assume":
      return readBy(instruction.test) | after;
    case "pause":
      return after;
    case "jump":
      return live[instruction.to.pc]!;
    case "choose":
      return instruction.targets.reduce((all, { pc }) => all | live[pc]!, readByAll(instruction.weights));
    case "decide":
      return instruction.targets.reduce((all, { pc }) => all | live[pc]!, 0n);
    case "uniform":
      return (after & ~only(instruction.slot)) | readBy(instruction.low) | readBy(instruction.high);
    case "position":
      return after | readByAll(tests[pc] ?? []);
    case "pay":
      return watch.costs ? after | readBy(instruction.amount) : after;
    case "call":
      return beforeCall(routine, pc, globals, touched);
    default:
      return live[pc]!;
  }
}

/** Whether nothing that can be seen happens between `pc` and the return, but for the tests that were just `seen`. */
function returnsAtOnce(routine: Routine, start: number, seen?: readonly Term[]): boolean {
  const showsNothing = (pc: number): boolean => !routine.tests[pc] || isDeepStrictEqual(routine.tests[pc], seen);
  for (let pc = start; pc !== routine.returnPc;) {
    const instruction = routine.procedure.code[pc]!;
    if (instruction.op === "jump" && instruction.to.pc > pc) pc = instruction.to.pc;
    else if (instruction.op === "position" && showsNothing(pc)) pc++;
    else return false;
  }
  return true;
}

function isTail(program: Program, routine: Routine, pc: number, { callee, instruction, onReturn }: CallSite): boolean {
  const exit = routine.live[routine.returnPc]!;
  const passesOn = (slot: number): boolean => onReturn.some(([from, to]) => from === slot && to === slot);
  const failsAlike =
    instruction.onFail.pc === routine.failPc && (routine.live[routine.failPc]! | callee.live[callee.failPc]!) === 0n;
  const exitsAlike = exit === callee.live[callee.returnPc] && listOf(exit).every(passesOn);
  // Bounds over schedulers are tight only while the stack is bounded. Choices come with pGCL, which has only globals,
  // so there the caller's `ret` just repeats the callee's, unless a gauge tells the two apart.
  const seen = program.hasChoices && program.gauges.size === 0 ? callee.tests[callee.returnPc - 1] : undefined;
  return exitsAlike && (failsAlike || !callee.canFail) && returnsAtOnce(routine, pc + 1, seen);
}

/** The routine of the bottom frame comes first. */
export function analyse(program: Program, watch: Watch): Routine[] {
  const [routines, globals] = [routinesOf(program, watch), range(0, program.globalSlots)];
  const start = routines[0]!;
  start.live[start.returnPc] = watch.outcome;
  settle(routines, (routine) => {
    const [touched, { live }] = [new Set<Routine>(), routine];
    for (let pc = routine.returnPc - 1; pc >= 0; pc--) {
      const slots = before(routine, pc, watch, globals, touched);
      if (slots === live[pc]) continue;
      live[pc] = slots;
      touched.add(routine);
      if (pc === 0) for (const caller of routine.callers) touched.add(caller);
    }
    return touched;
  });
  for (const routine of routines.slice(1))
    for (const [pc, site] of routine.calls) site.isTail = isTail(program, routine, pc, site);
  return routines;
}
