import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { check, formatCertificate, prove } from "../../api/index.js";
import { ADVISERS } from "../../api/prove/advice.js";
import { chancesWithin, pricedModels, pricedText } from "../support/priced.js";
import { answer, answers, source } from "./support.js";

afterEach(() => vi.restoreAllMocks());

const exactly = (value: number | string) => ({ verdict: "bounded", lower: String(value), upper: String(value) });

test.each(["dtmc", "mdp"] as const)("the quantiles of a %s are those that counting up finds", async (type) => {
  // No chance in these models is one of these.
  const levels = fc.constantFrom(0.1301, 0.5503, 0.9107);
  const property = fc.asyncProperty(
    pricedModels(type),
    levels,
    fc.constantFrom("min", "max"),
    fc.boolean(),
    async (model, level, optimum, inSteps) => {
      const [P, cost] = [type === "mdp" ? `P${optimum}` : "P", inSteps ? "" : '{"c"}'];
      const reaches = (bound: number) => chancesWithin(model, optimum, 0, bound, inSteps)[0] >= level;
      let least = reaches(Infinity) ? 0 : Infinity;
      while (least < Infinity && !reaches(least)) least++;
      const dual = type === "mdp" ? `P${optimum === "min" ? "max" : "min"}` : "P";
      const results = await answers(source("m.prism", pricedText(model)), [
        `quantile(K, ${P}>=${level} ["ok" U${cost}<=K "goal"])`,
        `quantile(n, ${dual}<1-${level} [!("ok" U${cost}<=n "goal")])`,
      ]);
      for (const result of results) expect(result).toMatchObject(exactly(least < Infinity ? least : "inf"));
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.PPCERT_FUZZ_RUNS ?? 8), unbiased: true });
});

/** The chance to be done within n steps is 1 − 2^−n. A step costs 1.5. */
const COIN = source(
  "coin.pm",
  `dtmc const int K = 2; module m s : [0..2]; [] s=0 -> 0.5:(s'=0) + 0.5:(s'=1); [] s>0 -> (s'=K); endmodule
  rewards "c" s=0 : 1.5; endrewards`,
);

test.each([
  ["P>=0.875 [F<=K s=1]", 3],
  ["P>0.875 [F<=K s=1]", 4],
  ["P<0.875 [F<=K s=1]", 2],
  ["P<=0.875 [F<=K s=1]", 3],
  ["P>=0.875 [F<K s=1]", 4],
  ["P>=0.875 [F<=K s=K]", 4],
  ["P>=0 [F<=K s=1]", 0],
  ["P>=0.125 [G<=K s=0]", 3],
  ["P<0.125 [G<=K s=0]", 4],
  ["P>=0.125 [F>=K s=1]", 4],
  ["P<0.125 [F>=K s=1]", 5],
  ["P>=0.5 [F>=K s=2]", "inf"],
  ["P>=1 [F<=K s=1]", "inf"],
  ["P>1 [F<=K s=1]", "inf"],
  ["P<=0.5 [F<=K false]", "inf"],
  ['P>=0.875 [F{"c"}<=K s=1]', 4.5],
  ['P<0.875 [F^{rew{"c"}<=K} s=1]', 3],
  ['P>=0.25 [F{"c"}>=K s=1]', 4.5],
  ["P>=0.875 [F<=K P>=1 [X s=2]]", 3],
])("quantile(K, %s) is %s", async (inner, value) => {
  expect(await answer(COIN, `quantile(K, ${inner})`)).toMatchObject(exactly(value));
});

test("a quantile is a number like any other", async () => {
  const quantile = "quantile(min n, P>=0.99 [F<=n s=2])";
  const results = await answers(COIN, [
    `${quantile} <= 8`,
    `${quantile} < 8`,
    `filter(sum, ${quantile}, true)`,
    `filter(max, ${quantile}, s>0)`,
    `2 * ${quantile}`,
    `P=? [X ${quantile} = 1]`,
  ]);
  expect(results).toMatchObject([{ verdict: "proved" }, { verdict: "refuted" }, ...[9, 1, 16, 0.5].map(exactly)]);
});

test("the greatest of no bounds is no number", async () => {
  expect(await answer(COIN, "quantile(K, P<0.5 [F<=K s=0])")).toMatchObject({
    verdict: "undecided",
    reason: expect.stringContaining("not even 0"),
  });
});

test("a quantile of a million steps takes a small certificate", async () => {
  const rare = source(
    "rare.pm",
    "dtmc module m s : bool; [] !s -> 1e-6:(s'=true) + 1-1e-6:true; [] s -> true; endmodule",
  );
  const { results, certificate } = await prove(rare, { queries: ["quantile(K, P>=0.5 [F<=K s])"] });
  expect(results[0]).toMatchObject(exactly(Math.ceil(Math.log(0.5) / Math.log1p(-1e-6))));
  expect(formatCertificate(certificate!).length).toBeLessThan(5000);
});

test("in continuous time a quantile is enclosed", async () => {
  const decay = source("decay.sm", "ctmc module m s : bool; [] !s -> 2:(s'=true); endmodule");
  const [median, all] = await answers(decay, ["quantile(t, P>=0.5 [F<=t s])", "quantile(t, P>=1 [F<=t s])"]);
  expect([median.verdict, Number(median.lower) < Math.LN2 / 2, Math.LN2 / 2 < Number(median.upper)]).toEqual([
    "bounded",
    true,
    true,
  ]);
  expect(all).toMatchObject(exactly("inf"));
});

test("grammars have quantiles of their steps and of their length", async () => {
  // A tree has n leaves and 2n − 1 steps with the chance 0.6, 0.144, 0.06912, 0.041472, ...
  const grammar = source("g.pcfg", "S -> S S [0.4] | 'a' [0.6]");
  const results = await answers(grammar, [
    "quantile(K, P>=0.8 [F<=K terminated])",
    "quantile(K, P<0.8 [F<=K terminated])",
    'quantile(K, P>=0.85 [F{"terminals"}<=K terminated])',
  ]);
  expect(results).toMatchObject([5, 4, 4].map(exactly));
  expect(
    await answer(source("g.pcfg", "S -> S S [0.6] | 'a' [0.4]"), "quantile(K, P>=0.7 [F<=K terminated])"),
  ).toMatchObject(exactly("inf"));
});

test("programs have quantiles, and so have models without a bound on their states", async () => {
  // The walk is back at 0 after 1, 3 or 5 steps with the chances 0.6, 0.144 and 0.06912.
  const walk = source(
    "walk.pm",
    "dtmc module m x : int init 1; [] x>0 -> 0.4:(x'=x+1) + 0.6:(x'=x-1); [] x=0 -> true; endmodule",
  );
  expect(await answer(walk, "quantile(K, P>=0.8 [F<=K x=0])", { limits: { states: 2000 } })).toMatchObject(exactly(5));
  const retries = source(
    "retries.pgcl",
    'var done := false; while (!done) { cost "ticks" 2; { done := true; } [1/2] { skip; } }',
  );
  expect(await answer(retries, 'quantile(K, P>=0.9 [F{"ticks"}<=K terminated])')).toMatchObject(exactly(8));
});

test.each([[["1", "2"]], [["9"]], [["2.5", "-1", "1/0", 7, null]], [["inf"]], [["3", "inf"]], [{}]])(
  "the hint %j does no harm",
  async (hint) => {
    vi.spyOn(ADVISERS, "bounds").mockReturnValue(hint);
    const { verdict, lower, upper } = await answer(COIN, "quantile(K, P>0.875 [F<=K s=1])");
    expect([verdict, Number(lower) <= 4, upper === "inf" || Number(upper) >= 4]).toEqual(["undecided", true, true]);
  },
);

test("a stored quantile answers no other threshold", async () => {
  const { certificate } = await prove(COIN, { queries: ["quantile(K, P>=0.875 [F<=K s=1])"] });
  const text = formatCertificate(certificate!).replaceAll("P>=0.875", "P>=0.9");
  expect((await check({ text }, { model: COIN })).problems).toMatchObject([
    { exit: 1, message: expect.stringContaining("[4, inf]") },
  ]);
});

test.each([
  ["quantile(K, P=? [F<=K s=1])", /needs a threshold/],
  ["quantile(n, P>0.5 [F<=3 s=1])", /only bound is "n"/],
  ["quantile(n, P>0.5 [F s=1])", /only bound is "n"/],
  ["quantile(a, b, P>0.5 [F<=a s=1])", /several variables/],
  ["quantile(max n, P>0.5 [F<=n s=1])", /write min n/],
])("%s is refused in both languages", async (query, message) => {
  await expect(prove(COIN, { queries: [query] })).rejects.toThrow(message);
  await expect(prove(source("g.pcfg", "S -> 'a' [1]"), { queries: [query] })).rejects.toThrow(message);
});
