/** Lowers expressions that draw or call, from left to right, into instructions and a term for what is left. */
import {
  CALL_COST,
  type CallInstruction,
  type Cell,
  constant,
  type Copy,
  type Procedure,
  type Scope,
  slotAt,
  slotsOf,
  type Target,
  type Term,
  type Variable,
} from "../ir.js";
import type { Alternative, Call, Expression, Operator, Reference, Type } from "../syntax.js";
import { BOOL, INT, NUMBER, type Typed } from "./arithmetic.js";
import type { Assembler } from "./assembler.js";
import { noteWrapping } from "./constants.js";
import type { Context } from "./context.js";
import { applyBinary, applyUnary, hasEffects, lowerCell, lowerTerm } from "./terms.js";

export interface Signature {
  readonly procedure: Procedure;
  readonly parameters: readonly (Variable & { readonly copiedBack?: boolean })[];
  readonly result?: Variable;
}

export type Signatures = ReadonlyMap<string, Signature>;

export const sameShape = (a: Omit<Variable, "slot" | "name">, b: Omit<Variable, "slot" | "name">): boolean =>
  a.length === b.length && bits(a.type) === bits(b.type);

function bits(type: Type): string {
  if (type.kind === "word") return `${type.signed ? "s" : "u"}${type.width}`;
  return type.kind === "bool" ? "u1" : type.kind;
}

export const copiesBetween = (from: Variable, to: Variable): Copy[] =>
  slotsOf(from).map((slot, i) => [slot, to.slot + i]);

export class Expressions {
  private readonly context: Context;

  /** `visible` holds the variables that the text can name. */
  constructor(
    private readonly code: Assembler,
    private readonly visible: Scope,
    readonly signatures: Signatures,
  ) {
    this.context = code.context;
  }

  as(expression: Expression, type: Type): Term {
    const typed = expression.kind === "pick" ? this.pick(expression, type) : this.value(expression);
    return this.context.within(expression, () => this.context.arithmetic.convert(typed, type));
  }

  truth(expression: Expression): Term {
    const typed = this.value(expression);
    return this.context.within(expression, () => this.context.arithmetic.truth(typed));
  }

  weights(alternatives: readonly Pick<Alternative<unknown>, "weight">[]): Term[] {
    const weights = alternatives.flatMap(({ weight }) => weight ?? []);
    return this.inOrder(weights, (weight) => {
      const term = this.as(weight, NUMBER);
      if (term.op === "quotient")
        this.context.refuse(weight, "/ rounds to a whole number; write a probability with //");
      return term;
    });
  }

  signatureOf(call: Call): Signature {
    const { name, args } = call;
    const signature = this.signatures.get(name) ?? this.context.refuse(call, `there is no procedure named ${name}`);
    const { length } = signature.parameters;
    if (args.length === length) return signature;
    return this.context.refuse(
      call,
      `${name} takes ${length} argument${length === 1 ? "" : "s"}, and is given ${args.length}`,
    );
  }

  /** Calls with the arguments of `call`. */
  invoke(call: Call, results: readonly Copy[], onFail: Target): void {
    const { procedure: callee, parameters } = this.signatureOf(call);
    const args = parameters.flatMap((parameter, i): CallInstruction["args"] => {
      if (parameter.length !== undefined) {
        return copiesBetween(parameter, this.variableFor(call, i)).map(([slot, from]) => [slot, slotAt(from)]);
      }
      return [[parameter.slot, this.before(call.args.slice(i + 1), this.as(call.args[i]!, parameter.type))]];
    });
    this.code.count(call, CALL_COST);
    this.code.add(call, { op: "call", callee, args, results, onFail });
  }

  /** Runs `makeCall` with the copies that the `&` parameters ask for. */
  copyingBack(call: Call, makeCall: (results: Copy[]) => void): void {
    const pairs = this.signatureOf(call).parameters.flatMap((from, i) =>
      from.copiedBack ? [{ from, to: this.variableFor(call, i) }] : [],
    );
    makeCall(pairs.flatMap(({ from, to }) => copiesBetween(from, to)));
    for (const { from, to } of pairs.filter(({ from, to }) => !sameShape(from, to))) {
      const term = slotAt(to.slot);
      this.code.assign(call, term, this.context.arithmetic.convert({ term, type: from.type }, to.type));
    }
  }

  /** Calls a procedure that returns a value, and stores that in `slot`. */
  callInto(call: Call, slot: number): void {
    this.invoke(call, [[this.resultOf(call).slot, slot]], this.code.onFail);
  }

  resultOf(call: Call): Variable {
    return this.signatureOf(call).result ?? this.context.refuse(call, `${call.name} returns no value`);
  }

  cell(reference: Reference): { term: Cell; type: Type } {
    return lowerCell(this.context, this.visible, reference, (index) => this.value(index));
  }

  /** What `target op= value` stores. */
  updated(target: Typed, op: Operator, value: Expression): Term {
    return this.context.within(value, () =>
      this.context.arithmetic.convert(this.applied(op, target, value), target.type),
    );
  }

  value(expression: Expression): Typed {
    if (!hasEffects(expression)) {
      const typed = lowerTerm(this.context, this.visible, expression);
      if (this.context.language === "miniprob")
        noteWrapping(this.context, expression, (name) => this.visible.has(name));
      return typed;
    }
    return this.context.within(expression, () => {
      switch (expression.kind) {
        case "unary":
          return applyUnary(this.context, expression.op, this.value(expression.operand));
        case "binary":
          return this.binary(expression);
        case "index":
          return this.cell(expression);
        case "call":
          return this.stored(expression, this.resultOf(expression).type, (slot) => this.callInto(expression, slot));
        case "flip":
          return this.stored(expression, BOOL, (slot) => {
            const bodies = [1n, 0n].map((bit) => () => this.code.assign(expression, slotAt(slot), constant(bit)));
            this.code.choose(expression, this.weights([expression]), bodies);
          });
        case "uniform":
          return this.stored(expression, INT, (slot) => {
            // pGCL's `var` may hold a fraction, which only a run shows.
            const type = this.context.language === "pgcl" ? NUMBER : INT;
            const [low, end] = this.inOrder([expression.low, expression.high], (bound) => this.as(bound, type));
            const high: Term = expression.inclusive ? end! : { op: "-", left: end!, right: constant(1n) };
            this.code.add(expression, { op: "uniform", slot, low: low!, high });
          });
        default:
          return this.pick(expression as Expression & { kind: "pick" });
      }
    });
  }

  private applied(op: Operator, { term, type }: Typed, right: Expression): Typed {
    return applyBinary(this.context, op, { term: this.before([right], term), type }, this.value(right));
  }

  private binary(expression: Expression & { kind: "binary" }): Typed {
    const { op, left, right } = expression;
    if (op !== "&" && op !== "|") return this.applied(op, this.value(left), right);
    return this.stored(expression, BOOL, (slot) => {
      const rest = (): void => this.code.assign(right, slotAt(slot), this.truth(right));
      const decided = (): void => this.code.assign(left, slotAt(slot), constant(op === "&" ? 0n : 1n));
      this.code.branch(expression, this.truth(left), op === "&" ? rest : decided, op === "&" ? decided : rest);
    });
  }

  /** Without a wanted type, the alternatives must be all bools or all numbers. */
  private pick(expression: Expression & { kind: "pick" }, wanted?: Type): Typed {
    let type = wanted;
    const { term } = this.stored(expression, wanted ?? NUMBER, (slot) => {
      const bodies = expression.alternatives.map(({ body }) => () => {
        const typed = wanted ? { term: this.as(body, wanted), type: wanted } : this.value(body);
        if (!type || (type.kind === "int" && typed.type.kind === "number")) type = typed.type;
        this.code.assign(
          body,
          slotAt(slot),
          this.context.within(body, () => this.context.arithmetic.convert(typed, type!)),
        );
      });
      this.code.choose(expression, this.weights(expression.alternatives), bodies);
    });
    return { term, type: type! };
  }

  private stored(expression: Expression, type: Type, write: (slot: number) => void): Typed {
    const slot = this.code.temporary(expression, type);
    write(slot);
    return { term: slotAt(slot), type };
  }

  inOrder(expressions: readonly Expression[], lower: (expression: Expression) => Term): Term[] {
    const last = expressions.findLastIndex(hasEffects);
    return expressions.map((expression, i) => this.before(i < last ? [expressions[last]!] : [], lower(expression)));
  }

  /** Evaluates `term` ahead of the effects of `later`, which may never come back. No effect changes a visible slot. */
  private before(later: readonly Expression[], term: Term): Term {
    const effect = later.find(hasEffects);
    if (!effect || term.op === "constant" || term.op === "slot") return term;
    return this.stored(effect, NUMBER, (slot) => this.code.assign(effect, slotAt(slot), term)).term;
  }

  /** The variable that is passed for an array or a `&` parameter. */
  private variableFor(call: Call, index: number): Variable {
    const [argument, parameter] = [call.args[index]!, this.signatureOf(call).parameters[index]!];
    const variable = argument.kind === "name" ? this.visible.get(argument.name) : undefined;
    const scalar = parameter.length === undefined;
    if (variable && (scalar ? variable.length === undefined : sameShape(variable, parameter))) return variable;
    const wanted = scalar ? "a variable, since it is copied back" : "an array of the same type and length";
    return this.context.refuse(argument, `the parameter ${parameter.name} of ${call.name} needs ${wanted}`);
  }
}
