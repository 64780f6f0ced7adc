/** The flat evaluator: fₐ(x) = gₐ + Pₐx on a finite model, exactly, in whole numbers over one denominator. */
import { spend } from "../budget.js";
import { atMost, type Integer, minus, NOUGHT, over, plus, UNIT } from "../integers.js";
import { type Rational, scaled, times } from "../rational.js";
import type { Context } from "./context.js";
import type { FiniteModel } from "./packed.js";

/** A map f, in units of 1 / `scale`, whose results are rounded down or `up`. A halted head has no rules. */
export interface Affine {
  isHalted?(head: number): unknown;
  gain?(choice: number, head: number): Rational | undefined;
  scale: Integer;
  up: boolean;
}

/**
 * The numerator of fₐ(x) over the choice's denominator D, such that dividing rounds as f says. Rounding D·g first, in
 * the same direction, does not change that quotient. An absent entry of x is 0.
 */
export function numeratorOf(model: FiniteModel, f: Affine, x: Integer[], choice: number): Integer {
  const { weights, den } = model.rowOf[choice]!;
  const head = model.headOf[choice]!;
  const gain = f.gain?.(choice, head);
  spend(1 + weights.length);
  let sum = plus(f.up ? minus(den, UNIT) : NOUGHT, gain ? scaled(times(f.scale, den), gain, f.up) : NOUGHT);
  let rule = model.firstRule[choice]!;
  if (!f.isHalted?.(head))
    for (const weight of weights) sum = plus(sum, times(weight, x[model.targets[rule++]!] ?? NOUGHT));
  return sum;
}

/** fₐ(x), rounded. For a whole b, f ≤ b just if ⌈f⌉ ≤ b, and f < b just if ⌊f⌋ < b, so comparisons lose nothing. */
export const imageAt = (model: FiniteModel, f: Affine, x: Integer[], choice: number): Integer =>
  over(numeratorOf(model, f, x, choice), model.rowOf[choice]!.den);

/** At each head, the image under the horizon's optimum. */
export function bestImage(context: Context, f: Affine, x: Integer[]): Integer[] {
  const best: Integer[] = [];
  context.headOf.forEach((head, choice) => {
    const value = imageAt(context, f, x, choice);
    if (atMost((best[head] ??= value), value) === context.isMax) best[head] = value;
  });
  return best;
}
