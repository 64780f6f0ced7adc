/**
 * The intermediate form. A procedure is a list of instructions over numbered slots, and every procedure numbers the
 * globals first. A call copies the globals in and back out, so a frame holds all that its future depends on.
 */
import type { Place } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import type { Expression } from "../../query/syntax.js";
import type { PositionKind } from "../../model/source.js";
import type { Language, Type } from "./syntax.js";

export const CALL_COST = "calls";
/** The label of a run that a failed `observe` has ended. */
export const REJECTED = "rejected";

/** A whole number is always a bigint. So are booleans (0 and 1) and symbols (their index). */
export type Exact = bigint | Fraction;

/** `divide` is exact, `quotient` rounds towards 0, `remainder` has the dividend's sign and `modulo` the divisor's. */
export type Division = "divide" | "quotient" | "remainder" | "modulo";
export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOp = "and" | "or" | "+" | "-" | "*" | "min" | Comparison | Division;

export const isDivision = (op: BinaryOp): op is Division =>
  op === "divide" || op === "quotient" || op === "remainder" || op === "modulo";

export type Cell =
  | { readonly op: "slot"; readonly slot: number }
  | { readonly op: "element"; readonly array: Variable; readonly index: Term };

/** An expression without effects. An undefined slot reads as 0. */
export type Term =
  | Cell
  | { readonly op: "constant"; readonly value: Exact }
  | { readonly op: "defined"; readonly slot: number }
  | { readonly op: "not"; readonly operand: Term }
  | { readonly op: "lookup"; readonly operand: Term; readonly table: (key: bigint) => bigint }
  | { readonly op: "wrap"; readonly operand: Term; readonly width: number; readonly signed: boolean }
  | { readonly op: BinaryOp; readonly left: Term; readonly right: Term };

export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly slot: number;
  /** Where it is declared. */
  readonly at?: number;
  /** An array takes this many slots. */
  readonly length?: number;
  /** The values that a declaration of pGCL allows. */
  readonly least?: bigint;
  readonly most?: bigint;
  readonly isConstant?: boolean;
}

export type Scope = ReadonlyMap<string, Variable>;

/** What a formula can see of a position of the trace. */
export interface Site {
  readonly kind: PositionKind;
  readonly procedure?: string;
  readonly scope: Scope;
  readonly label?: string;
  /** The position after the run has ended. */
  readonly ended?: boolean;
  /** Set at the test of a loop, which is a position only while the loop spins. */
  readonly loopEnd?: Target;
  /** The next position, seen before the step of its statement. Labels are judged here too; a trace has it just once. */
  readonly isEarly?: boolean;
}

/** The index of an instruction, filled in when the code gets there. */
export interface Target {
  pc: number;
}

/** From a slot of the callee to a slot of the caller. */
export type Copy = readonly [from: number, to: number];

export interface CallInstruction {
  readonly op: "call";
  readonly callee: Procedure;
  readonly args: readonly (readonly [slot: number, value: Term])[];
  /** Made in order on a normal return, after the globals. */
  readonly results: readonly Copy[];
  /** Where to go if the callee fails, with the values from before the call. */
  readonly onFail: Target;
  /** Takes the callee's globals even if it fails. */
  readonly keepsGlobals?: boolean;
}

export type Operation =
  | CallInstruction
  | { readonly op: "assign"; readonly cell: Cell; readonly value: Term }
  /** Goes to the next instruction if the test holds. */
  | { readonly op: "branch"; readonly test: Term; readonly otherwise: Target }
  | { readonly op: "jump"; readonly to: Target }
  /** With one weight fewer than targets, the last target takes the rest. */
  | { readonly op: "choose"; readonly weights: readonly Term[]; readonly targets: readonly Target[] }
  /** A scheduler picks the target. */
  | { readonly op: "decide"; readonly targets: readonly Target[] }
  /** Both ends are included. */
  | { readonly op: "uniform"; readonly slot: number; readonly low: Term; readonly high: Term }
  | { readonly op: "position"; readonly site: Site }
  /** `noun` is what a message calls the amount, if that is not "the cost". */
  | { readonly op: "pay"; readonly cost: string; readonly amount: Term; readonly noun?: string }
  /** These two are added in unbounded/. A variable cannot be held as was tried unless the test holds; a head ends. */
  | { readonly op: "assume"; readonly test: Term; readonly variable: Variable }
  | { readonly op: "pause"; readonly finals?: readonly (readonly [cost: string, slope: Fraction])[] }
  | { readonly op: "error"; readonly message: string }
  | { readonly op: "return" | "fail" };

/** `statement` counts the statements of the procedure from 1, as they are written. */
export type Instruction = Operation & { readonly at: number; readonly statement?: number };

export interface Procedure {
  readonly name: string;
  /** The variable of each slot. */
  readonly slots: Variable[];
  /** Where `return` puts its value. */
  result?: Variable;
  /** The values of a new frame, before the globals and the arguments are copied in. */
  readonly initial: (0 | undefined)[];
  readonly scope: Scope;
  /** The last two instructions are the only `return` and the only `fail`. */
  readonly code: Instruction[];
  /** The frame of a `query`, or the bottom frame. */
  readonly auxiliary: boolean;
}

export interface Program {
  readonly language: Language;
  /** The bottom frame. It sets the globals, calls the entry, and takes the positions after the end. */
  readonly start: Procedure;
  /** Those of the source, the entry included. */
  readonly procedures: readonly Procedure[];
  readonly entry: Procedure;
  readonly globals: Scope;
  /** The globals that were added for a query, and that the source cannot name. */
  readonly gauges: Scope;
  /** Of the globals and the gauges. */
  readonly globalSlots: number;
  readonly outcome: Scope;
  readonly symbols: readonly string[];
  /** Every label that a formula may name. */
  readonly labels: readonly string[];
  /** The program's own. */
  readonly costs: readonly string[];
  readonly hasChoices: boolean;
  /** Whether the label `REJECTED` is built in. */
  readonly mayReject: boolean;
  readonly notes: readonly string[];
  /** Whether a name is a constant or a symbol. */
  isConstant(name: string): boolean;
  /** The test of an atom. Only that of `[f|e]`, which is `scoped`, always has the language's own arithmetic. */
  lowerTest(test: Expression, scope: Scope, scoped: boolean): Term;
  locate(at: number): Place;
}

/** What the queries need a program to keep track of, beside its own variables and costs. */
export interface Extras {
  readonly gauges: readonly string[];
  /** Each is paid as a cost once the run has ended. */
  readonly finals: readonly Expression[];
  /** Whether nobody asks what a rejected run has paid for those. */
  readonly acceptedOnly?: boolean;
}

export const constant = (value: Exact): Term => ({ op: "constant", value });
export const slotAt = (slot: number): Cell => ({ op: "slot", slot });
export const exactOf = (fraction: Fraction): Exact => (fraction.den === 1n ? fraction.num : fraction);
export const slotsOf = ({ slot, length = 1 }: Variable): number[] => Array.from({ length }, (_, i) => slot + i);

/** The procedure, and all that it can come to call. */
export function proceduresFrom(first: Procedure): Procedure[] {
  const found = new Set([first]);
  for (const { code } of found)
    for (const instruction of code) if (instruction.op === "call") found.add(instruction.callee);
  return [...found];
}
