/** Properties: PRISM's expressions with labels, temporal operators, measures and filters. */
import { InputError } from "../../common/errors.js";
import { findLabel, FUNCTIONS, LABEL_FUNCTION } from "../network/conditions.js";
import type { Scope } from "../network/network.js";
import { ExpressionParser } from "./parse-expression.js";
import type { Bounds, Measure, Node, Temporal } from "./syntax.js";
import type { Cursor } from "./tokens.js";

const MEASURE = /^(P|R|S|LRA|T|Var)(min|max)?$/;
export const RELATIONS = ["<=", "<", ">=", ">", "="] as const;
const INFIX_WORDS = ["U", "W", "R", "Xor", "given"];

const SEVERAL_BOUNDS = "several bounds on one operator are not supported";
/** By the word that starts it. */
const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [/^multi$/, "multi-objective queries are not supported"],
  [/^[PR](?:min|max){2}$/, "nested min and max belong to interval models, which are not supported"],
];

type Opening = Pick<Measure, "op" | "cost" | "optimum" | "threshold">;

export class PropertyParser extends ExpressionParser {
  /** Where a name only looked like the start of a measure. Trying again would take exponential time. */
  private readonly plainNames = new Set<number>();
  /** The variable of the quantile whose own P is being read. As a bound, it hides any other meaning of its name. */
  private variable: string | undefined;

  /** A declared name may look like an operator, as a constant `T` does. */
  constructor(
    cursor: Cursor,
    private readonly scope: Scope,
  ) {
    super(cursor);
  }

  override expression(): Node {
    const { cursor } = this;
    const left = this.prefixed();
    const at = cursor.here();
    const op = cursor.accept("U", "W", "R", "Xor");
    if (!op) return left;
    const bounds = op === "Xor" ? undefined : this.bounds();
    const right = this.nested(() => this.expression());
    return op === "Xor" ? { kind: "binary", op, left, right, at } : { kind: "temporal", op, left, right, bounds, at };
  }

  protected override infix(): string {
    const { text } = this.cursor.peek();
    return text === "==" ? "=" : text;
  }

  protected override primary(): Node {
    const { cursor, scope } = this;
    const at = cursor.here();
    const { kind, text } = cursor.peek();
    if (kind === "string") {
      const name = cursor.string();
      const isLabel = findLabel(scope, name) || !scope.named(name);
      return isLabel ? { kind: "label", name, at } : { kind: "name", name, at, isQuoted: true };
    }
    if (cursor.sees("<", "<") || cursor.sees("[", "[")) throw cursor.error("coalitions of players are not supported");
    if (kind !== "name" || text === "true" || text === "false") return super.primary();
    if (this.seesPrefix()) return this.prefixed();
    const opening = this.opening();
    if (opening) return this.nested(() => this.measure(opening, at));
    if ((cursor.sees("A", "[") || cursor.sees("E", "[")) && !Array.isArray(scope.named(text))) {
      cursor.position += 2;
      return this.nested(() => this.measure({ op: text as "A" | "E" }, at));
    }
    if (cursor.sees("filter", "(")) return this.nested(() => this.filter());
    if (cursor.sees("quantile", "(")) return this.nested(() => this.quantile());
    if (cursor.sees(LABEL_FUNCTION, "(")) return this.labelCall();
    if (FUNCTIONS.has(text) && cursor.peek(1).text === "(") return super.primary();
    const meaning = scope.named(text);
    if (!meaning) return this.undeclared();
    cursor.next();
    if ("kind" in meaning || !cursor.accept("[")) return { kind: "name", name: text, at };
    const index = this.nested(() => this.expression());
    cursor.expect("]");
    return { kind: "name", name: text, index, at };
  }

  /** How a label inside an expression is printed. */
  private labelCall(): Node {
    const { cursor } = this;
    const at = cursor.here();
    cursor.position += 2;
    const name = cursor.peek().kind === "string" ? cursor.string() : cursor.name("a label");
    cursor.expect(")");
    return { kind: "label", name, at };
  }

  private undeclared(): Node {
    const { cursor } = this;
    const { text } = cursor.peek();
    if (findLabel(this.scope, text)) return { at: cursor.here(), kind: "label", name: cursor.next().text };
    const cause = UNSUPPORTED.find(([pattern]) => pattern.test(text))?.[1];
    if (cause) throw cursor.error(cause);
    return super.primary();
  }

  private seesPrefix(): boolean {
    const { cursor } = this;
    const [{ text }, after] = [cursor.peek(), cursor.peek(1)];
    if (!["X", "F", "G"].includes(text)) return false;
    if (!this.scope.named(text)) return true;
    return after.kind === "symbol"
      ? "(!".includes(after.text)
      : after.kind !== "end" && !INFIX_WORDS.includes(after.text);
  }

  private prefixed(): Node {
    if (!this.seesPrefix()) return this.conditional();
    const [at, op] = [this.cursor.here(), this.cursor.next().text as Temporal["op"]];
    return { kind: "temporal", op, bounds: this.bounds(), right: this.nested(() => this.prefixed()), at };
  }

  /** `{"name"}` or `{2}` */
  private cost(): Node | undefined {
    const { cursor } = this;
    if (!cursor.accept("{")) return undefined;
    const at = cursor.here();
    const cost: Node = cursor.peek().kind === "string" ? { kind: "label", name: cursor.string(), at } : this.sum();
    cursor.expect("}");
    return cost;
  }

  /** `<=k`, `[a,b]` or `{"c"}<=b`, or Storm's `^{rew{"c"}<=b}` and `^{steps>a,steps<b}` */
  private bounds(): Bounds | undefined {
    const { cursor } = this;
    if (!cursor.accept("^")) {
      const bound = this.bound();
      if (bound && cursor.sees(",")) throw cursor.error(SEVERAL_BOUNDS);
      return bound;
    }
    cursor.expect("{");
    const at = cursor.here();
    const parts = cursor.list(",", () => {
      const counted = cursor.accept("rew", "steps", "time");
      const bound = this.bound();
      if (!bound) throw cursor.expected('a bound such as "<=10"');
      if (counted === "steps") return { ...bound, countsSteps: true };
      return counted === "rew" ? { ...bound, cost: bound.cost ?? ({ kind: "label", name: "", at } as const) } : bound;
    });
    cursor.expect("}");
    const [first, second] = parts as [Bounds, Bounds?];
    if (!second) return first;
    // The places in a node are functions, which JSON leaves out.
    const isOneWindow = parts.length === 2 && JSON.stringify(first.cost) === JSON.stringify(second.cost);
    if (!isOneWindow || (first.from && second.from) || (first.to && second.to))
      throw new InputError(SEVERAL_BOUNDS, at());
    return { ...second, ...first, from: first.from ?? second.from, to: first.to ?? second.to };
  }

  private bound(): Bounds | undefined {
    const { cursor } = this;
    const [at, cost, window] = [cursor.here(), this.cost(), this.window()];
    if (!window && cost) throw cursor.expected('a bound such as "<=10"');
    return window && { ...window, cost, at };
  }

  private window(): Pick<Bounds, "from" | "to" | "variable"> | undefined {
    const { cursor } = this;
    if (cursor.accept("[")) {
      const from = { bound: this.sum(), strict: false };
      cursor.expect(",");
      const to = { bound: this.sum(), strict: false };
      cursor.expect("]");
      return { from, to };
    }
    const relation = cursor.accept(...RELATIONS);
    if (!relation) return undefined;
    const at = cursor.here();
    const variable = this.variable && cursor.accept(this.variable);
    const bound: Node = variable ? { kind: "name", name: variable, at } : this.nested(() => this.sum());
    const end = { bound, strict: !relation.endsWith("=") };
    return {
      from: relation.startsWith("<") ? undefined : end,
      to: relation.startsWith(">") ? undefined : end,
      variable,
    };
  }

  /** All of a measure up to its "[", if one comes next. */
  private opening(): Opening | undefined {
    const { cursor } = this;
    const [word, op, suffix] = MEASURE.exec(cursor.peek().text) ?? [];
    if (!word || this.plainNames.has(cursor.position)) return undefined;
    const isName = this.scope.named(word) !== undefined || findLabel(this.scope, word) !== undefined;
    const start = cursor.position;
    try {
      cursor.next();
      if (cursor.sees("(")) throw cursor.error(`a modifier in brackets after ${word} is not supported`);
      const cost = op === "R" || op === "Var" ? this.cost() : undefined;
      if (cursor.sees("/")) throw cursor.error("a ratio of rewards is not supported");
      const optimum = (suffix as Opening["optimum"]) ?? cursor.accept("min", "max");
      const threshold = this.threshold();
      cursor.expect("[");
      return { op: (op === "LRA" ? "S" : op) as Opening["op"], cost, optimum, threshold };
    } catch (error) {
      if (!isName || !(error instanceof InputError)) throw error;
      cursor.position = start;
      this.plainNames.add(start);
      return undefined;
    }
  }

  private threshold(): Opening["threshold"] {
    const { cursor } = this;
    const op = cursor.accept(...RELATIONS);
    if (!op) throw cursor.expected('"=?" or a threshold such as ">=0.5"');
    return op === "=" && cursor.accept("?") ? undefined : { op, bound: this.nested(() => this.sum()) };
  }

  private measure(opening: Opening, at: Node["at"], quantile?: Measure["quantile"]): Node {
    const { cursor, variable: outer } = this;
    this.variable = quantile?.variable;
    const body =
      opening.op === "S" ? { path: this.expression() } : "PAE".includes(opening.op) ? this.paths() : this.rewardBody();
    this.variable = outer;
    const measure: Measure = { kind: "measure", ...opening, ...body, quantile, at };
    const filtered = !quantile && cursor.sees("{") ? this.filterInBraces(measure) : measure;
    cursor.expect("]", 'an operator or "]"');
    return filtered;
  }

  private quantile(): Node {
    const { cursor } = this;
    const at = cursor.here();
    cursor.position += 2;
    const extreme = cursor.accept("min", "max");
    if (cursor.peek().kind !== "name" || cursor.peek(1).text !== ",")
      throw cursor.expected('the name of the bound, as in quantile(K, P>=0.9 [F<=K "goal"])');
    const variable = cursor.next().text;
    cursor.next();
    const opening = this.opening();
    if (opening?.op !== "P")
      throw new InputError("a quantile needs one variable and then a P; several variables are not supported", at());
    const measure = this.measure(opening, at, { variable, extreme });
    cursor.expect(")");
    return measure;
  }

  private rewardBody(): Pick<Measure, "path" | "given" | "discount" | "steps" | "instant" | "isAverage"> {
    const { cursor } = this;
    if (cursor.sees("I", "=")) {
      cursor.next();
      cursor.next();
      return { instant: this.sum() };
    }
    if (cursor.accept("S", "LRA")) return { isAverage: true };
    if (cursor.accept("Cdiscount")) return { discount: this.discount() };
    if (!cursor.accept("C")) return this.paths();
    const steps = cursor.accept("<=") && this.sum();
    return { steps, discount: cursor.accept("discount") && this.discount() };
  }

  private discount(): Node {
    this.cursor.expect("=");
    return this.sum();
  }

  private paths(): Pick<Measure, "path" | "given"> {
    const path = this.expression();
    const word = this.cursor.accept("given", "||");
    return { path, given: word && { path: this.expression(), byBars: word === "||" } };
  }

  /** The older `{states}`, `{states}{min}` and `{states}{min}{max}`. */
  private filterInBraces(operand: Measure): Node {
    const { cursor } = this;
    const at = cursor.here();
    cursor.next();
    const states = this.expression();
    cursor.expect("}");
    const extremes = new Set<string>();
    while (cursor.accept("{")) {
      const extreme = cursor.accept("min", "max");
      if (!extreme) throw cursor.expected("min or max");
      extremes.add(extreme);
      cursor.expect("}");
    }
    const op = operand.threshold ? "forall" : extremes.size > 1 ? "range" : ([...extremes][0] ?? "state");
    return { kind: "filter", op, operand, states, at };
  }

  private filter(): Node {
    const { cursor } = this;
    cursor.position += 2;
    const at = cursor.here();
    const op = cursor.accept("+", "&", "|") ?? cursor.name("a filter such as min, max or forall");
    cursor.expect(",");
    const operand = this.expression();
    const states = cursor.accept(",") && this.expression();
    cursor.expect(")", 'an operator, "," or ")"');
    return { kind: "filter", op, operand, states, at };
  }
}
