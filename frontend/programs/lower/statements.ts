/** Lowers the statements of one procedure. This is where steps are counted and positions are taken. */
import { STEP_COST } from "../../../common/names.js";
import { count } from "../../../common/wording.js";
import { CALL_COST, type Cell, constant, REJECTED, slotAt, slotsOf, type Term, type Variable } from "../ir.js";
import { type Expression, operandsOf, partsOf, type Statement, statementsIn } from "../syntax.js";
import { NUMBER } from "./arithmetic.js";
import { type Assembler, newTarget } from "./assembler.js";
import type { Context } from "./context.js";
import { Expressions, sameShape, type Signatures } from "./expressions.js";
import { lowerQuery } from "./query.js";
import { checkRange } from "./ranges.js";

type Of<Kind> = Statement & { kind: Kind };
type Write = readonly [cell: Cell, value: Term];

export interface Surroundings {
  readonly signatures: Signatures;
  readonly globalSlots: number;
  /** Whether a declaration here may name a global. */
  readonly isMain: boolean;
  /** Where `return` puts its value. */
  readonly result?: Variable;
  /** The first slots of those that are passed by value, where a reader might expect a reference. */
  readonly parameters?: readonly number[];
}

const callsIn = (expression: Expression): boolean => expression.kind === "call" || partsOf(expression).some(callsIn);

/** Such a statement has not begun at its position, so its step is counted after that. */
function startsWithPosition(statement: Statement): boolean {
  if (statement.kind === "query" || statement.kind === "abort") return true;
  return (statement.kind === "assign" || statement.kind === "declare") && !operandsOf(statement).some(callsIn);
}

/** False if every way through the statement takes a position. */
function mayBeSilent(statement: Statement): boolean {
  switch (statement.kind) {
    case "block":
      return statement.body.every(mayBeSilent);
    case "if":
      return !statement.no || mayBeSilent(statement.yes) || mayBeSilent(statement.no);
    case "prob":
      return statement.alternatives.some(({ body }) => mayBeSilent(body));
    case "choice":
      return mayBeSilent(statement.left) || mayBeSilent(statement.right);
    case "evaluate":
      return statement.value.kind !== "call";
    default:
      return ["while", "observe", "skip", "cost"].includes(statement.kind);
  }
}

export class Statements {
  private readonly context: Context;
  private readonly expressions: Expressions;

  constructor(
    private readonly code: Assembler,
    private readonly visible: Map<string, Variable>,
    private readonly around: Surroundings,
  ) {
    this.context = code.context;
    this.expressions = new Expressions(code, visible, around.signatures);
  }

  /** What the statements declare is visible until they end. */
  block(body: readonly Statement[]): void {
    for (const statement of body) {
      if (statement.kind === "block") this.block(statement.body);
      else this.code.numbered(() => this.lower(statement));
    }
    if (this.context.language !== "pray") return;
    for (const statement of body) if (statement.kind === "declare") this.visible.delete(statement.name);
  }

  /** A declaration that gives a global its initial value takes neither a step nor a position. */
  initialise(statement: Of<"declare">): void {
    const variable = this.code.scope.get(statement.name)!;
    for (const [cell, term] of this.initialWrites(statement, variable)) this.code.assign(statement, cell, term);
    checkRange(this.code, statement, variable, statement.value);
    this.visible.set(variable.name, variable);
  }

  private lower(statement: Exclude<Statement, Of<"block">>): void {
    const { code, expressions } = this;
    const again = code.mark();
    if (statement.kind === "while") return this.loop(statement);
    if (statement.kind !== "label" && statement.kind !== "cost") {
      if (!startsWithPosition(statement)) code.count(statement, STEP_COST);
    }
    switch (statement.kind) {
      case "declare":
        return this.declare(statement);
      case "assign":
        return this.assign(statement);
      case "evaluate":
        return this.evaluate(statement.value);
      case "query":
        return lowerQuery(code, expressions, statement.call, this.around.globalSlots);
      case "observe":
        this.context.labels.add(REJECTED);
        return code.add(statement, { op: "branch", test: expressions.truth(statement.test), otherwise: code.onFail });
      case "if": {
        const { test, yes, no } = statement;
        return code.branch(
          statement,
          expressions.truth(test),
          () => this.block([yes]),
          () => this.block(no ? [no] : []),
        );
      }
      case "prob": {
        const bodies = statement.alternatives.map(
          ({ body }) =>
            () =>
              this.block([body]),
        );
        return code.choose(statement, expressions.weights(statement.alternatives), bodies);
      }
      case "choice":
        return code.decide(statement, [() => this.block([statement.left]), () => this.block([statement.right])]);
      case "return":
        return this.leave(statement);
      case "skip":
        return;
      case "abort":
        code.position(statement, "stm");
        code.count(statement, STEP_COST);
        return code.add(statement, { op: "jump", to: again });
      case "label":
        return this.label(statement);
      case "cost":
        return this.cost(statement);
    }
  }

  private loop(statement: Of<"while">): void {
    const { code } = this;
    const [again, loopEnd] = [code.mark(), newTarget()];
    if (statementsIn([statement]).some((each) => each.kind === "while" && mayBeSilent(each.body))) {
      const { name: procedure, scope } = code.procedure;
      code.add(statement, { op: "position", site: { kind: "stm", procedure, scope, loopEnd } });
    }
    code.count(statement, STEP_COST);
    code.add(statement, { op: "branch", test: this.expressions.truth(statement.test), otherwise: loopEnd });
    this.block([statement.body]);
    code.add(statement, { op: "jump", to: again });
    code.mark(loopEnd);
  }

  /** `evaluate` gives what is to be stored. The position comes after the calls in it, if there are any. */
  private store(statement: Of<"assign" | "declare">, evaluate: () => Write[]): void {
    const first = startsWithPosition(statement);
    if (first) {
      this.code.position(statement, "stm");
      this.code.count(statement, STEP_COST);
    }
    const writes = evaluate();
    if (!first) this.code.position(statement, "stm");
    for (const [cell, term] of writes) this.code.assign(statement, cell, term);
  }

  private assign(statement: Of<"assign">): void {
    const { target, op, value } = statement;
    const variable = this.visible.get(target.name);
    if (variable?.isConstant) this.context.refuse(statement, `${target.name} is a constant`);
    if (variable && target.kind === "index" && this.around.parameters?.includes(variable.slot))
      this.context.note(statement, `${target.name} is a copy of the caller's array, which does not change`);
    this.store(statement, () => {
      const cell = this.expressions.cell(target);
      return [[cell.term, op ? this.expressions.updated(cell, op, value) : this.valueFor(variable!, value)]];
    });
    checkRange(this.code, statement, variable!, value);
  }

  /** Whether a value fits one of pGCL's `int` and `nat` is checked once it is stored. */
  private valueFor({ type }: Variable, value: Expression): Term {
    return this.expressions.as(value, this.context.language === "pgcl" && type.kind === "int" ? NUMBER : type);
  }

  /** An array's elements are all evaluated before one is stored. */
  private initialWrites(statement: Of<"declare">, variable: Variable): Write[] {
    const { value, elements = value && [value] } = statement;
    const slots = slotsOf(variable);
    if (elements && elements.length !== slots.length)
      this.context.refuse(
        statement,
        `${variable.name} has ${count(slots.length, "element")}, and is given ${elements.length}`,
      );
    const terms = elements && this.expressions.inOrder(elements, (element) => this.valueFor(variable, element));
    return slots.map((slot, i) => [slotAt(slot), terms?.[i] ?? constant(0n)]);
  }

  /** Declarations of one name in several blocks of a procedure share a slot, so that a formula can name it. */
  private declare(statement: Of<"declare">): void {
    const { name, type, value } = statement;
    const isPray = this.context.language === "pray";
    if (isPray && this.visible.has(name)) this.context.refuse(statement, `${name} is already declared`);
    const known = this.code.scope.get(name);
    const shared = known && (this.around.isMain || known.slot >= this.around.globalSlots);
    const variable = shared ? known : this.code.declare(statement);
    if (isPray && !sameShape(variable, { type: type!, length: this.code.lengthOf(statement) })) {
      this.context.refuse(statement, `${name} is declared with another type elsewhere in this procedure`);
    }
    this.store(statement, () => this.initialWrites(statement, variable));
    checkRange(this.code, statement, variable, value);
    this.visible.set(name, variable);
  }

  private evaluate(value: Expression): void {
    if (value.kind !== "call") return void this.expressions.value(value);
    this.expressions.copyingBack(value, (results) => this.expressions.invoke(value, results, this.code.onFail));
  }

  private leave(statement: Of<"return">): void {
    const [{ value }, { result }, { name }] = [statement, this.around, this.code.procedure];
    if (!value !== !result)
      this.context.refuse(statement, result ? `${name} must return a value` : `${name} returns no value`);
    if (value && result) {
      // Without a copy in between, the call can become a tail call.
      const direct = value.kind === "call" && this.expressions.resultOf(value).type.kind === result.type.kind;
      if (direct) this.expressions.callInto(value, result.slot);
      else this.code.assign(statement, slotAt(result.slot), this.expressions.as(value, result.type));
    }
    this.code.add(statement, { op: "jump", to: this.code.onReturn });
  }

  private label(statement: Of<"label">): void {
    const { name: label } = statement;
    if (label.startsWith("(")) this.context.refuse(statement, "a label cannot start with a bracket");
    if (label === REJECTED && this.context.mayReject) {
      this.context.refuse(
        statement,
        `the label "${REJECTED}" is built in: it marks a run that a failed observe has ended`,
      );
    }
    this.context.labels.add(label);
    const { name: procedure, scope } = this.code.procedure;
    this.code.add(statement, { op: "position", site: { kind: "stm", procedure, scope, label } });
  }

  private cost(statement: Of<"cost">): void {
    const { name: cost, amount } = statement;
    if (cost === CALL_COST || cost === STEP_COST) this.context.refuse(statement, `the cost "${cost}" is built in`);
    this.context.costs.add(cost);
    this.code.add(statement, { op: "pay", cost, amount: amount ? this.expressions.as(amount, NUMBER) : constant(1n) });
  }
}
