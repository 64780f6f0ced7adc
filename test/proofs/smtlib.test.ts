import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { exportFiles } from "../../proofs/index.js";
import { invalidCases, readLibrary, validCases } from "./cases.js";
import { corruptions, type Judged, withChoices } from "./corrupt.js";
import { sizedCases } from "./sizes.js";
import { randomTimedCases, TIMED_VALID } from "./timed-cases.js";

/** z3 must say unsat, or else sat with the checker's rule among those that fail. */
function expectAgreement({ name, certificate, rule, proof }: Judged) {
  const query = exportFiles(certificate, "smtlib", { readLibrary }).get("certificate.smt2");
  const group = `proof${proof + 1}.${rule}`;
  const answer = execFileSync("z3", ["-in"], {
    input: rule ? `${query}(get-value (${group}))` : query,
    encoding: "utf8",
  });
  expect(answer, name).toBe(rule ? `sat\n((${group} false))\n` : "unsat\n");
}

const valid = validCases();

describe("z3", () => {
  test.each(valid)("accepts $name", expectAgreement);
  test.each(invalidCases())("rejects $name by $rule", expectAgreement);

  // A sum or a conjunction is written in one way for one term, and is halved from two on.
  test.each(sizedCases([1, 2, 3, 51]))("loses no item of $name", expectAgreement);

  test.each([
    ["of every kind", valid],
    ["with choices", withChoices(valid)],
  ])("agrees with the checker on seeded corruptions of certificates %s", (_, originals) => {
    const cases = corruptions(originals, Number(process.env.PPCERT_CORRUPTIONS ?? 300));
    expect(cases.filter(({ rule }) => rule === undefined).length).toBeGreaterThan(40);
    cases.forEach(expectAgreement);
  });

  test("agrees with the checker on long-run averages", () => {
    const cases = [...TIMED_VALID, ...randomTimedCases(400)].filter(({ certificate }) => certificate.proofs[0].average);
    expect(cases.map(({ rule }) => rule)).toEqual(
      expect.arrayContaining([undefined, "drift", "decay", "zeno", "claim"]),
    );
    cases.forEach(expectAgreement);
  });
});
