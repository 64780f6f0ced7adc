/** The statements that the literature and Java lead people to write. */
import { expect, test } from "vitest";
import { expectProved, pgcl, pomc, pray } from "./support/answers.js";
import { read } from "./support/automata.js";

test.each([
  [
    pomc("main() { u2 x; x = 1; query f(); } f() {}"),
    { "T=? [F qry]": "1", "T=? [F x=1]": "1", "P=? [F<=1 qry]": "1", 'T=? [F "f"]': "2" },
  ],
  [pgcl("var x := 0; x := 1; abort"), { "T=? [F x=1]": "1" }],
])("a statement that begins with a position takes its step after that: %j", (program, expected) =>
  expectProved(program, expected),
);

test.each([
  [
    pgcl("nat a, b; a := unif(1, 6); b := unif(1, 6); observe(a + b >= 10)"),
    { 'P=? [F "rejected"]': "5/6", 'P=? [F terminated & a=6 given F terminated & !"rejected"]': "1/2" },
  ],
  [
    pgcl("const N := 3; nat i; nat s; bool b; while (i < N) { s := s + bernoulli(1/3); i := i + 1 }"),
    { "E=? [s]": "1" },
  ],
  // Each throw but the last shows 2 or 4.
  [
    pgcl("nat d, n; roll() { n := n + 1; d := unif(1, 6); observe(d % 2 = 0) } while (d != 6) { roll() }"),
    { 'E=? [n given F terminated & !"rejected"]': "3/2" },
  ],
  [pgcl("nat d := unif(1, 6)"), { "Var=? [d]": "35/12", "E=? [d given F d>4]": "11/2" }],
  // A failed call takes back what it did.
  [pgcl("var n := 1; f() { n := n + 5; observe false } n := n + 1; f()"), { "E=? [n]": "2" }],
  [
    pray("{ int[3] seen; for (int i = 0; i < 2; i++) seen[uniform(seen.length)]++; }"),
    { "P=? [F terminated & seen[0]=2]": "1/9", "E=? [seen[1]]": "2/3" },
  ],
  [
    pray("int sum(int[2] a) { return a[0] + a[1]; } { int[] a = {uniform(2), 2}; int s = sum(a); observe s > 2; }"),
    { 'P=? [F "rejected"]': "1/2" },
  ],
  // The new words are not reserved.
  [
    pgcl("var observe := 1; var nat := 2; var unif := 3; const() { observe := nat + unif } const()"),
    { "E=? [observe]": "5" },
  ],
  [pray('void observe(bool b) { label "seen"; } { int new = 1; observe(new == 0); }'), { 'P=? [F "seen"]': "1" }],
])("%j", (program, expected) => expectProved(program, expected));

test.each([
  ["3 + 1", "it is 0 and not 4"],
  ["x + (2 * 3)", "it is 2 and not 6"],
  ["1 - 2", "it is 3 and not -1"],
  ["3u8 + 1", undefined],
  ["x + 3 + 1", undefined],
])("a constant expression of MiniProb gets a note if it wraps: %s", (value, note) => {
  const { notes } = read("miniprob", `main() { u8 x;\nx = ${value}; }`);
  expect(notes).toEqual(note ? [expect.stringMatching(`^test.pomc:2: .*${note}`)] : []);
});

test("a change to an array parameter gets a note, since the caller does not see it", () => {
  expect(read("pray", "void f(int[2] a) { a[0] = 1; } { int[2] a; f(a); }").notes).toEqual([
    expect.stringContaining("a is a copy"),
  ]);
});
