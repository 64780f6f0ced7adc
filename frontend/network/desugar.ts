/** Operators that the common tree of formulas spells with others. */
import { negate } from "../../query/formulas.js";
import type { Formula } from "../../query/syntax.js";

export function release(left: Formula, right: Formula): Formula {
  return negate({ kind: "until", left: negate(left), right: negate(right) });
}

export function weakUntil(left: Formula, right: Formula): Formula {
  const neither: Formula = { kind: "and", left: negate(left), right: negate(right) };
  return negate({ kind: "until", left: negate(right), right: neither });
}
