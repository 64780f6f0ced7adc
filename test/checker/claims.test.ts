/** The enclosure of each quantity, and the comparisons on it. */
import { expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { automaton, certificate, claim, system, tree } from "../support/models.js";
import { enclosure, verdict } from "./support.js";

/** One step, to b (1/2), to c (1/4) or to d (1/4). */
const FORK = automaton(["a Z 1/2 b", "a Z 1/4 c", "a Z 1/4 d"]);
const exits = (b, c, d) => ({ "return a Z b": b, "return a Z c": c, "return a Z d": d });
const loose = { upper: exits("0.6", "0.3", "0.3"), lower: exits("0.1", "0.2", "0.25") };
const timed = (proof, time = 2) => ({ ...proof, upper: { ...proof.upper, "time a Z": time } });

/** Wins (1/2) or quits (1/2), for a fee of 3. */
const GAME = automaton(["a Z 1/2 w Z", "a Z 1/2 q", "w Z 1 w"], {
  labels: [
    ["won", [["w", "Z"]]],
    ["begun", [["a", "Z"]]],
  ],
  costs: [["fee", [["a", "Z", "3"]]]],
});
const won = {
  measure: { target: "won" },
  upper: { "return a Z q": "0.55", "reach a Z": "0.9", "reach w Z": "1.1" },
  lower: { "return a Z q": "0.3", "reach a Z": "0.2", "reach w Z": "1" },
};
const SURE = automaton(["a Z 1 w Z"], { labels: GAME.labels, costs: GAME.costs });
const sure = {
  measure: { target: "won", cost: "fee" },
  upper: { "time a Z": 2, "time w Z": 0, "cost a Z": 4, "cost w Z": 0 },
  lower: { "time a Z": "1/2", "cost a Z": 2 },
};

/** Ends at once with probability 1/2, and is stuck otherwise. */
const LEAK = automaton(["a Z 1/2 a"]);
const moments = (chance, first, second) => ({ "return a Z a": chance, "first a Z a": first, "second a Z a": second });
const leaking = { measure: { moments: true }, upper: moments("0.6", "0.9", 1), lower: moments("0.4", "0.3", "0.1") };
const HALT = automaton(["a Z 1 a"]);
const halting = {
  measure: { moments: true },
  upper: { ...moments(1, "1.1", 2), "time a Z": 1 },
  lower: moments(0, "0.9", "0.9"),
};

/** Its size has mean 3 and variance 24. */
const size = { "return s T s": 1, "first s T s": 3, "second s T s": 33 };
const exactSize = {
  measure: { moments: true },
  upper: size,
  lower: size,
  direction: { "return s T s": 1, "first s T s": 20, "second s T s": 1000 },
};
const critical = {
  measure: { moments: true },
  lower: { "return s T s": 1 },
  direction: { "return s T s": 1 },
  exact: {},
};
const infinite = (entries) => ({ ...critical, infinite: { direction: entries } });

test.each([
  ["value x", system({ x: "1/2" }), { lower: { x: "1/4" }, upper: { x: 3 } }, "[1/4, 3]"],
  ["value x", system({ x: "1/2" }), {}, "[0, inf]"],
  ["termination", FORK, {}, "[0, 1]"],
  ["termination", FORK, loose, "[11/20, 1]"],
  ["termination", FORK, timed(loose), "[1, 1]"],
  ["termination", LEAK, leaking, "[2/5, 3/5]"],
  ["termination", automaton(["a Z 1 a Z"]), {}, "[0, 1]"],
  ["termination", automaton(["a Z 1 a Z"]), { upper: {} }, "[0, 0]"],
  ["return b", FORK, {}, "[0, 1]"],
  ["return b", FORK, loose, "[1/10, 11/20]"],
  ["return c", FORK, loose, "[1/5, 3/10]"],
  ["return b", FORK, timed(loose), "[2/5, 11/20]"],
  ["return d", FORK, timed(loose), "[1/4, 3/10]"],
  ["return a", FORK, timed(loose), "[0, 0]"],
  ["return b", FORK, timed({ upper: exits("inf", "0.3", "0.3") }), "[2/5, 1]"],
  ["return b", FORK, timed({ upper: exits("inf", "inf", "0.3") }), "[0, 1]"],
  ["return c", FORK, timed({ upper: exits("inf", "0.3", "0.3") }), "[0, 3/10]"],
  ["time", FORK, timed({ ...loose, lower: { "time a Z": "1/2" } }), "[1/2, 2]"],
  ["time", FORK, loose, "[0, inf]"],
  ["time", LEAK, leaking, "[inf, inf]"],
  ["reach", GAME, won, "[1/5, 7/10]"],
  ["reach", GAME, { ...won, upper: { ...won.upper, "reach a Z": "0.6" } }, "[1/5, 3/5]"],
  ["reach", GAME, timed({ ...won, upper: { ...won.upper, "time w Z": 0 } }), "[9/20, 7/10]"],
  ["reach", GAME, { measure: { target: "begun" }, lower: { "reach a Z": 1 }, direction: { "reach a Z": 1 } }, "[1, 1]"],
  ["avoid", GAME, won, "[3/10, 4/5]"],
  // A run that quits never reaches the label, though it takes finite time.
  ["time", GAME, timed({ ...won, upper: { ...won.upper, "time w Z": 0 } }), "[inf, inf]"],
  ["time", GAME, timed({ measure: won.measure, upper: { "return a Z q": 1, "time w Z": 0 } }), "[0, inf]"],
  ["time", SURE, sure, "[1/2, 2]"],
  ["cost", SURE, sure, "[2, 4]"],
  ["cost", LEAK, { upper: { "return a Z a": 1, "cost a Z": 2 }, lower: { "cost a Z": 1 } }, "[1, inf]"],
  ["cost", LEAK, { upper: { "return a Z a": "1/2", "cost a Z": 2 } }, "[inf, inf]"],
  ["total", LEAK, { upper: { "return a Z a": "1/2", "cost a Z": 2 }, lower: { "cost a Z": 1 } }, "[1, 2]"],
  ["mean", LEAK, leaking, "[1/2, 9/4]"],
  ["mean", LEAK, { ...leaking, lower: {} }, "[0, inf]"],
  ["mean", automaton(["a Z 1 a Z"]), { measure: { moments: true }, upper: {} }, "[0, inf]"],
  ["mean", tree("1/3", "2/3"), exactSize, "[3, 3]"],
  ["mean", tree("1/2", "1/2"), infinite({ "first s T s": 1 }), "[inf, inf]"],
  ["variance", tree("1/3", "2/3"), exactSize, "[24, 24]"],
  ["variance", HALT, halting, "[0, 119/100]"],
  ["variance", HALT, { ...halting, lower: {}, upper: { ...halting.upper, "second a Z a": "inf" } }, "[0, inf]"],
  [
    "variance",
    tree("1/3", "2/3"),
    { ...exactSize, upper: { ...size, "first s T s": 4, "second s T s": 51 } },
    "[17, 42]",
  ],
  ["variance", LEAK, leaking, "[inf, inf]"],
  ["variance", tree("1/2", "1/2"), infinite({ "first s T s": 1 }), "[0, inf]"],
  ["variance", tree("1/2", "1/2"), infinite({ "second s T s": 1 }), "[inf, inf]"],
])("enclosure %#: %s", (quantity, model, proof, expected) => {
  expect(enclosure(certificate(model, proof), quantity)).toBe(expected);
});

const TWO = system({ x: "2" });
const between = { lower: { x: 1 }, upper: { x: 3 } };
const point = { lower: { x: 2 }, upper: { x: 2 }, direction: { x: 1 } };

test.each([
  [between, "<= 3", "accepted"],
  [between, "<= 2.9", "claim at value x: 3 <= 29/10"],
  [between, "< 3.1", "accepted"],
  [between, "< 3", "claim at value x: 3 < 3"],
  [between, "< inf", "accepted"],
  [between, ">= 1", "accepted"],
  [between, ">= 1.1", "claim at value x: 1 >= 11/10"],
  [between, "> 0.9", "accepted"],
  [between, "> 1", "claim at value x: 1 > 1"],
  [between, "= 1", "claim at value x: 3 = 1"],
  [between, "= 3", "claim at value x: 1 = 3"],
  [point, "= 4/2", "accepted"],
  [{}, "<= inf", "accepted"],
  [{}, "< inf", "claim at value x: inf < inf"],
  [{}, "= inf", "claim at value x: 0 = inf"],
])("comparison %#: %j proves x %s", (proof, comparison, expected) => {
  const text = `value x ${comparison}`;
  expect(verdict(certificate(TWO, { ...proof, claims: ["value x >= 0", text] }))).toBe(expected);
  const [checked] = checkCertificate(certificate(TWO, proof)).right.proofs;
  expect(checked.proves(claim(text)).right).toBe(expected === "accepted");
});

test("a rejected claim names its state", () => {
  expect(verdict(certificate(FORK, { ...loose, claims: ["return c >= 1/4"] }))).toBe("claim at return c: 1/5 >= 1/4");
  expect(verdict(certificate(FORK, { ...loose, claims: ["time < inf"] }))).toBe("claim at time: inf < inf");
});

test.each(["value x != 1", "value x <= -1", "value y <= 1", "time <= 1"])(
  "a caller's claim %s is malformed",
  (text) => {
    const [checked] = checkCertificate(certificate(TWO, between)).right.proofs;
    expect(checked.proves(claim(text)).left.kind).toBe("malformed");
  },
);

test("a claim that fails at both ends is shown at the worse one", () => {
  expect(verdict(certificate(FORK, { ...loose, claims: ["return b >= 1"] }))).toBe("claim at return b: 1/10 >= 1");
  expect(verdict(certificate(FORK, { ...loose, claims: ["return b <= 0"] }))).toBe("claim at return b: 11/20 <= 0");
});
