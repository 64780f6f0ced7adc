/** Finite chains and decision processes, against the enumeration of all strategies and against closed forms. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FINITE_STATE } from "../../model/finite.js";
import { Fraction } from "../../common/fraction.js";
import { finiteOf, optimalValues, processes } from "./enumeration.js";
import { contains, enclosures, firstThat, isExact, isTight } from "./proposals.js";

const numRuns = Number(process.env.PPCERT_FUZZ_RUNS ?? 25);
const UNTIL = { target: "target", stop: "stop", cost: "price" };
const measureOf = (of) => (of === "total" ? { cost: "price" } : UNTIL);
const list = (length, make) => Array.from({ length }, (_, i) => make(i));
const go = (moves, cost = "0") => ({ cost, moves });
const sink = (state, target = false) => ({ target, choices: [go([["1", state]])] });

/** A state that no run meets, with so many rules that the model is too large to be solved exactly at once. */
const BALLAST = { choices: [go(list(3125, () => ["0.00032", 0]))] };

describe.each(["reach", "avoid", "time", "cost", "total"])("%s", (of) => {
  test.each([
    ["a chain", "max", 1],
    ["the minimum", "min", 3],
    ["the maximum", "max", 3],
  ])("%s is tight at once and exact in the end, from every state", (_, optimum, mostChoices) => {
    const isLeastCost = optimum === "min" && (of === "time" || of === "cost");
    const models = fc.boolean().chain((lossy) => fc.tuple(processes({ mostChoices, lossy }), fc.constant(lossy)));
    const property = fc.property(models, fc.boolean(), ([states, lossy], isLarge) => {
      const values = optimalValues(states, of, optimum);
      const quantities = states.map((_, state) => ({ of, from: [[FINITE_STATE, String(state)]] }));
      const finite = finiteOf(isLarge ? [...states, BALLAST] : states);
      const found = [...enclosures({ finite }, measureOf(of), quantities, optimum)];
      for (const all of found) expect(all.map((own, state) => contains(own, values[state]))).not.toContain(false);
      // The rule for least costs cannot tell getting stuck from arriving.
      if (lossy && isLeastCost) return;
      expect(found[0].map(isTight)).not.toContain(false);
      expect(found.at(-1).map(isExact)).not.toContain(false);
    });
    fc.assert(property, { numRuns });
  });

  // The proof then leaves out the states that its strategy avoids.
  test.each(["min", "max"])("the %s is tight from the start alone", (optimum) => {
    const property = fc.property(processes({ mostChoices: 3, lossy: false }), (states) => {
      const [value] = optimalValues(states, of, optimum);
      expectValue(states, of, optimum, value);
    });
    fc.assert(property, { numRuns: 4 * numRuns });
  });
});

test("paying for ever is infinite, though a state that is then avoided could pay too", () => {
  const [pay, stay] = [
    { choices: [go([["1", 0]], "1"), go([["1", 1]])] },
    { choices: [go([["1", 1]]), go([["1", 0]])] },
  ];
  expectValue([pay, stay], "total", "max", undefined);
});

test("a least cost is infinite, though the run may come to a state from which it is finite", () => {
  const risk = {
    choices: [
      go([
        ["1/2", 1],
        ["1/2", 2],
      ]),
    ],
  };
  expectValue(
    [risk, { choices: [go([["1", 0]]), go([["1", 3]], "1")] }, sink(2), sink(3, true)],
    "cost",
    "min",
    undefined,
  );
});

function expectValue(states, of, optimum, value, passes = isTight) {
  const enclosure = firstThat(passes, { finite: finiteOf(states) }, measureOf(of), [{ of }], optimum);
  expect(enclosure && contains(enclosure, value)).toBe(true);
}

/** From the middle, state 0, each arm is climbed with chance 1/2 a step, and otherwise left for the middle. */
function creep(length, starts) {
  const arm = (first, target) => [
    ...list(length - 1, (i) => ({
      choices: [
        go([
          ["1/2", first + i + 1],
          ["1/2", 0],
        ]),
      ],
    })),
    sink(first + length - 1, target),
  ];
  const choices = starts.map(([left, right]) =>
    go([
      [left, 1],
      [right, length + 1],
    ]),
  );
  return [{ choices }, ...arm(1, true), ...arm(length + 1, false)];
}

test("a value that takes 2^300 steps to show", () => {
  const starts = [
    ["0.7", "0.3"],
    ["0.6", "0.4"],
  ];
  expectValue(creep(300, starts.slice(0, 1)), "reach", "max", Fraction.parse("0.7"), isExact);
  expectValue(creep(300, starts), "reach", "max", Fraction.parse("0.7"), isExact);
  expectValue(creep(300, starts), "reach", "min", Fraction.parse("0.6"), isExact);
});

test.each([20, 200, 400])("a chance of 1e-%i, of arriving or of not arriving", (length) => {
  const steps = list(length, (i) => ({
    choices: [
      go([
        ["0.1", i + 1],
        ["0.9", length + 1],
      ]),
      go([
        ["0.05", i + 1],
        ["0.5", i],
        ["0.45", length + 1],
      ]),
    ],
  }));
  const value = Fraction.decimal(1n, -length);
  expectValue([...steps, sink(length, true), sink(length + 1)], "reach", "min", value);
  expectValue([...steps, sink(length), sink(length + 1, true)], "avoid", "max", value);
  expectValue([...steps, sink(length), sink(length + 1, true)], "time", "min", undefined);
});

test("a long fair walk, on which waiting is free and a lazy step is as good as a brisk one", () => {
  const size = 3000;
  const walk = list(size - 1, (i) => {
    const [down, up] = [i === 0 ? size - 1 : i - 1, i === size - 2 ? size : i + 1];
    const lazy = go(
      [
        ["1/4", down],
        ["1/2", i],
        ["1/4", up],
      ],
      "0.75",
    );
    return {
      choices: [
        go([["1", i]]),
        lazy,
        go(
          [
            ["1/2", down],
            ["1/2", up],
          ],
          "1",
        ),
      ],
    };
  });
  expectValue([...walk, sink(size - 1), sink(size, true)], "reach", "max", Fraction.of(1, size));
  expectValue([...walk, sink(size - 1, true), sink(size, true)], "cost", "min", Fraction.of(size - 1));
});

test("a finite model never terminates", () => {
  const finite = finiteOf(
    creep(2, [
      ["0.5", "0.5"],
      ["0.1", "0.9"],
    ]),
  );
  const [[termination, time]] = enclosures({ finite }, undefined, [{ of: "termination" }, { of: "time" }], "max");
  expect([termination.upper, time.lower]).toEqual([Fraction.ZERO, undefined]);
});

test("a deadline that has passed ends the search", () => {
  const search = enclosures({ finite: finiteOf(creep(5, [["1/2", "1/2"]])) }, UNTIL, [{ of: "reach" }], "max", {
    deadline: 0,
  });
  expect(search.next()).toEqual({ done: true, value: { timedOut: true } });
});
