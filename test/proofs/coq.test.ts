import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { exportCertificate } from "../../api/export/index.js";
import { prove } from "../../api/prove/index.js";
import { exportFiles } from "../../proofs/index.js";
import { type Case, invalidCases, malformedCases, readLibrary, validCases } from "./cases.js";
import { corruptions, withChoices } from "./corrupt.js";
import { installPacked } from "./packed.js";
import { FAMILY_NAMES, sizedCases } from "./sizes.js";
import { randomTimedCases, TIMED_VALID } from "./timed-cases.js";
import { CHOICES_VALID } from "./written-choices.js";
import { WRITTEN_INVALID, WRITTEN_VALID } from "./written.js";

const REAL_AXIOMS = [
  "ClassicalDedekindReals.sig_forall_dec",
  "ClassicalDedekindReals.sig_not_dec",
  "FunctionalExtensionality.functional_extensionality_dep",
];

/** The two checkers visit entries in different orders, so within one rule they may meet different premises first. */
const RULE_OF = { "time-mass": "upper", direction: "lower", contraction: "lower", anchor: "lower", growth: "progress" };
const ruleOf = (premise) => RULE_OF[premise] ?? premise;

const BUILD = "coq_makefile -f _CoqProject -o Makefile && make";
const home = mkdtempSync(join(tmpdir(), "ppcert-coq-"));
const folder = join(home, "export");
const certificateFile = (certificate) => exportFiles(certificate, "coq", { readLibrary }).get("Certificate.v");

/** Runs each script in a module of its own, all in one Coq, and gives what each printed. */
function run(scripts: string[]): string[] {
  const input = scripts.map((script, at) => {
    writeFileSync(join(folder, `case${at}.v`), script);
    return `Module Case${at}. Load "./case${at}.v". End Case${at}. Goal True. idtac "END OF CASE". Abort.\n`;
  });
  const imports = "From Coq Require QArith List. From Ppcert Require Equations Automata Timed.\n";
  const options = { cwd: folder, input: imports + input.join(""), encoding: "utf8", maxBuffer: 1e9 };
  const { stdout } = spawnSync("sh", ["-c", "coqtop -q -quiet -w -require-in-module -Q . Ppcert 2>&1"], options);
  const outputs = stdout.split("END OF CASE").slice(0, -1);
  expect(outputs).toHaveLength(scripts.length);
  return outputs;
}

/** "accepted", the premise that failed, or else the whole error. */
function verdicts(cases: Case[]): string[] {
  return run(cases.map(({ certificate }) => `${certificateFile(certificate)}\nCheck claim_1_1.\n`)).map((output) => {
    if (!output.includes("Error") && output.includes("claim_1_1")) return "accepted";
    const [, verdict, premise] = /the certificate is rejected:\s+\(?(Unproved|Broken\s+(\w+))/.exec(output) ?? [];
    return verdict === "Unproved" ? "claim" : (premise?.replace(/\B[A-Z]/g, "-$&").toLowerCase() ?? output);
  });
}

const byName = (cases, values) => Object.fromEntries(cases.map(({ name }, at) => [name, values[at]]));
const valid = validCases();
const timed = (name) => structuredClone(TIMED_VALID.find((own) => own.name === name).certificate);

/** Exports with the installed command, and builds with the command that it prints. Gives what that printed. */
function exportAndBuild(certificate, ...flags: string[]): string {
  writeFileSync(join(home, "proof.json"), JSON.stringify(certificate));
  const printed = ppcert("export", "proof.json", "--to", "coq", "-o", folder, ...flags);
  expect(printed).toContain(BUILD);
  // Dated back, the library's files are compiled only once.
  for (const file of readdirSync(folder).filter((file) => file.endsWith(".v") && file !== "Certificate.v"))
    utimesSync(join(folder, file), 1e9, 1e9);
  return execFileSync("sh", ["-c", `(${BUILD}) 2>&1`], {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, MAKEFLAGS: "-j2" },
  });
}

let ppcert: (...words: string[]) => string;
let built: string;

beforeAll(() => {
  execFileSync("coqc", ["--version"]);
  ppcert = installPacked(home);
  built = [WRITTEN_VALID.moments, WRITTEN_VALID.stages, CHOICES_VALID.packed, timed("within-a-time")]
    .map((own) => exportAndBuild(own))
    .join("");
});
afterAll(() => rmSync(home, { recursive: true }));

describe("a folder that the installed package exports", () => {
  test("builds without a warning, for each kind of model", () => {
    expect(built.match(/COQC Certificate\.v/g)).toHaveLength(4);
    expect(built).not.toMatch(/warning/i);
  });

  test("fails to build if the certificate is invalid, and says why", () => {
    const [, invalid] = WRITTEN_INVALID["no-anchor"];
    const stdout = expect.stringMatching(/the certificate is rejected:\s+\(Broken\s+Anchor/);
    expect(() => exportAndBuild(invalid, "--unchecked")).toThrow(expect.objectContaining({ status: 2, stdout }));
  });
});

describe("Coq", () => {
  test("accepts every valid certificate", () => {
    expect(byName(valid, verdicts(valid))).toEqual(
      byName(
        valid,
        valid.map(() => "accepted"),
      ),
    );
  });

  test("rejects every invalid certificate for the reason that the checker gives", () => {
    const cases = invalidCases();
    expect(byName(cases, verdicts(cases))).toEqual(
      byName(
        cases,
        cases.map(({ rule }) => rule),
      ),
    );
  });

  test("rejects a head whose mass is above 1", () => {
    const certificate = structuredClone(WRITTEN_VALID.cost);
    certificate.model.rules[0][2] = "0.34";
    expect(verdicts([{ name: "heavy", certificate }])).toEqual(["mass"]);
  });

  test("rejects what breaks a side condition on choices", () => {
    const cases = malformedCases();
    const premiseOf = { scheduler: "claim" };
    expect(byName(cases, verdicts(cases))).toEqual(
      byName(
        cases,
        cases.map(({ fault }) => premiseOf[fault] ?? fault),
      ),
    );
  });

  test.each([
    ["of every kind", valid, ["raise", "progress"]],
    ["with choices", withChoices(valid), ["least"]],
  ])("agrees with the checker on seeded corruptions of certificates %s", (_, originals, rarer) => {
    const cases = corruptions(originals, Number(process.env.PPCERT_CORRUPTIONS ?? 300));
    const expected = cases.map(({ rule = "accepted" }) => ruleOf(rule));
    expect(expected).toEqual(expect.arrayContaining(["accepted", "upper", "lower", "claim", ...rarer]));
    expect(byName(cases, verdicts(cases).map(ruleOf))).toEqual(byName(cases, expected));
  });

  test("assumes only the axioms of the reals", () => {
    const names = [
      "moments",
      "hostile-until",
      "hostile-stages",
      "hostile-least-cost",
      "within-a-time",
      "average-of-a-cycle",
    ];
    const cases = [...valid, ...TIMED_VALID].filter(({ name }) => names.includes(name));
    const outputs = run(
      cases.map(({ certificate }) => `${certificateFile(certificate)}\nPrint Assumptions claim_1_1.\n`),
    );
    const axioms = outputs.map((output) =>
      output
        .split("Axioms:")[1]
        .match(/^[\w.]+(?=\s+:)/gm)
        .sort(),
    );
    expect(axioms).toEqual(Array(6).fill(REAL_AXIOMS));
  });

  test("rejects a theorem that says more than its claim", () => {
    const honest = certificateFile(WRITTEN_VALID.moments);
    writeFileSync(
      join(folder, "Forged.v"),
      honest.replace("variance model Steps = 24%Q", "variance model Steps = 23%Q"),
    );
    const { stderr } = spawnSync("coqc", ["-Q", ".", "Ppcert", "Forged.v"], { cwd: folder, encoding: "utf8" });
    expect(stderr).toMatch(/Error:[^]*expected to have type\s+"variance model Steps = 23%Q"/);
  });

  test("reads long evidence exactly", () => {
    const numerals = [`0.${"7".repeat(300)}`, `1.${"3".repeat(40)}e-30`, `1.${"3".repeat(40)}e70`, `1/${3n ** 99n}`];
    // Evidence of more than 20 characters is written in hexadecimal.
    numerals.push(`0.${"3".repeat(18)}`, `0.${"3".repeat(19)}`, "9".repeat(20), "9".repeat(21), "1e-400");
    // For x = c, no number but c is both an upper and a lower bound.
    const cases = numerals.map((c) => {
      const [upper, lower, direction] = [c, c, "1"].map((x) => ({ value: [["x", x]] }));
      const proofs = [{ claims: [{ of: "value", variable: "x", op: ">", bound: "0" }], upper, lower, direction }];
      const model = { kind: "pps", equations: [["x", [[c, []]]]] };
      return { name: c, certificate: { format: "ppcert/1", model, proofs } };
    });
    expect(verdicts(cases)).toEqual(numerals.map(() => "accepted"));
  });

  // A list is split past 50 items, and the list of its parts past 50 parts.
  test.each([
    [[50, 51], FAMILY_NAMES],
    [
      [2500, 2501],
      ["push", "terms"],
    ],
  ])("loses no item of lists of %j", (sizes, names) => {
    const cases = sizedCases(sizes, names);
    expect(byName(cases, verdicts(cases))).toEqual(
      byName(
        cases,
        cases.map(({ rule = "accepted" }) => rule),
      ),
    );
  });
});

describe("Coq, on time and the long run", () => {
  test("accepts what the checker accepts, with claims at the very ends of its enclosures", () => {
    const cases = [...TIMED_VALID, ...randomTimedCases(Number(process.env.PPCERT_CORRUPTIONS ?? 160))].filter(
      ({ rule }) => !rule,
    );
    expect(cases.length).toBeGreaterThan(40);
    expect(byName(cases, verdicts(cases))).toEqual(
      byName(
        cases,
        cases.map(() => "accepted"),
      ),
    );
  });

  // Each claim here is false of its model, whose value timed-cases.ts works out.
  const claiming =
    (op, bound, more) =>
    ({ proofs }) =>
      Object.assign(proofs[0].claims[0], { op, bound, ...more });
  const setting =
    (columnOf, ...numbers) =>
    ({ proofs }) =>
      (columnOf(proofs[0]).numbers = numbers);
  const DAMAGE = [
    ["average-of-a-cycle", "claim", claiming("<", "3/2")],
    ["average-of-a-cycle", "drift", setting(({ average }) => average.upper.gain, "1.4", "1.4")],
    [
      "average-of-a-cycle",
      "decay",
      setting(({ average }) => (average.upper = structuredClone(average.upper)).gain, "1.5", "2"),
    ],
    ["average-of-a-strategy", "drift", claiming("=", "2", { for: undefined })],
    ["average-over-timed-steps", "claim", claiming(">", "3")],
    ["average-over-timed-steps", "zeno", ({ proofs }) => delete proofs[0].upper],
    ["within-a-jump", "claim", claiming("<", "7/8")],
    ["within-a-jump", "decay", ({ proofs }) => (proofs[0].horizon.jump.lower.ratio = "0.51")],
    ["within-a-jump", "drift", setting(({ horizon }) => horizon.jump.lower.gain, "0.51", "0")],
    ["within-a-far-jump", "claim", claiming(">=", "1")],
    // 1 − 1/e = 0.63212055882855767…
    ["within-a-time", "claim", claiming("<=", "0.632120558828557")],
    ["within-a-time", "claim", claiming(">=", "0.632120558828558")],
    ["within-a-time", "mass", ({ model }) => (model.packed.distributions[0][0] = "0.6")],
    ["after-without-end", "claim", claiming(">", "1/4")],
    ["cumulative-by-the-step", "claim", claiming(">", "5")],
    ["cumulative-by-the-step", "claim", claiming(">=", "5", { for: undefined })],
  ];

  test("rejects each broken premise and each false claim", () => {
    const cases = DAMAGE.map(([name, , damage], at) => {
      const certificate = timed(name);
      damage(certificate);
      return { name: `${name} ${at}`, certificate };
    });
    expect(byName(cases, verdicts(cases))).toEqual(
      byName(
        cases,
        DAMAGE.map(([, premise]) => premise),
      ),
    );
  });

  const SERVICE = [
    'S>=0.9999 ["available"]',
    'R{"repairs"}=? [S]',
    'P=? [F<=720 "lost"]',
    'P=? [F<=0.001 "lost"]',
    'P=? [F[10,20] !"available"]',
    'P=? ["available" U>=100 !"available"]',
    'R{"downtime"}=? [C<=24]',
    'R{"copies"}=? [I=2.5]',
  ];
  const MACHINE = ["Rmin=? [S]", "Rmax=? [S]", 'LRAmax=? ["broken"]', 'Pmax=? [F<=100 "broken"]', "Rmin=? [C<=1000]"];

  test.each([
    ["service.sm", SERVICE],
    ["machine.nm", MACHINE],
  ])("accepts what prove writes for %s, under the names of the properties", async (file, queries) => {
    const model = `test/fixtures/time/${file}`;
    const props = { file: "own.props", text: queries.map((query, at) => `"asked${at}": ${query};`).join("\n") };
    const { certificate } = await prove(model, { props });
    const { files } = await exportCertificate({ text: JSON.stringify(certificate) }, "coq", { model, props });
    const text = files.get("Certificate.v");
    expect(queries.filter((_, at) => !text.includes(`Theorem asked${at}`))).toEqual([]);
    const [output] = run([`${text}\nCheck valuations.\n`]);
    expect(output).not.toContain("Error");
    expect(output).toMatch(/valuations\s+: list \(head \* valuation\)/);
  });
});

test("the manual's corollary follows from the manual's export", () => {
  const page = readFileSync("docs/coq.md", "utf8");
  const [, file, flags] = /ppcert prove (\S+) (.*)/.exec(page);
  const queries = [...flags.matchAll(/-q '(.*?)'/g)].flatMap(([, query]) => ["-q", query]);
  ppcert("prove", join(process.cwd(), file), ...queries, "-o", "tree.json");
  exportAndBuild(JSON.parse(readFileSync(join(home, "tree.json"), "utf8")));
  const [, command, corollary] = /```sh\n(coqc .* Corollary\.v)\n```[^`]*```coq\n([^`]*)/.exec(page);
  writeFileSync(join(folder, "Corollary.v"), `${corollary}\nCheck unfinished.\n`);
  expect(execFileSync("sh", ["-c", command], { cwd: folder, encoding: "utf8" })).toContain("unfinished");
});
