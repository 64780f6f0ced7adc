/**
 * `bestImage` again and again, by long multiplication and division, which is some twenty times as fast. A value is
 * `width` digits in `base`, the lowest first. The weights of a choice sum to at most its denominator D, and (D + 1)·base
 * is at most 2⁵³. So every number here is whole and below 2⁵³, where a Float64Array rounds nothing.
 */
import { spend } from "../budget.js";
import { equal, type Integer, integer, NOUGHT, over, plus, remainder, toNumber } from "../integers.js";
import { times } from "../rational.js";
import type { Context } from "./context.js";
import { type Affine, bestImage, numeratorOf } from "./evaluator.js";

/** The floor of a quotient of such numbers is exact too: it errs by less than its distance from a whole number. */
// eslint-disable-next-line no-restricted-globals
const { floor } = Math;

/**
 * For `count` steps from `first`, in which no value exceeds `greatest`. Gives one function to take a step, and one to
 * read the value at a head.
 */
export function stepper(
  context: Context,
  f: Affine,
  first: Integer[],
  count: number,
  greatest: Integer,
): [() => unknown, (head: number) => Integer] {
  const { headOf, firstChoice, firstRule, targets, rowOf, isMax } = context;
  const dens = Float64Array.from(rowOf, (row) => toNumber(row.den));
  let base = 2 ** 52;
  for (const den of dens) while (base > 1 && (den + 1) * base > 2 ** 53) base /= 2;
  // These denominators leave no room for a digit.
  if (base < 2) return [() => (first = bestImage(context, f, first)), (head) => first[head]!];

  const bigBase = integer(base);
  let width = 0;
  for (; !width || !equal(greatest, NOUGHT); width += 2) greatest = over(over(greatest, bigBase), bigBase);
  // 256 products of digits count as one unit of work.
  spend((count / 256 + 1) * (targets.length + 4 * dens.length + 16) * width);

  /** The highest digit of each value takes all that is left. */
  function digitsOf(values: Integer[]): Float64Array {
    const digits = new Float64Array(dens.length * width);
    let at = 0;
    for (let value of values)
      for (let place = 1; place <= width; place++, value = over(value, bigBase))
        digits[at++] = toNumber(place < width ? remainder(value, bigBase) : value);
    return digits;
  }
  const weights = new Float64Array(targets.length);
  headOf.forEach(
    (head, choice) => f.isHalted?.(head) ?? weights.set(rowOf[choice]!.weights.map(toNumber), firstRule[choice]),
  );
  const lists = {
    firstRule,
    targets,
    weights,
    offsets: digitsOf(headOf.map((_, choice) => numeratorOf(context, f, [], choice))),
    x: digitsOf(first),
    y: digitsOf([]),
    width,
    base,
  };

  // These come as an argument because the variables of a closure are slow to read.
  function step({ firstRule, targets, weights, offsets, x, y, width, base } = lists): void {
    // y = offsets + weights · x, two digits at a time.
    for (let place = 0; place < width; place += 2)
      for (let choice = 1, rule = 0, at = place; at < y.length; choice++, at += width) {
        let low = offsets[at]!;
        let high = offsets[at + 1]!;
        for (; rule < firstRule[choice]!; rule++) {
          const from = targets[rule]! * width + place;
          low += weights[rule]! * x[from]!;
          high += weights[rule]! * x[from + 1]!;
        }
        y[at] = low;
        y[at + 1] = high;
      }

    for (let choice = 0; choice < dens.length; choice++) {
      const head = headOf[choice]!;
      const at = choice * width;
      let carry = 0;
      for (let place = 0; place < width; place++) {
        const sum = y[at + place]! + carry;
        carry = floor(sum / base);
        y[at + place] = sum - carry * base;
      }
      // Divides from the top. The first digit that differs from the best so far says whether this choice replaces it.
      let isBetter = choice === firstChoice[head];
      for (let place = width - 1; place >= 0; place--) {
        const sum = y[at + place]! + carry * base;
        const digit = floor(sum / dens[choice]!);
        carry = sum - digit * dens[choice]!;
        const best = head * width + place;
        if (!isBetter && digit !== x[best]) {
          if (digit > x[best]! !== isMax) break;
          isBetter = true;
        }
        x[best] = digit;
      }
    }
  }

  return [
    step,
    (head) =>
      lists.x
        .subarray(head * width, (head + 1) * width)
        .reduceRight((value, digit) => plus(times(value, bigBase), integer(digit)), NOUGHT),
  ];
}
