import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, exitCodeOf, prove } from "../../api/index.js";
import { automaton, certificate, system, tree } from "../support/models.js";
import { JOBS, project, ROOT } from "../support/project.js";

const PAST = certificate(tree("1/3", "2/3"), { claims: ["time <= 4"], upper: { "return s T s": 1, "time s T": 4 } });
const WRONG = certificate(system({ x: "1/3 + 1/2 x" }), { upper: { x: "0.666" } });
const SOURCE = "start s T\ns T -> s [2/3] | s T T [1/3]\n";

const asFile = (value) => ({ text: JSON.stringify(value), file: "c.json" });
const checking = async (value, options = {}) => {
  const report = await check(asFile(value), options);
  return { ...report, exit: exitCodeOf(report), message: report.problems[0]?.message };
};
const from = (text) => ({ model: { text, file: "m.ppda" } });

test.each([[[]], [["--integers", "jsbi"]]])("with %j it says back the model and each claim, or why not", (flags) => {
  const { ppcert } = project({ "good.json": PAST, "wrong.json": WRONG, "cut.json": '{\n "format": ' });
  const good = ppcert(["check", "good.json", ...flags]);
  expect(good.status).toBe(0);
  expect(good.stdout).toMatch(
    /1 state, 1 symbol and 2 rules\nmodel sha256:\w{64}\n\n +proved +the expected number of steps until termination is at most 4\n/,
  );
  // 1/3 + 0.333 − 0.666 = 1/3000.
  const wrong = ppcert(["check", "wrong.json", "good.json", ...flags]);
  expect([wrong.status, wrong.stdout]).toEqual([1, good.stdout]);
  expect(wrong.stderr).toMatch(
    /^wrong.json: .*upper rule.*value\[x\].*1999\/3000 <= 0.666 is false; the gap is 0.000333\n$/,
  );
  const both = ppcert(["check", "wrong.json", "cut.json", ...flags]);
  expect([both.status, both.stderr]).toEqual([2, expect.stringMatching(/\ncut.json:2:\d+: this is not JSON/)]);
});

test("a plain check loads neither the generator nor the frontend", () => {
  const { ppcert, path } = project({ "good.json": PAST });
  // A bundle wraps each module that is loaded on demand in a function with the module's path as its name.
  const loadedBy = (folder, ...flags) => {
    ppcert(["check", "good.json", ...flags], { NODE_V8_COVERAGE: path(folder) });
    const called = readdirSync(path(folder))
      .flatMap((name) => JSON.parse(readFileSync(path(`${folder}/${name}`), "utf8")).result)
      .flatMap(({ functions }) => functions.filter(({ ranges }) => ranges[0].count > 0));
    return new Set(
      called.flatMap(({ functionName }) => /^(?:checker|frontend|generator|reductions)(?=\/)/.exec(functionName) ?? []),
    );
  };
  expect(loadedBy("plain")).toEqual(new Set(["checker"]));
  expect(loadedBy("asked", "-q", "past")).toEqual(new Set(["checker", "frontend", "reductions"]));
});

test.each(['"derived"', '"temporal"', '"\\u0064erived"'])(
  "a small certificate with %s and no source is no proof",
  (key) => {
    const text = JSON.stringify({ ...PAST, meta: { ppcert: { KEY: [{}] } } }).replace('"KEY"', key);
    const { status, stdout, stderr } = project({ "odd.json": text }).ppcert(["check", "odd.json"]);
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining("incomplete")]);
  },
);

test("the digest is of the model, and not of its layout", async () => {
  const reordered = { ...PAST, model: Object.fromEntries(Object.entries(PAST.model).reverse()) };
  const digests = await Promise.all(
    [PAST, reordered, certificate(tree("1/4", "3/4"), {})].map(
      async (one) => (await checking(one)).certificates[0].digest,
    ),
  );
  expect(digests.map((digest) => digest === digests[0])).toEqual([true, true, false]);
});

test("a malformed member is shown at its line", async () => {
  const text = JSON.stringify({ ...PAST, proofs: [{ ...PAST.proofs[0], uper: {} }] }, undefined, 1);
  const [{ line, message }] = (await check({ text })).problems;
  expect([text.split("\n")[line - 1].trim(), message]).toEqual(['"uper": {}', 'unknown member "uper" (at /proofs/0)']);
});

describe("-q is judged on the checker's enclosures", () => {
  test.each([
    ["past", 0],
    ["ast", 0],
    ["T<=4 [F terminated]", 0],
    // True, but not what this certificate proves.
    ["T<=3 [F terminated]", 1],
    ["T=? [F terminated]", 1],
    ["T>4 [F terminated]", 1],
    ['P<=1/2 [F "absent"]', 1],
    ["x<=1", 1],
  ])("%s exits with %i", async (query, exit) => {
    const meta = { ppcert: { results: [{ query, verdict: "proved" }] } };
    expect((await checking({ ...PAST, meta }, { queries: [query] })).exit).toBe(exit);
  });

  test("a model that counts its own steps is pointed out, and does not pass for one that does not", async () => {
    const proof = { measure: { cost: "#steps" }, upper: { "return s T s": 1, "time s T": 3, "cost s T": 0 } };
    const free = certificate(tree("1/3", "2/3", { costs: [["#steps", []]] }), proof);
    const queries = ["T<=0 [F terminated]"];
    expect((await checking(free, { queries })).notes).toEqual([expect.stringContaining("only --model can confirm")]);
    expect((await checking(free, { queries, ...from(SOURCE) })).exit).toBe(1);
  });

  test("a proof under one measure does not answer for another", async () => {
    const extensions = {
      labels: [
        ["a", [["s", "T"]]],
        ["b", []],
      ],
      costs: [
        ["dear", [["s", "T", "9"]]],
        ["free", []],
      ],
    };
    const proofs = [
      { measure: { target: "b" }, upper: { "return s T s": 1, "reach s T": 0 } },
      { measure: { cost: "free" }, upper: { "return s T s": 1, "cost s T": 0 } },
    ];
    const exitFor = async (query) =>
      (await checking(certificate(automaton(["s T 1 s"], extensions), ...proofs), { queries: [query] })).exit;
    const queries = ['P<=0 [F "b"]', 'P<=0 [F "a"]', 'R{"free"}<=0 [C]', 'R{"dear"}<=0 [C]'];
    expect(await Promise.all(queries.map(exitFor))).toEqual([0, 1, 0, 1]);
  });
});

describe("--model", () => {
  test("accepts the same model in another order and spelling, and then trusts the frontend too", async () => {
    expect(await checking(PAST, from(SOURCE))).toMatchObject({ exit: 0, trusted: ["kernel", "frontend"] });
    expect((await checking(PAST)).trusted).toEqual(["kernel"]);
  });

  test.each([
    [
      SOURCE.replace("2/3", "0.6").replace("1/3", "0.4"),
      /has the weight 1\/3 in the certificate and 0.4 in the source/,
    ],
    [SOURCE.replace("s T T", "s T T T"), /only the certificate has the rule/],
    [`${SOURCE.replace("start s T", "start s U")}s U -> s T [1]\n`, /only the certificate has the start/],
  ])("refuses a certificate of another model, %#", async (text, message) => {
    expect(await checking(PAST, from(text))).toMatchObject({ exit: 1, message: expect.stringMatching(message) });
  });

  test("refuses a label that was emptied", async () => {
    const options = { ...from(`${SOURCE}label "busy" = s T\n`), queries: ['P<=0 [F "busy"]'] };
    const forged = certificate(tree("1/3", "2/3", { labels: [["busy", []]] }), {
      measure: { target: "busy" },
      upper: { "return s T s": 1, "reach s T": 0 },
    });
    expect((await checking(forged, { queries: options.queries })).exit).toBe(0);
    expect((await checking(forged, options)).exit).toBe(1);
  });

  test("needs the same constants", async () => {
    const { model } = from(JOBS);
    const { certificate: made } = await prove(model, { constants: { p: "1/4" } });
    expect((await checking(made, { model, constants: { p: "0.25" } })).exit).toBe(0);
    expect(await checking(made, { model })).toMatchObject({
      exit: 1,
      message: expect.stringContaining("--const p=0.25"),
    });
  });

  test("a borrowed digest ties no other model to the source", async () => {
    const slower = from(SOURCE.replace("2/3", "0.6").replace("1/3", "0.4"));
    const { meta } = (await prove(slower.model)).certificate;
    expect(await checking({ ...PAST, meta }, slower)).toMatchObject({
      exit: 1,
      message: expect.stringMatching(/its model is not the one that/),
    });
  });
});

describe("certificates that were stored with a release", () => {
  const folder = `${ROOT}/test/samples/certificates-0.1`;
  test.each(readdirSync(folder).filter((name) => name.endsWith(".cert.json")))(
    "%s still opens, whole",
    async (name) => {
      const { proofs, meta } = JSON.parse(readFileSync(`${folder}/${name}`, "utf8"));
      const claims = proofs.flatMap((proof) => proof.claims).length;
      for (const options of [{}, { model: `${folder}/${meta.ppcert.source.file}` }]) {
        const report = await check(`${folder}/${name}`, options);
        expect([exitCodeOf(report), report.problems]).toEqual([0, []]);
        expect(report.results.length).toBeGreaterThanOrEqual(meta.ppcert.temporal ? 1 : claims);
      }
    },
  );
});
