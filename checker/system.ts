/** What the rules see of a model: entries, vectors over them, and the map f whose least fixed point is μ. */
import type { Rule } from "./failure.js";
import type { Op, Rational } from "./rational.js";
import type { Ring } from "./rings.js";
import type { Proof, Quantity, Rows } from "./shape.js";

export type Part = keyof Rows;
export const EXIT_PARTS: Part[] = ["return", "first", "second"];
export const isGain = (part: string): boolean => part === "time" || part === "reach" || part === "cost";

/** A rule without its head. The top symbol of `push` is given as the number of the head that it makes with `next`. */
export type Move = { weight: Rational; next: string; push: (string | number)[] };

/** One way for a head to go on. A head with ordinary rules has one choice, which has no name. */
export interface Choice {
  name?: string;
  rules(): Move[];
  /** What it pays of a named cost, on top of what its head pays. */
  cost?(name: string): Rational | undefined;
}

/**
 * One unknown. `head` is the number of its head, or of its variable. `index` is its place within its part: the same
 * number, or that of an exit. A premise is tested at an entry under one `choice` of its head.
 */
export type Entry = { part: Part; head: number; index: number; choice?: Choice };
export const entryOf = (part: Part, head: number, index = head, choice?: Choice): Entry => ({
  part,
  head,
  index,
  choice,
});

export type Vector<T = Rational> = (entry: Entry) => T;
/** The lower end, and the upper. */
export type Enclosure = [Rational, Rational];
/** A `head` stands in the place of the quantity's own `from`. */
export type Enclose = (quantity: Quantity, head?: number) => Enclosure;

/** Rejects the certificate unless `left op right`. */
export type Demand = (rule: Rule, entry: Entry, left: Rational, op: Op, right: Rational) => void;

/** A model under one proof's measure and strategy. */
export interface Operator {
  /** Each wanted entry of these heads (by default, of all), once for each choice that the strategy leaves open. */
  where(wanted: Vector<boolean>, heads?: Iterable<number>): Iterable<Entry>;
  /** f(x), at an entry that `where` gave, under that entry's choice. */
  f<T>(ring: Ring<T>, x: Vector<T>): Vector<T>;
  /** For a `time` entry: the probability that a run is not lost at its head. */
  massAt?: Vector;
  /** For l ≤ μ ≤ u. A quantity that this operator cannot speak of is malformed. */
  enclosures(l: Vector, u: Vector, least: Vector, timed?: Enclose): Enclose;
  /** Only on a packed finite model: whether the flat evaluator finds that the upper or the lower rule holds. */
  holdsFlat?(isUpper: boolean): unknown;
  /** There too: applies the drift and horizon rules, and gives their claims at a head. */
  timed?(ordinary: Enclose, u: Vector): Enclose;
}

export interface System {
  /** The number of heads of a packed model. It is 0 or absent for any other. */
  packedSize?: number;
  /** The entry that a vector's row names. It is given a number if it is new. */
  entryAt(part: Part, row: string[]): Entry;
  /** Slow, and only for failures. */
  namesOf(entry: Entry): string[];
  /** Called once all vectors are read. After it, f(u) ≤ u holds on every entry that has no number. */
  complete?(): void;
  operator(proof: Proof, path: string, demand: Demand): Operator;
}
