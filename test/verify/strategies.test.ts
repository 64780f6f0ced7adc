/** Strategies in the model's own words, also where the query needs a model with memory. */
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { source } from "./support.js";

/** `slow` wins surely in two steps, and `fast` at once with probability 1/2. */
const RACE = source(
  "race.ppda",
  `start s Wait
   s Wait -> s Pick [1/2] | s Late [1/2]
   s Late -> s Pick [1]
   s Pick [slow] -> s Near [1]
   s Pick [fast] -> s Won [1/2] | s Lost [1/2]
   s Near -> s Won [1]
   label "won" = s Won`,
);
const RACE_IN_PRISM = source(
  "race.nm",
  `mdp
   module race
     x : [0..5];
     [] x=0 -> 0.5:(x'=2) + 0.5:(x'=1);
     [] x=1 -> (x'=2);
     [slow] x=2 -> (x'=3);
     [fast] x=2 -> 0.5:(x'=4) + 0.5:(x'=5);
     [] x=3 -> (x'=4);
   endmodule`,
);
const JOBS = source("jobs.ppda", "s J [split] -> s J J [1/2] | s [1/2]\ns J [end] -> s [1]");

async function tableOf(model, ...queries: string[]) {
  const { strategy, results } = await prove(model, { queries, strategy: true });
  const { columns, rows } = strategy!;
  return { columns, rows: rows.map((row) => row.join()).sort(), values: results.map(({ lower }) => lower) };
}

test("under a bound on the steps, the choice depends on the steps so far", async () => {
  expect(await tableOf(RACE, 'Pmax=? [F<=3 "won"]')).toEqual({
    columns: ["state", "symbol", "steps so far", "choice"],
    rows: ["s,Pick,1,slow", "s,Pick,2,fast"],
    values: ["0.75"],
  });
  const { columns, rows } = await tableOf(RACE_IN_PRISM, "P<0.7 [F<=3 x=4]");
  expect(columns).toEqual(["x", "steps so far", "choice"]);
  expect(rows).toEqual([expect.stringMatching(/^2,1,\[slow\]/), expect.stringMatching(/^2,2,\[fast\]/)]);
});

test("queries with and without memory share one table", async () => {
  const { columns, rows } = await tableOf(RACE, 'Pmax=? [F "won"]', 'Pmax=? [F<=2 "won"]');
  expect(columns).toEqual(["query", "state", "symbol", "steps so far", "choice"]);
  expect(rows).toContain('Pmax=? [F "won"],s,Pick,,slow');
  expect(rows).toContain('Pmax=? [F<=2 "won"],s,Pick,1,fast');
});

test("a query about the depth or the stack shows the user's symbols", async () => {
  const deep = await tableOf(JOBS, "Pmax=? [F depth>2]");
  expect(deep.columns).toEqual(["state", "symbol", "first step", "depth", "choice"]);
  expect(deep.rows).toEqual(["s,J,no,1,split", "s,J,no,2,split", "s,J,yes,1,split"]);
  const matched = await tableOf(JOBS, 'Pmax=? [F stack("J J J")]');
  expect(matched.rows).toEqual(["s,J,no,,split", "s,J,no,J,split", "s,J,yes,,split"]);
});

const COUNTING = (body: string) =>
  source("count.pgcl", `var n := 0; var x := 0; while (x = 0) { n := n + 1; ${body} }`);

test("a final value has a strategy, and a counter at its cap stands for all larger values", async () => {
  const model = COUNTING("{ { x := 1 } [1/4] { skip } } [] { { x := 1 } [1/2] { skip } }");
  const greatest = await tableOf(model, "Emax=? [n]");
  expect(greatest.values).toEqual(["4"]);
  expect(greatest.rows.every((row) => row.endsWith(",left"))).toBe(true);
  const third = await tableOf(model, "Pmax=? [F terminated & n=3]");
  expect(third.rows.some((row) => row.includes(",at least 4,"))).toBe(true);
});

test("without a query, endlessly many outcomes are left out with a note", async () => {
  const { results, notes } = await prove(COUNTING("{ x := 1 } [1/4] { skip }"), { limits: { states: 3000 } });
  expect(results[0]).toMatchObject({ query: "P=? [F terminated]", lower: "1" });
  expect(notes).toEqual([expect.stringContaining("the outcomes are too many")]);
});

test("optima are exact where the stack never grows, whatever state a run ends in", async () => {
  const model = source("ends.ppda", "p A [one] -> p [1/2]\np A [other] -> q [1/2]");
  const { results } = await prove(model, { queries: ["Pmax=? [F depth=0]", "Pmin=? [F>=3 terminated]"] });
  expect(results.map(({ lower, upper }) => [lower, upper])).toEqual([
    ["0.5", "0.5"],
    ["0.5", "0.5"],
  ]);
});
