/** Expressions that are computed while a program is read. */
import { Fault } from "../build/operators.js";
import { evaluator } from "../build/evaluate.js";
import { showNumber, toExact } from "../build/values.js";
import type { Exact } from "../ir.js";
import { type Expression, partsOf } from "../syntax.js";
import type { Context } from "./context.js";
import { hasEffects, lowerTerm } from "./terms.js";

/** Undefined for a run-time error, which is reported if a run gets there. */
function valueOf(context: Context, expression: Expression): Exact | undefined {
  try {
    return toExact(evaluator(lowerTerm(context, new Map(), expression).term)([]));
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** For the size of an array, or the bound of a variable. */
export function wholeConstant(context: Context, expression: Expression): bigint {
  const isConstant = (part: Expression): boolean =>
    part.kind === "name" ? context.isConstant(part.name) : part.kind !== "index" && partsOf(part).every(isConstant);
  const value = isConstant(expression) && !hasEffects(expression) ? valueOf(context, expression) : undefined;
  if (typeof value === "bigint") return value;
  return context.refuse(expression, "this must be a whole number, made of literals and of constants from --const");
}

/** Notes each constant part of a MiniProb expression whose value is not what it would be in integers. */
export function noteWrapping(context: Context, expression: Expression, isVariable: (name: string) => boolean): void {
  const isConstant = (part: Expression): boolean =>
    part.kind === "name" ? !isVariable(part.name) : part.kind !== "index" && partsOf(part).every(isConstant);
  if (expression.kind === "binary" && expression.op !== "//" && isConstant(expression) && !hasEffects(expression)) {
    const [word, whole] = [valueOf(context, expression), valueOf(context.withoutWrapping(), expression)];
    if (word === undefined || whole === undefined || word === whole) return;
    const cause = "since an operation has the width of its wider operand; widen one, as in 3s16";
    return context.note(
      expression,
      `a constant expression wraps: it is ${showNumber(word)} and not ${showNumber(whole)}, ${cause}`,
    );
  }
  for (const part of partsOf(expression)) noteWrapping(context, part, isVariable);
}
