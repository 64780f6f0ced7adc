/** Conditional probabilities and expectations, and the variance until a label. */
import type { Automaton } from "../checker/index.js";
import { complement, type Enclosure, isBelow, quotientOfChances } from "../common/enclosure.js";
import { InputError } from "../common/errors.js";
import type { Head } from "../model/heads.js";
import { asReachability } from "../query/formulas.js";
import type { CostName, Formula } from "../query/syntax.js";
import { type Base, baseFor, fromOneStart, priceOf, refuseAveraged, refuseChoices, refuseTemporal } from "./base.js";
import { type Aim, type Context, pose, type Reduced, reducedTo, type Reduction, type Value } from "./reduction.js";
import { DONE, watch, type Watched, withFloor } from "./watcher.js";

/** The bits of the watcher's memory: the condition has held, the target has been reached, a stop came first. */
const [GIVEN, REACHED, STOPPED] = [1, 2, 4];
const BOTH = GIVEN | REACHED;

const INFINITE: Enclosure = { lower: "inf", upper: "inf" };

/** A value under a condition exists only if some run meets it. */
export const onCondition = (chance: Enclosure, value: () => Enclosure): Value =>
  isBelow("0", chance.lower) ? value() : "the condition is not shown to have a positive probability";

const where = ({ heads }: Watched, test: (memory: number) => boolean): Head[] =>
  heads.filter(({ memory }) => test(memory)).map(({ head }) => head);

/** A run terminates once the target and the condition have both held. */
function watchBoth(base: Base, context: Context, given: Formula, target: Formula, stop?: Formula): Watched {
  const [isGiven, isTarget] = [base.headsWith(given), base.headsWith(target)];
  const isStop = stop && base.headsWith(stop);
  function read(memory: number, state: string, symbol: string): number {
    const seen = isGiven.has(state, symbol) ? memory | GIVEN : memory;
    if (seen & (REACHED | STOPPED)) return seen;
    if (isTarget.has(state, symbol)) return seen | REACHED;
    return isStop?.has(state, symbol) ? seen | STOPPED : seen;
  }
  const watched = watch(fromOneStart(base, context), { read, isDone: (memory) => memory === BOTH }, context);
  const labels: Automaton["labels"] = [
    ["given", where(watched, (memory) => (memory & GIVEN) !== 0)],
    ["both", where(watched, (memory) => memory === BOTH)],
  ];
  return { ...watched, model: { ...watched.model, labels } };
}

const reaching = (target: string): Aim => ({ quantity: { of: "reach" }, measure: { target } });

/** P(φ given F b) = P(φ and F b) / P(F b). */
function conditionalProbability(context: Context, formula: Formula, given: Formula): Reduced {
  refuseChoices(context, "a conditional probability");
  refuseTemporal([given], context);
  const path = asReachability(formula);
  if (!path)
    throw new InputError("a conditional probability is supported for F, G, U, W and R of state formulas", {
      file: context.file,
    });
  const { of, target, stop } = path;
  const base = baseFor(context, { labels: [given, target, ...(stop ? [stop] : [])], settledBy: [] });
  const watched = watchBoth(base, context, given, target, stop);
  // If the condition never holds without the target, the two events are one, and bounds on each would not show it.
  const areOne = watched.heads.every(({ memory }) => !(memory & GIVEN) || memory === BOTH);
  const aims = areOne ? [reaching("given")] : [reaching("given"), reaching("both")];
  return reducedTo(pose(context, "model", watched.model), aims, {
    combine: ([condition, both]) =>
      onCondition(condition!, () => {
        const value = both ? quotientOfChances(both, condition!) : { lower: "1", upper: "1" };
        return of === "reach" ? value : complement(value);
      }),
  });
}

/** Only a run that reaches `DONE` terminates, and it pays until the target. */
function paidUntilTarget(context: Context, given: Formula, target: Formula, costName?: CostName): Watched {
  refuseTemporal([given, target], context);
  const base = baseFor(context, { labels: [given, target], cost: costName, settledBy: [] });
  refuseAveraged(base, "a variance or a conditional expectation", context);
  const { model, heads } = watchBoth(base, context, given, target);
  const price = priceOf(base.built.model as Automaton, base.cost);
  const paid = heads
    .filter(({ memory }) => !(memory & REACHED))
    .map(({ head, original: own }): [...Head, string] => [...head, price(...own)]);

  // The floor's symbol has a rule in DONE alone. The start's copy has a state that no other head has.
  const { floor, floored } = withFloor(model, "start");
  const [first, ...rest] = floored.rules;
  const rules: Automaton["rules"] = [first!, [DONE, floor, "1", DONE, []], ...rest];
  return { heads, model: { ...floored, rules, costs: [["paid", paid]] } };
}

const MOMENTS = { cost: "paid", moments: true } as const;

/** As without a condition, it is infinite if a run that meets the condition can miss the target. */
function conditionalExpectation(context: Context, target: Formula, given: Formula, cost?: CostName): Reduced {
  refuseChoices(context, "a conditional expectation");
  const watched = paidUntilTarget(context, given, target, cost);
  const early = where(watched, (memory) => memory === GIVEN);
  const fromEarly = { quantity: { of: "reach", from: early }, measure: { target: "both" } } as const;
  const mean: Aim = { quantity: { of: "mean" }, measure: MOMENTS };
  const aims = [mean, reaching("given"), ...(early.length > 0 ? [reaching("both"), fromEarly] : [])];
  return reducedTo(pose(context, "model", watched.model), aims, {
    combine: ([value, condition, both, later]) =>
      onCondition(condition!, () => {
        if (!both || !isBelow(later!.lower, "1") || !isBelow(both.lower, condition!.upper)) return value!;
        return isBelow(both.upper, condition!.lower) ? INFINITE : { lower: value!.lower, upper: "inf" };
      }),
  });
}

function varianceUntil(context: Context, target: Formula, cost?: CostName): Reduced {
  refuseChoices(context, "a variance");
  const { model } = paidUntilTarget(context, target, target, cost);
  return reducedTo(pose(context, "model", model), [{ quantity: { of: "variance" }, measure: MOMENTS }]);
}

export const conditional: Reduction = (question, context) => {
  if (question.kind === "variance" && question.target)
    return () => varianceUntil(context, question.target!, question.cost);
  if (question.kind !== "probability" && question.kind !== "expected") return undefined;
  const { given } = question;
  if (!given) return undefined;
  return question.kind === "probability"
    ? () => conditionalProbability(context, question.formula, given)
    : () => conditionalExpectation(context, question.target, given, question.cost);
};
