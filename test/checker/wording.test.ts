/** The words for the failures of choices and of the compact encoding. */
import { expect, test } from "vitest";
import { explainMalformed, explainRejection } from "../../api/check/failures.js";
import { checkCertificate } from "../../checker/index.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { system } from "../support/models.js";
import { choices, offer } from "./support.js";

const BARE = { kind: "ppda", start: ["s", "0"], rules: [] };
const MODEL = { ...BARE, choices: choices(["s 0 bold: 1 s 0 0", "s 0 shy: 1 s"]) };
const RULES = [["s", "0", "1", "s", []]];
const packed = (members) => ({ ...BARE, packed: { distributions: [["1"]], rows: [0], targets: [0], ...members } });

test.each([
  [MODEL, { picks: [] }, 'does not pick a choice that belongs to the head "s 0"'],
  [MODEL, { picks: ["s 0 shy"], about: {} }, 'needs "for": "some"'],
  [MODEL, { least: {} }, "pushes more than one symbol"],
  [{ ...MODEL, rules: RULES }, {}, "has ordinary rules too"],
  [system({ x: "1" }), { least: {} }, "a polynomial system has no choices"],
  [{ ...packed(), rules: RULES }, {}, 'cannot stand beside "packed"'],
  [{ ...packed(), labels: [] }, {}, 'cannot stand beside "packed"'],
  [packed({ rows: [-1] }), {}, "expected an integer >= 0"],
  [packed({ rows: [1] }), {}, "outside its table"],
  [packed({ targets: [1] }), {}, "a head that the model does not have"],
  [packed({ targets: [] }), {}, "the length of a packed list"],
])("fault %#", async (model, proof, words) => {
  const text = JSON.stringify(offer(model, proof));
  const error = await explainMalformed(checkCertificate(text).left, "c.json", text, DEFAULT_LIMITS);
  expect(error.message).toContain(words);
});

test("a rejection names the choice", () => {
  const { left } = checkCertificate(offer(MODEL, { upper: {} }));
  expect(explainRejection(left)).toContain('the upper rule fails at return[s, "0", s] under the choice shy:');
});
