// The benchmarks of docs/benchmarks.md. Usage: npm run bench -- [PATTERN] [--runs N] [--limit SECONDS] [--no-rivals]
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { program } from "commander";
import { measure, measureNode, median, pathOf, PPCERT, printHeading, printRow } from "./measure.js";
import { TABLE_ONE } from "./programs.js";
import { chainOfComponents, denseGrammar, randomAutomaton, sparseSystem } from "./systems.js";
import { inductiveBoundQuery } from "./z3.js";

/** A name, a format, and the maker of the file's text. */
const INSTANCES = [
  ...TABLE_ONE.map(([name, text]) => [name, "pray", () => text]),
  ["dense-diverging", "pcfg", () => denseGrammar(300, 52_000, 1.1)],
  ["dense-terminating", "pcfg", () => denseGrammar(300, 52_000, 0.9)],
  ["random-automaton", "ppda", () => randomAutomaton(10, 82)],
  ["sparse-1e5", "pps", () => sparseSystem(1e5)],
  ["sparse-1e6", "pps", () => sparseSystem(1e6)],
  ["chain-1e5", "pps", () => chainOfComponents(1e5)],
  ["chain-1e6", "pps", () => chainOfComponents(1e6)],
];
const STARTUP_RUNS = 41;

program
  .argument("[pattern]", "which instances to run", "")
  .option("--runs <n>", "runs of each measurement; the median counts", Number, 3)
  .option("--limit <seconds>", "time limit of each rival", Number, 20)
  .option("--no-rivals", "skip --method eigenvector and z3")
  .parse();
const [[pattern], { runs, limit, rivals }] = [program.processedArgs, program.opts()];
const folder = mkdtempSync(join(tmpdir(), "ppcert-bench-"));
const inFolder = (name) => join(folder, name);
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const ppcert = (args, count = runs) => median(count, () => measureNode([PPCERT, ...args]));

/** The mean count of significant digits in the upper vector, a fraction's two parts added. */
function meanDigits({ proofs }) {
  const numerals = Object.values(proofs[0].upper).flatMap((rows) => rows.map((row) => row.at(-1)));
  const digits = (numeral) => numeral.replace(/e.*|\D/g, "").replace(/^0+/, "").length;
  return numerals.reduce((sum, numeral) => sum + digits(numeral), 0) / numerals.length;
}

function rivalResult({ status, seconds }, solved) {
  if (status === null) return `over ${limit}`;
  return solved ? seconds.toFixed(2) : "fails";
}

function runZ3(model, format, certificate) {
  if (format !== "pps") {
    ppcert(["compile", model, "--to", "pps", "-o", inFolder("equations.pps")], 1);
    ppcert(["prove", inFolder("equations.pps"), "--encoding", "plain", "-o", certificate], 1);
  }
  writeFileSync(inFolder("query.smt2"), inductiveBoundQuery(readJson(certificate)));
  const run = measure("z3", ["-memory:8000", inFolder("query.smt2")], limit);
  return rivalResult(run, run.stdout === "sat\n");
}

function runInstance([name, format, make]) {
  const [model, certificate] = [inFolder(`model.${format}`), inFolder("certificate.json")];
  writeFileSync(model, make());
  const question = ["prove", model, ...(format === "pps" ? ["-q", "x0=?"] : [])];
  const prove = ppcert([...question, "-o", certificate]);
  const check = ppcert(["check", certificate]);
  const kilobytes = statSync(certificate).size / 1000;
  // The bare evaluation, the count of digits and z3 all read the plain form.
  if (readJson(certificate).model.packed) ppcert([...question, "--encoding", "plain", "-o", certificate], 1);
  const bare = format === "pps" ? median(runs, () => measureNode([pathOf("baseline.mjs"), certificate])) : undefined;
  const size = [kilobytes.toFixed(0), meanDigits(readJson(certificate)).toFixed(0)];
  const eigenvector = rivals && measureNode([PPCERT, ...question, "--method", "eigenvector"], limit);
  const others = rivals
    ? [rivalResult(eigenvector, eigenvector.status === 0), runZ3(model, format, certificate)]
    : ["", ""];
  printRow([
    name,
    ...[prove, check].flatMap((run) => [run.seconds.toFixed(2), run.megabytes.toFixed(0)]),
    ...size,
    ...others,
  ]);
  return { name, prove, check, bare };
}

function printRatios(results) {
  const ratio = (a, b, figure = "seconds") => (a[figure] / b[figure]).toFixed(2);
  const systems = results.filter(({ bare }) => bare);
  printHeading(["System", "Bare evaluation, s", "MB", "check / bare", "prove / bare"]);
  for (const { name, prove, check, bare } of systems) {
    printRow([name, bare.seconds.toFixed(2), bare.megabytes.toFixed(0), ratio(check, bare), ratio(prove, bare)]);
  }
  printHeading(["Ten times the size", "prove, time", "memory", "check, time", "memory"]);
  for (const large of systems.filter(({ name }) => name.endsWith("1e6"))) {
    const small = systems.find(({ name }) => name === large.name.replace("1e6", "1e5"));
    const growth = (job) => [ratio(large[job], small[job]), ratio(large[job], small[job], "megabytes")];
    if (small) printRow([large.name, ...growth("prove"), ...growth("check")]);
  }
}

function printStartup() {
  const time = (...args) => median(STARTUP_RUNS, () => measure(process.execPath, args)).seconds;
  const [idle, check] = [time("-e", "0"), time(PPCERT, "check", pathOf("../examples/tree.cert.json"))];
  printHeading(["node -e 0, s", "check of a small certificate, s", "Ratio"]);
  printRow([idle.toFixed(3), check.toFixed(3), (check / idle).toFixed(2)]);
}

try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
  printStartup();
  printHeading([
    "Instance",
    "prove, s",
    "MB",
    "check, s",
    "MB",
    "Certificate, kB",
    "Digits",
    "eigenvector, s",
    "z3, s",
  ]);
  printRatios(INSTANCES.filter(([name]) => new RegExp(pattern).test(name)).map(runInstance));
} finally {
  rmSync(folder, { recursive: true });
}
