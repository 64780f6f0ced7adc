/** From the syntax of a path or a condition to the common tree of formulas. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { conditional, stateFormula } from "../network/conditions.js";
import { release, weakUntil } from "../network/desugar.js";
import type { Scope } from "../network/network.js";
import { isStateFormula, windowed } from "../../query/formulas.js";
import type { Connective, Formula, Window } from "../../query/syntax.js";
import { expressionOf, typedIn } from "./expressions.js";
import type { Bounds, Infix, Node, Temporal } from "./syntax.js";

const CONNECTIVES: Partial<Record<Infix, Connective>> = {
  "&": "and",
  "|": "or",
  "=>": "implies",
  "<=>": "iff",
  Xor: "xor",
};
const PREFIXES = { X: "next", F: "eventually", G: "always" } as const;

export class FormulaReader {
  constructor(
    private readonly scope: Scope,
    private readonly limits: Limits,
    private readonly windowOf: (bounds: Bounds) => Window,
  ) {}

  /** `what` names it, as in "the target". */
  state(node: Node, what: string): Formula {
    const formula = this.path(node);
    if (isStateFormula(formula)) return formula;
    throw new InputError(`a temporal operator in ${what} is not supported`, node.at());
  }

  path(node: Node): Formula {
    if (node.kind === "temporal") return this.temporal(node);
    if (node.kind === "unary" && node.op === "!") return { kind: "not", operand: this.path(node.operand) };
    const kind = node.kind === "binary" ? CONNECTIVES[node.op] : undefined;
    if (kind && node.kind === "binary") return { kind, left: this.path(node.left), right: this.path(node.right) };
    if (node.kind === "name" && node.name === "terminated" && !this.scope.named(node.name))
      return { kind: "terminated" };
    typedIn(this.scope, this.limits)(node, "bool", "a condition");
    if (node.kind === "label") return { kind: "label", name: node.name };
    if (node.kind === "if") return conditional(this.path(node.test), this.path(node.then), this.path(node.otherwise));
    return stateFormula(expressionOf(node));
  }

  private temporal({ op, left, right, bounds }: Temporal): Formula {
    if (bounds) {
      const window = this.windowOf(bounds);
      if (op === "X" || (op === "W" && bounds.from))
        throw new InputError(`${op === "X" ? "a" : "a lower"} bound on ${op} is not supported`, bounds.at());
      return windowed(op, left ? this.path(left) : { kind: "constant", value: true }, this.path(right), window);
    }
    if (op === "X" || op === "F" || op === "G") return { kind: PREFIXES[op], operand: this.path(right) };
    const [a, b] = [this.path(left!), this.path(right)];
    if (op === "U") return { kind: "until", left: a, right: b };
    return op === "W" ? weakUntil(a, b) : release(a, b);
  }
}
