import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { JOBS, project, ROOT, TREE } from "../support/project.js";

const COMMAND = `node "${ROOT}/dist/ppcert.js"`;

test("with no query it answers what a user first wants", () => {
  const { status, stdout, stderr } = project({ "jobs.ppda": JOBS }).ppcert(["prove", "jobs.ppda", "--const", "p=3/4"]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/probability +=.1\/3 .*\n +almost surely +no\n +expected steps +infinite\n\nChecked in exact/);
});

test.each([
  [["T<=3 [F terminated]", "T=? [F terminated]"], 0, ["proved", "bounded"]],
  [["past", "T<3 [F terminated]"], 1, ["proved", "refuted"]],
  [["past", "T<3 [F"], 2, ["proved"]],
])("%j exits with %i", (queries, code, verdicts) => {
  const args = ["prove", "jobs.ppda", "--json", ...queries.flatMap((query) => ["-q", query])];
  const { status, stdout } = project({ "jobs.ppda": JOBS }).ppcert(args);
  expect([status, JSON.parse(stdout).results.map(({ verdict }) => verdict)]).toEqual([code, verdicts]);
});

test("undecided exits with 3 and true bounds, and a refutation outranks it", () => {
  // With r = 1 − √2/2, s has a double root at √2/2, which no fraction reaches.
  const { ppcert } = project({ "m.pps": "r = 1/4 + r^2/2\ns = 1/4 + r*s + s^2/2" });
  const ask = (...queries) =>
    ppcert(["prove", "m.pps", "--effort", "0.001", "--json", ...queries.flatMap((query) => ["-q", query])]);
  const { status, stdout } = ask("s<=1");
  expect(status).toBe(3);
  expect(JSON.parse(stdout).results[0]).toMatchObject({
    verdict: "undecided",
    lower: expect.stringMatching(/^0\.7071067/),
    upper: "inf",
  });
  expect(ask("s<=1", "r>1").status).toBe(1);
});

test.each([
  [["prove"], /missing required argument/],
  [["prove", "none.pcfg"], /^none.pcfg: cannot read it: no such file/],
  [["prove", "."], /this is a folder/],
  [["prove", "bad.pcfg"], /^bad.pcfg:2:\d+: .*\n.*\n +\^\n$/],
  [["prove", "tree.pcfg", "--epsilon", "2"], /--epsilon must lie between 0 and 1/],
  [["prove", "tree.pcfg", "--const", "p"], /--const takes NAME=VALUE/],
  [["prove", "tree.pcfg", "--timeout", "soon"], /positive number/],
  [["prove", "tree.pcfg", "-o", "./tree.pcfg"], /this is an input/],
  [["prove", "tree.pcfg", "-o", "tree.pcfg/x.json"], /cannot write it/],
  [["proof"], /unknown command/],
])("%j is refused with the cause", (args, message) => {
  const { ppcert, read } = project({ "tree.pcfg": TREE, "bad.pcfg": "S -> 'a' [1]\nT -> 'b' [one]\n" });
  const { status, stdout, stderr } = ppcert(args);
  expect([status, stdout, read("tree.pcfg")]).toEqual([2, "", TREE]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
});

test("a file gives the same certificate however it was saved", async () => {
  const text = "Été -> 'café' [0.6] | Été Été [0.4]\n\n# fin\n";
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const saved = {
    plain: text,
    marked: `\ufeff${text}`,
    windows: text.replaceAll("\n", "\r\n"),
    decomposed: text.normalize("NFD"),
    little: utf16,
    big: Buffer.from(utf16).swap16(),
    unmarked: utf16.subarray(2),
    latin: Buffer.from(text, "latin1"),
    zipped: gzipSync(text),
  };
  const { path } = project(Object.fromEntries(Object.entries(saved).map(([name, bytes]) => [`${name}/m.pcfg`, bytes])));
  const [first, ...others] = await Promise.all(Object.keys(saved).map((name) => prove(path(`${name}/m.pcfg`))));
  expect(first.results.map(({ upper }) => upper)).toEqual(["1", "5", "3"]);
  for (const other of others) expect(other.certificate).toEqual(first.certificate);
});

test("standard input, standard output and gzip work as files do", () => {
  const { spawn, path } = project({ "tree.pcfg.gz": gzipSync(TREE) });
  const piped = spawn("sh", [
    "-c",
    `${COMMAND} prove - -o - < tree.pcfg.gz | ${COMMAND} check - -q 'P<0.62 [F terminated]'`,
  ]);
  expect([piped.status, piped.stdout]).toEqual([0, expect.stringContaining("proved")]);
  expect(spawn("sh", ["-c", `${COMMAND} prove tree.pcfg.gz -o c.json.gz && ${COMMAND} check c.json.gz`]).status).toBe(
    0,
  );
  expect(JSON.parse(gunzipSync(readFileSync(path("c.json.gz")))).format).toBe("ppcert/1");
});

test("a write that fails leaves the old file whole, and no other", () => {
  const { spawn, read, path } = project({ "tree.pcfg": TREE, "old.json": "precious" });
  // No file may grow, as on a full disk.
  const { status, stderr } = spawn("sh", ["-c", `trap '' XFSZ; ulimit -f 0; ${COMMAND} prove tree.pcfg -o old.json`]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^old.json: cannot write it/m)]);
  expect([read("old.json"), readdirSync(path("."))]).toEqual(["precious", ["old.json", "tree.pcfg"]]);
});

test("a process that is killed while it writes leaves the old file whole", () => {
  const dying = `
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    const write = fs.writeFileSync;
    fs.writeFileSync = (path, text) => (write(path, text.slice(0, 9)), process.kill(process.pid, "SIGKILL"));
    syncBuiltinESMExports();`;
  const { ppcert, read } = project({ "tree.pcfg": TREE, "old.json": "precious", "dying.mjs": dying });
  const { signal } = ppcert(["prove", "tree.pcfg", "-o", "old.json"], { NODE_OPTIONS: "--import ./dying.mjs" });
  expect([signal, read("old.json")]).toEqual(["SIGKILL", "precious"]);
});

test("an output that is a link stays one", () => {
  const { ppcert, read, path } = project({ "tree.pcfg": TREE, "real.json": "" });
  symlinkSync("real.json", path("link.json"));
  ppcert(["prove", "tree.pcfg", "-o", "link.json"]);
  expect(read("real.json")).toContain("ppcert/1");
});

test("a name cannot steer the terminal", () => {
  const { ppcert } = project({ "m.ppda": 'start a Z\na Z -> "\\u001b[2J\\u202e" [1/2] | b [1/2]\n' });
  for (const args of [
    ["prove", "m.ppda", "-o", "c.json"],
    ["check", "c.json"],
    ["check", "c.json", "--json"],
  ]) {
    const { stdout } = ppcert(args);
    expect(stdout).toContain("[2J");
    expect([stdout.includes("\u001b"), stdout.includes("\u202e")]).toEqual([false, false]);
  }
});
