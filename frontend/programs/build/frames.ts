/** The automaton's stack symbols and states: the live values of a frame, and of a procedure's exit, under a name. */
import { type Program, REJECTED, type Variable } from "../ir.js";
import type { Costs } from "./costs.js";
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
  /** For each slot, the first few values with their prefix. */
  private readonly pieces: readonly Map<Value | undefined, string>[];

  constructor(
    readonly routine: Routine,
    slots: Slots,
    private readonly program: Program,
  ) {
    this.slots = listOf(slots);
    this.variables = this.slots.map((slot) => routine.procedure.slots[slot]!);
    this.pieces = this.slots.map(() => new Map());
    this.prefixes = this.variables.map((variable, i) => {
      if (variable === this.variables[i - 1] && this.slots[i] === this.slots[i - 1]! + 1) return ",";
      return `${i > 0 ? "," : ""}${this.nameAt(i)}=`;
    });
  }

  pack(values: Values): Values {
    return this.slots.map((slot) => values[slot]);
  }

  unpack(packed: Values): Values {
    const values: Values = this.routine.procedure.initial.slice();
    this.slots.forEach((slot, i) => (values[slot] = packed[i]));
    return values;
  }

  show(packed: Values): string {
    return packed.map((value, i) => this.pieces[i]!.get(value) ?? this.pieceFor(value, i)).join("");
  }

  private pieceFor(value: Value | undefined, i: number): string {
    const piece = this.prefixes[i] + (value === undefined ? "?" : showValue(value, this.variables[i]!, this.program));
    if (this.pieces[i]!.size < MOST_PIECES) this.pieces[i]!.set(value, piece);
    return piece;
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

export interface Snapshot {
  readonly id: number;
  name: string;
  readonly layout: Layout;
  readonly packed: Values;
}

/** A place in a routine. A frame that *waits* is at a call, under the callee's frame. */
export interface Point {
  readonly name: string;
  readonly layout: Layout;
  readonly pc: number;
  readonly waits: boolean;
}

export interface Frame extends Snapshot {
  readonly point: Point;
  /** Set on a symbol that only pays these costs, in whatever state it is met. */
  readonly toll?: Costs;
  /** Set on a symbol that stands for a whole stack: the frames under this one. */
  readonly under?: readonly Frame[];
}

/** What a frame leaves when it ends. The state between two steps of a frame is the exit that has no values. */
export interface Exit extends Snapshot {
  readonly failed: boolean;
}

export class Frames {
  readonly running: Exit;
  private readonly frames = new Map<string, Frame>();
  private readonly exits = new Map<string, Exit>();
  private lastId = 0;
  private readonly points = new Map<Routine, Point[]>();
  private readonly uses = new Map<string, number>();

  constructor(
    private readonly program: Program,
    /** Told of each new frame and exit. */
    private readonly onNew: (snapshot: Snapshot) => void,
    start: Routine,
  ) {
    this.running = { id: 0, name: "ok", layout: new Layout(start, 0n, program), packed: [], failed: false };
  }

  layoutAt(routine: Routine, pc: number): Layout {
    return this.pointAt(routine, pc, false).layout;
  }

  frame(routine: Routine, pc: number, values: Values, waits: boolean): Frame {
    const point = this.pointAt(routine, pc, waits);
    const { layout } = point;
    const packed = layout.pack(values);
    const name = packed.length === 0 ? point.name : [point.name, "(", layout.show(packed), ")"].join("");
    return this.frames.get(name) ?? this.remember(this.frames, { id: ++this.lastId, name, layout, packed, point });
  }

  toll(shown: string, toll: Costs): Frame {
    const [name, { layout }] = [`<pay>(${shown})`, this.running];
    const known = this.frames.get(name);
    if (known) return known;
    const point = { name, layout, pc: 0, waits: false };
    return this.remember(this.frames, { id: ++this.lastId, name, layout, packed: [], point, toll });
  }

  /** Exits with one name hold the same list of values, and the caller knows which slots those are. */
  exit(routine: Routine, pc: number, values: Values): Exit {
    const [layout, failed] = [this.layoutAt(routine, pc), pc === routine.failPc];
    const packed = layout.pack(values);
    if (packed.length === 0 && !failed) return this.running;
    const shown = layout.show(packed);
    const name = failed ? REJECTED + (shown && `(${shown})`) : shown;
    return this.exits.get(name) ?? this.remember(this.exits, { id: ++this.lastId, name, layout, packed, failed });
  }

  private remember<T extends Snapshot>(table: Map<string, T>, snapshot: T): T {
    table.set(snapshot.name, snapshot);
    this.onNew(snapshot);
    return snapshot;
  }

  private pointAt(routine: Routine, pc: number, waits: boolean): Point {
    const points = this.points.get(routine) ?? this.points.set(routine, []).get(routine)!;
    return (points[2 * pc + Number(waits)] ??= {
      name: pc >= routine.returnPc ? "" : this.nameFor(routine, pc, waits),
      layout: new Layout(routine, waits ? routine.calls.get(pc)!.kept : routine.live[pc]!, this.program),
      pc,
      waits,
    });
  }

  /**
   * `f` is the entry of f, `f@7` is in its 7th statement, and `f@7+` waits for a call there. Repeats get `.2`, `.3` and
   * so on. No name has a line number, so a certificate outlives a change of comments or layout.
   */
  private nameFor({ procedure }: Routine, pc: number, waits: boolean): string {
    const place = pc === 0 || procedure.auxiliary ? "" : `@${procedure.code[pc]!.statement ?? "end"}`;
    const stem = `${procedure.name}${place}${waits ? "+" : ""}`;
    const count = (this.uses.get(stem) ?? 0) + 1;
    this.uses.set(stem, count);
    return count === 1 ? stem : `${stem}.${count}`;
  }
}
