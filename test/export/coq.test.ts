import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { NotAProof } from "../../api/check/verifier.js";
import { exportCertificate } from "../../api/export/index.js";
import { prove } from "../../api/prove/index.js";
import { TIMED_VALID } from "../proofs/timed-cases.js";
import { CHOICES_VALID } from "../proofs/written-choices.js";
import { WRITTEN_INVALID, WRITTEN_VALID } from "../proofs/written.js";

const filesOf = async (certificate, options = {}) =>
  (await exportCertificate({ text: JSON.stringify(certificate) }, "coq", options)).files;
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const library = readdirSync("proofs/coq")
  .filter((file) => file.endsWith(".v"))
  .map((file) => readFileSync(`proofs/coq/${file}`, "utf8"))
  .join("\n");

describe("the Coq export", () => {
  test.each([
    [
      "moments",
      "termination model = 1%Q",
      "expected_time model Terminating = 3%Q",
      "mean model Steps = 3%Q",
      "variance model Steps = 24%Q",
    ],
    ["cost", "expected_cost model Terminating (Costs cost_1) = 6%Q", "total_cost model (Costs cost_1) < 6.5%Q"],
    [
      "until",
      "reach model label_1 label_2 = 0.5%Q",
      "avoid model label_1 label_2 > 0.49%Q",
      "expected_time model (Reaching label_1 label_2) = inf",
    ],
    [
      "default-direction",
      "terminates_in model 1 >= 0.49%Q",
      "termination model < 0.52%Q",
      "expected_cost model Terminating Steps = inf",
    ],
    [
      "greatest-reach",
      "forall sigma : scheduler model, reach_under sigma (origin model) label_1 [] <= 0.7%Q",
      "exists sigma : scheduler model, forall h, In h from_1_2 -> avoid_under sigma h label_1 [] >= 0.3%Q",
      "exists sigma : scheduler model, reach_under sigma (origin model) label_1 [] >= 0.7%Q",
      "exists sigma : scheduler model, forall h, In h from_2_2 -> reach_under sigma h label_1 [] > 0.6%Q",
    ],
    [
      "toll",
      "forall sigma : scheduler model, expected_cost_under sigma (origin model) Terminating (Billed 1 cost_1) >= 5%Q",
    ],
    [
      "from-without-choices",
      "forall h, In h from_1_1 -> expected_time (started_at h model) Terminating <= 3%Q",
      "forall h, In h from_1_2 -> expected_time (started_at h model) Terminating >= 2%Q",
      "expected_time model Terminating = 2%Q",
    ],
    ["stages", "least_solution model 3 = 1%Q"],
  ])("states each claim of %s as a theorem", async (name, ...statements) => {
    const files = await filesOf(WRITTEN_VALID[name] ?? CHOICES_VALID[name]);
    expect(found(files.get("Certificate.v"), /^Theorem \w+ : (.*)\.$/gm)).toEqual(statements);
  });

  test.each(["moments", "stages", "toll"])("of %s holds every file that it requires", async (name) => {
    const files = await filesOf(WRITTEN_VALID[name] ?? CHOICES_VALID[name]);
    const sources = [...files.keys()].filter((file) => file !== "_CoqProject");
    expect(found(files.get("_CoqProject"), /^(\w+\.v)$/gm)).toEqual(sources);
    const required = found([...files.values()].join("\n"), /From Ppcert Require Import (.*)\./g).join(" ");
    expect(new Set([...required.split(" "), "Certificate"].map((module) => `${module}.v`))).toEqual(new Set(sources));
  });

  test("refuses an invalid certificate, unless it is to go unchecked", async () => {
    const [, invalid] = WRITTEN_INVALID["no-anchor"];
    await expect(filesOf(invalid)).rejects.toThrow(NotAProof);
    const files = await filesOf(invalid, { unchecked: true });
    expect(files.get("Certificate.v")).toContain("least_solution model 1 >= 1%Q");
  });

  test("has a library that admits nothing and turns off none of Coq's checks", () => {
    expect(library).toContain("Theorem check_automaton_sound");
    expect(library).not.toMatch(/\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset|bypass_check|Declare ML)\b/);
  });
});

describe("the manual", () => {
  test("shows lines of a real export", async () => {
    const page = readFileSync("docs/coq.md", "utf8");
    const [, file, flags] = /ppcert prove (\S+) (.*)/.exec(page);
    const { certificate } = await prove(file, { queries: found(flags, /-q '(.*?)'/g) });
    const lines = (await filesOf(certificate)).get("Certificate.v").split("\n");
    const shown = found(page, /```coq\n([^`]*)/g)[0].split("\n");
    expect(shown.filter((line) => !lines.includes(line))).toEqual([]);
  });

  test("shows lines of a real export with choices", async () => {
    const lines = (await filesOf(CHOICES_VALID.toll)).get("Certificate.v").split("\n");
    const shown = found(readFileSync("docs/coq.md", "utf8"), /```coq\n([^`]*)/g)[1].split("\n");
    expect(shown.filter((line) => !lines.includes(line))).toEqual([]);
  });

  test("cites only theorems that the library proves", () => {
    const cited = found(readFileSync("docs/soundness.md", "utf8"), /`([a-z]+(?:_[a-z]+)+)`/g);
    const proved = found(library, /(?:Theorem|Lemma) (\w+)/g);
    expect(cited.length).toBeGreaterThan(15);
    expect(cited.filter((name) => !proved.includes(name))).toEqual([]);
  });
});

describe("the Coq export of time", () => {
  const run = "sigma (origin model)";
  const every = "forall sigma : scheduler model,";
  const average = `(average_cost ${run} (Billed 1 cost_1))`;
  test.each([
    ["average-of-a-cycle", `${every} lim_inf ${average} = 1.5%Q /\\ lim_sup ${average} = 1.5%Q`],
    ["within-a-time", `${every} reach_within ${run} model_clock label_1 label_2 0.5 < 0.63212056%Q`],
    ["after-without-end", `${every} reach_after ${run} model_clock label_1 label_2 2 >= 0.25%Q`],
    [
      "cumulative-by-the-step",
      `exists sigma : scheduler model, cost_within ${run} model_clock (Billed 1 cost_1) 3 >= 5%Q`,
    ],
  ])("states the claim of %s", async (name, statement) => {
    const files = await filesOf(TIMED_VALID.find((own) => own.name === name).certificate);
    expect(found(files.get("Certificate.v"), /^Theorem \w+ : (.*)\.$/gm)).toEqual([statement]);
  });
});
