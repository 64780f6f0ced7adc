/** Nondeterministic selection of a whole number, `trc(nondet(i, a ≤ i ∧ i ≤ b))`, as Modest exports `(int)any(…)`. */
import { divideRounding, type Fraction } from "../../common/fraction.js";
import type { Term } from "../network/network.js";
import { constantValue, integer } from "../network/terms.js";
import type { Json } from "./json.js";
import type { Scope } from "./scope.js";
import { chainOf, operatorOf } from "./syntax.js";

type End = { readonly isUpper: boolean; readonly isStrict: boolean; readonly value: Fraction };

const SHAPE = '"nondet" is supported with one constant bound on each side, as in 1 ≤ i ∧ i ≤ N';

function endOf(comparison: Json, name: string, scope: Scope): End {
  const op = operatorOf(comparison) ?? "";
  if (!["<", "≤", ">", "≥"].includes(op)) comparison.fail(SHAPE);
  const { left, right } = comparison.members(["op", "left", "right"]);
  const isName = (json: Json): boolean => json.type === "string" && json.string() === name;
  if (isName(left) === isName(right)) comparison.fail(SHAPE);
  const [bound, what] = [isName(left) ? right : left, 'a bound of "nondet"'];
  const value = constantValue(scope.term(bound, "real", { what, constant: true }), what, bound.at);
  return { isUpper: isName(left) === "<≤".includes(op), isStrict: "<>".includes(op), value };
}

/** The values that an assignment may choose among. Undefined if it is no selection. */
export function selectionIn(value: Json, scope: Scope): Term[] | undefined {
  if (!["trc", "floor"].includes(operatorOf(value) ?? "")) return undefined;
  const selection = value.members(["op", "exp"]).exp;
  if (operatorOf(selection) !== "nondet") return undefined;
  const { var: variable, exp } = selection.members(["op", "var", "exp"]);
  if (scope.find(variable.string())) variable.fail('the variable of "nondet" must have a new name');
  const ends = chainOf(exp, "∧").map((part) => endOf(part, variable.string(), scope));
  const [lower, upper] = [ends.find(({ isUpper }) => !isUpper), ends.find(({ isUpper }) => isUpper)];
  if (ends.length !== 2 || !lower || !upper) return exp.fail(SHAPE);
  if (lower.value.sign < 0) exp.fail('a negative bound of "nondet" is not supported');
  if (upper.value.compare(lower.value) < Number(lower.isStrict || upper.isStrict))
    exp.fail('no value satisfies the condition of this "nondet"');
  // The variable is real, so a strict lower bound loses no whole part.
  const first = lower.value.num / lower.value.den;
  const { num, den } = upper.value;
  const last = upper.isStrict ? divideRounding(num, den, "up") - 1n : num / den;
  const values: Term[] = [];
  for (let next = first; next <= last; next++) {
    scope.step(value.at);
    values.push(integer(next));
  }
  return values;
}
