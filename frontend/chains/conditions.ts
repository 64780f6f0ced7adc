/** Conditions such as `d=6` on a chain's variables, with PRISM's arithmetic: `/` is exact and `%` is never negative. */
import { InputError } from "../../common/errors.js";
import { divideRounding, Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { cite, whatExists } from "../../common/wording.js";
import { readNumber } from "../../common/read-number.js";
import { showExpression } from "../../query/show.js";
import type { BinaryOperator, Expression } from "../../query/syntax.js";
import type { ReadOptions } from "../../model/source.js";
import type { Valuations } from "./valuations.js";

type Value = Fraction | boolean;
type Evaluate = (state: number) => Value;

const ON_NUMBERS: Partial<Record<BinaryOperator, (a: Fraction, b: Fraction) => Value>> = {
  "+": (a, b) => a.add(b),
  "-": (a, b) => a.sub(b),
  "*": (a, b) => a.mul(b),
  "/": (a, b) => a.div(b),
  "%": (a, b) => a.sub(b.abs().mul(Fraction.of(divideRounding(a.num * b.den, a.den * b.abs().num, "down")))),
  "=": (a, b) => a.equals(b),
  "!=": (a, b) => !a.equals(b),
  "<": (a, b) => a.compare(b) < 0,
  "<=": (a, b) => a.compare(b) <= 0,
  ">": (a, b) => a.compare(b) > 0,
  ">=": (a, b) => a.compare(b) >= 0,
};

class Compiler {
  private readonly literals = new Map<string, Value>([
    ["true", true],
    ["false", false],
  ]);

  constructor(
    private readonly valuations: Valuations,
    private readonly labels: readonly string[],
    private readonly options: ReadOptions,
  ) {}

  fail(message: string): never {
    throw new InputError(message, { file: this.options.file });
  }

  compile(expression: Expression): Evaluate {
    const mistyped = (): never => this.fail(`${cite(showExpression(expression))} mixes numbers and truth values`);
    switch (expression.kind) {
      case "boolean":
        return () => expression.value;
      case "number":
        return () => this.literal(expression.digits);
      case "name":
        return this.variable(expression.name);
      case "index":
        return this.variable(showExpression(expression));
      case "query":
        return this.fail("a query cannot stand here");
      case "call":
      case "if":
        return this.fail(`${cite(showExpression(expression))}: an exported model has no functions, and no "?"`);
      case "unary": {
        const operand = this.compile(expression.operand);
        return (state) => {
          const value = operand(state);
          if (typeof value === "boolean") return expression.op === "!" ? !value : mistyped();
          return expression.op === "-" ? value.neg() : mistyped();
        };
      }
      case "binary": {
        const [left, right, op] = [this.compile(expression.left), this.compile(expression.right), expression.op];
        return (state) => {
          const [a, b] = [left(state), right(state)];
          if (typeof a === "boolean" || typeof b === "boolean")
            return typeof a === typeof b && (op === "=" || op === "!=") ? (a === b) === (op === "=") : mistyped();
          if ((op === "/" || op === "%") && b.sign === 0)
            this.fail(`${cite(showExpression(expression))} divides by zero in state ${state}`);
          return ON_NUMBERS[op]?.(a, b) ?? mistyped();
        };
      }
    }
  }

  private literal(text: string): Value {
    const { limits, file } = this.options;
    return cached(this.literals, text, () => readNumber(text, limits, () => ({ file })));
  }

  /** `state` is the state's number, unless a variable has that name. */
  private variable(name: string): Evaluate {
    const { valuations } = this;
    const { names } = valuations;
    const position = names.indexOf(name);
    if (position !== -1)
      return (state) =>
        this.literal(valuations.get(state, position) ?? this.fail(`state ${state} has no value for ${cite(name)}`));
    if (name === "state") return (state) => Fraction.of(state);
    const variables =
      names.length > 0 ? whatExists("variables", names) : "it has no variables, which a .sta file gives";
    return this.fail(`the chain has no variable ${cite(name)}; ${variables}; ${whatExists("labels", this.labels)}`);
  }
}

/** `labels` are for the message about an unknown name. */
export function conditionTest(
  test: Expression,
  valuations: Valuations,
  labels: readonly string[],
  options: ReadOptions,
): (state: number) => boolean {
  const compiler = new Compiler(valuations, labels, options);
  const evaluate = compiler.compile(test);
  return (state) => {
    const value = evaluate(state);
    return typeof value === "boolean"
      ? value
      : compiler.fail(`${cite(showExpression(test))} is a number, not a condition`);
  };
}

/** A truth value is 1 or 0. */
export function numberIn(
  expression: Expression,
  valuations: Valuations,
  labels: readonly string[],
  options: ReadOptions,
): (state: number) => Fraction {
  const evaluate = new Compiler(valuations, labels, options).compile(expression);
  return (state) => {
    const value = evaluate(state);
    return typeof value === "boolean" ? Fraction.of(Number(value)) : value;
  };
}
