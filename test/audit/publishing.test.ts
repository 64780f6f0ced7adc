import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { commandsFor, recordIn } from "../../api/audit/record.js";
import { audit, check, formatCertificate } from "../../api/index.js";
import { project } from "../support/project.js";

/** The walk reaches N with probability x/N. */
const WALK = `dtmc const int N;
  module walk x : [0..N] init 1; [] x>0 & x<N -> 0.5 : (x'=x+1) + 0.5 : (x'=x-1); endmodule label "top" = x=N;`;
const walk = { text: WALK, file: "some/where/walk.pm" };
const sha256 = (text) => `sha256:${createHash("sha256").update(text).digest("hex")}`;
const storm = (...values) =>
  `Storm 1.9.0\nCommand line arguments: --prism walk.pm --constants N=4\n${values.map((value) => `Model checking property "1": P=? [F "top"] ...\nResult (for initial states): ${value}\n`).join("")}`;

test.each([
  ['P=? [F "top"]', "0.3 ± 0.01", 'P<0.29 [F "top"]', "proved"],
  ['P=? [F "top"]', "(0.25, 1]", 'P<=0.25 [F "top"]', "proved"],
  ['P=? [F "top"]', "1/5", 'P>0.2 [F "top"]', "proved"],
  ["P=? [F<=1 x=2]", "0.1", "P>0.15 [F<=1 x=2]", "proved"],
  ['filter(max, P=? [F "top"], x<4)', "0.5", 'filter(max, P=? [F "top"], x<4) >0.55', "proved"],
  ['P>=0.5 [F "top"]', "true", 'P<0.5 [F "top"]', "proved"],
  ['P>=0.2 [F "top"]', "false", 'P>=0.2 [F "top"]', "proved"],
  ['filter(forall, P>0.3 [F "top"], x>0)', "true", 'filter(forall, P>0.3 [F "top"], x>0)', "refuted"],
])("that %s is not %s can be checked", async (query, value, witness, verdict) => {
  const constants = { N: "4" };
  const { results, certificate } = await audit(walk, { text: JSON.stringify([[query, value]]) }, { constants });
  expect(results).toMatchObject([{ verdict: "refuted", witness: { query: witness, verdict } }]);
  const checked = await check({ text: formatCertificate(certificate) }, { model: walk, constants, queries: [witness] });
  expect(checked.results).toMatchObject([{ verdict }]);
});

test("a comparison that fails for one scheduler is not turned round", async () => {
  const model = { text: "mdp module m x : [0..2]; [] x=0 -> (x'=1); [] x=0 -> (x'=2); endmodule", file: "m.nm" };
  const { results } = await audit(model, { text: "P>=0.5 [F x=1],true\nPmin=? [F x=1],0.5" });
  expect(results.map(({ witness }) => witness)).toEqual([
    { query: "P>=0.5 [F x=1]", verdict: "refuted" },
    { query: "Pmin<0.45 [F x=1]", verdict: "proved" },
  ]);
});

test("a certificate records what it refutes, and no folder", async () => {
  const text = storm("0.25", "0.5");
  const { certificate } = await audit(walk, { text, file: "runs/storm.log" }, { tolerance: "0.1" });
  const record = recordIn(certificate);
  expect(record).toMatchObject({
    log: { file: "storm.log", digest: sha256(text) },
    tolerance: "0.1",
    refuted: [{ tool: "Storm", claimed: "0.5", line: 6, accepted: { lower: "0.45", upper: "0.55" } }],
  });
  expect(commandsFor(record, "it's.json")).toEqual([
    { command: `ppcert check 'it'\\''s.json' --model walk.pm --const N=4 -q 'P<0.45 [F "top"]'`, verdict: "proved" },
  ]);
});

test("check quotes the record as not verified, and no verdict turns on it", async () => {
  const { certificate } = await audit(walk, { text: storm("0.5"), file: "storm.log" });
  const honest = formatCertificate(certificate);
  const forged = honest.replace('"Storm"', '"Other\\u001b[2J"').replace("P<0.4999995", "P>0.9");
  const { ppcert } = project({ "walk.pm": WALK, "honest.json": honest, "forged.json": forged });
  const { status, stdout } = ppcert(["check", "honest.json", "forged.json"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /not verified:\n.*storm\.log.*\n.*Storm's 0\.5 .*\n.*--model walk\.pm --const N=4 -q 'P<0\.4999995/,
  );
  expect(stdout).toContain("Other");
  expect(stdout).not.toContain("\u001b");
  const asked = { model: walk, constants: { N: "4" }, queries: ['P>0.9 [F "top"]'] };
  expect((await check({ text: forged }, asked)).results).toMatchObject([{ verdict: "refuted" }]);
});

test("the summary and the page tell a slight miss from a gross one, and the page says how to check", () => {
  const { ppcert, read } = project({ "walk.pm": WALK, log: storm("0.250001", "0.251", "0.5") });
  const { status, stdout } = ppcert(["audit", "walk.pm", "log", "-o", "c.json", "--html", "a.html"]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/\(last digits\)\n.* 0\.004\n.* 1 \(gross\)\n/);
  for (const text of [stdout, read("a.html")])
    expect(text).toMatch(/1 is grossly wrong .*1 is wrong only in the last digits/);
  expect(read("a.html")).toContain(sha256(read("c.json")));
  expect(read("a.html")).toContain("ppcert check c.json --model walk.pm --const N=4 -q");
});
