/** Certificates about time: some worked out on paper, and seeded ones with the checker's verdict on each. */
import fc from "fast-check";
import { checkCertificate } from "../../checker/index.js";
import {
  certificateOf,
  column,
  exactSteps,
  greatest,
  horizonProof,
  least,
  PAYING,
  process,
} from "../checker/finite.js";
import { randomProcess, range } from "../checker/finite.js";
import type { Case } from "./cases.js";
import type { Judged } from "./corrupt.js";

const drift = (bias, gain, more) => ({ bias: column(bias), gain: column(gain), ...more });
const both = (own) => ({ lower: own, upper: own });
const averaging = (bound, average, others = {}, scope = {}) => ({
  claims: [{ of: "average", op: "=", bound, ...scope }],
  measure: PAYING,
  average,
  ...others,
});

/** It pays 1 for each toss until the first of two sides comes up. */
const tosses = ["1/2 0, 1/2 1 $ 1", "1 1"];
const coin = process(tosses, { target: [1] });
const halving = drift([0, 1], ["1/2", 0], { ratio: "1/2" });
const some = { for: "some" };

const WRITTEN = {
  "average-of-a-cycle": certificateOf(
    process(["1 1 $ 3", "1 0"]),
    averaging("3/2", both(drift(["3/2", 0], ["3/2", "3/2"]))),
  ),
  "average-of-a-strategy": certificateOf(
    process([["1 0 $ 1", "1 0 $ 2"]]),
    averaging("2", both(drift([0], [2])), { strategy: { packed: [1] } }, some),
  ),
  "average-over-timed-steps": certificateOf(
    process(["1 1 $ 3", "1 0"], { target: [1] }),
    averaging("3", both(drift([3, 0], [3, 3])), {
      measure: { target: "target", cost: "c" },
      upper: { packed: { time: column([1, 0]) } },
    }),
  ),
  "within-a-jump": certificateOf(
    coin,
    horizonProof({
      of: "within",
      at: "3",
      steps: 0,
      scale: "1024",
      jump: both(halving),
      claim: { op: "=", bound: "7/8" },
    }),
  ),
  "within-a-far-jump": certificateOf(
    coin,
    horizonProof({ of: "within", at: "1000000000000000", steps: 0, jump: both(halving), claim: { bound: "0.999" } }),
  ),
  // 1 − 1/e = 0.632120558…
  "within-a-time": certificateOf(
    process(tosses, { target: [1], rate: "4" }),
    horizonProof({ of: "within", at: "0.5", steps: 25, claim: { op: "<", bound: "0.63212056" } }),
  ),
  // It must still be at head 0 in step 2, or just have left it for the target.
  "after-without-end": certificateOf(
    process(["1/2 0, 1/4 1, 1/4 2", "1 1", "1 2"], { target: [1], stop: [1] }),
    horizonProof(
      { of: "after", at: "2", steps: 2, scale: "80", claim: { bound: "1/4" } },
      {
        upper: { packed: { reach: column(["1/2", 1, 0]) } },
        lower: { packed: { reach: column(["1/2", 1, undefined]) } },
        direction: { packed: { reach: column([2, 1, 0]) } },
      },
    ),
  ),
  // The best is to earn 1 twice, and to leave for 3 in the last step.
  "cumulative-by-the-step": certificateOf(
    process([["1 0 $ 1", "1 1 $ 3"], "1 1"]),
    horizonProof({ of: "cumulative", at: "3", steps: 3, optimum: "max", claim: { bound: "5", ...some } }),
  ),
};

export const TIMED_VALID: Case[] = Object.entries(WRITTEN).map(([name, certificate]) => ({ name, certificate }));

/** A drift that often holds: one of the iterates, and its increments or a bound on them. */
function guessedDrift(model, of, optimum, pick) {
  const [bias, next] = exactSteps(model, of, 3, optimum).slice(pick([0, 2]));
  const changes = next.map((value, head) => value.sub(bias[head]));
  const gain = pick([changes, changes.map(() => pick([greatest, least])(changes))]).map((own) => own.abs());
  const falling = changes.every(({ sign }) => sign <= 0);
  return drift(bias, gain, { ratio: pick(["0", "1/3", "1/2", "0.9", "1", "1.1"]), ...(falling && { falling }) });
}

function randomPass(model, of, optimum, pick) {
  const constant = (gain, ratio) =>
    drift(
      model.heads.map(() => 0),
      model.heads.map(() => gain),
      { ratio },
    );
  const safe = { lower: constant(0, "0"), upper: constant(2, pick(["1", "7/6"])) };
  const guessed = { ...safe, [pick(["lower", "upper"])]: guessedDrift(model, of, optimum, pick) };
  return { steps: pick([0, 1, 2, 4, 9]), jump: pick([undefined, undefined, safe, guessed, guessed]) };
}

/** Vectors for the other rules, which often hold. */
function randomRules({ heads, target }, pick) {
  const by = (onTarget, values) => column(heads.map((_, head) => (target.includes(head) ? onTarget : pick(values))));
  return pick([
    { upper: { packed: { time: by(0, [10, 10, 30, undefined]) } } },
    { upper: { packed: { reach: by(1, ["1", "1", "2", "2/3"]) } } },
    { lower: { packed: { reach: by(1, [undefined, "0.01"]) } }, direction: { packed: { reach: by(1, [9, 10]) } } },
    {},
  ]);
}

function randomHorizon(model, optimum, pick) {
  const of = pick(["within", "after", "after", "cumulative", "instant"]);
  const time = () => pick(model.rate ? ["0", "0.001", "1", "2.5", "7/3"] : ["0", "1", "3", "4", "11"]);
  const [at, length] = [time(), of === "after" ? pick([undefined, time()]) : undefined];
  const members = {
    ...randomPass(model, of === "after" ? "within" : of, optimum, pick),
    times: pick([[at], [time(), at]]),
    window: length && { length, ...randomPass(model, "within", optimum, pick) },
    scale: pick(["1", "3", "100", "1e9"]),
    round: pick(["down", "up"]),
    everywhere: pick([true, undefined]),
  };
  return horizonProof(
    { of, at, length, optimum, ...members },
    of === "after" && !length ? randomRules(model, pick) : {},
  );
}

function randomAverage(model, pick) {
  const guess = (optimum) => {
    const { bias, gain } = guessedDrift(model, "cumulative", optimum, pick);
    return pick([undefined, { bias, gain }]);
  };
  const timed = { measure: { ...PAYING, target: "target" }, ...randomRules(model, pick) };
  return averaging("0", { lower: guess("min"), upper: guess("max") }, pick([{}, {}, timed]), { op: ">=" });
}

function randomCertificate(random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const optimum = pick([undefined, undefined, "min", "max"]);
  const rate = optimum ? undefined : pick([undefined, "1", "4/3"]);
  const model = randomProcess(random, { hasChoices: optimum, rate });
  const proof = pick([true, true, true, false]) ? randomHorizon(model, optimum, pick) : randomAverage(model, pick);
  const heads = range(model.heads.length, (head) => ["s", String(head)]);
  const strategy = pick([undefined, undefined, { packed: model.heads.map((own) => pick(range(own.length, Number))) }]);
  const from = proof.average || proof.horizon.everywhere ? [pick(heads), pick(heads)] : [heads[0]];
  const claim = {
    ...proof.claims[0],
    for: strategy ? "some" : pick([undefined, "some"]),
    from: pick([undefined, from]),
  };
  const making = (own) => JSON.parse(JSON.stringify(certificateOf(model, { ...proof, strategy, claims: [own] })));

  // With a claim at an end of the enclosure, any other enclosure changes some verdict.
  const ends = checkCertificate(making(claim)).right?.proofs[0].enclose(claim).right;
  if (!ends) return making(claim);
  const [op, bound] = pick([
    [">=", ends.lower],
    [">", ends.lower],
    ["<=", ends.upper],
    ["<", ends.upper],
  ]);
  return making({ ...claim, op, bound });
}

export function randomTimedCases(count: number): Judged[] {
  return fc.sample(fc.noBias(fc.integer({ min: 1, max: 2147483646 })), count).map((seed, at) => {
    let state = seed;
    const certificate = randomCertificate(() => (state = (state * 48271) % 2147483647) / 2147483647);
    const failure = checkCertificate(certificate).left;
    if (failure?.kind === "malformed") throw new Error(`seed ${seed} is malformed: ${JSON.stringify(failure)}`);
    return { name: `timed-${at}`, certificate, rule: failure?.rule, proof: failure?.proof };
  });
}
