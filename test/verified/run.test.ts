/** Building and running the verified checker, with a script in the place of `lake`. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { InputError } from "../../common/errors.js";
import { runVerified, verifiedProgram } from "../../proofs/verified/index.js";

const ACCEPT = "echo '-: accepted: 1 claim is true'";
const SYSTEM_PATH = process.env.PATH;

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "ppcert-lake-"));
  vi.stubEnv("PPCERT_CACHE", join(folder, "cache"));
  vi.stubEnv("PATH", `${folder}:${SYSTEM_PATH}`);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
  rmSync(folder, { recursive: true });
});

const script = (name, text) => writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
const written = (name) => readFileSync(join(folder, name), "utf8");
const builds = () => written("builds").length;

function install(checker = ACCEPT, { version = "1", build = "" } = {}) {
  script("checker", checker);
  script(
    "lake",
    `[ "$1" = --version ] && exec echo Lean ${version}
    printf x >> '${folder}/builds'; test -f Main.lean -a -f PPCert/Meaning.lean || exit 9
    echo '[1/2] Built'; ${build}
    mkdir -p .lake/build/bin; cp '${folder}/checker' .lake/build/bin/ppcert-verified`,
  );
}

async function expectRefusal(message, options = {}) {
  const error = await runVerified("{}".padEnd(1e6), [], options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
}

test("without Lean, it says how to get it", async () => {
  vi.stubEnv("PATH", folder);
  await expectRefusal(/`lake` was not found.*official release/);
});

test("it builds once for each version of Lean, and shows the steps", async () => {
  install();
  const activities = [];
  await Promise.all([1, 2, 3].map(() => runVerified("", [], { onProgress: (words) => activities.push(words) })));
  expect(activities).toContainEqual(expect.stringMatching(/building.*step 1 of 2/));
  await runVerified("");
  expect(builds()).toBe(1);
  install(ACCEPT, { version: "2" });
  await runVerified("");
  expect(builds()).toBe(2);
});

test("a build that fails is not kept", async () => {
  install(ACCEPT, { build: "echo 'error: no such tactic'; exit 1" });
  await expectRefusal(/did not build with Lean 1.*no such tactic/);
  install();
  expect((await runVerified("")).outcome).toBe("accepted");
});

test("a build that was killed does not block the next", async () => {
  install();
  const program = await verifiedProgram();
  rmSync(program);
  const lock = join(dirname(program), "building");
  mkdirSync(lock);
  utimesSync(lock, 0, 0);
  expect((await runVerified("")).outcome).toBe("accepted");
  expect(existsSync(lock)).toBe(false);
});

test("a cache that cannot be written is named", async () => {
  install();
  vi.stubEnv("PPCERT_CACHE", join(folder, "lake", "cache"));
  await expectRefusal(/set PPCERT_CACHE/);
});

test("the program gets the very text, the extra claims and the limit", async () => {
  install(`cat > '${folder}/text'; cp "$4" '${folder}/claims'; printf %s "$2" > '${folder}/limit'; ${ACCEPT}`);
  const extra = [{ proof: 1, claim: { of: "time", op: "<", bound: "3" } }];
  await runVerified(' {"é😀\ud800":\n1}', extra, { digits: 77 });
  expect(["text", "claims", "limit"].map(written)).toEqual([' {"é😀\\ud800":\n1}', JSON.stringify(extra), "77"]);
});

test.each([
  ["rejected", 1],
  ["malformed", 2],
])("%s comes with its reason", async (outcome, code) => {
  install(`echo '-: ${outcome}: the reason'; exit ${code}`);
  expect(await runVerified("")).toEqual({ outcome, detail: "the reason" });
});

test.each([
  ["silence", "exit 0"],
  ["a crash", "echo 'out of memory' >&2; exit 1"],
  ["a kill", "kill -KILL $$"],
  ["a kill after the answer", `${ACCEPT}; kill -KILL $$`],
  ["an answer with the wrong exit code", `${ACCEPT}; exit 1`],
  ["an answer among other lines", `echo '-: rejected: no'; ${ACCEPT}`],
])("%s is no verdict", async (_, checker) => {
  install(checker);
  await expectRefusal(/no verdict/);
});

test("a time-out is no verdict", async () => {
  install(`${ACCEPT}; exec sleep 600`);
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
  // The time runs out just after the program has been started.
  const onProgress = (activity) => activity.startsWith("checking") && setImmediate(() => vi.advanceTimersByTime(1000));
  await expectRefusal(/time ran out/, { deadline: Date.now() + 1000, onProgress });
});
