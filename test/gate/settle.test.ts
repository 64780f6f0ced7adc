import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { settle } from "../../api/gate/settle.js";
import { withLedger } from "../../api/files/ledger.js";
import { exitCodeOf } from "../../api/jobs/report.js";
import { search } from "../../generator/index.js";
import { racingClock } from "../support/clock.js";
import { JOBS, project, ROOT, TREE } from "../support/project.js";

vi.mock("../../generator/index.js", { spy: true });

const STORED = "stored.cert.json";
const WITHIN_FOUR = "T<=4 [F terminated]";

/** The first file is the model. */
function gateOn(files: Record<string, string>) {
  const folder = project(files);
  async function run(frozen: boolean, require = [WITHIN_FOUR], settings = {}, certificate = folder.path(STORED)) {
    const requirements = require.map((text) => ({ text, place: { file: "ppcert.json", line: 7 } }));
    const job = { file: folder.path(Object.keys(files)[0]!), place: {}, requirements, certificate, settings };
    vi.mocked(search).mockClear();
    const outcome = await withLedger(() => settle(job, frozen));
    expect(outcome.results.map(({ query }) => query)).toEqual(require);
    expect(exitCodeOf(outcome) === 0).toBe(outcome.status !== "failed");
    const searched = vi.mocked(search).mock.calls.length > 0;
    if (frozen) expect(searched).toBe(false);
    return { ...outcome, exit: exitCodeOf(outcome), searched };
  }
  return { ...folder, run };
}

async function provedJobs() {
  const gate = gateOn({ "jobs.ppda": JOBS });
  expect(await gate.run(false)).toMatchObject({ status: "written", searched: true });
  return gate;
}

describe("a stored certificate", () => {
  test("is reused after a change of comments, and for a requirement that it implies", async () => {
    const { run, write, read } = await provedJobs();
    const before = read(STORED);
    write("jobs.ppda", `# Now with a comment\r\n${JOBS}`);
    for (const frozen of [true, false]) {
      expect(await run(frozen, ["T<=5 [F terminated]", "past"])).toMatchObject({ status: "reused", searched: false });
    }
    expect(read(STORED)).toBe(before);
  });

  test("is stale after a change of a weight, and is replaced if the requirements still hold", async () => {
    const { run, write, read } = await provedJobs();
    const before = read(STORED);
    write("jobs.ppda", JOBS.replace("1/3", "1/4"));
    expect(await run(true)).toMatchObject({ exit: 1, problems: [{ message: expect.stringContaining("--frozen") }] });
    expect(read(STORED)).toBe(before);
    expect((await run(false)).status).toBe("written");
    expect((await run(true)).status).toBe("reused");
  });

  test("is stale under other constants, and is kept if they break a requirement", async () => {
    const { run, read } = await provedJobs();
    const [before, settings] = [read(STORED), { constants: { p: "0.4" } }];
    expect((await run(true, [WITHIN_FOUR], settings)).exit).toBe(1);
    const results = [{ verdict: "proved" }, { verdict: "refuted" }];
    expect(await run(false, ["ast", WITHIN_FOUR], settings)).toMatchObject({ exit: 1, results });
    expect(read(STORED)).toBe(before);
  });

  test.each([
    [{ "m.pomc": 'include = "part.inc";', "part.inc": "bool x; main() { x = true {1:4} false; }" }, "x", "1:4", "3:4"],
    [
      { "m.tra": "3 4\n0 1 0.25\n0 2 0.75\n1 1 1\n2 2 1\n", "m.lab": '0="init" 1="bad"\n0: 0\n1: 1\n' },
      '"bad"',
      "1: 1",
      "2: 1",
    ],
  ])("%#: is stale after a change to a file beside the model", async (files, target, from, to) => {
    const { run, write, path } = gateOn(files);
    const [require, [name, text]] = [[`P<0.5 [F ${target}]`], Object.entries(files)[1]!];
    expect((await run(false, require, {}, path(name))).problems[0]!.message).toContain("would destroy it");
    expect((await run(false, require)).status).toBe("written");
    write(name, text.replace(from, to));
    expect((await run(true, require)).exit).toBe(1);
    expect((await run(false, require)).results[0]!.verdict).toBe("refuted");
  });

  test("does not pass for a stronger requirement than it proves", async () => {
    const { run } = gateOn({ "tree.pcfg": TREE });
    await run(false, ["P>=0.6 [F terminated]"]);
    const stronger = ["P>=0.61803398874989 [F terminated]"];
    expect(await run(true, stronger)).toMatchObject({ exit: 1, results: [{ verdict: "undecided" }] });
    expect((await run(false, stronger)).status).toBe("written");
    expect(await run(true, ["P>=0.7 [F terminated]"])).toMatchObject({ exit: 1, results: [{ verdict: "refuted" }] });
  });

  test("that names this source but has another model is not believed, and is proved afresh", async () => {
    const { run, read, write } = await provedJobs();
    const before = read(STORED);
    write(STORED, before.replaceAll('"Job"', '"Task"'));
    expect(await run(true)).toMatchObject({
      exit: 1,
      problems: [{ message: expect.stringContaining("its model is not") }],
    });
    expect((await run(false)).status).toBe("written");
    expect(read(STORED)).toBe(before);
  });

  test("of an earlier translation of an unchanged program still lets the gate pass", async () => {
    const sample = (name: string) => readFileSync(`${ROOT}/test/samples/earlier-translation/${name}`, "utf8");
    const { run } = gateOn({ "retry.pgcl": sample("retry.pgcl"), [STORED]: sample("retry.cert.json") });
    const require = ['P<=0.001 [F "gave up"]'];
    expect([(await run(false, require)).exit, (await run(true, require)).exit]).toEqual([0, 0]);
  });

  test("of a temporal requirement is tied to its source and its formula", async () => {
    const model =
      'const p = 1/4\nstart s Z\ns Z -> s A [p] | s B [1 - p]\ns A -> s A [1]\ns B -> s B [1]\nlabel "a" = s A\n';
    const { run } = gateOn({ "m.ppda": model });
    const require = ['P<0.3 [F G "a"]'];
    expect((await run(false, require)).status).toBe("written");
    expect(await run(true, require)).toMatchObject({ status: "reused", trusted: ["kernel", "frontend", "reduction"] });
    expect((await run(true, require, { constants: { p: "3/4" } })).exit).toBe(1);
    expect((await run(true, ['P<0.3 [F G !"a"]'])).exit).toBe(1);
  });

  test.each([
    ["rejected", 1, (text: string) => text.replace('"bound":"4"', '"bound":"2"')],
    ["cut short", 2, (text: string) => text.slice(0, 90)],
  ])("that is %s fails when frozen, and is replaced otherwise", async (_, exit, damage) => {
    const { run, read, write } = await provedJobs();
    write(STORED, damage(read(STORED)));
    expect((await run(true)).exit).toBe(exit);
    expect((await run(false)).status).toBe("written");
  });

  test("that is missing fails when frozen", async () => {
    const { run, has } = gateOn({ "jobs.ppda": JOBS });
    expect((await run(true)).exit).toBe(1);
    expect(has(STORED)).toBe(false);
  });
});

test("an undecided requirement fails, and nothing is stored", async () => {
  const { run, has } = gateOn({ "tree.pcfg": TREE });
  racingClock();
  expect((await run(false, ["P>=0.618033988749894848204 [F terminated]"], { timeout: 1 })).exit).toBe(3);
  expect(has(STORED)).toBe(false);
});

test("a misspelt requirement is an error at its line of the gate file", async () => {
  const { run } = gateOn({ "jobs.ppda": JOBS });
  expect(await run(false, ["ast", "T<=4 [F"])).toMatchObject({ exit: 2, problems: [{ file: "ppcert.json", line: 7 }] });
});
