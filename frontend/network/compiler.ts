/**
 * Turns terms into JavaScript over `v`, the values of the variables. The code holds numbers and indices, and never a
 * user's text. Truth values are 0 and 1. An int that provably stays below 2^53 is a double, and any other number is a
 * `Code`.
 */
import { allowance, pastLimit } from "../../common/limits.js";
import { sparingly } from "../../common/ticks.js";
import type { ReadOptions } from "../../model/source.js";
import type { StrictOperator } from "./arithmetic.js";
import { isCoded, type Layout } from "./layout.js";
import type { Operation, Operator, Term } from "./network.js";
import { type Code, type Numbers, ONE, operatorCode, ZERO } from "./numbers.js";
import { type Range, rangesOver, UNKNOWN, wholeQuotient } from "./ranges.js";
import { runtimeOf, type Site, type StateFacts } from "./runtime.js";
import { requireConstants } from "./terms.js";

/** By the places of `Network.variables`. */
export type Values = Int32Array;

const COMPARISONS: Partial<Record<Operator, string>> = { eq: "===", ne: "!==", lt: "<", le: "<=", gt: ">", ge: ">=" };
const INFIX: Partial<Record<Operator, string>> = { add: "+", sub: "-", mul: "*" };

/** A formula is written out at each use, so a short file can make much code. */
const NODES_PER_STATE = 3;

/** Joins by halves, so that the code's depth stays small. Only for operators where the grouping does not matter. */
function balanced(parts: readonly string[], join: (left: string, right: string) => string): string {
  const half = parts.length >> 1;
  return half === 0 ? parts[0]! : join(balanced(parts.slice(0, half), join), balanced(parts.slice(half), join));
}

export class Compiler {
  readonly rangeOf: (term: Term) => Range;
  /** The size of the code so far, which bounds the work of running any of it. */
  nodes = 0;
  private readonly tick = sparingly(() => this.options.tick?.("compiling the model"));
  private readonly sites: Site[] = [];
  private readonly runtime: Record<string, unknown>;

  constructor(
    readonly layout: Layout,
    readonly numbers: Numbers,
    facts: StateFacts,
    private readonly options: ReadOptions,
  ) {
    this.rangeOf = rangesOver(layout.slots.map(({ range }) => range));
    this.runtime = runtimeOf(numbers, this.sites, facts);
  }

  site(site: Site): number {
    return this.sites.push(site) - 1;
  }

  /** The value of a JavaScript expression, which may use the runtime. */
  link<Value>(code: string): Value {
    const make = new Function(...Object.keys(this.runtime), `"use strict"; return ${code};`);
    return make(...Object.values(this.runtime)) as Value;
  }

  predicate(term: Term): (values: Values) => boolean {
    return this.link(`(v) => !!${this.test(term)}`);
  }

  amount(term: Term): (values: Values) => Code {
    return this.link(`(v) => ${this.coded(term)}`);
  }

  /** Code whose value is truthy where a bool holds. */
  test(term: Term): string {
    if (term.kind !== "operation") return this.integer(term);
    const { op, operands } = term;
    if (op === "not") return `!${this.test(operands[0]!)}`;
    if (op === "and" || op === "or")
      return `(${operands.map((part) => this.test(part)).join(op === "and" ? "&&" : "||")})`;
    const comparison = COMPARISONS[op];
    if (!comparison) return this.integer(term);
    if (operands.every(this.isSmall)) return `(${operands.map((part) => this.integer(part)).join(comparison)})`;
    if (op === "eq" || op === "ne") return `(${operands.map((part) => this.coded(part)).join(comparison)})`;
    return `(${this.exactly(term)}===${ONE})`;
  }

  /** Code for a bool or an int, as a double. */
  integer(term: Term): string {
    this.countNode();
    switch (term.kind) {
      case "literal":
        return this.isSmall(term) ? `(${term.value.num})` : `integer(${this.coded(term)})`;
      case "variable":
        return this.isSmall(term) ? `v[${term.index}]` : `integer(v[${term.index}])`;
      case "initial":
        return "isInitial()";
      case "deadlock":
        return "isDeadlock()";
      case "operation":
        return this.natively(term) ?? `integer(${this.coded(term)})`;
      default:
        return this.coded(term);
    }
  }

  /** Code for any term, as a `Code`. */
  coded(term: Term): string {
    this.countNode();
    if (term.kind === "missing") requireConstants([term]);
    if (term.kind === "failure") return `fail(${this.site(term)})`;
    if (term.kind === "literal") return `(${this.numbers.codeOf(term.value)})`;
    if (term.kind === "variable" && isCoded(this.layout.slots[term.index]!)) return `v[${term.index}]`;
    if (term.kind !== "operation") return `code(${this.integer(term)})`;
    const native = this.natively(term);
    if (native) return `code(${native})`;
    return term.op === "if" || term.op === "select"
      ? this.choice(term, (part) => this.coded(part))
      : this.exactly(term);
  }

  /** Code that runs the branch that a `select` picks, where each branch is a `return` or ends with a `break`. */
  switchOn({ operands, at }: Operation, branch: (element: Term) => string): string {
    const [index, ...elements] = operands as [Term, ...Term[]];
    const cases = elements.map((element, place) => `case ${place}:${branch(element)};`).join("");
    return `{const i=${this.integer(index)};switch(i){${cases}default:noElement(i,${elements.length},${this.site({ at })})}}`;
  }

  private countNode(): void {
    const { limits, file } = this.options;
    this.tick();
    if (++this.nodes > allowance(limits, NODES_PER_STATE))
      throw pastLimit(limits, "states", "the model is too large once its formulas are written out", { file });
  }

  private readonly isSmall = (term: Term): boolean => this.rangeOf(term) !== UNKNOWN;

  private choice(term: Operation, branch: (term: Term) => string): string {
    if (term.op === "select") return `(()=>${this.switchOn(term, (element) => `return ${branch(element)}`)})()`;
    const [test, then, otherwise] = term.operands as [Term, Term, Term];
    return `(${this.test(test)}?${branch(then)}:${branch(otherwise)})`;
  }

  /** Undefined unless doubles compute the operation exactly. */
  private natively(term: Operation): string | undefined {
    const { op, at } = term;
    if (!this.isSmall(term)) return undefined;
    if (op === "if" || op === "select") return this.choice(term, (part) => this.integer(part));
    if (term.type === "bool") return `(${this.test(term)}?1:0)`;
    const operands = wholeQuotient(term) ?? term.operands;
    if (!operands.every(this.isSmall)) return undefined;
    const parts = operands.map((part) => this.integer(part));
    if (op === "neg") return `(-${parts[0]})`;
    if (op === "mod") return `mod(${parts.join()},${this.site({ at })})`;
    if (op === "floor" || op === "ceil") return `Math.${op}(quotient(${parts.join()},${this.site({ at })}))`;
    if (op === "min" || op === "max") return balanced(parts, (left, right) => `Math.${op}(${left},${right})`);
    return `(${parts.join(INFIX[op])})`;
  }

  private exactly({ op, type, operands, at }: Operation): string {
    const [site, parts] = [this.site({ at }), operands.map((part) => this.coded(part))];
    if (op === "pow" && type === "int") parts[1] = `exponent(${parts[1]},${site})`;
    const apply = (left: string, right: string): string =>
      `apply(${operatorCode(op as StrictOperator)},${left},${right},${site})`;
    return parts.length === 1 ? apply(parts[0]!, String(ZERO)) : balanced(parts, apply);
  }
}
