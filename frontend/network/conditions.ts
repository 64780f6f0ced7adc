/** The meaning of a query's state formulas and expressions, as terms. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { cite, count, whatExists } from "../../common/wording.js";
import { readNumber } from "../../common/read-number.js";
import { negate } from "../../query/formulas.js";
import { isTruth } from "../../query/kinds.js";
import { showFormula } from "../../query/show.js";
import type { BinaryOperator, Expression, Formula, Subquery } from "../../query/syntax.js";
import type { Locate, Operator, Scope, Term } from "./network.js";
import { boolean, integer, literal, operation } from "./terms.js";
import { expectType } from "./types.js";

export interface Context {
  readonly scope: Scope;
  readonly at: Locate;
  readonly limits: Limits;
  /** Whether only the type matters, so that a query may stand in it. */
  readonly isTyping?: boolean;
  /** The places of expressions, where they are known. */
  readonly placeOf?: (expression: Expression) => Locate | undefined;
}

/** An `Expression` holds a label as a call of this function. */
export const LABEL_FUNCTION = "label";

export const BUILT_IN_LABELS: ReadonlyMap<string, Term> = new Map([
  ["init", { kind: "initial", type: "bool" }],
  ["deadlock", { kind: "deadlock", type: "bool" }],
]);

const BINARY: Record<BinaryOperator, Operator> = {
  ...{ "+": "add", "-": "sub", "*": "mul", "/": "div", "%": "mod", "&": "and", "|": "or" },
  ...{ "=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" },
};

/** With the number of arguments, where it is fixed. */
export const FUNCTIONS: ReadonlyMap<string, number | undefined> = new Map([
  ...["min", "max"].map((name) => [name, undefined] as const),
  ...["floor", "ceil", "round"].map((name) => [name, 1] as const),
  ...["pow", "mod", "log"].map((name) => [name, 2] as const),
]);

export const findLabel = (scope: Scope, name: string): Term | undefined =>
  scope.labels.get(name) ?? BUILT_IN_LABELS.get(name);

function labelTerm(name: string, scope: Scope, at: Locate): Term {
  const term = findLabel(scope, name);
  if (term) return term;
  const known = whatExists("labels", [...scope.labels.keys(), ...BUILT_IN_LABELS.keys()]);
  throw new InputError(`the model has no label ${cite(name)}; ${known}`, at());
}

function namedTerm(name: string, index: Term | undefined, at: Locate, { scope, limits }: Context): Term {
  const meaning = scope.named(name);
  if (!meaning) throw new InputError(`there is no variable, constant or formula named ${cite(name)}`, at());
  if ("kind" in meaning) {
    if (index) throw new InputError(`${cite(name)} is not an array`, at());
    return meaning;
  }
  if (!index) throw new InputError(`${cite(name)} is an array, so it needs an index`, at());
  return operation("select", [index, ...meaning], at, limits);
}

/** The operands of a chain such as `a | b | c`, found without recursion. */
function chainOf(expression: Expression & { kind: "binary" }): Expression[] {
  const isAssociative = "&|+*".includes(expression.op);
  const operands = [expression.right];
  let { left } = expression;
  for (; isAssociative && left.kind === "binary" && left.op === expression.op; left = left.left)
    operands.push(left.right);
  return [left, ...operands.reverse()];
}

/** A term that has the type of the query's result, and is no constant. */
function standInFor({ question, threshold, filter }: Subquery, context: Context): Term {
  const unknown = BUILT_IN_LABELS.get("init")!;
  const among = (a: Term, b: Term): Term => operation("if", [unknown, a, b], context.at, context.limits);
  if (filter?.op === "count") return among(integer(1), integer(2));
  if (threshold || isTruth(question) || filter?.op.startsWith("arg")) return unknown;
  if (question.kind !== "number" || filter?.op === "avg") return among(literal("real", Fraction.ONE), integer(2));
  return among(expressionTerm(question.value, context), integer(2));
}

export function expressionTerm(expression: Expression, context: Context): Term {
  const { scope, limits } = context;
  const at = context.placeOf?.(expression) ?? context.at;
  const termOf = (part: Expression): Term => expressionTerm(part, context);
  const apply = (op: Operator, parts: readonly Expression[]): Term => operation(op, parts.map(termOf), at, limits);
  switch (expression.kind) {
    case "number":
      return literal(/^\d+$/.test(expression.digits) ? "int" : "real", readNumber(expression.digits, limits, at));
    case "boolean":
      return boolean(expression.value);
    case "name":
      return namedTerm(expression.name, undefined, at, context);
    case "query":
      if (!context.isTyping) throw new InputError("a query cannot stand here", at());
      return standInFor(expression.query, context);
    case "index":
      return namedTerm(expression.name, termOf(expression.index), at, context);
    case "unary":
      return apply(expression.op === "!" ? "not" : "neg", [expression.operand]);
    case "binary":
      return apply(BINARY[expression.op], chainOf(expression));
    case "if":
      return apply("if", [expression.test, expression.then, expression.otherwise]);
    case "call": {
      const { name, args } = expression;
      if (name === LABEL_FUNCTION && args.length === 1 && args[0]!.kind === "name")
        return labelTerm(args[0]!.name, scope, at);
      if (!FUNCTIONS.has(name))
        throw new InputError(`there is no function ${cite(name)}; there are ${[...FUNCTIONS.keys()].join(", ")}`, at());
      const wanted = FUNCTIONS.get(name);
      if (args.length !== (wanted ?? Math.max(args.length, 1)))
        throw new InputError(`${name} takes ${count(wanted ?? 1, "argument")}`, at());
      return apply(name as Operator, args);
    }
  }
}

export function formulaTerm(formula: Formula, context: Context): Term {
  const { scope, at, limits } = context;
  const apply = (op: Operator, ...parts: Formula[]): Term =>
    operation(
      op,
      parts.map((part) => formulaTerm(part, context)),
      at,
      limits,
    );
  switch (formula.kind) {
    case "constant":
      return boolean(formula.value);
    case "terminated":
      return boolean(false);
    case "label":
      return labelTerm(formula.name, scope, at);
    case "condition":
      return expectType(
        expressionTerm(formula.test, context),
        "bool",
        "a condition",
        context.placeOf?.(formula.test) ?? at,
      );
    case "not":
      return apply("not", formula.operand);
    case "and":
    case "or":
      return apply(formula.kind, formula.left, formula.right);
    case "implies":
      return apply("or", negate(formula.left), formula.right);
    case "iff":
    case "xor":
      return apply(formula.kind === "iff" ? "eq" : "ne", formula.left, formula.right);
    default:
      throw new InputError(`${cite(showFormula(formula))} has no meaning in a state of this model`, at());
  }
}

/** A condition with its outer connectives as those of a formula. Only then does it print as it is meant. */
export function stateFormula(test: Expression): Formula {
  if (test.kind === "boolean") return { kind: "constant", value: test.value };
  if (test.kind === "unary" && test.op === "!") return { kind: "not", operand: stateFormula(test.operand) };
  if (test.kind === "binary" && (test.op === "&" || test.op === "|"))
    return { kind: test.op === "&" ? "and" : "or", left: stateFormula(test.left), right: stateFormula(test.right) };
  if (test.kind !== "if") return { kind: "condition", test };
  return conditional(stateFormula(test.test), stateFormula(test.then), stateFormula(test.otherwise));
}

export function conditional(test: Formula, then: Formula, otherwise: Formula): Formula {
  return {
    kind: "or",
    left: { kind: "and", left: test, right: then },
    right: { kind: "and", left: negate(test), right: otherwise },
  };
}
