/** From syntax to the common tree of expressions, and on to terms. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { expressionTerm, LABEL_FUNCTION } from "../network/conditions.js";
import type { Locate, Scope, Term, ValueType } from "../network/network.js";
import { expectType } from "../network/types.js";
import type { BinaryOperator, Expression } from "../../query/syntax.js";
import type { Node } from "./syntax.js";

const PLACES = new WeakMap<Expression, Locate>();

const not = (operand: Expression): Expression => ({ kind: "unary", op: "!", operand });

/** `(!a)=b` would print as `!a=b`, which is read as `!(a=b)`. That means the same, so it is taken at once. */
function binary(op: BinaryOperator, left: Expression, right: Expression): Expression {
  if ((op === "=" || op === "!=") && left.kind === "unary" && left.op === "!")
    return not(binary(op, left.operand, right));
  return { kind: "binary", op, left, right };
}

/** In a copy of a module, the renaming covers the names of functions too. */
export interface ModuleScope extends Scope {
  readonly functionFor?: (name: string) => string;
}

function converted(node: Node, functionFor: ModuleScope["functionFor"]): Expression {
  const inner = (part: Node): Expression => expressionOf(part, functionFor);
  switch (node.kind) {
    case "number":
      return { kind: "number", digits: node.digits };
    case "boolean":
      return { kind: "boolean", value: node.value };
    case "name":
      return node.index
        ? { kind: "index", name: node.name, index: inner(node.index) }
        : { kind: "name", name: node.name };
    case "label":
      return { kind: "call", name: LABEL_FUNCTION, args: [{ kind: "name", name: node.name }] };
    case "unary":
      return { kind: "unary", op: node.op, operand: inner(node.operand) };
    case "call":
      return { kind: "call", name: functionFor?.(node.name) ?? node.name, args: node.args.map(inner) };
    case "if": {
      const [test, then, otherwise] = [inner(node.test), inner(node.then), inner(node.otherwise)];
      return { kind: "if", test, then, otherwise };
    }
    case "binary": {
      const [left, right] = [inner(node.left), inner(node.right)];
      if (node.op === "^") return { kind: "call", name: "pow", args: [left, right] };
      if (node.op === "=>") return binary("|", not(left), right);
      // The negations make sure that both sides are truth values.
      if (node.op === "<=>" || node.op === "Xor") return binary(node.op === "Xor" ? "!=" : "=", not(left), not(right));
      return binary(node.op, left, right);
    }
    case "result":
      return node.value;
    case "temporal":
      throw new InputError(`${node.op} cannot stand here, where a value of one state is needed`, node.at());
    default:
      throw new InputError("a query inside a formula or an expression is not supported", node.at());
  }
}

export function expressionOf(node: Node, functionFor?: ModuleScope["functionFor"]): Expression {
  const expression = converted(node, functionFor);
  PLACES.set(expression, node.at);
  return expression;
}

export function termOf(node: Node, scope: ModuleScope, limits: Limits): Term {
  return expressionTerm(expressionOf(node, scope.functionFor), {
    scope,
    at: node.at,
    limits,
    isTyping: true,
    placeOf: (part) => PLACES.get(part),
  });
}

/** `what` names the expression, as in "a guard". */
export type Typed = (node: Node, type: ValueType, what: string) => Term;

export function typedIn(scope: ModuleScope, limits: Limits): Typed {
  return (node, type, what) => expectType(termOf(node, scope, limits), type, what, node.at);
}
