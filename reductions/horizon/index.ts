/** Windows of steps or time on a finite model, and its cost up to a time or at one. The horizon rule bounds them. */
import { complement, type Enclosure, intersect } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { groupsOf } from "../../common/int-groups.js";
import { cite } from "../../common/wording.js";
import { type Finite, stateCount } from "../../model/finite.js";
import { uniformised } from "../../model/uniformisation.js";
import { negate } from "../../query/formulas.js";
import { opposite } from "../../query/kinds.js";
import type { Bounded, Question } from "../../query/syntax.js";
import { type Base, baseFor, isMergeHinted, refuseTemporal } from "../base.js";
import { type Aim, type Context, pose, type Reduced, reducedTo, type Reduction } from "../reduction.js";
import { type Certain, certainChances, certainCosts } from "./certain.js";
import { quantityFor, quantityIn } from "./times.js";
import { withWaiting, wordingFor } from "./waiting.js";

type Paid = Extract<Question, { kind: "cumulative" | "instant" }>;

/** The checker counts no further. */
const MOST_STEPS = Fraction.decimal(1n, 15);
const CHANCES: Enclosure = { lower: "0", upper: "1" };

/** The checker's steps are quickest on small denominators, and it does not cancel those of decimals. */
function asRatio(numeral: string): string {
  const { num, den } = Fraction.parse(numeral);
  return den === 1n ? numeral : `${num}/${den}`;
}

/** If `isNegated`, the answer is 1 minus the aim's value. */
function reducedOn(
  context: Context,
  base: Base,
  model: Finite,
  aim: Aim,
  certain?: Certain,
  isNegated = false,
): Reduced {
  const { file, source } = context;
  const { starts, built } = base;
  const { at, length }: { of: string; at?: string; length?: string } = aim.quantity;
  for (const time of [at ?? "0", length ?? "0"])
    if (
      Fraction.parse(time)
        .mul(Fraction.parse(model.rate ?? "1"))
        .compare(MOST_STEPS) > 0
    )
      throw new InputError(`the bound ${time} is too large: it takes more than 10^15 steps`, { file });

  const hasChoices = source.hasChoices === true || model.firstRule.length > model.firstChoice.length;
  const { under, ...reduced } = reducedTo(
    pose(context, "model", { ...model, numbers: model.numbers.map(asRatio) }, wordingFor(built)),
    [aim],
    { hasChoices, starts },
  );
  return {
    ...reduced,
    under(optimum) {
      const { goals, at: bounded } = under(isNegated ? opposite(optimum) : optimum);
      return {
        goals,
        isFirstGoal: !isNegated,
        at(bounds, index) {
          // The bounds are asked for in any case, since that ties the certificate's model to the source.
          const found = bounded(bounds, index) as Enclosure;
          const known = certain?.(starts ? Number(starts[index]![1]) : model.start);
          const value = known ? { lower: known, upper: known } : found;
          const capped = aim.measure?.target === undefined ? value : intersect(value, CHANCES);
          return isNegated ? complement(capped) : capped;
        },
      };
    },
  };
}

function chanceInWindow(context: Context, question: Bounded): Reduced {
  const { left, right, window, negated } = question;
  const { isContinuous } = context.source;
  refuseTemporal([left, right], context);
  const quantity = quantityFor(question, isContinuous)!;
  const stop = left.kind === "constant" && left.value ? [] : [negate(left)];
  const labels = [right, ...stop];
  // Before the window opens, a run goes on through a target.
  const base = baseFor(context, {
    labels,
    settledBy: quantity.of === "after" ? stop : labels,
    mayMerge: isMergeHinted(question, context),
    needsFinite: true,
  });
  const finite = base.built.finite!;
  const names = labels.map(base.nameOf) as [string, string?];
  const measure = { target: names[0], ...(stop.length > 0 && { stop: names[1] }) };
  const even: Finite = {
    ...(isContinuous ? uniformised(finite) : finite),
    labels: new Map(Object.values(measure).map((name) => [name, finite.labels.get(name)!])),
    costs: new Map(),
  };
  const model = quantity.of === "after" ? withWaiting(even, ...names) : even;

  const [isTarget, isStop = new Uint8Array(stateCount(model))] = Object.values(measure).map((name) =>
    model.labels.get(name)!,
  );
  const certain = isContinuous ? certainChances(model, quantity, isTarget!, isStop) : undefined;
  const isEmpty = !quantityIn(window, isContinuous);
  return reducedOn(context, base, model, { quantity, measure }, isEmpty ? () => "0" : certain, negated);
}

function costInTime(context: Context, question: Paid): Reduced {
  const { file, source } = context;
  const isInstant = question.kind === "instant";
  if (isInstant && !source.isContinuous && Fraction.parse(question.time).den !== 1n)
    throw new InputError(`I= needs a whole number of steps, but has ${question.time}`, { file });
  const base = baseFor(context, {
    labels: [],
    cost: question.cost ?? "",
    settledBy: [],
    isInstant,
    mayMerge: isMergeHinted(question, context),
    needsFinite: true,
  });
  const cost = base.cost!;
  const even = source.isContinuous ? uniformised(base.built.finite!) : base.built.finite!;
  const inState = even.stateCosts?.get(cost);
  if (isInstant && !inState)
    throw new InputError(
      `I= needs to know what part of ${cite(cost)} belongs to the states, and this model does not say`,
      { file },
    );
  const amounts = isInstant ? groupsOf(even.firstChoice).map((state) => inState![state]!) : even.costs.get(cost)!;
  const model: Finite = { ...even, labels: new Map(), costs: new Map([[cost, amounts]]) };

  const aim = { quantity: quantityFor(question, source.isContinuous)!, measure: { cost } };
  return reducedOn(context, base, model, aim, source.isContinuous ? certainCosts(model, amounts) : undefined);
}

export const horizon: Reduction = (question, context) => {
  const { file, source } = context;
  const isFinite = source.kind === "chain";
  if (!quantityFor(question, source.isContinuous) || (!isFinite && question.kind !== "instant")) return undefined;
  return () => {
    if (!isFinite)
      throw new InputError("I= is supported on a model with finitely many states, such as a chain", { file });
    if (source.isContinuous && source.hasChoices)
      throw new InputError("a bound on time is not supported on a Markov automaton", { file });
    return question.kind === "bounded" ? chanceInWindow(context, question) : costInTime(context, question as Paid);
  };
};
