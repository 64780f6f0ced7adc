/** The two forms of a Lean export: one file that holds the library, or a Lake project in which exports share it. */
import { InputError } from "../../common/errors.js";
import type { ExportOptions } from "./options.js";

/** What an export says, after the library. */
export interface LeanModule {
  /** The library's modules that it needs. */
  readonly imports: readonly string[];
  readonly blocks: readonly string[];
}

const IMPORT = /^import (\S+)\r?\n/gm;
const pathOf = (module: string): string => `${module.replaceAll(".", "/")}.lean`;

/** The text of each module and of all that it imports from the library, each after its imports. */
function library(roots: readonly string[], { readLibrary }: ExportOptions): Map<string, string> {
  const texts = new Map<string, string>();
  function add(module: string): void {
    if (texts.has(module)) return;
    const text = readLibrary(`lean/${pathOf(module)}`);
    for (const [, imported] of text.matchAll(IMPORT)) add(imported!);
    texts.set(module, text);
  }
  roots.forEach(add);
  return texts;
}

const joined = (blocks: readonly string[]): string => `${blocks.map((block) => block.trimEnd()).join("\n\n")}\n`;

const evaluation = ({ nativeDecide }: ExportOptions): string =>
  nativeDecide
    ? "The checks run as compiled code, so Lean's compiler is trusted as well as its kernel."
    : "Lean's kernel evaluates the checks.";

const CERTIFICATE_OPTIONS = `open PPCert
set_option maxRecDepth 100000
set_option maxHeartbeats 0
set_option linter.unusedVariables false
-- This lets Lean say that a failed check is false, and not merely that it failed.
unseal Rat.add Rat.sub Rat.mul Rat.inv
`;

function singleFile({ imports, blocks }: LeanModule, options: ExportOptions): Map<string, string> {
  const header = `/- Written by ppcert. Check it with \`lean Certificate.lean\`; it needs no Mathlib.

To know what is proved, read "The meaning" just below, and "The model" and "The claims" near the end.
Every rule is proved sound in this file, so no theorem rests on a hypothesis or on ppcert.
${evaluation(options)} -/

set_option autoImplicit false`;
  const modules = [...library(imports, options).values()].map((text) => text.replace(IMPORT, "").trim());
  return new Map([["Certificate.lean", joined([header, ...modules, CERTIFICATE_OPTIONS, ...blocks])]]);
}

export const LAKEFILE = "lakefile.toml";
export const LAKEFILE_TEXT = `# Written by ppcert. \`lake build\` checks every file in Exports/.
name = "exports"
defaultTargets = ["Exports"]
leanOptions = { autoImplicit = false }

[[lean_lib]]
name = "PPCert"
globs = ["PPCert.+"]

[[lean_lib]]
name = "Exports"
globs = ["Exports.+"]
`;
const TOOLCHAIN = "leanprover/lean4:v4.33.0";

function project({ imports, blocks }: LeanModule, name: string, options: ExportOptions): Map<string, string> {
  if (!/^[A-Z]\w*$/.test(name)) {
    throw new InputError("a namespace is a capital letter, and then letters, digits or _, such as Service");
  }
  const module = `Exports.${name}`;
  const header = `/- Written by ppcert. Check it with \`lake build\`; it needs no Mathlib.

To know what is proved, read PPCert/Statements.lean with the files that it imports, and "The model" and "The claims" here.
${evaluation(options)} -/`;
  const imported = imports.map((own) => `import ${own}`).join("\n");
  return new Map([
    [LAKEFILE, LAKEFILE_TEXT],
    ["lean-toolchain", `${TOOLCHAIN}\n`],
    ...[...library(imports, options)].map(([own, text]): [string, string] => [pathOf(own), text]),
    [
      pathOf(module),
      joined([imported, header, `namespace ${module}`, CERTIFICATE_OPTIONS, ...blocks, `end ${module}`]),
    ],
  ]);
}

/** From file name to text. */
export const packaged = (module: LeanModule, options: ExportOptions): Map<string, string> =>
  options.namespace === undefined ? singleFile(module, options) : project(module, options.namespace, options);
