/** Checks and lowers expressions without effects. */
import { readNumber } from "../../../common/read-number.js";
import { type Cell, constant, type Scope, slotAt, type Term } from "../ir.js";
import { type Expression, type Operator, partsOf, type Reference, type Type } from "../syntax.js";
import { BOOL, INT, type Typed } from "./arithmetic.js";
import type { Context } from "./context.js";

const HINTS = { pray: " here", pgcl: "; declare it with var", miniprob: "" };

/** Whether it draws a random value or calls a procedure. */
export function hasEffects(expression: Expression): boolean {
  return ["call", "flip", "uniform", "pick"].includes(expression.kind) || partsOf(expression).some(hasEffects);
}

/** `lowerIndex` is for an index that may have effects. */
export function lowerCell(
  context: Context,
  scope: Scope,
  reference: Reference,
  lowerIndex = (index: Expression): Typed => lowerTerm(context, scope, index),
): { term: Cell; type: Type } {
  const { name } = reference;
  const variable =
    scope.get(name) ?? context.refuse(reference, `${name} is not a declared variable${HINTS[context.language]}`);
  const { type, slot, length } = variable;
  if (reference.kind === "name") {
    if (length !== undefined) context.refuse(reference, `${name} is an array, and needs an index here`);
    return { term: slotAt(slot), type };
  }
  if (length === undefined) return context.refuse(reference, `${name} is not an array`);
  const written = lowerIndex(reference.index);
  const index = context.within(reference.index, () => context.arithmetic.convert(written, INT));
  const fixed = index.op === "constant" ? Number(index.value) : -1;
  return {
    term: fixed >= 0 && fixed < length ? slotAt(slot + fixed) : { op: "element", array: variable, index },
    type,
  };
}

export function applyUnary({ arithmetic }: Context, op: "-" | "!", operand: Typed): Typed {
  return op === "-"
    ? arithmetic.negate(operand)
    : { term: { op: "not", operand: arithmetic.truth(operand) }, type: BOOL };
}

export function applyBinary({ arithmetic }: Context, op: Operator, left: Typed, right: Typed): Typed {
  if (op !== "&" && op !== "|") return arithmetic.binary(op, left, right);
  const term: Term = { op: op === "&" ? "and" : "or", left: arithmetic.truth(left), right: arithmetic.truth(right) };
  return { term, type: BOOL };
}

export function lowerTerm(context: Context, scope: Scope, expression: Expression): Typed {
  const inner = (part: Expression): Typed => lowerTerm(context, scope, part);
  const literal = (digits: string, suffix?: string): Typed =>
    context.arithmetic.literal(
      readNumber(digits, context.source.limits, () => ({})),
      suffix,
    );
  return context.within(expression, () => {
    switch (expression.kind) {
      case "number":
        return literal(expression.digits, expression.type);
      case "boolean":
        return { term: constant(expression.value ? 1n : 0n), type: BOOL };
      case "name":
        return scope.has(expression.name) ? lowerCell(context, scope, expression) : context.constant(expression.name);
      case "index":
        return lowerCell(context, scope, expression);
      case "length": {
        const length =
          scope.get(expression.name)?.length ?? context.refuse(expression, `${expression.name} is not an array`);
        return { term: constant(BigInt(length)), type: INT };
      }
      case "unary": {
        const { op, operand } = expression;
        // The sign is part of a literal, since it decides a word's type.
        if (op === "-" && operand.kind === "number") return literal(`-${operand.digits}`, operand.type);
        return applyUnary(context, op, inner(operand));
      }
      case "binary":
        return applyBinary(context, expression.op, inner(expression.left), inner(expression.right));
      default:
        throw new Error(`${expression.kind} has effects`);
    }
  });
}
