// ppcert beside PRISM. Usage: node bench/prism.js PRISM MODELS [--time] [--runs N] [--chart FILE] [--only TEXT]
// PRISM is the path of its launcher, and MODELS a folder with one folder for each benchmark family. It needs GNU time.
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { program } from "commander";
import { pairedBars } from "./chart.js";
import { measure, median, PPCERT, printHeading, printRow } from "./measure.js";

/** A family, its model file, the constants and the property. */
const INSTANCES = [
  ["egl", "egl", "N=5,L=8", "messagesA"],
  ["nand", "nand", "N=20,K=4", "reliable"],
  ["crowds", "crowds", "TotalRuns=6,CrowdSize=10", "positive"],
  ["zeroconf", "zeroconf", "N=1000,K=4,reset=false", "correct_max"],
  ["wlan", "wlan.4", "COL=0", "cost_max"],
  ["csma", "csma.4-2", "", "time_max"],
];
/** For time and the long run PRISM has no engine with guaranteed bounds, so its default one runs. */
const IN_TIME = [
  ["cluster", "cluster", "N=16,T=2000,t=20", "qos1"],
  ["cluster", "cluster", "N=8,T=2000,t=20", "below_min"],
  ["embedded", "embedded", "MAX_COUNT=8,T=12", "down_T"],
  ["mapk_cascade", "mapk_cascade", "N=2,T=30", "reactions"],
  ["fms", "fms", "n=5", "productivity"],
];

program
  .argument("<prism>")
  .argument("<models>")
  .option("--time", "the instances in continuous time")
  .option("--runs <count>", "of each of our commands", Number, 5)
  .option("--chart <file>", "draw the CPU times as SVG")
  .option("--only <text>", "the instances whose name holds this", "")
  .parse();
const [[prism, models], { chart, only, time, runs }] = [program.args, program.opts()];
const folder = mkdtempSync(join(tmpdir(), "ppcert-bench-"));
const [usage, certificate] = [join(folder, "usage"), join(folder, "certificate.json")];

/** Both tools are measured alike, from outside, with all their threads and children. */
function timed(command, ...args) {
  const { status, stdout, stderr } = measure("time", ["-f", "%U %S %M", "-o", usage, command, ...args]);
  if (status !== 0) throw new Error(`${command} ended with ${status}: ${stdout}${stderr}`);
  const [user, system, kilobytes] = readFileSync(usage, "utf8").trim().split(" ").map(Number);
  return { status, stdout, seconds: user + system, megabytes: kilobytes / 1024 };
}

/** Our runs are short, so one stall of the machine would decide a ratio. */
const typical = (...command) => median(runs, () => timed(...command));

function runInstance([family, name, constants, property]) {
  const [model, props] = [join(models, family, `${name}.prism`), join(models, family, `${family}.props`)];
  const given = (flag) => (constants ? [flag, constants] : []);
  const rival = timed(
    prism,
    model,
    props,
    "-prop",
    property,
    ...given("-const"),
    ...(time ? [] : ["-explicit", "-intervaliter"]),
    "-javamaxmem",
    "4g",
  );
  const prove = typical(
    process.execPath,
    PPCERT,
    "prove",
    model,
    "--props",
    props,
    "--prop",
    property,
    ...given("--const"),
    "--json",
    "-o",
    certificate,
  );
  const check = typical(process.execPath, PPCERT, "check", certificate);

  const [theirs, [{ lower, upper }]] = [
    Number(/^Result: (\S+)/m.exec(rival.stdout)?.[1]),
    JSON.parse(prove.stdout).results,
  ];
  const valueOf = (numeral) =>
    numeral
      .split("/")
      .map(Number)
      .reduce((num, den) => num / den);
  if (!(theirs > valueOf(lower) * 0.9999 && theirs < valueOf(upper) * 1.0001))
    throw new Error(`${name}: PRISM gives ${theirs}`);
  const figures = [rival, prove, check].flatMap(({ seconds, megabytes }) => [seconds.toFixed(1), megabytes.toFixed(0)]);
  printRow([`${name} ${constants}`.trim(), property, ...figures, (statSync(certificate).size / 1e6).toFixed(1)]);
  return { name, rival, prove, check };
}

try {
  printHeading(["Instance", "Property", "PRISM, s", "MB", "prove, s", "MB", "check, s", "MB", "Certificate, MB"]);
  const results = (time ? IN_TIME : INSTANCES).filter(([, name]) => name.includes(only)).map(runInstance);
  const mean = (ratioOf) =>
    Math.exp(results.reduce((sum, result) => sum + Math.log(ratioOf(result)), 0) / results.length).toFixed(2);
  printHeading(["Geometric mean of", "prove / PRISM, CPU", "prove / PRISM, memory", "check / prove, CPU"]);
  printRow([
    `${results.length} instances`,
    mean(({ prove, rival }) => prove.seconds / rival.seconds),
    mean(({ prove, rival }) => prove.megabytes / rival.megabytes),
    mean(({ check, prove }) => check.seconds / prove.seconds),
  ]);
  const rows = results.map(({ name, rival, prove }) => ({ name, values: [rival.seconds, prove.seconds] }));
  if (chart)
    writeFileSync(
      chart,
      pairedBars(
        "CPU seconds, from the source to the answer",
        ["PRISM, unchecked", "ppcert, checked and stored"],
        rows,
      ),
    );
} finally {
  rmSync(folder, { recursive: true });
}
