/** The long run, from a model's file to a stored certificate. The values are closed forms. */
import { expect, test } from "vitest";
import { audit, check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { Fraction } from "../../common/fraction.js";
import { answer, answers, source } from "../verify/support.js";

const exactly = (results) => results.map(({ lower, upper }) => (lower === upper ? lower : [lower, upper]));

/** Up a share 9/10 of the time, with 9/10 repairs in each unit of it. The rate that leads back to its own state counts for nothing. */
const unit = (repair = "9") =>
  source(
    "unit.sm",
    `ctmc
     module unit
       up : bool init true;
       [] up -> 1 : (up'=false) + 7 : true;
       [repair] !up -> ${repair} : (up'=true);
     endmodule
     label "up" = up;
     rewards "bill" [repair] true : 10; !up : 5; endrewards`,
  );

/** It falls into a cycle of two with the chance 1/4, and otherwise into one of three. */
const cycles = source(
  "cycles.pm",
  `dtmc
   module cycles
     s : [0..5];
     [] s=0 -> 0.25 : (s'=1) + 0.75 : (s'=3);
     [] s=1 | s=3 | s=4 -> (s'=s+1);
     [] s=2 -> (s'=1);
     [] s=5 -> (s'=3);
   endmodule`,
);

/** Resting pays 2 for ever. Working pays 9 at one step in four. */
const career = source(
  "career.nm",
  `mdp
   module career
     s : [0..2];
     [work] s=0 -> (s'=1);
     [retire] s=0 -> (s'=2);
     [mend] s=1 -> 1/3 : (s'=0) + 2/3 : true;
     [rest] s=2 -> true;
   endmodule
   rewards [work] true : 9; [rest] true : 2; endrewards`,
);

test("a ctmc is averaged over time, and pays for an action at the action's rate", async () => {
  const results = await answers(unit(), ['S=? ["up"]', "LRA=? [!up]", "R=? [S]", 'R{"bill"}=? [LRA]']);
  expect(exactly(results)).toEqual(["0.9", "0.1", "9.5", "9.5"]);
});

test("a threshold at the very value is decided either way", async () => {
  const results = await answers(cycles, ["S>=0.375 [s=1 | s=3]", "S>0.375 [s=1 | s=3]", "S>=1 [s>0]", "S>0 [s=0]"]);
  expect(results.map(({ verdict }) => verdict)).toEqual(["proved", "refuted", "proved", "refuted"]);
});

test("a filter sees each closed class on its own", async () => {
  const queries = ["max", "min", "sum"].map((op) => `filter(${op}, S=? [s=1 | s=3])`);
  expect(exactly(await answers(cycles, queries))).toEqual(["0.5", "1/3", "2.375"]);
});

test("a share of 1e-60 has its six digits, and one near 1 is told from 1", async () => {
  const [down, up] = await answers(unit("1e60"), ["S=? [!up]", "S<1 [up]"]);
  const [lower, value, upper] = [
    Fraction.parse(down.lower),
    Fraction.of(1n, 10n ** 60n + 1n),
    Fraction.parse(down.upper),
  ];
  expect([down.verdict, lower.compare(value) <= 0, value.compare(upper) <= 0]).toEqual(["bounded", true, true]);
  expect(up.verdict).toBe("proved");
});

test("under choices, the best and the worst, and a threshold speaks of all", async () => {
  expect(exactly(await answers(career, ["Rmax=? [S]", "Rmin=? [S]", "LRAmax=? [s=1]"]))).toEqual(["2.25", "2", "0.75"]);
  expect((await answer(career, "R>2 [S]")).verdict).toBe("refuted");
});

test.each([
  ["max", "[work]"],
  ["min", "[retire]"],
])("the strategy for the %s", async (optimum, action) => {
  const { strategy } = await prove(career, { queries: [`R${optimum}=? [S]`], strategy: true });
  expect(JSON.stringify(strategy)).toContain(action);
  expect(JSON.stringify(strategy)).not.toContain(action === "[work]" ? "[retire]" : "[work]");
});

test("a certificate says nothing of a model with another rate", async () => {
  const queries = ['S>=0.9 ["up"]'];
  const stored = { text: formatCertificate((await prove(unit(), { queries })).certificate!) };
  expect(exitCodeOf(await check(stored, { model: unit("8"), queries }))).toBe(1);
});

test("a wrong steady state in a log is refuted", async () => {
  const log = (value) => ({ text: `PRISM\n=====\n\nModel checking: S=? [ "up" ]\n\nResult: ${value}\n` });
  const reports = [await audit(unit(), log("0.5")), await audit(unit(), log("0.9"))];
  expect(reports.map(exitCodeOf)).toEqual([1, 0]);
});

test("a grammar has no long run", () =>
  expect(answer(source("g.pcfg", "S -> 'a' [1]"), 'S=? ["S"]')).rejects.toThrow(/finitely many states/));

test.each([
  [source("sky.csv", "from,to,p\nsun,sun,0.75\nsun,rain,0.25\nrain,sun,1\n"), ["0.8", "0.2"]],
  [unit(), ["0.9", "0.1", "0.9", "9.5"]],
])("with no query, a chain that never settles shows its stationary distribution", async (model, shares) => {
  const { results } = await prove(model);
  expect(exactly(results.slice(-shares.length))).toEqual(shares);
});

test("a run that gets stuck stays where it is, and pays no more", async () => {
  // From a, the chances of b and of getting stuck are as 2 to 1. Half of the runs in c get stuck at each step.
  const table = (rows) => source("m.csv", `from,to,probability,cost\na,a,0.25,1\n${rows}`);
  const asked = (other) => [`S=? [${other}]`, "S=? [a]", "R=? [S]"];
  const options = { weights: "literal" };
  expect(exactly(await answers(table("a,b,0.5,1\nb,b,1,2"), asked("b"), options))).toEqual(["2/3", "1/3", "4/3"]);
  expect(exactly(await answers(table("a,c,0.5,1\nc,c,0.5,2"), asked("c"), options))).toEqual(["2/3", "1/3", "0"]);
});
