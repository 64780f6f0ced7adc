/** Choices, strategies, `from` and the least-cost rule. Each condition has a certificate that it alone stops. */
import { describe, expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { automaton, system } from "../support/models.js";
import { choices, enclosure, offer, verdict } from "./support.js";

const table = (rows) =>
  test.each(rows)("%s", (_, model, proof, expected) => expect(verdict(offer(model, proof))).toBe(expected));

/** It starts at the head a Z. The label "goal" is on g Z, "bad" is on b Z, and "fee" is a cost. */
const process = (lines, rules = [], fees = []) => ({
  kind: "ppda",
  start: ["a", "Z"],
  rules: rules.length > 0 ? automaton(rules).rules : [],
  choices: choices(lines),
  labels: [
    ["goal", [["g", "Z"]]],
    ["bad", [["b", "Z"]]],
  ],
  costs: [
    ["fee", fees.map((row) => row.split(" "))],
    ["toll", []],
  ],
});
const GOAL = { target: "goal" };
const FEE = { target: "goal", cost: "fee" };

describe("a premise must hold for every choice", () => {
  const EXIT = "return a Z a";
  const CASES = [
    ["upper", "1/2 a", "3/4 a", { upper: { [EXIT]: "1/2" } }, `upper at ${EXIT} under bad: 3/4 <= 1/2`],
    [
      "upper, on an exit that no row names",
      "1/2 a",
      "1/4 b",
      { upper: { [EXIT]: "1/2" } },
      "upper at return a Z b under bad: 1/4 <= 0",
    ],
    [
      "upper, on a time",
      "1 a",
      "1 a Z",
      { upper: { [EXIT]: 1, "time a Z": 1 } },
      "upper at time a Z under bad: 2 <= 1",
    ],
    [
      "a finite time, with a stuck choice",
      "1 a",
      "",
      { upper: { [EXIT]: 1, "time a Z": 1 } },
      "time-mass at time a Z under bad: 0 = 1",
    ],
    [
      "a finite time, with a leaking choice",
      "1 a",
      "1/2 a",
      { upper: { [EXIT]: 1, "time a Z": 1 } },
      "time-mass at time a Z under bad: 1/2 = 1",
    ],
    [
      "lower",
      "1/2 a",
      "1/4 a",
      { lower: { [EXIT]: "1/2" }, direction: { [EXIT]: 1 } },
      `lower at ${EXIT} under bad: 1/4 >= 1/2`,
    ],
    [
      "lower by the gap",
      "3/4 a",
      "1/4 a",
      { lower: { [EXIT]: "1/2" }, upper: { [EXIT]: 1 } },
      `lower at ${EXIT} under bad: 1/4 >= 1/2`,
    ],
    [
      "contraction",
      "1 a",
      "1 a Z",
      { lower: { [EXIT]: 1 }, direction: { [EXIT]: 1 } },
      `contraction at ${EXIT} under bad: 1 < 1`,
    ],
    [
      "contraction by the gap",
      "1 a",
      "1 a Z",
      { lower: { [EXIT]: "1/2" }, upper: { [EXIT]: 1 } },
      `contraction at ${EXIT} under bad: 1/2 < 1/2`,
    ],
    [
      "exact lower",
      "1 a",
      "1/2 a",
      { lower: { [EXIT]: 1 }, direction: { [EXIT]: 1 }, exact: {} },
      `lower at ${EXIT} under bad: 1/2 >= 1`,
    ],
    [
      "exact contraction",
      "1 a",
      "1 a Z Z",
      { lower: { [EXIT]: 1 }, direction: { [EXIT]: 1 }, exact: {} },
      `contraction at ${EXIT} under bad: 2 <= 1`,
    ],
    [
      "an anchor",
      "1/2 a Z Z | 1/2 a",
      "1 a Z",
      { lower: { [EXIT]: 1 }, direction: { [EXIT]: 1 }, exact: {} },
      `anchor at ${EXIT} under bad: 0 < 0`,
    ],
    [
      "a raise",
      "1 a",
      "1/2 a",
      { infinite: { raise: [{ [EXIT]: 1 }], direction: {} } },
      `raise at ${EXIT} under bad: 1/2 >= 1`,
    ],
    [
      "progress",
      "1 a Z $ fee 1",
      "1 a Z",
      { measure: { cost: "fee" }, infinite: { direction: { "cost a Z": 1 } } },
      "progress at cost a Z under bad: 0 > 0",
    ],
    ["growth", "1 a Z", "1 a", { infinite: { direction: { "time a Z": 1 } } }, "growth at time a Z under bad: 0 >= 1"],
    [
      "least",
      "1 g Z $ fee 5",
      "1 g Z $ fee 4",
      { measure: FEE, least: { "cost a Z": 5 } },
      "least at cost a Z under bad: 4 >= 5",
    ],
  ];

  test.each(CASES)("%s", (_, good, bad, proof, failure) => {
    const lines = [`a Z good: ${good}`, `a Z bad: ${bad}`, `a Z also: ${good}`];
    for (const order of [
      [0, 1],
      [1, 0],
      [0, 1, 2],
    ]) {
      const model = process(order.map((index) => lines[index]));
      expect(verdict(offer(model, proof))).toBe(failure);
      expect(verdict(offer(model, { ...proof, picks: ["a Z bad"] }))).toBe(failure);
      expect(verdict(offer(model, { ...proof, picks: ["a Z good"] }))).toBe("accepted");
    }
    expect(verdict(offer(process([lines[0], lines[2]]), proof))).toBe("accepted");
  });
});

describe("costs", () => {
  const PAID = process(["a Z x: 1 a $ toll 100 $ fee 2", "a Z y: 1 a"], [], ["a Z 1"]);
  const paying = (amount, cost = "fee") => ({ measure: { cost }, upper: { "return a Z a": 1, "cost a Z": amount } });
  const STOPPING = process(["b Z x: 1 a $ fee 2", "g Z x: 1 a $ fee 2"], [], ["b Z 1", "g Z 1"]);
  const stopping = (upper) => ({ measure: { ...FEE, stop: "bad" }, upper });
  table([
    ["the head's and the choice's add up", PAID, paying(3), "accepted"],
    ["neither is left out", PAID, paying("5/2"), "upper at cost a Z under x: 3 <= 5/2"],
    [
      "a choice that lists none pays none",
      PAID,
      { ...paying(0), picks: ["a Z y"] },
      "upper at cost a Z under y: 1 <= 0",
    ],
    ["each name has its own amount", PAID, paying(99, "toll"), "upper at cost a Z under x: 100 <= 99"],
    ["without a name a step costs 1", PAID, { ...paying(0), measure: {} }, "upper at cost a Z under x: 1 <= 0"],
    ["no choice is made at a stopped head", STOPPING, stopping({ "cost b Z": 1, "cost g Z": 0 }), "accepted"],
    ["whose own cost still counts", STOPPING, stopping({ "cost b Z": 0 }), "upper at cost b Z: 1 <= 0"],
  ]);
});

describe("strategies", () => {
  const TWO = process(["a Z x: 1 b Z", "a Z y: 1 a", "b Z only: 1 b"], ["c Z 1 c"]);
  const unsettled = (head) => `strategy at /proofs/0/strategy: ${head}`;
  const ends = {
    picks: ["a Z y", "b Z only"],
    upper: { "return a Z a": 1, "return b Z b": 1, "return c Z c": 1, "time a Z": 1 },
  };
  table([
    ["one pick for each head with choices", TWO, { ...ends, claims: ["time <= 1"] }, "accepted"],
    [
      "the rules of a head without choices still count",
      TWO,
      { ...ends, upper: { ...ends.upper, "return c Z c": 0 } },
      "upper at return c Z c: 1 <= 0",
    ],
    ["no pick at all", TWO, { picks: [] }, unsettled("a Z")],
    ["no pick where there is one choice", TWO, { picks: ["a Z x"] }, unsettled("b Z")],
    ["an unknown choice", TWO, { picks: ["a Z z", "b Z only"] }, unsettled("a Z")],
    ["the choice of another head", TWO, { picks: ["a Z only", "b Z only"] }, unsettled("a Z")],
    ["a pick for a head with ordinary rules", TWO, { picks: [...ends.picks, "c Z x"] }, unsettled("c Z")],
    ["a pick for an unknown head", TWO, { picks: [...ends.picks, "d Y x"] }, unsettled("d Y")],
    ["two picks for one head", TWO, { picks: [...ends.picks, "a Z x"] }, "repeated at /proofs/0/strategy: a Z"],
    ["an empty strategy, where there are no choices", automaton(["a Z 1 a"]), { picks: [] }, "accepted"],
    [
      "a claim about one strategy, offered for all",
      TWO,
      { ...ends, claims: ["time <= 1"], about: {} },
      "scheduler at /proofs/0/claims/0: time",
    ],
    ["a claim for all, offered for some", TWO, { about: { for: "some" } }, "accepted"],
    ['"some" is the only word', TWO, { about: { for: "all" } }, "schema at /proofs/0/claims/0/for"],
  ]);

  test("a caller gets no answer about all schedulers either", () => {
    const [proof] = checkCertificate(offer(TWO, ends)).right.proofs;
    const claim = { of: "time", op: "<=", bound: "1" };
    expect(proof.proves({ ...claim, for: "some" }).right).toBe(true);
    expect(proof.proves(claim).left.fault).toBe("scheduler");
    for (const about of [{}, { for: "all" }, { from: [["a", "Z"]] }])
      expect(proof.enclose({ of: "time", ...about }).left.fault).toBe("scheduler");
  });

  test("one proof's strategy is not the next one's", () => {
    const [some, all] = [offer(TWO, ends), offer(TWO, { upper: ends.upper })];
    expect(checkCertificate({ ...some, proofs: [...some.proofs, ...all.proofs] }).left).toMatchObject({
      proof: 1,
      choice: "x",
    });
  });

  test.each([{}, { heads: [], packed: [0] }, { packed: [] }, { heads: [], other: [] }])(
    "%j is no strategy",
    (strategy) => {
      const certificate = offer(automaton(["a Z 1 a"]), { picks: [] });
      certificate.proofs[0].strategy = strategy;
      expect(verdict(certificate)).toMatch(/^schema at \/proofs\/0\/strategy/);
    },
  );
});

describe("the form of choices", () =>
  table([
    ["rules beside choices", process(["a Z x: 1 a"], ["a Z 0 a"]), {}, "mixed at /model/choices/0: x"],
    [
      "one name twice in a head",
      process(["a Z x: 1 a", "b Z x: 1 a", "a Z x: 1 b"]),
      {},
      "repeated at /model/choices/2: x",
    ],
    ["each choice has a mass of its own", process(["a Z x: 1/2 a | 1/2 b", "a Z y: 1 a"]), {}, "accepted"],
    ["which is at most 1", process(["a Z x: 1 a", "a Z y: 1/2 a | 2/3 b"]), {}, "mass at /model/choices/1: 7/6"],
    ["an undeclared cost", process(["a Z x: 1 a $ tip 1"]), {}, "unknown at /model/choices/0/4/0: tip"],
    ["one cost twice", process(["a Z x: 1 a $ fee 1 $ fee 2"]), {}, "repeated at /model/choices/0/4/1: fee"],
    ["moments", process(["a Z x: 1 a"]), { measure: { moments: true } }, "misplaced at /proofs/0/measure: moments"],
    [
      "moments, even under a strategy",
      process(["a Z x: 1 a"]),
      { measure: { moments: true }, picks: ["a Z x"] },
      "misplaced at /proofs/0/measure: moments",
    ],
    ["moments, with an empty list of choices", process([], ["a Z 1 a"]), { measure: { moments: true } }, "accepted"],
    [
      "the states of a choice are known",
      process(["c Z x: 1 d"]),
      { claims: ["return c >= 0", "return d >= 0"] },
      "accepted",
    ],
    ["a system has no strategy", system({ x: "1" }), { picks: [], about: {} }, "schema at /proofs/0/strategy"],
    ["no least vector", system({ x: "1" }), { least: {} }, "schema at /proofs/0/least"],
    ["no schedulers", system({ x: "1" }), { about: { for: "some" } }, "schema at /proofs/0/claims/0/for"],
    ["and no heads", system({ x: "1" }), { about: { from: [["a", "Z"]] } }, "misplaced at /proofs/0/claims/0: from"],
  ]));

describe("the least-cost rule", () => {
  /** Waiting is free and never ends, so the least cost is 5 while the least total is 0. */
  const IDLE = process(["a Z wait: 1 a Z", "a Z go: 1 g Z $ fee 5"]);
  /** Choosing "free" for ever terminates almost surely, at no cost. */
  const FREE_RIDE = process(["a Z free: 1/2 a Z Z | 1/2 a", "a Z paid: 1 a Pay"], ["a Pay 1 a"], ["a Pay 5"]);
  const five = { measure: FEE, least: { "cost a Z": 5 } };
  const growing = "growing at /proofs/0/least: least";
  table([
    ["a free loop does not defeat it", IDLE, { ...five, claims: ["cost >= 5"] }, "accepted"],
    [
      "as it does the lower rule",
      IDLE,
      { measure: FEE, lower: five.least, direction: five.least },
      "contraction at cost a Z under wait: 5 < 5",
    ],
    ["it proves no more than it says", IDLE, { ...five, claims: ["cost > 5"] }, "claim at cost: 5 > 5"],
    ["it says nothing of time", IDLE, { ...five, claims: ["time > 0"] }, "claim at time: 0 > 0"],
    ["unless it lists a time", IDLE, { measure: GOAL, least: { "time a Z": 1 }, claims: ["time >= 1"] }, "accepted"],
    [
      "it is 0 on the target",
      IDLE,
      { measure: FEE, least: { "cost a Z": 6, "cost g Z": 1 } },
      "least at cost g Z: 0 >= 1",
    ],
    ["it is finite", IDLE, { least: { "cost a Z": "inf" } }, "schema at /proofs/0/least/cost/0/2"],
    ["it has no chances", IDLE, { least: { "reach a Z": 0 } }, "schema at /proofs/0/least"],
    ["a growing stack", FREE_RIDE, { measure: { cost: "fee" }, least: { "cost a Z": 5, "cost a Pay": 5 } }, growing],
    [
      "a growing stack, where the premise holds",
      FREE_RIDE,
      { measure: { cost: "fee" }, least: { "cost a Pay": 5 } },
      growing,
    ],
    ["a growing stack, in an ordinary rule", automaton(["a Z 1/2 a Z Z", "a Z 1/2 a"]), { least: {} }, growing],
  ]);

  test("it never bounds the total", () => {
    const model = process(["a Z wait: 1 a Z", "a Z go: 1 a $ fee 5"]);
    const proof = offer(model, { ...five, measure: { cost: "fee" } });
    expect([enclosure(proof, "cost"), enclosure(proof, "total")]).toEqual(["[5, inf]", "[0, inf]"]);
  });

  test("the greater of the two lower bounds counts", () => {
    const model = process(["a Z go: 1 g Z $ fee 5"]);
    const both = (lower, least) =>
      offer(model, {
        measure: FEE,
        lower: { "cost a Z": lower },
        direction: { "cost a Z": 1 },
        least: { "cost a Z": least },
      });
    expect([enclosure(both(4, 3), "cost"), enclosure(both(3, 4), "cost")]).toEqual(["[4, inf]", "[4, inf]"]);
  });
});

describe("from", () => {
  /** The goal is reached with 1/2 from a, with 1/4 from b, and surely from c. */
  const CHAIN = process([], ["a Z 1/2 g Z", "b Z 1/4 g Z", "c Z 1 g Z"]);
  const values = { "reach a Z": "1/2", "reach b Z": "1/4", "reach c Z": 1, "reach g Z": 1 };
  const direction = { "reach a Z": 2, "reach b Z": 2, "reach c Z": 2, "reach g Z": 1 };
  const exact = { measure: GOAL, upper: { ...values, "time c Z": 1, "time g Z": 0 }, lower: values, direction };
  const from = (...states) => ({ from: states.map((state) => [state, "Z"]) });

  test.each([
    ["reach", from("b"), "[1/4, 1/4]"],
    ["reach", from("a", "b", "c"), "[1/4, 1]"],
    ["reach", from("c", "b", "a"), "[1/4, 1]"],
    ["avoid", from("a", "b"), "[1/2, 3/4]"],
    ["time", from("c"), "[0, 1]"],
    ["time", from("b"), "[inf, inf]"],
    ["time", from("c", "b"), "[0, inf]"],
    ["reach", { from: [["a", "Unheard"]] }, "[0, 1]"],
  ])("%s %j", (of, about, expected) => expect(enclosure(offer(CHAIN, exact), of, about)).toBe(expected));

  table([
    [
      "a claim must hold from each head",
      CHAIN,
      { ...exact, claims: ["reach >= 1/2"], about: from("a", "b") },
      "claim at reach: 1/4 >= 1/2",
    ],
    ["and need not from the start", CHAIN, { ...exact, claims: ["reach = 1/4"], about: from("b") }, "accepted"],
    ["no heads", CHAIN, { about: from() }, "schema at /proofs/0/claims/0/from"],
    ["an unknown state", CHAIN, { about: from("a", "q") }, "unknown at /proofs/0/claims/0: q"],
  ]);

  test.each([[[]], [[["a", 0]]], [null]])("a caller's from of %j is malformed", (heads) => {
    const [proof] = checkCertificate(offer(CHAIN, exact)).right.proofs;
    expect(proof.enclose({ of: "reach", from: heads }).left.fault).toBe("schema");
    expect(proof.proves({ of: "reach", from: heads, op: ">=", bound: "0" }).left.fault).toBe("schema");
  });

  test("without an upper vector, a head with no known exit may still terminate", () =>
    expect(enclosure(offer(process([], ["b Z 1 b"]), {}), "termination", from("b"))).toBe("[0, 1]"));
});
