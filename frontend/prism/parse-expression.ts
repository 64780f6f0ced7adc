/** PRISM's expressions, by precedence climbing. */
import { pastLimit } from "../../common/limits.js";
import { LABEL_FUNCTION } from "../network/conditions.js";
import type { Locate } from "../network/network.js";
import type { Infix, Node } from "./syntax.js";
import type { Cursor } from "./tokens.js";

const LEVELS: readonly (readonly Infix[])[] = [
  ["=>"],
  ["<=>"],
  ["|"],
  ["&"],
  ["=", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
  ["^"],
];
const levelOf = (op: string): number => LEVELS.findIndex((operators) => operators.includes(op as Infix));
const GROUPS_RIGHT: readonly Infix[] = ["=>", "^"];

/** Words that end a part of a model, so that a missing expression is reported where it is missing. */
const NEVER_NAMES = /^(?:end(?:module|rewards|init|system)|module|rewards|const|formula|global|init)$/;

export class ExpressionParser {
  private depth = 0;

  constructor(readonly cursor: Cursor) {}

  expression(): Node {
    return this.conditional();
  }

  /** What binds at least as tightly as `+`. */
  protected sum(): Node {
    return this.binary(levelOf("+"));
  }

  protected conditional(): Node {
    const { cursor } = this;
    const branches: { test: Node; then: Node; at: Locate }[] = [];
    let last = this.binary(0);
    for (let at = cursor.here(); cursor.accept("?"); at = cursor.here()) {
      branches.push({ test: last, then: this.nested(() => this.conditional()), at });
      cursor.expect(":");
      last = this.binary(0);
    }
    return branches.reduceRight((otherwise: Node, branch): Node => ({ kind: "if", ...branch, otherwise }), last);
  }

  protected nested<Result>(parse: () => Result): Result {
    const { limits } = this.cursor.context;
    if (this.depth >= limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", this.cursor.here()());
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  /** The operator that comes next, if it is one. */
  protected infix(): string {
    const { text } = this.cursor.peek();
    if (text === "%") throw this.cursor.error('the PRISM language has no "%"; write mod(a, b)');
    return text;
  }

  protected primary(): Node {
    const { cursor } = this;
    const at = cursor.here();
    const { kind, text } = cursor.peek();
    if (kind === "number") return { kind: "number", digits: cursor.next().text, at };
    if (cursor.accept("true", "false")) return { kind: "boolean", value: text === "true", at };
    if (cursor.accept("(")) {
      const inner = this.nested(() => this.expression());
      cursor.expect(")", 'an operator or ")"');
      return inner;
    }
    if (kind !== "name" || NEVER_NAMES.test(text)) throw cursor.expected("an expression");
    cursor.next();
    if (!cursor.accept("(")) return { kind: "name", name: text, at };
    const name = text === "func" ? cursor.name("a function") : text;
    if (name === LABEL_FUNCTION) throw cursor.error("a label can be used only in a property");
    if (text === "func") cursor.expect(",");
    const args = this.nested(() => cursor.list(",", () => this.expression()));
    cursor.expect(")", 'an operator, "," or ")"');
    return { kind: "call", name, args, at };
  }

  private binary(lowest: number): Node {
    let left = this.unary();
    for (;;) {
      const op = this.infix() as Infix;
      const level = levelOf(op);
      if (level < lowest) return left;
      const at = this.cursor.here();
      this.cursor.next();
      const right = GROUPS_RIGHT.includes(op) ? this.nested(() => this.binary(level)) : this.binary(level + 1);
      left = { kind: "binary", op, left, right, at };
    }
  }

  /** `!` binds more loosely than `=`, and `-` more tightly than `^`. */
  private unary(): Node {
    const at = this.cursor.here();
    const op = this.cursor.accept("!", "-");
    if (!op) return this.primary();
    return {
      kind: "unary",
      op,
      operand: this.nested(() => (op === "!" ? this.binary(levelOf("=")) : this.unary())),
      at,
    };
  }
}
