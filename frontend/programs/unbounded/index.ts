/**
 * Explores a program whose variables may have no bound. Sums are held at a cap, and a walk on the stack, only where
 * that shows one of them to have none. So a program that can be explored with all its values always is, and the limits
 * have no say in which model it gets.
 */
import { InputError } from "../../../common/errors.js";
import { PastLimit } from "../../../common/limits.js";
import { type Counter, countersOf } from "../build/counters.js";
import { type Adapter, type Effort, explore } from "../build/explore.js";
import { analyse } from "../build/liveness.js";
import type { Watch } from "../build/routines.js";
import {
  ceilingsOf,
  exploreIfSmall,
  exploreSaturated,
  holding,
  QUICK_STATES,
  type Saturated,
} from "../build/saturate.js";
import { Misfit } from "../build/semantics.js";
import type { Program, Variable } from "../ir.js";
import { Flows } from "./flows.js";
import { Stacked } from "./stacked.js";
import { holdSums, lackBound, sumsOf } from "./sums.js";
import { candidatesIn, withPauses } from "./walks.js";

/** The states for each attempt: before the program is explored as it is, and once that has failed. */
const [EARLY_STATES, LATE_STATES] = [QUICK_STATES, 5 * QUICK_STATES];
/** A program with many loops has many variables that might be walks. */
const MOST_WALKS = 6;

/** Undefined if the program does not fit, or is not shown to need it. */
type Attempt = (effort: Effort) => Saturated | undefined;

const flowsOf = (program: Program, watch: Watch): Flows => new Flows(analyse(program, watch), watch);

/** Repeats the work, without each variable that turns out not to fit, until the rest do. */
function withoutMisfits<Result>(barred: Set<Variable>, work: () => Result): Result | undefined {
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      if (barred.has(error.variable)) return undefined;
      barred.add(error.variable);
    }
  }
}

function exploreHolding(
  program: Program,
  watch: Watch,
  barred: ReadonlySet<Variable>,
  effort: Effort,
  adapt?: Adapter,
): Saturated {
  const isBarred = ({ slot }: Counter): boolean => barred.has(program.start.slots[slot]!);
  const counters = countersOf(program, analyse(program, watch), watch).filter((counter) => !isBarred(counter));
  return holding(counters, explore(program, { ...watch, ceilings: ceilingsOf(counters) }, effort, adapt));
}

function paying(explored: Saturated, more: readonly string[]): Saturated {
  return { ...explored, paidEarly: new Set([...explored.paidEarly, ...more]) };
}

function bySums(program: Program, flows: Flows, watch: Watch, counters: readonly number[]): Attempt {
  const barred = new Set<Variable>();
  return (effort) =>
    withoutMisfits(barred, () => {
      const held = sumsOf(program, flows, watch, barred);
      const meter = (metered: Program): Saturated => exploreHolding(metered, { ...watch, costs: true }, barred, effort);
      if (held.size === 0 || !lackBound(program, flows, held, counters, meter)) return undefined;
      const summed = holdSums(program, flows, held, watch);
      return paying(exploreHolding(summed.program, watch, barred, effort), summed.paidEarly);
    });
}

function byWalk(
  program: Program,
  flows: Flows,
  watch: Watch,
  counters: readonly number[],
  variables: ReadonlySet<Variable>,
): Attempt {
  const barred = new Set(variables);
  const mayBeCounter = counters.some((slot) => variables.has(program.start.slots[slot]!));
  return (effort) =>
    withoutMisfits(barred, () => {
      const summed = holdSums(program, flows, sumsOf(program, flows, watch, barred), watch);
      const paused = withPauses(summed.program, flowsOf(summed.program, watch), variables);
      if (!paused) return undefined;
      let stacked: Stacked | undefined;
      const adapt: Adapter = (...parts) => (stacked = new Stacked(paused.walk, ...parts));
      const explored = exploreHolding(paused.program, watch, barred, effort, adapt);
      const sides = stacked!.endlessSides(explored.heads);
      const isNeeded = sides.has(-1) || (sides.has(1) && (!mayBeCounter || stacked!.hasFallen));
      return isNeeded ? paying(explored, summed.paidEarly) : undefined;
    });
}

function attemptsOn(program: Program, watch: Watch): Attempt[] {
  if (program.language === "miniprob") return [];
  const flows = flowsOf(program, watch);
  const cycles = candidatesIn(flows);
  if (cycles.length === 0) return [];
  const counters = countersOf(program, flows.routines, watch).map(({ slot }) => slot);
  const walks = watch.showsCalls ? [] : cycles.filter((variables) => withPauses(program, flows, variables));
  return [
    bySums(program, flows, watch, counters),
    ...walks.slice(0, MOST_WALKS).map((variables) => byWalk(program, flows, watch, counters, variables)),
  ];
}

export function exploreAny(program: Program, watch: Watch, effort: Effort): Saturated {
  const { limits, tick } = effort;
  const pending = new Set(attemptsOn(program, watch));
  const small = pending.size > 0 ? exploreIfSmall(program, watch, effort) : undefined;
  if (small) return holding([], small);

  /** Only an attempt that ran out of states is left for later. A run-time error is for the program itself to show. */
  function firstThatFits(states: number): Saturated | undefined {
    for (const attempt of pending) {
      try {
        const explored = attempt({ limits: { ...limits, states: Math.min(limits.states, states) }, tick });
        if (explored) return explored;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (error instanceof PastLimit) continue;
      }
      pending.delete(attempt);
    }
    return undefined;
  }

  try {
    return firstThatFits(EARLY_STATES) ?? exploreSaturated(program, watch, effort);
  } catch (error) {
    const late = error instanceof PastLimit && limits.states > EARLY_STATES ? firstThatFits(LATE_STATES) : undefined;
    if (late) return late;
    throw error;
  }
}
