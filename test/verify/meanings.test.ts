/** Things of different kinds must not be taken for one another. */
import { expect, test } from "vitest";
import { check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { answer, answers, source } from "./support.js";

test.each(["q Z [2], q Y [1]", "q Z [0], q Y [0]", "q Z [1/2]"])(
  "X is the next position, with steps of %s",
  async (steps) => {
    const text = `start q Z\nq Z [a] -> q Y [1]\nq Z [b] -> q Y [1/2]\nq Z [b] -> q [1/2]\nq Y -> q [1]\nlabel "y" = q Y\ncost "#steps" = ${steps}`;
    const found = await answers(source("m.ppda", text), ['Pmax=? [X "y"]', 'Pmin=? [X "y"]', "Pmax=? [X terminated]"]);
    expect(found.map(({ lower, upper }) => [lower, upper])).toEqual([
      ["1", "1"],
      ["0.5", "0.5"],
      ["0.5", "0.5"],
    ]);
  },
);

test("without the source, a program's variable is not the automaton's state", async () => {
  const model = source("m.pgcl", "var state := ok;\n{ state := failed } [9/10] { skip }");
  const stored = { text: formatCertificate((await prove(model, { queries: ["ast"] })).certificate) };
  const { results } = await check(stored, { queries: ["P>=1 [F terminated & state=ok]"] });
  expect(results[0].verdict).toBe("undecided");

  const withOutcomes = { text: formatCertificate((await prove(model)).certificate) };
  expect((await check(withOutcomes)).results.filter(({ query }) => query.includes("& state="))).toEqual([]);
  const asked = { queries: ["P=0.1 [F terminated & state=ok]"] };
  const labelled = { text: formatCertificate((await prove(model, asked)).certificate) };
  expect(exitCodeOf(await check(labelled, asked))).toBe(0);
});

test.each([">=0", "<=inf", "<5"])(
  "no threshold %s is decided under a condition that no run meets",
  async (threshold) => {
    const endless = source("m.ppda", "start q Z\nq Z -> q Z [1]");
    const query = `T${threshold} [F terminated given F terminated]`;
    expect(await answer(endless, query)).toMatchObject({ verdict: "undecided" });
    const { certificate } = await prove(endless, { queries: [query] });
    expect(certificate.proofs.flatMap(({ claims }) => claims.map(({ of }) => of))).not.toContain("mean");
  },
);

test.each([["int init 0"], ["[0..4]"]])(
  "questions that each stop early are answered together, with n : %s",
  async (range) => {
    const ticker = source("m.pm", `dtmc module m n : ${range}; [] true -> 0.5:(n'=n+1) + 0.5:true; endmodule`);
    const found = await answers(ticker, ["T=6 [F n=3]", "T=8 [F n=4]", "T<7 [F n=3]"], { limits: { states: 1000 } });
    expect(found.map(({ verdict }) => verdict)).toEqual(["proved", "proved", "proved"]);
  },
);

test("a refused query is named, and the others still run", async () => {
  const model = source("m.nm", "mdp module m x:[0..1]; [] true -> (x'=1); [] true -> true; endmodule");
  const report = await prove(model, { queries: ["Var=? [F x=1]", "Pmax=? [F x=1]", "Pmax=? [F y=1]"] });
  expect(report.results).toMatchObject([{ lower: "1" }]);
  expect(report.problems.map(({ message }) => message).sort()).toEqual([
    expect.stringContaining("Pmax=? [F y=1] is not answered"),
    expect.stringContaining("Var=? [F x=1] is not answered"),
  ]);
});
