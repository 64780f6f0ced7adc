/** Long-run averages, against the enumeration of all strategies and against closed forms. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { FINITE_STATE } from "../../model/finite.js";
import { finiteOf, optimalValues, processes } from "./enumeration.js";
import { contains, enclosures, firstThat, isExact, isTight } from "./proposals.js";

const numRuns = Number(process.env.PPCERT_FUZZ_RUNS ?? 12);
const PRICE = { cost: "price" };
const AVERAGE = [{ of: "average" }];
const list = (length, make) => Array.from({ length }, (_, i) => make(i));
const go = (cost, ...moves) => ({ cost, moves });

/** A state with so many rules that the model is too large to be solved exactly at once. */
const ballast = (state) => ({ target: true, choices: [go("0", ...list(3125, () => ["0.00032", state]))] });

function expectAverages(states, measure, optimum, isLarge) {
  const values = optimalValues(states, "average", optimum);
  const quantities = states.map((_, state) => ({ of: "average", from: [[FINITE_STATE, String(state)]] }));
  const finite = finiteOf(isLarge ? [...states, ballast(states.length)] : states);
  const found = [...enclosures({ finite }, measure, quantities, optimum)];
  for (const all of found) expect(all.map((own, state) => contains(own, values[state]))).not.toContain(false);
  expect(found[0].map(isTight)).not.toContain(false);
  expect(found.at(-1).map(isExact)).not.toContain(false);
}

const KINDS = [
  ["a chain", "max", 1],
  ["the minimum", "min", 3],
  ["the maximum", "max", 3],
];
const rarely = fc.nat(3).map((n) => n === 1);

test.each(KINDS)("%s is tight at once and exact in the end, from every state", (_, optimum, mostChoices) => {
  const property = fc.property(processes({ mostChoices, lossy: false }), rarely, (states, isLarge) =>
    expectAverages(states, PRICE, optimum, isLarge),
  );
  fc.assert(property, { numRuns });
});

test.each(KINDS)("%s, where some steps take no time", (_, optimum, mostChoices) => {
  const property = fc.property(processes({ mostChoices, lossy: false }), fc.nat(63), rarely, (drawn, mask, isLarge) => {
    const states = drawn.map((state, i) => ({
      ...state,
      target: (mask >> i) % 2 === 1,
      duration: `${(mask >> i) % 2}`,
    }));
    fc.pre(!optimalValues(states, "time", "max").includes(undefined));
    expectAverages(states, { ...PRICE, target: "target" }, optimum, isLarge);
  });
  fc.assert(property, { numRuns });
});

test("past the deadline, the one proposal says nothing", () => {
  const states = [{ choices: [go("1", ["1", 1])] }, { target: true, choices: [go("1", ["1", 0])] }];
  const search = enclosures({ finite: finiteOf(states) }, { ...PRICE, target: "target" }, AVERAGE, "max", {
    deadline: 0,
  });
  expect([search.next().value, search.next().value]).toEqual([
    [{ lower: Fraction.ZERO, upper: undefined }],
    { timedOut: true },
  ]);
});

function expectAverage(states, optimum, value) {
  const found = firstThat(isTight, { finite: finiteOf(states) }, PRICE, AVERAGE, optimum);
  expect(found && contains(found, value)).toBe(true);
}

test.each([
  ["seldom full", "0.1", "0.9", (length) => length],
  ["seldom empty, as it is at the start", "0.9", "0.1", () => 0],
])("a queue that is %s: a share of 10^-380", (_, up, down, rare) => {
  const length = 400;
  const queue = list(length + 1, (i) => ({
    choices: [go(i === rare(length) ? "1" : "0", [up, Math.min(i + 1, length)], [down, Math.max(i - 1, 0)])],
  }));
  expectAverage(queue, "max", Fraction.of(8n, 9n ** BigInt(length + 1) - 1n));
});

/** Each of eleven bits is redrawn in turn at random. No order of elimination keeps this sparse. */
function bits(chancesOfOne) {
  const step = (state, [one, zero]) =>
    list(11, (bit) => [
      [one, state | (1 << bit)],
      [zero, state & ~(1 << bit)],
    ]).flat();
  return list(2 ** 11, (state) => ({
    choices: chancesOfOne.map((own) => go(state % 8 === 7 ? "1" : "0", ...step(state, own))),
  }));
}

test("three bits of eleven are set", () => {
  const [third, half] = [
    ["1/33", "2/33"],
    ["1/22", "1/22"],
  ];
  expectAverage(bits([third]), "max", Fraction.of(1, 27));
  expectAverage(bits([third, half]), "max", Fraction.of(1, 8));
});

test("a cycle of 1,000 steps, against the order of the states", () => {
  const cycle = list(1000, (i) => ({ choices: [go(i % 10 ? "0" : "3", ["1", (i + 999) % 1000])] }));
  expectAverage(cycle, "max", Fraction.parse("0.3"));
});
