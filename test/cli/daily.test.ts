/** Numbers beside the exact bounds, the default questions, and models written for other tools. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, prove } from "../../api/index.js";
import { withNumbers } from "../../api/jobs/numbers.js";
import { Fraction } from "../../common/fraction.js";
import { project } from "../support/project.js";

/** A double times a power of 2 is exact. */
function exactly(value: number): Fraction {
  let halvings = 0n;
  for (; !Number.isInteger(value); halvings++) value *= 2;
  return Fraction.of(BigInt(value), 1n << halvings);
}

test("the numbers enclose the bounds, and are neighbours at most", () => {
  const property = fc.property(
    fc.integer(),
    fc.integer({ min: 1 }),
    fc.integer({ min: -330, max: 290 }),
    (above, below, exponent) => {
      const value = Fraction.of(above, below).mul(Fraction.decimal(1n, exponent));
      const { lowerNumber, upperNumber } = withNumbers({ lower: `${value}`, upper: `${value}` });
      expect([exactly(lowerNumber).compare(value) <= 0, exactly(upperNumber).compare(value) >= 0]).toEqual([
        true,
        true,
      ]);
      expect([lowerNumber, upperNumber].map((end) => end + 0)).toContain(
        lowerNumber + (upperNumber - lowerNumber) / 2 + 0,
      );
    },
  );
  fc.assert(property);
  expect(withNumbers({ lower: "1e400", upper: "1e400" })).toMatchObject({
    lowerNumber: Number.MAX_VALUE,
    upperNumber: Infinity,
  });
});

const walk = (type, more = "") =>
  `${type} module m x:[0..2] init 1; [go] x=1 -> 1/3:(x'=0) + 2/3:(x'=2); ${more} endmodule`;

test("JSON has no null for an infinite number", () => {
  const { ppcert } = project({ "m.pm": walk("dtmc") });
  const [result] = JSON.parse(ppcert(["prove", "m.pm", "-q", "T=? [F x=0]", "--json"]).stdout).results;
  expect([result.lowerNumber, "upperNumber" in result]).toEqual([Number.MAX_VALUE, false]);
});

test.each([
  [walk("dtmc", "[] x!=1 -> true;"), ["P=? [F x=0] 1/3", "P=? [F x=2] 2/3", "T=? [F x=0 | x=2] 1"]],
  [
    `${walk("dtmc", "[] x!=1 -> true;")} label "a" = x=0; label "b" = x=2;`,
    ['P=? [F "a"] 1/3', 'P=? [F "b"] 2/3', 'T=? [F "a" | "b"] 1'],
  ],
])("the default questions are worth reading: %#", async (text, rows) => {
  const { results } = await prove({ file: "m.pm", text });
  expect(results.map(({ query, lower }) => `${query} ${lower}`)).toEqual(rows);
});

const REWARDS = ` label "end" = x!=1; rewards "fuel" x=1 : 1/7; [go] true : 2; endrewards rewards "other" true : 1; endrewards`;

test.each([
  ["dtmc", "", "", "15/7"],
  ["ctmc", "[] x=1 -> 1:(x'=0);", "", "15/14"],
  ["mdp", "[cheap] x=1 -> 1/2:(x'=0) + 1/2:true;", "min", "2/7"],
])("a %s is written in exact numbers", async (type, more, optimum, fuel) => {
  const { ppcert, path } = project({ "m.prism": walk(type, more) + REWARDS });
  for (const to of ["drn", "tra"]) {
    expect(ppcert(["compile", "m.prism", "--to", to, "-o", `out.${to}`]).status).toBe(0);
    const { results } = await prove(path(`out.${to}`), {
      queries: [`R{"fuel"}${optimum}=${fuel} [F "end"]`, `P${optimum}>0 [F x=0]`],
      strict: true,
    });
    expect(results.map(({ verdict }) => verdict)).toEqual(["proved", "proved"]);
  }
});

test.each(["dot", "ppda"])("%s shows states by their variables", async (to) => {
  expect((await compile({ file: "m.pm", text: walk("dtmc") }, { to })).text).toContain("x=2");
});
