/** The scalars of the horizon rule: how likely each number of steps is by a time, and the sums 1 + β + … + βʲ⁻¹. */
import { malformed } from "../failure.js";
import { read } from "../numerals.js";
import { equal, type Integer, integer, NOUGHT, over, plus, toNumber, UNIT } from "../integers.js";
import { denominator, fraction, isZero, mul, type Rational, scaled, times } from "../rational.js";

/** The chance of `first + i` steps is at least `weights[i] / total`, and `mean` is their true mean λ. */
type Weights = { mean: Rational; first: number; weights: Integer[]; total: Integer };

/**
 * With a rate, after Fox and Glynn: the Poisson weights relative to the greatest, from the mode outwards until they
 * round to 0. Each division loses less than 1 and both tails are geometric, so at most (R + 1)² is left out.
 */
export function weightsFor(duration: string, peak: Integer, rate?: string): Weights {
  const mean = mul(read(duration), read(rate ?? "1"));
  const mode = toNumber(scaled(UNIT, mean));
  if (mode > 10 ** 15) malformed("time", duration);
  if (!rate || isZero(mean)) return { mean, first: mode, weights: [UNIT], total: UNIT };

  const weights: Integer[] = [];
  let n = mode;
  for (let weight = peak; !equal(weight, NOUGHT); n--) {
    weights.push(weight);
    weight = over(times(weight, times(denominator(mean), integer(n))), mean.num);
  }
  const first = n + 1;
  weights.reverse();
  for (n = mode + 1; !equal(weights.at(-1)!, NOUGHT); n++)
    weights.push(over(scaled(weights.at(-1)!, mean), integer(n)));
  return { mean, first, weights, total: weights.reduce(plus, times(integer(n), integer(n))) };
}

/** γⱼ, γⱼ₊₁ and so on, call by call, in units of 1 / `unit`. Each operation is monotone, and rounds in one direction. */
export function geometricSums(ratio: Rational, j: number, unit: Integer, up: boolean): () => Integer {
  let power = unit;
  let sum = NOUGHT;
  function addOne(): Integer {
    const before = sum;
    sum = plus(unit, scaled(sum, ratio, up));
    return before;
  }
  for (const digit of j.toString(2)) {
    const factor = fraction(power, unit);
    sum = plus(sum, scaled(sum, factor, up));
    power = scaled(power, factor, up);
    if (digit === "1") {
      power = scaled(power, ratio, up);
      addOne();
    }
  }
  return addOne;
}
