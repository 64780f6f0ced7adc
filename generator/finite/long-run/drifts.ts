/**
 * A gain d and a bias h at every state, for every choice. Each end component is solved alone. The gain elsewhere is
 * bounded as a chance of winning in the quotient. The bias elsewhere need not be tight: a large multiple of a bound on
 * the steps in the quotient outweighs whatever a step between components pays.
 */
import type { Measure } from "../../../checker/index.js";
import type { Drift as Written } from "../../../checker/finite/shape.js";
import { divideRounding, Fraction, showDecimal } from "../../../common/fraction.js";
import { groupItems } from "../../../common/int-groups.js";
import { columnOf } from "../../../model/encoding/index.js";
import type { Finite } from "../../../model/finite.js";
import type { Clock } from "../../clock.js";
import type { SearchOptions } from "../../levels.js";
import { Arena, type Prices } from "../arena.js";
import type { Side } from "../equations.js";
import { estimateWithin } from "../estimates.js";
import { type Members, membersWhere } from "../graph.js";
import { type Numerals, remembered } from "../numerals.js";
import { endComponents, groupChoices, waitsAmong, walkingTo } from "../qualitative.js";
import { chanceOf, extremesOf } from "../reach.js";
import { rowsOf } from "../rows.js";
import { greatestSum } from "../sums.js";
import { type Accuracy, type Drift, GainSolver } from "./gain.js";
import { ENDING, type Quotient, quotientOf, RETIREMENT } from "./quotient.js";

/** Any finite bound on the steps will do. */
const ROUGHLY = Fraction.parse("0.01");

export interface Bound {
  readonly written: Written;
  /** A strategy that comes close to it. */
  picks(): Int32Array;
}

/** An end component. Its choices are the rows' `origin`, and the first of its states is its leader. */
type Component = { readonly states: Int32Array; readonly solver: GainSolver };

const ceilingOf = ({ num, den }: Fraction): bigint => divideRounding(num, den, "up");
const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** At each state, at least 1 more than after any choice, and 0 at a target. Undefined if some run can go on for ever. */
export function stepsToTarget(arena: Arena, roots: readonly number[], options: SearchOptions): Numerals | undefined {
  const { surely } = extremesOf(arena, arena.targets, "min", true);
  if (!roots.every((root) => surely[root])) return undefined;
  const { equations } = greatestSum(arena, arena.prices(undefined), surely, roots, false);
  const { upper } = estimateWithin(equations, { ...options, epsilon: ROUGHLY });
  return roots.every((root) => upper(root) !== undefined) ? upper : undefined;
}

export class Drifts {
  private readonly arena: Arena;
  private readonly prices: Prices;
  /** The choices that stay within a component, and for each state the first of its component, or itself. */
  private readonly inner: Members;
  private readonly leader: Int32Array;
  private readonly leaders: number[];
  private readonly components = new Map<number, Component>();
  private steps?: bigint[];

  /** `optimum` is 1 for the greatest average and -1 for the least. */
  constructor(
    model: Finite,
    { cost, target }: Measure,
    optimum: Side,
    private readonly options: SearchOptions,
    private readonly clock: Clock,
  ) {
    const arena = (this.arena = new Arena(model, {}, clock));
    const { graph, full } = arena;
    const prices = (this.prices = arena.prices(cost));
    const [found, waits] = [endComponents(graph, full), waitsAmong(graph, full)];
    this.inner = waits.map((isWait, choice) => isWait | (found?.inner[choice] ?? 0));
    this.leader = found?.leader ?? new Int32Array(graph.states).map((_, state) => state);
    this.leaders = [...this.leader.keys()].filter((state) => this.leader[state] === state);
    const own = groupChoices(graph.states, this.inner, graph.owner);
    const members = groupItems(graph.states, (member) => this.leader.forEach((leader, state) => member(leader, state)));
    const selection = { arena, own, target: model.target, priceOf: prices.exact };
    const placeOf = new Int32Array(graph.states).fill(-1);
    const timed = target === undefined ? undefined : model.labels.get(target)!;
    for (const leader of this.leaders) {
      if (own.start[leader] === own.start[leader + 1]) continue;
      const states = members.items.subarray(members.start[leader], members.start[leader + 1]);
      const isTimed = membersWhere(states.length, (place) => !timed || timed[states[place]!] === 1);
      const solver = new GainSolver(rowsOf(selection, states, placeOf), isTimed, optimum, clock);
      this.components.set(leader, { states, solver });
    }
  }

  get isChain(): boolean {
    return this.arena.isChain;
  }

  /** Undefined if some search fails. */
  bound(side: Side, accuracy: Accuracy): Bound | undefined {
    const drifts = new Map<number, Drift>();
    for (const [leader, { solver }] of this.components) {
      const drift = solver.bound(side, accuracy);
      if (!drift) return undefined;
      drifts.set(leader, drift);
    }
    const gains = [...drifts.values()].map(({ gain }) => gain);
    const greatest = gains.reduce((most, gain) => (gain.compare(most) > 0 ? gain : most), Fraction.ZERO);
    const chanceAt = (leader: number): Fraction | undefined =>
      greatest.sign > 0 ? drifts.get(leader)?.gain.div(greatest) : drifts.get(leader)?.gain;
    const isClosed = !this.inner.includes(0);
    const quotient = isClosed
      ? undefined
      : quotientOf(this.arena, { leader: this.leader, inner: this.inner }, chanceAt);
    const steps = quotient && (this.steps ??= this.stepsIn(quotient));
    if (quotient && !steps) return undefined;
    const { gainAt, exits } = quotient
      ? this.gainsIn(quotient, greatest, side, accuracy)
      : { gainAt: remembered((leader: number) => drifts.get(leader)!.gain.toString()), exits: undefined };
    const states = this.leader.length;
    return {
      written: {
        bias: columnOf(states, this.biasOf(drifts, greatest, side, steps)),
        gain: columnOf(states, (state) => gainAt(this.leader[state]!)),
      },
      picks: () => this.strategy(exits),
    };
  }

  /** Whole numbers at the leaders. Doubling the bound makes room for rounding it up. */
  private stepsIn({ model }: Quotient): bigint[] | undefined {
    const upper = stepsToTarget(new Arena(model, ENDING, this.clock), this.leaders, this.options);
    const rounded = remembered((numeral: string) => ceilingOf(Fraction.parse(numeral).mul(Fraction.of(2))));
    return upper && Array.from(this.leader, (leader) => rounded(upper(leader)!));
  }

  /** `exits` has the model's choice by which each leader does best to go on, or -1 if it retires. */
  private gainsIn(
    { model, origin }: Quotient,
    greatest: Fraction,
    side: Side,
    { epsilon }: Accuracy,
  ): { gainAt: Numerals; exits: Int32Array } {
    const [arena, optimum] = [new Arena(model, RETIREMENT, this.clock), side > 0 ? "max" : "min"] as const;
    const chance = chanceOf(arena, extremesOf(arena, arena.targets, optimum), optimum, this.leaders);
    const estimate = estimateWithin(chance.equations, { ...this.options, epsilon });
    const bound = side > 0 ? estimate.upper : estimate.lower;
    const scaled = remembered((numeral: string) => Fraction.parse(numeral).mul(greatest).toString());
    return {
      gainAt: (leader) => scaled(bound(leader) ?? "0"),
      exits: chance.picksOf(estimate).map((pick, state) => origin[Math.max(pick, model.firstChoice[state]!)]!),
    };
  }

  private biasOf(drifts: ReadonlyMap<number, Drift>, greatest: Fraction, side: Side, steps?: bigint[]): Numerals {
    const { arena, prices, leader } = this;
    const within = new Array<bigint>(leader.length).fill(0n);
    let weight = ceilingOf(greatest);
    for (const [first, { bias, scale }] of drifts) {
      const least = bias.reduce((a, b) => (a < b ? a : b));
      this.components.get(first)!.states.forEach((state, place) => (within[state] = bias[place]! - least));
      weight = greater(weight, (bias.reduce(greater) - least) / scale + 1n);
    }
    let dearest = 0n;
    for (let choice = 0; steps && choice < arena.graph.choices; choice++)
      dearest = greater(dearest, ceilingOf(prices.exact(choice)));
    weight = 2n * weight + dearest;
    const most = steps?.reduce(greater) ?? 0n;
    const digitsOf = remembered((scale: bigint) =>
      /^10*$/.test(String(scale)) ? String(scale).length - 1 : undefined,
    );
    return (state) => {
      const scale = drifts.get(leader[state]!)?.scale ?? 1n;
      const count = steps ? (side > 0 ? steps[state]! : most - steps[state]!) : 0n;
      const [numerator, digits] = [within[state]! + scale * weight * count, digitsOf(scale)];
      this.clock.spend(8);
      return digits === undefined ? Fraction.of(numerator, scale).toString() : showDecimal(numerator, -digits);
    };
  }

  /** A component is either kept to by its own policy, or left by one exit, to which its other states walk. */
  private strategy(exits?: Int32Array): Int32Array {
    const taken = this.leaders.flatMap((leader) => {
      if (exits && exits[leader]! >= 0) return [exits[leader]!];
      const { rows, policy } = this.components.get(leader)!.solver;
      return Array.from(policy, (choice) => rows.origin[choice]!);
    });
    return walkingTo(this.arena.graph, taken, this.inner);
  }
}
