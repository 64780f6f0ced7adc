/** Probabilities within a window of steps or cost, and the cost of the first steps. */
import type { Automaton, Choice } from "../../checker/index.js";
import { complement, type Enclosure, intersect } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import type { Finite } from "../../model/finite.js";
import { HeadSet } from "../../model/heads.js";
import { isStateFormula, negate } from "../../query/formulas.js";
import type { CostName, Formula, Question, Window } from "../../query/syntax.js";
import { baseFor, priceOf, refuseAveraged, refuseTemporal } from "../base.js";
import { type Counting, withCounter, withWaiting } from "./counter.js";
import { Meter } from "./meter.js";
import { ANSWER, seriesOf } from "./series.js";
import { type Aim, type Context, pose, type Reduced, reducedTo, type Reduction } from "../reduction.js";
import { PAID, unroll, type Unrolling, WON } from "./unroll.js";

const TERMINATED: Formula = { kind: "terminated" };
const CHANCES: Enclosure = { lower: "0", upper: "1" };
const THE_ANSWER = { quantity: { of: "value", variable: ANSWER } } as const;

export const opensLate = ({ from }: Window): boolean => from !== undefined && (from.strict || from.bound !== "0");

/** Without a cost, each step is 1. */
export function meterOnFinite(
  model: Finite,
  window: Window,
  cost: string | undefined,
  file: string,
): Pick<Unrolling, "meter" | "units"> {
  if (cost === undefined) return { meter: new Meter(window, ["1"], file), units: () => 1 };
  const places = model.costs.get(cost)!;
  const meter = new Meter(
    window,
    [...new Set(places)].map((place) => model.numbers[place]!),
    file,
  );
  return { meter, units: (choice) => meter.unitsOf(model.numbers[places[choice]!]!) };
}

export function meterOnAutomaton(
  model: Automaton,
  window: Window,
  cost: string | undefined,
  file: string,
): Pick<Counting, "meter" | "units" | "choiceUnits"> {
  const price = priceOf(model, cost);
  const extra = (choice: Choice): string => choice[4].find(([name]) => name === cost)?.[1] ?? "0";
  const listed = model.costs?.find(([name]) => name === cost)?.[1].map(([, , amount]) => amount) ?? ["1"];
  const meter = new Meter(window, [...listed, ...(model.choices ?? []).map(extra)], file);
  return {
    meter,
    units: (state, symbol) => meter.unitsOf(price(state, symbol)),
    choiceUnits: (choice) => meter.unitsOf(extra(choice)),
  };
}

type Bounded = Omit<Extract<Question, { kind: "bounded" }>, "kind">;

/** A window counts steps or a cost. `X` counts positions, of which each rule is one, whatever it costs in steps. */
export function boundedProbability(context: Context, question: Bounded, countsPositions = false): Reduced {
  const { file, source } = context;
  const { left, right, negated } = question;
  refuseTemporal([left, right], context);
  const stop = left.kind === "constant" && left.value ? undefined : negate(left);
  const countsSteps = question.window.cost === undefined;
  // A run that has terminated stays so, and is found there whenever a window of steps opens.
  const staysThere =
    countsSteps && !stop && right.kind === "terminated" && !new Meter(question.window, ["1"], file).isEmpty;
  const window = staysThere ? { to: question.window.to } : question.window;
  const isLate = opensLate(window);
  if (isLate && source.kind === "program")
    throw new InputError("a lower bound on steps or cost is not supported on a program", { file });

  const labels = stop ? [right, stop] : [right];
  const waits = isLate && countsSteps;
  const watchesEnd = waits && source.kind !== "chain";
  const base = baseFor(context, {
    labels: watchesEnd ? [...labels, TERMINATED] : labels,
    cost: window.cost,
    settledBy: isLate ? [] : labels,
  });
  if (!countsPositions) refuseAveraged(base, "a bound on a cost", context);
  const { built, nameOf } = base;
  const { finite, wording } = built;
  const cost = countsPositions ? undefined : base.cost;
  const aims: Aim[] = [{ quantity: { of: negated ? "avoid" : "reach" }, measure: { target: WON } }];
  const { hasChoices } = source;
  if (finite) {
    const [target, stops] = labels.map((formula) => finite.labels.get(nameOf(formula)));
    const unrolling = { ...meterOnFinite(finite, window, cost, file), target, stop: stops, waits, starts: base.starts };
    const { problem, starts } = unroll(finite, { ...unrolling, wording }, context);
    return reducedTo(problem, aims, { hasChoices, starts });
  }

  const model = built.model as Automaton;
  const [target, stops] = [base.headsWith(right), stop ? base.headsWith(stop) : new HeadSet()];
  const metering = meterOnAutomaton(model, window, cost, file);
  const { meter, units } = metering;
  if (isLate || source.hasChoices) {
    const ended = watchesEnd ? base.headsWith(TERMINATED) : new HeadSet();
    const { model: endless, waiting } = waits ? withWaiting(model, target, ended) : { model, waiting: undefined };
    const counting: Counting = {
      ...metering,
      wording,
      units: (state, symbol) => (symbol === waiting ? 1 : ended.has(state, symbol) ? 0 : units(state, symbol)),
      isTarget: (state, symbol) => symbol === waiting || target.has(state, symbol),
      isStop: (state, symbol) => stops.has(state, symbol),
    };
    return reducedTo(withCounter(endless, counting, context), aims, { hasChoices });
  }
  const series = seriesOf(
    model,
    meter,
    (...head) => ({
      units: units(...head),
      before: target.has(...head) ? "1" : "0",
      after: "0",
      stops: target.has(...head) || stops.has(...head),
    }),
    context,
  );
  const combine = ([chance]: readonly Enclosure[]): Enclosure =>
    negated ? complement(intersect(chance!, CHANCES)) : intersect(chance!, CHANCES);
  return reducedTo(pose(context, "model", series), [THE_ANSWER], { combine });
}

function costOfFirstSteps(context: Context, bound: string, costName: CostName = ""): Reduced {
  const { file, source } = context;
  if (source.kind === "program") throw new InputError("C<=k is not supported on a program", { file });
  const window: Window = { to: { bound, strict: false } };
  const base = baseFor(context, { labels: [], cost: costName, settledBy: [] });
  const [{ built, cost, steps }, { hasChoices }] = [base, source];
  const { finite, wording } = built;
  const aims: Aim[] = [{ quantity: { of: "total" }, measure: { cost: PAID } }];
  if (finite) {
    const unrolling = { ...meterOnFinite(finite, window, steps, file), waits: false, paid: finite.costs.get(cost!) };
    const { problem, starts } = unroll(finite, { ...unrolling, wording, starts: base.starts }, context);
    return reducedTo(problem, aims, { hasChoices, starts });
  }
  const model = built.model as Automaton;
  const metering = meterOnAutomaton(model, window, steps, file);
  const price = priceOf(model, cost);
  if (source.hasChoices) {
    const counting = { ...metering, isTarget: () => false, isStop: () => false, paid: { cost: cost!, price } };
    return reducedTo(withCounter(model, { ...counting, wording }, context), aims, { hasChoices });
  }
  const series = seriesOf(
    model,
    metering.meter,
    (...head) => ({ units: metering.units(...head), before: "0", after: price(...head), stops: false }),
    context,
  );
  return reducedTo(pose(context, "model", series), [THE_ANSWER]);
}

export const window: Reduction = (question, context) => {
  const countsCost = question.kind === "bounded" && question.window.cost !== undefined;
  if (context.source.isContinuous && !countsCost) return undefined;
  if (question.kind === "cumulative") return () => costOfFirstSteps(context, question.steps, question.cost);
  return question.kind === "bounded" ? () => boundedProbability(context, question) : undefined;
};

/** `X a` is a window of one position, which unlike the temporal reduction takes choices, filters and several starts. */
export const next: Reduction = (question, context) => {
  if (question.kind !== "probability" || question.given || question.formula.kind !== "next") return undefined;
  const [right, { source }] = [question.formula.operand, context];
  if (!isStateFormula(right) || !(source.hasChoices || source.kind === "chain")) return undefined;
  const [left, one]: [Formula, Window["to"]] = [
    { kind: "constant", value: true },
    { bound: "1", strict: false },
  ];
  return () => boundedProbability(context, { left, right, window: { from: one, to: one }, negated: false }, true);
};
