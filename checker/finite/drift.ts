/** The drift rule: f(h) ≤ h + d and P·d ≤ β·d imply fʲ(h) ≤ h + (1 + β + … + βʲ⁻¹)·d, and likewise with ≥. */
import { atMost, type Integer, minus, NOUGHT, plus } from "../integers.js";
import { overOneDenominator, read, readColumn } from "../numerals.js";
import { denominator, fraction, times } from "../rational.js";
import { entryOf } from "../system.js";
import type { Context } from "./context.js";
import { type Affine, imageAt } from "./evaluator.js";
import type { Drift } from "./shape.js";

/**
 * Demands both premises of every choice that `isNeeded`, or without that of some choice at each head. A step from a head
 * that is not `isTimed` adds no d. Gives a denominator, and over it h and the size of d.
 */
export function demandDrift(
  context: Context,
  map: Partial<Affine>,
  { bias, gain, ratio = "1", falling }: Drift,
  up: boolean,
  isNeeded?: Context["isOpen"],
  isTimed?: Affine["isHalted"],
): [Integer, Integer[], Integer[]] {
  for (const column of [bias, gain]) readColumn(column, context.heads.packedSize);
  const [scale, h] = overOneDenominator(bias, overOneDenominator(gain)[0]);
  const [, d] = overOneDenominator(gain, scale);
  const f = { ...map, scale, up };
  // Both sides of the second premise are multiplied by the denominator of β, and negating d turns it round.
  const decay = read(ratio);
  const stretched = d.map((value) => times(value, denominator(decay)));
  const linear = { ...f, gain: undefined, up: up === !falling };

  const isMet: boolean[] = [];
  const breaches = context.headOf.map((head, choice) => {
    /** If the premise fails, a function that rejects the certificate for it. */
    function breach(rule: "drift" | "decay", own: Affine, x: Integer[], right: Integer): false | (() => void) {
      const left = imageAt(context, own, x, choice);
      return (
        !(own.up ? atMost(left, right) : atMost(right, left)) &&
        (() =>
          context.demand(
            rule,
            entryOf("cost", head),
            fraction(left, scale),
            own.up ? "<=" : ">=",
            fraction(right, scale),
          ))
      );
    }
    const next = (falling ? minus : plus)(h[head]!, isTimed && !isTimed(head) ? NOUGHT : d[head]!);
    const found = breach("drift", f, h, next) || breach("decay", linear, stretched, times(d[head]!, decay.num));
    isMet[head] ||= !found;
    return found;
  });
  context.headOf.forEach((head, choice) => {
    if (breaches[choice] && (isNeeded?.(choice, head) ?? !isMet[head])) breaches[choice]();
  });
  return [scale, h, d];
}
