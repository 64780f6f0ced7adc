// Prints the table in docs/soundness.md: the lines of source that each kind of verdict rests on.
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";

const KERNEL = ["checker", "schema/certificate.schema.json"];
const CLAIMS = [
  ...KERNEL,
  "common",
  "verify/{accepted,claims,judge,meta,verdict}.ts",
  "model/inspection.ts",
  "query/kinds.ts",
];
const QUERIES = [
  ...CLAIMS,
  "verify/*.ts",
  "reductions/{index,reduction,direct,subject}.ts",
  "model",
  "query",
  "frontend/{index.ts,reading/*,stacks/{labels,atoms,carriers}.ts}",
];
const KINDS = [
  ["that a certificate is valid", KERNEL],
  ["its claims, said back", CLAIMS],
  ["a query, without the source", QUERIES],
  ["about an automaton or a system", [...QUERIES, "frontend/{text,stacks}/**"]],
  ["about a grammar", [...QUERIES, "frontend/{grammars,stacks}/**"]],
  ["about an exported or tabulated chain", [...QUERIES, "frontend/{chains,tables}/**"]],
  ["about a PRISM model", [...QUERIES, "frontend/{network,prism}/**"]],
  ["about a JANI model", [...QUERIES, "frontend/{network,prism,jani}/**"]],
  ["about a program", [...QUERIES, "frontend/{programs,stacks}/**"]],
  ["added by a temporal formula", ["reductions/temporal"]],
  [
    "added by LTL on a finite model, or `--fair`",
    ["reductions/{base,fair}.ts", "reductions/ltl", "reductions/{temporal/budget,windows/meter}.ts"],
  ],
  ["added by a window, a condition or `E`", ["reductions/{base,conditionals,finals,watcher}.ts", "reductions/windows"]],
  ["added by a horizon", ["reductions/base.ts", "reductions/horizon"]],
  ["added by a quantile or a discount", ["reductions/{quantile,discounted}.ts"]],
  ["added by the long run", ["reductions/{base,long-run}.ts"]],
  ["added by a query inside another", ["reductions/nested", "reductions/quantified.ts"]],
  ["added by bounds from a part", ["reductions/open"]],
  ["added by `audit`", ["frontend/results", "verify/published", "api/audit"]],
];
KINDS.push(["all of it", KINDS.flatMap(([, patterns]) => patterns)]);

for (const [kind, patterns] of KINDS) {
  const files = globSync(patterns, { ignore: ["**/*.peggy.js", "**/*.d.ts"] });
  const lines = files.reduce((sum, file) => sum + readFileSync(file, "utf8").split("\n").length - 1, 0);
  console.log(`| ${kind} | ${(100 * Math.round(lines / 100)).toLocaleString("en")} |`);
}
