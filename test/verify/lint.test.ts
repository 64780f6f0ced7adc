import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";

const eslint = new ESLint({ cwd: ROOT });

test.each([
  ["verify/open.ts", 'import "../generator/index.js";', "no-restricted-imports"],
  ["verify/open.ts", 'export const job = import("../api/digest.js");', "no-restricted-syntax"],
  ["verify/verdict.ts", 'export type { Verified } from "./index.js";', "ppcert/no-import-circles"],
  ["api/prove/index.ts", 'export const result = { verdict: "proved" };', "no-restricted-syntax"],
  ["cli/output.ts", "export const forged = {} as Verdict;", "no-restricted-syntax"],
  ["api/prove/index.ts", 'export { seal } from "../verify/verdict.js";', "no-restricted-imports"],
])("lint refuses this in %s: %s", async (filePath, code, rule) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});
