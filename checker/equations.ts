/** A polynomial system: f is its right-hand sides. */
import { keep } from "./collections.js";
import { malformed } from "./failure.js";
import type { Numerals } from "./numerals.js";
import { ZERO } from "./rational.js";
import type { Equations } from "./shape.js";
import { type Entry, entryOf, type Operator, type System } from "./system.js";
import { spend } from "./work.js";

export function readEquations({ equations }: Equations, numerals: Numerals): System {
  // Variable i has equation i. A name that only a vector has comes after them all.
  const numbers = new Map<string, number>();
  const variable = (name: string): Entry => entryOf("value", numbers.get(name) ?? keep(numbers, name, numbers.size));
  function known(name: string, path: string): Entry {
    const entry = variable(name);
    return entry.index < equations.length ? entry : malformed("unknown", path, name);
  }

  equations.forEach(([name], index) => {
    if (variable(name).index !== index) malformed("repeated", `/model/equations/${index}`, name);
  });
  equations.forEach(([, terms], index) => {
    const path = `/model/equations/${index}`;
    for (const [weight, factors] of terms) {
      numerals.read(weight, path);
      for (const name of factors) known(name, path);
    }
  });

  const operator: Operator = {
    *where(wanted, variables = numbers.values()) {
      for (const index of variables) {
        spend(1);
        const entry = entryOf("value", index);
        if (wanted(entry)) yield entry;
      }
    },
    f: (ring, x) => (entry) => {
      let sum = ring.constant(ZERO);
      for (const [weight, factors] of equations[entry.index]?.[1] ?? []) {
        let product = ring.constant(numerals.read(weight));
        for (const name of factors) product = ring.mul(product, x(variable(name)));
        sum = ring.add(sum, product);
      }
      return sum;
    },
    enclosures: (l, u) => (quantity, path) => {
      if (quantity.of !== "value") return malformed("misplaced", path, quantity.of);
      if (quantity.for ?? quantity.from) malformed("misplaced", path, quantity.for ? "for" : "from");
      const entry = known(quantity.variable, path);
      return [l(entry), u(entry)];
    },
  };
  return {
    entryAt: (part, [name], path) => (part === "value" ? variable(name!) : malformed("misplaced", path, part)),
    namesOf: ({ index }) => [[...numbers.keys()][index]!],
    operator(proof, path) {
      for (const member of ["measure", "strategy", "least"] as const)
        if (proof[member]) malformed("misplaced", `${path}/${member}`, member);
      return operator;
    },
  };
}
