/** What an automaton's two encodings have in common. Each is read into `Tables`, and nothing else tells them apart. */
import { malformed } from "./failure.js";
import type { Heads } from "./heads.js";
import type { Numbers } from "./numerals.js";
import { add, less, ONE, type Rational, show } from "./rational.js";
import type { Choice } from "./system.js";

export interface Tables {
  heads: Heads;
  start: number;
  states: Set<string>;
  /** Never empty. They are made afresh from the certificate's own lists, so that no rule is stored twice. */
  choicesOf(head: number): Choice[];
  /** By name, and then by head. A label is 1 on each of its heads. */
  labels: Map<string, Numbers>;
  costs: Map<string, Numbers>;
  hasChoices: boolean;
  /** Whether some rule pushes more than one symbol. */
  grows?: boolean;
}

export function addMass(mass: Rational, weight: Rational, path: string): Rational {
  const sum = add(mass, weight);
  return less(ONE, sum) ? malformed("mass", path, show(sum)) : sum;
}

/** Reads a list of pairs whose names must differ. */
export function readNamed<Json, Value>(
  pairs: [string, Json][] = [],
  base: string,
  read: (json: Json, path: string, name: string) => Value,
): Map<string, Value> {
  const byName = new Map<string, Value>();
  pairs.forEach(([name, json], index) => {
    const path = `${base}/${index}`;
    if (byName.has(name)) malformed("repeated", path, name);
    byName.set(name, read(json, path, name));
  });
  return byName;
}
