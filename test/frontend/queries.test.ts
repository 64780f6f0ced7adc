import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { atomsOf, conjunctsOf, holds, isStateFormula } from "../../query/formulas.js";
import { parseQuery } from "../../query/parse.js";
import { labelName, showFormula } from "../../query/show.js";
import { anyName } from "./arbitraries.js";
import { formula, refusal } from "./support.js";

const parse = (text) => parseQuery(text, DEFAULT_LIMITS);
const terminated = { kind: "terminated" };

test.each([
  ["P=? [F terminated]", { kind: "probability", formula: { kind: "eventually", operand: terminated } }],
  ["T=?[F terminated]", { kind: "expected", target: terminated }],
  ['R{"c"}=? [ F "goal" ]', { kind: "expected", cost: "c", target: { kind: "label", name: "goal" } }],
  ["R=? [C]", { kind: "total", cost: "" }],
  ["T=? [F terminated || F terminated]", { kind: "conditional" }],
  ["Var=? [F terminated]", { kind: "variance" }],
  ["R{2}=? [C];", { kind: "total", cost: 2 }],
  ['"a\\u00a0b\\n"=?', { kind: "variable", name: "a\u00a0b\n" }],
  [" PAST ", { kind: "past" }],
  ["P=?", { kind: "variable", name: "P" }],
  ['"a b"=?', { kind: "variable", name: "a b" }],
])("parses %s", (text, question) => expect(parse(text)).toEqual({ text, question }));

test.each([
  ["P>=.5 [F terminated]", ">=", "0.5"],
  ["x < 2 / 6", "<", "1/3"],
  ["T=inf [F terminated]", "=", "inf"],
])("reads the threshold of %s", (text, op, bound) => expect(parse(text).threshold).toEqual({ op, bound }));

test.each([
  ["F a & b", "F (a & b)"],
  ["F a And b", "(F a) & b"],
  ["a | b & !c", "a | (b & (!c))"],
  ["a => b => c", "a => (b => c)"],
  ["a <=> b => c", "(a <=> b) => c"],
  ["F G>3 & F=1", "F ((G>3) & (F=1))"],
  ["a & b U c | d", "(a & b) U (c | d)"],
  ["x+1*2==3", "(x+(1*2))=3"],
  ["Always ~a --> Eventually b", "(G !a) => (F b)"],
])("groups %s as %s", (loose, bracketed) => expect(formula(loose)).toEqual(formula(bracketed)));

test.each([
  ["P=? [F terminated", /^1:18: expected/],
  ["P>1.5 [F a]", /above 1/],
  ["x<1/0", /divides by zero/],
  ["P=? [a U<k+1 b]", /step bound/],
  ["", /^1:1: expected a query such as/],
  ["P=? [F (a]", /^1:10: expected an operator or "\)", but found "\]"$/],
  ["P=? [F 'goal']", /^1:8: expected a "label".*straight double quotes/],
  ["P=? [F sin(x)=1]", /this function/],
  ["P≥0.5 [F a]", /^1:2: .*write a comparison as <=, >=/],
  ["P=? [F x₁]", /^1:9: .*found "₁"/],
  ["P=? [a HUd b]", /HUd is outside/],
])("refuses %s", (text, message) => expect(refusal(() => parse(text))).toMatch(message));

test("a formula's text parses back to it", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      anyName.map((name) => ({ kind: "label", name })),
      fc.constantFrom(
        ...["terminated", "true", "x", "नाम>𝑥", "x-(y-1)<=-2", 'state="a b"', "[f|a[1]&!b]"].map(formula),
      ),
      fc.record({ kind: fc.constantFrom("not", "next", "eventually", "always", "XNu"), operand: tie("tree") }),
      fc.record({
        kind: fc.constantFrom("and", "or", "xor", "implies", "iff", "until", "Ud"),
        left: tie("tree"),
        right: tie("tree"),
      }),
    ),
  }));
  fc.assert(fc.property(tree, (original) => void expect(formula(showFormula(original))).toEqual(original)));
});

test.each([
  ['"a" & "b"', [false, false, false, true]],
  ['"a" | "b"', [false, true, true, true]],
  ['"a" Xor "b"', [false, true, true, false]],
  ['"a" => "b"', [true, true, false, true]],
  ['"a" <=> !"b"', [false, true, true, false]],
])("the truth table of %s", (text, table) => {
  expect(["", "b", "a", "ab"].map((on) => holds(formula(text), ({ name }) => on.includes(name)))).toEqual(table);
});

test("takes formulas apart", () => {
  expect(atomsOf(formula('"a" U (true & !terminated)')).map(showFormula)).toEqual(['"a"', "terminated"]);
  expect(conjunctsOf(formula("a & (b | c) & d")).map(showFormula)).toEqual(["a", "b | c", "d"]);
  expect(["!a => b", "a & X b", "a U b"].map((text) => isStateFormula(formula(text)))).toEqual([true, false, false]);
  expect(['"a"', "a"].map((text) => labelName(formula(text)))).toEqual(["a", "(a)"]);
});
