/** Probabilities within a window of steps or cost, and the cost of the first steps. */
import type { Automaton, Choice } from "../../checker/index.js";
import { complement, type Enclosure, intersect } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import type { Finite } from "../../model/finite.js";
import { STEP_COST } from "../../common/names.js";
import { HeadSet } from "../../model/heads.js";
import { negate } from "../../query/formulas.js";
import type { CostName, Formula, Question, Window } from "../../query/syntax.js";
import { baseFor, headsWith, priceOf, refuseAveraged, refuseTemporal } from "./base.js";
import { type Counting, withCounter, withWaiting } from "./counter.js";
import { Meter } from "./meter.js";
import { ANSWER, seriesOf } from "./series.js";
import type { Context, Derived } from "./types.js";
import { PAID, unroll, type Unrolling, WON } from "./unroll.js";

const TERMINATED: Formula = { kind: "terminated" };
const CHANCES: Enclosure = { lower: "0", upper: "1" };
const THE_ANSWER = { quantity: { of: "value", variable: ANSWER } } as const;

const opensLate = ({ from }: Window): boolean => from !== undefined && (from.strict || from.bound !== "0");

/** Without a cost, each step is 1. */
function meterOnFinite(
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

function meterOnAutomaton(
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

export function boundedProbability(context: Context, question: Extract<Question, { kind: "bounded" }>): Derived {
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
  const base = baseFor(
    context,
    waits && source.kind !== "chain" ? [...labels, TERMINATED] : labels,
    window.cost,
    isLate ? undefined : labels,
  );
  refuseAveraged(base, "a bound on a cost", context);
  const { built, cost, nameOf } = base;
  const { finite, notes, wording } = built;
  const goals = [{ quantity: { of: negated ? "avoid" : "reach" }, measure: { target: WON } }] as const;
  if (finite) {
    const [target, stops] = labels.map((formula) => finite.labels.get(nameOf(formula)));
    const unrolling = { ...meterOnFinite(finite, window, cost, file), target, stop: stops, waits, starts: base.starts };
    return { ...unroll(finite, { ...unrolling, wording }, context), goals, notes };
  }

  const model = built.model as Automaton;
  const [target, stops] = [headsWith(base, right), stop ? headsWith(base, stop) : new HeadSet()];
  const metering = meterOnAutomaton(model, window, cost, file);
  const { meter, units } = metering;
  if (isLate || source.hasChoices) {
    const ended = waits && source.kind !== "chain" ? headsWith(base, TERMINATED) : new HeadSet();
    const { model: endless, waiting } = waits ? withWaiting(model, target, ended) : { model, waiting: undefined };
    const counting: Counting = {
      ...metering,
      wording,
      units: (state, symbol) => (symbol === waiting ? 1 : units(state, symbol)),
      isTarget: (state, symbol) => symbol === waiting || target.has(state, symbol),
      isStop: (state, symbol) => stops.has(state, symbol),
    };
    return { ...withCounter(endless, counting, context), goals, notes };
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
  return { problem: { model: series }, goals: [THE_ANSWER], combine, notes };
}

export function costOfFirstSteps(context: Context, steps: string, costName: CostName = ""): Derived {
  const { file, source } = context;
  if (source.kind === "program") throw new InputError("C<=k is not supported on a program", { file });
  const window: Window = { to: { bound: steps, strict: false } };
  const { built, cost, starts } = baseFor(context, [], costName);
  const { finite, notes, wording } = built;
  const goals = [{ quantity: { of: "total" }, measure: { cost: PAID } }] as const;
  if (finite) {
    const metering = meterOnFinite(finite, window, finite.costs.has(STEP_COST) ? STEP_COST : undefined, file);
    return {
      ...unroll(finite, { ...metering, wording, starts, waits: false, paid: finite.costs.get(cost!) }, context),
      goals,
      notes,
    };
  }
  const model = built.model as Automaton;
  const metering = meterOnAutomaton(
    model,
    window,
    model.costs?.some(([name]) => name === STEP_COST) ? STEP_COST : undefined,
    file,
  );
  const price = priceOf(model, cost);
  if (source.hasChoices) {
    const counting = { ...metering, isTarget: () => false, isStop: () => false, paid: { cost: cost!, price } };
    return { ...withCounter(model, { ...counting, wording }, context), goals, notes };
  }
  const series = seriesOf(
    model,
    metering.meter,
    (...head) => ({ units: metering.units(...head), before: "0", after: price(...head), stops: false }),
    context,
  );
  return { problem: { model: series }, goals: [THE_ANSWER], notes };
}
