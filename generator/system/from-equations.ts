import type { Equations, Quantity } from "../../checker/index.js";
import { Numbering } from "../../common/numbering.js";
import { eachTerm, variablesOf } from "../../model/encoding/index.js";
import { Terms, type Translation } from "./terms.js";

function termsOf({ equations, packed }: Equations): Terms {
  const terms = new Terms();
  terms.variables = (packed?.sides ?? equations).length;
  if (packed) {
    const ids = packed.weights.map((numeral) => terms.weights.idOf(numeral));
    packed.sides.forEach((side, id) => eachTerm(side, (weight, factors) => terms.addById(id, ids[weight], factors)));
    return terms;
  }
  const ids = new Numbering();
  for (const [name] of equations) ids.numberOf(name);
  const idOf = (name: string): number => ids.find(name) ?? -1;
  equations.forEach(([, side], id) => {
    for (const [weight, factors] of side) terms.add(id, weight, factors.map(idOf));
  });
  return terms;
}

function rootsOf(names: readonly string[], quantities: readonly Quantity[]): number[] {
  const asked = quantities.flatMap((quantity) => (quantity.of === "value" ? [quantity.variable] : []));
  const ids = new Map(asked.map((name) => [name, -1]));
  names.forEach((name, id) => ids.has(name) && ids.set(name, id));
  return asked.map((name) => ids.get(name)!);
}

export function translateEquations(model: Equations, quantities: readonly Quantity[]): Translation {
  const names = variablesOf(model);
  return {
    terms: termsOf(model),
    roots: rootsOf(names, quantities),
    keyOf: (variable) => ["value", names[variable]!],
    isPacked: model.packed !== undefined,
    unreached: [],
    spare: names.map((_, variable) => variable),
  };
}
