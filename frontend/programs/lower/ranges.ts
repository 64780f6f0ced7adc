/**
 * pGCL's `nat` and `int`. In the literature a `nat` may be cut off at 0, or a quotient rounded, or neither. So a value
 * that does not fit is a run-time error. No check is made where the text shows that it fits, since a check would keep
 * a variable alive that nothing else reads.
 */
import { constant, type Scope, slotAt, type Term, type Variable } from "../ir.js";
import { type Expression, type Located, partsOf } from "../syntax.js";
import type { Assembler } from "./assembler.js";
import type { Context } from "./context.js";
import { lowerTerm } from "./terms.js";

/** Whether every value that the expression can have is a whole number, or with `natural` a natural one. */
function isSurely(context: Context, scope: Scope, expression: Expression, natural: boolean): boolean {
  const holdsOf = (part: Expression): boolean => isSurely(context, scope, part, natural);
  const variable = expression.kind === "name" ? scope.get(expression.name) : undefined;
  if (variable) return variable.type.kind === "int" && (!natural || (variable.least ?? -1n) >= 0n);
  if (expression.kind === "name" || expression.kind === "number") {
    const { term } = lowerTerm(context, scope, expression);
    return term.op === "constant" && typeof term.value === "bigint" && (!natural || term.value >= 0n);
  }
  if (expression.kind === "uniform") return !natural || holdsOf(expression.low);
  if (expression.kind === "pick") return expression.alternatives.every(({ body }) => holdsOf(body));
  const keepsIt = "op" in expression && expression.op !== "/" && !(natural && expression.op === "-");
  return keepsIt && partsOf(expression).every(holdsOf);
}

/** Follows the assignment of `value` to the variable. Without one, it got 0. */
export function checkRange(code: Assembler, node: Located, variable: Variable, value?: Expression): void {
  const [{ context, scope }, { name, type, least, most }] = [code, variable];
  if (context.language !== "pgcl" || type.kind !== "int") return;
  const stored = slotAt(variable.slot);
  const surely = (natural: boolean): boolean => !value || isSurely(context, scope, value, natural);
  const demand = (test: Term, message: string): void => code.demand(node, test, message);
  if (!surely(false)) {
    const fraction: Term = { op: "remainder", left: stored, right: constant(1n) };
    demand(
      { op: "=", left: fraction, right: constant(0n) },
      `${name} would get a fraction, and / does not round; declare it with var`,
    );
  }
  if (least !== undefined && !(least <= 0n && surely(true)))
    demand(
      { op: ">=", left: stored, right: constant(least) },
      `${name} would fall below ${least}, and - does not stop there; guard it with if, or declare it with int`,
    );
  if (most !== undefined) demand({ op: "<=", left: stored, right: constant(most) }, `${name} would rise above ${most}`);
}
