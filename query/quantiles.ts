/** The one form that both parsers give a quantile. */
import { InputError, type Place } from "../common/errors.js";
import { cite } from "../common/wording.js";
import type { Asked, Bounded, Optimum, Quantile } from "./syntax.js";

/** Stands for the variable in a quantile's window, whatever its name was. */
export const UNKNOWN = "K";

/** The window must have one end. */
export function withBound(path: Bounded, bound: string): Bounded {
  const end = path.window.to ? "to" : "from";
  return { ...path, window: { ...path.window, [end]: { ...path.window[end]!, bound } } };
}

/** Whether the threshold is met from some bound on, so that the least is asked for. Otherwise it is the greatest. */
export function holdsLate({ path, chance }: Quantile): boolean {
  const rises = (path.window.to !== undefined) !== path.negated;
  return rises === chance.op.startsWith(">");
}

/** The least `<=K` over a cost is what some run pays. Any other answer counts in the unit of all the model's costs. */
export function dependsOnUnit(question: Quantile): boolean {
  const { cost, to } = question.path.window;
  return cost !== undefined && !(to && !to.strict && holdsLate(question));
}

/** In `inner`, the variable stands as a bound under its own name. `extreme` is the `min` or `max` in front of it. */
export function quantileOf(variable: string, extreme: Optimum | undefined, inner: Asked, place: Place): Quantile {
  const { question, threshold, optimum } = inner;
  const ends =
    question.kind === "bounded" ? [question.window.from, question.window.to].filter((end) => end !== undefined) : [];
  if (question.kind !== "bounded" || ends.length !== 1 || ends[0]!.bound !== variable)
    throw new InputError(
      `a quantile needs a P whose only bound is ${cite(variable)}, as in P>=0.9 [F<=${variable} "goal"]`,
      place,
    );
  if (!threshold || threshold.op === "=" || threshold.bound === "inf")
    throw new InputError("the P of a quantile needs a threshold with <, <=, > or >=, and a probability", place);
  const found: Quantile = {
    kind: "quantile",
    path: withBound(question, UNKNOWN),
    chance: threshold,
    ...(optimum && { optimum }),
  };
  const [wanted, other] = holdsLate(found) ? ["min", "larger"] : ["max", "smaller"];
  if (extreme && extreme !== wanted)
    throw new InputError(
      `if a bound meets this threshold, so does every ${other} one; write ${wanted} ${variable}`,
      place,
    );
  return found;
}
