import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { STEP_COST } from "../../common/names.js";
import { modelOf, productionsOf, read, refusal, toNumber } from "./support.js";

/** The mean of a cost until termination, by iterating its linear equations. */
function mean(source, cost) {
  const { start, rules, costs } = source.build({ labels: [], outcomes: false, costs: [cost] }).model;
  const price = new Map(new Map(costs).get(cost).map(([, symbol, amount]) => [symbol, toNumber(amount)]));
  let means = new Map();
  for (let round = 0; round < 400; round++) {
    const next = new Map(price);
    for (const [, symbol, weight, , push] of rules) {
      const later = push.reduce((sum, pushed) => sum + (means.get(pushed) ?? 0), 0);
      next.set(symbol, (next.get(symbol) ?? 0) + toNumber(weight) * later);
    }
    means = next;
  }
  return means.get(start[1]) ?? 0;
}
const lengthOf = (file, text, options) => mean(read(file, text, options), "terminals");

describe("without weights", () => {
  test.each([
    ["g.cfg", "E -> E '+' E | E '*' E | 'x' # a leaf", "E"],
    ["g.cfg", "E -> E '|' E\nE -> E '#' E \\\n |", "E"],
    ["g.bnf", '<e> ::= <e> "+" <e>\n  | <e> "|" <e>\n  | ""', "<e>"],
    ["g.bnf", "# sums\n<e>::=<e>+<e>|\n  f(<e>,<e>)|\n  x[:, 0]", "<e>"],
    ["g.bnf", "<an e> ::=\n <an e> < <an e>\n | <an e> >= <an e>\n | x;", "<an e>"],
    ["g.ebnf", '(* a (* nested *) note *) an e = an e, "+", an e | (an e, an e) | ? any ? ;', "an e"],
    ["g.ebnf", "[1] e ::= e [+-] e /* sum */\n | e #x2A e [ wfc: Closed ]\n | [^\"']", "e"],
    ["g.ebnf", 'e = 2 * e / e, "+", e, "\\"" ! "a" … "z" .', "e"],
    ["g.json", '{"<e>": ["<e>+<e>", ["<e>", "<", "<e>"], ""]}', "<e>"],
    ["g.json", '{"e": ["#e# and #e.s#", "\\\\##e##e.replace(a,b)#", "x"],}', "e"],
  ])("%s: %j", (file, text, e) => {
    for (const name of [file, "g.txt"]) {
      expect(productionsOf(modelOf(name, text))).toEqual([`${e} -> ${e} ${e} 2/3`, `${e} -> 1/3`]);
      expect(read(name, text)).toMatchObject({ notes: [expect.stringMatching(/equally likely/)], doubts: [] });
    }
  });

  test("angle brackets may be left out of --start", () => {
    expect(modelOf("g.bnf", "<a> ::= x\n<b> ::= y", { start: "b" }).start[1]).toBe("<b>");
  });
});

describe("options and repetitions", () => {
  // With the chance p, an option has the mean p, and a repetition p / (1 - p).
  test.each([
    ["g.ebnf", 's = ["a"];', 1 / 2, 3 / 4],
    ["g.ebnf", 's = {"a", "b"};', 2, 6],
    ["g.ebnf", 's = {"a"}-, (/ "b" /), (: "c" :);', 7 / 2, 31 / 4],
    ["g.ebnf", 's = 3 * ["a" | "b", "c"];', 9 / 4, 27 / 8],
    ["g.ebnf", "s = [2 * ? a digit ?];", 1, 3 / 2],
    ["g.ebnf", "s ::= [a-z]+ t?\nt ::= 'x' 'y'", 3, 11 / 2],
    ["g.ebnf", "s ::= [t] [tu]\nt ::= 'x' 'y'", 2, 5 / 2],
    ["g.ebnf", `s ::= ["] [^"]* ["] [ "]" ]`, 7 / 2, 23 / 4],
    ["g.bnf", '<s> ::= ("a" | "b" "c")* [<t>]\n<t> ::= "d"', 2, 21 / 4],
  ])("%s: %j", (file, text, even, likely) => {
    expect(lengthOf(file, text)).toBeCloseTo(even, 9);
    expect(lengthOf(file, text, { repeat: Fraction.of(3, 4) })).toBeCloseTo(likely, 9);
  });

  test("a helper takes no step, and has no name that a user can give or ask about", () => {
    const source = read("g.ebnf", 's = {t}; t = ["a"];');
    expect(mean(source, STEP_COST)).toBeCloseTo(2, 9);
    expect([source.summary, source.costs]).toEqual(["2 nonterminals, 2 rules, start s", ["terminals", "s", "t", "a"]]);
    expect(refusal(() => read("g.ebnf", 's = {"a"};', { start: "#part1" }))).toMatch(/has no rules; .* are "s"$/);
  });

  test("the Fuzzing Book's operators are read on request", () => {
    const text = '{"<start>": ["f(<a>(,<a>)*)<a>?"], "<a>": ["a"]}';
    expect(refusal(() => read("g.json", text))).toMatch(/text or an operator; say --repeat/);
    const source = read("g.json", text, { repeat: Fraction.of(1, 2) });
    expect([mean(source, "<a>"), mean(source, "f("), mean(source, ")")]).toEqual([2.5, 1, 1]);
  });
});

test("the Fuzzing Book's alternatives share what those with a probability leave", () => {
  const text = '{"<a>": ["x"], "<start>": [["<a><a>", {"prob": 0.1}], ["<a>", {"prob": null}], "", ""]}';
  const model = modelOf("g.json", text);
  expect(productionsOf(model).slice(1)).toEqual(["<start> -> <a> <a> 1/10", "<start> -> <a> 3/10", "<start> -> 3/5"]);
  expect(model.start[1]).toBe("<start>");
});

test("Tracery expands stored text once", () => {
  const source = read(
    "g.json",
    '{"name": "Ann", "tale": "#hero# met #hero#", "origin": "#[hero:#name#]tale#[hero:POP]"}',
  );
  expect([mean(source, "name"), source.costs, source.doubts]).toEqual([1, ["name", "tale", "origin"], []]);
});

test.each([
  ["g.pcfg", "S -> S S 0.25\nS -> 'a' 0.75", {}],
  ["g.pcfg", "S -> S S (1/4) | 1 (3/4)", {}],
  ["g.cfg", "S -> S S ; .25\nS -> a ; 7.5e-1 # a leaf", {}],
  ["g.pcfg", "S -> S S 1\nS -> a 3", { weights: "normalize" }],
  ["g.gr", "S\tS S\t1\nS\ta\t3", {}],
])("the weight may come last in %s: %j", (file, text, options) => {
  expect(productionsOf(modelOf(file, text, options))).toEqual(["S -> S S 1/4", "S -> 3/4"]);
  expect(lengthOf(file, text, options)).toBeCloseTo(3 / 2, 9);
});

test.each([
  ["g.cfg", "S -> NP 'runs'", /"NP" on line 1 has no rules/],
  ["g.bnf", "<a> ::= <b>", /"<b>" on line 1 has no rules/],
  ["g.ebnf", "item = itme;", /misspelling of "item"/],
  ["g.json", '{"<a>": [["x", {"pre": "f"}]]}', /not "pre"/],
  ["g.json", '{"origin": "#nmae#"}', /"nmae"/],
])("doubts %s: %j", (file, text, doubt) => expect(read(file, text).doubts).toEqual([expect.stringMatching(doubt)]));

test.each([
  ["g.cfg", "B -> B 0 | 1", {}, /whole number: if these are weights/],
  ["g.cfg", "S -> a 0.5\nS -> b", {}, /^2:1: .*needs a weight at its end/],
  ["g.cfg", "S -> a\nS -> b [0.5]", {}, /^1:7: .*needs a weight/],
  ["g.cfg", "S -> a # 0.5", {}, /weight after # is a comment/],
  ["g.cfg", "S -> NP[NUM=?n]", {}, /features are not supported/],
  ["g.cfg", "S -> a", { weights: "literal" }, /--weights does not apply/],
  ["g.gr", "0.5 0.5\n0 1", {}, /table of numbers, not a grammar/],
  ["g.bnf", "<a> ::= x <b> ::= y", {}, /^1:15: a rule starts on a line of its own/],
  ["g.bnf", "<a> ::= x", { repeat: Fraction.ZERO }, /--repeat does not apply/],
  ["g.ebnf", 'a = "x";', { repeat: Fraction.ZERO }, /--repeat does not apply/],
  ["g.ebnf", 'a = {"x"};', { repeat: Fraction.ONE }, /less than 1/],
  ["g.ebnf", 'a = ("x";', {}, /^1:5: this bracket is not closed/],
  ["g.ebnf", 'a = "x"; "y"', {}, /^1:10: .*out of place/],
  ["g.ebnf", 'a = "x" | ... | "z";', {}, /write the alternatives out/],
  ["g.ebnf", "a ::= 'x'{2,3}", {}, /count in braces/],
  ["g.ebnf", "(* a = b;", {}, /^1:1: this comment is not closed/],
  ["g.ebnf", "a = 9999 * (9999 * a);", {}, /--max-degree/],
  ["g.ebnf", `a = ${"(".repeat(300)}`, {}, /--max-nesting/],
  ["g.json", '{"<a>": [["x", {"prob": 1.5}], "y"]}', {}, /sum to 1.5/],
  ["g.json", '{"<a>": ["x"],\n"<a>": ["y"]}', {}, /^2:1: "<a>" is listed twice/],
  ["g.json", '{"a": "#[a:x]b#"}', {}, /not context-free/],
  ["g.json", '{"a": "no. #1"}', {}, /"#" has no partner/],
  ["g.json", '{"a": [1]}', {}, /not a grammar/],
  ["c.json", '{"format": "ppcert/1"}', {}, /ppcert check reads certificates/],
])("refuses %s: %j", (file, text, options, message) =>
  expect(refusal(() => read(file, text, options))).toMatch(message),
);
