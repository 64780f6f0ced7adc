/** The automaton's stack symbols and states: the live values of a frame, and of a procedure's exit, under a name. */
import { cached } from "../../../common/maps.js";
import { type Program, REJECTED, type Variable } from "../ir.js";
import type { Costs } from "./costs.js";
import { Layout } from "./layout.js";
import type { Routine } from "./routines.js";
import { Sequences } from "./sequences.js";
import type { Values } from "./values.js";

/** Stands in a key for a slot without a value. It is no small number. */
const UNDEFINED = 1 << 31;

export interface Snapshot {
  /** Frames and exits are each numbered from 0. */
  readonly id: number;
  name: string;
  readonly layout: Layout;
  readonly packed: Values;
}

/** A place in a routine. A frame that *waits* is at a call, under the callee's frame. */
export interface Point {
  readonly id: number;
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
  /** Set where the value of a counter is further from 0 than it shows: the rest is on the stack. */
  readonly beyond?: { readonly variables: ReadonlySet<Variable>; readonly sign: number };
}

/** What a frame leaves when it ends. The state between two steps of a frame is the exit that has no values. */
export interface Exit extends Snapshot {
  readonly failed: boolean;
}

const nameAt = ({ name, layout }: Point, packed: Values): string =>
  packed.length === 0 ? name : [name, "(", layout.show(packed), ")"].join("");

/** Most frames are merged away before anyone reads their name. */
class UnnamedFrame implements Frame {
  private written: string | undefined = undefined;

  constructor(
    readonly id: number,
    readonly point: Point,
    readonly layout: Layout,
    readonly packed: Values,
  ) {}

  get name(): string {
    return (this.written ??= nameAt(this.point, this.packed));
  }

  set name(name: string) {
    this.written = name;
  }
}

export class Frames {
  readonly running: Exit;
  /** These two go by id. */
  readonly all: Frame[] = [];
  readonly exits: Exit[];
  /** A frame whose values are all small is found by them and its point, and any other by its name. */
  private readonly keys = new Sequences();
  private readonly byKey: Frame[] = [];
  private readonly byName = new Map<string, Frame>();
  private readonly exitsByName = new Map<string, Exit>();
  private readonly points = new Map<Routine, Point[]>();
  private pointCount = 0;
  private readonly uses = new Map<string, number>();

  constructor(
    private readonly program: Program,
    /** Told of each new frame and exit, and of the length of its name. */
    private readonly onNew: (snapshot: Snapshot, characters: number) => void,
    start: Routine,
  ) {
    this.running = { id: 0, name: "ok", layout: new Layout(start, 0n, program), packed: [], failed: false };
    this.exits = [this.running];
  }

  layoutAt(routine: Routine, pc: number): Layout {
    return this.pointAt(routine, pc, false).layout;
  }

  frame(routine: Routine, pc: number, values: Values, waits: boolean): Frame {
    const point = this.pointAt(routine, pc, waits);
    const { layout } = point;
    if (!layout.isSmall(values)) {
      const packed = layout.pack(values);
      const name = nameAt(point, packed);
      return this.byName.get(name) ?? this.named({ id: this.all.length, name, layout, packed, point });
    }
    this.keys.write(point.id);
    for (const slot of layout.slots) this.keys.write((values[slot] as number | undefined) ?? UNDEFINED);
    return (this.byKey[this.keys.close()] ??= this.unnamed(point, layout.pack(values)));
  }

  toll(shown: string, toll: Costs): Frame {
    const [name, { layout }] = [`<pay>(${shown})`, this.running];
    const known = this.byName.get(name);
    if (known) return known;
    const point = { id: this.pointCount++, name, layout, pc: 0, waits: false };
    return this.named({ id: this.all.length, name, layout, packed: [], point, toll });
  }

  /** A symbol that is no frame of the program, though it is shown as `like`. Equal names give the same symbol. */
  symbol(name: string, like: Frame, more?: Pick<Frame, "under" | "beyond">): Frame {
    const { point, layout, packed } = like;
    return this.byName.get(name) ?? this.named({ id: this.all.length, name, point, layout, packed, ...more });
  }

  /** Likewise a state that is no exit. */
  state(name: string): Exit {
    return cached(this.exitsByName, name, () =>
      this.remember(this.exits, { ...this.running, id: this.exits.length, name }, name.length),
    );
  }

  /** Exits with one name hold the same list of values, and the caller knows which slots those are. */
  exit(routine: Routine, pc: number, values: Values): Exit {
    const [layout, failed] = [this.layoutAt(routine, pc), pc === routine.failPc];
    const packed = layout.pack(values);
    if (packed.length === 0 && !failed) return this.running;
    const shown = layout.show(packed);
    const name = failed ? REJECTED + (shown && `(${shown})`) : shown;
    return cached(this.exitsByName, name, () =>
      this.remember(this.exits, { id: this.exits.length, name, layout, packed, failed }, name.length),
    );
  }

  private named(frame: Frame): Frame {
    this.byName.set(frame.name, frame);
    return this.remember(this.all, frame, frame.name.length);
  }

  private unnamed(point: Point, packed: Values): Frame {
    const { name, layout } = point;
    const characters = name.length + (packed.length === 0 ? 0 : layout.lengthOf(packed) + "()".length);
    return this.remember(this.all, new UnnamedFrame(this.all.length, point, layout, packed), characters);
  }

  private remember<T extends Snapshot>(byId: T[], snapshot: T, characters: number): T {
    byId.push(snapshot);
    this.onNew(snapshot, characters);
    return snapshot;
  }

  private pointAt(routine: Routine, pc: number, waits: boolean): Point {
    const points = this.points.get(routine) ?? this.points.set(routine, []).get(routine)!;
    return (points[2 * pc + Number(waits)] ??= {
      id: this.pointCount++,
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
