import { expect, test } from "vitest";
import { STEP_COST } from "../../common/names.js";
import { formula, read, run, symbolsIn, toNumber } from "./support.js";

const withCosts = (source, costs, ...labels) =>
  source.build({ labels: labels.map(formula), outcomes: false, costs }).model;
const LIST = read("g.pcfg", "L -> 'x' 'x' L [0.25] | 'y' L [0.25] | 'end' [0.25] | '' [0.25]");

test("costs are listed, and built only on request", () => {
  expect(LIST.costs).toEqual(["terminals", "L", "x", "y", "end"]);
  expect(withCosts(LIST, [])).toEqual({ kind: "ppda", start: ["q", "L"], rules: expect.any(Array) });
});

// L is expanded twice on average, and takes each rule a quarter of the time.
test.each([
  ["terminals", 2],
  ["L", 2],
  ["x", 1],
  ["end", 1 / 2],
  [STEP_COST, 2],
])("the mean of %s is %d", (cost, mean) => {
  expect(run(withCosts(LIST, LIST.costs), 150, { cost }).paid).toBeCloseTo(mean, 12);
});

test("the length has the right distribution", () => {
  const { rules, costs } = withCosts(LIST, ["terminals"]);
  const price = new Map(costs[0][1].map(([, symbol, amount]) => [symbol, Number(amount)]));
  const chance = ([top, ...below], length) => {
    if (top === undefined || length < 0) return Number(length === 0);
    const own = rules.filter(([, symbol]) => symbol === top);
    return own.reduce(
      (p, [, , w, , push]) => p + toNumber(w) * chance([...push, ...below], length - (price.get(top) ?? 0)),
      0,
    );
  };
  // The coefficients of (1 + z) / (4 - z - z^2).
  expect([0, 1, 2].map((length) => chance(["L"], length))).toEqual([1 / 4, 5 / 16, 9 / 64]);
});

test("no formula holds at a helper, so counting changes no other answer", () => {
  const model = withCosts(LIST, ["terminals"], '!"L" & !terminated');
  expect(symbolsIn(model, '(!"L" & !terminated)')).toEqual([]);
  expect([...new Set(model.rules.map(([, symbol]) => symbol))].filter((symbol) => !LIST.isHelper(symbol))).toEqual([
    "L",
  ]);
});

test("names that clash stay apart", () => {
  const source = read(
    "g.pcfg",
    "terminals -> 'terminals' #part1 [0.5] | [0.5]\n#part1 -> '#part1' [1]\nA -> 'A' #part1 [1]",
  );
  expect(source.costs.filter((name) => !name.includes("#"))).toEqual([
    "terminals",
    "<terminals>",
    "A",
    "'terminals'",
    "'A'",
  ]);
  expect(source.isHelper("#part1")).toBe(false);
});
