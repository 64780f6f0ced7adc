/** The drift rule and the horizon rule: what they give on known models, and a certificate for each side condition. */
import { describe, expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { certificateOf, column, enclosures, horizonProof, number, PAYING, process } from "./finite.js";
import { reduced, verdict } from "./support.js";

const drift = (bias, gain, more) => ({ bias: column(bias), gain: column(gain), ...more });
const atStart = (certificate, about) => {
  const checked = checkCertificate(certificate);
  if (checked.left) return verdict(certificate);
  const { lower, upper } = checked.right.proofs[0].enclose({ ...certificate.proofs[0].claims[0], ...about }).right;
  return `[${reduced(lower)}, ${reduced(upper)}]`;
};

describe("the long run", () => {
  const average = (model, drifts, others = {}, claim = {}) =>
    certificateOf(model, {
      claims: [{ of: "average", op: ">=", bound: "0", ...claim }],
      measure: PAYING,
      average: drifts,
      ...others,
    });
  /** Pays 3 in every second step. */
  const cycle = process(["1 1 $ 3", "1 0"]);
  const exact = drift(["3/2", 0], ["3/2", "3/2"]);
  /** Goes to a head that pays 4 for ever, or with the same chance to one that pays nothing. */
  const fork = process(["1/2 1, 1/2 2", "1 1 $ 4", "1 2"]);
  const choosing = process([["1 0 $ 1", "1 0 $ 2"]]);
  const picking = (pick) => [{ strategy: { packed: [pick] } }, { for: "some" }];
  const constant = (gain) => drift([0], [gain]);

  test.each([
    ["a period is no special case", average(cycle, { lower: exact, upper: exact }), "[3/2, 3/2]"],
    ["an absent drift says nothing", average(cycle, {}), "[0, inf]"],
    ["the gain mixes the closed classes", average(fork, { upper: drift([0, 0, 0], [2, 4, undefined]) }), "[0, 2]"],
    ["every scheduler", average(choosing, { lower: constant(1), upper: constant(2) }), "[1, 2]"],
    ["a strategy", average(choosing, { lower: constant(2) }, ...picking(1)), "[2, inf]"],
    ["a step costs 1 by default", average(cycle, { lower: drift([0, 0], [1, 1]) }, { measure: {} }), "[1, inf]"],
    ["too small a gain", average(cycle, { upper: drift([2, 0], [1, 1]) }), "drift at cost s 1: 2 <= 1"],
    ["too great a gain", average(cycle, { lower: drift([1, 0], [2, 2]) }), "drift at cost s 1: 1 >= 2"],
    ["a gain below the classes'", average(fork, { upper: drift([0, 0, 0], [1, 4, 0]) }), "decay at cost s 0: 2 <= 1"],
    ["a gain above the classes'", average(fork, { lower: drift([0, 6, 0], [3, 4, 0]) }), "decay at cost s 0: 2 >= 3"],
    ["a stuck run gains nothing", average(process(["$ 1"]), { lower: constant(1) }), "decay at cost s 0: 0 >= 1"],
    ["a choice that is left open", average(choosing, { lower: constant(2) }), "drift at cost s 0: 1 >= 2"],
    ["the wrong pick", average(choosing, { lower: constant(2) }, ...picking(0)), "drift at cost s 0: 1 >= 2"],
    ["a strategy's claim on all", average(choosing, {}, picking(1)[0]), "scheduler at /proofs/0/claims/0: average"],
    ["a short column", average(cycle, { upper: drift([0], [3, 3]) }), "packed at /proofs/0: length"],
    ["a short gain", average(cycle, { upper: drift([0, 0], [3]) }), "packed at /proofs/0: length"],
    ["a ratio", average(cycle, { upper: { ...exact, ratio: "2" } }), "schema at /proofs/0/average/upper"],
    ["a stop", average(cycle, {}, { measure: { target: "target", stop: "stop" } }), "schema at /proofs/0/measure/stop"],
    [
      "a head that is not there",
      average(cycle, { upper: exact }, {}, { from: [["s", "2"]] }),
      "misplaced at /proofs/0/claims/0: from",
    ],
    ["that without a drift", average(cycle, {}, {}, { from: [["s", "2"]] }), "misplaced at /proofs/0/claims/0: from"],
    ["no rule for the claim", average(cycle, undefined), "misplaced at /proofs/0/claims/0: average"],
  ])("%s", (_, certificate, expected) => expect(atStart(certificate)).toBe(expected));

  test("each head has its own average", () => {
    const both = drift([0, 4, 0], [2, 4, 0]);
    expect(enclosures(average(fork, { lower: both, upper: both })).join(" ")).toBe("2,2 4,4 0,0");
  });

  describe("where only steps from a target take time", () => {
    const measure = { target: "target", cost: "c" };
    const finite = (times) => ({ measure, upper: { packed: { time: column(times) } } });
    const three = drift([3, 0], [3, 3]);
    test("the others pay, and add no gain", () => {
      const model = process(["1 1 $ 3", "1 0"], { target: [1] });
      expect(atStart(average(model, { lower: three, upper: three }, finite([1, 0])))).toBe("[3, 3]");
      expect(atStart(average(model, { upper: exact }, finite([1, 0])))).toBe("drift at cost s 0: 3 <= 3/2");
    });
    test("time must not stand still", () => {
      const model = process(["1 0", "1 1 $ 3"], { target: [1] });
      expect(atStart(average(model, { lower: three }, finite([undefined, 0])))).toBe("zeno at time s 0: inf < inf");
    });
  });
});

describe("a horizon", () => {
  const horizon = (model, ...proof) => certificateOf(model, horizonProof(...proof));
  /** Reaches head 1 with the chance 1/2 in each step. */
  const heads = ["1/2 0, 1/2 1 $ 1", "1 1"];
  const coin = process(heads, { target: [1] });
  const within = { of: "within", at: "3", steps: 3, scale: "80" };
  const choosing = process([["1/2 0, 1/2 1", "3/4 0, 1/4 1"], "1 1"], { target: [1] });
  const once = { of: "within", at: "1", steps: 1, scale: "100" };
  const halving = (bias, gain, more) => drift([bias, 1], [gain, 0], { ratio: "1/2", ...more });
  const jumping = (jump, at = "3") => ({
    of: "within",
    at,
    steps: 0,
    scale: "1024",
    jump: { lower: halving(0, "1/2"), upper: halving(0, "1/2"), ...jump },
  });
  const fading = (more) => drift([1, 0], ["1/2", 0], { ratio: "1/2", falling: true, ...more });
  const instant = (jump) => ({ ...jumping({ lower: fading(), upper: fading(), ...jump }), of: "instant" });
  const quarter = halving(0, "1/4", { ratio: "3/4" });

  test.each([
    ["is exact below when it rounds down", horizon(coin, within), "[7/8, 73/80]"],
    ["is exact above when it rounds up", horizon(coin, { ...within, round: "up" }), "[67/80, 7/8]"],
    ["knows nothing past its steps", horizon(coin, { ...within, steps: 2 }), "[0, 1]"],
    ["nor of a cost, but its rate", horizon(coin, { ...within, of: "cumulative", steps: 2 }), "[0, 3]"],
    ["sums a cost", horizon(coin, { ...within, of: "cumulative" }), "[7/4, 143/80]"],
    ["reads a cost at an instant", horizon(coin, { ...within, of: "instant" }), "[1/8, 13/80]"],
    ["bounds all schedulers by the greatest", horizon(choosing, { ...once, optimum: "max" }), "[0, 51/100]"],
    ["bounds all schedulers by the least", horizon(choosing, { ...once, optimum: "min" }), "[1/4, inf]"],
    [
      "bounds one on both sides",
      horizon(choosing, { ...once, optimum: "max", claim: { for: "some" } }),
      "[1/2, 51/100]",
    ],
    ["jumps", horizon(coin, jumping()), "[7/8, 7/8]"],
    ["jumps far", horizon(coin, jumping({}, "1000000000000000")), "[1023/1024, 1025/1024]"],
    ["jumps downwards", horizon(coin, instant()), "[1/8, 1/8]"],
    [
      "raises a bias that is below the values",
      horizon(coin, jumping({ upper: drift([0, 0], ["1/2", 1], { ratio: "2" }) }, "1")),
      "[1/2, 3/2]",
    ],
    ["lowers one that is above them", horizon(coin, jumping({ lower: halving("1/2", "1/4") })), "[7/16, 7/8]"],
    [
      "needs one choice to bound the greatest from below",
      horizon(choosing, {
        ...jumping({ upper: halving(1, 0) }),
        optimum: "max",
        claim: { for: "some" },
      }),
      "[7/8, 1]",
    ],
    ["but all to bound the least", horizon(choosing, { ...jumping(), optimum: "min" }), "drift at cost s 0: 0 >= 1/2"],
    [
      "needs one choice to bound the least from above",
      horizon(choosing, {
        ...jumping({ lower: halving(0, 0), upper: quarter }),
        optimum: "min",
        claim: { for: "some" },
      }),
      "[0, 37/64]",
    ],
    [
      "but all to bound the greatest",
      horizon(choosing, { ...jumping({ upper: quarter }), optimum: "max" }),
      "drift at cost s 0: 1/2 <= 1/4",
    ],
    [
      "and one choice must meet both premises",
      horizon(choosing, { ...jumping({ lower: halving(0, "1/2", { ratio: "3/4" }) }), optimum: "max" }),
      "decay at cost s 0: 1 >= 3/2",
    ],
    [
      "refuses a small upper gain",
      horizon(coin, jumping({ upper: halving(0, "1/4") })),
      "drift at cost s 0: 1/2 <= 1/4",
    ],
    [
      "refuses a great lower gain",
      horizon(coin, jumping({ lower: halving(0, "3/4") })),
      "drift at cost s 0: 1/2 >= 3/4",
    ],
    [
      "refuses a small upper ratio",
      horizon(coin, jumping({ upper: halving(0, "1/2", { ratio: "1/4" }) })),
      "decay at cost s 0: 1 <= 1/2",
    ],
    [
      "refuses a great ratio where the upper bound falls",
      horizon(coin, instant({ upper: fading({ ratio: "1" }) })),
      "decay at cost s 0: 0 >= 1/2",
    ],
    [
      "refuses a small ratio where the lower bound falls",
      horizon(coin, instant({ lower: fading({ ratio: "0" }) })),
      "decay at cost s 0: 1/2 <= 0",
    ],
    ["proves no more", horizon(coin, { ...within, claim: { op: ">", bound: "7/8" } }), "claim at within: 7/8 > 7/8"],
  ])("%s", (_, certificate, expected) => expect(atStart(certificate)).toBe(expected));

  const claiming = (claim) => horizon(coin, { ...within, claim });
  const timed = (rate) => process(heads, { target: [1], rate });
  const window = { of: "after", at: "1", steps: 1, window: { length: "2", steps: 2 } };
  test.each([
    ["another time", claiming({ at: "4" }), "misplaced at /proofs/0/claims/0: within"],
    ["another claim", claiming({ of: "after" }), "misplaced at /proofs/0/claims/0: after"],
    ["another length", horizon(coin, { ...window, length: "3" }), "misplaced at /proofs/0/claims/0: after"],
    ["no length", horizon(coin, window), "misplaced at /proofs/0/claims/0: after"],
    ["another head", claiming({ from: [["s", "1"]] }), "misplaced at /proofs/0/claims/0: from"],
    ["half a step", horizon(coin, { ...within, at: "0.5" }), "schema at /proofs/0/horizon/times/0"],
    ["too long a time", horizon(coin, jumping({}, "1000000000000001")), "time at /proofs/0: 1000000000000001"],
    ["the scale 0", horizon(coin, { ...within, scale: "0" }), "schema at /proofs/0/horizon/scale"],
    ["the rate 0", horizon(timed("0.0"), within), "schema at /model/packed/rate"],
    [
      "a rate and choices",
      horizon({ ...choosing, rate: "1" }, { ...once, optimum: "max" }),
      "schema at /model/packed/choices",
    ],
    ["choices and no optimum", horizon(choosing, once), "schema at /proofs/0/horizon"],
    ["an optimum and no choices", horizon(coin, { ...once, optimum: "max" }), "schema at /proofs/0/horizon/optimum"],
    ["no target", horizon(coin, within, { measure: {} }), "schema at /proofs/0/measure"],
    [
      "a cost until a target",
      horizon(coin, { ...within, of: "cumulative" }, { measure: { target: "target" } }),
      "schema at /proofs/0/measure/target",
    ],
    [
      "a plain model",
      { ...horizon(coin, { ...within, of: "instant" }), model: { kind: "ppda", start: ["s", "0"], rules: [] } },
      "schema at /proofs/0/horizon",
    ],
  ])("is malformed with %s", (_, certificate, expected) => expect(verdict(certificate)).toBe(expected));

  test("a window that stays open starts from the proof's other rules", () => {
    const model = process(["1/2 0, 1/4 1, 1/4 2", "1 1", "1 2"], { target: [1], stop: [1] });
    const reach = { packed: { reach: column(["1/2", 1, 0]) } };
    const lower = { packed: { reach: column(["1/2", 1, undefined]) } };
    const rules = { upper: reach, lower, direction: { packed: { reach: column([2, 1, 0]) } } };
    // In step 2 it must still be at head 0, or just have left it for the target.
    expect(atStart(horizon(model, { of: "after", at: "2", steps: 2, scale: "80" }, rules))).toBe("[1/4, 11/40]");
  });

  test("in continuous time, 1 − 1/e comes out to 30 digits", () => {
    const proof = { of: "within", at: "0.5", steps: 40, scale: "1e33", everywhere: true };
    const [[lo, hi]] = enclosures(horizon(timed("4"), proof));
    expect(lo.round(30, "nearest").toString()).toBe("0.632120558828557678404476229839");
    expect(hi.sub(lo).compare(number("1e-31"))).toBe(-1);
  });

  test("one pass serves many times", () => {
    const { proofs } = checkCertificate(horizon(coin, { ...within, times: ["0", "1", "3"] })).right;
    const lowerAt = (at) => reduced(proofs[0].enclose({ of: "within", at }).right.lower);
    expect(["0", "1", "3"].map(lowerAt)).toEqual(["0", "1/2", "7/8"]);
  });

  test.each([
    ["steps", (n) => horizon(coin, { ...within, steps: n })],
    ["steps on long weights", (n) => horizon(process([`1e-20 0`]), { ...within, steps: n / 100 })],
    ["Poisson weights", (n) => horizon(timed("1"), { ...within, at: String(n), scale: "1e12" })],
    ["a growing ratio", (n) => horizon(coin, jumping({ upper: halving(0, "1/2", { ratio: "3" }) }, String(n)))],
  ])("the work limit bounds %s", (_, make) => {
    expect(verdict(make(100), { work: 100_000 })).toBe("accepted");
    expect(verdict(make(2_000_000_000), { work: 100_000 })).toBe("work at : ");
  });
});
