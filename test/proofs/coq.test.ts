import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { exportFiles } from "../../proofs/index.js";
import { type Case, invalidCases, malformedCases, readLibrary, validCases } from "./cases.js";
import { corruptions, withChoices } from "./corrupt.js";
import { installPacked } from "./packed.js";
import { FAMILY_NAMES, sizedCases } from "./sizes.js";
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
  const imports = "From Coq Require QArith List. From Ppcert Require Equations Automata Processes.\n";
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
  built = [WRITTEN_VALID.moments, WRITTEN_VALID.stages, CHOICES_VALID.packed]
    .map((own) => exportAndBuild(own))
    .join("");
});
afterAll(() => rmSync(home, { recursive: true }));

describe("a folder that the installed package exports", () => {
  test("builds without a warning, for each kind of model", () => {
    expect(built.match(/COQC Certificate\.v/g)).toHaveLength(3);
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
    const cases = valid.filter(({ name }) =>
      ["moments", "hostile-until", "hostile-stages", "hostile-least-cost"].includes(name),
    );
    const outputs = run(
      cases.map(({ certificate }) => `${certificateFile(certificate)}\nPrint Assumptions claim_1_1.\n`),
    );
    const axioms = outputs.map((output) =>
      output
        .split("Axioms:")[1]
        .match(/^[\w.]+(?=\s+:)/gm)
        .sort(),
    );
    expect(axioms).toEqual(Array(4).fill(REAL_AXIOMS));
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
