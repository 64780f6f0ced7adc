/** What every reader gives: a parsed model file, from which models are built to suit the questions asked. */
import type { Automaton, Model } from "../checker/index.js";
import type { InputError, Place } from "../common/errors.js";
import type { Finite } from "./finite.js";
import type { Head } from "./heads.js";
import type { Fraction } from "../common/fraction.js";
import type { Limits } from "../common/limits.js";
import type { Expression, Formula, Query } from "../query/syntax.js";

export interface ReadOptions {
  /** The file's name, for messages and for finding its companions. */
  readonly file: string;
  /** Values from `--const`. A reader refuses one that the file has no use for. */
  readonly constants: ReadonlyMap<string, Fraction>;
  /** Those that were given as `true` or `false`. They are in `constants` too, as 1 and 0. */
  readonly booleans?: ReadonlySet<string>;
  readonly start?: string;
  readonly weights?: "literal" | "normalize";
  /** The file of `--props`, decoded. */
  readonly props?: { readonly file: string; readonly text: string };
  /** `--transpose`: a matrix's columns are the states that are left. */
  readonly transpose?: boolean;
  /** `--repeat`: the chance that a grammar without weights takes an option, or goes on with a repetition. */
  readonly repeat?: Fraction;
  /** `--strict`, for the doubts that only building shows. */
  readonly strict?: boolean;
  readonly limits: Limits;
  /** The decoded text of an included or companion file, by its path from the folder of `file`. */
  readonly readSibling: (path: string) => string | undefined;
  /** The names of the files in that folder. */
  readonly listSiblings: () => readonly string[];
  /** Called often during long work. It throws when the time is up. */
  readonly tick?: (activity: string) => void;
}

export interface BuildRequest {
  /**
   * State formulas. The model gets a label for each, named by `labelName`, on the heads where it holds. If one can hold
   * once the run has ended, the model takes a last step that stands for the end, and `STEP_COST` does not count it.
   */
  readonly labels: readonly Formula[];
  /** Whether a program's final states must tell all its outcomes apart. Otherwise it may forget dead variables. */
  readonly outcomes: boolean;
  /** Programs only: the values of `E=? [value]`. Each gets a cost, named as programs/finals.ts says. */
  readonly finals?: readonly Expression[];
  /** Whether those costs may be anything on a run that a failed `observe` ends. */
  readonly acceptedOnly?: boolean;
  /** The costs that are needed, of `Source.costs`. A source may build others too, and never leaves out `STEP_COST`. */
  readonly costs?: readonly string[];
  /** Those of `costs` that `Finite.stateCosts` must hold. A source that cannot tell them leaves them out. */
  readonly stateCosts?: readonly string[];
  /**
   * Groups of formulas from `labels`. A state where some formula of every group holds settles all that is asked, so a
   * source may leave it without rules and costs. Absent or empty, every state that can be reached is explored.
   */
  readonly settled?: readonly (readonly Formula[])[];
  /** Whether states may become one if no run from them shows a difference in the labels and costs asked for. */
  readonly mayMerge?: boolean;
  /** Chains only: whether `Built.finite` is needed. Otherwise one that lists a weight of 0, or very many labels, has none. */
  readonly needsFinite?: boolean;
}

/** Heads and choices in the model's own words, for writing a strategy. */
export interface Wording {
  /** What tells heads apart, such as the model's variables. */
  readonly columns: readonly string[];
  head(state: string, symbol: string): readonly string[];
  choice(state: string, symbol: string, name: string): string;
  /** The actions that lead from one head to another, where no choice is made. */
  step?(from: readonly [string, string], to: readonly [string, string]): string;
}

export interface Built {
  /** Where `finite` is present, this is its `automatonOf`, made on first use. */
  readonly model: Model;
  readonly finite?: Finite;
  /** Its size, where only building tells it, such as "13 states, 20 transitions". */
  readonly summary?: string;
  /** The heads in which a run may start, where the file has several. The model's own start is the first. */
  readonly starts?: readonly (readonly [state: string, symbol: string])[];
  /** Absent where the names of heads and choices are the file's own. */
  readonly wording?: Wording;
  /** Where labels needed symbols of their own: the user's symbol that one stands for, or none for the empty stack. */
  readonly ownSymbol?: (symbol: string) => string | undefined;
  /** Finite models only: the value of an expression in each state. A truth value is 1 or 0. */
  readonly evaluate?: (expression: Expression) => (state: number) => Fraction;
  /** The states in which a run can end, each with the formula that says so, such as `x=2 & done` or `state=q`. */
  readonly outcomes: readonly { readonly state: string; readonly condition: string }[];
  /**
   * The costs of which some entry is the mean of different amounts, such as the rewards of two actions. They keep
   * their expectation, but not their variance, their distribution or their expectation under a condition.
   */
  readonly averaged?: readonly string[];
  /** What the user should know about the labels that were asked for. */
  readonly notes?: readonly string[];
}

/** A part of a model. A state outside it that a run can step to is *open*: nothing is known of its future. */
export interface Part extends Built {
  /** Absent for a finite model, whose states are numbered breadth first, as they are found. */
  readonly openHeads?: readonly Head[];
}

/** A model as a graph that can be walked in any order. It only serves to pick a part, so no verdict rests on it. */
export interface Space {
  /** States are numbered from 0 as they are met, and the first are those in which runs begin. */
  readonly startCount: number;
  /** Each step from the state, with its chance under a scheduler that picks at random. */
  forEachStep(state: number, visit: (target: number, chance: number) => void): void;
}

export interface Parts {
  /** Asks of each state or head, in the order in which they are found, whether it is open. That one gets no rules, labels or costs. */
  build(request: BuildRequest, isOpen: () => boolean): Part;
  /** Undefined where a part is no finite model. */
  space(request: BuildRequest): Space | undefined;
}

export type PositionKind = "call" | "ret" | "stm" | "qry" | "obs";

/** One letter of a trace. `holds[i]` is the truth of the i-th state formula asked for. */
export interface Position {
  readonly kind: PositionKind;
  readonly holds: readonly boolean[];
}

/**
 * A program as an automaton whose heads spell its traces: each head takes one position, or none.
 *
 * A rule pushes nothing (the frame ends), one symbol (it goes on) or two (a new frame above the rest of this one).
 * A procedure's frame takes `call` first, and `ret` last unless a failed `observe` unwinds it silently. A query is a
 * frame of its own: `qry`, the callee's frame, then either `obs` and the callee again, or `ret`. The bottom frame
 * pushes the entry procedure, takes the `obs` of a failure outside every query, and then takes `stm` for ever, so it
 * never ends. Every head's rules sum to 1, and almost every run takes infinitely many positions.
 */
export interface TraceModel {
  readonly automaton: Automaton;
  positionAt(state: string, symbol: string): Position | undefined;
  readonly notes?: readonly string[];
}

/** A property that a file states. One that is never asked needs no constants, so it is read on demand. */
export interface Property {
  readonly name?: string;
  readonly text: string;
  readonly place: Place;
  /** The error says why it cannot be asked. */
  read(): Query | InputError;
}

/** A rule of a grammar that leads to further nonterminals. */
export interface Branch {
  readonly left: string;
  readonly push: readonly string[];
  readonly weight: string;
  /** In the file's words, with its line. */
  describe(): string;
}

export interface Source {
  readonly kind: "automaton" | "grammar" | "chain" | "system" | "program";
  /** Its size in its own terms, such as "1 nonterminal, 2 rules". */
  readonly summary: string;
  readonly notes: readonly string[];
  /** Notes on what may have been misread. They are not in `notes`, and `--strict` makes each an error. */
  readonly doubts?: readonly string[];
  /** A doubt that is too strong for a verdict. Only the default questions are answered, and any other gets this. */
  readonly unsettled?: InputError;
  /** Whether it is a decision process, even if no head happens to have two choices. */
  readonly hasChoices?: boolean;
  /** Whether only fair schedulers count. Only a chain with choices has it. */
  readonly isFair?: boolean;
  /**
   * Whether time is continuous. `Built.finite` is then the jump chain. Its `STEP_COST` is the mean length of a visit,
   * 1 / the exit rate, and every other cost is what a visit pays on average: its rate of pay / the exit rate. A rate
   * back to the same state may count or not, if it does so in all three. A state with no way out steps to itself at the
   * rate 1. `uniformised` makes of this the model for questions about time.
   */
  readonly isContinuous?: boolean;
  /** PRISM and JANI models only. `hasOneStart` is what the declarations alone show. */
  readonly network?: { readonly type: "dtmc" | "ctmc" | "mdp" | "ma"; readonly hasOneStart: boolean };
  /** PRISM and JANI models only: the names by which `audit` tells whether a log is about this model. */
  readonly declared?: { readonly modules: readonly string[]; readonly variables: readonly string[] };
  /** The costs that can be asked for, in the order of `R{1}`, `R{2}`. Absent if the model always has them all. */
  readonly costs?: readonly string[];
  /**
   * Grammars only: whether ppcert added this symbol for a part of a rule. It takes no step, no formula holds at it, and
   * in the derivation tree it has the level of the symbol whose rule pushed it.
   */
  readonly isHelper?: (symbol: string) => boolean;
  /** Grammars only: whether the length of the output can be asked for. */
  readonly hasLength?: boolean;
  /** For advice: the numbers that `--const` can change, and that no other constant determines. */
  readonly constants?: ReadonlyMap<string, { readonly value: Fraction; readonly isWhole: boolean }>;
  /** Those to which `--const` gives another value than the file does. */
  readonly overridden?: readonly string[];
  /** For advice: the truth of a state formula, if the ranges of the variables settle it. */
  fixedTruth?(formula: Formula): boolean | undefined;
  /** Grammars only, for advice on their weights. */
  branches?(): { readonly start: string; readonly rules: readonly Branch[] };
  /** The cost that a bare `R` means, where the language says so. */
  readonly defaultCost?: string;
  /** From `--props`, or from the file itself. */
  readonly properties?: readonly Property[];
  /** What to answer when nothing is asked, where the source knows better than its kind. */
  defaults?(): readonly { readonly query: string; readonly title?: string }[];
  /** For a source whose queries are in its own language. It also reads whatever `showFormula` prints of them. */
  parseQuery?(text: string, place?: Place): Query;
  /** The labels that the file declares. */
  readonly labels: readonly string[];
  /** The query that the file itself asks. */
  readonly query?: Query;
  /** The same request always gives the same model. */
  build(request: BuildRequest): Built;
  /** Present where a model may be too large to build whole. */
  readonly parts?: Parts;
  /** Programs only. In the other automata every head is a position. Unless it `showsCalls`, a trace has the right positions, but its stack may hold something else than the frames. */
  trace?(watched: readonly Formula[], showsCalls?: boolean): TraceModel;
}

/** Takes decoded text with LF line ends, and throws `InputError`. */
export type Reader = (text: string, options: ReadOptions) => Source;
