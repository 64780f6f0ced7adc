import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, linkSync, readdirSync, statSync, symlinkSync, watch } from "node:fs";
import { gzipSync } from "node:zlib";
import { createTar } from "nanotar";
import { describe, expect, test } from "vitest";
import { planOutputs, readText, writeText } from "../../api/files/index.js";
import { withLedger } from "../../api/files/ledger.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { JOBS, project, ROOT } from "../support/project.js";

const LABELS = '0="init" 1="bad"\n0: 0\n1: 1\n';
const CHAIN = { "m.tra": "3 4\n0 1 0.25\n0 2 0.75\n1 1 1\n2 2 1\n", "m.lab": LABELS };
const BAD = 'P<0.5 [F "bad"]';
const read = (path: string) => readText(path, DEFAULT_LIMITS).text;

describe("an output", () => {
  const inShell = (folder, line) =>
    folder.spawn("sh", ["-c", `"$0" "$1" ${line}`, process.execPath, `${ROOT}/dist/ppcert.js`]);

  test.each([
    ["prove m.ppda -o /dev/stdout >>log", '"ppcert/1"'],
    ["prove m.ppda --html link 2>>log", "<html"],
    ["compile m.ppda -o /dev/fd/3 3>>log", "s Job"],
  ])("is appended by %s", (line, mark) => {
    const folder = project({ "m.ppda": JOBS, log: "precious\n" });
    symlinkSync("/dev/stderr", folder.path("link"));
    expect(inShell(folder, line).status).toBe(0);
    expect(folder.read("log")).toMatch(new RegExp(`^precious\n[^]*${mark}`));
  });

  test.each([
    ["prove m.ppda -o log >>log", "standard output goes to this file"],
    ["prove m.ppda -o /dev/stdout >>m.ppda", "would destroy it"],
  ])("is refused by %s", (line, cause) => {
    const folder = project({ "m.ppda": JOBS, log: "precious\n" });
    expect(inShell(folder, line)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
    expect([folder.read("log"), folder.read("m.ppda")]).toEqual(["precious\n", JOBS]);
  });

  test("keeps its mode, and is refused if that is read-only", () => {
    const { path, read } = project({ shared: "", kept: "old" });
    chmodSync(path("shared"), 0o777);
    chmodSync(path("kept"), 0o444);
    withLedger(() => [planOutputs([path("shared")]), writeText(path("shared"), "new")]);
    expect([read("shared"), statSync(path("shared")).mode & 0o777]).toEqual(["new", 0o777]);
    expect(() => withLedger(() => planOutputs([path("kept")]))).toThrow("read-only");
  });

  test("that is a gate's model is refused once", () => {
    const folder = project({ "m.ppda": JOBS, "ppcert.json": { models: [{ file: "m.ppda", require: ["ast"] }] } });
    const { status, stderr } = folder.ppcert(["gate", "--junit", "m.ppda"]);
    expect([status, stderr.match(/would destroy it/g)?.length, folder.read("m.ppda")]).toEqual([2, 1, JOBS]);
  });
});

test("xz is named", () => {
  const { path } = project({ "m.pcfg.xz": Buffer.from("fd377a585a000004", "hex") });
  expect(() => read(path("m.pcfg.xz"))).toThrow("compressed with xz");
});

describe("the ledger", () => {
  test.each(["m.lab", "soft", "hard", "linked/m.lab", "new/../m.lab"])(
    "knows %s for an input, in either order",
    (name) => {
      const folder = project(CHAIN);
      const [input, output] = [folder.path("m.lab"), `${folder.path(".")}/${name}`];
      symlinkSync(input, folder.path("soft"));
      linkSync(input, folder.path("hard"));
      symlinkSync(folder.path("."), folder.path("linked"));
      expect(() => withLedger(() => [read(input), planOutputs([output])])).toThrow("would destroy it");
      withLedger(() => {
        planOutputs([output]);
        expect(() => read(input)).toThrow("would destroy it");
        expect(() => writeText(output, "")).toThrow("would destroy it");
      });
      expect(folder.read("m.lab")).toBe(LABELS);
    },
  );

  test("refuses two names of one output, and one that was not planned", () => {
    const { path } = project();
    symlinkSync(path("."), path("linked"));
    expect(() => withLedger(() => planOutputs([path("a/b"), path("linked/a/b")]))).toThrow("two outputs");
    expect(() => withLedger(() => writeText(path("a"), ""))).toThrow("not planned");
  });

  test("of one job does not bind the next", () => {
    const { path } = project({ a: "old" });
    expect(withLedger(() => read(path("a")))).toBe("old");
    withLedger(() => [planOutputs([path("a")]), writeText(path("a"), "new")]);
    expect(withLedger(() => read(path("a")))).toBe("new");
  });

  test.each([
    [".", "this is a folder"],
    ["a/b", "no such folder"],
    ["x".repeat(300), "too long"],
  ])("%#: finds an output that cannot be written, and leaves nothing", (name, cause) => {
    const { path } = project({ a: "" });
    expect(() => withLedger(() => planOutputs([path("deep/new"), path(name)]))).toThrow(cause);
    expect(readdirSync(path("."))).toEqual(["a"]);
  });
});

describe("a command", () => {
  const gateFile = (certificate: string) => ({
    models: [
      { file: "jobs.ppda", require: ["ast"], certificate },
      { file: "m.tra", require: [BAD] },
    ],
  });

  test.each([
    ["prove m.tra -o m.lab"],
    ["compile m.tra -o m.lab"],
    ["gate --junit m.lab"],
    ["gate clash.json"],
    ["gate clash.json --shard 1/2"],
  ])("%s leaves a companion file alone", (line) => {
    const gates = { "ppcert.json": gateFile("c.json"), "clash.json": gateFile("m.lab") };
    const { ppcert, read } = project({ ...CHAIN, ...gates, "jobs.ppda": JOBS });
    expect(ppcert(line.split(" "))).toMatchObject({ status: 2, stderr: expect.stringContaining("would destroy it") });
    expect(read("m.lab")).toBe(LABELS);
  });

  test("finds a bad output of a sweep's last point before it proves the first", () => {
    const { ppcert, has } = project({ "jobs.ppda": JOBS, "0.2/c.json/x": "" });
    expect(ppcert(["prove", "jobs.ppda", "--const", "p=0.1:0.1:0.2", "-o", "{p}/c.json"]).status).toBe(2);
    expect(has("0.1")).toBe(false);
  });

  test("that is interrupted among its writes leaves no temporary file", async () => {
    const { path } = project({ "jobs.ppda": JOBS });
    const args = [`${ROOT}/dist/ppcert.js`, "prove", "jobs.ppda", "--const", "p=0.0001:0.0001:0.4", "-o", "{p}.json"];
    const child = spawn(process.execPath, args, { cwd: path("."), stdio: "ignore" });
    const watcher = watch(path("."), () => {
      watcher.close();
      child.kill("SIGINT");
    });
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(path(".")).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });
});

describe("a tar archive", () => {
  const archive = (...names: string[]) => Buffer.from(createTar(names.map((name) => ({ name, data: JOBS }))));

  test("with one file is that file", () => {
    const { path } = project({ "m.gz": gzipSync(archive("._model", "model")) });
    expect(read(path("m.gz"))).toBe(JOBS);
  });

  test.each([
    [archive("a", "b"), /several files, "a", "b"/],
    [archive("a").subarray(0, 530), /cut short/],
  ])("%#: that is anything else is refused", (bytes, message) => {
    const { path } = project({ "m.gz": gzipSync(bytes) });
    expect(() => read(path("m.gz"))).toThrow(message);
  });
});
