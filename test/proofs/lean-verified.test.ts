/** The verified checker against the TypeScript one. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { prove } from "../../api/prove/index.js";
import { checkCertificate } from "../../checker/index.js";
import { runVerified, verifiedProgram } from "../../proofs/verified/index.js";
import { packSystem } from "../support/packed-systems.js";
import { certificate, claim, onSymbols } from "./build.js";
import { invalidCases, malformedCases, validCases } from "./cases.js";
import { corruptions, withChoices } from "./corrupt.js";
import { mangled, type Text } from "./lean-mangle.js";
import { sizedCases } from "./sizes.js";
import { randomTimedCases, TIMED_VALID } from "./timed-cases.js";
import { CHOICES_VALID } from "./written-choices.js";

const COUNT = Number(process.env.PPCERT_CORRUPTIONS ?? 3000);

const folder = mkdtempSync(join(tmpdir(), "ppcert-verified-"));
const activities = [];
const isFresh = process.env.PPCERT_CACHE === undefined;
let program;

beforeAll(async () => {
  process.env.PPCERT_CACHE ??= join(folder, "cache");
  program = await verifiedProgram({ onProgress: (activity) => activities.push(activity) });
});
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...words) => spawnSync(program, words, { cwd: folder, encoding: "utf8", maxBuffer: 1e9 });
const verdictOn = (text) => checkCertificate(text).left?.kind ?? "accepted";
const asTexts = (cases) => cases.map(({ name, certificate }) => ({ name, text: JSON.stringify(certificate) }));

/** Gives how often each verdict came up. `alike` are the program's verdicts that may stand for one of the kernel's. */
function expectAgreement(texts: Text[], alike = {}): Record<string, number> {
  // A file cannot hold a lone surrogate.
  const saved = texts.map(({ name, text }, at) => ({ name, file: String(at), text: text.toWellFormed() }));
  for (const { file, text } of saved) writeFileSync(join(folder, file), text);
  const lines = run(...saved.map(({ file }) => file)).stdout.split("\n");
  const judged = saved.map((own, at) => ({ ...own, kernel: verdictOn(own.text), lean: lines[at] }));
  const agrees = ({ file, kernel, lean }) =>
    [kernel, alike[kernel]].some((own) => lean?.startsWith(`${file}: ${own}: `));
  expect(judged.filter((own) => !agrees(own)).slice(0, 3)).toEqual([]);
  const counts = { accepted: 0, rejected: 0, malformed: 0 };
  for (const { kernel } of judged) counts[kernel]++;
  return counts;
}

describe("the source", () => {
  const sources = globSync("proofs/lean/**/*.lean").map((path) => [path, readFileSync(path, "utf8")]);

  test.each(sources)("%s has no hole, and runs the code that was proved", (_, text) => {
    const code = text.replace(/\/-[^]*?-\/|--.*/g, "");
    const banned = /\b(sorry|admit|axiom|unsafe\w*|implemented_by|extern|csimp|partial|opaque|native\w*|set_option)\b/;
    expect(code).not.toMatch(banned);
    expect(code).not.toMatch(/\b(macro|syntax|notation|elab|panic|unreachable)\b|\]!/);
  });

  test("builds only if the theorem rests on the three standard axioms", () => {
    expect(readFileSync("proofs/lean/PPCert.lean", "utf8")).toContain(
      "depends on axioms: [propext, Classical.choice, Quot.sound] -/\n#guard_msgs in #print axioms PPCert.check_sound\n",
    );
  });

  test("has the theorem that docs/lean.md quotes", () => {
    const [quoted] = /theorem check_sound[^]*?(?=\n```)/.exec(readFileSync("docs/lean.md", "utf8"));
    expect(readFileSync("proofs/lean/PPCert.lean", "utf8")).toContain(quoted);
  });

  // The theorem's statement is made of `Request.read` and `Model.Satisfies`, so it uses only what their file imports.
  test("has no trusted file that docs/lean.md leaves out", () => {
    const textOf = (module) => readFileSync(`proofs/lean/PPCert/${module}.lean`, "utf8");
    const modules = new Set(["Program/Certificates"]);
    for (const module of modules) {
      for (const [, imported] of textOf(module).matchAll(/^import PPCert\.(\S+)/gm))
        modules.add(imported.replaceAll(".", "/"));
    }
    const trusted = [...modules].map(textOf).join("\n");
    for (const name of ["Request.read", "Model.Satisfies"]) expect(trusted).toContain(`def ${name} `);
    const [list] = /2\. \*\*The meaning\*\*[^]*?(?=\n4\. )/.exec(readFileSync("docs/lean.md", "utf8"));
    expect(new Set(list.match(/(?<=`)[A-Z]\w*(\/\w+)?(?=`)/g))).toEqual(modules);
  });

  test.runIf(isFresh)("shows the steps of its build", () => expect(activities.at(-1)).toMatch(/step \d+ of \d+$/));
});

const valid = validCases();

const CHAIN = `dtmc module m s : [0..4];
  [] s<3 -> 0.5 : (s'=s+1) + 0.4 : (s'=0) + 0.1 : (s'=4); [] s>=3 -> true; endmodule
  rewards s<3 : s+1; endrewards`;
const PROCESS = CHAIN.replace("dtmc", "mdp").replace("endmodule", "[jump] s<2 -> 0.3 : (s'=3) + 0.7 : (s'=4); $&");
const SYSTEM = "x = 1/4 + x y / 2\ny = 1/2 + y^2 / 2\nz = z^3 + 1\nw = 0";
async function packedCase(name, text, ...queries) {
  const { certificate } = await prove({ text, file: name }, { queries, encoding: "compact" });
  expect(certificate.model).toHaveProperty("packed");
  return { name, certificate };
}

describe("both checkers give one verdict", () => {
  test("on every stored vector", () => {
    const vectors = "test/fixtures/vectors";
    const files = readdirSync(vectors, { recursive: true }).filter((file) => file.endsWith(".json"));
    const counts = expectAgreement(files.map((name) => ({ name, text: readFileSync(join(vectors, name), "utf8") })));
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(5);
  });

  test("on the certificates for each rule and each side condition", () => {
    const [invalid, malformed] = [invalidCases(), malformedCases()];
    const counts = expectAgreement(asTexts([...valid, ...invalid, ...malformed]));
    expect(counts).toEqual({ accepted: valid.length, rejected: invalid.length, malformed: malformed.length });
  });

  test("on long lists of every kind", () => {
    expect(expectAgreement(asTexts(sizedCases([1000])))).toEqual({ accepted: 9, rejected: 9, malformed: 0 });
  });

  test.each([
    ["any kind", valid],
    ["choices", withChoices(valid)],
  ])("on seeded corruptions of certificates with %s", (_, originals) => {
    const { accepted, rejected } = expectAgreement(asTexts(corruptions(originals, COUNT)));
    expect(Math.min(accepted, rejected)).toBeGreaterThan(COUNT / 10);
  });

  test("on seeded corruptions of packed systems", () => {
    const systems = valid.filter(({ certificate }) => certificate.model.kind === "pps");
    const packed = corruptions(systems, COUNT).map((own) => ({ ...own, certificate: packSystem(own.certificate) }));
    const { accepted, rejected } = expectAgreement(asTexts(packed));
    expect(Math.min(accepted, rejected)).toBeGreaterThan(COUNT / 10);
  });

  test("on seeded damage to the JSON", () => {
    const counts = expectAgreement(mangled(valid, 2 * COUNT));
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(COUNT / 20);
  });

  test("on seeded damage to packed certificates", async () => {
    const originals = [
      { name: "written", certificate: CHOICES_VALID.packed },
      await packedCase("chain.prism", CHAIN, "P=? [F s=3]", "R=? [F s>=3]"),
      await packedCase("process.prism", PROCESS, "Pmax=? [F s=3]", "Rmin=? [F s>=3]"),
      await packedCase("system.pps", SYSTEM, "x=?", "z=?"),
    ];
    expect(expectAgreement(asTexts(originals)).accepted).toBe(originals.length);
    expect(Math.min(...Object.values(expectAgreement(mangled(originals, COUNT))))).toBeGreaterThan(COUNT / 50);
  });

  test("on certificates about time", () => {
    expect(expectAgreement(asTexts(TIMED_VALID)).accepted).toBe(TIMED_VALID.length);
    const cases = randomTimedCases(COUNT);
    const { accepted, rejected } = expectAgreement(asTexts(cases));
    expect(Math.min(accepted, rejected)).toBeGreaterThan(COUNT / 10);
    expect(cases.map(({ rule }) => rule)).toEqual(expect.arrayContaining(["drift", "decay", "zeno", "claim"]));
  });

  // The kernel finds some faults of these rules only as it applies them, and may reject the certificate before.
  test("on seeded damage to certificates about time", () => {
    const originals = [...TIMED_VALID, ...randomTimedCases(100).filter(({ rule }) => !rule)];
    // The program has no limit on work.
    const texts = mangled(originals, COUNT).filter(
      ({ text }) => checkCertificate(text, { work: 1e5 }).left?.fault !== "work",
    );
    expect(Math.min(...Object.values(expectAgreement(texts, { rejected: "malformed" })))).toBeGreaterThan(COUNT / 100);
  });

  // The time is finite, so the upper bounds on the other exits give each its lower bound.
  test("on a claim for each of many exits", () => {
    const exits = Array.from({ length: 2000 }, (_, at) => `q${at}`);
    const model = { kind: "ppda", start: ["s", "Z"], rules: exits.map((exit) => ["s", "Z", "1/2000", exit, []]) };
    const upper = { return: exits.map((exit) => ["s", "Z", exit, "1/2000"]), time: [["s", "Z", "1"]] };
    const cases = [">=", ">"].map((op) => {
      const claims = exits.map((state) => claim("return", op, "1/2000", { state }));
      return { name: op, certificate: certificate(model, { upper, claims }) };
    });
    expect(expectAgreement(asTexts(cases))).toEqual({ accepted: 1, rejected: 1, malformed: 0 });
  });

  // With two exits for each symbol, a sum over the paths would have 2^200 terms.
  test("on a long push with several exits", () => {
    const states = ["p", "q"];
    const pops = states.flatMap((from) => states.map((to) => [from, "A", to, "1/2"]));
    const rules = [["p", "Z", "1", "p", Array(200).fill("A")], ...pops.map(([p, A, q, w]) => [p, A, w, q, []])];
    const upper = { return: [...pops, ...states.map((to) => ["p", "Z", to, "1/2"])] };
    const claims = [claim("return", "<=", "1/2", { state: "q" })];
    const text = JSON.stringify(certificate({ kind: "ppda", start: ["p", "Z"], rules }, { upper, claims }));
    expect(expectAgreement([{ name: "push", text }]).accepted).toBe(1);
  });
});

/** It terminates with probability 1/2 if FIRST and SECOND are one name, and else never. */
const TWO_NAMES = JSON.stringify({
  meta: "META",
  ...certificate(
    {
      kind: "ppda",
      start: ["s", "Z"],
      rules: [
        ["s", "Z", "1", "s", ["FIRST"]],
        ["s", "SECOND", "WEIGHT", "s", []],
      ],
    },
    { upper: onSymbols({ return: { SECOND: "1/2" } }), claims: [claim("termination", "<=", "0")] },
  ),
});
const filled = ({ first = "a", second = "b", weight = "1/2", meta = "0" }) =>
  TWO_NAMES.replace("FIRST", first).replaceAll("SECOND", second).replace("WEIGHT", weight).replace('"META"', meta);

describe("where parsers differ", () => {
  test.each([
    ["two lone surrogates", { first: "\\ud800", second: "\\ud801" }, "accepted"],
    ["two that are not escaped", { first: "\ud800", second: "\ud801" }, "accepted"],
    ["one spelt in two ways", { first: "\ud800", second: "\\uD800" }, "rejected"],
    ["one, and the replacement character", { first: "\\udc00", second: "\ufffd" }, "accepted"],
    ["one, and its escape as text", { first: "\\ud800", second: "\\\\u55296;" }, "accepted"],
    ["one after a backslash", { first: "\\\ud800" }, "malformed"],
    ["a pair, half escaped", { first: "\ud83d\\ude00", second: "😀" }, "rejected"],
    ["escapes of plain characters", { first: "\\u0031\\/\\n", second: "1/\\u000a" }, "rejected"],
    ["a name with a null", { first: "a\\u0000b", second: "a\\u0000c" }, "accepted"],
    ["names that are one number", { first: "1", second: "01" }, "accepted"],
    ["names that are one double", { first: "18446744073709551616", second: "18446744073709551617" }, "accepted"],
    ["a repeated key", { meta: '{"a": 1, "a": 1}' }, "malformed"],
    ["a repeated key, once escaped", { meta: '{"a": 1, "\\u0061": 2}' }, "malformed"],
    ["keys that are lone surrogates", { meta: '{"\\ud800": 1, "\\ud801": 2}' }, "accepted"],
    ["an unknown member", { meta: '0, "note": 0' }, "malformed"],
    ["huge exponents in meta", { meta: "[1e99999999999999999999, -1E-99999999999]" }, "accepted"],
    ["a huge exponent in a numeral", { weight: "1e-99999999999" }, "malformed"],
    ["a numeral at the limit", { weight: "1e-19992" }, "accepted"],
    ["a numeral past the limit", { weight: "1e-19993" }, "malformed"],
    ["deep nesting", { meta: "[".repeat(1e6) + "]".repeat(1e6) }, "accepted"],
    ["a trailing comma", { meta: "[1,]" }, "malformed"],
  ])("%s", async (_, parts, verdict) => {
    expect(verdictOn(filled(parts))).toBe(verdict);
    expect((await runVerified(filled(parts))).outcome).toBe(verdict);
  });

  test("the limit on digits can be raised", async () => {
    expect((await runVerified(filled({ weight: "1e-30000" }), [], { digits: 40_000 })).outcome).toBe("accepted");
  });
});

// The greatest chance to win is 0.7. Proof 0 is for every scheduler, and proof 1 has a strategy.
test.each([
  [0, claim("reach", "<", "0.71"), "accepted"],
  [0, claim("reach", "<", "0.7"), "rejected"],
  [1, claim("reach", ">", "0.69", { for: "some" }), "accepted"],
  [0, claim("reach", ">", "0.69", { for: "some" }), "rejected"],
  [1, claim("reach", ">", "0.69"), "malformed"],
  [2, claim("reach", "<=", "1"), "malformed"],
])("an extra claim on proof %i, %j, is %s", async (proof, extra, verdict) => {
  const text = JSON.stringify(CHOICES_VALID["greatest-reach"]);
  expect((await runVerified(text, [{ proof, claim: extra }])).outcome).toBe(verdict);
});

describe("ppcert --verified", () => {
  const ppcert = (...words) => spawnSync(process.execPath, ["dist/ppcert.js", ...words], { encoding: "utf8" });
  const TREE = 'start s T\ns T -> s T T [1/3] | s L [2/3]\ns L -> s [1]\nlabel "leaf" = s L\n';

  // Three steps of 1/2 reach s=3, so that chance is above 1/8. Each try fails with at least 1/10, so it is below 0.9.
  // The second step is at a leaf with probability 1/3 · 2/3.
  test.each([
    ["process.prism", PROCESS, "P<0.9 [F s=3]", "proved"],
    ["process.prism", PROCESS, "P<0.125 [F s=3]", "refuted"],
    ["chain.prism", CHAIN, "filter(min, P=? [F s=3], s<3)", "bounded"],
    ["tree.ppda", TREE, 'P>0.5 [X X !"leaf"]', "proved"],
  ])("checks %s, %#", (name, text, query, verdict) => {
    const [model, stored] = [join(folder, name), join(folder, "stored.json")];
    writeFileSync(model, text);
    ppcert("prove", model, "-q", query, "-o", stored);
    const [plain, verified] = [[], ["--verified"]].map((flag) =>
      ppcert("check", stored, "--model", model, "-q", query, "--json", ...flag),
    );
    const { results, trusted } = JSON.parse(verified.stdout);
    expect(results).toMatchObject([{ verdict }]);
    expect([verified.status, results]).toEqual([plain.status, JSON.parse(plain.stdout).results]);
    const readers = name.endsWith(".prism") ? ["source-reader"] : ["json-parser", "frontend"];
    expect(trusted).toEqual(expect.arrayContaining(["lean-compiler", ...readers]));
    expect(trusted).not.toContain("kernel");
  });

  test("checks the parts of an answer when it runs alone", () => {
    const [model, stored] = [join(folder, "parts.ppda"), join(folder, "parts.json")];
    writeFileSync(model, TREE);
    ppcert("prove", model, "-q", 'P>0.5 [X X !"leaf"]', "-o", stored);
    expect(run(stored).status).toBe(0);
    const damaged = JSON.parse(readFileSync(stored, "utf8"));
    const { certificate } = damaged.answers[0].parts.find((part) => part.certificate);
    Object.assign(certificate.proofs[0].claims[0], { op: "<", bound: "0" });
    writeFileSync(stored, JSON.stringify(damaged));
    expect(run(stored)).toMatchObject({ status: 1, stdout: expect.stringContaining("claim 1 fails") });
  });

  test("gives a wrong certificate the exit that check does", () => {
    const exits = ["upper-off-by-little", "duplicate-key"].map(
      (name) => ppcert("check", `test/fixtures/vectors/${name}.json`, "--verified").status,
    );
    expect(exits).toEqual([1, 2]);
  });

  test.each(["check", "gate"])("passes the %s of the examples that docs/lean.md shows", (command) => {
    const [, flags] = new RegExp(`^npx ppcert ${command} (.*--verified)$`, "m").exec(
      readFileSync("docs/lean.md", "utf8"),
    );
    const { status, stdout } = ppcert(command, ...flags.split(" "), "--json");
    expect([status, stdout]).toEqual([0, expect.stringContaining('"lean-compiler"')]);
  });
});

test("the program alone exits as check does", () => {
  const good = filled({});
  const files = { good, marked: `\ufeff${good}\r\n`, wrong: filled({ second: "a" }), cut: good.slice(0, -1) };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  writeFileSync(join(folder, "latin"), filled({ first: "é" }), "latin1");
  expect(run("good")).toMatchObject({ status: 0, stdout: "good: accepted: 1 claim is true\n" });
  expect(run("wrong")).toMatchObject({ status: 1, stdout: "wrong: rejected: the upper rule fails in proof 1\n" });
  const calls = [["marked"], ["wrong", "good"], ["cut", "wrong"], ["latin"], ["good", "absent"], [], ["--other"]];
  expect(calls.map((words) => run(...words).status)).toEqual([0, 1, 2, 2, 2, 2, 2]);
});
