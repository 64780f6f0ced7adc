import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { audit, type AuditOptions, check, exitCodeOf, formatCertificate } from "../../api/index.js";
import { racingClock } from "../support/clock.js";
import { JOBS, project, ROOT, TREE } from "../support/project.js";

const tree = { text: TREE, file: "tree.pcfg" };
const jobs = { text: JOBS, file: "jobs.ppda" };
/** The gambler ends rich with probability 4/13. */
const ruin = `${ROOT}/examples/ruin.tra`;
const [P, T] = ["P=? [F terminated]", "T=? [F terminated]"];

const table = (rows: string[][]) => ({ text: JSON.stringify(rows), file: "results.json" });
const auditOne = async (model, query: string, value: string, options?: AuditOptions) =>
  (await audit(model, table([[query, value]]), options)).results[0]!;

describe("a published result", () => {
  test.each([
    [tree, P, "0.618", "proved"],
    [tree, P, "0.6180", "proved"],
    [tree, P, "0.61800", "refuted"],
    [tree, P, "6.18e-1", "proved"],
    [tree, P, "61.80%", "proved"],
    [tree, P, "0.617", "refuted"],
    [tree, P, "0.619", "refuted"],
    [tree, P, "0.618033988749894848205", "proved"],
    [tree, P, "0.618033988749894848204", "refuted"],
    [tree, P, "1", "refuted"],
    [tree, P, "618/1000", "refuted"],
    [tree, P, "[0.6, 0.7]", "proved"],
    [tree, P, "[0, 1]", "proved"],
    [tree, P, "[0.5, 2]", "proved"],
    [tree, P, "[0.6, 0.618033988]", "refuted"],
    [tree, P, "[0.618033989, 1]", "refuted"],
    [tree, P, "-0.618", "refuted"],
    [tree, P, "0.6180339...", "proved"],
    [tree, P, "0.6180340...", "refuted"],
    [tree, P, "0.617?", "refuted"],
    [tree, P, "0.619?", "proved"],
    [tree, P, "0.618 ± 0", "refuted"],
    [jobs, T, "3 ± 0", "proved"],
    [jobs, T, "(3, 4]", "refuted"],
    [jobs, T, "[3, 4)", "proved"],
    [jobs, T, "]2, 3[", "refuted"],
    [jobs, P, "(0, 1)", "refuted"],
    [tree, T, "[7, inf)", "refuted"],
    [tree, T, "inf", "proved"],
    [tree, T, "[7, inf]", "proved"],
    [tree, T, "1e99", "refuted"],
    [tree, "ast", "true", "refuted"],
    [tree, "ast", "false", "proved"],
    [tree, "P>0.6 [F terminated]", "false", "refuted"],
    [jobs, P, "1", "proved"],
    [jobs, P, "0", "refuted"],
    [jobs, P, "1.1", "refuted"],
    [jobs, P, "inf", "refuted"],
    [jobs, T, "3/1", "proved"],
    [jobs, T, "[3, 4]", "proved"],
    [jobs, T, "[2, 3]", "proved"],
    [jobs, T, "inf", "refuted"],
    [jobs, "past", "true", "proved"],
    [ruin, 'P=? [F G "rich"]', "0.3077", "proved"],
    [ruin, 'P=? [F G "rich"]', "0.3076", "refuted"],
  ])("%#: $1 being $2 is $3", async (model, query, value, verdict) => {
    expect(await auditOne(model, query, value)).toMatchObject({ query, claimed: value, verdict });
  });

  test("is judged to a relative tolerance in place of its digits, unless it is an interval", async () => {
    const verdictAt = async (value: string, tolerance: string) =>
      (await auditOne(jobs, T, value, { tolerance })).verdict;
    expect(await verdictAt("2.5", "0.2")).toBe("proved");
    expect(await verdictAt("2.5", "0.199")).toBe("refuted");
    expect(await verdictAt("[2, 2.999]", "0.5")).toBe("refuted");
    expect((await auditOne(tree, P, "0.6", { tolerance: "0.01" })).verdict).toBe("refuted");
    await expect(verdictAt("3", "-1")).rejects.toThrow("--tolerance cannot be negative");
  });

  test("is confirmed just when it is the rounded closed form", () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 51, max: 99 }), fc.integer({ min: -1, max: 1 }), async (percent, slip) => {
        const millionths = Math.round((1e6 * (100 - percent)) / percent) + slip;
        const isTie = (2e6 * (100 - percent)) % percent === 0 && (1e6 * (100 - percent)) % percent !== 0;
        fc.pre(!isTie);
        const result = await auditOne(jobs, P, (millionths / 1e6).toFixed(6), { constants: { p: `${percent}/100` } });
        expect(result.verdict).toBe(slip === 0 ? "proved" : "refuted");
      }),
      { numRuns: 25 },
    ));

  test("is neither confirmed nor refuted when the time runs out", async () => {
    racingClock();
    const report = await audit(tree, table([[P, "0.618033988749894848205"]]), { timeout: 1 });
    expect(exitCodeOf(report)).toBe(3);
  });

  test("may be about a variable whose name looks like a query", async () => {
    const system = { text: '"a=?$&" = 0.25 + 0.5 * "a=?$&"', file: "odd.pps" };
    const { results, certificate } = await audit(system, table([['"a=?$&"', "0.50"]]));
    expect(results).toMatchObject([{ verdict: "proved", accepted: { lower: "0.495", upper: "0.505" } }]);
    expect(certificate!.proofs[0]!.claims).toContainEqual({ of: "value", variable: "a=?$&", op: "<=", bound: "0.505" });
  });
});

test("the certificate proves each confirmation and each refutation", async () => {
  const rows = [
    [P, "0.61803398875"],
    [P, "0.61803398877"],
    [T, "12"],
  ];
  const { results, certificate, notes } = await audit(tree, table(rows));
  expect(results.map(({ verdict }) => verdict)).toEqual(["proved", "refuted", "refuted"]);
  expect(notes.join()).toContain("--tolerance");
  const queries = ["P>=0.618033988745", "P<=0.618033988755", "P<0.618033988765", "T>12.5"].map(
    (start) => `${start} [F terminated]`,
  );
  expect(exitCodeOf(await check({ text: formatCertificate(certificate!) }, { model: tree, queries }))).toBe(0);
});

describe("a result without a query", () => {
  const program =
    "probabilistic query: quantitative;\nformula = F x;\nprogram:\nbool x;\nmain() { x = true {1:3} false; }";
  const model = { text: program, file: "coin.pomc" };

  test("answers the query of the model file", async () => {
    const { results } = await audit(model, { text: "Result: (1 % 4,1 % 2)\nResult: (1 % 4,33 % 100)\n" });
    expect(results).toMatchObject([
      { verdict: "proved", line: 1 },
      { verdict: "refuted", line: 2 },
    ]);
  });

  test("is refused if the file has none, or one of another kind", async () => {
    await expect(audit(tree, { text: "Result: 0.5" })).rejects.toThrow("names no query");
    await expect(audit(model, { text: "Result: True" })).rejects.toThrow("cannot answer");
  });
});

describe("a row of a table", () => {
  test.each([
    ["P>=1 [F terminated]", "0.5", /needs true or false/],
    ["P=? [F", "0.5", /cannot be judged: expected/],
    ['P=? [F "rich" || F "broke"]', "1", /ambiguous.*"given"/],
    ['P=? [(F "rich") || (F "broke")]', "1", /ambiguous/],
  ])("with %s is refused, and does not hide the next", async (query, value, message) => {
    const report = await audit(
      ruin,
      table([
        [query, value],
        ['P=? [F "rich" Or F "broke"]', "1"],
      ]),
    );
    expect(report).toMatchObject({
      results: [{ verdict: "proved" }],
      problems: [{ message: expect.stringMatching(message) }],
    });
    expect(exitCodeOf(report)).toBe(2);
    await expect(auditOne(ruin, query, value)).rejects.toThrow(message);
  });

  test.each([
    [T, "6", "1"],
    [T, "[1, 1.5]", "0.5"],
    [T, "[4.5, 9]", "0.5"],
    [T, "9 ± 1", "2"],
    [T, "inf", "inf"],
    [P, "0", "1"],
  ])("that gives %s as %s has the relative error %s", async (query, value, error) => {
    expect((await auditOne(jobs, query, value)).relativeError).toEqual({ lower: error, upper: error });
  });

  test("has its relative error in every form of the report", () => {
    const { ppcert, read } = project({ "jobs.ppda": JOBS, "r.csv": `${T},3.75\n` });
    expect(ppcert(["audit", "jobs.ppda", "r.csv", "--html", "r.html"]).stdout).toMatch(
      /relative error\n.* 0\.25 \(gross\)\n/,
    );
    expect(read("r.html")).toMatch(/relative error<\/span> <span class="number">0\.25</);
    expect(JSON.parse(ppcert(["audit", "jobs.ppda", "r.csv", "--json"]).stdout).results[0].relativeError.lower).toBe(
      "0.25",
    );
  });
});

test("the command reads standard input, and never overwrites its inputs", () => {
  const { ppcert, read } = project({ "tree.pcfg": TREE, "r.csv": `${P},0.62\n` });
  const run = ppcert(["audit", "tree.pcfg", "-"], {}, `${P},0.63\n`);
  expect([run.status, run.stdout]).toEqual([1, expect.stringMatching(/refuted .* 0\.63 +\[0\.618/)]);
  expect(ppcert(["audit", "tree.pcfg", "r.csv", "--html", "r.csv"]).status).toBe(2);
  expect(read("r.csv")).toBe(`${P},0.62\n`);
});
