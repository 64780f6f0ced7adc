// Builds dist/: the command line, the library, and the checker on both kinds of integers.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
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
  ...native,
  packages: "bundle",
  external: ["ajv", "tinyglobby"],
  mainFields: ["module", "main"],
  alias: { ...native.alias, "fp-ts/lib/Either.js": "fp-ts/es6/Either.js" },
  // Commander loads Node's own modules with `require`.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};

/** Node loads one CommonJS file much sooner than many ES modules, and loading is most of a small command. */
const oneFile = {
  ...quickStart,
  format: "cjs",
  banner: { js: '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "moduleUrl" },
};

const plugin = (name, setup) => ({ name, setup });
const outside = (filter, path) =>
  plugin("outside", (on) => on.onResolve({ filter }, (own) => ({ path: path ?? own.path, external: true })));
const replacing = (filter, contentsFor) =>
  plugin("replacing", (on) => on.onLoad({ filter }, ({ path }) => ({ contents: contentsFor(basename(path)) })));

const parserFile = (name) => name.replace(/js$/, "cjs");

/** The generated parsers are a third of the code, and a command needs at most a few. */
const parsersOnDemand = [
  replacing(
    /\.peggy\.js$/,
    (name) => `export const parse = (...all) => require("./${parserFile(name)}").parse(...all);`,
  ),
  outside(/\.peggy\.cjs$/),
];

/** What `isQuickCheck` rules out. */
const onlyPlainCheck = replacing(
  /cli[\\/]commands[\\/](?:prove|audit|gate|export|compile|init)\.ts$|check[\\/](?:with-frontend|second-opinion|from-source)\.ts$/,
  (name) => `throw new Error("a quick check has no ${name}");`,
);

generate();
globSync("dist/*.{js,cjs}").forEach((stale) => rmSync(stale));
await Promise.all([
  build({
    ...quickStart,
    entryPoints: ["cli/main.ts"],
    outfile: "dist/ppcert.js",
    plugins: [outside(/^\.\/run\.js$/, "./quick-check.cjs")],
    supported: { "dynamic-import": false },
  }),
  build({ ...oneFile, entryPoints: ["cli/run.ts"], outfile: "dist/quick-check.cjs", plugins: [onlyPlainCheck] }),
  build({ ...oneFile, entryPoints: ["cli/worker.ts"], outfile: "dist/worker.cjs", plugins: parsersOnDemand }),
  ...globSync("{frontend,query}/**/*.peggy.js").map((path) =>
    build({ ...shared, format: "cjs", entryPoints: [path], outfile: `dist/${parserFile(basename(path))}` }),
  ),
  build({
    ...quickStart,
    entryPoints: { index: "api/index.ts", "gate-worker": "api/gate/worker.ts" },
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
