/** Each limit that is not a reader's own, from both sides. */
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { certificate, system } from "../support/models.js";
import { project, TREE } from "../support/project.js";

const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=1024" };
const refusal = (flag) => ({ status: 2, stdout: "", stderr: expect.stringContaining(`raise it with --max-${flag}`) });
const power = (degree, base) => certificate(system({ x: `1${" x".repeat(degree)}` }), { upper: { x: base } });

test.each([
  ["tree.pcfg", (text) => text],
  ["tree.pcfg.gz", gzipSync],
])("bytes of %s", (name, pack) => {
  const { ppcert } = project({ [name]: pack(TREE.padEnd(5000)) });
  expect(ppcert(["prove", name, "--max-bytes", "5000"]).status).toBe(0);
  expect(ppcert(["prove", name, "--max-bytes", "4999"])).toMatchObject(refusal("bytes"));
});

test("prove writes a certificate only if check takes its bytes", () => {
  const { ppcert, path, has } = project({ "tree.pcfg": TREE });
  ppcert(["prove", "tree.pcfg", "-o", "whole.json"]);
  const bytes = readFileSync(path("whole.json")).length;
  const within = (limit) => ppcert(["prove", "tree.pcfg", "-o", "c.json.gz", "--max-bytes", `${limit}`]);
  expect([within(bytes - 1), has("c.json.gz")]).toMatchObject([refusal("bytes"), false]);
  expect([within(bytes).status, ppcert(["check", "c.json.gz", "--max-bytes", `${bytes}`]).status]).toEqual([0, 0]);
});

test("nor does a gate store one with too many bytes", () => {
  const models = [{ file: "tree.pcfg", require: ["P<1 [F terminated]"], certificate: "c.json" }];
  const { ppcert, has } = project({ "tree.pcfg": TREE, "ppcert.json": { models } });
  const { status, stderr } = ppcert(["gate", "--max-bytes", "200"]);
  expect([status, stderr, has("c.json")]).toEqual([2, expect.stringMatching(/not written.*--max-bytes/), false]);
});

test("prove writes a certificate only if check can do its work", () => {
  const { ppcert, has } = project({ "m.pps": "x = 1/3 + x^3000/2" });
  const [prove, little] = [
    ["prove", "m.pps", "--epsilon", "1e-30", "-o", "c.json"],
    ["--max-work", "1"],
  ];
  expect([ppcert([...prove, ...little]), has("c.json")]).toMatchObject([refusal("work"), false]);
  expect([ppcert(prove).status, ppcert(["check", "c.json"]).status]).toEqual([0, 0]);
  expect(ppcert(["check", "c.json", ...little])).toMatchObject(refusal("work"));
});

test("a small file that unpacks to gigabytes", () => {
  const member = gzipSync(Buffer.alloc(10_000_000, " "));
  const { ppcert } = project({ "c.json.gz": Buffer.concat(Array(300).fill(member)) });
  expect(ppcert(["check", "c.json.gz"], SMALL_HEAP)).toMatchObject(refusal("bytes"));
});

test("digits in a certificate", () => {
  const { ppcert } = project({ "c.json": power(1, "1e-25000") });
  expect(ppcert(["check", "c.json"])).toMatchObject(refusal("digits"));
  expect(ppcert(["check", "c.json", "--max-digits", "30000"]).status).toBe(0);
});

test("the work that a small certificate demands", () => {
  const { ppcert } = project({ "huge.json": power(9000, "1e-19000"), "large.json": power(40, "1e-19000") });
  expect(ppcert(["check", "huge.json"], SMALL_HEAP)).toMatchObject(refusal("work"));
  expect(ppcert(["check", "large.json"])).toMatchObject(refusal("work"));
  expect(ppcert(["check", "large.json", "--max-work", "1e10"]).status).toBe(0);
});

test("deep nesting in a certificate needs no stack", () => {
  const deep = "[".repeat(500_000) + "]".repeat(500_000);
  const text = JSON.stringify({ ...power(1, "1"), meta: "here" });
  const { ppcert } = project({ "meta.json": text.replace('"here"', deep), "model.json": text.replace('"x"', deep) });
  expect(ppcert(["check", "meta.json"]).status).toBe(0);
  expect(ppcert(["check", "model.json"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("expected a JSON string"),
  });
});

test("running out of memory is a message, and never a verdict", () => {
  const equations = Array.from({ length: 400_000 }, (_, i) => `x${i} = x${i + 1}^2/2 + 1/4\n`);
  const { ppcert, has } = project({ "m.pps": `${equations.join("")}x400000 = 0` });
  const result = ppcert(["prove", "m.pps", "-o", "c.json"], { NODE_OPTIONS: "--max-old-space-size=64" });
  expect(result).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^ppcert: ran out of memory.*\n$/),
  });
  expect(has("c.json")).toBe(false);
});

test("the manual states the defaults", () => {
  const rows = [...readFileSync("docs/limits.md", "utf8").matchAll(/`--max-(\w+)` *\| ([\d,]+)/g)];
  expect(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value.replaceAll(",", ""))]))).toEqual(
    DEFAULT_LIMITS,
  );
});
