/** What the rules see of a model: entries, vectors over them, and the map f whose least fixed point is μ. */
import { malformed } from "./failure.js";
import type { Rational } from "./rational.js";
import type { Ring } from "./rings.js";
import type { Measure, Quantity, Rows } from "./shape.js";
import { spend } from "./work.js";

export type Gain = "time" | "reach" | "cost";
export const isGain = (part: string): part is Gain => part === "time" || part === "reach" || part === "cost";

/** One unknown. Its id is its place in `System.entries`. */
export type Entry = { readonly id: number; readonly part: keyof Rows; readonly names: readonly string[] };
export type Vector<T = Rational> = (entry: Entry) => T;
export type Enclosure = readonly [lo: Rational, hi: Rational];
export type Enclose = (quantity: Quantity, path: string) => Enclosure;
export type ReadNumber = (numeral: string, path: string) => Rational;

/** A model under one measure. */
export interface Operator {
  f<T>(ring: Ring<T>, x: Vector<T>): Vector<T>;
  /** The mass that stands in the way of a finite upper bound on this entry: 1 if nothing does. */
  massAt(entry: Entry): Rational;
  /** For l ≤ μ ≤ u. A quantity that this operator cannot speak of is malformed. */
  enclosures(l: Vector, u: Vector): Enclose;
}

export interface System {
  readonly entries: readonly Entry[];
  /** The entry that a vector's row names. It is made if it is new. */
  entryAt(part: keyof Rows, row: readonly string[], path: string): Entry;
  /** Called once all vectors are read. After it, f(u) ≤ u holds on every entry that is not in `entries`. */
  complete?(): void;
  operator(measure: Measure | undefined, path: string): Operator;
}

export function newEntry(entries: Entry[], part: Entry["part"], names: Entry["names"]): Entry {
  spend(50);
  return (entries[entries.length] = { id: entries.length, part, names });
}

/** The entries that a certificate's vector lists, and their values by id. */
export type Listed = { readonly entries: Entry[]; readonly values: (Rational | undefined)[] };

export function readRows(system: System, read: ReadNumber, rows: Rows, path: string): Listed {
  const { entries, values }: Listed = { entries: [], values: [] };
  for (const [part, table = []] of Object.entries(rows) as [keyof Rows, string[][] | undefined][]) {
    if (!Array.isArray(table)) malformed("misplaced", path, part);
    table.forEach((row, index) => {
      const rowPath = `${path}/${part}/${index}`;
      const entry = system.entryAt(part, row, rowPath);
      if (values[entry.id]) malformed("repeated", rowPath, entry.names.join(" "));
      values[entry.id] = read(row.at(-1)!, rowPath);
      entries.push(entry);
    });
  }
  return { entries, values };
}

/** Keeps a value under a key, and returns it. */
export const keep = <K, V>(map: Map<K, V>, key: K, value: V): V => map.set(key, value) && value;
