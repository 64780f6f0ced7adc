/** Each quantity, asked of small programs whose answers have closed forms. */
import { describe, expect, test } from "vitest";
import { check, compile, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { expectAnswers, expectProved, pgcl, pomc, pray } from "./support/answers.js";

/** One branching process in each language. A call has two children with probability p, and none otherwise. */
const TREES = {
  pray: pray('void f() { cost "node"; if flip(p) { label "fork"; f(); f(); } } { f(); }'),
  pgcl: pgcl('f() { cost "node"; { label "fork"; f(); f() } [p] { } } f();'),
  pomc: pomc('main() { f(); } f() { bool b; cost "node"; b = true {p} false; if (b) { label "fork"; f(); f(); } }'),
};
const [SUBCRITICAL, SUPERCRITICAL] = [{ constants: { p: "1/4" } }, { constants: { p: "3/4" } }];

describe.each(Object.entries(TREES))("a branching process in %s", (language, tree) => {
  // A node takes 2 steps, or 3 where the coin needs an assignment.
  const perNode = language === "pomc" ? 3 : 2;
  const subcritical = {
    past: "proved",
    'P=? [F "fork"]': "1/4",
    'P=? [G !"fork"]': "3/4",
    'P=? [!"fork" U terminated]': "3/4",
    'R{"node"}=? [F terminated]': "2",
    'R{"calls"}=? [C]': "2",
    'Var{"node"}=? [F terminated]': "6",
    "T=? [F terminated]": `${2 * perNode}`,
    "Var=? [F terminated]": `${6 * perNode ** 2}`,
  };

  test("that dies out", () => expectProved(tree, subcritical, SUBCRITICAL));

  test("that may survive, and given that it does not is the one with 1 - p", () =>
    expectProved(
      tree,
      {
        ast: "refuted",
        "P=? [F terminated]": "1/3",
        "T=? [F terminated]": "inf",
        'R{"node"}=? [C]': "inf",
        'R{"node"}=? [F "fork" | terminated]': "1",
        "T=? [F terminated || F terminated]": `${2 * perNode}`,
      },
      SUPERCRITICAL,
    ));

  test("compiles to an automaton with the same answers", async () => {
    const { text } = await compile(tree, { ...SUBCRITICAL, queries: ['P=? [F "fork"]'] });
    await expectProved({ text, file: "compiled.ppda" }, subcritical);
  });

  test("compiles to equations whose first variable is the termination probability", async () => {
    const { text } = await compile(tree, { ...SUPERCRITICAL, to: "pps" });
    const [first] = (await prove({ text, file: "compiled.pps" })).results;
    expectAnswers({ results: [first] }, { [first.query]: "1/3" });
  });

  test("compiles to a picture with its probabilities", async () => {
    const { text } = await compile(tree, { ...SUBCRITICAL, to: "dot" });
    expect(text).toMatch(/^digraph [^]*0\.25[^]*\}\n$/);
  });

  test("has a certificate that is tied to its source", async () => {
    const query = 'R{"node"}<=2.5 [F terminated]';
    const { certificate } = await prove(tree, { ...SUBCRITICAL, queries: [query, 'P=? [F "fork"]'] });
    const checked = (text, options) =>
      check([{ text: formatCertificate(certificate) }], { ...SUBCRITICAL, model: { ...tree, text }, ...options });
    const exit = async (text, options) => exitCodeOf(await checked(text, options));

    expect((await checked(tree.text)).trusted).toEqual(["kernel", "frontend"]);
    expect(await exit(tree.text)).toBe(0);
    expect(await exit(tree.text, { queries: [query, 'P<0.3 [F "fork"]'] })).toBe(0);
    expect(await exit(`${language === "pray" ? "#" : "//"} A remark.\n\n${tree.text.replaceAll("; ", ";\n")}`)).toBe(0);
    expect(await exit(tree.text, { queries: ['R{"node"}<=1.5 [F terminated]'] })).toBe(1);
    expect(await exit(tree.text, SUPERCRITICAL)).toBe(1);
    expect(await exit(tree.text.replace('"node"', '"node" 2'), { queries: [query] })).toBe(1);
    expect(await exit(tree.text.replace('label "fork"; f();', 'f(); label "fork";'))).toBe(1);
  });
});

describe("outcomes are shown in the program's names, and each can be asked for again", () => {
  test.each([
    [pray("{ int x = -uniform(2); bool odd = x != 0; }"), { "x=-1 & odd": "1/2", "x=0 & !odd": "1/2" }],
    [pray("{ int F = uniform(2); int state = 1; }"), { "(F)=0 & state=1": "1/2", "(F)=1 & state=1": "1/2" }],
    [pgcl("var c := A; var x := 1; { c := B; x := x / 3 } [0.3] { }"), { "c=A & x=1": "0.7", "c=B & x=1/3": "0.3" }],
    [pomc("u2[2] a; main() { a[1] = 3 {1:3} 2; }"), { "a[0]=0 & a[1]=2": "2/3", "a[0]=0 & a[1]=3": "1/3" }],
    [pomc("u2 g; main() { s2 g; g = -1; f(); } f() { g = 3; }"), { "[|g=3] & g=-1": "1" }],
    [pomc("main() { u1 x; x = uniform(0, 1); observe x; }"), { 'x=1 & !"rejected"': "1/2", '"rejected"': "1/2" }],
  ])("%j", async (program, outcomes) => {
    const entries = Object.entries(outcomes).map(([condition, value]) => [`P=? [F terminated & ${condition}]`, value]);
    expectAnswers({ results: (await prove(program)).results.slice(1, -1) }, Object.fromEntries(entries));
    await expectProved(program, Object.fromEntries(entries));
  });
});

describe("the header of a .pomc file", () => {
  const asking = (header, body = "b = true {1:3} false; while (b) { b = true; }") =>
    prove(pomc(`probabilistic query: ${header}; program: main() { bool b; u8 x; ${body} }`));

  test.each([
    ["approximate", { "P=? [F terminated]": "2/3", "P=? [F terminated & !b & x=0]": "2/3" }],
    [">= 1:2", { "P>=1/2 [F terminated]": "proved" }],
    ["< 0.5", { "P<0.5 [F terminated]": "refuted" }],
    ["quantitative; formula = F [main|b]", { "P=? [F [main|b]]": "1/3" }],
    ["qualitative; formula = F [main|b]", { "P>=1 [F [main|b]]": "refuted" }],
  ])("asks %s", async (header, expected) => expectAnswers(await asking(header), expected));

  test("is answered alone when there are many outcomes", async () => {
    const report = await asking("approximate", "x = uniform(0, 200);");
    expectAnswers(report, { "P=? [F terminated]": "1" });
    expect(report.notes).toEqual([expect.stringContaining("the outcomes are left out")]);
  });
});

describe("a condition on a local variable", () => {
  const countdown = pray("void f(int n) { if (n > 0) f(n - 1); } { f(uniform(4)); }");

  test.each(["P=? [G !(n>=3)]", 'P=? [G ("f" => n<3)]'])("holds or fails where it is in scope: %s", async (query) => {
    expect((await expectProved(countdown, { [query]: "3/4" })).notes).toEqual([]);
  });

  test.each(["P=? [G n<3]", "P=? [n<3 U terminated]"])("is false elsewhere, with a note: %s", async (query) => {
    expect((await expectProved(countdown, { [query]: "0" })).notes).toEqual([
      expect.stringContaining("n<3 counts as false"),
    ]);
  });
});

describe("what the languages define", () => {
  test.each([
    ["Pray divides as Java does", pray("{ int q = -7 / 2; int r = -7 % 2; }"), "q=-3 & r=-1", "1"],
    ["Pray's integers are unbounded", pray("{ int x = 4294967296; x *= x; }"), "x=18446744073709551616", "1"],
    ["&& is lazy", pray("bool f() { while true {} } { bool b = flip(1//3) && f(); }"), "!b", "2/3"],
    ["operands go left to right", pray("int f() { while true {} } { int x = f() + 1 / 0; }"), "true", "0"],
    ["abort never ends", pgcl("{ abort } [1/4] { skip }"), "true", "3/4"],
    ["the first procedure is pGCL's entry", pgcl("var x := 0; f() { x := 1 } g() { x := 2 }"), "x=1", "1"],
    ["words wrap at the wider operand", pomc("main() { u8 x, y; x = 3 + 1; y = 3u8 + 1; }"), "x=0 & y=4", "1"],
    ["an operand is widened by its own sign", pomc("main() { s8 x; x = 3u2 + -1s4; }"), "x=2", "1"],
    ["signed % has the divisor's sign", pomc("main() { s8 x; x = -7s8 % 2s8; }"), "x=1", "1"],
    ["/ binds tighter than *", pomc("main() { u8 x; x = 2u8 * 3u8 / 2u8; }"), "x=2", "1"],
    ["uniform includes its end", pomc("main() { u4 x; x = uniform(1, 4); }"), "x=4", "1/4"],
    ["Uniform excludes it", pomc("main() { u4 x; x = Uniform(1, 4); }"), "x=3", "1/3"],
    ["Bernoulli", pomc("main() { bool b; b = Bernoulli(2, 5); }"), "b", "2/5"],
    ["the last value takes the rest", pomc("main() { u2 x; x = 1 {1:2} 2 {1:3} 3; }"), "x=3", "1/6"],
    [
      "only & parameters are copied back",
      pomc("main() { u2[1] a, b; f(a, b); } f(u2[1] a, u2[1] &b) { a[0] = 1; b[0] = 2; }"),
      "a[0]=0 & b[0]=2",
      "1",
    ],
    [
      "a failed observe restores the globals",
      pomc("u4 g; main() { query f(); } f() { bool b; g = g + 1; b = true {1:2} false; observe b; }"),
      "g=1",
      "1",
    ],
    [
      "a failed observe goes to the nearest query",
      pomc(`main() { bool a; query f(a); } f(bool &a) { a = true {1:2} false; query g(a); }
        g(bool a) { bool b; b = true {1:2} false; observe a || b; }`),
      "a",
      "1/2",
    ],
  ])("%s", (_, program, condition, value) => expectProved(program, { [`P=? [F terminated & ${condition}]`]: value }));
});
