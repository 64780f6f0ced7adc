/** What an automaton's two encodings have in common. Each is read into `Tables`. */
import { malformed, reading } from "./failure.js";
import type { Heads } from "./heads.js";
import type { Numbers } from "./numerals.js";
import { add, less, ONE, type Rational, show } from "./rational.js";
import type { Choice } from "./system.js";

export interface Tables {
  heads: Heads;
  start: number;
  states: Set<string>;
  /** Never empty. */
  choicesOf(head: number): Choice[];
  /** By name, and then by head. A label is 1 on each of its heads. */
  labels: Map<string, Numbers>;
  costs: Map<string, Numbers>;
  hasChoices: boolean;
  /** Whether some rule pushes more than one symbol. */
  grows?: boolean;
}

/** The choices of a head that has no rules. */
export const NO_RULES: Choice[] = [{ rules: () => [] }];

export function addMass(mass: Rational, weight: Rational): Rational {
  const sum = add(mass, weight);
  return less(ONE, sum) ? malformed("mass", show(sum)) : sum;
}

/** Reads a list of pairs whose names must differ. */
export function readNamed<Json, Value>(
  path: string,
  pairs: [string, Json][] = [],
  readOne: (json: Json, name: string) => Value,
): Map<string, Value> {
  const byName = new Map();
  pairs.forEach(([name, json], index) => {
    reading(`${path}/${index}`);
    if (byName.has(name)) malformed("repeated", name);
    byName.set(name, readOne(json, name));
  });
  return byName;
}
