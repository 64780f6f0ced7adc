import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { exitStatesOf, headsOf, statesOf } from "../../model/heads.js";
import { printModel } from "../../frontend/print/index.js";
import { build, modelOf, read, refusal } from "./support.js";

const JOBS = `start s Job
  s Job [bold] -> s Job Job [0.7] | lost [0.3]
  s Job ["take care"] -> t Tidy [1/2]
  s Job ["take care"] -> s [1/2]
  t Tidy -> s [1]
  label "busy" = s *
  cost "fee" = s Job [1], s Job [bold] [2], * * [bold] [1/2]`;
const model = modelOf("jobs.ppda", JOBS);

test("a choice has a name, rules and costs", () => {
  expect(model.choices).toEqual([
    [
      "s",
      "Job",
      "bold",
      [
        ["0.7", "s", ["Job", "Job"]],
        ["0.3", "lost", []],
      ],
      [["fee", "2.5"]],
    ],
    [
      "s",
      "Job",
      "take care",
      [
        ["1/2", "t", ["Tidy"]],
        ["1/2", "s", []],
      ],
      [],
    ],
  ]);
  expect(model.costs).toEqual([["fee", [["s", "Job", "1"]]]]);
  expect(read("jobs.txt", JOBS)).toMatchObject({ hasChoices: true, costs: ["fee"], doubts: [] });
});

test("heads and states include those that only a choice has", () => {
  expect([[...statesOf(model)].sort(), [...exitStatesOf(model)].sort()]).toEqual([
    ["lost", "s", "t"],
    ["lost", "s"],
  ]);
  expect([...headsOf(model, DEFAULT_LIMITS)].map((head) => head.join(" ")).sort()).toEqual([
    "lost Job",
    "s Job",
    "t Tidy",
  ]);
});

test("each choice is balanced on its own", () => {
  const text = "s Z [a] -> s [1/4] | s Z [1/4]\ns Z [b] -> s [1]";
  expect(modelOf("m.ppda", text, { weights: "normalize" }).choices[0][3].map(([weight]) => weight)).toEqual([
    "1/2",
    "1/2",
  ]);
  expect(read("m.ppda", text).doubts[0]).toMatch(/"s Z \[a\]" sum to 0.5/);
});

test("the last step keeps the start's choices", () => {
  const wrapped = build(read("jobs.ppda", JOBS), "terminated");
  const [[, , name, moves, paid]] = wrapped.choices.filter(([, symbol]) => symbol === wrapped.start[1]);
  expect([name, moves.map(([, , push]) => push), paid]).toEqual([
    "bold",
    [["Job", "Job", "#end"], ["#end"]],
    [["fee", "2.5"]],
  ]);
});

test("choices are printed as they are read, drawn, and refused as equations", () => {
  expect(modelOf("m.ppda", printModel(model, "ppda"))).toEqual(model);
  expect(printModel(model, "dot")).toMatch(/h0 -> c0 \[label="bold\\nfee: 2.5"[^]*c0 -> h0 \[label="0.7/);
  expect(refusal(() => printModel(model, "pps"))).toMatch(/choices has no polynomial equations/);
});

test.each([
  ["s Z [a] -> s [1]\ns Z -> s [1]", /^2:1: .*with and without the name of a choice/],
  ["s Z -> s [1]\ns Z [a] -> s [1]", /^2:1: .*with and without/],
  ["s Z [a] -> s [1] | s [1]", /"s Z \[a\]" sum to 2/],
  ["s Z [] -> s [1]", /^1:6: expected the name of a choice/],
  ['s Z [a] -> s [1]\ncost "c" = s Z [b] [1]', /^2:12: "s Z" has no choice "b"/],
])("refuses %j", (text, message) => expect(refusal(() => read("m.ppda", text))).toMatch(message));
