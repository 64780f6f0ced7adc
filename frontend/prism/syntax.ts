/** The syntax trees of PRISM's models and properties. */
import type { Comparison } from "../../checker/index.js";
import type { Locate, Network, ValueType } from "../network/network.js";
import type { BinaryOperator, Expression } from "../../query/syntax.js";

interface Located {
  readonly at: Locate;
}

export type Infix = BinaryOperator | "=>" | "<=>" | "Xor" | "^";

/** Only a property can hold the last five kinds, or an index. */
export type Node = Located &
  (
    | { readonly kind: "number"; readonly digits: string }
    | { readonly kind: "boolean"; readonly value: boolean }
    | { readonly kind: "name"; readonly name: string; readonly isQuoted?: boolean; readonly index?: Node }
    | { readonly kind: "unary"; readonly op: "-" | "!"; readonly operand: Node }
    | { readonly kind: "binary"; readonly op: Infix; readonly left: Node; readonly right: Node }
    | { readonly kind: "call"; readonly name: string; readonly args: readonly Node[] }
    | { readonly kind: "if"; readonly test: Node; readonly then: Node; readonly otherwise: Node }
    | { readonly kind: "label"; readonly name: string }
    /** A measure or a filter that has been read. */
    | { readonly kind: "result"; readonly value: Expression }
    | Temporal
    | Measure
    | Filtered
  );

/** `X`, `F` and `G` have no left side. */
export interface Temporal extends Located {
  readonly kind: "temporal";
  readonly op: "X" | "F" | "G" | "U" | "W" | "R";
  readonly left?: Node;
  readonly right: Node;
  readonly bounds?: Bounds;
}

export interface Bounds extends Located {
  /** Set if its bound is the variable of a quantile. */
  readonly variable?: string;
  /** For `^{steps<=k}`, which says that it is no bound on time. */
  readonly countsSteps?: boolean;
  readonly cost?: Node;
  readonly from?: { readonly bound: Node; readonly strict: boolean };
  readonly to?: { readonly bound: Node; readonly strict: boolean };
}

/** Such as `R{"c"}min=? [F a]`. A cost's name is a `label`. */
export interface Measure extends Located {
  readonly kind: "measure";
  readonly op: "A" | "E" | "P" | "R" | "S" | "T" | "Var";
  readonly cost?: Node;
  readonly optimum?: "min" | "max";
  readonly threshold?: { readonly op: Comparison["op"]; readonly bound: Node };
  /** For the `S` or `LRA` in square brackets. */
  readonly isAverage?: boolean;
  /** Absent for that, and for `C` and `I`. */
  readonly path?: Node;
  /** The k of `C<=k`. */
  readonly steps?: Node;
  /** The t of `I=t`. */
  readonly instant?: Node;
  readonly discount?: Node;
  /** For the P of `quantile(min K, P...)`. */
  readonly quantile?: { readonly variable: string; readonly extreme?: "min" | "max" };
  readonly given?: { readonly path: Node; readonly byBars: boolean };
}

export interface Filtered extends Located {
  readonly kind: "filter";
  readonly op: string;
  readonly operand: Node;
  readonly states?: Node;
}

export type Definition = Located & { readonly name: string } & (
    | { readonly kind: "constant"; readonly type: ValueType; readonly value?: Node }
    | { readonly kind: "formula" | "label"; readonly value: Node }
  );

export interface VariableSyntax extends Located {
  readonly name: string;
  readonly type: "bool" | "int";
  readonly range?: readonly [low: Node, high: Node];
  readonly initial?: Node;
}

export interface UpdateSyntax {
  readonly weight?: Node;
  readonly assignments: readonly (Located & { readonly name: string; readonly value: Node })[];
}

export interface CommandSyntax extends Located {
  readonly action: string;
  /** Whether it starts with `<>`, which marks the rates of a Markov automaton. */
  readonly isMarkovian: boolean;
  readonly guard: Node;
  readonly updates: readonly UpdateSyntax[];
}

export interface ModuleBody {
  readonly variables: readonly VariableSyntax[];
  readonly commands: readonly CommandSyntax[];
}

export type ModuleSyntax = Located & { readonly name: string } & (
    ModuleBody | { readonly base: string; readonly renaming: ReadonlyMap<string, string> }
  );

export interface RewardSyntax extends Located {
  readonly name?: string;
  readonly items: readonly {
    readonly action?: string;
    readonly guard: Node;
    readonly value: Node;
    readonly at: Locate;
  }[];
}

export interface ModelSyntax {
  type?: Network["type"];
  initial?: Node;
  readonly definitions: Definition[];
  readonly globals: VariableSyntax[];
  readonly modules: ModuleSyntax[];
  readonly rewards: RewardSyntax[];
}
