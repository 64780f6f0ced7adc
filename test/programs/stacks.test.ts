/** `depth` and `stack("...")`. Random programs get them as atoms in agreement.test.ts. */
import { describe, expect, test } from "vitest";
import { refusal } from "../frontend/support.js";
import { expectProved, pgcl, pomc, pray } from "./support/answers.js";
import { formula, read } from "./support/automata.js";

describe("depth", () => {
  test("is the height of a branching process", () => {
    let tallerThan = 1;
    for (let depth = 1; depth <= 10; depth++) tallerThan = 0.4 * (1 - (1 - tallerThan) ** 2);
    return expectProved(pray("void walk() { if flip(2//5) { walk(); walk(); } } { walk(); }"), {
      [`P>${tallerThan * 0.9999} [F depth>10]`]: "proved",
      [`P<${tallerThan * 1.0001} [F 10<depth]`]: "proved",
    });
  });

  test.each([
    pray("void f() { if flip(1//2) f(); } { f(); }"),
    pgcl("f() { { f() } [1/2] { } } f()"),
    pomc("main() { query f(); } f() { bool b; b = true {1:2} false; if (b) { query f(); } }"),
  ])("counts tail calls, and not the entry: $text", (program) =>
    expectProved(program, {
      "P=? [F depth=4]": "1/8",
      "P=? [G 2*depth<5]": "3/4",
      "P=? [F [f|depth>=3]]": "1/4",
      "P=? [F G depth=0]": "1",
      "P=? [G F depth>1]": "0",
    }),
  );

  test("is the user's own variable or constant, where there is one", async () => {
    await expectProved(pray("void f(int depth) {} { f(7); }"), { "P=? [F depth=7]": "1", "P=? [F depth=1]": "0" });
    await expectProved(pray("{ int n = depth; }"), { "P=? [F n=depth]": "1" }, { constants: { depth: "7" } });
  });
});

test("a pattern spells the whole stack, top first", () =>
  expectProved(pgcl("f() { { g() } [1/2] { } } g() { { f() } [1/3] { } } f()"), {
    'P=? [F stack("f g .*")]': "1/6",
    'P=? [F stack("g f main")]': "1/2",
    'P=? [F stack("g f")]': "0",
    'P=? [G stack("g? (f g)* f main | main?")]': "1",
    'P=? [F stack("") & !terminated]': "0",
    'P=? [G (stack("g .*") => F stack("[^g] .*"))]': "1",
  }));

test.each([
  ["depth>n", "in depth>n: depth can only be compared with a constant"],
  ["depth%2=0", "depth can only be compared with a constant"],
  ['stack("h .*")', 'no procedure "h"; its procedures are "f", "main"'],
  ['stack("f (")', "in the stack pattern"],
])("%s is refused", (text, message) => {
  const source = read("pray", "void f(int n) {} { f(1); }");
  expect(refusal(() => source.build({ labels: [formula(text)], outcomes: false }))).toContain(message);
});
