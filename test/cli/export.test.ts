import { readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { certificateOf, horizonProof, process } from "../checker/finite.js";
import { certificate, system } from "../support/models.js";
import { project } from "../support/project.js";

const bounding = (x) => certificate(system({ x: "1/2" }), { upper: { x }, claims: [`value x <= ${x}`] });

test("a rejected certificate is exported only with --unchecked, and a malformed one never", () => {
  const { ppcert, has } = project({ "wrong.json": bounding("1/3"), "malformed.json": bounding("1/0") });
  const exporting = (...args) => ppcert(["export", "--to", "smtlib", "-o", "out", ...args]);
  expect(exporting("wrong.json")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/upper rule.*--unchecked/),
  });
  expect([exporting("malformed.json", "--unchecked").status, has("out")]).toEqual([2, false]);
  expect([exporting("wrong.json", "--unchecked").status, has("out")]).toEqual([0, true]);
});

test("a second export to one folder replaces the theorems and leaves the library alone", () => {
  const { ppcert, path } = project({ "first.json": bounding("2/3"), "second.json": bounding("3/4") });
  const filesAfter = (name) => {
    ppcert(["export", name, "--to", "coq", "-o", "out"]);
    return ["Certificate.v", "Meaning.v"].map((file) => statSync(path(`out/${file}`)).ino);
  };
  const [first, second] = [filesAfter("first.json"), filesAfter("second.json")];
  expect(first.map((inode, i) => inode === second[i])).toEqual([false, true]);
});

test("Lean exports with a namespace share a project, but never one that is the user's", () => {
  const { ppcert, has } = project({ "c.json": bounding("2/3"), "own/lakefile.toml": 'name = "own"\n' });
  const exporting = (name, folder, to = "lean") =>
    ppcert(["export", "c.json", "--to", to, "--namespace", name, "-o", folder]);
  for (const name of ["First", "Second"]) expect(exporting(name, "out").stdout).toContain("lake build");
  const files = ["Exports/First.lean", "Exports/Second.lean", "PPCert/Meaning.lean", "lean-toolchain"];
  expect(files.filter((file) => !has(`out/${file}`))).toEqual([]);

  const refusal = (pattern) => ({ status: 2, stderr: expect.stringMatching(pattern) });
  expect(exporting("First", "own")).toMatchObject(refusal(/lakefile.toml.*another Lake project/));
  expect(exporting("../First", "new")).toMatchObject(refusal(/a namespace is a capital letter/));
  expect(exporting("First", "new", "coq")).toMatchObject(refusal(/only to --to lean/));
  expect([has("own/Exports"), has("new")]).toEqual([false, false]);
});

test("a Lean export holds the parts of the answers too, once the checker has passed them", () => {
  const { ppcert, path } = project({ "m.pm": "dtmc module m s : [0..2]; [] true -> (s'=mod(s+1,3)); endmodule" });
  ppcert(["prove", "m.pm", "-q", "S=? [s=0]", "-q", "S=? [s>0]", "-o", "c.json"]);
  expect(ppcert(["export", "c.json", "--to", "lean", "-o", "out"]).status).toBe(0);
  const text = readFileSync(path("out/Certificate.lean"), "utf8");
  expect(text).toMatch(/equals \(1 \/ 3\)[^]*namespace Part1\n[^]*equals \(2 \/ 3\)[^]*end Part1\n/);

  const stored = JSON.parse(readFileSync(path("c.json"), "utf8"));
  stored.answers[1].parts[0].certificate.proofs[0].claims[0].bound = "1/2";
  writeFileSync(path("c.json"), JSON.stringify(stored));
  expect(ppcert(["export", "c.json", "--to", "lean", "-o", "out"]).status).toBe(1);
});

test("a Lean export warns of a horizon that is too long for the kernel", () => {
  const lasting = (steps) => certificateOf(process(["1 0"]), horizonProof({ of: "instant", at: String(steps), steps }));
  const { ppcert } = project({ "short.json": lasting(100), "long.json": lasting(100_000) });
  const warns = (...words) =>
    ppcert(["export", "--to", "lean", "-o", "out", ...words]).stderr.includes("--native-decide");
  expect([warns("short.json"), warns("long.json"), warns("long.json", "--native-decide")]).toEqual([
    false,
    true,
    false,
  ]);
});
