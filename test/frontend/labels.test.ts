import fc from "fast-check";
import { expect, test } from "vitest";
import { STEP_COST } from "../../common/names.js";
import { headsWhere } from "../../frontend/stacks/labels.js";
import { printModel } from "../../frontend/print/index.js";
import { labelName } from "../../query/show.js";
import { automaton } from "./arbitraries.js";
import { build, formula, read, refusal, run, symbolsIn } from "./support.js";

const JOB = `start q Job
  q Job -> q Work Tidy [1/2] | r [1/2]
  q Work -> q [1/2] | lost [1/2]
  q Tidy -> q [1]
  label "busy" = q Job, q Work
  cost "fee" = q Job [10], q Tidy [1]`;
const source = read("job.ppda", JOB);
const reach = (text, cost) => run(build(source, text), 10, { target: labelName(formula(text)), cost });

test.each([
  ['"busy"', 1],
  ["state=lost", 1 / 4],
  ["state=r", 1 / 2],
  ["terminated", 3 / 4],
  ["terminated & state!=r", 1 / 4],
  ["!busy & !terminated", 1 / 2],
  ['!"busy"', 1],
  ["false", 0],
])("reaches %s with probability %d", (text, probability) => expect(reach(text).reached).toBe(probability));

test("the last step costs nothing, and the start keeps its cost", () => {
  expect(reach("terminated", STEP_COST).paid).toBe(1 + 1 / 2 + 1 / 2);
  expect(reach("terminated", "fee").paid).toBe(10 + 1 / 4);
});

test("a model is wrapped only if a formula can hold at the end", () => {
  expect(build(source, '"busy"')).toEqual(build(source));
  expect(build(source, '"busy" & state=q').rules).toEqual(build(source).rules);
});

test("wrapping changes neither the outcomes nor the steps", () => {
  fc.assert(
    fc.property(automaton, (model) => {
      const wrapped = build(read("m.ppda", printModel(model, "ppda")), "terminated");
      const before = run(model, 15);
      const after = run(wrapped, 15, { target: "(terminated)", cost: wrapped.costs && STEP_COST });
      expect(after.reached).toBeCloseTo(
        [...before.ended.values()].reduce((a, b) => a + b, 0),
        12,
      );
      expect(after.paid).toBeCloseTo(before.paid, 12);
    }),
  );
});

test("a nonterminal holds while it is on top", () => {
  const model = build(read("g.pcfg", "S -> A B [1]\nA -> [1]\nB -> [1]"), 'A | "B"');
  expect([symbolsIn(model, '(A | "B")'), symbolsIn(model, "B")]).toEqual([["A", "B"], ["B"]]);
  expect(refusal(() => build(read("g.pcfg", "S -> [1]"), '"T"'))).toMatch(/no nonterminal "T"; .* are "S"/);
});

test.each([
  ['"idle"', /no label "idle"; its labels are "busy"/],
  ["state=x", /no state "x"; its states are "q", "r", "lost"/],
  ["x>1", /has no variables/],
])("refuses %s", (text, message) => expect(refusal(() => build(source, text))).toMatch(message));

test("headsWhere judges from the model alone, or not at all", () => {
  const plain = build(source);
  expect([...headsWhere(plain, formula('!"busy" & state!=r'))]).toEqual([
    ["q", "Tidy"],
    ["lost", "Tidy"],
  ]);
  for (const text of ["terminated", '"idle"', "state=x", "x>1", "busy", 'F "busy"'])
    expect(headsWhere(plain, formula(text))).toBeUndefined();
});

test.each(['!"busy"', "state=lost", '"busy" => state=r'])("headsWhere confirms the label built for %s", (text) => {
  const model = build(source, text);
  expect([...headsWhere(model, formula(text))].sort()).toEqual(model.labels.at(-1)[1].toSorted());
});
