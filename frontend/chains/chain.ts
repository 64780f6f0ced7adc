/** A finite Markov chain or decision process while it is being read. */
import { InputError, type Place } from "../../common/errors.js";
import { pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { sparingly } from "../../common/ticks.js";
import { cite, count } from "../../common/wording.js";
import { IntList } from "../../common/int-list.js";
import type { Line } from "../reading/lines.js";
import type { ReadOptions } from "../../model/source.js";
import { type Remarks, Weight } from "../reading/weights.js";
import { Numbering } from "../../common/numbering.js";
import type { Valuations } from "./valuations.js";

const CACHED_WEIGHTS = 5000;

/** Places in `Chain.numbers`. */
export const [ZERO, ONE] = [0, 1];

const MODEL_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^[iu](?:dtmc|mdp|pomdp)$/i, "a model with intervals for probabilities"],
  [/^(?:ctmdp|ma|markov ?automaton)$/i, "a continuous-time model with choices"],
  [/^pomdp$/i, "a partially observable model"],
  [/^(?:smg|stpg|s2pg|csg)$/i, "a game"],
  [/^lts$/i, "a model without probabilities"],
];

export type ModelType = "dtmc" | "ctmc" | "mdp";

/** Any other type is refused. */
export function modelType(type: string, place: Place): ModelType {
  if (/^(?:dtmc|ctmc|mdp)$/i.test(type)) return type.toLowerCase() as ModelType;
  const known = MODEL_TYPES.find(([names]) => names.test(type));
  const what = known ? `${known[1]} (${type.toUpperCase()})` : `of the type ${cite(type)}`;
  throw new InputError(`this is ${what}; an exported model must be a DTMC, a CTMC or an MDP`, place);
}

export interface Transition {
  readonly source: number;
  /** Counted from 0 in each state. */
  readonly choice: number;
  readonly target: number;
  /** A place in `numbers`. */
  readonly weight: number;
  readonly action: string;
  /** What `locate` makes a place of. */
  readonly mark: number;
}

export class Chain {
  /** The number of states that the file declares. */
  declaredSize: number | undefined;
  hasChoices = false;
  /** Whether it comes from a spreadsheet, where runs start in the first state. */
  isTable = false;
  /** Whether its numbers are rates in continuous time. */
  isContinuous = false;
  /** Whether a state that no run reaches is known not to be the start that was meant. */
  cannotStart: ((state: number) => boolean) | undefined;
  /** The initial states that are listed with the transitions. */
  readonly initial = new Set<number>();
  /** Where the file gives the states names. */
  names: Numbering | undefined;
  /** Parsed only if something needs them. */
  valuations: (() => Valuations) | undefined;
  /** In the order of the file. An action is a place in `actions`. */
  readonly transitions: Record<keyof Transition, IntList> = {
    source: new IntList(),
    choice: new IntList(),
    target: new IntList(),
    weight: new IntList(),
    action: new IntList(),
    mark: new IntList(),
  };
  readonly numbers = new Numbering("0", "1");
  readonly actions = new Numbering("");
  readonly labels = new Map<string, IntList>();
  readonly remarks: Remarks = { notes: [], doubts: [] };
  /** For each step of a loop over the chain. */
  readonly step = sparingly((activity: string) => this.options.tick?.(activity));
  private highest = -1;
  private readonly weights: Weight[] = [];

  constructor(
    readonly options: ReadOptions,
    readonly locate: (mark: number) => Place,
  ) {}

  get size(): number {
    return this.declaredSize ?? this.highest + 1;
  }

  set type(type: ModelType) {
    [this.hasChoices, this.isContinuous] = [type === "mdp", type === "ctmc"];
  }

  /** Reads the number of a state. */
  state(word: string | undefined, line: Line): number {
    if (word === undefined) return line.fail("expected the number of a state, but the line ends", line.text.length);
    if (!/^\d{1,15}$/.test(word)) line.failAt(word, `expected the number of a state, but found ${cite(word)}`);
    const state = Number(word);
    if (state >= (this.declaredSize ?? Infinity))
      line.failAt(word, `there is no state ${state}: the chain has ${count(this.size, "state")}, numbered from 0`);
    const { limits } = this.options;
    if (state >= limits.states) throw pastLimit(limits, "states", "the chain has too many states", line.placeOf(word));
    if (state > this.highest) this.highest = state;
    this.step("reading the chain");
    return state;
  }

  /** A state as a message names it. */
  describe(state: number): string {
    return `state ${this.names ? cite(this.names.names[state]!) : state}`;
  }

  /** Reads a number, and gives its place. */
  amount(word: string, kind: "probability" | "reward", line: Line): number {
    const known = this.numbers.find(word);
    if (known !== undefined) return known;
    const what = kind === "probability" && this.isContinuous ? "rate" : kind;
    if (!/^[\d.]+$/.test(word)) {
      if (word.startsWith("[")) line.failAt(word, `this ${what} is an interval; ppcert needs one number`);
      if (/[a-df-z_$]/i.test(word) && !/^[+-]?(?:inf|nan)/i.test(word))
        line.failAt(word, `the ${what} ${cite(word)} is not a number; parameters are not supported`);
    }
    const weight = Weight.read(word, this.options.limits, () => line.placeOf(word));
    if (weight.sign < 0)
      line.failAt(word, `negative ${what === "probability" ? "probabilities" : `${what}s`} are not supported: ${word}`);
    return this.placeOf(weight);
  }

  placeOf(weight: Weight): number {
    return weight.sign === 0 ? ZERO : this.numbers.numberOf(weight.text);
  }

  weightAt(place: number): Weight {
    const text = this.numbers.names[place]!;
    return place < CACHED_WEIGHTS ? (this.weights[place] ??= Weight.written(text)) : Weight.written(text);
  }

  add({ source, choice, target, weight, action, mark }: Transition): void {
    const { transitions } = this;
    // The jump chain would divide by it, if it were a state's only rate.
    if (this.isContinuous && weight === ZERO) return;
    transitions.source.push(source);
    transitions.choice.push(choice);
    transitions.target.push(target);
    transitions.weight.push(weight);
    transitions.action.push(action === "" ? 0 : this.actions.numberOf(action));
    transitions.mark.push(mark);
    this.step("reading the chain");
  }

  /** Frees their memory, once they are sorted. */
  forgetTransitions(): void {
    for (const column of Object.values(this.transitions)) column.clear();
  }

  /** The states that have a label. */
  label(name: string): IntList {
    return cached(this.labels, name, () => new IntList());
  }
}
