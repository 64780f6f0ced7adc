/** Which slots a frame or an exit keeps, and how their values are written. */
import type { Program, Variable } from "../ir.js";
import type { Routine } from "./routines.js";
import { listOf, type Slots } from "./slots.js";
import { showNumber, type Value, type Values } from "./values.js";

const MOST_DESCRIBED = 24;
const MOST_PIECES = 32;

export function showValue(value: Value, { type }: Variable, { symbols }: Program): string {
  if (type.kind === "bool") return value === 0 ? "false" : "true";
  return type.kind === "symbol" ? symbols[Number(value)]! : showNumber(value);
}

/** Some slots of a procedure. */
export class Layout {
  readonly slots: readonly number[];
  readonly variables: readonly Variable[];
  /** What goes before each value in a name. An array's elements run on, as in `a[0]=4,1,7`. */
  private readonly prefixes: readonly string[];
  /** For each slot, the least natural numbers with their prefix. */
  private readonly pieces: readonly string[][];

  constructor(
    readonly routine: Routine,
    slots: Slots,
    private readonly program: Program,
  ) {
    this.slots = listOf(slots);
    this.variables = this.slots.map((slot) => routine.procedure.slots[slot]!);
    this.pieces = this.slots.map(() => []);
    this.prefixes = this.variables.map((variable, i) => {
      if (variable === this.variables[i - 1] && this.slots[i] === this.slots[i - 1]! + 1) return ",";
      return `${i > 0 ? "," : ""}${this.nameAt(i)}=`;
    });
  }

  /** Whether each of these slots has a small number, or no value. */
  isSmall(values: Values): boolean {
    return this.slots.every((slot) => typeof (values[slot] ?? 0) === "number");
  }

  pack(values: Values): Values {
    return this.slots.map((slot) => values[slot]);
  }

  unpack(packed: Values): Values {
    const values: Values = this.routine.procedure.initial.slice();
    for (let i = 0; i < packed.length; i++) values[this.slots[i]!] = packed[i];
    return values;
  }

  show(packed: Values): string {
    return packed.map((value, i) => this.pieceFor(value, i)).join("");
  }

  /** That of `show`. */
  lengthOf(packed: Values): number {
    return packed.reduce((length: number, value, i) => length + this.pieceFor(value, i).length, 0);
  }

  private pieceFor(value: Value | undefined, i: number): string {
    const isCommon = typeof value === "number" && value >= 0 && value < MOST_PIECES;
    return isCommon ? (this.pieces[i]![value] ??= this.newPiece(value, i)) : this.newPiece(value, i);
  }

  private newPiece(value: Value | undefined, i: number): string {
    return this.prefixes[i] + (value === undefined ? "?" : showValue(value, this.variables[i]!, this.program));
  }

  /** For a message: the variables that the source names. */
  describe(packed: Values): string {
    const [scalars, elements] = [[] as string[], [] as string[]];
    this.variables.forEach((variable, i) => {
      const value = packed[i];
      if (value === undefined || /^(\$|return$)/.test(variable.name)) return;
      const list = variable.length === undefined ? scalars : elements;
      list.push(`${this.nameAt(i)}=${showValue(value, variable, this.program)}`);
    });
    const named = [...scalars, ...elements];
    return [...named.slice(0, MOST_DESCRIBED), ...(named.length > MOST_DESCRIBED ? ["..."] : [])].join(", ");
  }

  nameAt(i: number): string {
    const { name, length, slot } = this.variables[i]!;
    return length === undefined ? name : `${name}[${this.slots[i]! - slot}]`;
  }
}
