/** A finite model with a meter's reading in its state. */
import { type Finite, FINITE_STATE } from "../../common/finite.js";
import { Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import type { Wording } from "../../frontend/source.js";
import { wordingOver } from "../../frontend/wording.js";
import { type Meter, OVER } from "./meter.js";
import type { Context, Derived } from "./types.js";

/** The label of the runs that succeed, and the cost that is gathered inside the window. */
export const [WON, PAID] = ["won", "paid"];
const [WON_STATE, LOST_STATE] = [0, 1];

export interface Unrolling {
  readonly meter: Meter;
  /** What each choice adds to the reading. */
  units(choice: number): number;
  /** Where runs begin, in the place of the start. */
  readonly starts?: readonly number[];
  readonly target?: Uint8Array;
  readonly stop?: Uint8Array;
  /** Whether the window opens late, and steps go on for a run that is stuck. */
  readonly waits: boolean;
  /** For each choice, a place in `numbers`. It is paid if the step ends inside the window. */
  readonly paid?: Int32Array;
  readonly wording?: Wording;
}

class Growing {
  private items = new Int32Array(1024);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  at(index: number): number {
    return this.items[index]!;
  }

  done(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** Every run that is settled goes to one of two states, which have no rules. */
export function unroll(
  model: Finite,
  { meter, units, starts, target, stop, waits, paid, wording }: Unrolling,
  context: Context,
): Pick<Derived, "problem" | "starts" | "wording"> {
  const { file, limits, tick } = context;
  const numbers = [...model.numbers];
  const places = new Map(numbers.map((numeral, place) => [numeral, place]));
  const placeOf = (numeral: string): number => cached(places, numeral, () => numbers.push(numeral) - 1);
  const [states, readings] = [new Growing(), new Growing()];
  const [firstChoice, firstRule, weight, next, costs] = [0, 0, 0, 0, 0].map(() => new Growing()) as [
    Growing,
    Growing,
    Growing,
    Growing,
    Growing,
  ];
  const byReading = new Map<number, Map<number, number>>();

  function numberOf(state: number, reading: number): number {
    if (reading === OVER || meter.isEmpty) return LOST_STATE;
    if (target?.[state] && reading >= meter.first) return WON_STATE;
    if (stop?.[state]) return LOST_STATE;
    return cached(
      cached(byReading, reading, () => new Map<number, number>()),
      state,
      () => {
        if (states.length >= limits.states)
          throw pastLimit(limits, "states", "counting up to the bound needs too many states", { file });
        states.push(state);
        readings.push(reading);
        return states.length - 1;
      },
    );
  }

  function addChoice(cost: number): void {
    firstRule.push(weight.length);
    costs.push(cost);
  }
  function addRule(place: number, state: number): void {
    weight.push(place);
    next.push(state);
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
    states.push(settled);
    readings.push(0);
    firstChoice.push(firstRule.length);
    addChoice(free);
  }
  const origins = (starts ?? [model.start]).map((state) => numberOf(state, 0));
  for (let own = 2; own < states.length; own++) {
    if (own % 16_384 === 0) tick?.(`counting up to the bound: ${own} states`);
    const [state, reading] = [states.at(own), readings.at(own)];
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

  const won = new Uint8Array(states.length);
  won[WON_STATE] = 1;
  const finite: Finite = {
    start: origins[0]!,
    numbers,
    firstChoice: firstChoice.done(),
    firstRule: firstRule.done(),
    weight: weight.done(),
    target: next.done(),
    labels: new Map(paid ? [] : [[WON, won]]),
    costs: new Map(paid ? [[PAID, costs.done()]] : []),
  };
  return {
    problem: { finite },
    starts: starts && origins.map((state) => [FINITE_STATE, String(state)]),
    wording: wordingOver(wording, [meter.title], (_, symbol) => ({
      head: [FINITE_STATE, String(states.at(Number(symbol)))],
      memory: [meter.show(readings.at(Number(symbol)))],
    })),
  };
}
