import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { automatonOf } from "../../model/finite.js";
import { costsOf, formula, modelOf, productionsOf, read, refusal, symbolsIn, toNumber } from "./support.js";

const builtOf = (source, request) => source.build({ labels: [], outcomes: false, ...request });
const choicesOf = ({ choices }) =>
  choices.map(([, state, name, moves, paid]) => [
    `${state}.${name}`,
    ...moves.map(([weight, , [next]]) => `${toNumber(weight)}:${next}`),
    ...paid.map(([cost, amount]) => `${cost}=${toNumber(amount)}`),
  ]);

describe("decision processes", () => {
  const ENTRIES = "0 0 0 1 wait\n0 1 0 0.25 go\n0 1 1 0.75 go\n1 0 1 1";
  const [ON_STATES, ON_TRANSITIONS] = ["2 1\n0 1", "2 3 1\n0 1 1 4"];
  const PEXP = `# Transitions (MDP)\n2 3 4\n${ENTRIES}\n\n# States\n(up)\n0:(true)\n1:(false)\n\n# Labels\n0="init"\n0: 0
    \n# Reward structure\n# State rewards\n${ON_STATES}\n\n# Reward structure\n# Transition rewards\n${ON_TRANSITIONS}`;
  const DRN = `@type: MDP\n@reward_models\nreward\n@nr_states\n2\n@nr_choices\n3\n@model\nstate 0 [1] init\naction wait [0]\n0 : 1
    action go [3]\n0 : 1/4\n1 : 3/4\nstate 1 [0]\naction __NOLABEL__ [0]\n1 : 1`;

  test.each([
    ["m.tra", `# Transitions (MDP)\n2 3 4\n${ENTRIES}`, { "m.srew": ON_STATES, "m.trew": ON_TRANSITIONS }],
    ["m.tra", "2 3 4\n0 1:0 wait\n0 0.25:0 0.75:1 go\n1 1:1", { "m.srew": ON_STATES, "m.trew": "2 3 1\n0\n0 4:1\n1" }],
    ["m.tra", `mdp\n${ENTRIES}`, { "m.state.rew": "0 1", "m.trans.rew": "0 1 1 4" }],
    ["m.pexp", PEXP, {}],
    ["m.txt", PEXP, {}],
    ["m.drn", DRN, {}],
  ])("%s, sample %#", (file, text, siblings) => {
    const source = read(file, text, { siblings });
    const { model, finite, wording } = builtOf(source);
    expect([source.hasChoices, source.summary]).toEqual([true, "2 states, 3 choices, 4 transitions"]);
    expect(choicesOf(model)).toEqual([
      ["0.0", "1:0", "reward=1"],
      ["0.1", "0.25:0", "0.75:1", "reward=4"],
    ]);
    expect(model).toEqual(automatonOf(finite));
    expect(["0", "1"].map((name) => wording.choice("chain", "0", name))).toEqual(["wait", "go"]);
  });

  test("a strategy can tell states and choices apart", () => {
    const siblings = { "m.sta": "(n)\n0:(7)" };
    const { wording } = builtOf(read("m.tra", "1 3 3\n0 0 0 1 a\n0 1 0 1 a\n0 2 0 1", { siblings }));
    expect([wording.columns, wording.head("chain", "0")]).toEqual([
      ["state", "n"],
      ["0", "7"],
    ]);
    expect(["1", "2"].map((name) => wording.choice("chain", "0", name))).toEqual(["a (choice 1)", "choice 2"]);
  });

  test.each([
    ["m.tra", "mdp\n0 0 0 1\n0 999999999 0 1", /^3:1: the choices of state 0 are not numbered/],
    ["m.tra", "mdp\n0 1 0 0.5\n0 1 0 0.5", /choices of state 0 are not numbered/],
    ["m.tra", "1 2 1\n0 0 0 1", /announces 2 choices, but the file has 1/],
    ["m.tra", "1 2 2\n0 0 0 1\n0 1 0 0.5", /^3:1: the weights of choice 1 of state 0 sum to 0.5/],
    ["m.tra", "# Transitions (DTMC)\n1 1 1\n0 0 0 1", /^2:1: .*does not fit the type/],
    ["m.drn", "@type: MDP\n@model\nstate 0\naction a\n0 : 1\naction b", /an action of state 0 has no transitions/],
    ["m.pexp", "1 1\n0 0 1", /^1:1: expected the heading/],
    ["m.pexp", `${PEXP}\n# Labels`, /already a section/],
    ["m.pexp", PEXP.slice(0, -ON_TRANSITIONS.length), /cut short/],
  ])("refuses %s with %j", (file, text, message) => expect(refusal(() => read(file, text))).toMatch(message));
});

test("initial states may stand above the transitions", () => {
  const [one, two] = ["- 1 1.0", "- 0 -\n- 1 -"].map((lines) => read("m.tra", `2 2\n${lines}\n0 1 1\n1 1 1`));
  expect([builtOf(one).model.start[1], symbolsIn(builtOf(one).model, "init"), one.doubts]).toEqual(["1", ["1"], []]);
  expect([builtOf(two).starts.length, two.doubts]).toEqual([2, []]);
  const weighed = "2 2\n- 0 0.5\n- 1 0.5\n0 1 1\n1 1 1";
  expect(refusal(() => read("m.tra", weighed))).toMatch(/^2:5: .*with this probability.*--start/);
  expect(builtOf(read("m.tra", weighed, { start: "1" })).model.start[1]).toBe("1");
  expect(refusal(() => read("m.tra", "2 2\n0 0 1\n1 0 1"))).toMatch(/start in state 0, .* or in state 1/);
});

test("rewards are listed by the numbers of their files", () => {
  const siblings = Object.fromEntries([...Array(10).keys()].map((n) => [`m${n + 1}.srew`, "1 0"]));
  const { costs, doubts } = read("m.tra", "1 1\n0 0 1", { siblings, start: "0" });
  expect([costs.join(" "), doubts]).toEqual(["1 2 3 4 5 6 7 8 9 10", []]);
  expect(read("m.tra", "1 1\n0 0 1", { siblings: { "m2.srew": "1 0" }, start: "0" }).doubts).toHaveLength(1);
});

test("a reward that differs between the transitions of a state is marked as a mean", () => {
  const siblings = { "m1.trew": "2 2\n0 0 3\n0 1 3", "m2.trew": "2 1\n0 0 3", "m3.srew": "2 1\n0 3" };
  expect(builtOf(read("m.tra", "2 3\n0 0 0.5\n0 1 0.5\n1 1 1", { siblings })).averaged).toEqual(["2"]);
});

test("a transition's reward is a mean where its row sums to less than 1", () => {
  const siblings = { "m1.trew": "2 1\n0 1 10", "m2.srew": "2 1\n0 10", "m3.trew": "2 1\n1 1 10" };
  expect(builtOf(read("m.tra", "2 2\n0 1 0.5\n1 1 1", { siblings, weights: "literal" })).averaged).toEqual(["1"]);
});

test("a file of rewards without a heading takes the name that its twin has", () => {
  const siblings = { "m.srew": '# Reward structure "r"\n2 1\n0 1', "m.trew": "2 1\n0 8:1\n1" };
  const source = read("m.tra", "2 2\n0 1:1\n1 1:1", { siblings });
  expect([source.costs, costsOf(builtOf(source).model, "r")]).toEqual([["r"], ["0:9"]]);
});

test("PRISM's .drn of a chain is not trusted with rewards on actions", () => {
  const text = `// Exported by prism\n@type: DTMC\n@reward_models\ntime fare\n@model\nstate 0 [1, 0] init\naction 0 [0, 2]
    0 : 0.5\n1 : 0.5\nstate 1 [0, 0]\naction 0 [0, 0]\n1 : 1`;
  const asking = (written, name) => refusal(() => builtOf(read("m.drn", written), { costs: [name] }));
  expect([asking(text, "time"), asking(text.replace("prism", "storm"), "fare")]).toEqual(["accepted", "accepted"]);
  expect(asking(text, "fare")).toMatch(/first transition, so "fare" may be wrong; .*\.pexp/);
});

describe("continuous time", () => {
  const RATES = "0 1 3\n0 2 1\n1 2 0.5\n2 2 1";
  const siblings = { "m.state.rew": "0 8", "m.trans.rew": "0 1 4" };
  const DRN = `@type: CTMC\n@reward_models\nreward\n@model\nstate 0 !4 [8] init\naction 0 [3]\n1 : 3\n2 : 1
    state 1 !0.5 [0]\naction 0 [0]\n2 : 0.5\nstate 2 !1 [0]\naction 0 [0]\n2 : 1`;

  test.each([
    ["m.tra", `# Transitions (CTMC)\n3 4\n${RATES}`],
    ["m.tra", `ctmc\n${RATES}`],
    ["m.drn", DRN],
  ])("%s gives the jump chain, and what a visit lasts and pays, sample %#", (file, text) => {
    const source = read(file, text, { siblings });
    const { model, finite, averaged } = builtOf(source, { stateCosts: ["reward"] });
    expect([source.isContinuous, averaged]).toEqual([true, ["reward", "#steps"]]);
    expect(productionsOf(model)).toEqual(["0 -> 1 3/4", "0 -> 2 1/4", "1 -> 2 1", "2 -> 2 1"]);
    expect([costsOf(model, "#steps"), costsOf(model, "reward")]).toEqual([["0:1/4", "1:2", "2:1"], ["0:5"]]);
    expect(Array.from(finite.stateCosts.get("reward"), (place) => finite.numbers[place])).toEqual(["8", "0", "0"]);
  });

  test.each([
    ["m.tra", `3 4\n${RATES}`, /put the line "# Transitions \(CTMC\)" first/],
    ["m.tra", `# Transitions (DTMC)\nctmc\n${RATES}`, /does not fit the type/],
    ["m.drn", DRN.replace("!4", "!5"), /^5:1: state 0 has the exit rate 5, but its rates sum to 4/],
    ["m.drn", DRN.replace("CTMC", "DTMC"), /^5:1: this state has an exit rate/],
  ])("refuses %s with %j", (file, text, message) => expect(refusal(() => read(file, text))).toMatch(message));
});

describe("rewards that leave out zeros", () => {
  test("a reward that cannot be placed is refused only when it is asked for", () => {
    const source = read("m.tra", "1 2\n0 0 0.25 a\n0 0 0.75 b", { siblings: { "m.trew": "1 1\n0 0 1" } });
    expect(builtOf(source).model.costs).toBeUndefined();
    expect(refusal(() => builtOf(source, { costs: ["reward"] }))).toMatch(/^2:1: several transitions/);
  });

  test("one line for two transitions may be the reward of both", () => {
    const source = read("m.tra", "1 2\n0 0 0.5 a\n0 0 0.5 b", { siblings: { "m.trew": "1 1\n0 0 8" } });
    expect(refusal(() => builtOf(source, { costs: ["reward"] }))).toMatch(/of them all or of one/);
  });

  test("another transition of the same action tells, in a file that lists transitions one by one", () => {
    const text = "2 5\n0 0 0.125 a\n0 0 0.5 b\n0 1 0.375 a\n1 1 0.5 a\n1 1 0.5 b";
    const siblings = { "m.trew": "2 3\n0 0 6\n1 1 2\n1 1 2" };
    expect(costsOf(modelOf("m.tra", text, { siblings }), "reward")).toEqual(["0:3", "1:2"]);
  });

  test("whatever is placed has the expectation that the actions' rewards give", () => {
    const move = fc.tuple(fc.nat(2), fc.nat(2), fc.integer({ min: 1, max: 3 }));
    const moves = fc.uniqueArray(move, { minLength: 1, selector: ([target, action]) => `${target} ${action}` });
    fc.assert(
      fc.property(moves, fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2)), (row, rewardOf) => {
        const total = row.reduce((sum, [, , share]) => sum + share, 0);
        const text = ["dtmc", ...row.map(([to, action, share]) => `0 ${to} ${share}/${total} a${action}`)].join("\n");
        const paid = row
          .filter(([, action]) => rewardOf[action] > 0)
          .map(([to, action]) => `0 ${to} ${rewardOf[action]}`);
        const { costs } = modelOf("m.tra", text, { siblings: { "m.trans.rew": paid.join("\n") } });
        fc.pre(costs !== undefined);
        const mean = row.reduce((sum, [, action, share]) => sum + (rewardOf[action] * share) / total, 0);
        expect(toNumber(costs[0][1][0]?.[2] ?? "0")).toBeCloseTo(mean, 12);
      }),
      { numRuns: 300 },
    );
  });
});

test("a rule of weight 0 stays, so the model is not flat", () => {
  const { finite, model } = builtOf(read("m.tra", "1 2\n0 0 0\n0 0 1", { siblings: { "m.lab": '0="init"\n0: 0' } }));
  expect([finite, model.rules.length, symbolsIn(model, "init")]).toEqual([undefined, 2, ["0"]]);
});

test("a label of the file cannot stand in for a formula", () => {
  const source = read("m.tra", "1 1\n0 0 1", { siblings: { "m.lab": '0="(state=0)"' } });
  expect(refusal(() => builtOf(source, { labels: [formula("state=0")] }))).toMatch(/rename the label/);
  const grammar = read("g.pcfg", "A -> (A) [1]\n(A) -> [1]");
  expect(refusal(() => builtOf(grammar, { labels: [formula("A")] }))).toMatch(/rename the label/);
});

describe("a chain without labels", () => {
  const chainOf = (successors) =>
    read(
      "m.tra",
      ["dtmc", ...successors.flatMap((row, from) => row.map((to) => `${from} ${to} 1/${row.length}`))].join("\n"),
      { start: "0" },
    );
  const queriesOf = (successors) =>
    chainOf(successors)
      .defaults()
      .map(({ query }) => query);

  test("is asked about the closed classes that it can reach", () => {
    expect(queriesOf([[1, 2], [1], [3], [2], [4]])).toEqual([
      "P=? [F state=1]",
      'P=? [F "#closed 2"]',
      'T=? [F state=1 | "#closed 2"]',
      "S=? [state=2]",
      "S=? [state=3]",
    ]);
  });

  test("has few and short queries, however many classes there are", () => {
    const ends = Array.from({ length: 1000 }, (_, state) => state + 1);
    const queries = queriesOf([ends, ...ends.map((state) => [state])]);
    expect([queries.length, queries.at(-1)]).toEqual([14, 'T=? [F "#closed"]']);
  });

  test('"#closed" holds where every state that can be reached leads back', () => {
    const graph = fc.array(fc.array(fc.nat(5), { minLength: 1, maxLength: 2 }), { minLength: 6, maxLength: 6 });
    fc.assert(
      fc.property(graph, (successors) => {
        const reach = successors.map((_, from) => new Set([from]));
        for (const found of reach) for (const state of found) for (const next of successors[state]) found.add(next);
        const closed = [...reach.keys()].filter((state) => [...reach[state]].every((other) => reach[other].has(state)));
        const { model } = builtOf(chainOf(successors), {
          labels: ['"#closed"', `"#closed ${closed.at(-1)}"`].map(formula),
        });
        expect(symbolsIn(model, "#closed").map(Number)).toEqual(closed);
        expect(symbolsIn(model, `#closed ${closed.at(-1)}`).map(Number)).toEqual([...reach[closed.at(-1)]].sort());
      }),
    );
  });
});
