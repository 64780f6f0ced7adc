/** One pass of the horizon rule: items 1 to 5 in docs/certificates.md. Values are in units of 1 / S throughout. */
import { spend } from "../budget.js";
import { malformed } from "../failure.js";
import { greatestOf, type Integer, integer, minus, NOUGHT, plus, UNIT } from "../integers.js";
import { read } from "../numerals.js";
import { fraction, scaled, times } from "../rational.js";
import { stepper } from "./digits.js";
import { demandDrift } from "./drift.js";
import type { Context } from "./context.js";
import { type Affine, imageAt } from "./evaluator.js";
import type { Pass } from "./shape.js";
import { geometricSums, weightsFor } from "./weights.js";

/**
 * From the bounds at the outset to those after each of the `durations`: by side, lower first, then by duration, and then
 * for each head that is `kept`.
 */
export function runPass(
  context: Context,
  f: Affine,
  [lo, hi]: Integer[][],
  { steps, jump }: Pass,
  durations: string[],
  kept: number[],
): ((head: number) => Integer)[][] {
  const { scale, up } = f;
  const square = times(scale, scale);
  const highest = greatestOf(hi!);
  const widest = greatestOf(hi!.map((value, head) => minus(value, lo![head]!)));
  // The gain of a halted head is its value at the outset, and adds nothing.
  const growth = f.isHalted
    ? NOUGHT
    : greatestOf(context.headOf.map((_, choice) => imageAt(context, { ...f, up: true }, [], choice)));
  const ceilingAt = (n: number): Integer => plus(highest, times(integer(n), growth));
  /** Rounding errs on one side only. */
  const errorAt = (n: number, isUpper: boolean): Integer => (isUpper === up ? NOUGHT : plus(widest, integer(n)));

  spend(durations.length * (steps / 32 + kept.length));
  const mixtures = durations.map((duration) => ({
    ...weightsFor(duration, square, context.rate),
    /** Σ weight · x over the steps that are taken. */
    sums: new Map(kept.map((head) => [head, NOUGHT])),
  }));

  const [step, x] = stepper(context, f, up ? hi! : lo!, steps, ceilingAt(steps));
  for (let n = 0; n <= steps; n++) {
    if (n) step();
    for (const { first, weights, sums } of mixtures)
      if (n >= first && n < first + weights.length)
        for (const [head, sum] of sums) sums.set(head, plus(sum, times(weights[n - first]!, x(head))));
  }

  return [false, true].map((isUpper) => {
    const outwards = isUpper ? plus : minus;
    const drift = jump?.[isUpper ? "upper" : "lower"];
    // A bound on the greatest choice from below needs only some choice, and so does one on the least from above.
    const isNeeded = isUpper === context.isMax ? () => true : undefined;
    const [den, h, d] = drift ? demandDrift(context, f, drift, isUpper, isNeeded) : [UNIT, [], []];
    // δ, times the drift's denominator.
    const shift = greatestOf(
      h.map((bias, head) =>
        outwards(times(errorAt(steps, isUpper), den), minus(times(x(head), den), times(bias, scale))),
      ),
    );

    return mixtures.map(({ mean, first, weights, total, sums }) => {
      const next =
        drift &&
        geometricSums(read(drift.ratio!), first > steps ? first - steps : 1, square, isUpper === !drift.falling);
      // What gets no weight here is still below the ceiling, whose mean is known.
      let slack = isUpper ? plus(times(total, highest), scaled(times(total, growth), mean, true)) : NOUGHT;
      // Σ weight and Σ ±weight · γ over the steps that are jumped.
      let mass = NOUGHT;
      let slope = NOUGHT;
      weights.forEach((weight, i) => {
        const n = first + i;
        if (n <= steps) slack = plus(slack, times(weight, errorAt(n, isUpper)));
        else if (!next) return;
        else {
          mass = plus(mass, weight);
          slope = (drift.falling ? minus : plus)(slope, times(weight, next()));
        }
        if (isUpper) slack = minus(slack, times(weight, ceilingAt(n)));
      });
      // (taken + mass · (h ± δ) + slope · d) / total, over one denominator. γ came in units of 1 / S².
      return (head) => {
        const taken = outwards(sums.get(head) ?? malformed("misplaced", "from"), slack);
        const level = times(mass, outwards(times(h[head] ?? NOUGHT, scale), shift));
        const sum = plus(times(plus(times(taken, den), level), scale), times(slope, d[head] ?? NOUGHT));
        return scaled(UNIT, fraction(greatestOf([sum]), times(times(total, den), scale)), isUpper);
      };
    });
  });
}
