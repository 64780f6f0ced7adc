/** Lowers the expressions of queries: the tests of atoms, and the values of `E=? [value]`. */
import { InputError } from "../../../common/errors.js";
import { cite } from "../../../common/wording.js";
import { showExpression } from "../../../query/show.js";
import type { Expression as Asked } from "../../../query/syntax.js";
import { finalName } from "../finals.js";
import type { Scope, Term } from "../ir.js";
import type { Expression, Located } from "../syntax.js";
import type { Assembler } from "./assembler.js";
import type { Context } from "./context.js";
import { lowerTerm } from "./terms.js";

/** The expression and all those inside it. Refuses what only other models have. */
export function partsOf(asked: Asked): Asked[] {
  switch (asked.kind) {
    case "call":
      throw new InputError(`a query about a program has no functions, such as ${cite(asked.name)}`);
    case "if":
      throw new InputError("a query about a program has no conditional expression (c ? a : b)");
    case "unary":
      return [asked, ...partsOf(asked.operand)];
    case "binary":
      return [asked, ...partsOf(asked.left), ...partsOf(asked.right)];
    case "index":
      return [asked, ...partsOf(asked.index)];
    default:
      return [asked];
  }
}

export const namesIn = (asked: Asked): string[] => partsOf(asked).flatMap((part) => ("name" in part ? part.name : []));

/** Outside `[f|e]`, a number without a suffix has no width, so a test that has one is computed in integers. */
export function lowerTest(own: Context, scope: Scope, test: Asked, scoped: boolean): Term {
  const hasNoWidth = (part: Asked): boolean =>
    part.kind === "number" ? part.type === undefined : part.kind === "name" && !scope.has(part.name);
  const context = partsOf(test).some(hasNoWidth) && !scoped ? own.withoutWrapping() : own;
  return context.arithmetic.truth(lowerTerm(context, scope, test as Expression));
}

function lowerFinal(context: Context, scope: Scope, value: Asked): Term {
  try {
    const unknown = namesIn(value).find((name) => !scope.has(name) && !context.isConstant(name));
    if (unknown !== undefined) {
      throw new InputError(
        `${unknown} is unknown at the end; it can name ${[...scope.keys()].join(", ") || "nothing"}`,
      );
    }
    const { term, type } = lowerTerm(context.withoutWrapping(), scope, value as Expression);
    if (type.kind === "symbol") throw new InputError("a symbolic value is no number");
    return term;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in E=? [${showExpression(value)}]: ${error.message}`) : error;
  }
}

function pay(start: Assembler, node: Located, value: Asked, amount: Term): void {
  const noun = `in E=? [${showExpression(value)}]: the final value`;
  start.add(node, { op: "pay", cost: finalName(value), amount, noun });
}

/** Pays each value as a cost. */
export function payFinals(start: Assembler, node: Located, finals: readonly Asked[]): void {
  for (const value of finals) {
    const amount = lowerFinal(start.context, start.scope, value);
    for (const { name, slot } of namesIn(value).flatMap((each) => start.scope.get(each) ?? []))
      start.demand(node, { op: "defined", slot }, `in E=? [${showExpression(value)}]: ${name} can end without a value`);
    pay(start, node, value, amount);
  }
}

/** A rejected run has only the `globals`, and pays nothing for the entry's locals. One without a value counts as 0. */
export function payFinalsIfRejected(start: Assembler, node: Located, finals: readonly Asked[], globals: Scope): void {
  for (const value of finals) {
    if (namesIn(value).every((name) => globals.has(name) || !start.scope.has(name)))
      pay(start, node, value, lowerFinal(start.context, globals, value));
  }
}
