/** Stored certificates: the format's test vectors, each with its exit code and reason, and samples of its members. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { verdict } from "./support.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const list = (folder) => readdirSync(new URL(folder, import.meta.url)).filter((name) => name.endsWith(".json"));
const [, ...rows] = read("../fixtures/vectors/expected.tsv")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"));

test.each(rows)("%s exits with %s: %s", (file, exit) => {
  const kind = checkCertificate(read(`../fixtures/vectors/${file}`)).left?.kind ?? "accepted";
  expect(kind).toBe(["accepted", "rejected", "malformed"][exit]);
});

test("every vector has a verdict", () =>
  expect(rows.map(([file]) => file).sort()).toEqual(list("../fixtures/vectors").sort()));

test.each(list("../samples/certificates-choices"))("the sample %s is accepted", (file) =>
  expect(verdict(read(`../samples/certificates-choices/${file}`))).toBe("accepted"),
);
