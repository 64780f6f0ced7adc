/** Long runs of chains with very rare states, against the product form. */
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { finiteOf } from "./enumeration.js";
import { contains, enclosures, firstThat, isTight } from "./proposals.js";

const [PRICE, AVERAGE] = [{ cost: "price" }, [{ of: "average" }]];
const RATE = 10n ** 7n;

/** Each shape gives the rates up and down from a state. Each of `speeds` is a choice, and multiplies the rate up. */
function chain(last, shape, counts, speeds = [1]) {
  const states = Array.from({ length: last + 1 }, (_, n) => ({
    choices: speeds.map((speed) => {
      const [up, down] = shape(n, last);
      const rates = [speed * up, down, Number(RATE) - speed * up - down];
      const next = [Math.min(n + 1, last), Math.max(n - 1, 0), n];
      return { cost: counts(n) ? "1" : "0", moves: rates.map((rate, at) => [`${rate}/${RATE}`, next[at]]) };
    }),
  }));
  return { finite: finiteOf(states) };
}

function share(last, shape, counts, speed = 1) {
  let weight = 1n;
  for (let n = 1; n <= last; n++) weight *= BigInt(shape(n, last)[1]);
  let [counted, all] = [0n, 0n];
  for (let n = 0; n <= last; n++) {
    [counted, all] = [counted + (counts(n) ? weight : 0n), all + weight];
    if (n < last) weight = (weight * BigInt(speed * shape(n, last)[0])) / BigInt(shape(n + 1, last)[1]);
  }
  return Fraction.of(counted, all);
}

function expectTight(model, optimum, value) {
  const found = firstThat(isTight, model, PRICE, AVERAGE, optimum);
  expect(found && contains(found, value)).toBe(true);
}

const SHAPES = [
  ["a drift away from the start", () => [9, 1]],
  ["a server for each customer", (n, last) => [last, 2 * n + 1]],
  ["two wells", (n, last) => (2 * n < last ? [1, 5] : [5, 1])],
  ["two wells with stiff rates", (n, last) => (2 * n < last ? [1, 10_000] : [10_000, 1])],
];

test.each(SHAPES)("a chain with %s", (_, shape) => {
  for (const last of [60, 420]) {
    const counts = (n) => n % 3 === 0;
    expectTight(chain(last, shape, counts), "max", share(last, shape, counts));
  }
});

test.each(SHAPES)("choices of speed, with %s", (_, shape) => {
  const isHigh = (n) => n > 40;
  const model = chain(80, shape, isHigh, [1, 2]);
  expectTight(model, "max", share(80, shape, isHigh, 2));
  expectTight(model, "min", share(80, shape, isHigh));
});

test("past the deadline, a share is still at most 1", () => {
  const model = chain(10, SHAPES[0][1], (n) => n === 0);
  const [first] = enclosures(model, PRICE, AVERAGE, "max", { deadline: 0 });
  expect(first).toEqual([{ lower: Fraction.ZERO, upper: Fraction.ONE }]);
});
