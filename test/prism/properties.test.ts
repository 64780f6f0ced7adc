import { describe, expect, it } from "vitest";
import { showFormula, showQuery } from "../../query/show.js";
import { formula, refusal } from "../frontend/support.js";
import { chain, formulaIn, open, statesWhere } from "./support.js";

const MODEL = chain(
  "x : [0..3]; b : bool; [] x<3 -> (x'=x+1);",
  'const T = 4; const double p = 1/4; formula top = x=3; label "a" = x=1; rewards "c" true : 1; endrewards',
);
const source = open(MODEL);

/** A query with its formulas as text. */
function shown(text, from = source) {
  const isFormula = (key) => /^(?:formula|target|given|left|right|states)$/.test(key);
  const query = JSON.stringify(from.parseQuery(text), (key, value) => (isFormula(key) ? showFormula(value) : value));
  return JSON.parse(query);
}

describe("queries", () => {
  const upTo = (bound, strict = false) => ({ to: { bound, strict } });
  it.each([
    ["Pmax>=1-p [F top]", { optimum: "max", threshold: { op: ">=", bound: "0.75" }, question: { formula: "F top" } }],
    ['"first": R{"c"}min=? [F a];', { name: "first", optimum: "min", question: { cost: "c", target: '"a"' } }],
    ["R{T-3}<inf [C]", { threshold: { bound: "inf" }, question: { kind: "total", cost: 1 } }],
    ["R=? [C<=2*T]", { question: { kind: "cumulative", cost: "", steps: "8" } }],
    ["T<=T [F x<T]", { threshold: { bound: "4" }, question: { kind: "expected", target: "x<T" } }],
    ['Var{"c"}=? [F b]', { question: { kind: "variance", cost: "c", target: "b" } }],
    ["P=? [F b given F x=1 | x=2]", { question: { formula: "F b", given: "x=1 | x=2" } }],
    [
      "R=? [F b || F top]",
      { question: { target: "b", given: "top" }, notes: [expect.stringContaining("conditional")] },
    ],
    ["P=? [b W top]", { question: { formula: "!(!top U (!b & !top))" } }],
    ["P=? [b R top]", { question: { formula: "!(!b U !top)" } }],
    ["P=? [F<=T (b)]", { question: { left: "true", right: "b", window: upTo("4"), negated: false } }],
    ["P=? [G<3 b]", { question: { left: "true", right: "!b", window: upTo("3", true), negated: true } }],
    ["P=? [!(b R<=2 top)]", { question: { left: "!b", right: "!top", negated: false } }],
    ["P=? [b U[1,T] top]", { question: { window: { from: { bound: "1", strict: false }, ...upTo("4") } } }],
    ['P=? [F{"c"}<=p b]', { question: { window: { cost: "c", ...upTo("0.25") } } }],
    ['P=? [F^{rew{"c"}<=p} b]', { question: { window: { cost: "c", ...upTo("0.25") } } }],
    ['filter(avg, P=? [F b], "init")', { filter: { op: "avg", states: '"init"' } }],
    ["filter(+, P=? [F b])", { filter: { op: "sum", states: "true" } }],
    ["filter(forall, b => P>0 [F top], x<2)", { filter: { op: "forall", states: "x<2 & b" } }],
    ['"init" => P>0 [F top]', { filter: { op: "forall", states: '"init"' } }],
    ["P=? [F b {x=1}]", { filter: { op: "state", states: "x=1" } }],
    ["P=? [F b {x<2}{min}{max}]", { filter: { op: "range" } }],
    ["P>0 [F b {x<2}]", { filter: { op: "forall" } }],
  ])("%s", (text, expected) => expect(shown(text)).toMatchObject(expected));

  it.each(['F x=1 & !"a" | b', "G (b => X !b)", "(F b) U x+1>2*x", "!x=1 <=> b", "G F terminated", "b Xor true"])(
    "read %s as the common language does",
    (text) => expect(formulaIn(source, text)).toEqual(formula(text)),
  );

  it.each([
    'Pmin>=1/3 [G{"c"}<1/3 !!b]',
    "P=? [b U^{steps>1,steps<=3} top]",
    'P=? [F^{rew{"c"}>1,rew{"c"}<2} b]',
    "R{1}max=? [F b given F top]",
    "P=? [F[2,5] b]",
  ])("read back what is printed of %s", (text) => {
    const query = source.parseQuery(text);
    expect({ ...source.parseQuery(showQuery(query)), text }).toEqual(query);
  });

  it("tell a variable from the operator of the same name", () => {
    const odd = open(chain("F : [0..1]; X : bool; P : [0..1];"));
    expect(showFormula(formulaIn(odd, "F F=1 & X | P<=0"))).toBe("F ((F=1 & X) | P<=0)");
  });

  it("take labels inside expressions", () => {
    const text = showFormula(formulaIn(source, '("a" ? 2 : 0) + x = 3'));
    expect(statesWhere(source, text)).toEqual(["1,false", "3,false"]);
  });

  it.each([
    ["S=? [F b]", "the condition of S"],
    ["T=? [S]", "S goes only with R"],
    ["T=? [I=3]", "I goes only with R"],
    ["multi(Pmax=? [F b], P>0 [F top])", "multi-objective"],
    ["R=? [b U top given F b]", "must have the form F target"],
    ["Var=? [F X b]", "a temporal operator in the target"],
    ["R=? [F<=2 b]", "a bound in an expectation"],
    ['P=? [F^{steps>1,rew{"c"}<2} b]', "several bounds"],
    ["P=? [F<=p b]", "must be a whole number"],
    ["P>=x [F b]", "must be constant"],
    ["P>=T [F b]", "above 1"],
    ["P>=-p [F b]", "cannot be negative"],
    [`P=? [F ${"T<".repeat(60)}1]`, "must be a number"],
    ["P=? [F x]", "must be true or false"],
    ['P=? [F "z"]', 'no label "z"; its labels are "a", "init", "deadlock"'],
    ["filter(store, P>0 [F b])", 'the filter "store" is not supported'],
    ["filter(min, P>0 [F b])", 'needs "=?"'],
    ["filter(forall, P=? [F b])", "needs a threshold"],
    ["P=? [F b] b", "expected the end of the query"],
    [`P=? [F ${"b|".repeat(300)}b]`, "--max-nesting"],
  ])("refuse %s", (text, cause) => expect(refusal(() => source.parseQuery(text))).toContain(cause));

  it.each(["P=? [F^{steps<=1} b]", "Var=? [F b]", 'P=? [F{"c"}<=1 b]'])("refuse %s on a ctmc", (text) => {
    expect(() => open(MODEL.replace("dtmc", "ctmc")).parseQuery(text)).toThrow("not supported on a ctmc");
  });
});

describe("a properties file", () => {
  const props = `const int k; formula far = x>k;
    label "both" = "a" | top;
    "one": P=? [ F // soon
       "both" ]
    R=? [ F far ];; multi(b)
    P=? [ F § ];
    P>=k
      [ F b ]`;
  const outcomes = (options) =>
    open(MODEL, { props, ...options }).properties.map((property) => property.read().message ?? "read");

  it("has properties with or without semicolons", () => {
    expect(open(MODEL, { props }).properties.map(({ name, text, place }) => [name, text, place.line])).toEqual([
      ["one", 'P=? [ F "both" ]', 3],
      [undefined, "R=? [ F far ]", 5],
      [undefined, "multi(b)", 5],
      [undefined, "P=? [ F § ]", 6],
      [undefined, "P>=k [ F b ]", 7],
    ]);
  });

  it("refuses one property at a time", () => {
    const some = (words) => expect.stringContaining(words);
    expect(outcomes()).toEqual(["read", "read", some("multi-objective"), some('found "§"'), some("--const k=")]);
    expect(outcomes({ constants: { k: "1" } }).at(-1)).toBe("read");
  });

  it("lends its names to other queries", () => {
    expect(statesWhere(open(MODEL, { props, constants: { k: "1" } }), 'far & "both"')).toEqual(["3,false"]);
  });

  it.each([
    ["// nothing", ":: the properties file is empty"],
    ["const x = 1;", "1:7: the name x is declared twice"],
    ['label "a" = b;', '1:7: there is already a label "a"'],
    ['"n": P=? [F b];\n"n": P=? [F b];', '2:1: there is already a property "n"'],
  ])("refuses %s", (text, message) => expect(refusal(() => open(MODEL, { props: text }))).toBe(message));
});

describe("with no query", () => {
  const defaults = (model) =>
    open(model)
      .defaults()
      .map(({ query }) => query);

  it("each label is a target", () => {
    expect(defaults(MODEL)).toEqual(['P=? [F "a"]', 'R{"c"}=? [F "a"]']);
  });

  it("choices get min and max, and several starts a filter", () => {
    expect(defaults("module m b : bool; endmodule init true endinit").slice(0, 2)).toEqual([
      'filter(min, Pmin=? [F "deadlock"], "init")',
      'filter(max, Pmax=? [F "deadlock"], "init")',
    ]);
  });
});
