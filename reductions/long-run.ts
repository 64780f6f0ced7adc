/** Long-run averages of a finite model. The share of time in some states is the average of a cost of 1 there. */
import { InputError } from "../common/errors.js";
import { groupsOf } from "../common/int-groups.js";
import { STEP_COST } from "../common/names.js";
import { isZeroNumeral } from "../common/fraction.js";
import { type Finite, FINITE_STATE, stateCount } from "../model/finite.js";
import { uniformised } from "../model/uniformisation.js";
import type { Question } from "../query/syntax.js";
import { baseFor, isMergeHinted, refuseTemporal } from "./base.js";
import { withWaiting } from "./horizon/waiting.js";
import { type Context, pose, type Reduced, reducedTo, type Reduction } from "./reduction.js";

const [PAY, TIMED, ANYWHERE] = ["pay", "timed", "anywhere"];

/** In a Markov automaton, the states that have no choice to make. One that is stuck counts too. */
function timedStates(jumps: Finite): Uint8Array {
  const { firstChoice, firstRule, numbers } = jumps;
  const durations = jumps.costs.get(STEP_COST)!;
  return Uint8Array.from({ length: stateCount(jumps) }, (_, state) => {
    const choice = firstChoice[state]!;
    return Number(!isZeroNumeral(numbers[durations[choice]!]!) || firstRule[choice] === firstRule[choice + 1]);
  });
}

/** A state from which some scheduler never lets time pass, or -1. The kernel rules these out too; this finds one to name. */
function zenoState({ firstChoice, firstRule, target }: Finite, timed: Uint8Array, { tick }: Context): number {
  const passes = timed.slice();
  const isBoundToPass = (state: number): boolean =>
    firstRule
      .subarray(firstChoice[state], firstChoice[state + 1])
      .every((first, at) =>
        target.subarray(first, firstRule[firstChoice[state]! + at + 1]).some((next) => passes[next]),
      );
  for (let open = [...timed.keys()].reverse(); ; tick?.("looking for runs that take no time")) {
    const left = open.filter((state) => !(passes[state] ||= Number(isBoundToPass(state))));
    if (left.length === open.length) return left.at(-1) ?? -1;
    open = left.reverse();
  }
}

/**
 * A run that gets stuck stays where it is and pays no cost, but for the kernel it is lost. So it goes to one of two more
 * states, of which one has the label `PAY`. Only the weights of a table or an export can sum to less than 1.
 */
function withoutLoss(model: Finite, holds: Uint8Array, { source }: Context): Finite {
  const labels = new Map([
    [PAY, holds],
    [ANYWHERE, new Uint8Array(holds.length).fill(1)],
  ]);
  const labelled = { ...model, labels, costs: new Map() };
  return source.network ? labelled : withWaiting(withWaiting(labelled, PAY), ANYWHERE);
}

function averageOf(context: Context, question: Extract<Question, { kind: "steady" | "average" }>): Reduced {
  const { file, source } = context;
  if (source.kind !== "chain")
    throw new InputError("the long run is supported on a model with finitely many states, such as a chain", { file });
  const [labels, cost] = question.kind === "steady" ? [[question.states]] : [[], question.cost];
  refuseTemporal(labels, context);
  const mayMerge = isMergeHinted(question, context);
  const base = baseFor(context, { labels, cost, settledBy: [], mayMerge, needsFinite: true });
  const { finite: jumps, wording } = base.built;
  const even = source.isContinuous ? uniformised(jumps!) : jumps!;
  const timed = source.isContinuous && source.hasChoices ? timedStates(jumps!) : undefined;
  const zeno = timed ? zenoState(jumps!, timed, context) : -1;
  if (zeno >= 0) {
    const values = wording?.head(FINITE_STATE, String(zeno)).map((value, at) => `${wording.columns[at]}=${value}`);
    const cause = `from the state (${values?.join(", ") ?? zeno}), a scheduler can make choices for ever while no time passes`;
    throw new InputError(`the long run is not defined on a Zeno model: ${cause}`, { file });
  }

  // The averages of the uniformised chain are those over time, so its rate is not needed.
  const asked = labels[0] && even.labels.get(base.nameOf(labels[0]))!;
  const whole = withoutLoss(even, asked ?? new Uint8Array(stateCount(even)), context);
  const { start, firstChoice, firstRule, weight, target } = whole;
  const [numbers, zero, holds] = [[...whole.numbers, "0", "1"], whole.numbers.length, whole.labels.get(PAY)!];
  const pay = groupsOf(firstChoice).map((state) => zero + (holds[state]! & (timed?.[state] ?? 1)));
  if (!asked) pay.set(even.costs.get(base.cost!)!);
  const model: Finite = {
    ...{ start, numbers, firstChoice, firstRule, weight, target },
    labels: new Map(timed && [[TIMED, timed]]),
    costs: new Map([[PAY, pay]]),
  };
  const aim = { quantity: { of: "average" }, measure: { ...(timed && { target: TIMED }), cost: PAY } } as const;
  const hasChoices = source.hasChoices === true || firstRule.length > firstChoice.length;
  return reducedTo(pose(context, "model", model, wording), [aim], { hasChoices, starts: base.starts });
}

export const longRun: Reduction = (question, context) =>
  question.kind === "steady" || question.kind === "average" ? () => averageOf(context, question) : undefined;
