import { readFileSync, symlinkSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { readConfig } from "../../api/gate/config.js";
import { jobsOf } from "../../api/gate/jobs.js";
import { FORMATS } from "../../common/formats.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { project, ROOT } from "../support/project.js";

const read = (text: string) => readConfig({ file: "ppcert.json", text, notes: [] }, DEFAULT_LIMITS);
const withEntry = (members: string) => `{"models": [\n{"file": "a.pcfg",\n${members}}]}`;

describe("a gate file", () => {
  test.each([
    ["", "not valid JSON", 1],
    ["[]", "the file must be a JSON object", 1],
    ['{\n"models": []}', "nothing would be checked", 2],
    [withEntry('"require": []'), "nothing would be checked", 3],
    [withEntry('"require": [" "]'), "is empty", 3],
    [withEntry('"require": "ast"'), "must be a JSON array", 3],
    [withEntry('"certificate": "c.json"'), '"require" is missing', 2],
    [withEntry('"require": ["ast"],\n"requires": ["past"]'), 'unknown member "requires"', 4],
    [withEntry('"require": ["past"],\n"require": ["ast"]'), '"require" is repeated', 4],
    [withEntry('"require": ["ast"],\n"const": {"p": null}'), "string or number", 4],
    [withEntry('"require": ["ast"],\n"timeout": 0'), "must be > 0", 4],
    [withEntry('"require": ["ast"],\n"weights": "auto"'), '"literal", "normalize"', 4],
    ["[".repeat(100_000), "nested too deeply", 1],
  ])("%#: is refused with $1", (text, message, line) => {
    const fault = { message: expect.stringContaining(message), place: expect.objectContaining({ line }) };
    expect(() => read(text)).toThrow(expect.objectContaining(fault));
  });

  test("has its numbers read as they are written", () => {
    const [entry] = read(withEntry('"require": ["ast"], "const": {"p": 0.50000000000000000001}, "epsilon": 1e-400'));
    expect(entry!.settings).toMatchObject({ constants: { p: "0.50000000000000000001" }, epsilon: "1e-400" });
  });

  test("may name every format", () => {
    const schema = JSON.parse(readFileSync(`${ROOT}/schema/gate.schema.json`, "utf8"));
    expect(schema.definitions.entry.properties.format.enum).toEqual(FORMATS);
  });
});

describe("the jobs of a gate", () => {
  const NAMES = ["b/x.pcfg", "a/y.pcfg.gz", "a/x.pcfg", "a/x.cert.json", "node_modules/z.pcfg", "[ab].pcfg", "a.pcfg"];
  function jobs(...entries: object[]) {
    const { path } = project(Object.fromEntries(NAMES.map((name) => [name, ""])));
    symlinkSync(path("a"), path(".link"));
    const models = entries.map((entry) => ({ require: ["ast"], ...entry }));
    const local = (file?: string) => file && relative(path("."), file);
    return jobsOf(read(JSON.stringify({ models })), path("ppcert.json")).map(({ file, certificate, fault }) =>
      fault === undefined ? [local(file), local(certificate)] : fault,
    );
  }

  test("come from a glob in order, without certificates and packages", () => {
    expect(jobs({ file: "*/*", certificate: "proofs/{dir}/{stem}-{name}.json" })).toEqual([
      ["a/x.pcfg", "proofs/a/x-x.pcfg.json"],
      ["a/y.pcfg.gz", "proofs/a/y-y.pcfg.gz.json"],
      ["b/x.pcfg", "proofs/b/x-x.pcfg.json"],
    ]);
  });

  test("take a file that exists by its own name", () => {
    expect(jobs({ file: "[ab].pcfg" })).toEqual([["[ab].pcfg", undefined]]);
  });

  test("fail for a glob that matches nothing, though another entry matches", () => {
    expect(jobs({ file: "a.pcfg" }, { file: "*.pps" })[1]).toBe('no file matches "*.pps"');
  });

  test("fail where they share a certificate, under any name", () => {
    const shared = expect.stringContaining("another model's too");
    expect(jobs({ file: "*/x.pcfg", certificate: "{stem}.json" })).toEqual([shared, shared]);
    const aliases = ["a/c.json", ".link/c.json", "b/../a/C.json"].map((certificate) => ({
      file: "a.pcfg",
      certificate,
    }));
    expect(jobs(...aliases)).toEqual([shared, shared, shared]);
  });

  test.each(["a.pcfg", "ppcert.json", "b/x.pcfg"])("fail where the certificate is the input %s", (certificate) => {
    expect(jobs({ file: "a.pcfg", certificate }, { file: "b/*" })[0]).toContain("would overwrite an input");
  });
});
