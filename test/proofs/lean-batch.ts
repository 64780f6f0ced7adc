/** Lean takes most of a minute to check the library, so many exports are checked as one file. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A failure is "proof check" where `decide` found a check false, and the whole text of any other message. */
export type Outcome = { failures: string[]; axioms: string[] };

const END = "END OF CASES";
const REFUTED = /^.*(`decide` proved|`native_decide` evaluated) that the proposition\n[^]*\nis false/;

function messagesOn(text: string) {
  const cwd = mkdtempSync(join(tmpdir(), "ppcert-lean-"));
  try {
    writeFileSync(join(cwd, "Certificate.lean"), text);
    const words = ["Certificate.lean", "--json", "-DmaxErrors=0"];
    const { error, stdout, stderr } = spawnSync("lean", words, { cwd, encoding: "utf8", maxBuffer: 1e9 });
    if (error) throw error;
    if (!stdout.includes(END)) throw new Error(`Lean did not finish:\n${stdout.slice(-2000)}${stderr}`);
    return stdout.match(/.+/g).map((line) => JSON.parse(line));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Each line with the source that it is from, and the proof and check that it belongs to. */
function placedLines(name: string, text: string) {
  let proof;
  return text.split("\n").map((line) => {
    proof = /^theorem (?:valid|timely|claim)_(\d+)/.exec(line)?.[1] ?? proof;
    const check = /^ {2}(\w+) := by/.exec(line)?.[1] ?? "claim";
    return { name, line, place: `${proof} ${check}` };
  });
}

function section(namespace: string, source: string): string {
  const reports = source
    .split(/^namespace /m)
    .flatMap((part, at) =>
      part.match(/(?<=^theorem )claim_\w+/gm).map((name) => `#print axioms ${at > 0 ? `Part${at}.` : ""}${name}\n`),
    );
  return `namespace ${namespace}\n${source}${reports.join("")}end ${namespace}`;
}

/** The outcome of each source by its name, and that of the library as "library". */
export function checkBatch(library: string, sources: Map<string, string>): Map<string, Outcome> {
  const names = [...sources.keys()];
  const lines = [
    ...placedLines("library", library),
    ...names.flatMap((name, at) => placedLines(name, section(`Case${at}`, sources.get(name)))),
    ...placedLines("library", `#print "${END}"`),
  ];
  const outcomes = new Map<string, Outcome>(["library", ...names].map((name) => [name, { failures: [], axioms: [] }]));
  for (const { pos, data } of messagesOn(lines.map(({ line }) => `${line}\n`).join(""))) {
    const { name, place } = lines[pos.line - 1];
    const { failures, axioms } = outcomes.get(name);
    const report = /^'\S+' depends on axioms: \[([^]*)\]/.exec(data);
    if (report) axioms.push(...report[1].split(/,\s+/));
    else if (data !== END) failures.push(REFUTED.test(data) ? place : data);
  }
  return outcomes;
}
