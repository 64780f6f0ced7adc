/** Small programs on which a careless translation says something false. */
import { describe, expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { refusal } from "../frontend/support.js";
import { expectAnswers, expectProved, pgcl, pomc, pray } from "./support/answers.js";
import { formula, read } from "./support/automata.js";

describe("a loop that takes no position shows the state that it spins in", () => {
  test.each([
    pgcl("var err := 0; { err := 1; while (true) { skip } } [1/2] { skip }"),
    pgcl("var err := 0; { err := 1; while (true) { { skip } [1/3] { while (err = 0) { } } } } [1/2] { skip }"),
    pgcl("var err := 0; { err := 1; while (true) { while (err = 1) { } err := 0 } } [1/2] { skip }"),
    pray("{ int err = uniform(2); while (err == 1 && uniform(5) < 5) { if (err == 0) err = 2; } }"),
    pray("bool f() { return false; } { int err = uniform(2); while (err == 1 || f()) { } }"),
    pomc("bool err; main() { err = true {1:2} false; while (err) { observe err; } }"),
  ])("$text", (program) =>
    expectProved(program, {
      "P=? [F err=1]": "1/2",
      "P>=1 [G !(err=1)]": "refuted",
      "P=? [F G err=1]": "1/2",
      "P=? [F (err=1 && X X X err=1)]": "1/2",
    }),
  );

  test("from its first test on, and never the values from before", () =>
    expectProved(pray("{ int x = 0; x = 1 + uniform(9); while true { } }"), {
      "P=? [X X x>0]": "1",
      "T=? [F x>0]": "1",
    }));

  test("but a loop that ends takes none", () =>
    expectProved(pray("{ int x = 0; x = 1; while flip(1//2) { } }"), {
      "P=? [X X ret]": "1",
      "P=? [F stm & x=1 & !terminated]": "0",
    }));
});

describe("an atom has one meaning", () => {
  const variants = (target) => [`F ${target}`, `F (${target}) & (terminated | !terminated)`, `F F ${target}`];
  const expectAll = (program, target, value) =>
    expectProved(program, Object.fromEntries(variants(target).map((path) => [`P=? [${path}]`, value])));

  const local = pomc("main() { u2 y; y = 1u2 {1:2} 2u2; y = 3u2; }");
  test.each([
    ["!(y<=3)", "0"],
    ["y=2", "1/2"],
    ["!main & y=3", "1"],
  ])("the entry's locals are seen after the end: %s", (target, value) => expectAll(local, target, value));

  test("the globals are seen after a rejection, with a note", async () => {
    const program = pomc("bool g; main() { g = true {1:4} false; observe !g; }");
    const { notes } = await expectAll(program, "terminated & g", "1/4");
    expect(notes.join()).toContain('add & !"rejected"');
    await expectAll(program, "terminated & [|g]", "1/4");
    await expectAll(program, 'terminated & g & !"rejected"', "0");
  });

  test("a variable that never got a value is no 0, and is an outcome of its own", async () => {
    const program = pray("{ if flip(1//4) return; bool b = false; }");
    const outcomes = { "P=? [F terminated & !(b=b)]": "1/4", "P=? [F terminated & b=false]": "3/4" };
    const shown = (await prove(program)).results.slice(1, -1).toSorted((a, b) => (a.query < b.query ? -1 : 1));
    expectAnswers({ results: shown }, outcomes);
    await expectProved(program, outcomes);
    await expectAll(program, "b=false", "3/4");
  });

  test("a number that shares its name with a procedure or a label is no truth value", () => {
    const source = read("pgcl", 'var f := 0; var hit := 0; f() { label "hit" }');
    for (const name of ["f", "hit"])
      expect(refusal(() => source.build({ labels: [formula(name)], outcomes: false }))).toContain("expected a bool");
  });

  test("a bare name with two readings gets a note", async () => {
    const program = pray("void f(bool ret) {} { f(false); }");
    const { notes } = await expectProved(program, { "P=? [F ret]": "1", "P=? [F ret=true]": "0" });
    expect(notes).toEqual([expect.stringContaining("write ret=true")]);
  });
});

describe("numbers in a query about words", () => {
  const program = pomc("s8 x; u4 a, b; u2[3] v; main() { x = 127s8; a = 9; b = 9; v[2] = 1; }");
  test.each([
    ["x>1000", "0"],
    ["x<200", "1"],
    ["x>-200", "1"],
    ["x+1=128", "1"],
    ["a+b=18", "1"],
    ["a<3+7", "1"],
    ["a-10<0", "1"],
    ["-a%2=1", "1"],
    ["a<9.5", "1"],
    ["v[1+1]=1", "1"],
    ["a+b=2u4", "1"],
    ["[|a+b==2]", "1"],
    ["[|x<200]", "0"],
  ])("%s", (condition, value) => expectProved(program, { [`P=? [F terminated & ${condition}]`]: value }));
});

const X = { kind: "name", name: "x" };

test.each([
  [{ kind: "call", name: "min", args: [] }, 'no functions, such as "min"'],
  [{ kind: "if", test: X, then: X, otherwise: X }, "no conditional expression"],
])("what only PRISM's expressions have is refused by name (%#)", (expression, message) => {
  const source = read("pgcl", "var x := 0; skip");
  expect(refusal(() => source.trace([{ kind: "condition", test: expression }]))).toContain(message);
  expect(refusal(() => source.build({ labels: [], outcomes: false, finals: [expression] }))).toContain(message);
});
