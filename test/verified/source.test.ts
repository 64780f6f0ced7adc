/** What is made of the findings on a source, with a script in the place of the Lean program. test/proofs runs the real one. */
import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

/** From x=0 the chance of x=2 is 1/4, and from x=1 it is 1/2. */
const STARTS = `dtmc module m x:[0..3];
  [] x=0 -> 0.25:(x'=2) + 0.75:(x'=3); [] x=1 -> 0.5:(x'=2) + 0.5:(x'=3); [] x>1 -> true;
endmodule init x<2 endinit`;
const WAITS = "mdp module m x:[0..1]; [wait] true -> true; [go] x=0 -> (x'=1); endmodule";

function withFindings(model: string, props: string, findings: string[], ...flags: string[]) {
  const folder = project({
    "m.prism": model,
    "m.props": props,
    findings: findings.map((line) => `${line}\n`).join(""),
  });
  const { path, write, ppcert } = folder;
  write(
    "bin/checker",
    `#!/bin/sh
cat >/dev/null
case "$*" in
  *--tabs*) printf '%s\\n' "$@" >'${path("words")}'; cat '${path("findings")}' ;;
  *--as-lean*) ;;
  *) echo '-: accepted: true' ;;
esac\n`,
  );
  write(
    "bin/lake",
    `#!/bin/sh\n[ "$1" = --version ] && exec echo 1\nmkdir -p .lake/build/bin; cp '${path("bin/checker")}' .lake/build/bin/ppcert-verified\n`,
  );
  for (const name of ["bin/checker", "bin/lake"]) chmodSync(path(name), 0o755);
  const reading = ["--props", "m.props", ...flags];
  ppcert(["prove", "m.prism", ...reading, "-o", "c.json"]);
  const env = { PPCERT_CACHE: path("cache"), PATH: `${path("bin")}:${process.env.PATH}` };
  const run = (command: string, ...more: string[]) =>
    ppcert([command, "c.json", "--model", "m.prism", ...reading, ...more], env);
  function check() {
    const { status, stdout } = run("check", "--verified", "--json");
    return { status, isFromSource: !JSON.parse(stdout).trusted.includes("frontend") };
  }
  return { ...folder, run, check };
}

test("a named property is looked up by the verified checker, and gets its own finding", () => {
  const props = 'P<0.6 [F x=2]; "often": P>0.2 [F x=2];';
  const { check, read } = withFindings(STARTS, props, ["proved\t0.25 0.25", "proved\t0.5 0.5"]);
  expect(check()).toEqual({ status: 0, isFromSource: true });
  expect(read("words").match(/^--(prop|query)=.*/gm)).toEqual(["--prop=often", "--query=P<0.6 [F x=2]"]);
});

test("bounds on all values do not confirm the ends of a range", () => {
  const { check } = withFindings(STARTS, 'filter(range, P=? [F x=2], "init")', ["undecided\t0.25 0.5"]);
  expect(check()).toEqual({ status: 0, isFromSource: false });
});

test.each([
  ["undecided\t0.25 0.5", 1],
  ["proved\t0.5 0.5", 70],
])("an = that one start refutes, with the finding %j, exits with %i", (finding, status) => {
  expect(withFindings(STARTS, "P=0.5 [F x=2]", [finding]).check().status).toBe(status);
});

test("a refuted property gives no Lean theorem its bare name", () => {
  const props = '"sure": P>=1 [F x=1]; "may": Pmax>=1 [F x=1];';
  const { run, read } = withFindings(WAITS, props, ["refuted\t0 0", "proved\t1 1"]);
  run("export", "--to", "lean", "-o", "out");
  expect(read("out/Certificate.lean").match(/^theorem \S+(?= : File\.network)/gm)).toEqual([
    "theorem sure_refuted",
    "theorem may",
  ]);
});

test("under --fair no Lean theorem is about the source, whose schedulers need not be fair", () => {
  const { run, read } = withFindings(WAITS, '"stalls": Pmin<=0.5 [F x=1];', ["proved\t0 0"], "--fair");
  expect(run("export", "--to", "lean", "-o", "out").stderr).toContain("does not take --fair");
  expect(read("out/Certificate.lean")).not.toContain("theorem stalls");
});
