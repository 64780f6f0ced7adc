/**
 * The bound of a window at which a chance crosses a threshold. The chance is monotone in the bound, so each bound is
 * early or late, and the least late one is the turning point. A hint names bounds to probe, each probe is an ordinary
 * query, and those that come out decided enclose the turning point.
 */
import { isDeepStrictEqual } from "node:util";
import type { Automaton } from "../checker/index.js";
import { intersect, isBelow } from "../common/enclosure.js";
import { digitCount, Fraction } from "../common/fraction.js";
import { keepingBuilds } from "../model/keeping.js";
import { stateCount } from "../model/finite.js";
import { negate } from "../query/formulas.js";
import { opposite, optimaFor } from "../query/kinds.js";
import { dependsOnUnit, holdsLate, withBound } from "../query/quantiles.js";
import type { Formula, Quantile, Question } from "../query/syntax.js";
import { baseFor } from "./base.js";
import type { Bounds, Context, Goal, Problem, Reduced, Reduction, Rounds, Value } from "./reduction.js";
import { meterOnAutomaton, meterOnFinite } from "./windows/index.js";

/** The values that a bound can have. */
export interface Grid {
  /** They are its multiples. It is 0 in continuous time. */
  readonly unit: Fraction;
  /** A chance that has not reached its limit within this bound never does. */
  readonly farthest?: Fraction;
}

export interface Probe {
  /** A point of the grid, or undefined for what the chance tends to. */
  readonly bound?: Fraction;
  readonly goals: readonly Goal[];
  readonly stateCount: number;
  /** Undefined while the bounds leave it open. A chance that tends to the threshold itself may never get there. */
  sideAt(bounds: Bounds, state: number): "early" | "late" | "tie" | undefined;
}

/** The threshold and the optimum for the chance of the until itself. Without an optimum, the worst scheduler decides. */
function unnegated({
  path,
  chance,
  optimum,
}: Quantile): Pick<Quantile, "optimum"> & { level: string; isStrict: boolean } {
  const own = optimum ?? optimaFor(chance)[0];
  const isStrict = chance.op === ">" || chance.op === "<=";
  if (!path.negated) return { optimum: own, level: chance.bound, isStrict };
  return {
    optimum: opposite(own),
    level: Fraction.ONE.sub(Fraction.parse(chance.bound)).toString(),
    isStrict: !isStrict,
  };
}

export function gridOf(question: Quantile, context: Context): Grid {
  const { file, source } = context;
  const { left, right, window } = question.path;
  if (window.cost === undefined && source.isContinuous) return { unit: Fraction.ZERO, farthest: Fraction.ONE };
  if (window.cost === undefined && source.kind !== "chain") return { unit: Fraction.ONE };
  const labels = left.kind === "constant" && left.value ? [right] : [right, negate(left)];
  const settledBy = window.to && !dependsOnUnit(question) ? labels : [];
  const { built, cost } = baseFor({ ...context, notes: [] }, { labels, cost: window.cost, settledBy });
  const { finite } = built;
  const counting = { cost: window.cost };
  if (!finite) return { unit: meterOnAutomaton(built.model as Automaton, counting, cost, file).meter.unit };
  const { meter, units } = meterOnFinite(finite, counting, cost, file);
  // A longer path repeats a paying cycle, so longer ones exist too. A minimum below 1 may settle later, by another choice.
  const { optimum, level } = unnegated(question);
  if (source.hasChoices && optimum === "min" && level !== "1") return { unit: meter.unit };
  const dearest = finite.firstRule.subarray(1).reduce((most, _, choice) => Math.max(most, units(choice)), 1);
  if (!Number.isSafeInteger(dearest)) return { unit: meter.unit };
  return { unit: meter.unit, farthest: meter.unit.mul(Fraction.of(dearest)).mul(Fraction.of(stateCount(finite) + 1)) };
}

/** The event whose chance is at least that of every `<=K`, or at most that of every `>=K` in steps or time. */
function limitOf({ left, right }: Quantile["path"], rises: boolean): Question {
  const always = (operand: Formula): Formula => ({ kind: "always", operand });
  const formula: Formula = rises
    ? { kind: "until", left, right }
    : { kind: "and", left: always(left), right: always({ kind: "eventually", operand: right }) };
  return { kind: "probability", formula };
}

/** Probes on one and the same model share it, so that one pass of the horizon rule serves them all. */
export function* probesAt(
  question: Quantile,
  points: readonly (Fraction | undefined)[],
  context: Context,
): Rounds<Probe[]> {
  const { optimum, level, isStrict } = unnegated(question);
  const path = { ...question.path, negated: false };
  const rises = path.window.to !== undefined;
  const [probes, problems] = [new Array<Probe>(), new Array<Problem>()];
  for (const bound of points) {
    const own = { ...context, prefix: `${context.prefix}bound ${bound ?? "inf"}: ` };
    const reduced = yield* context.reduce(bound ? withBound(path, bound.toString()) : limitOf(path, rises), own);
    const { goals, at } = reduced.under(reduced.hasChoices ? optimum : undefined);
    const shared = new Map(
      goals.map((goal): [Goal, Goal] => {
        const twin = bound && problems.find(({ model }) => isDeepStrictEqual(model, goal.problem.model));
        if (bound && !twin) problems.push(goal.problem);
        return [goal, twin ? { ...goal, problem: twin } : goal];
      }),
    );
    const sideAt: Probe["sideAt"] = (bounds, state) => {
      const found = at((goal, head) => bounds(shared.get(goal) ?? goal, head), state);
      if (typeof found === "string") return undefined;
      const { lower, upper } = intersect(found, { lower: "0", upper: "1" });
      if (!bound && rises && !isStrict && !isBelow(level, upper) && !isBelow(lower, level)) return "tie";
      if (isStrict ? isBelow(level, lower) : !isBelow(lower, level)) return rises ? "late" : "early";
      if (isStrict ? !isBelow(level, upper) : isBelow(upper, level)) return rises ? "early" : "late";
      return undefined;
    };
    probes.push({ bound, goals: [...shared.values()], stateCount: reduced.stateCount, sideAt });
  }
  return probes;
}

/** What is no point of the grid is dropped. Without a point, 0 is probed, since a certificate needs a proof. */
function pointsIn(hint: unknown, { unit }: Grid, hasLimit: boolean, { limits }: Context): (Fraction | undefined)[] {
  const numerals = [hint]
    .flat()
    .filter((item): item is string => typeof item === "string" && digitCount(item) <= limits.digits);
  const points = numerals
    .flatMap((numeral) => Fraction.tryParse(numeral) ?? [])
    .filter((point) => point.sign >= 0 && (unit.sign === 0 || point.div(unit).den === 1n));
  const distinct = [...new Map(points.map((point) => [point.toString(), point])).values()];
  return [
    ...(distinct.length > 0 ? distinct : [Fraction.ZERO]),
    ...(hasLimit && numerals.includes("inf") ? [undefined] : []),
  ];
}

/** A run that meets the target for ever may have stopped paying, so `>=K` over a cost has no limit to probe. */
export const hasLimit = ({ path: { window } }: Quantile): boolean =>
  window.to !== undefined || window.cost === undefined;

function* quantileOf(question: Quantile, outer: Context): Rounds<Reduced> {
  const context = { ...outer, source: keepingBuilds(outer.source) };
  const grid = gridOf(question, context);
  const { unit, farthest } = grid;
  const points = pointsIn(context.hints("bounds", question, context), grid, hasLimit(question), context);
  const probes = yield* probesAt(question, points, context);

  function at(bounds: Bounds, state: number): Value {
    const sides = probes.map(({ sideAt }) => sideAt(bounds, state));
    const on = (side: string): Fraction[] =>
      probes.flatMap(({ bound }, i) => (bound && sides[i] === side ? [bound] : []));
    const [early, late] = [on("early").sort((a, b) => b.compare(a))[0], on("late").sort((a, b) => a.compare(b))[0]];
    const limit = sides[probes.findIndex(({ bound }) => !bound)];
    if (limit === "early" || (limit === "tie" && early && farthest && early.compare(farthest) >= 0))
      return { lower: "inf", upper: "inf" };
    if (holdsLate(question)) return { lower: early?.add(unit).toString() ?? "0", upper: late?.toString() ?? "inf" };
    if (!early)
      return late?.sign === 0 ? "no bound meets the threshold, not even 0" : "no bound is known to meet the threshold";
    return { lower: early.toString(), upper: late?.sub(unit).toString() ?? "inf" };
  }
  const goals = probes.flatMap((probe) => probe.goals);
  const obstacle =
    "the chance comes too close to the threshold, or the bound grows too large, to find where they cross";
  return { stateCount: probes[0]!.stateCount, hasChoices: false, obstacle, under: () => ({ goals, at }) };
}

export const quantile: Reduction = (question, context) =>
  question.kind === "quantile" ? () => quantileOf(question, context) : undefined;
