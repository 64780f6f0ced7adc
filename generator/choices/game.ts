/** A polynomial system in which some variables select among others. A policy makes it an ordinary system. */
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import type { Clock } from "../clock.js";
import type { Optimum } from "../levels.js";
import { type Level, Solver } from "../solver.js";
import { clean } from "../system/cleaning.js";
import { ComponentSearch } from "../../model/components.js";
import { groupItems, type Groups } from "../../common/int-groups.js";
import { arrange } from "../system/system.js";
import type { Selection, Terms } from "../system/terms.js";
import { type Semiring, type Value, VALUES } from "../values.js";
import { type Guess, type Policy, sweepFromZero } from "./sweeps.js";

/** Only the values of entries count. The checker computes those of the auxiliary variables from them. */
export type Values = Value[];
export interface Solution {
  readonly lower: Values;
  readonly upper: Values;
  /** The direction of the infinite rule, at the entries that it makes infinite. */
  readonly growth: ReadonlyMap<number, Fraction>;
}
export type Precision = { readonly level: Level; readonly maxDigits: number };

export class Game {
  readonly options: ReadonlyMap<number, readonly number[]>;
  /** For each selection, the option that is the first to be found positive. */
  private readonly productive: Policy = new Map();
  private readonly termsOf: Groups;
  private readonly successors: Groups;

  constructor(
    private readonly terms: Terms,
    selections: readonly Selection[],
    /** Whether a certificate has a number for this variable. */
    readonly isEntry: (variable: number) => boolean,
    readonly clock: Clock,
  ) {
    this.options = new Map(selections.map(({ variable, options }) => [variable, options]));
    const { variables } = terms;
    const { owner } = terms.table();
    this.termsOf = groupItems(variables, (member) => owner.forEach((variable, term) => member(variable, term)));
    for (const { variable, options } of selections) for (const option of options) terms.add(variable, "1", [option]);
    const all = terms.table();
    this.successors = groupItems(variables, (member) =>
      all.owner.forEach((variable, term) => {
        for (let at = all.factorStart[term]!; at < all.factorStart[term + 1]!; at++) member(variable, all.factors[at]!);
      }),
    );
    const found = new Float64Array(variables).fill(Infinity);
    clean(variables, all).positive.forEach((variable, order) => (found[variable] = order));
    for (const { variable, options } of selections) {
      const first = options.reduce((best, option) => (found[option]! < found[best]! ? option : best));
      this.productive.set(variable, options.indexOf(first));
    }
    terms.keepFirst(owner.length);
  }

  get size(): number {
    return this.terms.variables;
  }

  /** The variables that the roots depend on under some policy, most of them after what they depend on. */
  private variablesFor(roots: readonly number[]): Int32Array {
    const search = new ComponentSearch(this.successors);
    for (const root of roots) search.explore(root);
    return search.components().items;
  }

  entriesFor(roots: readonly number[]): number[] {
    return [...this.variablesFor(roots)].filter(this.isEntry);
  }

  /** A start for strategy iteration, which then has little left to do. */
  guess(entries: readonly number[], optimum: Optimum): Guess {
    const { terms, termsOf, options, clock } = this;
    return sweepFromZero(
      { terms, termsOf, options, order: this.variablesFor(entries) },
      this.productive,
      optimum,
      clock,
    );
  }

  /** The variables whose equations must hold at an entry: its options, or itself. */
  sidesOf(entry: number): readonly number[] {
    return this.options.get(entry) ?? [entry];
  }

  /** The right-hand side of a variable that does not select, given the entries. */
  evaluate<T>(ring: Semiring<T>, variable: number, entry: (variable: number) => T): T {
    const { weight, factorStart, factors } = this.terms.table();
    const { start, items } = this.termsOf;
    const auxiliary = new Map<number, T>();
    const sideOf = (own: number): T => {
      let sum = ring.constant(Fraction.ZERO);
      for (const term of items.subarray(start[own], start[own + 1])) {
        let product = ring.constant(this.terms.weights.exact(weight[term]!));
        for (const factor of factors.subarray(factorStart[term], factorStart[term + 1])) {
          this.clock.spend(16);
          product = ring.mul(
            product,
            this.isEntry(factor) ? entry(factor) : cached(auxiliary, factor, () => sideOf(factor)),
          );
        }
        sum = ring.add(sum, product);
      }
      return sum;
    };
    return sideOf(variable);
  }

  valueOf(variable: number, values: Values): Value {
    return this.evaluate(VALUES, variable, (entry) => values[entry]);
  }

  /**
   * Bounds on the least solution under a policy, for entries that `entriesFor` gave. Elsewhere they are 0 and infinity.
   * `shareOf` says what a selection is multiplied by.
   */
  solve(
    entries: readonly number[],
    policy: Policy,
    { level, maxDigits }: Precision,
    shareOf: (variable: number) => string = () => "1",
  ): Solution {
    const { terms, size } = this;
    const count = terms.table().owner.length;
    for (const [variable, options] of this.options)
      terms.add(variable, shareOf(variable), [options[policy.get(variable)!]!]);
    const { system, position, componentsNeeded } = arrange(terms, [entries]);
    terms.keepFirst(count);
    this.clock.spend(count);
    const solver = new Solver(system, level, maxDigits, this.clock);
    solver.solveUpTo(componentsNeeded[0]!);
    const bounds = solver.bounds();

    const [lower, upper] = [new Array<Value>(size).fill(Fraction.ZERO), new Array<Value>(size).fill(undefined)];
    const growth = new Map<number, Fraction>();
    for (const entry of entries) {
      const place = position[entry]!;
      const [low, high] = place < 0 ? ["0", "0"] : [bounds?.lower(place) ?? "0", bounds?.upper(place)];
      const rate = place < 0 ? undefined : bounds?.infinite?.direction(place);
      if (rate !== undefined) growth.set(entry, Fraction.parse(rate));
      lower[entry] = rate === undefined ? Fraction.parse(low) : undefined;
      upper[entry] = high === undefined ? undefined : Fraction.parse(high);
    }
    return { lower, upper, growth };
  }
}
