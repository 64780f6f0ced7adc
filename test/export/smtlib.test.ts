import { expect, test } from "vitest";
import { exportCertificate } from "../../api/export/index.js";
import { TIMED_VALID } from "../proofs/timed-cases.js";

test("the SMT-LIB export refuses a horizon by name", async () => {
  const { certificate } = TIMED_VALID.find(({ name }) => name === "within-a-jump");
  await expect(exportCertificate({ text: JSON.stringify(certificate) }, "smtlib")).rejects.toThrow(/the horizon rule/);
});
