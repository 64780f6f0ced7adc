/** `--verified`, with a script in the place of the Lean program. test/proofs runs the real one. */
import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { JOBS, project } from "../support/project.js";

const ACCEPT = "echo '-: accepted: true'";
const REJECT = "echo '-: rejected: false'; exit 1";

function withChecker(answer: string) {
  const folder = project({
    "jobs.ppda": JOBS,
    "ppcert.json": { models: [{ file: "jobs.ppda", require: ["T<=4 [F terminated]"] }] },
  });
  const { path, write, ppcert } = folder;
  write("bin/checker", `#!/bin/sh\ncat >'${path("seen")}'; cat claims.json >>'${path("claims")}'\n${answer}\n`);
  write(
    "bin/lake",
    `#!/bin/sh\n[ "$1" = --version ] && exec echo 1\nmkdir -p .lake/build/bin; cp '${path("bin/checker")}' .lake/build/bin/ppcert-verified\n`,
  );
  for (const name of ["bin/checker", "bin/lake"]) chmodSync(path(name), 0o755);
  ppcert(["prove", "jobs.ppda", "-q", "T=? [F terminated]", "-o", "c.json"]);
  const env = { PPCERT_CACHE: path("cache"), PATH: `${path("bin")}:${process.env.PATH}` };
  return { ...folder, verified: (...args: string[]) => ppcert([...args, "--verified", "--json"], env) };
}

test("the verified checker sees the same bytes, judges the threshold, and takes the kernel's place", () => {
  const { verified, read } = withChecker(ACCEPT);
  const { status, stdout } = verified("check", "c.json", "--model", "jobs.ppda", "-q", "T<3.5 [F terminated]");
  expect([status, JSON.parse(stdout).trusted]).toEqual([0, ["lean-compiler", "json-parser", "frontend"]]);
  expect(read("seen")).toBe(read("c.json"));
  expect(JSON.parse(read("claims"))).toContainEqual({ proof: 0, claim: { of: "time", op: "<", bound: "3.5" } });
  expect(JSON.parse(verified("gate").stdout).trusted).toEqual(["lean-compiler", "json-parser", "frontend"]);
});

test.each([
  ["rejects what the kernel accepts", REJECT, false, 70],
  ["accepts what the kernel rejects", ACCEPT, true, 70],
  ["rejects it too", REJECT, true, 1],
  ["is killed", "kill -9 $$", false, 2],
])("a verified checker that %s", (_, answer, corrupted, exit) => {
  const { verified, read, write } = withChecker(answer);
  if (corrupted) write("c.json", read("c.json").replace(/"bound": ?"3"/, '"bound":"2"'));
  const { status, stdout } = verified("check", "c.json");
  expect([status, JSON.parse(stdout).results]).toEqual([exit, []]);
  if (!corrupted) expect(verified("gate").status).toBe(exit);
});

test("a stray byte-order mark that the kernel refuses is still there after the program takes one off", () => {
  const { verified, read, write } = withChecker("echo '-: malformed: no JSON'; exit 2");
  const text = read("c.json");
  write("c.json", "\ufeff".repeat(3) + text);
  expect(verified("check", "c.json").status).toBe(2);
  expect(read("seen")).toBe("\ufeff".repeat(2) + text);
});

test("a stored part may have a deeply nested meta", () => {
  const { verified, read, write, ppcert } = withChecker(ACCEPT);
  write("coin.pm", "dtmc module m s:[0..2]; [] s=0 -> 0.5:(s'=1) + 0.5:(s'=2); [] s>0 -> true; endmodule");
  ppcert(["prove", "coin.pm", "-q", "P>0.1 [F s=1]", "-q", "P>0.1 [G F s=1]", "-o", "coin.json"]);
  const [outer, ...parts] = JSON.stringify(JSON.parse(read("coin.json"))).split(/(?<=.\{)(?="format":"ppcert\/1")/);
  expect(parts).not.toEqual([]);
  write("coin.json", [outer, ...parts].join(`"meta":${"[".repeat(50_000)}${"]".repeat(50_000)},`));
  expect(verified("check", "coin.json").status).toBe(0);
});

test("a frozen gate does not offer a new certificate as the remedy for a disagreement", () => {
  const { verified, write } = withChecker(REJECT);
  write(
    "ppcert.json",
    JSON.stringify({ models: [{ file: "jobs.ppda", require: ["T<=4 [F terminated]"], certificate: "c.json" }] }),
  );
  const { status, stdout } = verified("gate", "--frozen");
  expect(status).toBe(70);
  expect(JSON.parse(stdout).problems[0].message).toMatch(/please report it, with the certificate\.$/);
});
