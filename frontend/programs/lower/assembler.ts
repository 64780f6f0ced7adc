/** Writes one procedure: hands out its slots and appends its instructions. */
import { pastLimit } from "../../../common/limits.js";
import type { PositionKind } from "../../../model/source.js";
import {
  type Cell,
  constant,
  type Operation,
  type Procedure,
  type Scope,
  slotsOf,
  type Target,
  type Term,
  type Variable,
} from "../ir.js";
import type { Declaration, Located, Type } from "../syntax.js";
import { wholeConstant } from "./constants.js";
import type { Context } from "./context.js";
import { checkWidth } from "./words.js";

type Shape = Pick<Declaration, "name" | "at" | "length" | "size">;

export const newTarget = (): Target => ({ pc: -1 });

export class Assembler {
  readonly procedure: Procedure;
  /** The globals and the named locals. */
  readonly scope: Map<string, Variable>;
  readonly onReturn = newTarget();
  readonly onFail = newTarget();
  private temporaries = 0;
  private statements = 0;
  private statement?: number;

  /** The new procedure starts with the slots and the names of `outer`. */
  constructor(
    readonly context: Context,
    name: string,
    outer?: Procedure,
    auxiliary = false,
  ) {
    this.scope = new Map(outer?.scope);
    const [slots, initial] = [[...(outer?.slots ?? [])], [...(outer?.initial ?? [])]];
    this.procedure = { name, slots, initial, scope: this.scope, code: [], auxiliary };
  }

  lengthOf({ length, size }: Shape): number | undefined {
    if (!size) return length;
    const given = wholeConstant(this.context, size);
    return given > 0n ? Number(given) : this.context.refuse(size, "an array needs at least one element");
  }

  /** Slots without a name in the scope. */
  allocate(declaration: Shape, type: Type): Variable {
    const [{ name, at }, length] = [declaration, this.lengthOf(declaration)];
    const { slots, initial } = this.procedure;
    const { limits } = this.context.source;
    this.context.within({ at }, () => {
      if (type.kind === "word") checkWidth(type.width, limits);
      if (slots.length + (length ?? 1) > limits.degree)
        throw pastLimit(limits, "degree", "too many variables and array elements");
    });
    const variable = { name, type, length, at, slot: slots.length };
    for (const slot of slotsOf(variable)) {
      slots[slot] = variable;
      initial[slot] = this.context.language === "miniprob" ? 0 : undefined;
    }
    return variable;
  }

  declare(declaration: Declaration, type: Type = declaration.type!): Variable {
    const [least, most] = [declaration.least, declaration.most].map((end) => end && wholeConstant(this.context, end));
    if (most !== undefined && type.kind !== "int") this.context.refuse(declaration, "only a nat or an int has bounds");
    const variable = Object.assign(this.allocate(declaration, type), {
      least,
      most,
      isConstant: declaration.isConstant,
    });
    this.scope.set(variable.name, variable);
    return variable;
  }

  temporary({ at }: Located, type: Type): number {
    return this.allocate({ name: `$${++this.temporaries}`, at }, type).slot;
  }

  add({ at = 0 }: Located, operation: Operation): void {
    this.procedure.code.push({ ...operation, at, statement: this.statement });
  }

  /** Numbers the next statement, whose instructions `write` adds. */
  numbered(write: () => void): void {
    const outer = this.statement;
    this.statement = ++this.statements;
    write();
    this.statement = outer;
  }

  /** Makes the next instruction the target. */
  mark(target = newTarget()): Target {
    target.pc = this.procedure.code.length;
    return target;
  }

  assign(node: Located, cell: Cell, value: Term): void {
    this.add(node, { op: "assign", cell, value });
  }

  count(node: Located, cost: string): void {
    this.add(node, { op: "pay", cost, amount: constant(1n) });
  }

  position(node: Located, kind: PositionKind, procedure = this.procedure.name, scope: Scope = this.scope): void {
    this.add(node, { op: "position", site: { kind, procedure, scope } });
  }

  /** Runs one of `bodies`, at random. */
  choose(node: Located, weights: readonly Term[], bodies: readonly (() => void)[]): void {
    this.oneOf(node, bodies, (targets) => ({ op: "choose", weights, targets }));
  }

  /** Runs the one of `bodies` that a scheduler picks. */
  decide(node: Located, bodies: readonly (() => void)[]): void {
    this.context.hasChoices = true;
    this.oneOf(node, bodies, (targets) => ({ op: "decide", targets }));
  }

  private oneOf(node: Located, bodies: readonly (() => void)[], fork: (targets: Target[]) => Operation): void {
    const [targets, end] = [bodies.map(newTarget), newTarget()];
    this.add(node, fork(targets));
    bodies.forEach((body, i) => {
      this.mark(targets[i]);
      body();
      this.add(node, { op: "jump", to: end });
    });
    this.mark(end);
  }

  branch(node: Located, test: Term, yes: () => void, no: () => void): void {
    const [otherwise, end] = [newTarget(), newTarget()];
    this.add(node, { op: "branch", test, otherwise });
    yes();
    this.add(node, { op: "jump", to: end });
    this.mark(otherwise);
    no();
    this.mark(end);
  }

  /** A run-time error unless the test holds. */
  demand(node: Located, test: Term, message: string): void {
    this.branch(
      node,
      test,
      () => undefined,
      () => this.add(node, { op: "error", message }),
    );
  }

  finish(node: Located): Procedure {
    this.add(node, { op: "return" });
    this.mark(this.onFail);
    this.add(node, { op: "fail" });
    return this.procedure;
  }
}
