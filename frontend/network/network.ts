/** The one form that the PRISM language and JANI are lowered to: guarded commands over variables. */
import type { Place } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";

/** Finding a line takes time, so it is done only for a message. */
export type Locate = () => Place;

export type ValueType = "bool" | "int" | "real";

/**
 * `and`, `or`, `add`, `mul`, `min` and `max` take any number of operands. `and`, `or`, `if` and `select` evaluate only
 * the operands that matter. `select` takes an index from 0, then the elements. `div` never rounds, `mod` is not
 * negative, and `round` takes ties upwards. `pow` of two ints is an int, and `log` takes the base second. `real` changes
 * only the type.
 */
export type Operator =
  | ("not" | "and" | "or" | "if" | "select")
  | ("eq" | "ne" | "lt" | "le" | "gt" | "ge")
  | ("add" | "sub" | "mul" | "div" | "mod" | "neg" | "min" | "max" | "real")
  | ("floor" | "ceil" | "round" | "pow" | "log" | "floorLog" | "ceilLog");

/** A typed expression, made by the functions of terms.ts. Terms may share parts. */
export type Term =
  /** The truth values are 0 and 1. */
  | { readonly kind: "literal"; readonly type: ValueType; readonly value: Fraction }
  /** `index` is a place in `Network.variables`. */
  | { readonly kind: "variable"; readonly type: ValueType; readonly index: number }
  /** The built-in labels. Only conditions of queries may hold them. */
  | { readonly kind: "initial" | "deadlock"; readonly type: "bool" }
  /** A constant without a value. It is an error in the commands and variables, and elsewhere once a query needs it. */
  | { readonly kind: "missing"; readonly type: ValueType; readonly name: string; readonly at: Locate }
  /** What has no exact value, such as 1/0. It is an error once it is evaluated. */
  | { readonly kind: "failure"; readonly type: ValueType; readonly cause: string; readonly at: Locate }
  | Operation;

export interface Operation {
  readonly kind: "operation";
  readonly type: ValueType;
  readonly op: Operator;
  readonly operands: readonly Term[];
  /** The number of nodes, with shared parts counted each time. */
  readonly size: number;
  readonly at: Locate;
}

export interface Variable {
  /** For messages and strategies. An element of an array is a variable of its own, such as `a[2]`. */
  readonly name: string;
  readonly type: ValueType;
  /** Constant terms. A number may lack either bound. */
  readonly low?: Term;
  readonly high?: Term;
  /** A constant term. Without it, a bool or a bounded int starts at every value that `Network.initial` allows. */
  readonly initial?: Term;
  /** No part of the state: it has its initial value before each step, and only later levels and rewards see another. */
  readonly transient?: boolean;
  /** Words for the values 0, 1, ..., such as the locations of an automaton. */
  readonly valueNames?: readonly string[];
  readonly at: Locate;
}

export interface Assignment {
  /** A variable, or a `select` whose elements are targets. */
  readonly target: Term;
  readonly value: Term;
  /**
   * Levels run in ascending order, across all the commands that fire together. Each reads what the levels before it
   * left, and may write a variable only once. The default is 0.
   */
  readonly level?: number;
  readonly at: Locate;
}

export interface Outcome {
  /** A probability. In a timed synchronisation it is a rate, unless the command has one. */
  readonly weight: Term;
  readonly assignments: readonly Assignment[];
}

export interface Command {
  /** How a strategy names it, such as "sender:12". */
  readonly name: string;
  readonly guard: Term;
  /** Only in a timed synchronisation. It multiplies the weights, which must then sum to 1. */
  readonly rate?: Term;
  readonly outcomes: readonly Outcome[];
  readonly at: Locate;
}

/** One enabled command of every participant fires together. A command may stand in several synchronisations. */
export interface Synchronisation {
  /** "" for commands without an action, which are synchronisations with one participant. It need not be unique. */
  readonly action: string;
  readonly participants: readonly (readonly Command[])[];
  /**
   * Whether it fires at a rate: always in a ctmc, and never in a dtmc or an mdp. A Markov automaton has both kinds. Its
   * timed ones come last, and fire only where no other can (maximal progress).
   */
  readonly isTimed: boolean;
}

/** The parts add up. None may be negative where it is paid. */
export interface Reward {
  /** Distinct, and never `STEP_COST`. */
  readonly name: string;
  /** Paid for a step from a state. In continuous time it is paid for each unit of time there. */
  readonly perState?: Term;
  /** Whether `perState` is wanted as it is, and not for the length of a visit. */
  readonly isInstant?: boolean;
  /** Paid for taking an action, and evaluated in the state that is left. */
  readonly perAction?: ReadonlyMap<string, Term>;
  /** Paid for an outcome. It reads the variables, transient ones too, as the assignments left them. */
  readonly perOutcome?: Term;
  readonly at: Locate;
}

/** What the names in a query mean. */
export interface Scope {
  /** A variable, a constant or a formula, or the elements of an array. */
  named(name: string): Term | readonly Term[] | undefined;
  /** Without "init" and "deadlock", which every network has. */
  readonly labels: ReadonlyMap<string, Term>;
}

export interface Network extends Scope {
  readonly type: "dtmc" | "ctmc" | "mdp" | "ma";
  /** Its size in its own terms, such as "2 modules, 5 variables". */
  readonly summary: string;
  /** The names of its modules, or automata. */
  readonly modules: readonly string[];
  readonly variables: readonly Variable[];
  /** It must hold in a start state. */
  readonly initial?: { readonly condition: Term; readonly at: Locate };
  readonly synchronisations: readonly Synchronisation[];
  /** In the order of `R{1}`, `R{2}`. A bare `R` means the first. */
  readonly rewards: readonly Reward[];
  /** The constants that `--const` may set. */
  readonly openConstants: readonly string[];
  /** Those with a value in the file that `--const` may override, and whether other names go into that value. */
  readonly givenConstants?: ReadonlyMap<string, { readonly isDerived: boolean }>;
  /** Labels and rewards that serve only the file's own properties, and are not asked about by default. */
  readonly auxiliary?: ReadonlySet<string>;
  readonly notes?: readonly string[];
}

export const hasChoices = (type: Network["type"]): boolean => type === "mdp" || type === "ma";
export const isContinuous = (type: Network["type"]): boolean => type === "ctmc" || type === "ma";
