/** A window of costs on a finite model, by the horizon rule. The certificate does not grow with the bound. */
import { complement, type Enclosure, intersect } from "../../common/enclosure.js";
import { keepingBuilds } from "../../model/keeping.js";
import { type Finite, FINITE_STATE } from "../../model/finite.js";
import type { Head } from "../../model/heads.js";
import { negate } from "../../query/formulas.js";
import { opposite } from "../../query/kinds.js";
import type { Bounded } from "../../query/syntax.js";
import { baseFor, refuseAveraged, refuseTemporal } from "../base.js";
import { type Context, pose, type Reduced, reducedTo, type Reduction } from "../reduction.js";
import type { Metering } from "./free-moves.js";
import { boundedProbability, meterOnFinite, opensLate } from "./index.js";
import { stretch } from "./stretch.js";
import { WON } from "./unroll.js";

interface Plan {
  readonly model: Finite;
  readonly metering: Metering;
  readonly origins: readonly number[];
  readonly hasStarts: boolean;
}

/** Undefined where nothing needs counting, or the chain has no flat form. */
export function planFor({ left, right, window }: Bounded, context: Context): Plan | undefined {
  refuseTemporal([left, right], context);
  const labels = left.kind === "constant" && left.value ? [right] : [right, negate(left)];
  const base = baseFor(context, { labels, cost: window.cost, settledBy: opensLate(window) ? [] : labels });
  refuseAveraged(base, "a bound on a cost", context);
  const { finite } = base.built;
  if (!finite) return undefined;
  const { meter, units } = meterOnFinite(finite, window, base.cost, context.file);
  if (meter.isEmpty || (meter.first === 0 && meter.last === Infinity)) return undefined;
  const [target, stop] = labels.map((formula) => finite.labels.get(base.nameOf(formula)));
  const origins = base.starts?.map(([, symbol]) => Number(symbol)) ?? [finite.start];
  return { model: finite, metering: { meter, units, target: target!, stop }, origins, hasStarts: !!base.starts };
}

/** Unrolling is better for a small bound, and gives a strategy. Both ways are sound, so a hint picks one. */
function chanceInCosts(question: Bounded, outer: Context): Reduced {
  const context = { ...outer, source: keepingBuilds(outer.source) };
  const plan = context.hints("unroll", question, context) === true ? undefined : planFor(question, context);
  if (!plan) return boundedProbability(context, question);
  const { finite, quantity, starts } = stretch(plan.model, plan.metering, plan.origins, context);
  const { under, ...reduced } = reducedTo(pose(context, "model", finite), [{ quantity, measure: { target: WON } }], {
    hasChoices: context.source.hasChoices,
    starts: plan.hasStarts ? starts.map((state): Head => [FINITE_STATE, String(state)]) : undefined,
    combine([found]): Enclosure {
      const chance = intersect(found!, { lower: "0", upper: "1" });
      return question.negated ? complement(chance) : chance;
    },
  });
  return { ...reduced, under: (optimum) => under(question.negated ? opposite(optimum) : optimum) };
}

export const costWindow: Reduction = (question, context) =>
  question.kind === "bounded" && question.window.cost !== undefined && context.source.kind === "chain"
    ? () => chanceInCosts(question, context)
    : undefined;
