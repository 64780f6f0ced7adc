/** Finite models whose runs are too long for doubles, and the budgets of the search. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { Clock } from "../../generator/clock.js";
import { Arena } from "../../generator/finite/arena.js";
import { chanceOf, extremesOf } from "../../generator/finite/reach.js";
import { estimateStiffly } from "../../generator/finite/stiff.js";
import { finiteOf, optimalValues, processes } from "./enumeration.js";
import { bestSoFar, contains, firstThat, isTight } from "./proposals.js";

const UNTIL = { target: "target", stop: "stop" };
const list = (length, make) => Array.from({ length }, (_, i) => make(i));
const go = (...moves) => ({ cost: "0", moves });
const sink = (state, target) => ({ target, choices: [go(["1", state])] });

/** A walk that rises with chance 1/20 and falls with 9/20, in one of three lanes that it changes at random. */
function uphill(height) {
  const at = (level, lane) => (level === height ? 3 * height : 3 * Math.max(level, 0) + (lane % 3));
  const walk = list(3 * height, (state) => {
    const [level, lane] = [Math.floor(state / 3), state % 3];
    return {
      choices: [go(["1/20", at(level + 1, lane)], ["9/20", at(level - 1, lane)], ["1/2", at(level, lane + 1)])],
    };
  });
  return finiteOf([...walk, sink(3 * height, true)]);
}

/** Level k takes t(k) = 20 + 9·t(k − 1) = 20·(9^(k+1) − 1)/8 steps to leave upwards. */
const climb = (height) => Fraction.sum(list(height, (k) => Fraction.of(20n * (9n ** BigInt(k + 1) - 1n), 8n)));

test.each([20, 400])("a climb of %i levels, beyond the digits or the range of doubles", (height) => {
  const found = firstThat(isTight, { finite: uphill(height) }, UNTIL, [{ of: "time" }], "max");
  expect(contains(found, climb(height))).toBe(true);
});

test("a strategy in a well that takes 10^380 steps to leave", () => {
  // At the bottom, the choice is which of two equal slopes to try more often. The target lies atop the first.
  const height = 400;
  const slope = (first, end) =>
    list(height, (i) => ({
      choices: [go(["0.1", i + 1 < height ? first + i + 1 : end], ["0.9", i ? first + i - 1 : 0])],
    }));
  const [left, right, won] = [1, height + 1, 2 * height + 1];
  const bottom = { choices: [go(["0.3", left], ["0.7", right]), go(["0.30001", left], ["0.69999", right])] };
  const states = [bottom, ...slope(left, won), ...slope(right, won + 1), sink(won, true), sink(won + 1, false)];
  for (const [optimum, value] of Object.entries({ min: "0.3", max: "0.30001" })) {
    const found = firstThat(isTight, { finite: finiteOf(states) }, UNTIL, [{ of: "reach" }], optimum);
    expect(contains(found, Fraction.parse(value))).toBe(true);
  }
});

test.each(["min", "max"])("whole numbers enclose the %s of random processes to nine digits", (optimum) => {
  const property = fc.property(processes({ mostChoices: 3, lossy: true }), (states) => {
    const arena = new Arena(finiteOf(states), UNTIL, new Clock());
    const { equations } = chanceOf(arena, extremesOf(arena, arena.targets, optimum), optimum, [...states.keys()]);
    const { lower, upper, width } = estimateStiffly(equations, new Int32Array(states.length).fill(-1), 30);
    optimalValues(states, "reach", optimum).forEach((value, state) => {
      expect(contains({ lower: Fraction.parse(lower(state) ?? "0"), upper: Fraction.parse(upper(state)) }, value)).toBe(
        true,
      );
    });
    expect(width).toBeLessThan(1e-9);
  });
  fc.assert(property, { numRuns: 60 });
});

test("a small effort ends the search with bounds that are loose, and true", () => {
  const found = [...bestSoFar({ finite: uphill(400) }, UNTIL, [{ of: "time" }], "max", { effort: 1e-5 })].at(-1);
  expect([isTight(found), contains(found, climb(400))]).toEqual([false, true]);
});

test("a budget ends its own search, and an outer one ends both", () => {
  const clock = new Clock(undefined, undefined, 2);
  const spend = (units) => () => (clock.spend(units), "done");
  expect([clock.within(1e6, spend(1.5e6)), clock.within(1e6, spend(2.5e6))]).toEqual(["done", undefined]);
  expect(clock.within(1e6, () => [clock.within(1e5, spend(3e5))])).toEqual([undefined]);
  expect(clock.within(1e5, () => [clock.within(1e6, spend(3e5))])).toBeUndefined();
});
