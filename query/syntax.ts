/** The syntax trees of queries and formulas. */
import type { Comparison } from "../checker/index.js";

export type BinaryOperator = "+" | "-" | "*" | "/" | "%" | "=" | "!=" | "<" | "<=" | ">" | ">=" | "&" | "|";

/** An expression over a model's variables. The model gives the names and the arithmetic their meaning. */
export type Expression =
  /** `type` is the suffix of a MiniProb literal, such as `u4`. */
  | { readonly kind: "number"; readonly digits: string; readonly type?: string }
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "name"; readonly name: string }
  /** The result of a query in this state. It is a truth value if the query has a threshold. */
  | { readonly kind: "query"; readonly query: Subquery }
  | { readonly kind: "index"; readonly name: string; readonly index: Expression }
  | { readonly kind: "unary"; readonly op: "-" | "!"; readonly operand: Expression }
  /** PRISM's functions, such as `min` or `mod`, in the models that have them. */
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: "if"; readonly test: Expression; readonly then: Expression; readonly otherwise: Expression }
  | { readonly kind: "binary"; readonly op: BinaryOperator; readonly left: Expression; readonly right: Expression };

export type Atom =
  /** `"bad"`: a label of the model. */
  | { readonly kind: "label"; readonly name: string }
  | { readonly kind: "terminated" }
  /** `stack("B A .*")`: the whole stack, top first, matches this regular expression over symbols. */
  | { readonly kind: "stack"; readonly pattern: string }
  /** `x>2`, `state=q`, or a bare name, which in a program may be a kind of position, a procedure or a variable. */
  | { readonly kind: "condition"; readonly test: Expression }
  /** `[f|e]`, or `[|e]` over the globals when there is no procedure. */
  | { readonly kind: "scoped"; readonly procedure?: string; readonly test: Expression };

export type Connective = "and" | "or" | "xor" | "implies" | "iff";
export type TemporalPrefix = "next" | "eventually" | "always" | "PNd" | "PNu" | "PBd" | "PBu" | "XNd" | "XNu";
export type TemporalInfix = "until" | "Ud" | "Uu";

/** A formula without a temporal operator is a *state formula*. */
export type Formula =
  | Atom
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "not" | TemporalPrefix; readonly operand: Formula }
  | { readonly kind: Connective | TemporalInfix; readonly left: Formula; readonly right: Formula }
  /** `left U<=k right`, inside another formula or around one. */
  | { readonly kind: "windowed"; readonly left: Formula; readonly right: Formula; readonly window: Window };

/** A cost by its name, or by its position from 1 as in `R{2}`. The name "" is that of a bare `R`. */
export type CostName = string | number;

/** The steps taken, the continuous time that has passed, or the cost paid so far. The bounds are exact numerals. */
export interface Window {
  readonly cost?: CostName;
  readonly from?: { readonly bound: string; readonly strict: boolean };
  readonly to?: { readonly bound: string; readonly strict: boolean };
}

/** `P=? [left U<=k right]`, of state formulas. `F` has `true` on the left, and `G` is its negation. */
export interface Bounded {
  readonly kind: "bounded";
  readonly left: Formula;
  readonly right: Formula;
  readonly window: Window;
  readonly negated: boolean;
}

/** `quantile(K, Pmin>=0.9 [F<=K a])`. The window has one end, whose bound is the text "K". */
export interface Quantile {
  readonly kind: "quantile";
  readonly path: Bounded;
  readonly chance: Comparison;
  readonly optimum?: Optimum;
}

/** `given` is the φ of `given F φ`. */
export type Question =
  | { readonly kind: "ast" | "past" }
  /** A state formula, whose value is 1 or 0. */
  | { readonly kind: "truth"; readonly formula: Formula }
  /** An expression over results and variables. It alone can be negative. */
  | { readonly kind: "number"; readonly value: Expression }
  /** CTL: the formula of a `probability` or a `bounded` holds on all paths, or on some. The value is 1 or 0. */
  | { readonly kind: "quantified"; readonly quantifier: "A" | "E"; readonly path: Question }
  /** `x=?` */
  | { readonly kind: "variable"; readonly name: string }
  /** `P=? [formula]` */
  | { readonly kind: "probability"; readonly formula: Formula; readonly given?: Formula }
  | Bounded
  /** `R=? [I=t]`: the cost of the state at a time. */
  | { readonly kind: "instant"; readonly cost?: CostName; readonly time: string }
  /** `R=? [C<=k]`. In continuous time `steps` is a time. */
  | { readonly kind: "cumulative"; readonly cost?: CostName; readonly steps: string }
  /** `R=? [Cdiscount=0.9]` and `R=? [C<=k discount=0.9]`. Step n, from 0, counts with the n-th power of the factor. */
  | { readonly kind: "discounted"; readonly cost?: CostName; readonly factor: string; readonly steps?: string }
  | Quantile
  /** `S=? [states]`: the long-run share of time. */
  | { readonly kind: "steady"; readonly states: Formula }
  /** `R=? [S]`: the long-run cost for each step, or for each unit of continuous time. */
  | { readonly kind: "average"; readonly cost: CostName }
  /** `E=? [n]` */
  | { readonly kind: "final"; readonly value: Expression; readonly given?: Formula }
  /** `Var=? [n]` */
  | { readonly kind: "finalVariance"; readonly value: Expression }
  /** `T=? [F target]` and `R{"cost"}=? [F target]`. Without a cost, steps are counted. The cost "" is the only one. */
  | { readonly kind: "expected"; readonly cost?: CostName; readonly target: Formula; readonly given?: Formula }
  /** `R=? [X F a]`: the cost until a run has shown that a co-safe formula holds. `F target` is `expected`. */
  | { readonly kind: "cosafe"; readonly cost?: CostName; readonly formula: Formula }
  /** `[C]` and `[F terminated || F terminated]`. */
  | { readonly kind: "total" | "conditional"; readonly cost?: CostName }
  /** `Var=? [F target]`. Without a target, it is until termination. */
  | { readonly kind: "variance"; readonly cost?: CostName; readonly target?: Formula };

export const JOINS = ["min", "max", "avg", "sum", "range", "state", "forall", "exists"] as const;
/** The filters that stand only inside an expression, if need be as the whole of it. */
export const SELECTIONS = ["count", "first", "argmin", "argmax", "print", "printall"] as const;

/** Joins the answers from all states where a state formula holds. `forall` and `exists` go with a threshold. */
export interface Filter {
  readonly op: (typeof JOINS)[number];
  readonly states: Formula;
}

export type Optimum = "min" | "max";

export interface Query {
  /** As the user typed it. */
  readonly text: string;
  readonly question: Question;
  /** Absent for `=?`, `ast` and `past`. The bound is a number as certificates write them. */
  readonly threshold?: Comparison;
  /** Over the schedulers, as in `Pmin`. */
  readonly optimum?: Optimum;
  readonly filter?: Filter;
  /** What is asked in its place if the filter has no states, since they were narrowed to those that matter. */
  readonly unnarrowed?: Asked;
  /** The name that a properties file gives it. */
  readonly name?: string;
  /** What the user should know about how it was read. */
  readonly notes?: readonly string[];
}

export type Asked = Omit<Query, "text">;

/** Its threshold stands inside its filter. */
export interface Subquery extends Omit<Asked, "filter"> {
  readonly filter?: { readonly op: Filter["op"] | (typeof SELECTIONS)[number]; readonly states: Formula };
}
