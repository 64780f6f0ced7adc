import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { formatCertificate, prove } from "../../api/index.js";
import { ADVISERS } from "../../api/prove/advice.js";
import { chancesWithin, pricedModels, pricedText, reachableIn } from "../support/priced.js";
import { answer, answers, expectEncloses, source } from "./support.js";

afterEach(() => vi.restoreAllMocks());

test.each(["dtmc", "mdp"] as const)("a stretched %s has the chances of plain iteration", async (type) => {
  vi.spyOn(ADVISERS, "unroll").mockReturnValue(false);
  const property = fc.asyncProperty(
    pricedModels(type),
    fc.nat(4),
    fc.nat(4),
    fc.constantFrom("min", "max"),
    async (model, from, length, optimum) => {
      const [P, to] = [type === "mdp" ? `P${optimum}` : "P", from + length];
      const chances = (first: number, last: number, own = optimum) => chancesWithin(model, own, first, last);
      const everywhere = reachableIn(model).reduce((sum, state) => sum + chances(0, to)[state], 0);
      const expected: [string, number][] = [
        [`${P}=? ["ok" U{"c"}<=${to} "goal"]`, chances(0, to)[0]],
        [`${P}=? ["ok" U{"c"}[${from},${to}] "goal"]`, chances(from, to)[0]],
        [`${P}=? ["ok" U{"c"}>${from} "goal"]`, chances(from + 1, Infinity)[0]],
        [`${P}=? [!("ok" U{"c"}<${to} "goal")]`, 1 - chances(0, to - 1, optimum === "min" ? "max" : "min")[0]],
        [`filter(sum, ${P}=? ["ok" U{"c"}<=${to} "goal"], true)`, everywhere],
      ];
      const results = await answers(
        source("m.prism", pricedText(model)),
        expected.map(([query]) => query),
      );
      expected.forEach(([, value], at) => expectEncloses(results[at], value));
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.PPCERT_FUZZ_RUNS ?? 10), unbiased: true });
});

/** Each round costs 2 and fails with 1 in 10,000. Between rounds it idles for free, and may do so for ever. */
const ROUNDS = source(
  "rounds.nm",
  `mdp module m s : [0..3];
  [] s=0 -> 1/3:(s'=1) + 2/3:(s'=0); [] s=1 -> (s'=0); [] s=1 -> 1/2:(s'=2) + 1/2:(s'=0);
  [pay] s=2 -> 0.0001:(s'=3) + 0.9999:(s'=0); [] s=3 -> true;
  endmodule rewards "c" [pay] true : 2; endrewards`,
);

test("a large bound passes no limit on states, and leaves the certificate small", async () => {
  const [query, options] = ['Pmax=? [F{"c"}<=40001 s=3]', { limits: { states: 100 } }];
  expectEncloses(await answer(ROUNDS, query, options), 1 - 0.9999 ** 20000);
  expect(await answer(ROUNDS, query.replace("max", "min"), options)).toMatchObject({ lower: "0", upper: "0" });
  expect(formatCertificate((await prove(ROUNDS, { queries: [query] })).certificate!).length).toBeLessThan(5000);
});

test("a strategy is still written for a bound that would be stretched", async () => {
  const { strategy } = await prove(ROUNDS, { queries: ['Pmax=? [F{"c"}<=8000 s=3]'], strategy: true });
  expect(JSON.stringify(strategy)).toContain("cost so far");
});
