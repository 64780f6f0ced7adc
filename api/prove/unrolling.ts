/** Whether a window of costs on a finite model is better unrolled, or stretched into steps for the horizon rule. */
import { InputError, orRefusal } from "../../common/errors.js";
import { stateCount } from "../../model/finite.js";
import type { Bounded } from "../../query/syntax.js";
import type { Context } from "../../reductions/reduction.js";
import { planFor } from "../../reductions/windows/costs.js";
import { boundedProbability } from "../../reductions/windows/index.js";
import { stretch } from "../../reductions/windows/stretch.js";
import type { Effort } from "../jobs/goal.js";

/** An unrolled model of this size is quick, and every exporter takes it. */
const FEW_STATES = 10_000;
const FEW_COPIES = 4;
/** In rules times steps: about what the checker allows a horizon. */
const HEAVY = 1e9;

export function isBetterUnrolled(question: Bounded, outer: Context, { withStrategy, encoding }: Effort): boolean {
  const context = { ...outer, notes: [] };
  const { limits } = context;
  const fitsIn = (states: number): boolean =>
    !(
      orRefusal(() => boundedProbability({ ...context, limits: { ...limits, states } }, question)) instanceof InputError
    );
  const plan = withStrategy || encoding === "plain" ? undefined : planFor(question, context);
  if (!plan || fitsIn(Math.min(FEW_STATES + FEW_COPIES * stateCount(plan.model), limits.states))) return true;
  const stretched = orRefusal(() => stretch(plan.model, plan.metering, plan.origins, context));
  if (stretched instanceof InputError) return true;
  return stretched.finite.target.length * stretched.steps > HEAVY && fitsIn(limits.states);
}
