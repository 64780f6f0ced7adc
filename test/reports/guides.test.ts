/** Follows each guide as a reader would. A fence with a name is a file, and in a transcript `...` skips lines. */
import { chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { project, ROOT } from "../support/project.js";

function patternOf(lines: string[]): RegExp {
  const literal = (line: string) => `${line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}\n`;
  return new RegExp(`^${lines.map((line) => (line === "..." ? "(?:.*\n)*" : literal(line))).join("")}$`);
}

function commandsOf(workflow: string): string[] {
  const shards: number[] = JSON.parse(/shard: (\[.*\])/.exec(workflow)![1]!);
  const command = /run: npx (ppcert .*)/.exec(workflow)![1]!;
  return shards.map((shard) => command.replace("${{ matrix.shard }}", String(shard)));
}

test.each([
  ["README", 6],
  ["docs/tutorial", 11],
  ["docs/commands", 6],
  ["docs/auditing", 7],
  ["docs/jani", 3],
  ["docs/prism", 2],
  ["docs/queries", 1],
  ["docs/temporal", 1],
  ["docs/coq", 5],
  ["docs/lean", 2],
  ["docs/gating", 9],
])("%s.md does what it says", (guide, commands) => {
  const { path, write, spawn } = project({ "bin/ppcert": `#!/bin/sh\nexec node "${ROOT}/dist/ppcert.js" "$@"\n` });
  chmodSync(path("bin/ppcert"), 0o755);
  cpSync(join(ROOT, "examples"), path("examples"), { recursive: true });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/ppcert"));
  let ran = 0;
  function run(command: string, output: string[] = []) {
    const { status, stdout, stderr } = spawn("sh", ["-c", command], {
      PATH: path("bin") + delimiter + process.env.PATH,
    });
    expect(status, `${command}\n${stderr}`).toBe(Number(/# exit (\d)$/.exec(command)?.[1] ?? 0));
    if (output.length > 0) expect(stdout).toMatch(patternOf(output));
    ran++;
  }
  const text = readFileSync(join(ROOT, `${guide}.md`), "utf8");
  for (const [, language, name, body] of text.matchAll(/^```(\w+) ?(.*)\n([^]*?)^```/gm)) {
    if (name) write(name, body!);
    if (language === "yaml") commandsOf(body!).forEach((command) => run(command));
    // What needs a prover is run in test/proofs.
    if (language === "sh" && /coq|lean/.test(guide))
      body!.match(/(?<=^npx )ppcert (?!.*--verified).*/gm)?.forEach((command) => run(command));
    for (const step of language === "console" ? body!.split(/^\$ /m).slice(1) : []) {
      const [command, ...output] = step.trimEnd().split("\n");
      run(command!, output);
    }
  }
  expect(ran).toBe(commands);
});
