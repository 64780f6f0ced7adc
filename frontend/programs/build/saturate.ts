/**
 * Explores a program whose counters may have no bound. Exactly those that have none are held at their caps, so a
 * program that can be explored with all its values always is, and the limits have no say in which model it gets.
 */
import { InputError } from "../../../common/errors.js";
import { Fraction } from "../../../common/fraction.js";
import type { Program } from "../ir.js";
import { type Counter, countersOf } from "./counters.js";
import { type Effort, explore, type Explored } from "./explore.js";
import { analyse } from "./liveness.js";
import { unboundedCosts } from "./pumping.js";
import type { Watch } from "./routines.js";
import { Misfit } from "./semantics.js";
import { setOf } from "./slots.js";

/** A program that fits in so many states is not searched for counters without a bound. */
export const QUICK_STATES = 20_000;

export const ceilingsOf = (counters: readonly Counter[]): Watch["ceilings"] =>
  new Map(counters.flatMap((counter) => counter.increments.map((increment) => [increment, counter] as const)));

/** A trial holds all counters at their caps, and has one cost for each: what it would have gained there. */
function withoutBound(program: Program, watch: Watch, counters: readonly Counter[], effort: Effort): Counter[] {
  if (counters.length === 0) return [];
  const metered = counters.map((counter): Counter => ({ ...counter, charges: [[`${counter.slot}`, Fraction.ONE]] }));
  const inFinals = setOf(counters.filter(({ charges }) => charges.length > 0).map(({ slot }) => slot));
  const trial = { ...watch, costs: false, outcome: watch.outcome | inFinals, ceilings: ceilingsOf(metered) };
  try {
    const unbounded = unboundedCosts(explore(program, trial, effort).heads);
    return counters.filter(({ slot }) => unbounded.has(`${slot}`));
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const others = counters.filter(({ slot }) => slot !== error.variable.slot);
    return withoutBound(program, watch, others, effort);
  }
}

export function exploreIfSmall(program: Program, watch: Watch, { limits, tick }: Effort): Explored | undefined {
  try {
    return explore(program, watch, { limits: { ...limits, states: Math.min(limits.states, QUICK_STATES) }, tick });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export interface Saturated extends Explored {
  /** The costs of the final values that are paid in part while a counter grows. */
  readonly paidEarly: ReadonlySet<string>;
  /** By slot, for each counter that is held. */
  readonly caps: ReadonlyMap<number, bigint>;
}

export function exploreSaturated(program: Program, watch: Watch, effort: Effort): Saturated {
  const counters = countersOf(program, analyse(program, watch), watch);
  const small = counters.length > 0 ? exploreIfSmall(program, watch, effort) : undefined;
  const held = small ? [] : withoutBound(program, watch, counters, effort);
  return holding(held, small ?? explore(program, { ...watch, ceilings: ceilingsOf(held) }, effort));
}

export function holding(held: readonly Counter[], explored: Explored): Saturated {
  return {
    ...explored,
    paidEarly: new Set(held.flatMap(({ charges }) => charges.map(([cost]) => cost))),
    caps: new Map(held.map(({ slot, cap }) => [slot, cap])),
  };
}
