/** A finite model beside a deterministic automaton that reads the letter of each state. */
import { Fraction } from "../../common/fraction.js";
import { IntList } from "../../common/int-list.js";
import { mostTransitions, pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { StateTable } from "../../common/state-table.js";
import { sparingly } from "../../common/ticks.js";
import { choiceCount, type Finite, FINITE_STATE, stateCount } from "../../model/finite.js";
import type { Wording } from "../../model/source.js";
import { wordingOver } from "../../model/wording.js";
import type { Context } from "../reduction.js";
import type { Monitor } from "./automata.js";
import type { Letter } from "./progression.js";

/** A model whose runs are infinite words. One that gets stuck in the state s repeats it for ever, as the state ~s. */
export class Runs {
  /** The model's own, and further ones. */
  readonly numbers: string[];
  readonly zero: number;
  readonly one: number;
  /** For each choice, the place in `numbers` of what its weights lack of 1. */
  readonly lacking: Int32Array;
  /** The letters that occur. */
  readonly alphabet: readonly Letter[];
  private readonly letters: Letter[];

  constructor(
    readonly model: Finite,
    atoms: readonly Uint8Array[],
    readonly wording?: Wording,
  ) {
    const numbers = (this.numbers = [...model.numbers]);
    const places = new Map(numbers.map((numeral, place) => [numeral, place]));
    const placeOf = (numeral: string): number => cached(places, numeral, () => numbers.push(numeral) - 1);
    [this.zero, this.one] = [placeOf("0"), placeOf("1")];
    const lacks = new Map<string, number>();
    this.lacking = Int32Array.from({ length: choiceCount(model) }, (_, choice) => {
      const weights = model.weight.subarray(model.firstRule[choice], model.firstRule[choice + 1]);
      return cached(lacks, weights.join(), () => {
        const rest = Fraction.ONE.sub(Fraction.sum(Array.from(weights, (place) => Fraction.parse(numbers[place]!))));
        return rest.sign > 0 ? placeOf(rest.toString()) : this.zero;
      });
    });
    const distinct = new Map<string, Letter>();
    this.letters = Array.from({ length: stateCount(model) }, (_, state) => {
      const letter = atoms.map((holds) => holds[state] === 1);
      return cached(distinct, letter.join(), () => letter);
    });
    this.alphabet = [...distinct.values()];
  }

  letterAt(state: number): Letter {
    return this.letters[state < 0 ? ~state : state]!;
  }
}

/** A state of `Runs`, and the automaton's memory after reading it. */
export type Pair<Memory> = readonly [state: number, memory: Memory];

export interface Product<Memory> {
  /** Its weights sum to 1, and it has no labels or costs. */
  readonly finite: Finite;
  /** The number of each pair from which it was explored. */
  readonly entries: readonly number[];
  /** For each choice, the model's own. It is -1 where the run is stuck or settled, and so stays where it is. */
  readonly origin: Int32Array;
  readonly wording: Wording;
  pairAt(own: number): Pair<Memory>;
}

/** All pairs with the same settled memory are one state. */
export function productOf<Memory extends { readonly id: number }>(
  runs: Runs,
  monitor: Monitor<Memory>,
  from: readonly Pair<Memory>[],
  { file, limits, tick }: Context,
): Product<Memory> {
  const { model, numbers, lacking, zero, one } = runs;
  const [pairs, pair, memories] = [new StateTable(2), new Int32Array(2), new Map<number, Memory>()];
  const step = sparingly(() => tick?.(`building the product with the formula: ${pairs.size} states`));
  const [firstChoice, firstRule, origin] = [new IntList(), new IntList(), new IntList()];
  const [weight, target] = [new IntList(), new IntList()];

  function numberOf(state: number, memory: Memory): number {
    memories.set(memory.id, memory);
    pair[0] = monitor.isSettled(memory) ? ~0 : state;
    pair[1] = memory.id;
    return pairs.numberOf(pair, 0);
  }
  function pairAt(own: number): Pair<Memory> {
    return [pairs.words.items[2 * own]!, memories.get(pairs.words.items[2 * own + 1]!)!];
  }
  function addChoice(choice: number): void {
    firstRule.push(weight.length);
    origin.push(choice);
  }
  function addRule(place: number, state: number, before: Memory): void {
    weight.push(place);
    target.push(numberOf(state, monitor.after(before, runs.letterAt(state))));
    if (pairs.size > limits.states || target.length > mostTransitions(limits))
      throw pastLimit(limits, "states", "the product of the model and the formula has too many states", { file });
    step();
  }

  const entries = from.map((entry) => numberOf(...entry));
  for (let own = 0; own < pairs.size; own++) {
    const [state, memory] = pairAt(own);
    firstChoice.push(origin.length);
    if (state < 0) {
      addChoice(-1);
      addRule(one, state, memory);
      continue;
    }
    for (let choice = model.firstChoice[state]!; choice < model.firstChoice[state + 1]!; choice++) {
      addChoice(choice);
      for (let rule = model.firstRule[choice]!; rule < model.firstRule[choice + 1]!; rule++)
        addRule(model.weight[rule]!, model.target[rule]!, memory);
      if (lacking[choice] !== zero) addRule(lacking[choice]!, ~state, memory);
    }
  }
  firstChoice.push(origin.length);
  firstRule.push(weight.length);

  const finite: Finite = {
    ...{ start: entries[0]!, numbers, labels: new Map(), costs: new Map() },
    ...{ firstChoice: firstChoice.toArray(), firstRule: firstRule.toArray() },
    ...{ weight: weight.toArray(), target: target.toArray() },
  };
  const wording = wordingOver(runs.wording, ["still to hold"], (_, symbol) => {
    const [state, memory] = pairAt(Number(symbol));
    return { head: [FINITE_STATE, String(state < 0 ? ~state : state)], memory: [monitor.show(memory)] };
  });
  return { finite, entries, origin: origin.toArray(), wording, pairAt };
}
