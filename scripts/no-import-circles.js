// A lint rule. The published ones let a circle pass if it goes through an import of types.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import typescript from "typescript";

function sourceOf(from, specifier) {
  const path = resolve(dirname(from), specifier.replace(/\.js$/, ".ts"));
  return specifier.startsWith(".") && path.endsWith(".ts") && existsSync(path) ? path : undefined;
}

const imports = new Map();
function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = typescript.preProcessFile(readFileSync(file, "utf8"));
    imports.set(
      file,
      importedFiles.flatMap(({ fileName }) => sourceOf(file, fileName) ?? []),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports between two files, if there is one. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
}

export default {
  meta: { type: "problem", schema: [] },
  create(context) {
    function visit({ source }) {
      const imported = typeof source?.value === "string" && sourceOf(context.filename, source.value);
      const chain = imported && chainBetween(imported, context.filename);
      if (!chain) return;
      const files = chain.map((file) => relative(context.cwd, file)).join(" -> ");
      context.report({ node: source, message: `This import closes a circle: ${files}.` });
    }
    return { "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration": visit };
  },
};
