/** The state and path formulas of a property. */
import { cite } from "../../common/wording.js";
import { stateFormula } from "../network/conditions.js";
import { release, weakUntil } from "../network/desugar.js";
import { negate, windowed } from "../../query/formulas.js";
import type { BinaryOperator, Expression as Printable, Formula, Window } from "../../query/syntax.js";
import type { Json } from "./json.js";
import { chainOf, type Expression, expressionOf, operatorOf } from "./syntax.js";
import type { Vocabulary } from "./vocabulary.js";

export const TRUE: Formula = { kind: "constant", value: true };
export const BOUNDS = ["step-bounds", "time-bounds", "reward-bounds"] as const;

const TEMPORAL = ["U", "W", "R", "F", "G"];
export const CONNECTIVES = new Map([
  ["∧", "and"],
  ["∨", "or"],
  ["⇒", "implies"],
] as const) as ReadonlyMap<string, "and" | "or" | "implies">;

/** The operators that mean the same in a query. */
export const BINARY = new Map<string, BinaryOperator>([
  ...(["+", "-", "*", "/", "=", "<", ">"] as const).map((op) => [op, op] as const),
  ...([
    ["≠", "!="],
    ["≤", "<="],
    ["≥", ">="],
  ] as const),
]);
/** The names that a query would take for something else. */
const KEYWORD =
  /^(?:[ACEFGIUWX]|(?:[PRST]|LRA|Var|)(?:min|max)?|Xor|true|false|filter|given|multi|quantile|terminated|func|label|const|formula|global|(?:end)?(?:module|rewards|init|system))$/;
const isPlainName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name) && !KEYWORD.test(name);
const MOST_OPERANDS = 12;

/** Undefined if one of them is. */
function allOf<T>(items: readonly (T | undefined)[]): T[] | undefined {
  return items.length <= MOST_OPERANDS && items.every((item) => item !== undefined) ? [...items] : undefined;
}

export function printable(expression: Expression): Printable | undefined {
  if (expression.kind === "name")
    return isPlainName(expression.name) ? { kind: "name", name: expression.name } : undefined;
  if (expression.kind === "boolean") return { kind: "boolean", value: expression.value };
  if (expression.kind === "number")
    return expression.value.sign < 0 ? undefined : { kind: "number", digits: expression.value.toDecimal()! };
  const op = expression.kind === "operation" ? BINARY.get(expression.op) : undefined;
  if (!op || expression.kind !== "operation") return undefined;
  return allOf(expression.operands.map(printable))?.reduce((left, right) => ({ kind: "binary", op, left, right }));
}

export class Formulas {
  constructor(
    private readonly property: string,
    private readonly vocabulary: Vocabulary,
    /** Reads a condition that has a query in it, and gives nothing for any other. */
    private readonly nested: (json: Json) => Formula | undefined,
    private readonly windowOf: (path: Json) => Window,
  ) {}

  /** A simple condition is written as a user would ask it. Any other becomes a label, named after the property. */
  state(json: Json): Formula {
    const nested = this.nested(json);
    if (nested) return nested;
    const { scope } = this.vocabulary;
    const term = scope.term(json, "bool", this.vocabulary.view("a condition"));
    const simple = this.simple(expressionOf(json, scope.limits));
    return simple ?? { kind: "label", name: this.vocabulary.addLabel(`${this.property}: condition`, term) };
  }

  path(json: Json): Formula {
    const op = operatorOf(json) ?? "";
    if (op && BOUNDS.some((name) => json.peek(name))) return this.bounded(json, op);
    if (!this.isTemporal(json)) return this.state(json);
    if (op === "F" || op === "G" || op === "¬") {
      const operand = this.path(json.members(["op", "exp"]).exp);
      return op === "¬" ? negate(operand) : { kind: op === "F" ? "eventually" : "always", operand };
    }
    const members = json.members(["op", "left", "right"]);
    const [left, right] = [this.path(members.left), this.path(members.right)];
    if (op === "W" || op === "R") return (op === "W" ? weakUntil : release)(left, right);
    if (op !== "U") return { kind: CONNECTIVES.get(op)!, left, right };
    return left.kind === "constant" && left.value
      ? { kind: "eventually", operand: right }
      : { kind: "until", left, right };
  }

  private bounded(json: Json, op: string): Formula {
    const window = this.windowOf(json);
    if (op === "F" || op === "G") return windowed(op, TRUE, this.path(json.members(["op", "exp"], BOUNDS).exp), window);
    if (op !== "U" && op !== "R" && op !== "W")
      return json.fail(`bounds on the operator ${cite(op)} are not supported`);
    if (op === "W" && window.from) json.fail('a lower bound on "W" is not supported');
    const { left, right } = json.members(["op", "left", "right"], BOUNDS);
    return windowed(op, this.path(left), this.path(right), window);
  }

  private isTemporal(json: Json): boolean {
    const op = operatorOf(json) ?? "";
    if (op === "¬") return this.isTemporal(json.members(["op", "exp"]).exp);
    return CONNECTIVES.has(op) ? chainOf(json, op).some((part) => this.isTemporal(part)) : TEMPORAL.includes(op);
  }

  private simple(expression: Expression): Formula | undefined {
    const { vocabulary } = this;
    if (expression.kind === "name" && vocabulary.labels.get(expression.name) === vocabulary.named(expression.name))
      return { kind: "label", name: expression.name };
    if (expression.kind === "operation") {
      const { op, operands } = expression;
      if (op === "initial" || op === "deadlock") return { kind: "label", name: op === "initial" ? "init" : op };
      const kind = CONNECTIVES.get(op);
      if (kind || op === "¬") {
        const parts = allOf(operands.map((operand) => this.simple(operand)));
        return parts && (kind ? parts.reduce((left, right) => ({ kind, left, right })) : negate(parts[0]!));
      }
      // A query cannot compare arrays.
      const isArray = (part: Expression): boolean =>
        part.kind === "name" && Array.isArray(vocabulary.scope.find(part.name)?.value);
      if (operands.some(isArray)) return undefined;
    }
    const test = printable(expression);
    return test && stateFormula(test);
  }
}
