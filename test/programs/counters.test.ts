/** Final values, and counters that only grow. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { accruedName, finalName, valueNamedBy } from "../../frontend/programs/finals.js";
import { labelName } from "../../query/show.js";
import { refusal } from "../frontend/support.js";
import { expectProved, pgcl, pray } from "./support/answers.js";
import { holdsAt } from "./support/atoms.js";
import { formula, player, read } from "./support/automata.js";
import { distributionOf, enumerate } from "./support/chance.js";
import { randomPgcl } from "./support/generate.js";
import { interpret, parseProgram } from "./support/interpreter.js";
import { onGenerated, unlessRefused } from "./support/property.js";

const expression = (text) => formula(`(${text})=0`).test.left;
const built = (language, text, { labels = [], finals = [], states = 3000 }) =>
  read(language, text, { limits: { states } }).build({
    labels: labels.map(formula),
    finals: finals.map(expression),
    outcomes: false,
  });

const GEOMETRIC = "var n := 0; var done := false; while (!done) { n := n + 1; { done := true } [1/4] { skip } }";
const TREE = "var n := 0; f() { n := n + 1; { skip } [2/3] { f(); f() } }";

test("with a counter in a random program, labels and final values have the interpreter's distribution", () => {
  const withCounter = (seed) => {
    const text = randomPgcl(seed, false).text.replace(
      /cost "fuel" 2;|skip;/g,
      seed % 2 ? "n := n + 1;" : "n := x * x + n;",
    );
    const atoms = ["n>2", "n=1", "terminated & 2*n<=5", "!(n<1.5) & y"];
    return { text: `var n := ${seed % 3}; ${text.replace("while (y)", "while (n < 2)")}`, atoms };
  };
  const [value, maxSteps] = ["3*n+x*x", 16];
  return onGenerated(withCounter, 20, async ({ text, atom }) => {
    const [syntax, target] = [parseProgram("pgcl", text), atom()];
    const runs = enumerate((choose) => interpret(syntax, { choose, maxSteps }), 400);
    fc.pre(runs !== undefined);
    const { model } = await unlessRefused(() => built("pgcl", text, { labels: [target], finals: [value] }));
    const [cost] = model.costs.at(-1);
    const expected = distributionOf(runs, ({ positions, status }) => {
      const [n, x] = ["n", "x"].map((name) => positions.at(-1).values.get(name));
      const reached = positions.find((position) => holdsAt(syntax, formula(target), position));
      return `${reached?.steps} ${status === "ended" && n.mul(Fraction.of(3)).add(x.mul(x))}`;
    });
    const actual = distributionOf(enumerate(player(model, maxSteps)), ({ state, reached, costs }) => {
      return `${reached.get(labelName(formula(target)))} ${state !== undefined && (costs.get(cost) ?? 0)}`;
    });
    expect(actual).toEqual(expected);
  });
});

describe("a counter needs no bound", () => {
  test.each([
    [pgcl(GEOMETRIC), { "P=? [F terminated & n<=3]": "37/64", "P=? [F n=5]": "81/256", "P=? [F G 2*n<5]": "7/16" }],
    // A tree has 1 node with probability 2/3, and 3 nodes with probability 1/3 * (2/3)^2.
    [pgcl(TREE), { "P=? [F terminated & n<=3]": "22/27" }],
    [pgcl("var n := 0; f() { { skip } [1/2] { f(); n := n + 1/2 } }"), { "P=? [F n>=1]": "1/4" }],
    [pray("{ int n = 0; while flip(1//2) n += uniform(2); }"), { "P=? [F terminated & n=0]": "2/3" }],
    [
      pgcl('var n; n := 2; while (true) { n := n + 1; if (n = 9) { label "nine" } }'),
      { 'P=? [F "nine"]': "1", 'P=? [G F "nine"]': "0" },
    ],
  ])("%j", (program, expected) => expectProved(program, expected, { limits: { states: 3000 } }));

  test.each([
    ["is reset", "var n := 0; while (true) { { n := n + 1 } [1/2] { n := 0 } }", "n=3"],
    ["falls again", "var n := 0; var d := 1; while (true) { n := n + d; { d := -d } [1/2] { } }", "n=3"],
  ])("one that %s goes on the stack", (_, text, target) => {
    expect(built("pgcl", text, { labels: [target] }).model.rules.some(([, symbol]) => symbol === "<add 1>")).toBe(true);
  });

  test.each([
    ["is read in another way", GEOMETRIC, "n*n%2=1"],
    ["is compared with a variable", `var k := unif(2, 3); ${GEOMETRIC}`, "n>k"],
  ])("but one that %s is not cut off", (_, text, target) => {
    expect(refusal(() => built("pgcl", text, { labels: [target] }))).toContain("n may grow without bound");
  });
});

test("a counter that has a bound keeps all its values, however large the program is", () => {
  const text = `var n := 0; var i := 0; var ok := false;
    try() { { ok := true; n := n + 1 } [1/2] { skip } }
    while (i < 40) { i := i + 1; ok := false; { while (!ok) { try() } } [1/2] { skip } }`;
  expect(refusal(() => built("pgcl", text, { labels: ["n=1"], finals: ["n*n"], states: 20_000 }))).toContain(
    "--max-states",
  );
  const { model } = built("pgcl", text, { labels: ["terminated & n=1"], states: 200_000 });
  expect(model.rules.some(([state]) => state === "n=40")).toBe(true);
});

test.each([
  [GEOMETRIC, { "E=? [n]": "4", "E=? [2*n+1]": "9", "E=? [n-1]": "3", "E=? [done]": "1" }],
  [`${GEOMETRIC} { skip } [1/2] { abort }`, { "E=? [n]": "2" }],
  [TREE, { "E=? [n]": "3" }],
  // Half of these trees are finite, and those are distributed as the trees above.
  [TREE.replace("2/3", "1/3"), { "E=? [n]": "3/2" }],
  [GEOMETRIC.replace("{ skip }", "{ { skip } [] { done := true } }"), { "Emin=? [n]": "1", "Emax=? [n]": "4" }],
])("expected final values: %s", (text, expected) => expectProved(pgcl(text), expected, { limits: { states: 3000 } }));

describe("the cost of a final value", () => {
  test.each([
    ["a bounded value", "var n := 0; { n := 2 } [1/2] { n := 5; abort }", finalName],
    ["a counter, where every run ends", GEOMETRIC, finalName],
    ["a counter, where some run does not", `${GEOMETRIC} { skip } [1/2] { abort }`, accruedName],
    [
      "a counter, where every scheduler ends the run",
      GEOMETRIC.replace("{ skip }", "{ { skip } [] { done := true } }"),
      finalName,
    ],
    [
      "a counter, where one scheduler does not",
      GEOMETRIC.replace("{ skip }", "{ skip } { skip } [] { done := false }"),
      accruedName,
    ],
    ["a counter under recursion", TREE, accruedName],
  ])("is named for what its total means: %s", (_, text, nameOf) => {
    const [name] = built("pgcl", text, { finals: ["n"] }).model.costs.at(-1);
    expect([name, valueNamedBy(name)]).toEqual([nameOf(expression("n")), "n"]);
  });

  test.each([
    ["pgcl", "var n := 0; { n := -1 } [1/2] { skip }", "n", "the final value -1 is negative"],
    ["pgcl", GEOMETRIC, "n-2", "the final value -1 is negative"],
    ["pgcl", GEOMETRIC, "n*n", "n may grow without bound"],
    ["pgcl", "var who := A; skip", "who", "a symbolic value is no number"],
    ["pray", "void f(int k) {} { int n = 0; f(n); }", "k", "k is unknown at the end; it can name n"],
    ["pray", "{ if flip(1//2) return; int n = 1; }", "n", "n can end without a value"],
  ])("is refused where it has no meaning: %s %j, %s", (language, text, value, message) => {
    expect(refusal(() => built(language, text, { finals: [value] }))).toContain(message);
  });
});
