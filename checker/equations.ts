/** A polynomial system: f is its right-hand sides. */
import { spend } from "./budget.js";
import { lookUp } from "./collections.js";
import { malformed, reading } from "./failure.js";
import { read } from "./numerals.js";
import { type Rational, ZERO } from "./rational.js";
import type { Equations } from "./shape.js";
import { entryOf, type Operator, type System } from "./system.js";

export function readEquations({ equations }: Equations): System {
  // Variable i has equation i. A name that only a vector has comes after them all.
  const variables = new Map<string, number>();
  const numberOf = (name: string): number => lookUp(variables, name, () => variables.size);
  function known(name: string): number {
    const variable = numberOf(name);
    return variable < equations.length ? variable : malformed("unknown", name);
  }

  equations.forEach(([name], index) => {
    reading(`/model/equations/${index}`);
    if (numberOf(name) !== index) malformed("repeated", name);
  });

  // The terms of equation i run from firstTerm[i] up to firstTerm[i + 1], and the factors of a term likewise.
  const weights: Rational[] = [];
  const factors: number[] = [];
  const firstTerm = [0];
  const firstFactor = [0];
  equations.forEach(([, terms], index) => {
    reading(`/model/equations/${index}`);
    for (const [weight, names] of terms) {
      weights.push(read(weight));
      for (const name of names) factors.push(known(name));
      firstFactor.push(factors.length);
    }
    firstTerm.push(weights.length);
  });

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
        if (index >= equations.length) return sum;
        for (let term = firstTerm[index]!; term < firstTerm[index + 1]!; term++) {
          let product = ring.constant(weights[term]!);
          for (let factor = firstFactor[term]!; factor < firstFactor[term + 1]!; factor++)
            product = ring.mul(product, x(entryOf("value", factors[factor]!)));
          sum = ring.add(sum, product);
        }
        return sum;
      },
    enclosures: (l, u) => (quantity) => {
      if (quantity.of !== "value") malformed("misplaced", quantity.of);
      if (quantity.from) malformed("misplaced", "from");
      const entry = entryOf("value", known(quantity.variable));
      return [l(entry), u(entry)];
    },
  };
  return {
    entryAt: (part, [name]) => (part === "value" ? entryOf(part, numberOf(name!)) : malformed("misplaced", part)),
    namesOf: ({ index }) => [[...variables.keys()][index]!],
    operator(proof, path) {
      // The schema allows a system no `strategy` and no `least`.
      reading(`${path}/measure`);
      return proof.measure ? malformed("misplaced", "measure") : operator;
    },
  };
}
