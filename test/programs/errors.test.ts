import { describe, expect, test } from "vitest";
import { refusal } from "../frontend/support.js";
import { formula, read } from "./support/automata.js";
import { project } from "../support/project.js";

const built = (language, text, options) => () => read(language, text, options).build({ labels: [], outcomes: true });

/** The fault is where `¦` stands. */
function expectRefused(language, marked, message) {
  const before = marked.split("¦")[0].split("\n");
  const found = refusal(built(language, marked.replace("¦", "")));
  expect(found).toMatch(new RegExp(`^${before.length}:${before.at(-1).length + 1}: `));
  expect(found).toContain(message);
}

test.each([
  ["pray", "{\n  int x = 1\n¦}", 'expected ";" or an operator but "}" found'],
  ["pray", "void f() {}\n¦", "needs a last block"],
  ["pray", "{ int x = 0; ¦// zero\n}", "a comment starts with #"],
  ["pray", "¦/* a walk */ {}", "a comment starts with #"],
  ["pray", "{ ¦int[] a; }", "needs its size"],
  ["pray", "{ ¦int[2][2] a; }", "one dimension"],
  ["pray", "{ ¦int[2] a = 0; }", "an array starts as"],
  ["pray", "void f(¦int[] a) {} {}", "needs its size"],
  ["pray", "¦int[2] f() {} {}", "cannot return an array"],
  ["pray", "{ while true { ¦break; } }", 'no "break"'],
  ["pray", "{ ¦double p = 0.5; }", "types are int and bool"],
  ["pray", "¦int g = 0;\n{}", "no global variables"],
  ["pray", `{ bool b = ${"flip(".repeat(60)}¦; }`, "expected a name or an expression"],
  ["pgcl", "{ skip }\n[] ¦skip", 'expected "{"'],
  ["pgcl", "f(¦n) { skip }", 'expected ")"'],
  ["pgcl", "skip; /* open¦", "not closed"],
  ["miniprob", "main() {\n  u2 x ¦= 1; }", "variables start at 0"],
  ["miniprob", "main() { ¦int x; }", "has a width"],
  ["miniprob", "main() { u2 x; x = 1; ¦u2 y; }", "declarations come before"],
  ["miniprob", "main() { ¦return; }", "no return"],
  ["miniprob", "main() { if (¦*) {} }", "nondeterministic"],
  ["miniprob", "main() { ¦throw; }", "exceptions"],
  ["miniprob", "¦formulas = F ret; program: main() {}", "without probabilities"],
  ["miniprob", "probabilistic query: ¦qualitative;\nprogram: main() {}", "needs a line"],
  ["miniprob", "probabilistic query: qualitative;\nformula = F ¦XBd call;\nprogram: main() {}", "XBd is outside"],
])("a syntax error in %s: %j", expectRefused);

test.each([
  ["pray", "{ int x = ¦flip(0.5); }", "expected an int here, but this is a bool"],
  ["pray", "{ if (¦1) {} }", "expected a bool here"],
  ["pray", "{ int x = 1¦//2; }", "this is a fraction"],
  ["pray", "{ bool b = flip(1¦/2); }", "write a probability with //"],
  ["pray", "{ int x = ¦N; }", "--const N=VALUE"],
  ["pray", "void f() { ¦g = 1; }\n{ int g = 0; f(); }", "g is not a declared variable"],
  ["pray", "{ int x = 0;\n  ¦int x = 1; }", "already declared"],
  ["pray", "void f(int n) {}\n{ ¦f(); }", "takes 1 argument, and is given 0"],
  ["pray", "void f() {}\n{ int x = ¦f(); }", "returns no value"],
  ["pray", "int f() { ¦return; }\n{ f(); }", "must return a value"],
  ["pray", "void f() {}\n¦void f() {}\n{}", "already a procedure"],
  ["pray", '{ ¦cost "calls"; }', "built in"],
  ["pray", "{ int n = 2; int[¦n] a; }", "constants from --const"],
  ["pray", "{ int[¦0] a; }", "at least one element"],
  ["pray", "{ ¦int[2] a = {1, 2, 3}; }", "has 2 elements, and is given 3"],
  ["pray", "void f(int[3] a) {} { int[2] a; f(¦a); }", "same type and length"],
  ["pray", '{ observe true; ¦label "rejected"; }', "built in"],
  ["pgcl", "const N := 3; ¦N := 4", "N is a constant"],
  ["pgcl", "bool b; b := ¦1", "expected a bool"],
  ["pgcl", "¦x := 1", "declare it with var"],
  ["pgcl", "var x := true;\nx := ¦1", "expected a bool"],
  ["pgcl", "f() { ¦var x := 1 }", "variables are global"],
  ["pgcl", "¦g()", "no procedure named g"],
  ["miniprob", "main() { u2[2] a; ¦a = 1; }", "needs an index"],
  ["miniprob", "main() { u2 x; ¦x[0] = 1; }", "not an array"],
  ["miniprob", "main() { f(¦1); }\nf(u2 &x) {}", "since it is copied back"],
  ["miniprob", "main() { u2[3] a; f(¦a); }\nf(u2[2] a) {}", "same type and length"],
  ["miniprob", "main() { u0 ¦x; }", "at least one bit"],
])("a type error in %s: %j", expectRefused);

test.each([
  ["pray", "void f(int n) {\n  ¦int y = 6 / n;\n  f(n - 1);\n}\n{ f(3); }", "division by zero (in f, with n=0)"],
  ["pray", "{ int n = uniform(4); bool b = ¦flip(n//2); }", "the probability 1.5 is above 1 (in main, with n=3"],
  ["pray", "{ bool b = ¦flip(-1//2); }", "is negative"],
  ["pray", "{ ¦prob { 1//2: return; 1//3: return; } }", "sum to 5/6, not to 1"],
  ["pray", "{ int x = ¦uniform(0); }", "nothing to draw"],
  ["pray", "¦int f(int n) { if (n > 0) return 1; }\n{ f(0); }", "ends without returning a value (in f"],
  ["pray", '{ ¦cost "c" -1; }', "the cost -1 is negative"],
  ["pray", "{ int[2] a; ¦a[uniform(3)]++; }", "out of range for a"],
  ["pgcl", "nat x; ¦x := x - 1", "x would fall below 0"],
  ["pgcl", "int x := 3; ¦x := x / 2", "x would get a fraction"],
  ["pgcl", "nat x [0, 5]; ¦x := unif(1, 6)", "x would rise above 5"],
  ["pgcl", "var x := 1/2; x := ¦unif(x, 2)", "must be whole numbers"],
  ["pgcl", "var x := 2;\n¦{ skip } [x] { skip }", "above 1 (in main, with x=2)"],
  ["pgcl", "var x := 1; { x := 0 } [1/2] { skip }; ¦x := 1 / x", "division by zero (in main, with x=0)"],
  ["miniprob", "main() { u2[2] a; u2 i; i = uniform(0, 2);\n¦a[i] = 1; }", "out of range for a, which has 2 elements"],
  ["miniprob", "main() { u2 x; x = ¦1 {1:2} 2 {2:3} 3; }", "sum to 7/6"],
])("a run-time error in %s: %j", expectRefused);

test.each([
  ["pray", "{ int x = uniform(2); if (x != 0) x = 6 / x; }"],
  ["pray", "{ if flip(0) { int x = 1 / 0; } }"],
  ["pgcl", "var x := 0; abort; x := 1 / x"],
  ["miniprob", "main() { u2[2] a; u2 i; i = uniform(0, 2); observe i < 2; a[i] = 1; }"],
])("an error that no run reaches is none, in %s: %j", (language, text) => {
  expect(refusal(built(language, text))).toBe("accepted");
});

test.each([
  ['"nope"', 'no label "nope"; its labels are "f", "main"'],
  ["y=1", "names y, which is unknown there; it can name the variables x, n"],
  ["terminated & n=1", "names n, which is unknown there; it can name the variables x;"],
  ["[g|n==1]", "no procedure g"],
  ["x", "expected a bool"],
  ["1/x=1", "the formula fails here: division by zero"],
])("a formula that does not fit the program: %s", (text, message) => {
  const source = read("pray", "void f(int n) {} { int x = 0; f(x); }");
  expect(refusal(() => source.build({ labels: [formula(text)], outcomes: false }))).toContain(message);
});

test.each(["pray", "pgcl", "miniprob"])("an empty %s file is refused", (language) => {
  expect(refusal(built(language, "\n"))).toContain("the file is empty");
});

test("a constant that the program does not use is refused", () => {
  expect(refusal(built("pray", "{ int x = N; }", { constants: { N: "1", M: "2" } }))).toContain("gives M, but");
});

describe("includes", () => {
  const including = (files) =>
    refusal(built("miniprob", 'include = "lib/a.inc";\nmain() { f(); }', { siblings: files }));

  test("are relative to the file that has them, and not read in comments", () => {
    const a = '// include = "no";\n/* include = "no"; */ include = "../b.inc";';
    expect(including({ "lib/a.inc": a, "b.inc": "f() {} // no line end" })).toBe("accepted");
  });

  test("must exist, and must not go round", () => {
    expect(including({})).toBe("1:1: the included file lib/a.inc cannot be found");
    expect(including({ "lib/a.inc": '\ninclude = "a.inc";' })).toBe("2:1: a.inc includes itself");
  });

  test("leave the lines after them their numbers", () => {
    expect(including({ "lib/a.inc": "\n\n\ng() {}" })).toBe("2:10: there is no procedure named f");
  });
});

test("the command shows the file, the line and a marker, and exits with 2", () => {
  const { ppcert } = project({
    "main.pomc": 'main() { f(); }\ninclude = "lib/f.inc";\n',
    "lib/f.inc": "f() {\r\n\tu2 x;\r\n\tx = 1 / x;\r\n}\r\n",
  });
  expect(ppcert(["prove", "main.pomc"])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: "lib/f.inc:3:2: division by zero (in f, with x=0)\n   x = 1 / x;\n   ^\n",
  });
});
