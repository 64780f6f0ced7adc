/** Policy iteration beyond doubles. A policy leaves an ordinary system, which is solved exactly or with many bits. */
import { Fraction } from "../../common/fraction.js";
import { type Level, Solver } from "../solver.js";
import { arrange } from "../system/system.js";
import { Terms } from "../system/terms.js";
import { compareValues, type Value } from "../values.js";
import { type Equations, type Estimate, exactGainOf, isFixed } from "./equations.js";
import { type Numerals, remembered } from "./numerals.js";

const MOST_POLICIES = 200;

/** One side of a policy's values. */
type Values = (leader: number) => Value;
type Solution = { readonly lower: Values; readonly upper: Values };
/** What the equations of some leaders are multiplied by. */
type Stretch = { readonly factor: Fraction; readonly applies: (leader: number) => boolean };

const isExactAt = ({ lower, upper }: Solution, leader: number): boolean => !!upper(leader)?.equals(lower(leader)!);

class PolicyIteration {
  /** The leaders that have an equation and that the roots depend on. */
  readonly leaders: Int32Array;
  private readonly variableOf: Int32Array;
  private readonly sign: number;

  constructor(
    private readonly equations: Equations,
    private readonly level: Level,
    private readonly maxDigits: number,
  ) {
    this.leaders = equations.components.items.filter((leader) => !isFixed(equations, leader));
    this.variableOf = new Int32Array(equations.arena.graph.states).fill(-1);
    this.leaders.forEach((leader, variable) => (this.variableOf[leader] = variable));
    this.sign = equations.optimum === "max" ? 1 : -1;
  }

  /** The policy's side of a solution, and the side that must hold for every choice. */
  sidesOf({ lower, upper }: Solution): [Values, Values] {
    return this.sign > 0 ? [lower, upper] : [upper, lower];
  }

  evaluate(picks: Int32Array, stretch?: Stretch): Solution | undefined {
    const { equations, variableOf } = this;
    const { ones, arena } = equations;
    const { system, position, componentsNeeded } = arrange(this.termsOf(picks, stretch), [[...this.leaders.keys()]]);
    const solver = new Solver(system, this.level, this.maxDigits, arena.clock);
    solver.solveUpTo(componentsNeeded[0]!);
    const bounds = solver.bounds();
    if (!bounds) return undefined;

    const [top, parse] = [ones && Fraction.ONE, remembered((numeral: string) => Fraction.parse(numeral))];
    function side(column: Numerals, absent: Value): Values {
      const values = Array.from(position, (place) => {
        arena.clock.spend(8);
        const numeral = place < 0 ? "0" : column(place);
        const value = numeral === undefined ? absent : parse(numeral);
        return compareValues(value, top) > 0 ? top : value;
      });
      return (leader) => {
        if (variableOf[leader]! >= 0) return values[variableOf[leader]!];
        return isFixed(equations, leader) ? (ones?.[leader] ? Fraction.ONE : Fraction.ZERO) : absent;
      };
    }
    return { lower: side(bounds.lower, Fraction.ZERO), upper: side(bounds.upper, top) };
  }

  /** Switches each leader to its best choice by `values`, if that beats `bar`. Returns the leaders that switched. */
  improve(picks: Int32Array, values: Values, bar: Values): number[] {
    const { own } = this.equations;
    const switched: number[] = [];
    for (const leader of this.leaders) {
      const before = picks[leader]!;
      let best = bar(leader);
      for (let at = own.start[leader]!; at < own.start[leader + 1]!; at++) {
        if (own.items[at] === before) continue;
        const value = this.valueOf(own.items[at]!, values);
        if (this.sign * compareValues(value, best) > 0) [best, picks[leader]] = [value, own.items[at]!];
      }
      if (picks[leader] !== before) switched.push(leader);
    }
    return switched;
  }

  private valueOf(choice: number, values: Values): Value {
    const { arena, target } = this.equations;
    const { firstRule, weight } = arena.model;
    let sum = exactGainOf(this.equations, choice);
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) {
      const value = values(target[rule]!);
      if (!value) return undefined;
      arena.clock.spend(this.level.bits / 8);
      sum = sum.add(arena.exact(weight[rule]!).mul(value));
    }
    return sum;
  }

  private termsOf(picks: Int32Array, stretch?: Stretch): Terms {
    const { arena, target, ones } = this.equations;
    const { firstRule, weight, numbers } = arena.model;
    const terms = new Terms();
    for (const leader of this.leaders) {
      const [variable, choice] = [terms.newVariable(), picks[leader]!];
      const add = (numeral: string, factors: number[]): void => {
        const stretched = stretch?.applies(leader) ? Fraction.parse(numeral).mul(stretch.factor).toString() : numeral;
        terms.add(variable, stretched, factors);
      };
      add(exactGainOf(this.equations, choice).toString(), []);
      for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) {
        const next = this.variableOf[target[rule]!]!;
        if (next >= 0 || ones?.[target[rule]!]) add(numbers[weight[rule]!]!, next >= 0 ? [next] : []);
      }
      arena.clock.spend(1);
    }
    return terms;
  }
}

/** Switches only to choices that are certainly better, so it cannot go round in circles. */
function optimise(iteration: PolicyIteration, picks: Int32Array): Solution | undefined {
  for (let round = 0; round < MOST_POLICIES; round++) {
    const solution = iteration.evaluate(picks);
    if (!solution || iteration.improve(picks, ...iteration.sidesOf(solution)).length === 0) return solution;
  }
  return undefined;
}

/** Inexact values of the best policy can fail at a choice that is as good. Stretched equations give that one slack too. */
function forEveryChoice(
  iteration: PolicyIteration,
  best: Solution,
  picks: Int32Array,
  factor: Fraction,
): Values | undefined {
  const switched = new Set<number>();
  const applies = (leader: number): boolean => switched.has(leader) || !isExactAt(best, leader);
  let solution: Solution | undefined = best;
  for (let round = 0; solution && round < MOST_POLICIES; round++) {
    const [, bound] = iteration.sidesOf(solution);
    const failing = iteration.improve(picks, bound, bound);
    if (failing.length === 0) return bound;
    for (const leader of failing) switched.add(leader);
    solution = iteration.evaluate(picks, { factor, applies });
  }
  return undefined;
}

function estimateOf({ leaderOf, roots }: Equations, solution: Solution, picks: Int32Array): Estimate {
  const { lower, upper } = solution;
  const write = remembered((value: Value) => value?.toString());
  function widthAt(leader: number): number {
    if (isExactAt(solution, leader)) return 0;
    const [low, high] = [lower(leader)!, upper(leader)];
    return high ? Math.max(high.sub(low).div(high).toNumber(), Number.MIN_VALUE) : 1;
  }
  return {
    lower: (state) => (lower(leaderOf(state))!.sign > 0 ? write(lower(leaderOf(state))) : undefined),
    upper: (state) => write(upper(leaderOf(state))),
    picks,
    width: roots.reduce((most, root) => Math.max(most, widthAt(leaderOf(root))), 0),
  };
}

/** Starts from the given policy, which must leave every component. At a level of doubles, only exact values will do. */
export function estimatePrecisely(
  equations: Equations,
  start: Int32Array,
  level: Level,
  maxDigits: number,
): Estimate | undefined {
  const [iteration, picks] = [new PolicyIteration(equations, level, maxDigits), start.slice()];
  const best = optimise(iteration, picks);
  if (!best || (level.epsilon > 0 && !iteration.leaders.every((leader) => isExactAt(best, leader)))) return undefined;
  const isMax = equations.optimum === "max";
  const factor = Fraction.ONE.add(Fraction.decimal(isMax ? 1n : -1n, -Math.floor(0.15 * level.bits)));
  const bound = forEveryChoice(iteration, best, picks.slice(), factor);
  return bound && estimateOf(equations, isMax ? { ...best, upper: bound } : { ...best, lower: bound }, picks);
}
