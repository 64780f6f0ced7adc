import { expect, test } from "vitest";
import { detectFormat } from "../../frontend/reading/formats.js";
import { MODELS } from "./samples.js";
import { refusal } from "./support.js";

test.each([
  ...MODELS,
  ["pray", "void f() {\n  if flip(1//2) { f(); }\n}"],
  ["pgcl", "proc f { { skip } [1/2] { call f } }"],
  ["pomc", "probabilistic query: approximate;\nprogram:\nf() {}"],
])("the content shows %s", (format, text) => expect(detectFormat("model.txt", text)).toBe(format));

test("the extension comes first", () => {
  expect(["a.b/M.PCFG", "m.Tra.GZ"].map((file) => detectFormat(file, "x = 1"))).toEqual(["pcfg", "tra"]);
  expect(refusal(() => detectFormat("-", "Dear reader,"))).toMatch(/--format/);
});
