/**
 * A reduction answers a question by bounds on quantities of models. It may need some bounds before it can build the
 * next model, so it runs in rounds. It does not know who gives them: `prove` searches, and `check` reads a certificate.
 * It is deterministic and exact, since `check` must come to the very same models.
 */
import type { Measure, Model, Quantity } from "../checker/index.js";
import type { Enclosure } from "../common/enclosure.js";
import type { Limits } from "../common/limits.js";
import { packModel } from "../model/encoding/index.js";
import type { Finite } from "../model/finite.js";
import { type Head, HeadSet } from "../model/heads.js";
import type { Source, Wording } from "../model/source.js";
import type { Formula, Optimum, Question } from "../query/syntax.js";

export interface Context {
  readonly file: string;
  readonly source: Source;
  readonly limits: Limits;
  /** The states at which the value is wanted. Without it, those are the initial states. */
  readonly from?: Formula;
  /** Starts the names of problems and hints, so that those of an inner question stay apart. */
  readonly prefix: string;
  /** Untrusted advice. It may make a check fail, and must never make one pass. */
  readonly hints: (name: string, question: Question, context: Context) => unknown;
  /** For a question that stands inside this one. */
  readonly reduce: (question: Question, context: Context) => Rounds<Reduced>;
  /** Gathers what the user should know. */
  readonly notes: string[];
  /** Throws when the time is up. */
  readonly tick?: (activity: string) => void;
}

/** A model about which bounds are needed. A certificate stores the proofs under its name. */
export interface Problem {
  readonly name: string;
  /** Packed if `finite` is present. */
  readonly model: Model;
  readonly finite?: Finite;
  /** For writing a strategy. */
  readonly wording?: Wording;
  /** For writing a strategy, where the target is not the end of the matter. */
  readonly sequels?: readonly Sequel[];
}

/** How a run goes on from some targets of a problem: by safe choices, which can always lead to an accepting state. */
export interface Sequel {
  readonly finite: Finite;
  readonly wording: Wording;
  /** For each of those targets, the state here. */
  readonly entered: ReadonlyMap<number, number>;
  readonly safe: Uint8Array;
  isAccepting(state: number): boolean;
}

export type Aim = { readonly quantity: Quantity; readonly measure?: Measure };

/** On a model with choices a goal has an `optimum`, and on any other it has none. */
export type Goal = Aim & { readonly problem: Problem; readonly optimum?: Optimum };

/** The kernel's bounds on a goal: from one head, or else as its quantity says. Without a proof they say nothing. */
export type Bounds = (goal: Goal, head?: Head) => Enclosure;

/**
 * One round. A search goes on until `isMet`, but may give up, so the reduction must be sound with any bounds.
 * A problem belongs to one round, or `check` would have later proofs too early.
 */
export interface Obligation {
  readonly goals: readonly Goal[];
  isMet(bounds: Bounds): boolean;
}
export type Rounds<Result> = Generator<Obligation, Result, Bounds>;

/** Bounds on a value, or else the reason why it may have none. */
export type Value = Enclosure | string;

export interface Valuation {
  readonly goals: readonly Goal[];
  /** Whether the value is that of the first goal, so that a proof can claim the answer itself. */
  readonly isFirstGoal?: boolean;
  /** `state` counts the states of `Context.from`. */
  at(bounds: Bounds, state: number): Value;
  readonly listings?: readonly Listing[];
}

/** Values to be shown beside the answer. Each state has a name, and the number that `at` knows it by. */
export interface Listing extends Pick<Valuation, "at"> {
  readonly states: readonly (readonly [name: string, state: number])[];
  readonly omitsZeros: boolean;
}

/** The last round, which every query about the question shares, whatever its threshold and its filter. */
export interface Reduced {
  readonly stateCount: number;
  /** If so, `under` needs an optimum. Otherwise it gets none. */
  readonly hasChoices: boolean;
  /** Why the bounds may stay apart, however good the proofs are. */
  readonly obstacle?: string;
  under(optimum?: Optimum): Valuation;
}

/** Undefined for a question that is not its business. The function throws `InputError` to refuse one that is. */
export type Reduction = (question: Question, context: Context) => (() => Reduced | Rounds<Reduced>) | undefined;

export function pose(
  { prefix }: Pick<Context, "prefix">,
  name: string,
  model: Model | Finite,
  wording?: Wording,
): Problem {
  const posed = "kind" in model ? { model } : { model: packModel(model), finite: model };
  return { name: prefix + name, ...posed, wording };
}

export interface Combination {
  readonly hasChoices?: boolean;
  /** For each state of `Context.from`, its head in the model. Absent if that is the model's start alone. */
  readonly starts?: readonly Head[];
  /** From the bounds on the aims, in their order. If absent, the value is that of the only aim. */
  readonly combine?: (parts: readonly Enclosure[]) => Value;
}

/** The usual last round: a value that follows from quantities of one model, all under the same optimum. */
export function reducedTo(problem: Problem, aims: readonly Aim[], combination: Combination = {}): Reduced {
  const { hasChoices = false, starts, combine } = combination;
  const from = starts && { from: [...new HeadSet(starts)] };
  return {
    stateCount: starts?.length ?? 1,
    hasChoices,
    under(optimum) {
      const goals = aims.map((aim): Goal => ({ ...aim, quantity: { ...aim.quantity, ...from }, problem, optimum }));
      return {
        goals,
        isFirstGoal: !combine,
        at(bounds, state) {
          const parts = goals.map((goal) => bounds(goal, starts?.[state]));
          return combine ? combine(parts) : parts[0]!;
        },
      };
    },
  };
}
