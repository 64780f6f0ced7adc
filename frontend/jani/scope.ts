/** The names that an expression can see, and the value that it has there. Calls are written out. */
import { InputError } from "../../common/errors.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { sparingly } from "../../common/ticks.js";
import { cite, count } from "../../common/wording.js";
import type { Locate, Term, ValueType } from "../network/network.js";
import { boolean, constantValue, integer, literal } from "../network/terms.js";
import type { ReadOptions } from "../../model/source.js";
import type { Json } from "./json.js";
import { applyOperator } from "./operators.js";
import { type Expression, expressionOf } from "./syntax.js";
import { asInt, bounded, converted, failure, mapScalars, scalarOf, type Type, type Value } from "./values.js";

export interface Binding {
  readonly value: Value;
  /** Only of a variable. */
  readonly variable?: { readonly type: Type; readonly transient: boolean };
}

export interface Definition {
  /** Types are read at each call, since their bounds may use constants that in turn use functions. */
  readonly parameters: readonly { readonly name: string; readonly type: () => Type }[];
  readonly type: () => Type;
  readonly body: Expression;
}

/** How the place of an expression lets it read variables. */
export interface View {
  /** Names the place, as in "a guard". */
  readonly what: string;
  readonly constant?: boolean;
  /** What a transient variable stands for. Without this, it may not be read. */
  readonly transient?: (variable: Term) => Term;
  /** Whether it may ask if a state is initial or a deadlock. */
  readonly isProperty?: boolean;
}

/** Bounds the writing out of calls and arrays, which a short file can make endless. */
export class Effort {
  depth = 0;
  private steps = 0;
  private readonly tick = sparingly(() => this.options.tick?.("reading the model"));

  constructor(
    readonly options: ReadOptions,
    private readonly textLength: number,
  ) {}

  step(at: Locate): void {
    const { limits } = this.options;
    this.tick();
    if (++this.steps > limits.states + this.textLength)
      throw pastLimit(
        limits,
        "states",
        "the model is too large once its calls, arrays and automata are written out",
        at(),
      );
    if (this.depth > limits.nesting)
      throw pastLimit(limits, "nesting", "nested too deeply, perhaps by a function that calls itself", at());
  }
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  readonly functions = new Map<string, Definition>();
  readonly limits: Limits;

  constructor(
    private readonly effort: Effort,
    private readonly outer?: Scope,
  ) {
    this.limits = effort.options.limits;
  }

  inner(): Scope {
    return new Scope(this.effort, this);
  }

  /** Counts one more part of the model as it is written out. */
  step(at: Locate): void {
    this.effort.step(at);
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.outer?.find(name);
  }

  declare(name: string, binding: Binding, at: Locate): void {
    if (this.find(name)) throw new InputError(`the name ${cite(name)} is declared twice`, at());
    this.bindings.set(name, binding);
  }

  value(json: Json, view: View): Value {
    return this.evaluate(expressionOf(json, this.limits), view);
  }

  term(json: Json, base: ValueType, view: View): Term {
    const value = this.value(json, view);
    // An int is cheaper than the real that it stands for.
    const isInt = base === "real" && scalarOf(value, view.what, json.at).type === "int";
    return (isInt ? value : converted(value, { base, dimensions: 0 }, view.what, json.at, this.limits)) as Term;
  }

  evaluate(expression: Expression, view: View): Value {
    this.effort.step(expression.at);
    this.effort.depth++;
    try {
      return this.meaningOf(expression, view);
    } finally {
      this.effort.depth--;
    }
  }

  private meaningOf(expression: Expression, view: View): Value {
    const { at } = expression;
    switch (expression.kind) {
      case "number":
        return literal(expression.value.den === 1n ? "int" : "real", expression.value);
      case "boolean":
        return boolean(expression.value);
      case "irrational":
        return failure("real", `${expression.what} is irrational, and ppcert computes exactly`, at);
      case "name":
        return this.read(expression.name, view, at);
      case "call":
        return this.call(expression.name, expression.operands, view, at);
      case "array":
        return this.construct(expression, view);
      case "operation":
        return this.operate(expression.op, expression.operands, view, at);
    }
  }

  private read(name: string, { what, constant, transient }: View, at: Locate): Value {
    const { value, variable } = this.find(name) ?? {};
    if (!value) throw new InputError(`no constant or variable ${cite(name)} is declared before this`, at());
    if (variable && constant) throw new InputError(`${what} must be constant, but ${cite(name)} is a variable`, at());
    if (!variable?.transient) return value;
    if (!transient) throw new InputError(`${what} may not read the transient variable ${cite(name)}`, at());
    return mapScalars(value, transient);
  }

  private operate(op: string, operands: readonly Expression[], view: View, at: Locate): Value {
    if (op === "initial" || op === "deadlock") {
      if (!view.isProperty) throw new InputError(`${view.what} may not use "${op}"`, at());
      return { kind: op, type: "bool" };
    }
    const first = this.evaluate(operands[0]!, view);
    // A known test takes one branch, which is what ends a recursion on constants.
    const test = op === "ite" ? scalarOf(first, 'the test of "ite"', at) : undefined;
    if (test?.kind === "literal" && test.type === "bool") return this.evaluate(operands[2 - test.value.sign]!, view);
    return applyOperator(op, [first, ...operands.slice(1).map((part) => this.evaluate(part, view))], at, this.limits);
  }

  private construct({ name, length, element, at }: Expression & { kind: "array" }, view: View): Value {
    const what = "the length of an array";
    const size = asInt(scalarOf(this.evaluate(length, view), what, at), what, at, this.limits);
    const { num } = constantValue(size, what, at);
    if (num < 0n) throw new InputError(`${what} cannot be negative`, at());
    const [scope, elements] = [this.inner(), [] as Value[]];
    while (elements.length < num) {
      scope.bindings.set(name, { value: integer(elements.length) });
      elements.push(scope.evaluate(element, view));
    }
    return elements;
  }

  private homeOf(name: string): Scope | undefined {
    return this.functions.has(name) ? this : this.outer?.homeOf(name);
  }

  private call(name: string, operands: readonly Expression[], view: View, at: Locate): Value {
    const home = this.homeOf(name);
    if (!home) throw new InputError(`there is no function ${cite(name)}`, at());
    const { parameters, type, body } = home.functions.get(name)!;
    if (operands.length !== parameters.length)
      throw new InputError(`${cite(name)} takes ${count(parameters.length, "argument")}, not ${operands.length}`, at());
    const scope = home.inner();
    parameters.forEach((parameter, i) => {
      const [given, what] = [this.evaluate(operands[i]!, view), `the argument ${cite(parameter.name)}`];
      scope.bindings.set(parameter.name, {
        value: bounded(given, parameter.type(), what, operands[i]!.at, this.limits),
      });
    });
    return bounded(scope.evaluate(body, view), type(), `the result of ${cite(name)}`, body.at, this.limits);
  }
}
