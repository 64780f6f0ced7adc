/** Walks on the stack, and sums that are held at a cap. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { labelName } from "../../query/show.js";
import { expectProved, pgcl, pray } from "./support/answers.js";
import { holdsAt } from "./support/atoms.js";
import { formula, player, read, tracer } from "./support/automata.js";
import { distributionOf, enumerate } from "./support/chance.js";
import { randomPrayWalk, randomSum, randomWalk } from "./support/endless.js";
import { Interpreter, interpret, parseProgram } from "./support/interpreter.js";
import { onGenerated, unlessRefused } from "./support/property.js";

const limits = { states: 4000 };
const expression = (text) => formula(`(${text})=0`).test.left;
const isStacked = ({ rules, start }) => rules.length > 0 && start[1].startsWith("[");
/** A scheduler that tosses a coin meets every choice. */
const tossing = (play) => (choose) => play((weights) => choose(weights ?? [Fraction.of(1, 2), Fraction.of(1, 2)]));

/** A variable that a rejected run has not come to declare counts as 0. */
function finalOf(syntax, value, { positions }) {
  const interpreter = new Interpreter(syntax, {});
  interpreter.frame.locals = new Map([["s", Fraction.ZERO], ["r", Fraction.ZERO], ...positions.at(-1).values]);
  const result = interpreter.value(value);
  return typeof result === "boolean" ? Number(result) : result;
}

describe.each([
  ["a walk", "pgcl", (seed) => randomWalk(seed), 18],
  ["a walk with choices", "pgcl", (seed) => randomWalk(seed, true), 18],
  ["a walk through calls", "pray", randomPrayWalk, 22],
  ["sums", "pray", randomSum, 16],
])("random programs with %s", (_, language, generate, maxSteps) => {
  test("steps, labels and final values have the interpreter's joint distribution", () =>
    onGenerated(generate, 10, async ({ text, atom, finals, random }) => {
      const syntax = parseProgram(language, text);
      const labels = random() < 0.6 ? [formula(atom())] : [];
      const values = random() < 0.6 ? [expression(finals[Math.floor(random() * finals.length)])] : [];
      const acceptedOnly = random() < 0.5;
      const request = { labels, finals: values, acceptedOnly, outcomes: false };
      const { model, outcomes } = await unlessRefused(() => read(language, text, { limits }).build(request));
      const runs = enumerate(
        tossing((choose) => interpret(syntax, { choose, maxSteps })),
        3000,
      );
      fc.pre(runs !== undefined);

      const show = (reached, status, steps, value) =>
        status === "cut"
          ? `${reached}`
          : `${reached} ${status} ${steps} ${values[0] && !(acceptedOnly && status === "rejected") && value()}`;
      const expected = distributionOf(runs, (run) => {
        const reached = labels.map(
          (label) => run.positions.find((position) => holdsAt(syntax, label, position))?.steps,
        );
        return show(reached, run.status, run.steps, () => finalOf(syntax, values[0], run));
      });
      const isRejected = (state) => outcomes.find((outcome) => outcome.state === state).condition === '"rejected"';
      const actual = distributionOf(enumerate(tossing(player(model, maxSteps))), ({ state, reached, steps, costs }) => {
        const status = state === undefined ? "cut" : isRejected(state) ? "rejected" : "ended";
        return show(
          labels.map((label) => reached.get(labelName(label))),
          status,
          steps,
          () => costs.get(model.costs.at(-1)[0]) ?? 0,
        );
      });
      expect(actual).toEqual(expected);
    }));
});

test("the trace of a walk has the interpreter's distribution", () =>
  onGenerated(randomWalk, 4, async ({ text, atom }) => {
    const [syntax, watched, length] = [parseProgram("pgcl", text), formula(atom()), 10];
    const trace = await unlessRefused(() => read("pgcl", text, { limits }).trace([watched], false));
    const runs = enumerate((choose) => interpret(syntax, { choose, maxPositions: length, maxSteps: 100 }), 2000);
    fc.pre(isStacked(trace.automaton) && runs?.every(({ result }) => result.steps <= 100));
    const letters = ({ positions }) =>
      Array.from({ length }, (_, i) => positions[i] ?? positions.at(-1)).map(
        (position) => position.kind + holdsAt(syntax, watched, position),
      );
    expect(
      distributionOf(
        enumerate(tracer(trace, length)),
        (positions) => `${positions.map(({ kind, holds }) => kind + holds)}`,
      ),
    ).toEqual(distributionOf(runs, (run) => `${letters(run)}`));
  }));

const walk = (start, p, up = 1, down = 1, test = "x > 0") =>
  pgcl(`var x := ${start}; var n := 0; while (${test}) { n := n + 1; { x := x - ${down} } [${p}] { x := x + ${up} } }`);
const SIZE = pray(`int size() {
  int total = 1;
  for (int kids = (1//2: 0 | 1//4: 1 | 1//4: 2); kids > 0; kids--) total += size();
  return total;
}
{ int s = size(); int other = size(); }`);

test.each([
  // A walk with the drift -d takes x/d steps, and one that drifts away comes back with (p/q)^x.
  [
    "a walk to 0",
    walk(1, "2/3"),
    { ast: "proved", "E=? [n]": "3", "Var=? [n]": "24", "P=? [F x=3]": "1/7", "P=? [F terminated & n<=3]": "22/27" },
  ],
  ["the fair walk", walk(5, "1/2"), { ast: "proved", past: "refuted", "P=? [F x>=20]": "1/4" }],
  [
    "a walk that drifts away",
    walk(3, "1/3"),
    {
      "P=? [F terminated]": "1/8",
      "P=? [F G x>5]": "7/8",
      "E=? [n given F terminated]": "9",
      "E=? [n given F x=3]": "9/8",
    },
  ],
  ["a far start", walk(1000000, "3/4"), { "E=? [n]": "2000000" }],
  ["strides", walk(12, "3/4", 8, 4), { "E=? [n]": "12" }],
  ["halves", walk(1, "2/3", "1/2", "1/2"), { "E=? [n]": "6" }],
  ["both sides of 0", walk(-2, "2/3", 1, 1, "x != 0"), { "P=? [F terminated]": "1/4" }],
  [
    "a bound that is a constant variable",
    pgcl("var N := 5; var x; while (x < N) { { x := x + 1 } [2/3] { x := x - 1 } }"),
    { "T=? [F terminated]": "46" },
  ],
  // The chance of k customers after a geometric time is geometric, with the least root of 2r^2 - 7r + 3 as its ratio.
  [
    "the final value of a walk",
    pray("{ int x = 0; while flip(5//7) prob { 3//5: x++; 2//5: if (x > 0) x--; } }"),
    { "E=? [x]": "1", "P=? [F terminated & x>=3]": "1/8" },
  ],
  [
    "a parameter",
    pray("void go(int x) { if (x > 0) go(x + (1//3: -1 | 2//3: 1)); } { go(2); }"),
    { "P=? [F terminated]": "1/4" },
  ],
  [
    "a total",
    SIZE,
    {
      "E=? [s]": "4",
      "Var=? [s]": "44",
      "E=? [s given F terminated & s<=2]": "6/5",
      "E=? [s+2*other]": "12",
      "P=? [F terminated & s<=2]": "5/8",
    },
  ],
  [
    "a remainder",
    pgcl("nat x\nbool go := true\nwhile (go) { { go := false } [1/2] { x := x + 1 } }\nobserve(x % 2 = 1)"),
    { 'P=? [F "rejected"]': "2/3", 'E=? [x given F terminated & !"rejected"]': "5/3" },
  ],
  [
    "choices",
    pgcl(
      "int x := 2; while (x > 0) { { { x := x - 1 } [2/3] { x := x + 1 } } [] { { x := x - 1 } [1/3] { x := x + 1 } } }",
    ),
    { "Pmin=? [F terminated]": "1/4", "Pmax=? [F terminated]": "1" },
  ],
  ["a result", pray("int f() { if flip(1//4) return 0; return 1 + f(); } { int s = f(); }"), { "E=? [s]": "3" }],
  [
    "an accumulator",
    pray("int f(int a) { if flip(1//4) return a; return f(a + 2); } { int s = f(1); }"),
    { "E=? [s]": "7" },
  ],
  [
    "results that a counter adds up",
    pray("int f() { int n = 0; while flip(1//2) n++; return n; } { int s = 0; while flip(3//4) s += f(); }"),
    { "E=? [s]": "3" },
  ],
])("%s", (_, program, expected) => expectProved(program, expected, { limits }));

test("a walk that has a bound keeps all its values, however large the program is", () => {
  const source = read("pray", "{ int n = 1; while (n > 0 && n < 6000) n += (1//2: 1 | 1//2: -1); }");
  expect(isStacked(source.build({ labels: [], outcomes: false }).model)).toBe(false);
});
