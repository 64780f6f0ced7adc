import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate, leastSolution, modelOf, read, refusal, termsOf } from "./support.js";

const rightSide = (text, options) => termsOf(modelOf("m.pps", `x = ${text}\ny = 1\ne = 1`, options).equations[0][1]);

describe("a right side", () => {
  test.each([
    ["0.5 + 0.25 * x * y^2", ["1/2", "1/4 x y y"]],
    ["0.2x^2 + .8 x y + 1.", ["1", "1/5 x x", "4/5 x y"]],
    ["x**2/2 + 1/2x", ["1/2 x", "1/2 x x"]],
    ["1/2^3 + 1/23 ^ 2 x", ["1/529 x", "1/8"]],
    ["x/2/3 + 2^3^2", ["1/6 x", "512"]],
    ["2e-1x + 2e", ["1/5 x", "2 e"]],
    ["1/2.5 + 10^-2 x", ["1/100 x", "2/5"]],
    ["(1 + x)^2/4", ["1/2 x", "1/4", "1/4 x x"]],
    ["(x + y)(x - y) + y·y", ["1 x x"]],
    ["(1 − 1/3) × x", ["2/3 x"]],
    ["1 - 1/4 - -x", ["1 x", "3/4"]],
    ["-2^2 + 5", ["1"]],
    ["0 * x + x^0", ["1"]],
    ["0", []],
    ["x +\n  y # more\n\n  + 1;", ["1", "1 x", "1 y"]],
    ["(x\n * y) \\\n * 2 // twice", ["2 x y"]],
    ['"y"\u00a0* 3', ["3 y"]],
  ])("%j", (text, terms) => expect(rightSide(text)).toEqual(terms));

  test("has the value of the expression that was written", () => {
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(["x", 0.3], ["y", 1.7], ["0.25", 0.25], ["3", 3], ["(1 - 1/3)", 2 / 3]),
        fc.tuple(tie("tree"), tie("tree")).map(([[a, u], [b, v]]) => [`${a} + ${b}`, u + v]),
        fc.tuple(tie("tree"), tie("tree")).map(([[a, u], [b, v]]) => [`(${a})(${b})`, u * v]),
        fc.tuple(tie("tree"), fc.nat(2)).map(([[a, u], n]) => [`(${a})^${n}/7`, u ** n / 7]),
      ),
    }));
    fc.assert(
      fc.property(tree, ([text, value]) => {
        const [[, terms]] = modelOf("m.pps", `x = ${text}; y = 0`).equations;
        expect(evaluate(terms, (name) => (name === "x" ? 0.3 : 1.7)) / value).toBeCloseTo(1, 10);
      }),
    );
  });
});

test("--const overrides a constant and those computed from it", () => {
  const text = "const p = 1/2, q = 1 - p\nconst N\nx = p x^N + q";
  const [[, terms]] = modelOf("m.pps", text, { constants: { p: "0.2", N: "3" } }).equations;
  expect(termsOf(terms)).toEqual(["1/5 x x x", "4/5"]);
});

test("any name is a variable", () => {
  const source = read("m.pps", '__proto__ = const + größe\nconst = "a b"\ngröße = 1\n"a b" = 0');
  expect(source.summary).toBe("4 variables, 4 terms");
});

test.each([
  ["", /^:: the file has no equations/],
  ["x = 1\nx = 2", /^2:1: "x" already has an equation, on line 1/],
  ["x = 1 + z", /^1:9: .*no equation for "z"; its variables are "x"/],
  ["x = xy\ny = 1", /^1:5: .*put a space or \*/],
  ["x = 1 - x", /^1:1: .*negative term "-1 \* x"/],
  ["x = 1/x", /^1:7: .*cannot divide by a variable/],
  ["x = 1/0", /^1:5: .*divides by zero/],
  ["x = x/(1 - 1)", /divides by zero/],
  ["x = x^0.5", /^1:7: .*whole number/],
  ["x = 2^x", /^1:7: .*must be a constant/],
  ["x = 0,5", /^1:6: .*write decimals with a point/],
  ["x = 1 000", /^1:7: expected an operator/],
  ["x = (1 + x\ny = 1", /^1:5: this bracket is not closed/],
  ["x = 1 +", /^1:8: expected a number/],
  ["x = p\nconst p = 1", /^1:5: .*used before it is declared/],
  ["const p\nx = p", /^1:7: .*--const/],
  ["const p = 1\nconst p = 2", /^2:7: .*declared twice/],
])("refuses %j", (text, message) => expect(refusal(() => read("m.pps", text))).toMatch(message));

test.each([
  [{ constants: { zeta: "1" } }, /no constant "zeta"/],
  [{ constants: { x: "1" } }, /cannot also be a constant/],
  [{ start: "x" }, /--start does not apply/],
  [{ weights: "literal" }, /--weights does not apply/],
])("refuses the option %j", (options, message) =>
  expect(refusal(() => read("m.pps", "x = 1", options))).toMatch(message),
);

test.each([
  // x = 0.2 / (1 - 0.8 x) has the roots 1/4 and 1, and the others are worked out by hand.
  ["x = 0.2 / (1 - 0.8 x)", 1 / 4],
  ["x = (5 - 4x)^-1", 1 / 4],
  ["x = y / (2 - y - y^2)^2\ny = 1/2", 8 / 25],
  ["x = 1 / (1 - y / (1 - y))\ny = 1/4", 3 / 2],
])("a quotient is a geometric series: %j", (text, value) => {
  expect(leastSolution(modelOf("s.pps", text)).get("x")).toBeCloseTo(value, 12);
});

test.each([
  ["x = 1 / (1 + x)", /cannot divide by a variable, except/],
  ["x = 1 / (x - 1)", /cannot divide by a variable, except/],
  ["x = 1 / (1 - x) - 1", /negative term/],
  ['x = 1 / (1 - x)\n"1/(1-1*x)" = 1', /^2:1: rename the variable/],
])("refuses the quotient %j", (text, message) => expect(refusal(() => read("s.pps", text))).toMatch(message));
