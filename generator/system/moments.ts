import { Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import type { Part, Terms } from "./terms.js";

const TWO = Fraction.of(2);

/**
 * Adds the equations of the first two moments of each return probability, by the product rule.
 * Returns the variable of a moment.
 */
export function addMoments(
  terms: Terms,
  keys: (readonly [Part, ...string[]] | undefined)[],
  costAt: (state: string, symbol: string) => Fraction,
  clock: Clock,
): (order: 1 | 2, variable: number) => number {
  const [{ variables }, table] = [terms, terms.table()];
  const moment = (order: number, variable: number): number => order * variables + variable;
  terms.variables *= 3;
  for (const part of ["first", "second"] as const) {
    for (const key of keys.slice(0, variables)) {
      keys.push(key?.[0] === "return" ? [part, ...(key.slice(1) as string[])] : undefined);
    }
  }

  for (let term = 0; term < table.owner.length; term++) {
    clock.prepare();
    const owner = table.owner[term]!;
    const key = keys[owner];
    if (key && key[0] !== "return") continue;
    const cost = key ? costAt(key[1]!, key[2]!) : Fraction.ZERO;
    const weight = terms.weights.exact(table.weight[term]!);
    const factors = [...table.factors.subarray(table.factorStart[term], table.factorStart[term + 1])];
    const add = (order: number, times: Fraction, orderAt: (place: number) => number): void =>
      terms.add(
        moment(order, owner),
        weight.mul(times).toString(),
        factors.map((factor, place) => moment(orderAt(place), factor)),
      );
    add(1, cost, () => 0);
    add(2, cost.mul(cost), () => 0);
    factors.forEach((_, i) => {
      add(1, Fraction.ONE, (place) => (place === i ? 1 : 0));
      add(2, TWO.mul(cost), (place) => (place === i ? 1 : 0));
      add(2, Fraction.ONE, (place) => (place === i ? 2 : 0));
      for (let j = 0; j < i; j++) add(2, TWO, (place) => (place === i || place === j ? 1 : 0));
    });
  }
  return moment;
}
