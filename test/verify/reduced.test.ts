/** Leaving out records and hopeless states changes no answer. The values come from iteration over all valuations. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { answer, answers, expectEncloses, source } from "./support.js";

const NAMES = ["a", "b", "c"];
const digit = fc.integer({ min: 0, max: 2 });
/** The later variables are read less often, so that they are often mere records. */
const read = fc.constantFrom(0, 0, 0, 1, 1, 2);
const condition = fc.record({ variable: read, value: digit });
const update = fc.uniqueArray(fc.record({ to: digit, from: read, plus: digit }), {
  selector: ({ to }) => to,
  minLength: 1,
});
const command = fc.record({ unless: condition, bias: fc.option(read, { freq: 2 }), first: update, second: update });
const networks = fc.record({
  commands: fc.array(command, { minLength: 1, maxLength: 3 }),
  goal: fc.option(condition),
  bad: condition,
  paid: condition,
  costs: fc.tuple(fc.constantFrom(0, 2, 3), fc.constantFrom(0, 1, 2)),
});

const VALUATIONS = Array.from({ length: 27 }, (_, n) => [n % 3, Math.floor(n / 3) % 3, Math.floor(n / 9)]);
const numberOf = ([a, b, c]) => a + 3 * b + 9 * c;
const holds = ({ variable, value }, state) => state[variable] === value;
const show = ({ variable, value }) => `${NAMES[variable]}=${value}`;

function asPrism(type, { commands, goal, bad, paid, costs }) {
  const assign = (own) => own.map(({ to, from, plus }) => `(${NAMES[to]}'=mod(${NAMES[from]}+${plus},3))`).join("&");
  const lines = commands.map(({ unless, bias, first, second }) => {
    const chance = bias === null ? "1/2" : `(1+${NAMES[bias]})/4`;
    return `[] !(${show(unless)}) -> ${chance}:${assign(first)} + 1-${chance}:${assign(second)};`;
  });
  const text = `${type} module m a:[0..2]; b:[0..2]; c:[0..2]; ${lines.join("\n")} endmodule
    rewards "c" ${show(paid)} : ${costs[0]}; !(${show(paid)}) : ${costs[1]}; endrewards
    label "bad" = ${show(bad)};`;
  return { model: source("m.prism", text), target: goal ? show(goal) : '"deadlock"' };
}

const enabledIn = ({ commands }, state) => commands.filter(({ unless }) => !holds(unless, state));
const isGoal = (network, state) => (network.goal ? holds(network.goal, state) : enabledIn(network, state).length === 0);
const costIn = ({ paid, costs }, state) => costs[holds(paid, state) ? 0 : 1];
const mean = (...values) => values.reduce((sum, value) => sum + value) / values.length;

function step(network, pick, state, values) {
  const after = (own) => {
    const next = [...state];
    for (const { to, from, plus } of own) next[to] = (state[from] + plus) % 3;
    return values[numberOf(next)];
  };
  const offered = enabledIn(network, state).map(({ bias, first, second }) => {
    const chance = bias === null ? 1 / 2 : (1 + state[bias]) / 4;
    return chance * after(first) + (1 - chance) * after(second);
  });
  return offered.length > 0 ? pick(...offered) : values[numberOf(state)];
}

/** For each valuation, the chance of `!"bad" U[from,to] goal`. Free steps make each layer a fixed point of its own. */
function until(network, pick, { from, to, byCost }) {
  const layers = Array.from({ length: to + 4 }, () => VALUATIONS.map(() => 0));
  for (let spent = to; spent >= 0; spent--) {
    const valueOf = (state) => {
      if (spent >= from && isGoal(network, state)) return 1;
      if (holds(network.bad, state)) return 0;
      return step(network, pick, state, layers[spent + (byCost ? costIn(network, state) : 1)]);
    };
    for (let isMoving = true; isMoving;) {
      const next = VALUATIONS.map(valueOf);
      isMoving = next.some((value, n) => value > layers[spent][n] + 1e-15);
      layers[spent] = next;
    }
  }
  return layers[0];
}

function firstSteps(network, pick, steps) {
  let values = VALUATIONS.map(() => 0);
  for (let done = 0; done < steps; done++)
    values = VALUATIONS.map((state) => costIn(network, state) + step(network, pick, state, values));
  return values[0];
}

describe.each([
  ["dtmc", "", mean],
  ["mdp", "min", Math.min],
  ["mdp", "max", Math.max],
])("random networks: %s %s", (type, optimum, pick) => {
  const windows = fc.record({ from: fc.constantFrom(0, 0, 1, 2), length: fc.nat(4), byCost: fc.boolean() });

  test("windows, and the cost of the first steps", async () => {
    const property = fc.asyncProperty(networks, windows, async (network, { from, length, byCost }) => {
      const [{ model, target }, to] = [asPrism(type, network), from + length];
      const [within, first] = await answers(model, [
        `P${optimum}=? [!"bad" U${byCost ? '{"c"}' : ""}[${from},${to}] ${target}]`,
        `R{"c"}${optimum}=? [C<=${to}]`,
      ]);
      expectEncloses(within, until(network, pick, { from, to, byCost })[0]);
      expectEncloses(first, firstSteps(network, pick, to));
    });
    await fc.assert(property, { numRuns: 60 });
  });
});

/** `score` only keeps a record. From x, the goal is 4 - x steps away. */
const walk = (type, range = "[0..40]", more = "") =>
  source(
    "walk.prism",
    `${type} module m x:[0..4]; score:${range};
       [go] x<4 -> 1/2:(x'=x+1) + 1/2:(score'=min(score+1,40));
       ${more}
     endmodule
     rewards "steps" true : 1; endrewards`,
  );

describe("a record", () => {
  test("takes no room under a bound", async () => {
    const limits = { states: 300 };
    expectEncloses(await answer(walk("dtmc"), "R=? [C<=50]", { limits }), 50);
  });

  test("must stay in its range all the same", async () => {
    await expect(prove(walk("dtmc", "[0..3]"), { queries: ["P=? [F<=9 x=4]"] })).rejects.toThrow("outside its range");
  });

  test("is in the note on deadlocks", async () => {
    const { notes } = await prove(walk("dtmc"), { queries: ["R=? [C<=9]"] });
    expect(notes).toEqual([expect.stringContaining("41 states, such as (x=4, score=0)")]);
  });

  test('tells the states of a filter apart, and "init" from the states like it', async () => {
    const [sum, average, again] = await answers(walk("dtmc"), [
      "filter(sum, P=? [F<=1 x=4], x=3)",
      "filter(avg, P=? [F<=2 x=4], score=0)",
      'P=? [F[1,1] "init"]',
    ]);
    expectEncloses(sum, 41 / 2);
    expectEncloses(average, (0 + 0 + 1 / 4 + 3 / 4 + 1) / 5);
    expect(again).toMatchObject({ lower: "0", upper: "0" });
  });

  test("changes no condition and no variance, in a ctmc either", async () => {
    const [variance, given] = await answers(walk("dtmc"), ["Var=? [F x=4]", "P=? [F x=2 given F x=3]"]);
    expectEncloses(variance, 4 * 2);
    expectEncloses(given, 1);
    expectEncloses(await answer(walk("ctmc"), "T=? [F x=4 given F x=1]"), 4 * 2);
  });

  test("has no column in a strategy, which has no row where the goal is too far", async () => {
    const model = walk("mdp", "[0..40]", "[jump] x=0 -> 1/8:(x'=3) + 7/8:true; [wait] x=1 -> true;");
    const { results, strategy } = await prove(model, { queries: ["Pmax=? [F<=3 x=4]"], strategy: true });
    expectEncloses(results[0], (1 / 8) * (3 / 4) + (7 / 8) * (1 / 8) * (1 / 2));
    expect(strategy!.columns).toEqual(["x", "steps so far", "choice"]);
    expect(strategy!.rows.map((row) => row.join().split(" ")[0])).toEqual(["0,0,[jump]", "0,1,[jump]"]);
  });

  test("still ties a certificate to its own file", async () => {
    const { certificate } = await prove(walk("dtmc"), { queries: ["P=? [F<=9 x=4]"] });
    const stored = { text: formatCertificate(certificate!) };
    const report = await check(stored, { model: walk("dtmc", "[0..3]") });
    expect(exitCodeOf(report)).not.toBe(0);
    expect(report.problems).toMatchObject([{ message: expect.stringContaining("outside its range") }]);
  });
});

test("in JANI, a variable is no record if a later level or an index carries it to the goal or a reward", async () => {
  const int = (upper) => ({ kind: "bounded", base: "int", "lower-bound": 0, "upper-bound": upper });
  const next = (left) => ({ op: "min", left: { op: "+", left, right: 1 }, right: 3 });
  const cell = (index) => ({ op: "aa", exp: "cells", index });
  const assignments = [
    { ref: "record", value: next("record") },
    { ref: "count", value: next("count"), index: 1 },
    { ref: "place", value: next("place"), index: 1 },
    { ref: "passed", value: "count", index: 2 },
    { ref: "x", value: "passed", index: 3 },
    { ref: cell("place"), value: 1, index: 3 },
  ];
  const cells = { op: "av", elements: [0, 0, 0, 0] };
  const half = { location: "l", probability: { exp: 0.5 } };
  const model = {
    "jani-version": 1,
    name: "m",
    type: "dtmc",
    features: ["arrays"],
    variables: [
      ...["record", "count", "place", "x"].map((name) => ({ name, type: int(3), "initial-value": 0 })),
      { name: "passed", type: "int", transient: true, "initial-value": 0 },
      { name: "cells", type: { kind: "array", base: int(1) }, "initial-value": cells },
    ],
    automata: [
      {
        name: "m",
        locations: [{ name: "l" }],
        "initial-locations": ["l"],
        edges: [{ location: "l", destinations: [{ ...half, assignments }, half] }],
      },
    ],
    system: { elements: [{ automaton: "m" }] },
  };
  const [byLevel, byIndex, paid] = await answers(source("m.jani", JSON.stringify(model)), [
    "P=? [F<=3 x=2]",
    "P=? [F<=4 cells[3]=1]",
    'R{"passed"}=? [C<=2]',
  ]);
  expectEncloses(byLevel, 4 / 8);
  expectEncloses(byIndex, 5 / 16);
  expectEncloses(paid, 1 / 2 + 3 / 4);
});

test("states that are too far from the goal take no room", async () => {
  const line = source("line.pm", "dtmc module m x:[0..100]; [] x<100 -> 0.99:(x'=x+1) + 0.01:true; endmodule");
  expectEncloses(await answer(line, "P=? [F<=101 x=100]", { limits: { states: 250 } }), 2 * 0.99 ** 100);
});

test("a window that opens just past the largest reading is refused", async () => {
  const text = `dtmc module m x:[0..3]; [] x<3 -> (x'=x+1); endmodule
    rewards "c" x=0 : 1; x=1 : 3000000000; endrewards`;
  const ask = (bound) => answer(source("m.pm", text), `P=? [F{"c"}>${bound} x=3]`);
  expectEncloses(await ask(2 ** 31 - 2), 1);
  await expect(ask(2 ** 31 - 1)).rejects.toThrow("too large to count up to");
});
