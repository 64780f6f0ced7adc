/** The recurrence x′ = opt (g + Px) of a horizon, in doubles, and what the checker's steps on it cost. */
import type { Horizon, Measure } from "../../checker/index.js";
import { Fraction, gcd } from "../../common/fraction.js";
import { choiceCount, type Finite, stateCount } from "../../model/finite.js";
import type { Optimum } from "../levels.js";

/** What a step on big integers costs, as a number of the checker's digits. */
const WIDTH_OF_BIG_INTEGERS = 40;

export class Recurrence {
  readonly states: number;
  readonly isChain: boolean;
  /** The checker's count of the work in one step, for each digit. */
  readonly size: number;
  readonly halted: Uint8Array;
  /** By choice. */
  readonly gains: Float64Array;
  readonly costs: Float64Array;
  /** The decimal digits that one of the checker's digits holds. It is 0 if the checker must use big integers. */
  readonly digitsPerWidth: number;
  private readonly weights: Float64Array;
  private readonly values: Fraction[];

  constructor(
    readonly model: Finite,
    readonly measure: Measure,
    readonly of: Horizon["of"],
    readonly optimum?: Optimum,
  ) {
    const { firstChoice, labels, numbers, weight } = model;
    this.states = stateCount(model);
    this.isChain = choiceCount(model) === this.states;
    this.size = weight.length + 4 * choiceCount(model) + 16;
    this.values = numbers.map(Fraction.parse);
    const doubles = this.values.map((value) => value.toNumber());
    this.weights = new Float64Array(weight.length).map((_, rule) => doubles[weight[rule]!]!);

    const [target, stop] = [of === "within" ? measure.target : undefined, measure.stop].map((name) =>
      name === undefined ? undefined : labels.get(name),
    );
    this.halted = new Uint8Array(this.states).map((_, state) => (target?.[state] ?? 0) | (stop?.[state] ?? 0));
    const places = measure.cost === undefined ? undefined : model.costs.get(measure.cost);
    this.costs = new Float64Array(choiceCount(model)).map((_, choice) => (places ? doubles[places[choice]!]! : 1));
    this.gains = of === "cumulative" ? this.costs : new Float64Array(this.costs.length);
    target?.forEach((holds, state) => holds && this.gains.fill(1, firstChoice[state], firstChoice[state + 1]));
    this.digitsPerWidth = Math.max(0, Math.floor(53 - Math.log2(this.greatestDenominator() + 1))) * Math.log10(2);
  }

  /** Writes opt (g + Px) to y. */
  step(x: Float64Array, y: Float64Array, gains?: Float64Array, optimum = this.optimum): void {
    const { firstChoice, firstRule, target } = this.model;
    const { weights, halted, states } = this;
    const isMax = optimum === "max";
    for (let state = 0, choice = 0; state < states; state++) {
      const first = choice;
      for (const end = firstChoice[state + 1]!; choice < end; choice++) {
        let sum = gains ? gains[choice]! : 0;
        if (halted[state] === 0)
          for (let rule = firstRule[choice]!, last = firstRule[choice + 1]!; rule < last; rule++)
            sum += weights[rule]! * x[target[rule]!]!;
        if (choice === first || sum > y[state]! === isMax) y[state] = sum;
      }
    }
  }

  /** The checker's digits for values of so many decimal digits. They come in pairs. */
  widthFor(decimals: number): number {
    if (this.digitsPerWidth === 0) return WIDTH_OF_BIG_INTEGERS * Math.ceil(decimals / 100);
    return 2 * Math.ceil(decimals / (2 * this.digitsPerWidth));
  }

  /** A denominator of all weights, and one of all costs, unless they are longer than `most`. */
  denominators(most: bigint): [weights: bigint, costs: bigint] | undefined {
    const costs = this.measure.cost === undefined ? [] : this.model.costs.get(this.measure.cost)!;
    const found = [this.model.weight, costs].map((places) =>
      [...new Set(places)].reduce(
        (common, place) => (common > most ? common : lcm(common, this.values[place]!.den)),
        1n,
      ),
    );
    return found.every((own) => own <= most) ? (found as [bigint, bigint]) : undefined;
  }

  /** Of one choice's weights, as far as it is below 2^53. */
  private greatestDenominator(): number {
    const { firstRule, weight } = this.model;
    const dens = this.values.map(({ den }) => Math.min(Number(den), 2 ** 53));
    let greatest = 1;
    for (let choice = 0; choice + 1 < firstRule.length && greatest < 2 ** 53; choice++) {
      let common = 1;
      for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]! && common < 2 ** 53; rule++) {
        const den = dens[weight[rule]!]!;
        if (common % den !== 0) common = den % common === 0 ? den : Number(lcm(BigInt(common), BigInt(den)));
      }
      greatest = Math.max(greatest, common);
    }
    return greatest;
  }
}

export const lcm = (a: bigint, b: bigint): bigint => (a / gcd(a, b)) * b;

export const greatestIn = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);
