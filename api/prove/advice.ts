/** The hints that `prove` gives a reduction, by their names. Nothing here is trusted, so an adviser may guess. */
import { orRefusal } from "../../common/errors.js";
import type { Bounded, Quantile, Question } from "../../query/syntax.js";
import { reductionsFor } from "../../reductions/index.js";
import type { Context } from "../../reductions/reduction.js";
import type { Session } from "./session.js";
import { turningPoints } from "./turning-points.js";
import { isBetterUnrolled } from "./unrolling.js";

/** What it returns is stored as JSON. */
type Adviser = (question: Question, context: Context, session: Session) => unknown;

/** The horizon rule names no strategy and has no plain form. Where one of those is wanted, the steps are unrolled. */
function bestReduction(question: Question, context: Context, { effort }: Session): string | undefined {
  const [best, ...others] = reductionsFor(question, context);
  const unrolls = best === "horizon" && (effort.withStrategy || effort.encoding === "plain");
  return unrolls && others.includes("window") ? "window" : best;
}

/** Up to this many states, leaving out a model's records saves little. */
const MOST_UNMERGED_STATES = 10_000;

function isLarge({ source }: Context): true | undefined {
  let states = 0;
  const request = { labels: [], outcomes: false };
  // A fault past the states that the question needs is not the question's.
  orRefusal(() => source.kind === "chain" && source.parts?.build(request, () => ++states > MOST_UNMERGED_STATES));
  return states > MOST_UNMERGED_STATES || undefined;
}

export const ADVISERS: Readonly<Record<string, Adviser>> = {
  reduction: bestReduction,
  merged: (_, context) => isLarge(context),
  unroll: (question, context, { effort }) => isBetterUnrolled(question as Bounded, context, effort),
  bounds(question, context, session) {
    // What the search is told on its way is not stored.
    const hints: Context["hints"] = (name, asked, own) => ADVISERS[name]!(asked, own, session);
    return turningPoints(question as Quantile, { ...context, hints, notes: [] }, session.effort);
  },
};
