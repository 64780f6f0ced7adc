/** Which variables are added to which, and how large a value must be for all comparisons to have one answer. */
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import { termsOf } from "../build/counters.js";
import type { Routine, Watch } from "../build/routines.js";
import { roleOf } from "../build/semantics.js";
import { type Fixed, fixedGlobalsOf, Slopes } from "../build/slopes.js";
import { has, listOf, readBy, riskOf } from "../build/slots.js";
import { valueNamedBy } from "../finals.js";
import { type Instruction, slotAt, type Term, type Variable } from "../ir.js";

/** What a term gains when each of these variables gains 1. No entry is 0. */
export type Gains = ReadonlyMap<Variable, Fraction>;

/** A value that is stored: by an assignment, a draw, an argument or a result. */
export interface Flow {
  readonly routine: Routine;
  readonly pc: number;
  readonly to: Variable;
  readonly from: Gains;
  /** Absent for a draw and for a result. */
  readonly value?: Term;
}

const isNumber = ({ type, length }: Variable): boolean =>
  length === undefined && (type.kind === "int" || type.kind === "number");

export class Flows {
  readonly all: Flow[] = [];
  /** By the instruction that pays a final value. */
  readonly finals = new Map<Instruction, Gains>();
  /** The variables that are read in some other way than in a sum, or in a comparison with a constant. */
  private readonly unfit = new Set<Variable>();
  private readonly slopes = new Map<Variable, readonly [up: Slopes, down: Slopes]>();
  private readonly byInstruction = new Map<Instruction, Flow[]>();
  readonly fixed: Fixed;

  constructor(
    readonly routines: readonly Routine[],
    private readonly watch: Watch,
  ) {
    this.fixed = fixedGlobalsOf(routines);
    for (const routine of routines) {
      routine.procedure.code.forEach((instruction, pc) => this.read(routine, pc, instruction));
      for (const test of routine.tests.flatMap((tests) => tests ?? [])) this.requireFlat(routine, test);
    }
    for (const flow of this.all) cached(this.byInstruction, flow.routine.procedure.code[flow.pc]!, () => []).push(flow);
  }

  at(routine: Routine, pc: number): readonly Flow[] {
    return this.byInstruction.get(routine.procedure.code[pc]!) ?? [];
  }

  fits(variable: Variable): boolean {
    return isNumber(variable) && !this.unfit.has(variable);
  }

  /** From `cap` upwards, and from `floor` downwards, no comparison tells values of these variables apart. */
  windowOf(variables: Iterable<Variable>): { readonly floor: bigint; readonly cap: bigint } {
    const caps = [...variables].flatMap((variable) => this.slopes.get(variable) ?? []).map(({ cap }) => cap);
    return { floor: caps.reduce((a, b) => (a < b ? a : b), 0n), cap: caps.reduce((a, b) => (a > b ? a : b), 0n) };
  }

  /** The program may tell large values of these variables apart modulo each of these. Even 1 tells fractions apart. */
  periodsOf(variables: Iterable<Variable>): bigint[] {
    return [...variables].flatMap((variable) => this.slopes.get(variable) ?? []).flatMap(({ period }) => period ?? []);
  }

  private read(routine: Routine, pc: number, instruction: Instruction): void {
    const { slots } = routine.procedure;
    const store = (to: Variable, value: Term): number =>
      this.all.push({ routine, pc, to, from: this.gainsOf(routine, value), value });
    if (instruction.op === "assign") {
      const [{ cell, value }, role] = [instruction, roleOf(routine, pc, instruction)];
      if (cell.op === "element") this.requireFlat(routine, cell.index);
      if (role === "stored") store(cell.op === "slot" ? slots[cell.slot]! : cell.array, value);
      else if (role === "checked") this.gainsOf(routine, value);
    } else if (instruction.op === "call") {
      const { callee } = routine.calls.get(pc)!;
      for (const [slot, value] of instruction.args) {
        if (has(callee.live[0]!, slot)) store(callee.procedure.slots[slot]!, value);
        else if (riskOf(value) !== undefined) this.gainsOf(routine, value);
      }
      for (const [from, to] of instruction.results.filter(([, to]) => has(routine.live[pc + 1]!, to)))
        this.all.push({ routine, pc, to: slots[to]!, from: this.gainsOf(callee, slotAt(from)) });
    } else if (instruction.op === "pay" && valueNamedBy(instruction.cost) !== undefined) {
      this.finals.set(instruction, this.finalGainsOf(routine, instruction.amount));
    } else if (instruction.op !== "pay" || this.watch.costs) {
      for (const term of termsOf(instruction)) this.requireFlat(routine, term);
      if (instruction.op === "uniform") this.all.push({ routine, pc, to: slots[instruction.slot]!, from: new Map() });
    }
  }

  private gainsOf({ procedure }: Routine, term: Term): Gains {
    const gains = new Map<Variable, Fraction>();
    for (const slot of listOf(readBy(term) & ~this.fixed.slots)) {
      const variable = procedure.slots[slot]!;
      if (!isNumber(variable)) continue;
      const sides = cached(
        this.slopes,
        variable,
        () => [new Slopes(slot, this.fixed, 1n, true), new Slopes(slot, this.fixed, -1n, true)] as const,
      );
      const [up, down] = sides.map((side) => side.of(term));
      if (!up || !down) this.unfit.add(variable);
      else if (up.sign !== 0) gains.set(variable, up);
    }
    return gains;
  }

  /** What is left to pay at the end must not be negative for the cap's sake alone, as in n-1. */
  private finalGainsOf(routine: Routine, amount: Term): Gains {
    const gains = this.gainsOf(routine, amount);
    for (const [variable, slope] of gains)
      for (const side of this.slopes.get(variable)!) side.settleSign(amount, slope);
    return gains;
  }

  private requireFlat(routine: Routine, term: Term): void {
    for (const variable of this.gainsOf(routine, term).keys()) this.unfit.add(variable);
  }
}

/** The variables that the value of `first` can be added to, in one step or more. */
export function downstreamOf({ all }: Flows, first: Variable): Set<Variable> {
  const [found, pending] = [new Set<Variable>(), [first]];
  for (const variable of pending) {
    for (const { to, from } of all)
      if (from.has(variable) && !found.has(to)) {
        found.add(to);
        pending.push(to);
      }
  }
  return found;
}

export const isOne = (slope: Fraction): boolean => slope.equals(Fraction.ONE);
