// How much the verified checker covers from the source, and where it disagrees with the frontend. It needs Lean.
// Usage: npm run bundle && node bench/source.js --tables FILE... [--tags TAG...] | --regressions FOLDER
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { program } from "commander";
import { parse } from "csv-parse/sync";
import { globSync } from "tinyglobby";
import { check, formatCertificate, InputError, prove } from "../dist/index.js";

program
  .option("--tables <file...>", "tables of cases, with the columns needs, file, options, query and value")
  .option("--tags <tag...>", "only the cases whose column `needs` has one of these")
  .option("--regressions <folder>", "PRISM's regression tests: each model with each of its properties files")
  .option("--only <pattern>", "only the models whose path matches", "\\.(pm|nm|sm|prism)$")
  .option("--max-states <n>", "leave out larger models", Number, 20_000)
  .parse();
const options = program.opts();
const SECONDS = 6;

const constantsIn = (text = "") =>
  Object.fromEntries((text.match(/\w+\s*=\s*[^,\s)]+/g) ?? []).map((pair) => pair.split(/\s*=\s*/)));

function* tableCases() {
  for (const table of options.tables) {
    const rows = parse(readFileSync(table), { columns: true, delimiter: "\t", quote: false, relax_column_count: true });
    for (const { needs, file, options: flags = "", query, value } of rows) {
      if (options.tags?.includes(needs) === false || !file || !value || value.startsWith("error:")) continue;
      const given = (flag) => [...flags.matchAll(new RegExp(`--${flag} (\\S+)`, "g"))].map(([, text]) => text);
      const [[props], [start], [weights], [epsilon]] = ["props", "start", "weights", "epsilon"].map(given);
      const reading = {
        props: props && join(dirname(table), props),
        start,
        weights,
        epsilon,
        constants: constantsIn(given("const").join()),
      };
      yield { model: join(dirname(table), file), reading, queries: query ? [query] : [], properties: given("prop") };
    }
  }
}

/** The constants are the first that the test's arguments or results name. */
function* regressionCases() {
  for (const props of globSync("**/*.props", { cwd: options.regressions, absolute: true }).sort()) {
    const [model] = /^.*\.(?:pm|nm|sm|prism)(?=\.)/.exec(props) ?? [];
    if (!model || !existsSync(model)) continue;
    const given = [`${props}.args`, `${model}.args`]
      .filter(existsSync)
      .map((file) => /-const (\S+)/.exec(readFileSync(file, "utf8"))?.[1]);
    const text = given.find(Boolean) ?? /RESULT\s*\(([^)]*)\)/.exec(readFileSync(props, "utf8"))?.[1];
    yield { model, reading: { props, constants: constantsIn(text?.replace(/:[^,]*/g, "")) } };
  }
}

const counts = { models: 0, "without a certificate": 0, queries: 0, covered: 0, "not covered": 0, disagreements: 0 };
const reasons = new Map();

async function run({ model, reading, ...asked }) {
  const limits = { states: options.maxStates };
  const proved = await prove(model, { ...reading, ...asked, limits, timeout: SECONDS, encoding: "auto" }).catch(
    (error) => {
      if (!(error instanceof InputError)) throw error;
    },
  );
  const queries = proved?.results.filter(({ verdict }) => verdict !== "undecided").map(({ query }) => query) ?? [];
  counts[proved?.certificate && queries.length > 0 ? "models" : "without a certificate"]++;
  if (!proved?.certificate || queries.length === 0) return;
  const certificate = { file: "c.json", text: formatCertificate(proved.certificate) };
  const { problems } = await check(certificate, {
    ...reading,
    limits,
    model,
    queries,
    verified: "source",
    timeout: 6 * SECONDS,
  });
  if (problems[0]?.message.includes("the time ran out")) return void console.log(`TOO SLOW ${reading.props ?? model}`);
  const [gaps, others] = [true, false].map((is) =>
    problems.filter(({ message }) => message.includes("does not start at") === is),
  );
  const uncovered = gaps.some(({ message }) => !message.includes("the source for")) ? queries.length : gaps.length;
  counts.queries += queries.length;
  counts["not covered"] += uncovered;
  if (others.length > 0) counts.disagreements++;
  else counts.covered += queries.length - uncovered;
  for (const { message } of others) console.log(`DISAGREEMENT ${model}: ${message}`);
  for (const { message } of gaps) {
    const reason = message.split(": ").at(-1);
    reasons.set(reason, [...(reasons.get(reason) ?? []), `${model}: ${message}`]);
  }
}

for (const one of options.tables ? tableCases() : regressionCases())
  if (new RegExp(options.only).test(one.model)) await run(one);
for (const [, cases] of [...reasons].sort((a, b) => b[1].length - a[1].length))
  console.log(`${cases.length} like ${cases[0]}`);
console.log(counts);
if (counts.disagreements > 0) process.exitCode = 1;
