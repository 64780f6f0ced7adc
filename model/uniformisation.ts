/** Jensen's uniformisation: a continuous-time chain as a chain whose steps come at the times of a Poisson process. */
import { Fraction } from "../common/fraction.js";
import { groupsOf } from "../common/int-groups.js";
import { IntList } from "../common/int-list.js";
import { STEP_COST } from "../common/names.js";
import { choiceCount, type Finite } from "./finite.js";

/** Every state then keeps a chance to stay, so the chain has no period. */
const MARGIN = Fraction.parse("1.02");
/** A short rate keeps the denominators of the weights small. */
const RATE_DIGITS = 2;

/** Exact numbers by their places. A model has few, so each operation is done once for each pair. */
class Table {
  readonly values: Fraction[] = [];
  private readonly places = new Map<string, number>();

  placeOf(value: Fraction): number {
    const numeral = value.toString();
    let place = this.places.get(numeral);
    if (place === undefined) this.places.set(numeral, (place = this.values.push(value) - 1));
    return place;
  }

  operation(compute: (a: Fraction, b: Fraction) => Fraction): (a: number, b: number) => number {
    const results: Map<number, number>[] = [];
    return (a, b) => {
      const known = (results[a] ??= new Map());
      let result = known.get(b);
      if (result === undefined) known.set(b, (result = this.placeOf(compute(this.values[a]!, this.values[b]!))));
      return result;
    };
  }
}

/**
 * Takes the jump chain that `Source.isContinuous` describes. In the result a cost is paid for each unit of time, and
 * there is no `STEP_COST`. The states keep their numbers, and one without rules stays so.
 *
 * In a Markov automaton, a choice that takes no time keeps its rules. Its cost is multiplied by the rate, as those of all
 * other steps are, since each of them stands for 1 / rate units of time.
 */
export function uniformised(jumps: Finite): Finite {
  const { firstRule, target } = jumps;
  const [size, stateOf] = [choiceCount(jumps), groupsOf(jumps.firstChoice)];
  const table = new Table();
  const own = jumps.numbers.map((numeral) => table.placeOf(Fraction.parse(numeral)));
  const [zero, one] = [table.placeOf(Fraction.ZERO), table.placeOf(Fraction.ONE)];
  const over = table.operation((a, b) => (b.sign === 0 ? Fraction.ZERO : a.div(b)));
  const times = table.operation((a, b) => a.mul(b));
  const plus = table.operation((a, b) => a.add(b));
  const minus = table.operation((a, b) => a.sub(b));
  const visit = jumps.costs.get(STEP_COST)!.map((place) => own[place]!);

  const rates = new Int32Array(firstRule[size]!);
  const exitRates = new Int32Array(size).fill(zero);
  for (let choice = 0; choice < size; choice++)
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) {
      if (target[rule] === stateOf[choice]) continue;
      rates[rule] = over(own[jumps.weight[rule]!]!, visit[choice]!);
      exitRates[choice] = plus(exitRates[choice]!, rates[rule]!);
    }
  const fastest = [...new Set(exitRates)]
    .map((place) => table.values[place]!)
    .reduce((most, rate) => (rate.compare(most) > 0 ? rate : most));
  const rate = fastest.sign === 0 ? Fraction.ONE : fastest.mul(MARGIN).round(RATE_DIGITS, "up");
  const ratePlace = table.placeOf(rate);

  const [starts, weights, targets] = [new IntList(), new IntList(), new IntList()];
  function addRule(weight: number, next: number): void {
    weights.push(weight);
    targets.push(next);
  }
  for (let choice = 0; choice < size; choice++) {
    starts.push(targets.length);
    const [first, end, state] = [firstRule[choice]!, firstRule[choice + 1]!, stateOf[choice]!];
    if (first < end && visit[choice] !== zero) addRule(minus(one, over(exitRates[choice]!, ratePlace)), state);
    for (let rule = first; rule < end; rule++) {
      if (visit[choice] === zero) addRule(own[jumps.weight[rule]!]!, target[rule]!);
      else if (target[rule] !== state) addRule(over(rates[rule]!, ratePlace), target[rule]!);
    }
  }
  starts.push(targets.length);

  const paid = (place: number, choice: number): number =>
    visit[choice] === zero ? times(own[place]!, ratePlace) : over(own[place]!, visit[choice]!);
  const costs = [...jumps.costs]
    .filter(([name]) => name !== STEP_COST)
    .map(([name, places]) => [name, places.map(paid)] as const);
  const stateCosts = [...(jumps.stateCosts ?? [])].map(
    ([name, places]) => [name, places.map((place) => own[place]!)] as const,
  );
  return {
    ...jumps,
    numbers: table.values.map(String),
    firstRule: starts.toArray(),
    weight: weights.toArray(),
    target: targets.toArray(),
    costs: new Map(costs),
    stateCosts: new Map(stateCosts),
    rate: rate.toString(),
  };
}
