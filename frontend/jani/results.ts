/** The parts of a property that ask for something: probabilities, expectations, filters, and what is made of them. */
import { Fraction } from "../../common/fraction.js";
import { cite } from "../../common/wording.js";
import { askedBy, filtering, isNumeric, type Typing } from "../../query/compound.js";
import type { Asked, Expression, Formula, Optimum, Subquery } from "../../query/syntax.js";
import { stateFormula } from "../network/conditions.js";
import { dependsOnState, constantValue } from "../network/terms.js";
import { BINARY, CONNECTIVES, printable } from "./formulas.js";
import type { Json } from "./json.js";
import type { Questions } from "./questions.js";
import { expressionOf, operatorOf } from "./syntax.js";
import { scalarOf } from "./values.js";
import type { Vocabulary } from "./vocabulary.js";

const MEASURE = /^([PES])(min|max)$/;
const OPERANDS = ["left", "right", "exp", "if", "then", "else"];
const FILTERS = new Map<string, NonNullable<Subquery["filter"]>["op"]>([
  ...(["min", "max", "sum", "avg", "count", "argmin", "argmax"] as const).map((op) => [op, op] as const),
  ...([
    ["∀", "forall"],
    ["∃", "exists"],
    ["values", "state"],
  ] as const),
]);

/** Without recursion, since a converter's conjunction can be very deep. */
export function holdsResult(json: Json): boolean {
  for (const pending = [json]; pending.length > 0;) {
    const next = pending.pop()!;
    if (/^(?:[PES]m(?:in|ax)|filter|[∀∃])$/.test(operatorOf(next) ?? "")) return true;
    pending.push(...OPERANDS.flatMap((name) => next.peek(name) ?? []));
  }
  return false;
}

function written(value: Fraction): Expression {
  if (value.sign < 0) return { kind: "unary", op: "-", operand: written(value.neg()) };
  const digits = value.toDecimal();
  if (digits !== undefined) return { kind: "number", digits };
  return { kind: "binary", op: "/", left: written(Fraction.of(value.num)), right: written(Fraction.of(value.den)) };
}

export class Results {
  private readonly constants = new Map<Expression, string>();
  private readonly typing: Typing = {
    isNumber: (expression) => (expression.kind === "name" ? !this.namesTruth(expression.name) : isNumeric(expression)),
    boundOf: (expression) => this.constants.get(expression),
  };

  constructor(
    private readonly questions: Questions,
    private readonly vocabulary: Vocabulary,
    private readonly model: { readonly hasChoices: boolean; readonly hasOneStart: boolean },
  ) {}

  asked(json: Json): Asked {
    const isOverOneStart =
      operatorOf(json) === "filter" && this.model.hasOneStart && operatorOf(json.peek("states") ?? json) === "initial";
    const whole = askedBy({ formula: this.operand(json) }, this.typing);
    return isOverOneStart ? { ...whole, filter: undefined } : whole;
  }

  /** A number stands as a condition. */
  private operand(json: Json): Formula {
    if (/^multi/i.test(operatorOf(json) ?? "")) json.fail("multi-objective queries are not supported");
    if (holdsResult(json)) return this.formula(json);
    const { type } = scalarOf(
      this.vocabulary.scope.value(json, this.vocabulary.view("a property")),
      "a property",
      json.at,
    );
    return type === "bool" ? this.questions.formulas.state(json) : { kind: "condition", test: this.expression(json) };
  }

  condition(json: Json): Formula {
    const formula = this.operand(json);
    return holdsResult(json) && this.isNumber(formula)
      ? json.fail("a number cannot stand where a condition is needed")
      : formula;
  }

  private namesTruth(name: string): boolean {
    const term = this.vocabulary.named(name);
    return term !== undefined && "type" in term && term.type === "bool";
  }

  private isNumber(formula: Formula): boolean {
    return formula.kind === "condition" && isNumeric(formula.test);
  }

  private formula(json: Json): Formula {
    const op = operatorOf(json)!;
    if (op === "¬") return { kind: "not", operand: this.questions.formulas.state(json.members(["op", "exp"]).exp) };
    const kind = CONNECTIVES.get(op);
    if (!kind) return stateFormula(this.expression(json));
    const { left, right } = json.members(["op", "left", "right"]);
    return { kind, left: this.questions.formulas.state(left), right: this.questions.formulas.state(right) };
  }

  private number(json: Json): Expression {
    const expression = this.expression(json);
    return this.typing.isNumber(expression)
      ? expression
      : json.fail("a truth value cannot stand where a number is needed");
  }

  private expression(json: Json): Expression {
    if (!holdsResult(json)) return this.plain(json);
    const op = operatorOf(json)!;
    const [, letter, optimum] = MEASURE.exec(op) ?? [];
    const { questions } = this;
    if (letter) {
      const question =
        letter === "P"
          ? questions.probability(json)
          : letter === "S"
            ? questions.longRun(json)
            : questions.expectation(json);
      return { kind: "query", query: { question, optimum: this.model.hasChoices ? (optimum as Optimum) : undefined } };
    }
    if (op === "filter") return this.filter(json);
    if (op === "∀" || op === "∃")
      return {
        kind: "query",
        query: {
          question: { kind: "quantified", quantifier: op === "∀" ? "A" : "E", path: questions.probability(json) },
        },
      };
    if (op === "floor" || op === "ceil")
      return { kind: "call", name: op, args: [this.number(json.members(["op", "exp"]).exp)] };
    const binary = BINARY.get(op);
    if (!binary && !["min", "max", "pow", "log"].includes(op))
      json.fail(`the operator ${cite(op)} is not supported on the result of a query`);
    const members = json.members(["op", "left", "right"]);
    const [left, right] = [this.number(members.left), this.number(members.right)];
    return binary ? { kind: "binary", op: binary, left, right } : { kind: "call", name: op, args: [left, right] };
  }

  private plain(json: Json): Expression {
    const { scope } = this.vocabulary;
    const term = scope.term(json, "real", this.vocabulary.view("a number"));
    if (dependsOnState(term))
      return (
        printable(expressionOf(json, scope.limits)) ??
        json.fail("beside the result of a query, only constants and plain arithmetic on variables are supported")
      );
    const value = constantValue(term, "a number", json.at);
    const expression = written(value);
    this.constants.set(expression, value.toString());
    return expression;
  }

  private filter(json: Json): Expression {
    const { fun, values, states } = json.members(["op", "fun", "values", "states"]);
    const op = FILTERS.get(fun.string()) ?? fun.fail(`the filter ${cite(fun.string())} is not supported`);
    const formula = this.operand(values);
    const needsTruth = op === "forall" || op === "exists" || op === "count";
    const isNumber = formula.kind === "condition" && this.typing.isNumber(formula.test);
    if (op !== "state" && needsTruth === isNumber)
      fun.fail(`the filter ${cite(fun.string())} needs ${needsTruth ? "truth values" : "numbers"}`);
    return filtering(op, { formula }, this.questions.formulas.state(states), this.typing);
  }
}
