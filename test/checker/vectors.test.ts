/** Stored certificates: the format's test vectors, each with its exit code and reason, and samples of its members. */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { verdict } from "./support.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const list = (folder) => readdirSync(new URL(folder, import.meta.url)).filter((name) => name.endsWith(".json"));

describe.each(["../fixtures/vectors", "../fixtures/vectors/time"])("%s", (folder) => {
  const [, ...rows] = read(`${folder}/expected.tsv`)
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));

  test.each(rows)("%s exits with %s: %s", (file, exit) => {
    const kind = checkCertificate(read(`${folder}/${file}`)).left?.kind ?? "accepted";
    expect(kind).toBe(["accepted", "rejected", "malformed"][exit]);
  });

  test("every vector has a verdict", () => expect(rows.map(([file]) => file).sort()).toEqual(list(folder).sort()));
});

test.each(list("../samples/certificates-choices"))("the sample %s is accepted", (file) =>
  expect(verdict(read(`../samples/certificates-choices/${file}`))).toBe("accepted"),
);
