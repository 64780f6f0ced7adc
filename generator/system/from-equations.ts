import type { Equations, Quantity } from "../../checker/index.js";
import { Numbering } from "../../common/numbering.js";
import { Terms, type Translation } from "./terms.js";

/** Apart from the translation, which lives long, so that the table of names does not. */
function numbered({ equations }: Equations, asked: readonly string[]): Pick<Translation, "terms" | "roots"> {
  const terms = new Terms();
  const ids = new Numbering();
  for (const [name] of equations) ids.numberOf(name);
  terms.variables = equations.length;
  const idOf = (name: string): number => ids.find(name);
  equations.forEach(([, side], id) => {
    for (const [weight, factors] of side) terms.add(id, weight, factors.map(idOf));
  });
  return { terms, roots: asked.map(idOf) };
}

export function translateEquations(model: Equations, quantities: readonly Quantity[]): Translation {
  const { equations } = model;
  const asked = quantities.flatMap((quantity) => (quantity.of === "value" ? [quantity.variable] : []));
  return {
    ...numbered(model, asked),
    keyOf: (variable) => ["value", equations[variable]![0]],
    unreached: [],
    spare: equations.map((_, variable) => variable),
  };
}
