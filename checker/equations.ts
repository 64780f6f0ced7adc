/** A polynomial system, in either encoding: f is its right-hand sides. */
import { spend } from "./budget.js";
import { lookUp } from "./collections.js";
import { malformed, reading } from "./failure.js";
import { read, readAfresh } from "./numerals.js";
import { ZERO } from "./rational.js";
import type { Equations } from "./shape.js";
import { entryOf, type Operator, type System } from "./system.js";

export function readEquations({ equations, packed }: Equations): System {
  // Variable i has equation i. A name that only a vector has comes after them all.
  const names = packed?.variables ?? equations.map(([name]) => name);
  const variables = new Map<string, number>();
  const numberOf = (name: string): number => lookUp(variables, name, () => variables.size);
  function known(name: string): number {
    const variable = numberOf(name);
    return variable < names.length ? variable : malformed("unknown", name);
  }

  const list = packed ? "/model/packed/variables" : "/model/equations";
  names.forEach((name, index) => {
    reading(`${list}/${index}`);
    if (numberOf(name) !== index) malformed("repeated", name);
  });

  // In a side, −k starts a term with the k-th weight, and the variables that follow are its factors.
  reading("/model/packed");
  const weights = packed?.weights.map(readAfresh) ?? [];
  const sides =
    packed?.sides ??
    equations.map(([, terms], index) => {
      reading(`${list}/${index}`);
      return terms.flatMap(([weight, factors]) => [-weights.push(read(weight)), ...factors.map(known)]);
    });
  if (sides.length !== names.length) malformed("packed", "length");
  for (const side of sides)
    if (side[0]! >= 0 || side.some((item) => -item > weights.length || item >= names.length))
      malformed("packed", "place");

  const operator: Operator = {
    *where(wanted, among = variables.values()) {
      for (const variable of among) {
        spend(1);
        const entry = entryOf("value", variable);
        if (wanted(entry)) yield entry;
      }
    },
    f:
      (ring, x) =>
      ({ index }) => {
        let sum = ring.constant(ZERO);
        let term = sum;
        for (const item of sides[index] ?? []) {
          if (item < 0) {
            sum = ring.add(sum, term);
            term = ring.constant(weights[-item - 1]!);
          } else term = ring.mul(term, x(entryOf("value", item)));
        }
        return ring.add(sum, term);
      },
    enclosures: (l, u) => (quantity) => {
      if (quantity.of !== "value") malformed("misplaced", quantity.of);
      if (quantity.from) malformed("misplaced", "from");
      const entry = entryOf("value", known(quantity.variable));
      return [l(entry), u(entry)];
    },
  };
  return {
    packedSize: packed?.variables.length,
    entryAt: (part, [name]) => (part === "value" ? entryOf(part, numberOf(name!)) : malformed("misplaced", part)),
    namesOf: ({ index }) => [[...variables.keys()][index]!],
    operator(proof, path) {
      // The schema allows a system no `strategy` and no `least`.
      reading(`${path}/measure`);
      return proof.measure ? malformed("misplaced", "measure") : operator;
    },
  };
}
