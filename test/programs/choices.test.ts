/** pGCL's `{ ... } [] { ... }`. The best that a scheduler can do must be the same in the model as in the program. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { labelName } from "../../query/show.js";
import { refusal } from "../frontend/support.js";
import { holdsAt } from "./support/atoms.js";
import { formula, player, read } from "./support/automata.js";
import { optima } from "./support/chance.js";
import { randomPgcl } from "./support/generate.js";
import { interpret, parseProgram } from "./support/interpreter.js";
import { onGenerated, unlessRefused } from "./support/property.js";

const built = (text, ...labels) => read("pgcl", text).build({ labels: labels.map(formula), outcomes: false });
const effectsOf = ({ rules, choices = [] }) => [
  ...rules.map((rule) => rule.slice(2)),
  ...choices.flatMap((choice) => choice[3]),
];
const statesOf = (model) => [...new Set(effectsOf(model).map(([, next]) => next))];
const isFlat = (model) => statesOf(model).length === 1 && effectsOf(model).every(([, , push]) => push.length <= 1);

/** Whether each label was reached, whether the run ended, and if so what it paid. */
function figures(reached, ended, { steps, costs }) {
  const paid = ["calls", "fuel"].map((name) => (ended && costs.get(name)) || Fraction.ZERO);
  return [...[...reached, ended, ended && steps].map((figure) => Fraction.of(Number(figure))), ...paid];
}

function optimaOf(model, labels, maxSteps) {
  const play = player(model, maxSteps);
  return optima((choose) => {
    const run = play(choose);
    return figures(
      labels.map((label) => run.reached.has(labelName(label))),
      run.state !== undefined,
      run,
    );
  }, Infinity);
}

test.each([
  ["bounded programs, in full", true, 10_000],
  ["recursive programs, up to a number of steps", false, 14],
])("the least and greatest values are the interpreter's: %s", (_, bounded, maxSteps) =>
  onGenerated(
    (seed) => randomPgcl(seed, bounded, true),
    12,
    async ({ text, atom }) => {
      const [source, syntax] = [read("pgcl", text, { limits: { states: 5000 } }), parseProgram("pgcl", text)];
      const labels = [atom(), `terminated & ${atom()}`].map(formula);
      const { model } = await unlessRefused(() => source.build({ labels, outcomes: false }));
      fc.pre(model.choices !== undefined);
      const expected = optima((choose) => {
        const run = interpret(syntax, { choose, maxSteps });
        const reached = labels.map((label) => run.positions.some((position) => holdsAt(syntax, label, position)));
        return figures(reached, run.status === "ended", run);
      }, 300);
      fc.pre(expected !== undefined);
      expect(optimaOf(model, labels, maxSteps).map(String)).toEqual(expected.map(String));
      if (bounded) expect(isFlat(model)).toBe(true);
    },
  ),
);

describe("what a scheduler knows", () => {
  const [COIN, GUESS] = ["{ coin := 0 } [1/2] { coin := 1 }", "{ guess := 0 } [] { guess := 1 }"];
  const head = "var coin := 0; var guess := 0;";
  const range = (text, target) => String(optimaOf(built(text, target).model, [formula(target)], 12)[0]);

  test.each([
    ["no coin that is still to fall", `${GUESS} ${COIN}`, "0.5,0.5"],
    ["a coin that has fallen", `${COIN} ${GUESS}`, "0,1"],
    ["the same in a callee that never reads it", `f() { ${GUESS} } ${COIN} f()`, "0,1"],
  ])("%s", (_, body, expected) => expect(range(head + body, "terminated & coin=guess")).toBe(expected));

  test("under recursion, the head of a choice holds the caller's coin", () => {
    const { model, wording } = built(
      `${head} f() { { f(); f() } [1/3] { ${GUESS} } } ${COIN} f()`,
      "terminated & coin=guess",
    );
    const coins = model.choices.map(([state, symbol]) => wording.head(state, symbol)[wording.columns.indexOf("coin")]);
    expect(new Set(coins)).toEqual(new Set(["0", "1"]));
  });

  test("it cannot hide a state by spinning in it", () =>
    expect(range("var err := 0; err := 1; while (true) { { skip } [] { err := 0 } }", "err=1")).toBe("1,1"));
});

describe("the shape of the model", () => {
  test.each(["terminated & hit>0", "hit=1"])("tail recursion needs no stack: %s", (target) => {
    const text = "var hit := 0; shoot() { { { hit := 1 } [1/3] { shoot() } } [] { { hit := 2 } [1/2] { hit := 1 } } }";
    expect(isFlat(built(text, target).model)).toBe(true);
  });

  test("a variable that cannot matter adds no exit state", () => {
    const { model } = built("var n := 0; f() { { n := n + 1 } [1/2] { { f(); f() } [] { f(); f(); f() } } }");
    expect([isFlat(model), statesOf(model)]).toEqual([false, ["ok"]]);
  });
});

test("a choice is worded by its place, its callers and the variables that matter", () => {
  const text = "var x := 1; var idle := 7;\nf() {\n  { x := x + 1 } [] { skip }\n}\nf();\nf(); skip";
  const { model, wording } = built(text, "terminated & x=2");
  const rows = model.choices.map(([state, symbol, name]) => [
    ...wording.head(state, symbol),
    wording.choice(state, symbol, name),
  ]);
  expect(wording.columns).toEqual(["line", "column", "procedure", "waiting calls", "x"]);
  expect(rows.map((row) => row.join(" ")).sort()).toEqual(
    ["5:1 1", "6:1 1", "6:1 2"].flatMap((rest) => [`3 18 f ${rest} left`, `3 18 f ${rest} right`]),
  );
});

test("a program with choices says so, and has no trace", () => {
  const source = read("pgcl", "{ skip } [ ] { abort }");
  expect([source.hasChoices, read("pgcl", "{ skip } [1] { abort }").hasChoices]).toEqual([true, false]);
  expect(refusal(() => source.trace([]))).toContain("a program with choices ([]) takes no general temporal formula");
});
