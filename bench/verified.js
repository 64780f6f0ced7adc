// The verified checker against `ppcert check`. It needs Lean and GNU time.
// Usage: npm run bundle && node bench/verified.js [PATTERN] [--qvbs FOLDER] [--keep FOLDER]
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { program } from "commander";
import { parse } from "csv-parse/sync";
import { globSync } from "tinyglobby";
import { measure, PPCERT, pathOf, printHeading, printRow } from "./measure.js";
import { chainOfComponents, denseGrammar, randomAutomaton, sparseSystem } from "./systems.js";

program
  .argument("[pattern]", "which instances to run", "")
  .option("--qvbs <folder>", "has the folders crowds and csma of the benchmark set; without it they are left out")
  .option("--tables <file...>", "instead, compare the verdicts on the cases that these tables list")
  .option("--tags <tag...>", "only the cases whose column `needs` has one of these")
  .option("--keep <folder>", "keep the certificates there, and use those that it has")
  .option("--program <file>", "the verified checker; by default, `lake` builds it in proofs/lean")
  .parse();
const [[pattern], options] = [program.processedArgs, program.opts()];
const folder = options.keep ?? mkdtempSync(join(tmpdir(), "ppcert-bench-"));

function made(file, text, ...flags) {
  writeFileSync(join(folder, file), text);
  return [join(folder, file), ...flags];
}

function benchmark(model, property, ...flags) {
  const family = join(options.qvbs, model.split(".")[0]);
  const [properties] = globSync("*.props", { cwd: family });
  return [join(family, model), "--props", join(family, properties), "--prop", property, ...flags];
}

/** The arguments of `prove`. */
const INSTANCES = {
  "sparse-1e5": () => made("model.pps", sparseSystem(1e5), "-q", "x0=?"),
  "sparse-1e6": () => made("model.pps", sparseSystem(1e6), "-q", "x0=?"),
  "chain-1e5": () => made("model.pps", chainOfComponents(1e5), "-q", "x0=?"),
  "chain-1e6": () => made("model.pps", chainOfComponents(1e6), "-q", "x0=?"),
  "dense-terminating": () => made("model.pcfg", denseGrammar(300, 52_000, 0.9)),
  "random-automaton": () => made("model.ppda", randomAutomaton(10, 82)),
  ...(options.qvbs && {
    crowds: () => benchmark("crowds.prism", "positive", "--const", "TotalRuns=6,CrowdSize=10"),
    "csma-all_before_max": () => benchmark("csma.3-2.prism", "all_before_max"),
    "csma-time_min": () => benchmark("csma.3-2.prism", "time_min"),
  }),
};

/** CPU seconds and peak megabytes of a command that must succeed. */
function usageOf(...command) {
  const { status, stdout, stderr } = measure("/usr/bin/time", ["-f", "%U %S %M", ...command]);
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stdout}${stderr}`);
  const [user, system, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds: user + system, megabytes: kilobytes / 1024 };
}

function build() {
  const { seconds, megabytes } = usageOf("lake", "--dir", pathOf("../proofs/lean"), "build");
  console.log(`lake build took ${seconds.toFixed(0)} CPU seconds, and ${megabytes.toFixed(0)} MB.`);
  return pathOf("../proofs/lean/.lake/build/bin/ppcert-verified");
}

function timeInstances(verified) {
  printHeading(["Instance", "Certificate, kB", "check, s", "MB", "verified, s", "MB", "Ratio"]);
  for (const [name, question] of Object.entries(INSTANCES)) {
    if (!new RegExp(pattern).test(name)) continue;
    const certificate = join(folder, `${name}.json`);
    if (!existsSync(certificate)) usageOf(process.execPath, PPCERT, "prove", ...question(), "-o", certificate);
    const runs = [usageOf(process.execPath, PPCERT, "check", certificate), usageOf(verified, certificate)];
    const figures = runs.flatMap(({ seconds, megabytes }) => [seconds.toFixed(2), megabytes.toFixed(0)]);
    const ratio = runs[1].seconds / runs[0].seconds;
    printRow([name, (statSync(certificate).size / 1000).toFixed(0), ...figures, ratio.toFixed(1)]);
  }
}

/** A table has the columns file, options, query and value. `prove` writes only what the TypeScript checker accepts. */
function compareOnCases(verified) {
  const counts = { accepted: 0, "not accepted": 0, "without a certificate": 0 };
  const certificate = join(folder, "case.json");
  for (const table of options.tables) {
    const rows = parse(readFileSync(table), { columns: true, delimiter: "\t", quote: false, relax_column_count: true });
    for (const { needs, file, options: flags = "", query, value } of rows) {
      if (options.tags?.includes(needs) === false || !value || value.startsWith("error:")) continue;
      rmSync(certificate, { force: true });
      const words = [file, ...(flags.match(/\S+/g) ?? []), ...(query ? ["-q", query] : []), "-o", certificate];
      measure("env", ["-C", dirname(table), process.execPath, PPCERT, "prove", ...words], 120);
      const run = existsSync(certificate) && measure(verified, [certificate]);
      const outcome = !run ? "without a certificate" : run.status === 0 ? "accepted" : "not accepted";
      counts[outcome]++;
      if (outcome !== "accepted") console.log(`${outcome}: ${words.join(" ")} ${run.stdout ?? ""}`);
    }
  }
  console.log(counts);
  if (counts["not accepted"] > 0) process.exitCode = 1;
}

try {
  mkdirSync(folder, { recursive: true });
  (options.tables ? compareOnCases : timeInstances)(options.program ?? build());
} finally {
  if (!options.keep) rmSync(folder, { recursive: true });
}
