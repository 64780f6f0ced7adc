/** The verified checker that starts at the source, and the export whose theorems do. */
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { verifiedProgram } from "../../proofs/verified/index.js";
import { project, ROOT } from "../support/project.js";
import { DAMAGES, FRAGILE, ROUTES, SOURCE_CASES } from "./source-models.js";

const cache = mkdtempSync(join(tmpdir(), "ppcert-source-"));
let program;

beforeAll(async () => {
  process.env.PPCERT_CACHE ??= cache;
  program = await verifiedProgram();
});
afterAll(() => rmSync(cache, { recursive: true }));

const asking = (queries) => queries.flatMap((query) => ["-q", query]);
const valueOf = (numeral) =>
  numeral
    .split("/")
    .map(Number)
    .reduce((num, den) => num / den);

function inFolder(files) {
  const folder = project(files);
  const ppcert = (...words) => folder.ppcert(words, { PPCERT_CACHE: process.env.PPCERT_CACHE });
  const report = (...words) => {
    const { status, stdout } = ppcert(...words, "--json");
    return { status, ...JSON.parse(stdout) };
  };
  return { ...folder, ppcert, report, alone: (...words) => folder.spawn(program, words) };
}

describe("what a sceptic reads", () => {
  const textOf = (module) => readFileSync(`proofs/lean/PPCert/${module}.lean`, "utf8");
  const manual = readFileSync("docs/source.md", "utf8");
  const own = readdirSync("proofs/lean/PPCert/Source").map((file) => `Source/${file.replace(".lean", "")}`);

  // The theorem's statement is made of `Input.read` and `Problem.Meets`, so it uses only what their file imports.
  test("is all listed in the manual", () => {
    const modules = new Set(own);
    for (const module of modules)
      for (const [, imported] of textOf(module).matchAll(/^import PPCert\.(\S+)/gm))
        modules.add(imported.replaceAll(".", "/"));
    for (const name of ["Input.read", "Problem.Meets"]) expect(textOf("Source/Requests")).toContain(`def ${name} `);
    const [list] = /## What to read[^]*?(?=\n## )/.exec(manual);
    const listed = list
      .split("\n")
      .filter((line) => line.startsWith("|"))
      .flatMap((line) => line.split("|")[1].match(/(?<=`)[\w/]+(?=`)/g) ?? []);
    expect(new Set(listed)).toEqual(modules);
  });

  test("is under 1,500 lines", () => expect(own.map(textOf).join("").split("\n").length).toBeLessThan(1500));

  test("has the theorem that the manual quotes, on the three standard axioms", () => {
    expect(textOf("SourceCheck")).toContain(/theorem checkSource_sound[^]*?(?=\n```)/.exec(manual)[0]);
    expect(textOf("SourceCheck")).toContain(
      "[propext, Classical.choice, Quot.sound] -/\n#guard_msgs in #print axioms PPCert.checkSource_sound\n",
    );
  });
});

test.each(SOURCE_CASES)(
  "$file has its true values, with and without Node",
  ({ file, text, flags = [], limits = [], values }) => {
    const { ppcert, report, alone } = inFolder({ [file]: text });
    const words = [...flags, ...asking(Object.keys(values))];
    expect(ppcert("prove", file, ...words, ...limits, "-o", "c.json").status).toBe(0);
    const checked = report("check", "c.json", "--verified-source", "--model", file, ...words);
    expect(checked).toMatchObject({ status: 0, problems: [], trusted: ["lean-compiler", "source-reader"] });
    const { status, stdout } = alone("c.json", "--tabs", "--model", file, ...words);
    expect(status).toBe(0);
    Object.values(values).forEach((value, at) => {
      const [lower, upper] = stdout.split("\n")[at].split("\t")[1].split(" ").map(valueOf);
      expect(lower).toBeLessThanOrEqual(valueOf(value) + 1e-14);
      expect(upper).toBeGreaterThanOrEqual(valueOf(value) - 1e-14);
    });
  },
);

describe("the commands", () => {
  const PROPS = 'const double low;\nlabel "lost" = p=2;\n"mostly": Pmin>=low [F "there"]\n"end": Pmax<0.2 [F "lost"];';
  const READING = ["--props", "routes.props", "--const", "low=0.9"];
  function routes() {
    const folder = inFolder({ "routes.nm": ROUTES, "routes.props": PROPS });
    folder.ppcert("prove", "routes.nm", ...READING, "-o", "c.json");
    return folder;
  }

  test("read a properties file, and print back what is proved", () => {
    const { alone, write } = routes();
    const printed = '"mostly": Pmin>=low [F "there"]: proved, = 0.9\n"end": Pmax<0.2 [F "lost"]: proved, = 0.1\n';
    expect(alone("c.json", "--model", "routes.nm", ...READING)).toMatchObject({ status: 0, stdout: printed });
    write("saved.NM", Buffer.from(`\ufeff// café\r\n${ROUTES.replaceAll("\n", "\r\n")}`, "utf16le"));
    expect(alone("c.json", "--model", "saved.NM", ...READING)).toMatchObject({ status: 0, stdout: printed });
  });

  test.each([
    ["a false threshold", ROUTES, 'Pmin>0.9 [F "there"]', 1],
    ["a query without a proof", ROUTES, "Pmin>0 [F p=3]", 1],
    ["another model", ROUTES.replace("0.9 : (p'=1) + 0.1", "0.8 : (p'=1) + 0.2"), 'Pmin>0.5 [F "there"]', 1],
    ["a model with one more choice", ROUTES.replace("[stay]", "[quit] p=0 -> (p'=2); $&"), 'Pmin>0.5 [F "there"]', 1],
    ["a syntax error", ROUTES.replace("->", "=>"), 'Pmin>0.5 [F "there"]', 2],
    ["an unknown label", ROUTES, 'Pmin>0.5 [F "here"]', 2],
  ])("exit alike on %s", (_, text, query, exit) => {
    const { alone, ppcert, write } = routes();
    write("other.nm", text);
    const words = ["c.json", "--model", "other.nm", ...READING, "-q", query];
    expect([ppcert("check", "--verified", ...words).status, alone(...words).status]).toEqual([exit, exit]);
  });

  test("take rules in another order", () => {
    const { ppcert, read, report, write } = routes();
    const certificate = JSON.parse(read("c.json"));
    for (const choice of certificate.model.choices) choice[3].reverse();
    write("c.json", certificate);
    expect(ppcert("check", "c.json").status).toBe(0);
    expect(report("check", "c.json", "--verified-source", "--model", "routes.nm", ...READING).status).toBe(0);
  });

  test("say what is not covered, and refuse it under the flag", () => {
    const require = ["P>0.4 [G F x=1]", "P>0.4 [F x=1]"];
    const { report } = inFolder({
      "coin.pm": "dtmc module m x:[0..2]; [] x=0 -> 0.5:(x'=1) + 0.5:(x'=2); [] x>0 -> true; endmodule",
      "ppcert.json": { models: [{ file: "coin.pm", require, certificate: "c.json" }] },
    });
    for (const words of [["gate"], ["check", "c.json", "--model", "coin.pm", ...asking(require)]]) {
      const { status, trusted, notes } = report(...words, "--verified");
      expect([status, trusted]).toEqual([
        0,
        ["lean-compiler", "json-parser", "source-reader", "frontend", "reduction"],
      ]);
      expect(notes.join()).toContain("does not start at the source for P>0.4 [G F x=1]");
      expect(report(...words, "--verified-source").status).toBe(2);
    }
  });

  test("export theorems about the source, from which the manual's corollary follows", () => {
    const { ppcert, read, spawn, write } = routes();
    const words = ["c.json", "--model", "routes.nm", ...READING, "--to", "lean", "--namespace", "Routes", "-o", "."];
    expect(ppcert("export", ...words).status).toBe(0);
    expect(read("Exports/Routes.lean")).toMatch(/def label\.there[^]*theorem mostly :[^]*theorem «end» :/);
    write(
      "Exports/Corollary.lean",
      /```lean\n(import Exports\.Routes[^]*?)```/.exec(readFileSync("docs/source.md", "utf8"))[1],
    );
    expect(spawn("lake", ["build"])).toMatchObject({ status: 0 });
    // The theorem is about what is written, and the text must read as that.
    for (const [from, to] of [
      ["(.atLeast (9 / 10))", "(.atLeast 1)"],
      ["[bold] p=0", "[bold] p=1"],
    ]) {
      write("Changed.lean", read("Exports/Routes.lean").replaceAll(from, to));
      expect(spawn("lake", ["env", "lean", "Changed.lean"]).status).toBe(1);
    }
  });
});

describe("a damaged frontend", () => {
  const words = asking(FRAGILE.queries);

  test("is not needed for the model to pass", () => {
    const { ppcert, alone } = inFolder({ "m.pm": FRAGILE.text });
    ppcert("prove", "m.pm", ...words, "-o", "c.json");
    expect(alone("c.json", "--model", "m.pm", ...words).status).toBe(0);
  });

  test.each(DAMAGES)("is caught with %s", (_, from, to) => {
    const { path, spawn, alone } = inFolder({
      "m.pm": FRAGILE.text,
      "copy/package.json": readFileSync("package.json", "utf8"),
    });
    cpSync(join(ROOT, "dist"), path("copy/dist"), { recursive: true });
    for (const name of ["proofs", "node_modules"]) symlinkSync(join(ROOT, name), path(`copy/${name}`));
    const bundles = readdirSync(path("copy/dist"))
      .filter((name) => name.endsWith("js"))
      .map((name) => path(`copy/dist/${name}`));
    const hit = bundles.filter((file) => from.test(readFileSync(file, "utf8")));
    expect(hit).not.toEqual([]);
    for (const file of hit) writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
    const damaged = (...own) =>
      spawn(process.execPath, ["copy/dist/ppcert.js", ...own, ...words], { PPCERT_CACHE: process.env.PPCERT_CACHE });

    expect(damaged("prove", "m.pm", "-o", "c.json").status).toBe(0);
    const rejected = alone("c.json", "--model", "m.pm", ...words);
    expect([rejected.status, rejected.stdout]).toEqual([1, expect.stringContaining(": rejected: ")]);
    expect(damaged("check", "c.json", "--model", "m.pm", "--verified").status).toBe(70);
  });
});
