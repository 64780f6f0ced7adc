/** The answers that releases kept in `meta`, and which format a new certificate gets. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, exitCodeOf, prove } from "../../api/index.js";
import { gate } from "../../dist/index.js";
import { ROOT } from "../support/project.js";

const FOLDER = `${ROOT}/test/samples/answers-in-meta`;
const read = (name) => JSON.parse(readFileSync(`${FOLDER}/${name}`, "utf8"));

describe("answers in meta", () => {
  test("pass a frozen gate", async () => {
    const report = await gate(`${FOLDER}/ppcert.json`, { frozen: true, jobs: 1 });
    expect(report.results.map(({ verdict }) => verdict)).toEqual(Array(23).fill("proved"));
  });

  test.each(read("ppcert.json").models)("open whole: $file", async ({ file, certificate, require }) => {
    const { temporal = [], derived = [] } = read(certificate).meta.ppcert;
    const claims = [...temporal, ...derived].flatMap((answer) => answer.claims);
    for (const options of [{}, { model: `${FOLDER}/${file}` }]) {
      const report = await check(`${FOLDER}/${certificate}`, options);
      expect([exitCodeOf(report), report.trusted.at(-1)]).toEqual([0, "reduction"]);
      expect(report.results.length).toBeGreaterThanOrEqual(claims.length);
      const asked = await check(`${FOLDER}/${certificate}`, { ...options, queries: require });
      expect(asked.results.map(({ verdict }) => verdict)).toEqual(require.map(() => "proved"));
    }
  });

  test.each([
    ["calls.cert.json", ({ temporal }) => (temporal[0].claims[0].bound = "0.27")],
    ["calls.cert.json", ({ temporal }) => temporal[0].termination.pop()],
    ["calls.cert.json", ({ temporal }) => temporal.push(3)],
    ["send.cert.json", ({ derived }) => (derived[0].claims[0].bound = "0.5")],
    ["walk.cert.json", ({ derived }) => (derived[0].query = derived[0].query.replace("<=2", "<=3"))],
  ])("are not believed: %s, change %#", async (name, change) => {
    const certificate = read(name);
    change(certificate.meta.ppcert);
    expect(exitCodeOf(await check({ text: JSON.stringify(certificate) }))).toBe(1);
  });
});

test("stored certificates of the second format pass a frozen gate", async () => {
  const report = await gate(`${ROOT}/test/samples/answers/ppcert.json`, { frozen: true, jobs: 1 });
  expect(report.results.map(({ verdict }) => verdict)).toEqual(Array(25).fill("proved"));
});

test("only a certificate that needs a reduction has the second format", async () => {
  const formatFor = async (...queries) => (await prove(`${FOLDER}/coin.pm`, { queries })).certificate.format;
  expect(await formatFor("P=? [F x=1]", "R=? [F x>0]")).toBe("ppcert/1");
  expect(await formatFor("P=? [F x=1]", "P=? [G F x=1]")).toBe("ppcert/2");
});
