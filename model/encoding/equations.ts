/** A polynomial system in either form. In a packed side, −k starts a term with the k-th weight; its factors follow. */
import type { Equations } from "../../checker/index.js";

export const variablesOf = ({ equations, packed }: Equations): readonly string[] =>
  packed?.variables ?? equations.map(([name]) => name);

export function termsIn(sides: readonly (readonly number[])[]): number {
  let terms = 0;
  for (const side of sides) for (const item of side) if (item < 0) terms++;
  return terms;
}

export const termCount = ({ equations, packed }: Equations): number =>
  packed ? termsIn(packed.sides) : equations.reduce((sum, [, side]) => sum + side.length, 0);

/** Calls `visit` with the weight's place and the factors of each term of a packed side. */
export function eachTerm(side: readonly number[], visit: (weight: number, factors: number[]) => void): void {
  for (let start = 0, end = 1; start < side.length; start = end++) {
    while (end < side.length && side[end]! >= 0) end++;
    visit(-side[start]! - 1, side.slice(start + 1, end));
  }
}

export function expandEquations(model: Equations): Equations {
  if (!model.packed) return model;
  const { variables, weights, sides } = model.packed;
  function termsOf(side: readonly number[]): [string, string[]][] {
    const terms: [string, string[]][] = [];
    eachTerm(side, (weight, factors) => terms.push([weights[weight]!, factors.map((factor) => variables[factor]!)]));
    // A copy has no spare room.
    return terms.slice();
  }
  return { kind: "pps", equations: sides.map((side, variable) => [variables[variable]!, termsOf(side)]) };
}
