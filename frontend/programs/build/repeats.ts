/**
 * The position after the end has the values of the entry's `ret`, just before it. A label that says the same at both
 * has been seen by then, so the entry's locals need not outlive the entry for its sake. That saves a state for each of
 * their values.
 */
import { isDeepStrictEqual } from "node:util";
import type { Formula } from "../../../query/syntax.js";
import type { Program, Site, Term } from "../ir.js";
import type { Atoms } from "./atoms.js";
import { isNever } from "./logic.js";

/** A label's test at a site. It may fail where the label holds, but only if it held at the position before. */
export function labelTestAt(
  { entry, globals, gauges, outcome }: Program,
  atoms: Atoms,
  label: Formula,
  site: Site,
): Term {
  const term = atoms.termAt(label, site);
  // A gauge is the exception: the stack is not the same at the two positions.
  if (site.scope !== outcome || gauges.size > 0) return term;
  const before: Site = { kind: "ret", procedure: entry.name, scope: entry.scope };
  const withoutLocals: Site = { ...site, scope: globals };
  const isUnchanged = (part: Formula): boolean =>
    isDeepStrictEqual(atoms.termAt(part, site), atoms.termAt(part, withoutLocals));

  /** Whether hiding the locals can only turn the formula away from `value`. It makes their conditions false. */
  function onlyLoses(part: Formula, value: boolean): boolean {
    if (isUnchanged(part)) return true;
    if (part.kind === "not") return onlyLoses(part.operand, !value);
    if (part.kind === "and" || part.kind === "or") return onlyLoses(part.left, value) && onlyLoses(part.right, value);
    if (part.kind === "implies") return onlyLoses(part.left, !value) && onlyLoses(part.right, value);
    return value && part.kind === "condition" && isNever(atoms.termAt(part, withoutLocals));
  }

  const repeats = isDeepStrictEqual(term, atoms.termAt(label, before));
  return repeats && onlyLoses(label, true) ? atoms.termAt(label, withoutLocals) : term;
}
