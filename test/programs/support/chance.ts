/** Two ways to drive something that makes random choices: through all of them, or through seeded ones. */
import { Fraction } from "../../../common/fraction.js";

/** Every run of `play(choose)` with its probability, or undefined if there are more than `limit`. */
export function enumerate(play, limit = Infinity) {
  const [runs, pending] = [[], [[]]];
  for (let script = pending.pop(); script; script = pending.pop()) {
    if (runs.length + pending.length >= limit) return undefined;
    let [probability, next] = [Fraction.ONE, 0];
    const result = play((weights) => {
      if (next === script.length) {
        for (let other = 1; other < weights.length; other++) pending.push([...script, other]);
        script.push(0);
      }
      probability = probability.mul(weights[script[next]]);
      return script[next++];
    });
    runs.push({ probability, result });
  }
  return runs;
}

/** Numbers in [0, 1), from a 48-bit linear congruential generator. */
export function seeded(seed) {
  let state = BigInt(seed) * 0x9e3779b97f4a7c15n;
  return () => Number((state = (state * 0x5deece66dn + 11n) & 0xffffffffffffn) >> 16n) / 2 ** 32;
}

export const chooserOf = (random) => (weights) => {
  let left = random();
  const index = weights.findIndex((weight) => (left -= Number(weight.num) / Number(weight.den)) < 0);
  return index < 0 ? weights.length - 1 : index;
};

/** The probability of each key, as text. Runs without a key are left out. */
export function distributionOf(runs, keyOf) {
  const sums = new Map();
  for (const { probability, result } of runs) {
    const key = keyOf(result);
    if (key !== undefined) sums.set(key, (sums.get(key) ?? Fraction.ZERO).add(probability));
  }
  return new Map([...sums].map(([key, sum]) => [key, sum.toString()]));
}

/**
 * The least and the greatest expectation of each figure that `play(choose)` gives, over the schedulers that see all that
 * has happened. A scheduler picks where `choose` gets no weights. Undefined if that takes more than `limit` plays.
 */
export function optima(play, limit) {
  let plays = 0;
  const OPEN = Symbol("open");
  function after(script) {
    if (++plays > limit) return undefined;
    let [next, weights] = [0, undefined];
    try {
      const figures = play((given) => {
        if (given?.length === 1) return 0;
        if (next < script.length) return script[next++];
        weights = given;
        throw OPEN;
      });
      return figures.map((figure) => [figure, figure]);
    } catch (signal) {
      if (signal !== OPEN) throw signal;
    }
    const branches = (weights ?? [0, 1]).map((_, i) => after([...script, i]));
    if (branches.includes(undefined)) return undefined;
    const join = (values, end) =>
      weights
        ? Fraction.sum(values.map((value, i) => value.mul(weights[i])))
        : values.sort((a, b) => a.compare(b))[end];
    return branches[0].map((_, figure) =>
      [0, 1].map((end) =>
        join(
          branches.map((branch) => branch[figure][end]),
          end,
        ),
      ),
    );
  }
  return after([]);
}
