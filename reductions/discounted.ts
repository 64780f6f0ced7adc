/** A discounted cost is the plain cost of a run that gets stuck after each step, with the chance 1 minus the factor. */
import type { Automaton, Choice } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { Fraction } from "../common/fraction.js";
import { once } from "../common/maps.js";
import { STEP_COST } from "../common/names.js";
import { automatonOf, type Finite } from "../model/finite.js";
import { withBuild } from "../model/keeping.js";
import type { BuildRequest, Built } from "../model/source.js";
import type { Question } from "../query/syntax.js";
import { priceOf } from "./base.js";
import type { Context, Reduced, Reduction, Rounds } from "./reduction.js";

const times = (numeral: string, factor: Fraction): string => Fraction.parse(numeral).mul(factor).toString();

function discountedFinite(model: Finite, factor: Fraction): Finite {
  const { numbers, weight } = model;
  return {
    ...model,
    numbers: [...numbers, ...numbers.map((numeral) => times(numeral, factor))],
    weight: weight.map((place) => place + numbers.length),
  };
}

/** A head that takes no step, such as a grammar's helper, pays as a part of the step before it. */
function discountedAutomaton(model: Automaton, factor: Fraction, file: string): Automaton {
  const counted = model.costs?.find(([name]) => name === STEP_COST)?.[1];
  const stepsAt = priceOf(model, counted && STEP_COST);
  const isUneven =
    counted?.some(([, , steps]) => steps !== "0" && steps !== "1") ||
    model.choices?.some((choice) => choice[4].some(([name]) => name === STEP_COST));
  if (isUneven || stepsAt(...model.start) !== "1")
    throw new InputError("a discount is not supported on an automaton that counts its own steps", { file });

  const weighed = (weight: string, state: string, symbol: string): string =>
    stepsAt(state, symbol) === "1" ? times(weight, factor) : weight;
  const priced = (amount: string, state: string, symbol: string): string =>
    stepsAt(state, symbol) === "1" ? amount : times(amount, Fraction.ONE.div(factor));
  const choices = model.choices?.map(([state, symbol, name, rules, costs]): Choice => [
    ...([state, symbol, name] as const),
    rules.map(([weight, next, push]) => [weighed(weight, state, symbol), next, push]),
    costs.map(([cost, amount]) => [cost, priced(amount, state, symbol)]),
  ]);
  return {
    ...model,
    ...(choices && { choices }),
    rules: model.rules.map(([state, symbol, weight, ...rest]) => [
      state,
      symbol,
      weighed(weight, state, symbol),
      ...rest,
    ]),
    costs: model.costs?.map(([name, rows]) => [
      name,
      rows.map(([state, symbol, amount]) => [state, symbol, priced(amount, state, symbol)]),
    ]),
  };
}

function buildDiscounted({ file, source }: Context, factor: Fraction, request: BuildRequest): Built {
  const built = source.build(request);
  const finite = built.finite && discountedFinite(built.finite, factor);
  const model = once(() =>
    finite ? automatonOf(finite) : discountedAutomaton(built.model as Automaton, factor, file),
  );
  return Object.create(built, { finite: { value: finite }, model: { get: model } }) as Built;
}

function discountedCost(question: Question & { kind: "discounted" }, context: Context): Rounds<Reduced> {
  const { file, source, prefix } = context;
  const { cost, steps } = question;
  if (source.kind === "program" || source.kind === "system")
    throw new InputError(`a discount is not supported on a ${source.kind}`, { file });
  if (source.isContinuous) throw new InputError("a discount is not supported in continuous time", { file });
  const factor = Fraction.parse(question.factor);
  return context.reduce(steps === undefined ? { kind: "total", cost } : { kind: "cumulative", cost, steps }, {
    ...context,
    source: withBuild(source, (request) => buildDiscounted(context, factor, request)),
    prefix: `${prefix}discounted: `,
  });
}

export const discounted: Reduction = (question, context) =>
  question.kind === "discounted" ? () => discountedCost(question, context) : undefined;
