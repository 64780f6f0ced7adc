/** Random finite models: the kernel against a naive exact reference, and the flat evaluator against the general one. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { expandCertificate } from "../../model/encoding/index.js";
import { certificateOf, column, enclosures, exactSteps, exactValue, greatest, horizonProof, least } from "./finite.js";
import { number, ONE, PAYING, randomProcess, range, REACHING, ZERO } from "./finite.js";
import { verdict } from "./support.js";

/** Runs a trial with a seeded source of numbers in [0, 1), and counts what it returns. */
function trials(numRuns, trial) {
  const counts = {};
  const run = (seed) => {
    let state = seed;
    const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
    const outcome = trial(random, (list) => list[Math.floor(random() * list.length)]);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  };
  fc.assert(fc.property(fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2147483646 }))), run), { numRuns });
  return counts;
}

const KINDS = ["within", "after", "cumulative", "instant"];
const SERIES_ERROR = number("1e-30");

function expectEnclosed(found, values, slack = ZERO, width) {
  values.forEach((value, head) => {
    const [lo, hi] = found[head];
    expect(lo.compare(value.add(slack))).toBeLessThan(1);
    expect(hi.add(slack).compare(value)).toBeGreaterThan(-1);
    if (width) expect(hi.sub(lo).compare(width)).toBeLessThan(1);
  });
}

test.each([
  ["short weights", [2, 3, 10]],
  ["weights that leave digits of two bits", [2 ** 50]],
  ["weights that leave no digit", [10n ** 20n]],
])(
  "steps enclose the value tightly, on %s",
  (_, dens) =>
    void trials(80, (random, pick) => {
      const [of, optimum] = [pick(KINDS), pick([undefined, "min", "max"])];
      const model = randomProcess(random, { hasChoices: optimum, dens });
      const [steps, scale] = [pick([0, 1, 2, 7]), pick(["1", "7", "1e12", "1e40"])];
      const window = of === "after" ? { length: "3", steps: 3 } : undefined;
      const query = { of, at: String(steps), length: window?.length };
      const proof = horizonProof({
        ...query,
        steps,
        scale,
        window,
        optimum,
        round: pick(["down", "up"]),
        everywhere: true,
      });
      const width = Fraction.of(steps + 4).div(number(scale));
      expectEnclosed(enclosures(certificateOf(model, proof)), exactValue(model, query, optimum), ZERO, width);
    }),
);

test("in continuous time they enclose it however early they stop, and tightly if they do not", () =>
  void trials(40, (random, pick) => {
    const [of, steps, scale] = [pick(KINDS), pick([0, 3, 35]), pick(["3", "100", "1e15"])];
    const model = randomProcess(random, { rate: pick(["1", "4/3"]) });
    const window = of === "after" ? { length: "0.5", steps } : undefined;
    const query = { of, at: pick(["0", "0.001", "1", "2.5"]), length: window?.length };
    const proof = horizonProof({ ...query, steps, scale, window, round: pick(["down", "up"]), everywhere: true });
    const width = steps === 35 && scale === "1e15" ? number("1e-13") : undefined;
    expectEnclosed(enclosures(certificateOf(model, proof)), exactValue(model, query), SERIES_ERROR, width);
  }));

test("a jump that is accepted encloses the value, whatever its drifts", () => {
  const counts = trials(160, (random, pick) => {
    const [of, optimum] = [pick(["within", "cumulative", "instant"]), pick([undefined, undefined, "min", "max"])];
    const rate = optimum ? undefined : pick([undefined, undefined, undefined, "1"]);
    const model = randomProcess(random, { hasChoices: optimum, rate });
    const steps = pick([0, 1, 2]);
    const near = exactSteps(model, of, 4, optimum).slice(pick([0, 2]));
    const changes = near[1].map((value, head) => value.sub(near[0][head]));
    const falling = changes.every(({ sign }) => sign <= 0) || undefined;
    const guess = () => ({
      bias: column(near[0]),
      gain: column(pick([changes.map((own) => own.abs()), changes.map(() => pick([greatest, least])(changes).abs())])),
      ratio: pick(["0", "1/3", "1/2", "0.9", "1"]),
      falling,
    });
    const safe = {
      lower: { bias: column(changes.map(() => 0)), gain: column(changes.map(() => 0)), ratio: "0" },
      upper: { bias: column(changes.map(() => 0)), gain: column(changes.map(() => 2)), ratio: "1" },
    };
    const query = { of, at: pick(["3", "4"]) };
    const side = pick(["lower", "upper"]);
    const [scale, round] = [pick(["2", "1e9"]), pick(["down", "up"])];
    const found = range(4, () => {
      const jump = { ...safe, [side]: guess() };
      return enclosures(
        certificateOf(model, horizonProof({ ...query, steps, jump, optimum, scale, round, everywhere: true })),
      );
    }).filter(Boolean);
    const values = found.length > 0 && exactValue(model, query, optimum);
    for (const own of found) expectEnclosed(own, values, rate && SERIES_ERROR);
    return found.length > 0;
  });
  expect(Math.min(counts.true, counts.false)).toBeGreaterThan(15);
});

test("an average that is accepted is that of long runs, under every scheduler", () => {
  const STEPS = 40;
  const counts = trials(300, (random, pick) => {
    const model = randomProcess(random, { hasChoices: pick([false, true]) });
    const [side, optimum] = pick([
      ["lower", "min"],
      ["upper", "max"],
    ]);
    const totals = exactSteps(model, "cumulative", STEPS, optimum);
    const [bias, next] = totals.slice(3);
    const changes = next.map((value, head) => value.sub(bias[head]));
    const gain = pick([changes, changes.map(() => pick([greatest, least])(changes))]);
    const claims = [{ of: "average", op: ">=", bound: "0" }];
    const average = { [side]: { bias: column(bias), gain: column(gain) } };
    const found = enclosures(certificateOf(model, { claims, measure: PAYING, average }));
    found?.forEach(([lo, hi], head) => {
      const excess = totals[STEPS][head].sub((side === "lower" ? lo : hi).mul(Fraction.of(STEPS)));
      expect((side === "lower" ? excess.neg() : excess).compare(greatest(bias))).toBeLessThan(1);
    });
    return found !== undefined;
  });
  expect(Math.min(counts.true, counts.false)).toBeGreaterThan(50);
});

test("the flat evaluator gives the verdicts of the general one", () => {
  const counts = trials(1200, (random, pick) => {
    const model = randomProcess(random, { hasChoices: pick([false, true]), dens: [2, 3, 4] });
    const part = pick(["time", "reach", "cost"]);
    const values = part === "reach" ? ["0", "0.25", "5e-1", "1", "1"] : ["0", "1", "1.5", "2", "4", "1e1"];
    const vector = (list) => ({ packed: { [part]: column(model.heads.map(() => pick(list))) } });
    const rules = pick([
      { upper: vector([...values, undefined]) },
      { lower: vector([...values.slice(1, 4), undefined, undefined]), direction: vector(["0", "1", "1", "2", "3.5"]) },
    ]);
    const strategy = pick([undefined, { packed: model.heads.map((own) => pick(range(own.length, (pick) => pick))) }]);
    const measure = pick([{}, PAYING, { ...PAYING, target: "target" }, { ...PAYING, ...REACHING }, REACHING]);
    const claims = [{ of: "time", op: ">=", bound: "0", for: "some" }];
    const certificate = certificateOf(model, { claims, measure, ...(strategy && { strategy }), ...rules });
    const isAccepted = verdict(certificate) === "accepted";
    expect(verdict(expandCertificate(certificate)) === "accepted").toBe(isAccepted);
    return `${Object.keys(rules)[0]} ${isAccepted}`;
  });
  expect(Object.keys(counts)).toHaveLength(4);
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(50);
});

test("a corrupted proof about time is refused, or its enclosure still holds", () => {
  const corrupt = (value, random, pick) => {
    if (typeof value !== "object")
      return typeof value === "number" ? pick([0, 1, 2, 9]) : pick(["0", "1", "3", "1/2", "up", "min"]);
    const key = pick(Object.keys(value));
    const copy = structuredClone(value);
    if (!Array.isArray(value) && random() < 0.1) Reflect.deleteProperty(copy, key);
    else copy[key] = corrupt(value[key], random, pick);
    return copy;
  };
  const counts = trials(300, (random, pick) => {
    const [of, optimum] = [pick(["within", "cumulative", "instant"]), pick([undefined, "max"])];
    const model = randomProcess(random, { hasChoices: optimum });
    const constant = (value) => ({
      bias: column(model.heads.map(() => 0)),
      gain: column(model.heads.map(() => value)),
      ratio: "1",
    });
    const jump = { lower: constant(ZERO), upper: constant(ONE.add(ONE)) };
    const proof = horizonProof({
      of,
      at: "3",
      steps: pick([1, 3]),
      jump,
      ...(optimum && { optimum }),
      everywhere: true,
    });
    const horizon = corrupt(proof.horizon, random, pick);
    const certificate = certificateOf(model, { ...proof, horizon });
    if (!horizon.everywhere || verdict(certificate) !== "accepted") return false;
    expectEnclosed(enclosures(certificate), exactValue(model, { of, at: "3" }, horizon.optimum));
    return true;
  });
  expect(Math.min(counts.true, counts.false)).toBeGreaterThan(50);
});
