// The CPU time that Coq and z3 take on large exports. Usage: npm run bundle && node bench/coq.js [NAME...]
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { denseGrammar, randomAutomaton, sparseSystem } from "./systems.js";

const PPCERT = fileURLToPath(new URL("../dist/ppcert.js", import.meta.url));
const CPU_LIMIT = 600;

const QUICKSORT = `
void sort(int n) {
  if (n > 1) {
    int pivot = uniform(n);
    sort(pivot);
    sort(n - 1 - pivot);
  }
}
{ sort(100); }
`;

/** The file's name, its text and the flags of `prove`. */
const MODELS = {
  system: ["model.pps", () => sparseSystem(30_000), ["-q", "x0=?"]],
  grammar: ["model.pcfg", () => denseGrammar(300, 30_000, 0.9), ["-q", "T=? [F terminated]"]],
  automaton: ["model.ppda", () => randomAutomaton(10, 30), ["-q", "P=? [F terminated]"]],
  program: ["model.pray", () => QUICKSORT, ["-q", "T=? [F terminated]"]],
  digits: ["model.pps", () => sparseSystem(300), ["-q", "x0=?", "--epsilon", "1e-300"]],
};

const folder = mkdtempSync(join(tmpdir(), "ppcert-bench-"));

/** The output of a command that must succeed, and its CPU seconds. */
function timed(...command) {
  const script = `ulimit -t ${CPU_LIMIT}; TIMEFORMAT="%U %S"; time "$@"`;
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script, "-", ...command], {
    cwd: folder,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stdout}${stderr}`);
  const [user, system] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { stdout, seconds: Math.round(user + system) };
}

const ppcert = (...words) => timed(process.execPath, PPCERT, ...words);

/** Every export holds the same library, so it is built once. */
function buildLibrary() {
  cpSync(new URL("../proofs/coq", import.meta.url), join(folder, "library"), { recursive: true });
  return timed("sh", "-c", "cd library && coq_makefile -Q . Ppcert *.v -o Makefile && make").seconds;
}

function measure(name) {
  const [file, text, flags] = MODELS[name];
  writeFileSync(join(folder, file), text());
  ppcert("prove", file, ...flags, "--encoding", "plain", "-o", "proof.json");
  const { model } = JSON.parse(readFileSync(join(folder, "proof.json"), "utf8"));
  for (const target of ["coq", "smtlib"]) ppcert("export", "proof.json", "--to", target, "-o", "export");
  const coq = timed("coqc", "-Q", "library", "Ppcert", "export/Certificate.v");
  const z3 = timed("z3", "export/certificate.smt2");
  if (z3.stdout !== "unsat\n") throw new Error(`z3 answered ${z3.stdout}`);
  const terms = (model.rules ?? model.equations.flatMap(([, own]) => own)).length;
  const kilobytes = Math.round(statSync(join(folder, "export/Certificate.v")).size / 1000);
  return [name, terms, kilobytes, coq.seconds, z3.seconds];
}

try {
  console.log(`The library builds in ${buildLibrary()} s.`);
  console.log("model\trules or terms\tCertificate.v (kB)\tCertificate.v (s)\tz3 (s)");
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MODELS)) {
    console.log(measure(name).join("\t"));
  }
} finally {
  rmSync(folder, { recursive: true });
}
