/** Generated code that reads and writes frames. `f` holds frames, and `o` is the offset of one. */
import type { Compiler, Values } from "./compiler.js";
import { type Field, isCoded, type Slot } from "./layout.js";
import type { Assignment, Synchronisation, Term } from "./network.js";
import { UNKNOWN } from "./ranges.js";

/** Moves data between the values of the variables and the frame at an offset. */
export type Transfer = (values: Values, frames: Int32Array, offset: number) => void;

const transfer = (body: string): string => `(v,f,o) => {${body}}`;
const wordOf = ({ word }: Field): string => `f[o+${word}]`;
const baseOf = (slot: Slot): number => (isCoded(slot) ? 0 : slot.range[0]);

function store(slot: Slot, value: string): string {
  const { field } = slot;
  return `${wordOf(field)}=${wordOf(field)}&${~field.mask}|(${value}-(${baseOf(slot)}))<<${field.shift};`;
}

/** Reads the variables that `wanted` picks. */
export function unpacker(compiler: Compiler, wanted: (slot: Slot) => boolean): Transfer {
  const reads = compiler.layout.slots.map((slot, index) => {
    const { field } = slot;
    return wanted(slot) ? `v[${index}]=((${wordOf(field)}&${field.mask})>>>${field.shift})+(${baseOf(slot)});` : "";
  });
  return compiler.link(transfer(reads.join("")));
}

export function packer(compiler: Compiler): Transfer {
  return compiler.link(transfer(compiler.layout.slots.map((slot, index) => store(slot, `v[${index}]`)).join("")));
}

function checkedStore(compiler: Compiler, slot: Slot, { value, at }: Assignment): string {
  const site = compiler.site({ at, slot });
  const range = compiler.rangeOf(value);
  if (isCoded(slot) || range === UNKNOWN) {
    const exact = compiler.coded(value);
    if (isCoded(slot)) return store(slot, slot.low || slot.high ? `bounded(${exact},${site})` : exact);
    return `t=${exact};x=integer(t);if(x<${slot.range[0]}||x>${slot.range[1]})bounded(t,${site});${store(slot, "x")}`;
  }
  const [low, high] = slot.range;
  const check = range[0] < low || range[1] > high ? `if(x<${low}||x>${high})outside(x,${site});` : "";
  return `x=${compiler.integer(value)};${check}${store(slot, "x")}`;
}

function write(compiler: Compiler, target: Term, assignment: Assignment): string {
  if (target.kind === "operation")
    return compiler.switchOn(target, (element) => `${write(compiler, element, assignment)}break`);
  // What is left of an index that is known to be outside its array.
  if (target.kind !== "variable") return `${compiler.coded(target)};`;
  const slot = compiler.layout.slots[target.index]!;
  const { mark, variable } = slot;
  if (!mark) return checkedStore(compiler, slot, assignment);
  const site = compiler.site({ at: assignment.at, cause: `${variable.name} is assigned twice in one step` });
  const claim = `if(${wordOf(mark)}&${mark.mask})fail(${site});${wordOf(mark)}|=${mark.mask};`;
  return claim + checkedStore(compiler, slot, assignment);
}

/** The code of a `Transfer` that evaluates assignments on the values, and writes the results to the frame. */
export function writerCode(compiler: Compiler, assignments: readonly Assignment[]): string {
  return transfer(
    `let t,x;${assignments.map((assignment) => write(compiler, assignment.target, assignment)).join("")}`,
  );
}

function targetsOf(target: Term): number[] {
  if (target.kind === "operation") return target.operands.slice(1).flatMap(targetsOf);
  return target.kind === "variable" ? [target.index] : [];
}

/** The variables that one outcome, or two participants of one synchronisation, might write twice. */
export function contestedIn(synchronisations: readonly Synchronisation[]): Set<number> {
  const contested = new Set<number>();
  for (const { participants } of synchronisations) {
    const writers = new Map<number, number>();
    participants.forEach((commands, participant) => {
      for (const { assignments } of commands.flatMap(({ outcomes }) => outcomes)) {
        const written = new Set<number>();
        for (const index of assignments.flatMap(({ target }) => targetsOf(target))) {
          if (written.has(index) || (writers.get(index) ?? participant) !== participant) contested.add(index);
          written.add(index);
          writers.set(index, participant);
        }
      }
    });
  }
  return contested;
}
