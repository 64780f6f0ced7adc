/** A finite model with a meter's reading in its state. */
import { type Finite, FINITE_STATE } from "../../model/finite.js";
import { Fraction } from "../../common/fraction.js";
import { mostTransitions, pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { IntList } from "../../common/int-list.js";
import { StateTable } from "../../common/state-table.js";
import { sparingly } from "../../common/ticks.js";
import type { Head } from "../../model/heads.js";
import type { Wording } from "../../model/source.js";
import { withoutHeads, wordingOver } from "../../model/wording.js";
import { leastUnitsTo } from "./distance.js";
import { type Meter, OVER } from "./meter.js";
import { type Context, pose, type Problem } from "../reduction.js";

/** The label of the runs that succeed, and the cost that is gathered inside the window. */
export const [WON, PAID] = ["won", "paid"];
const [WON_STATE, LOST_STATE] = [0, 1];

export interface Unrolling {
  readonly meter: Meter;
  /** What each choice adds to the reading. */
  units(choice: number): number;
  /** Where runs begin, in the place of the start. */
  readonly starts?: readonly Head[];
  readonly target?: Uint8Array;
  readonly stop?: Uint8Array;
  /** Whether the window opens late, and steps go on for a run that is stuck. */
  readonly waits: boolean;
  /** For each choice, a place in `numbers`. It is paid if the step ends inside the window. */
  readonly paid?: Int32Array;
  readonly wording?: Wording;
}

/** Every run that is settled, or too far from the target to arrive in time, goes to one of two states without rules. */
export function unroll(
  model: Finite,
  { meter, units, starts, target, stop, waits, paid, wording }: Unrolling,
  context: Context,
): { problem: Problem; starts?: Head[] } {
  const { file, limits, tick } = context;
  const step = sparingly(() => tick?.(`counting up to the bound: ${pairs.size} states`));
  const numbers = [...model.numbers];
  const places = new Map(numbers.map((numeral, place) => [numeral, place]));
  const placeOf = (numeral: string): number => cached(places, numeral, () => numbers.push(numeral) - 1);
  const [firstChoice, firstRule, weight] = [new IntList(), new IntList(), new IntList()];
  const [next, costs] = [new IntList(), new IntList()];
  const stillNeeded = target && leastUnitsTo(target, model, units);
  const tooMany = (what: string): Error =>
    pastLimit(limits, "states", `counting up to the bound needs too many ${what}`, { file });

  const [pairs, pair] = [new StateTable(2), new Int32Array(2)];
  const stateAt = (own: number): number => pairs.words.items[2 * own]!;
  const readingAt = (own: number): number => pairs.words.items[2 * own + 1]!;
  function numberOfPair(state: number, reading: number): number {
    pair[0] = state;
    pair[1] = reading;
    return pairs.numberOf(pair, 0);
  }
  function numberOf(state: number, reading: number): number {
    if (reading === OVER || meter.isEmpty) return LOST_STATE;
    if (target?.[state] && reading >= meter.first) return WON_STATE;
    if (stop?.[state] || (stillNeeded && reading + stillNeeded[state]! > meter.last)) return LOST_STATE;
    return numberOfPair(state, reading);
  }

  function addChoice(cost: number): void {
    firstRule.push(weight.length);
    costs.push(cost);
  }
  function addRule(place: number, state: number): void {
    weight.push(place);
    next.push(state);
    if (pairs.size > limits.states) throw tooMany("states");
    if (next.length > mostTransitions(limits)) throw tooMany("transitions");
    step();
  }

  /** A run that gets stuck at a target before the window opens is still there when it does. */
  const stuckMass = new Map<number, Fraction>();
  function addWaiting(choice: number): void {
    const weights = (): Fraction[] =>
      Array.from(model.weight.subarray(model.firstRule[choice], model.firstRule[choice + 1]), (place) =>
        Fraction.parse(numbers[place]!),
      );
    const missing = cached(stuckMass, choice, () => Fraction.ONE.sub(Fraction.sum(weights())));
    if (missing.sign > 0) addRule(placeOf(missing.toString()), WON_STATE);
  }

  const free = placeOf("0");
  for (const settled of [WON_STATE, LOST_STATE]) {
    numberOfPair(settled, OVER);
    firstChoice.push(firstRule.length);
    addChoice(free);
  }
  const origins = (starts?.map(([, symbol]) => Number(symbol)) ?? [model.start]).map((state) => numberOf(state, 0));
  for (let own = 2; own < pairs.size; own++) {
    const [state, reading] = [stateAt(own), readingAt(own)];
    firstChoice.push(firstRule.length);
    for (let choice = model.firstChoice[state]!; choice < model.firstChoice[state + 1]!; choice++) {
      const after = meter.after(reading, units(choice));
      addChoice(paid && after !== OVER ? paid[choice]! : free);
      if (after === OVER) continue;
      for (let rule = model.firstRule[choice]!; rule < model.firstRule[choice + 1]!; rule++)
        addRule(model.weight[rule]!, numberOf(model.target[rule]!, after));
      if (waits && target?.[state]) addWaiting(choice);
    }
  }
  firstChoice.push(firstRule.length);
  firstRule.push(weight.length);

  const won = new Uint8Array(pairs.size);
  won[WON_STATE] = 1;
  const finite: Finite = {
    start: origins[0]!,
    numbers,
    firstChoice: firstChoice.toArray(),
    firstRule: firstRule.toArray(),
    weight: weight.toArray(),
    target: next.toArray(),
    labels: new Map(paid ? [] : [[WON, won]]),
    costs: new Map(paid ? [[PAID, costs.toArray()]] : []),
  };
  const words = wordingOver(wording, [meter.title], (_, symbol) => ({
    head: [FINITE_STATE, String(stateAt(Number(symbol)))],
    memory: [meter.show(readingAt(Number(symbol)))],
  }));
  return {
    problem: pose(
      context,
      "model",
      finite,
      withoutHeads(words, (symbol) => Number(symbol) <= LOST_STATE),
    ),
    starts: starts && origins.map((state) => [FINITE_STATE, String(state)]),
  };
}
