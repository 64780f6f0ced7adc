/** One syntax tree for the three languages. Each grammar builds only the nodes that its language has. */
import type { BinaryOperator } from "../../query/syntax.js";

export type Language = "pray" | "pgcl" | "miniprob";

/** `at` is an offset in the source text. The expressions of formulas have none. */
export interface Located {
  readonly at?: number;
}

/** `int` is unbounded, `number` is any rational, and `word` is MiniProb's `uN` or `sN`. */
export type Type =
  | { readonly kind: "bool" | "int" | "number" | "symbol" }
  | { readonly kind: "word"; readonly width: number; readonly signed: boolean };

/** `//` divides exactly. */
export type Operator = BinaryOperator | "//";

/** An alternative without a weight takes the probability that the others leave. */
export interface Alternative<Body> {
  readonly weight?: Expression;
  readonly body: Body;
}

export type Reference = Located &
  (
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "index"; readonly name: string; readonly index: Expression }
  );

export type Call = Located & { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] };

export type Expression =
  | Reference
  | Call
  | (Located &
      (
        | { readonly kind: "number"; readonly digits: string; readonly type?: string }
        | { readonly kind: "boolean"; readonly value: boolean }
        | { readonly kind: "unary"; readonly op: "-" | "!"; readonly operand: Expression }
        | { readonly kind: "binary"; readonly op: Operator; readonly left: Expression; readonly right: Expression }
        | { readonly kind: "length"; readonly name: string }
        | { readonly kind: "flip"; readonly weight: Expression }
        | { readonly kind: "uniform"; readonly low: Expression; readonly high: Expression; readonly inclusive: boolean }
        | { readonly kind: "pick"; readonly alternatives: readonly Alternative<Expression>[] }
      ));

export interface Declaration extends Located {
  readonly name: string;
  /** pGCL's `var` has its type inferred. */
  readonly type?: Type;
  /** Of an array. Pray gives it as `size`, which may name constants. */
  readonly length?: number;
  readonly size?: Expression;
  /** pGCL's `nat`, and bounds as in `int x [1, 6]`. */
  readonly least?: Expression;
  readonly most?: Expression;
  /** pGCL's `const`. */
  readonly isConstant?: boolean;
  /** A `&` parameter. */
  readonly copiedBack?: boolean;
}

export type Statement = Located &
  (
    | (Declaration & {
        readonly kind: "declare";
        readonly value?: Expression;
        readonly elements?: readonly Expression[];
      })
    /** With `op`, as in `a[i] += e`, the index is evaluated once. */
    | { readonly kind: "assign"; readonly target: Reference; readonly op?: Operator; readonly value: Expression }
    | { readonly kind: "evaluate"; readonly value: Expression }
    | { readonly kind: "query"; readonly call: Call }
    | { readonly kind: "observe"; readonly test: Expression }
    | { readonly kind: "if"; readonly test: Expression; readonly yes: Statement; readonly no?: Statement }
    | { readonly kind: "while"; readonly test: Expression; readonly body: Statement }
    | { readonly kind: "prob"; readonly alternatives: readonly Alternative<Statement>[] }
    /** A scheduler picks. */
    | { readonly kind: "choice"; readonly left: Statement; readonly right: Statement }
    | { readonly kind: "block"; readonly body: readonly Statement[] }
    | { readonly kind: "return"; readonly value?: Expression }
    | { readonly kind: "skip" | "abort" }
    | { readonly kind: "label"; readonly name: string }
    | { readonly kind: "cost"; readonly name: string; readonly amount?: Expression }
  );

export interface ProcedureSyntax extends Located {
  readonly name: string;
  readonly returns?: Type;
  readonly parameters: readonly Declaration[];
  /** MiniProb declares these before the body. */
  readonly locals: readonly Declaration[];
  readonly body: readonly Statement[];
}

/** The `probabilistic query` of a `.pomc` file. */
export interface Header extends Located {
  readonly kind: "approximate" | "comparison" | "qualitative" | "quantitative";
  readonly op?: "<=" | "<" | ">=" | ">";
  readonly bound?: string;
  readonly formula?: { readonly text: string; readonly at: number };
}

export interface ProgramSyntax {
  readonly language: Language;
  readonly header?: Header;
  /** MiniProb's. The other languages declare theirs in `main`. */
  readonly globals: readonly Declaration[];
  readonly procedures: readonly ProcedureSyntax[];
  /** Pray's last block, or pGCL's top-level declarations and statements. */
  readonly main: readonly Statement[];
}

/** The expressions directly inside one. */
export function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "index":
      return [expression.index];
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "call":
      return expression.args;
    case "flip":
      return [expression.weight];
    case "uniform":
      return [expression.low, expression.high];
    case "pick":
      return expression.alternatives.flatMap(({ weight, body }) => (weight ? [weight, body] : [body]));
    default:
      return [];
  }
}

/** What an assignment or a declaration evaluates. */
export function operandsOf(statement: Statement & { kind: "assign" | "declare" }): readonly Expression[] {
  const others = statement.kind === "assign" ? [statement.target] : (statement.elements ?? []);
  return statement.value ? [...others, statement.value] : others;
}

function nested(statement: Statement): readonly Statement[] {
  if (statement.kind === "block") return statement.body;
  if (statement.kind === "if") return statement.no ? [statement.yes, statement.no] : [statement.yes];
  if (statement.kind === "while") return [statement.body];
  if (statement.kind === "choice") return [statement.left, statement.right];
  return statement.kind === "prob" ? statement.alternatives.map(({ body }) => body) : [];
}

/** The statements and all those inside them, as they are written. */
export function statementsIn(body: readonly Statement[]): Statement[] {
  return body.flatMap((each) => [each, ...statementsIn(nested(each))]);
}
