import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { parseQuery } from "../../query/parse.js";
import { read } from "./support.js";

const page = readFileSync("docs/formats.md", "utf8");
const sample = (language) => new RegExp(`\`\`\`${language}\n([^\`]*)`).exec(page)[1];

test.each([
  ["ppda", "2 states, 1 symbol, 2 choices, 4 rules"],
  ["pps", "2 variables, 5 terms"],
  ["pcfg", "2 nonterminals, 4 rules, start S"],
  ["gr", "2 nonterminals, 3 rules, start ROOT"],
  ["bnf", '2 nonterminals, 5 rules, start "<sum>"'],
  ["ebnf", "2 nonterminals, 3 rules, start list"],
  ["json", '2 nonterminals, 4 rules, start "<start>"'],
  ["csv", "3 states, 4 transitions, start playing"],
])("the manual's %s sample reads", (format, summary) => {
  expect(read(`sample.${format}`, sample(format)).summary).toBe(summary);
});

test("every query in the reference parses", () => {
  const spans = readFileSync("docs/queries.md", "utf8").matchAll(/`((?:P|T|R|Var)\b[^`]*\])`/g);
  const queries = [...spans].map(([, text]) => text.replaceAll("\\|", "|").replace(/\bK\b/, "5"));
  const kinds = new Set(queries.map((text) => parseQuery(text, DEFAULT_LIMITS).question.kind));
  expect([...kinds]).toEqual(
    expect.arrayContaining([
      "probability",
      "bounded",
      "expected",
      "total",
      "cumulative",
      "average",
      "variance",
      "conditional",
    ]),
  );
});
