// Builds dist/: the command line, the library, and the checker on both kinds of integers.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { globSync } from "tinyglobby";
import { generate } from "./generate.js";

const shared = { bundle: true, platform: "node", target: "node20", format: "esm", packages: "external" };
const native = { ...shared, alias: { jsbi: "./checker/native-integers.ts" } };

/**
 * Loading these from node_modules would take most of a small `check`. Bundled, their unused parts drop out. And
 * jsonc-parser's main file breaks when a user bundles the library as ESM.
 */
const quickStart = {
  packages: "bundle",
  external: ["ajv", "tinyglobby"],
  mainFields: ["module", "main"],
  alias: { ...native.alias, "fp-ts/lib/Either.js": "fp-ts/es6/Either.js" },
  // Commander loads Node's own modules with `require`.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};

generate();
globSync("dist/*.js").forEach((stale) => rmSync(stale));
await Promise.all([
  // Split, so that a command loads only the code that it runs.
  build({
    ...native,
    ...quickStart,
    entryPoints: {
      ppcert: "cli/main.ts",
      worker: "cli/worker.ts",
      index: "api/index.ts",
      "gate-worker": "api/gate/worker.ts",
    },
    splitting: true,
    outdir: "dist",
  }),
  // One file each, so that an auditor can see all that the checker runs.
  build({ ...native, entryPoints: ["checker/index.ts"], outfile: "dist/checker.js" }),
  build({ ...shared, entryPoints: ["checker/index.ts"], outfile: "dist/checker-jsbi.js" }),
]);
const licenceOf = (name) => `${name}\n\n${readFileSync(globSync(`node_modules/${name}/LICENSE*`)[0], "utf8")}\n`;
writeFileSync(
  "dist/bundled-licences.txt",
  ["commander", "csv-parse", "fp-ts", "io-ts", "jsonc-parser", "nanotar"].map(licenceOf).join(""),
);
chmodSync("dist/ppcert.js", 0o755);
