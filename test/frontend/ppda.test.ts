import { expect, test } from "vitest";
import { costsOf, modelOf, read, refusal, rulesOf } from "./support.js";

test("reads rules in every layout", () => {
  const text = `# a walk
    const p = 1/3
    start q Z;
    q Z->q Z Z[p]|r ε [(1 - p)/2]   // no blanks
        | q [ (1 - p)/2 ]
    r Z → r [.5] |
      r "Z" [5e-1]`;
  const source = read("m.ppda", text);
  expect([source.summary, source.doubts]).toEqual(["2 states, 1 symbol, 5 rules", []]);
  const { model, outcomes } = source.build({ labels: [], outcomes: true });
  expect(rulesOf(model)).toEqual([
    "q Z -> q Z Z 1/3",
    "q Z -> r 1/3",
    "q Z -> q 1/3",
    "r Z -> r 1/2",
    "r Z -> r Z 1/2",
  ]);
  expect(Object.keys(model)).toEqual(["kind", "start", "rules"]);
  expect(outcomes.map(({ condition }) => condition)).toEqual(["state=r", "state=q"]);
});

test("keywords can be states", () => {
  const model = modelOf("m.ppda", "start start label\nstart label -> cost const [1]\ncost const -> label [1]");
  expect(rulesOf(model)).toEqual(["start label -> cost const 1", "cost const -> label 1"]);
});

test("* matches heads that have no rules, and overlapping costs add up", () => {
  const text = `start q A\nq A -> q B C [1]\nq B -> r [1]
    label "r" = r *\nlabel none =\ncost "c" = q * [1],\n * B [1/2]`;
  const model = modelOf("m.ppda", text);
  expect(model.labels).toEqual([
    ["r", [["r", "C"]]],
    ["none", []],
  ]);
  expect(costsOf(model, "c")).toEqual(["A:1", "B:3/2"]);
});

test("missing mass is kept with a doubt, unless it is to be rescaled", () => {
  const text = "start q Z\nq Z -> q [0.333] | q Z [0.666]";
  expect(rulesOf(modelOf("m.ppda", text))).toEqual(["q Z -> q 333/1000", "q Z -> q Z 333/500"]);
  expect(read("m.ppda", text).doubts).toEqual([expect.stringMatching(/"q Z" sum to 0.999: .*never terminates/)]);
  expect(rulesOf(modelOf("m.ppda", text, { weights: "normalize" }))).toEqual(["q Z -> q 1/3", "q Z -> q Z 2/3"]);
  expect(read("m.ppda", text, { weights: "normalize" }).notes).toEqual([expect.stringMatching(/rescaled/)]);
});

test("doubts a missing start line and heads without rules", () => {
  expect(read("m.ppda", "q Job -> q Jbo [1/2] | r Job [1/2]").doubts).toEqual([
    expect.stringMatching(/no start line.*"q Job"/),
    expect.stringMatching(/no rules for "Jbo", "r Job"/),
  ]);
});

test("--start names a symbol or a head", () => {
  const text = "start q A\nq A -> q [1]\nq B -> q [1]\nr B -> r [1]";
  expect(modelOf("m.ppda", text, { start: "B" }).start).toEqual(["q", "B"]);
  expect(modelOf("m.ppda", text, { start: "r B" }).start).toEqual(["r", "B"]);
  expect(refusal(() => read("m.ppda", text, { start: "C" }))).toMatch(/no rules for "q C"/);
});

test("refuses a constant that the file has no use for", () => {
  const text = "const p = 1\nq Z -> q [p]";
  expect(refusal(() => read("m.ppda", text, { constants: { p: "1", zeta: "1" } }))).toMatch(/"zeta".*are "p"/);
});

test.each([
  ["# nothing", /no rules/],
  ["start q Z\n\nq Z -> q [0.6]\nq Z -> r [0.41]", /^3:1: the weights of "q Z" sum to 1.01/],
  ["q Z -> q [1/2] | r [0.5000000000000000000000000000001]", /sum to about 1 \+ 1e-31/],
  ["q Z -> q [1 - 2]", /^1:11: this weight is negative/],
  ["q Z -> q [p]", /^1:11: "p" is not a constant/],
  ["q Z -> q Z", /^1:11: expected a stack symbol or a weight/],
  ["q Z -> [1]", /^1:8: expected the next state/],
  ["q Z -> q [1", /^1:12: expected "]"/],
  ["q Z -> q [0,5]", /write decimals with a point/],
  ["q Z -> q [1/2] r [1/2]", /^1:16: expected "\|"/],
  ["Z -> Z [1]", /^1:3: expected a stack symbol/],
  ["start q Z\nstart q Y", /^2:1: there is already a start/],
  ['q Z -> q [1]\nlabel "a" = q Y', /^2:13: .*no symbol "Y"; its symbols are "Z"/],
  ['q Z -> q [1]\ncost "a" = q Z [-1]', /^2:17: this cost is negative/],
  ['q "Z -> q [1]', /^1:3: .*not closed/],
])("refuses %j", (text, message) => expect(refusal(() => read("m.ppda", text))).toMatch(message));
