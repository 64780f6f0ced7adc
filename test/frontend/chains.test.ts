import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { build, costsOf, modelOf, productionsOf, read, refusal, run, symbolsIn } from "./support.js";

const EDGES = "0 0 0.25\n0 1 0.75\n1 2 1\n2 2 1\n";
const [PRISM, STORM] = [`# Transitions (DTMC)\n3 4\n${EDGES}`, `dtmc\n${EDGES}`];
const RULES = ["0 -> 0 1/4", "0 -> 1 3/4", "1 -> 2 1", "2 -> 2 1"];
const LABELS = '# Labels\n0="init" 1="deadlock" 2="the end"\n1: 0\n2: 2\n';
const drn = (body, header = "@type: DTMC\n@parameters\n\n@reward_models\n") =>
  `// Exported\n${header}\n@model\n${body}`;

describe(".tra", () => {
  test.each([
    PRISM,
    STORM,
    "3 4\n0 0 1/4 again\n0\t1\t7.5E-1 go\n1 2 1.0\n2 2 1",
    "3 4\n0 0.25:0 0.75:1:go\n1 1:2\n2 1:2",
    "3 3\n1 2 1\n0 0 0.25\n0 1 0.75",
  ])("reads %j", (text) => expect(productionsOf(modelOf("c.tra", text))).toEqual(RULES));

  test("has doubts about what it assumes, but not about the last digit of a double", () => {
    const printed = read("c.tra", "1 2\n0 0 0.3333333333333333\n0 0 0.6666666666666666", { start: "0" });
    expect([printed.doubts, printed.notes.length]).toEqual([[], 1]);
    expect(read("c.tra", "2 2\n0 0 0.333\n0 1 0.666").doubts).toEqual([
      expect.stringMatching(/stays where it is: "1"/),
      expect.stringMatching(/state 0 sum to 0.999: rescaled/),
      expect.stringMatching(/start in state 0/),
    ]);
  });

  test.each([
    ["c.lab", LABELS, "the end"],
    ["c.LAB.gz", "#DECLARATION\ninit\nend unused\n#END\n1 init\n2 end\n", "end"],
  ])("takes labels and the start from %s", (name, text, end) => {
    const model = modelOf("some/folder/c.tra.gz", PRISM, { siblings: { [name]: text, "cc.lab": "?" } });
    expect([model.start[1], symbolsIn(model, end)]).toEqual(["1", ["2"]]);
  });

  test("several initial states are all starts, unless --start chooses one", () => {
    const siblings = { "c.lab": '0="init"\n0: 0\n1: 0' };
    const startsWith = (start) => read("c.tra", PRISM, { siblings, start }).build({ labels: [] }).starts;
    expect([startsWith(undefined).map(([, state]) => state), startsWith("1")]).toEqual([["0", "1"], undefined]);
    expect(modelOf("c.tra", PRISM, { siblings, start: "2" }).start[1]).toBe("2");
    expect(refusal(() => read("c.tra", PRISM, { siblings, start: "3" }))).toMatch(/from 0 to 2/);
  });

  test("a transition's reward is paid as its expectation, and adds to the state's", () => {
    const siblings = {
      "c.lab": '0="end"\n2: 0',
      "c1.srew": '# Reward structure "r"\n# State rewards\n3 2\n0 1\n1 0.5',
      "c1.trew": '# Reward structure "r"\n# Transition rewards\n3 1\n0 0 2',
      "c2.trew": "# Reward structure\n3 0",
      "c3.tra": "",
      "c3.srew": "another chain's",
    };
    const model = modelOf("c.tra", PRISM, { siblings });
    expect(model.costs.map(([name]) => name)).toEqual(["r", "2"]);
    // State 0 is visited 4/3 times, and left for itself 1/3 times.
    expect(run(model, 60, { target: "end", cost: "r" }).paid).toBeCloseTo(4 / 3 + 2 / 3 + 0.5, 12);
  });

  test("Storm's reward files have no line of counts", () => {
    const siblings = { "c.time.state.rew": "2 1\n0 3", "c.trans.rew": "0 1 4" };
    const model = modelOf("c.tra", STORM, { siblings });
    expect([costsOf(model, "time"), costsOf(model, "reward")]).toEqual([["0:3", "2:1"], ["0:3"]]);
  });

  test.each([
    ["2 3 4 1\n0 0 1 1 0", {}, /^1:1: .*partially observable/],
    ["dtmc\n0 0 1 1", {}, /^2:1: .*decision process/],
    ["ma\n0 0 0 1", {}, /continuous-time model with choices/],
    ["1 1\n0 0 2.5", {}, /^2:1: .*state 0 sum to 2.5.*continuous-time/],
    ["1 1\n0 0 1 - p", {}, /parameters/],
    ["1 1\n0 0 [0.5,1]", {}, /^2:5: .*interval/],
    ["1 1\n0 1 1", {}, /^2:3: there is no state 1/],
    ["2 3\n0 1 1\n1 1 1", {}, /^1:1: .*announces 3 transitions, but the file has 2/],
    ["2 2\n0 1 1\n1 1", {}, /^3:4: expected a state, the next/],
    ["0 1 1\n1 1 1", {}, /^1:1: expected the numbers of states/],
    [PRISM, { "c.srew": "3 1\n0 -1" }, /^2:3: negative rewards/],
    [PRISM, { "c.srew": "2 1\n0 1" }, /announces 2 states/],
    [PRISM, { "c.trew": "3 1\n0 2 1" }, /no transition from 0 to 2/],
    ["1 1\n0 0 1", { "c.trew": "1 2\n0 0 1\n0 0 1" }, /^3:1: .*already has a reward/],
    ["2 2\n- 1 -\n0 0 1\n1 1 1", { "c.lab": '0="init"\n0: 0' }, /initial states .* not those with the label/],
    [PRISM, { "c.lab": '0="init"\n0: 7' }, /^2:4: no label has the number "7"/],
    [STORM, { "c.lab": "#DECLARATION\ninit\n#END\n0 goal" }, /^4:3: .*not declared/],
  ])("refuses %j with %j", (text, siblings, message) => {
    expect(refusal(() => read("c.tra", text, { siblings }))).toMatch(message);
  });
});

describe("conditions", () => {
  const source = read("c.tra", PRISM, {
    siblings: { "c.lab": LABELS, "c.sta": "(n,up)\n0:(-1,true)\n1:(3,false)\n2:(4,true)" },
  });
  const where = (text) =>
    build(source, text)
      .labels.at(-1)[1]
      .map(([, state]) => Number(state))
      .sort();

  test.each([
    ["n=3", [1]],
    ["n/2>1.5", [2]],
    ["n%4=3", [0, 1]],
    ["-n*2+1>=3", [0]],
    ['up & !"the end"', [0]],
    ["up=false | state=2", [1, 2]],
    ["!init", [0, 2]],
    ["n!=3 & 1/(n-3)>0", [2]],
    ["terminated", []],
  ])("%s", (text, states) => expect(where(text)).toEqual(states));

  test.each([
    ["m=1", /no variable "m"; its variables are "n", "up"/],
    ['"goal"', /no label "goal"; its labels are "init"/],
    ["n", /is a number, not a condition/],
    ["up>0", /mixes numbers and truth values/],
    ["1/(n-3)>0", /divides by zero in state 1/],
  ])("refuses %s", (text, message) => expect(refusal(() => where(text))).toMatch(message));
});

describe(".drn", () => {
  test("reads labels, rewards and valuations", () => {
    const header =
      "@type: DTMC\n@value_type: rational\n@parameters\n\n@reward_models\n time \n@nr_states\n3\n@nr_choices\n3";
    const body = `state 0 [1, 0] init\n//[n=0\t& !up]\n\taction 0 [1/2, 2]\n\t\t0 : 1/4\n\t\t1 : 3/4
      state 1 [0, 0] "(n = 1)" mid\n//[n=1\t& up]\n\taction __NOLABEL__ [0, 5]\n\t\t2 : 1
      state 2 [0, 0]\n//[n=2\t& up]\n\taction 0 [0, 0]\n\t\t2 : 1`;
    const model = build(read("c.drn", drn(body, header)), "up & n<2");
    expect(productionsOf(model)).toEqual(RULES);
    expect(model.labels.map(([name]) => `${name}:${symbolsIn(model, name)}`)).toEqual([
      "init:0",
      "(n = 1):1",
      "mid:1",
      "(up & n<2):1",
    ]);
    expect([costsOf(model, "reward"), costsOf(model, "time")]).toEqual([["0:3/2"], ["0:2", "1:5"]]);
  });

  test.each([
    [drn("", "@type: POMDP"), /^2:1: .*partially observable/],
    [drn("", "@type: Markov Automaton"), /continuous-time/],
    [drn("", "@type: DTMC\n@parameters\np q"), /parameter "p"/],
    [drn("state 0\naction 0\n0 : 1\naction 1\n0 : 1"), /decision process/],
    [drn("state 0\naction 0\n0 : [1, 1]"), /interval/],
    [drn("state 0 [-1]\naction 0\n0 : 1"), /negative rewards/],
    [drn("state 0\naction 0\n1 : 1", "@type: DTMC\n@nr_states\n2"), /announces 2 states, but the file has 1/],
    [drn("state 0\naction 0\n0 : 1\nstate 1", "@type: DTMC\n@nr_states\n2"), /state 1 has no transitions/],
    ["@type: DTMC", /no @model/],
  ])("refuses %j", (text, message) => expect(refusal(() => read("c.drn", text))).toMatch(message));
});

test("every companion is read before a model is built, so that the source's digest covers it", () => {
  const siblings = { "m.lab": '0="init"\n0: 0', "m.sta": "(s)\n0:(0)" };
  const opened = [];
  const readSibling = (name) => opened.push(name) && siblings[name];
  read("m.tra", "1 1\n0 0 1", { siblings, readSibling });
  expect(opened).toEqual(["m.lab", "m.sta"]);
});

test("rescaled rows keep their proportions and sum to 1, however long their numbers", () => {
  const weight = fc.tuple(fc.bigInt(1n, 10n ** 20n), fc.nat(25)).map(([digits, places]) => `${digits}e-${places}`);
  fc.assert(
    fc.property(fc.array(weight, { minLength: 1, maxLength: 4 }), (row) => {
      const text = ["dtmc", ...row.map((written) => `0 0 ${written}`)].join("\n");
      const total = Fraction.sum(row.map((written) => Fraction.parse(written)));
      const { rules } = build(read("m.tra", text, { weights: "normalize" }));
      expect(rules.map((rule) => Fraction.parse(rule[2]))).toEqual(row.map((w) => Fraction.parse(w).div(total)));
    }),
  );
});
