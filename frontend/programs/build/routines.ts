/** The procedures that a run can reach, each with what the builder needs to know of it for one request. */
import type { Fraction } from "../../../common/fraction.js";
import {
  type CallInstruction,
  type Copy,
  type Instruction,
  type Procedure,
  type Program,
  type Site,
  slotsOf,
  type Term,
} from "../ir.js";
import { isNever } from "./logic.js";
import { listOf, setOf, type Slots, spanOf } from "./slots.js";

/** A counter stays at `cap` once it is there. What it would have gained is paid to each cost, times that cost's factor. */
export interface Ceiling {
  readonly cap: bigint;
  readonly charges: readonly (readonly [cost: string, factor: Fraction])[];
}

/** What a request wants to see of a run. */
export interface Watch {
  /** A trace shows every position. Otherwise only those are shown where a test holds. */
  readonly trace: boolean;
  /** Undefined for a site that is not watched. */
  testsAt(site: Site): readonly Term[] | undefined;
  /** Whether the program's costs are shown. */
  readonly costs: boolean;
  /** The slots of the bottom frame that the final states tell apart. */
  readonly outcome: Slots;
  /** Whether the stack must be that of the calls. */
  readonly showsCalls?: boolean;
  /** Whether a rejected run may pay anything for a final value. */
  readonly acceptedOnly?: boolean;
  /** By the assignment that raises the counter. */
  readonly ceilings?: ReadonlyMap<Instruction, Ceiling>;
}

export interface CallSite {
  readonly instruction: CallInstruction;
  readonly callee: Routine;
  /** All that is copied back, on a return and on a failure. No slot is written twice. */
  onReturn: readonly Copy[];
  onFail: readonly Copy[];
  /** What the caller's frame must hold during the call. */
  kept: Slots;
  /** The callee's exit can stand for the caller's, so the caller's frame is dropped. */
  isTail: boolean;
}

export class Routine {
  /** These three go by instruction. */
  readonly calls = new Map<number, CallSite>();
  readonly tests: (readonly Term[] | undefined)[];
  readonly live: Slots[];
  readonly callers = new Set<Routine>();
  readonly returnPc: number;
  readonly failPc: number;
  /** The globals that it or its callees may change, or that a scheduler may read there. They leave with its exit. */
  writes: Slots = 0n;
  /** Those of them that an assignment names. */
  assigns: Slots = 0n;
  canFail = false;
  isRecursive = false;

  constructor(
    readonly procedure: Procedure,
    watch: Watch,
  ) {
    const { code } = procedure;
    [this.returnPc, this.failPc] = [code.length - 2, code.length - 1];
    this.live = code.map(() => 0n);
    this.tests = code.map((instruction) => {
      const tests = instruction.op === "position" ? watch.testsAt(instruction.site) : undefined;
      return watch.trace || !tests?.every(isNever) ? tests : undefined;
    });
  }
}

/** Applies `update` until nothing changes. It returns the routines that its change affects. */
export function settle(routines: readonly Routine[], update: (routine: Routine) => Iterable<Routine>): void {
  const pending = new Set(routines.toReversed());
  for (const routine of pending) {
    pending.delete(routine);
    for (const affected of update(routine)) pending.add(affected);
  }
}

function findEffects(routine: Routine, globals: Slots): Iterable<Routine> {
  let { writes, assigns, canFail } = routine;
  for (const instruction of routine.procedure.code) {
    if (instruction.op === "assign") assigns |= spanOf(instruction.cell) & globals;
    if (instruction.op === "decide") writes |= globals;
    if (instruction.op === "branch" && instruction.otherwise.pc === routine.failPc) canFail = true;
  }
  for (const { instruction, callee } of routine.calls.values()) {
    writes |= callee.writes;
    assigns |= callee.assigns | (setOf(instruction.results.map(([, to]) => to)) & globals);
    canFail ||= callee.canFail && instruction.onFail.pc === routine.failPc;
  }
  writes |= assigns;
  if (writes === routine.writes && assigns === routine.assigns && canFail === routine.canFail) return [];
  [routine.writes, routine.assigns, routine.canFail] = [writes, assigns, canFail];
  return routine.callers;
}

/** Marks the routines that can reach a cycle of calls and be reached from one, by peeling off all others. */
function findRecursion(routines: readonly Routine[]): void {
  for (const routine of routines) routine.isRecursive = true;
  settle(routines, (routine) => {
    const [callers, callees] = [[...routine.callers], [...routine.calls.values()].map(({ callee }) => callee)];
    if (!routine.isRecursive || [callers, callees].every((side) => side.some((other) => other.isRecursive))) return [];
    routine.isRecursive = false;
    return [...callers, ...callees];
  });
}

/** The bottom frame's comes first. */
export function routinesOf(program: Program, watch: Watch): Routine[] {
  const found = new Map([[program.start, new Routine(program.start, watch)]]);
  for (const routine of found.values()) {
    routine.procedure.code.forEach((instruction, pc) => {
      if (instruction.op !== "call") return;
      const callee = found.get(instruction.callee) ?? new Routine(instruction.callee, watch);
      found.set(instruction.callee, callee);
      callee.callers.add(routine);
      routine.calls.set(pc, { instruction, callee, onReturn: [], onFail: [], kept: 0n, isTail: false });
    });
  }
  const routines = [...found.values()];
  const globalSlots = setOf([...program.globals.values()].flatMap(slotsOf));
  settle(routines, (routine) => findEffects(routine, globalSlots));
  findRecursion(routines);
  for (const site of routines.flatMap(({ calls }) => [...calls.values()])) {
    const globals = listOf(site.callee.writes).map((slot): Copy => [slot, slot]);
    site.onReturn = [...new Map([...globals, ...site.instruction.results].map((copy) => [copy[1], copy])).values()];
    site.onFail = site.instruction.keepsGlobals ? globals : [];
  }
  return routines;
}
