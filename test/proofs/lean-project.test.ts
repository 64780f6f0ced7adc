/** Exports as a Lake project, used as docs/tutorial.md says. */
import { spawnSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

const [, COROLLARY] = /```lean Corollary.lean\n([^]*?)```/.exec(readFileSync("docs/tutorial.md", "utf8"));

// Both exports have a `model` and a `claim_1_1`. The least solution of x = 1/4 + x/2 is 1/2.
const BOTH = `import Exports.Tree
import Exports.Half
open Exports
example : Tree.model.termination.lessThan (31 / 50) ∧ (Half.model.value 0).atMost (3 / 5) := ⟨Tree.claim_1_1, Half.claim_1_1⟩
`;

test("two exports share one build of the library, and their theorems can be imported", () => {
  const { ppcert, path } = project({
    "half.pps": "x = 1/4 + x / 2\n",
    "Corollary.lean": COROLLARY,
    "Stronger.lean": COROLLARY.replace("38 / 100", "39 / 100"),
    "own/lakefile.toml":
      'name = "own"\n[[require]]\nname = "exports"\npath = "../exports"\n[[lean_lib]]\nname = "Both"\n',
  });
  function lake(folder, ...words) {
    const { status, stdout, stderr } = spawnSync("lake", words, { cwd: path(folder), encoding: "utf8" });
    return { status, output: stdout + stderr };
  }
  function add(name, model, query) {
    expect(ppcert(["prove", model, "-q", query, "-o", `${name}.json`]).status).toBe(0);
    expect(ppcert(["export", `${name}.json`, "--to", "lean", "--namespace", name, "-o", "exports"]).status).toBe(0);
    expect(lake("exports", "build")).toEqual({ status: 0, output: expect.stringContaining(`Built Exports.${name}`) });
    return statSync(path("exports/.lake/build/lib/lean/PPCert/Automata.olean")).mtimeMs;
  }

  const built = add("Tree", resolve("examples/tree.pcfg"), "P<0.62 [F terminated]");
  expect(add("Half", "half.pps", "x<=0.6")).toBe(built);
  expect(lake("exports", "env", "lean", "../Corollary.lean")).toEqual({ status: 0, output: "" });
  expect(lake("exports", "env", "lean", "../Stronger.lean").status).toBe(1);

  writeFileSync(path("own/Both.lean"), BOTH);
  writeFileSync(path("own/lean-toolchain"), readFileSync(path("exports/lean-toolchain")));
  expect(lake("own", "build", "Both")).toEqual({ status: 0, output: expect.stringContaining("Built Both") });
});
