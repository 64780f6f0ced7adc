import { describe, expect, test } from "vitest";
import { check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { answer, array, at, automaton, call, declare, edge, expected, fileOf, filter, ite } from "./support.js";
import { model, of, op, range, reach, set, to, transient } from "./support.js";

const is = (name, value) => op("=", name, value);
const X = declare("x", range(0, 9), 0);
const withSyncs = (names: string[], ...vectors: (string | null)[][]) => ({
  system: {
    elements: names.map((name) => ({ automaton: name })),
    syncs: vectors.map((synchronise) => ({ synchronise })),
  },
});

describe("an expression", () => {
  const functions = [
    {
      name: "factorial",
      type: "int",
      parameters: [{ name: "x", type: "int" }],
      body: ite(is("x", 0), 1, op("*", "x", call("factorial", op("-", "x", 1)))),
    },
    { name: "next", type: "int", parameters: [], body: op("+", "x", 1) },
    { name: "hidden", type: "int", parameters: [{ name: "x", type: "int" }], body: op("+", "x", call("next")) },
  ];
  const still = model([declare("x", range(-9, 9), -7), declare("r", "real", 2.5)], [automaton("m", [])], { functions });
  const squares = { op: "ac", var: "i", length: 4, exp: op("*", "i", "i") };

  test.each([
    [op("+", 0.1, 0.2), 0.3],
    [op("*", op("/", "x", 3), 3), -7],
    [op("%", "x", 3), 2],
    [op("pow", 2, "x"), 0.0078125],
    [op("%", op("pow", 2, 5), 5), 2],
    [op("log", 8, 4), 1.5],
    [of("abs", "x"), 7],
    [of("sgn", "x"), -1],
    [of("sgn", "r"), 1],
    [of("trc", op("/", "x", 2)), -3],
    [of("trc", "r"), 2],
    [of("floor", op("/", "x", 2)), -4],
    [of("ceil", "r"), 3],
    [op("min", op("max", "x", -3), "r"), -3],
    [op("-", op("-", 5, 2), 1), 2],
    [op("⇒", op(">", "x", 0), op("<", { constant: "π" }, 3)), true],
    [call("factorial", 5), 120],
    [call("hidden", 100), 94],
    [at(squares, op("+", "x", 10)), 9],
    [at(at(array(array(1, 2), array(3, 4)), op("+", "x", 8)), op("+", "x", 7)), 3],
    [op("≠", squares, array(0, 1, 4, 8)), true],
    [ite(op("<", "x", 0), squares, array(1, 1, 1, 1)), array(0, 1, 4, 9)],
  ])("%j is %j", async (expression, value) => {
    expect(await answer(still, reach(is(expression, value)))).toBe("1");
    expect(await answer(still, reach(op("≠", expression, value)))).toBe("0");
  });

  test("keeps every digit of a number", async () => {
    const coin = model(
      [X],
      [automaton("m", [edge(is("x", 0), [to("P", [set("x", 1)]), to(op("-", 1, "P"), [set("x", 2)])])])],
    );
    const { text } = fileOf(coin);
    const file = { text: text.replaceAll('"P"', "0.10000000000000000000001"), file: "m.jani" };
    expect((await prove(file, { queries: ["P>0.1 [F x=1]"] })).results[0]!.verdict).toBe("proved");
  });

  test("may be a conjunction of any length", async () => {
    const long = Array.from({ length: 500 }).reduce((left, _, i) => op("∧", left, op("≠", "x", i)), true);
    expect(await answer(still, reach(long))).toBe("1");
  });
});

describe("a step", () => {
  const Y = declare("y", range(0, 9), 0);
  const toss = (name: string, p: number, action = "a") =>
    automaton(name, [edge(is(name, 0), [to(p, [set(name, 1)]), to(op("-", 1, p), [set(name, 2)])], { action })]);

  test("multiplies the probabilities of the automata that a vector joins", async () => {
    const pair = model([X, Y], [toss("x", 0.5), toss("y", 0.2, "b")], withSyncs(["x", "y"], ["a", "b"]));
    expect(await answer(pair, "P=? [X x=1 & y=1]")).toBe("0.1");
  });

  test("is never taken by an action that no vector names, and is taken once for each vector", async () => {
    const automata = [toss("x", 1), toss("y", 1)];
    const lone = model([X, Y], automata, withSyncs(["x", "y"], ["a", null]));
    expect(await answer(lone, "P=? [F y>0]")).toBe("0");
    expect((await prove(fileOf(lone), { queries: ["P=? [F y>0]"] })).notes.join()).toContain("never fire");
    const thrice = model([X, Y], automata, withSyncs(["x", "y"], ["a", null], ["a", null], [null, "a"]));
    expect(await answer(thrice, "P=? [y=0 U x=1]")).toBe("2/3");
  });

  test("does not wait for an automaton that is input-enabled", async () => {
    const busy = automaton("y", [edge(false, [to(1, [set("y", 1)])], { action: "a" })]);
    const syncs = [{ synchronise: ["a", "a"] }];
    const pair = (more) =>
      model([X, Y], [toss("x", 0.5), busy], {
        system: { elements: [{ automaton: "x" }, { automaton: "y", ...more }], syncs },
      });
    expect(await answer(pair({}), "P=? [F x=1]")).toBe("0");
    expect(await answer(pair({ "input-enable": ["a"] }), "P=? [F x=1 & y=0]")).toBe("0.5");
  });

  test("runs the indices in order across automata, and passes values in transient variables", async () => {
    const sender = automaton("s", [
      edge(is("x", 0), [to(1, [set("wire", 4, -1), set("x", op("+", "y", 1), 7)])], { action: "a" }),
    ]);
    const receiver = automaton("r", [edge(true, [to(1, [set("y", op("+", "wire", "x"))])], { action: "a" })]);
    const both = model([X, Y, transient("wire", "int", 0)], [sender, receiver], withSyncs(["s", "r"], ["a", "a"]));
    expect(await answer(both, "P=? [F x=5 & y=4 & wire=0]")).toBe("1");
  });

  test("on an edge holds for each destination, if its variable is transient", async () => {
    const paying = (assignment) =>
      model(
        [X, transient("fare", "real", 0)],
        [automaton("m", [edge(is("x", 0), [to(0.25, [set("x", 1)]), to(0.75)], { assignments: [assignment] })])],
      );
    expect(await answer(paying(set("fare", 3)), 'R{"fare"}=? [F x=1]')).toBe("12");
    await expect(answer(paying(set("x", 3)), "P=? [F x=1]")).rejects.toThrow(/not transient/);
  });

  test("swaps two variables of one index", async () => {
    const swap = model(
      [declare("x", range(0, 9), 3), Y],
      [automaton("m", [edge(is("y", 0), [to(1, [set("x", "y"), set("y", "x")])])])],
    );
    expect(await answer(swap, "P=? [F x=0 & y=3]")).toBe("1");
  });

  test("writes an element of an array, or all of it", async () => {
    const cells = declare("cells", { kind: "array", base: range(0, 9) }, array(0, 0, 0));
    const fill = edge(
      op("<", "x", 3),
      [0, 1].map((value) => to(0.5, [set(at("cells", "x"), value), set("x", op("+", "x", 1))])),
    );
    const reverse = edge(is("x", 3), [to(1, [set("cells", array(at("cells", 2), 5, at("cells", 0))), set("x", 4)])]);
    const tape = model([X, cells], [automaton("m", [fill, reverse])]);
    expect(await answer(tape, reach(is("cells", array(1, 5, 0))))).toBe("0.25");
    expect(await answer(tape, "P=? [F x=3 & cells[0]+cells[1]+cells[2]=2]")).toBe("0.375");
  });

  test("of each instance of an automaton has its own variables and location", async () => {
    const once = automaton(
      "m",
      [edge(of("¬", "used"), [to(0.5, [set("x", op("+", "x", 1)), set("used", true)], "end"), to(0.5, [], "end")])],
      {
        locations: [{ name: "l" }, { name: "end" }],
        variables: [declare("used", "bool", false)],
      },
    );
    const three = model([X], [once], withSyncs(["m", "m", "m"]));
    expect(await answer(three, 'P=? [F "deadlock" & x=2]')).toBe("0.375");
    expect(await answer(three, 'P=? [!"m_1.end" U "m_2.end"]')).toBe("0.5");
  });
});

describe("a property", () => {
  /** It leaves "l" with probability 1/4 in each step. In "l", `cost` is 3; a step that stays sets it to 10. */
  const waiting = (type: string, rate?: object) =>
    model(
      [X, transient("cost", "real", 0), transient("done", "bool", false)],
      [
        automaton("m", [edge(true, [to(0.25, [set("x", 5)], "end"), to(0.75, [set("cost", 10)])], { rate })], {
          locations: [
            { name: "l", "transient-values": [set("cost", 3)] },
            { name: "end", "transient-values": [set("done", true)] },
          ],
        }),
      ],
      { type },
    );
  const [chain, timed] = [waiting("dtmc"), waiting("ctmc", { exp: 2 })];
  const untilDone = { reach: "done" };
  const within = (bounds) => ({ "step-bounds": bounds });

  test.each([
    [chain, expected(1, ["steps"], untilDone), "4"],
    [chain, expected("cost", ["exit"], untilDone), "12"],
    [chain, expected("cost", ["steps"], untilDone), "30"],
    [chain, expected(op("+", "cost", 1), ["steps", "exit"], untilDone), "50"],
    [chain, expected("cost", ["time"], untilDone), "0"],
    [chain, expected("x", ["steps"], untilDone), "5"],
    [chain, expected("x", ["exit"], untilDone), "0"],
    [chain, expected("cost", ["steps"], { reach: false }), "inf"],
    [chain, expected("cost", ["steps"]), "30"],
    [chain, expected("cost", ["exit"], { "step-instant": 2 }), "5.25"],
    [chain, 'R{"cost"}=? [F "done"]', "42"],
    [timed, expected(1, ["time"], untilDone), "2"],
    [timed, expected(1, ["steps"], untilDone), "4"],
    [timed, expected("cost", ["time"], untilDone), "6"],
    [timed, expected("cost", ["exit"], untilDone), "12"],
    [timed, expected("cost", ["steps"], untilDone), "30"],
    [chain, reach("done", within({ upper: 2 })), "0.4375"],
    [chain, reach("done", within({ upper: 2, "upper-exclusive": true })), "0.25"],
    [chain, of("Pmin", { ...op("U", of("¬", "done"), "done"), ...within({ lower: 2, upper: 2 }) }), "0.1875"],
    [chain, of("Pmin", { ...of("G", of("¬", "done")), ...within({ upper: 2 }) }), "0.5625"],
    [chain, of("Pmin", { ...op("W", of("¬", "done"), false), ...within({ upper: 1 }) }), "0.75"],
    [
      chain,
      reach("done", { "reward-bounds": [{ exp: "cost", accumulate: ["exit"], bounds: { upper: 8 } }] }),
      "0.4375",
    ],
    [chain, of("Pmin", op("W", is("x", 0), "done")), "1"],
    [chain, of("Pmin", op("R", "done", is("x", 0))), "0"],
    [chain, of("Pmin", of("F", of("G", "done"))), "1"],
    [chain, reach({ op: "deadlock" }), "1"],
    [chain, op("≥", reach("done"), 1), "proved"],
    [chain, op("≥", 3.9, expected(1, ["steps"], untilDone)), "refuted"],
  ])("%#: $1 is $2", async (json, property, value) => expect(await answer(json, property)).toBe(value));

  test("takes the best or the worst choice", async () => {
    const bet = (p: number) => edge(is("x", 0), [to(p, [set("x", 1)]), to(op("-", 1, p), [set("x", 2)])]);
    const bets = model([X], [automaton("m", [bet(0.2), bet(0.7)])], { type: "mdp" });
    const chance = (name: string) => of(name, of("F", is("x", 1)));
    expect([await answer(bets, chance("Pmin")), await answer(bets, chance("Pmax"))]).toEqual(["0.2", "0.7"]);
    expect(await answer(bets, op("<", chance("Pmin"), 0.5))).toBe("proved");
    expect(await answer(bets, op(">", chance("Pmax"), 0.5))).toBe("proved");
    expect(await answer(bets, op("<", chance("Pmax"), 0.5))).toBe("refuted");
  });

  describe("with several start states", () => {
    const down = automaton("m", [edge(op(">", "x", 0), [to(1, [set("x", op("-", "x", 1))])])]);
    const starts = model([declare("x", range(0, 9))], [down], {
      "restrict-initial": { exp: op("∧", op("≥", "x", 2), op("≤", "x", 4)) },
    });
    const steps = expected(1, ["steps"], { reach: is("x", 0) });

    test.each([
      [filter(steps, "max"), "4"],
      [filter(steps, "min"), "2"],
      [filter(steps, "avg"), "3"],
      [filter(steps, "sum", true), "10"],
      [filter(steps, "values", is("x", 1)), "1"],
      [filter(op(">", steps, 2), "∀"), "refuted"],
      [filter(op(">", steps, 3), "∃"), "proved"],
    ])("%#: is joined by $0.fun", async (property, value) => expect(await answer(starts, property)).toBe(value));

    test("starts in each initial location", async () => {
      const two = automaton("m", [edge(true, [to(1, [], "end")])], {
        locations: ["l", "end", "other"].map((name) => ({ name })),
        "initial-locations": ["l", "end"],
      });
      expect(await answer(model([], [two]), 'filter(avg, T=? [F "m.end"], "init")')).toBe("0.5");
    });
  });

  test("needs only the constants that it uses, and its text asks the same of the certificate", async () => {
    const odd = is(op("%", "x", 2), 1);
    const properties = [
      { name: "odd", expression: filter(expected(op("*", "cost", 2), ["steps"], { reach: odd })) },
      { name: "late", expression: filter(reach(is("x", "K"))) },
    ];
    const file = fileOf({ ...chain, constants: [{ name: "K", type: "int" }], properties });
    const { results, problems, certificate } = await prove(file);
    expect(results).toMatchObject([{ lower: "60", upper: "60" }]);
    expect(problems).toMatchObject([{ message: expect.stringContaining("K") }]);
    const report = await check(
      { text: formatCertificate(certificate!) },
      { model: file, queries: [results[0]!.query] },
    );
    expect([exitCodeOf(report), report.results[0]!.lower]).toEqual([0, "60"]);
  });
});

test("a reward that asks for deadlocks leaves the choices as they are", async () => {
  const step = (action, value) => edge(is("x", 0), [to(1, [set("x", value)])], { action });
  const edges = [step("a", 1), step("a", 2), step("b", 3), step("b", 4)];
  const expression = filter(expected(ite({ op: "deadlock" }, 0, 1), ["exit"]));
  const rest = { type: "mdp", ...withSyncs(["A"], ["a"], ["b"]), properties: [{ name: "p", expression }] };
  const report = await prove(fileOf(model([X], [automaton("A", edges)], rest)));
  expect([report.model.summary, report.results[0].lower]).toEqual(["5 states, 8 choices, 8 transitions", "1"]);
});
