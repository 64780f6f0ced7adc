import { expect, test } from "vitest";
import { prove, proveWithProfile } from "../../api/prove/index.js";
import { provePage } from "../../cli/reports/html/prove.js";
import { toNumber } from "../frontend/support.js";

const adviceOn = async (file, text, ...queries) =>
  (await prove({ file, text }, { queries })).notes.filter((note) => /drives the growth|leads back/.test(note));

test("the rules that drive the growth are named, the strongest first", async () => {
  // The mean number of children is 1.35. Lowering the weight of a rule with k children changes it by p (k - 1.35).
  const text = "Top -> Top [0.1] | S [0.9]\nS -> S S [0.3]\nS -> S S S [0.2]\nS -> 'a' S [0.15] | 'b' [0.35]";
  expect(await adviceOn("g.pcfg", text, "ast")).toEqual([
    'what drives the growth most is "S -> S S S" on line 3, and then "S -> S S" on line 2; make them less likely',
  ]);
});

test.each([
  ["g.pcfg", "S -> S S [0.5] | 'a' [0.5]", ["past"], [/"S -> S S" on line 1/]],
  ["g.pcfg", "S -> S S [0.5] | 'a' [0.5]", [], [/"S -> S S" on line 1/]],
  ["g.pcfg", "S -> S S [0.5] | 'a' [0.5]", ["ast"], []],
  ["g.pcfg", "S -> S S [0.4] | 'a' [0.6]", [], []],
  ["g.pcfg", "S -> S S [0.6] | 'a' [0.4]", ['P=? [F "S"]'], []],
  ["g.cfg", "S -> 'a' | L\nL -> L 'b'", [], [/every rule of "L" leads back to it/]],
  ["g.ebnf", 'a = "x";\nt = {t, t};', [], []],
  ["g.ebnf", "t = {t, t};", [], [/the part "t t" of the rule on line 1/]],
])("%s, %j, asked %j", async (file, text, queries, advice) => {
  expect(await adviceOn(file, text, ...queries)).toEqual(advice.map((note) => expect.stringMatching(note)));
});

test("the page of a grammar draws proved points of its size and depth", () => {
  const input = { file: "g.pcfg", text: "L -> 'a' L [0.5] | 'b' [0.5]" };
  const { report, profile } = proveWithProfile(input, {});
  const proved = profile();
  const closedForms = [(n) => 1 - 2 ** -n, (d) => 2 ** -d];
  proved.distributions.forEach(({ points }, which) => {
    expect(points.map(({ at }) => at)).toEqual([...Array(13).keys()]);
    for (const { at, lower, upper } of points) {
      expect(toNumber(lower)).toBeLessThanOrEqual(closedForms[which](at));
      expect(toNumber(upper)).toBeGreaterThanOrEqual(closedForms[which](at));
    }
  });
  expect(provePage(report, {}, proved).match(/<rect class="slack"/g)).toHaveLength(24);
  expect(proveWithProfile(input, { queries: ["ast"] }).profile).toBeUndefined();
});
