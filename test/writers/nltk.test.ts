/** NLTK writes random grammars whose names come from treebanks, or look like the format's own marks. */
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { MODELS, python, SEED, Tally } from "./support.js";

/** Those that NLTK can read back. */
const PLAIN_NAMES = ["S", "NP", "VP/NP", "NP^<S>", "NP-SBJ", "1", "Größe", "start", "terminals", "SS", "a", "ε"];
const TREEBANK_NAMES = [
  "''",
  "``",
  "#",
  "$",
  "PRP$",
  ",",
  ".",
  ":",
  "-LRB-",
  "S|<VP-.>",
  "S+VP",
  "ADVP|PRT",
  "N'",
  "%",
];
const WORDS = [
  ...["a", "S", "it's", '"', "''", `'a' "b"`, `a' "b`, "\\", "a\\", "|", "a | b", "#", "# S", "->", "a -> b"],
  ...["[", "[0.5]", "0.5", "1", "...", "ε", "epsilon", "é", "語", " ", "\t", "%start", "+", "{% a %}", "::="],
];
/** NLTK prints six digits, and so these fractions exactly. */
const TOTAL = 20;

/** The first rule of each nonterminal has terminals only, and no rule has more than two nonterminals. */
const grammars = fc
  .constantFrom(PLAIN_NAMES, [...PLAIN_NAMES, ...TREEBANK_NAMES], TREEBANK_NAMES)
  .chain((pool) => fc.shuffledSubarray(pool, { minLength: 1, maxLength: 4 }))
  .chain((names) => {
    const words = fc.array(fc.tuple(fc.constant("t"), fc.constantFrom(...WORDS)), { maxLength: 2 });
    const name = fc.tuple(fc.constant("n"), fc.constantFrom(...names));
    const branch = fc
      .tuple(words, name, words, fc.array(name, { maxLength: 1 }))
      .map(([before, first, between, rest]) => [...before, first, ...between, ...rest]);
    const rulesOf = (left) =>
      fc
        .tuple(words, words, branch, fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 }))
        .map(([leaf, other, right, few, more]) => [
          { left, right: leaf, count: TOTAL - few - more, total: TOTAL },
          { left, right, count: few, total: TOTAL },
          { left, right: other, count: more, total: TOTAL },
        ]);
    return fc.tuple(...names.map(rulesOf)).map((rules) => rules.flat());
  });

/** The mean of what the rules pay, by iteration. Fewer than one nonterminal follows each on average, so it converges. */
function mean(rules, chanceOf, pays) {
  let means = new Map();
  for (let round = 0; round < 500; round++) {
    const next = new Map();
    for (const rule of rules) {
      const later = rule.right.reduce((sum, [kind, name]) => sum + (kind === "n" ? (means.get(name) ?? 0) : 0), 0);
      next.set(rule.left, (next.get(rule.left) ?? 0) + chanceOf(rule) * (pays(rule) + later));
    }
    means = next;
  }
  return means.get(rules[0].left);
}

const QUESTIONS = [
  ["T=? [F terminated]", () => 1],
  ['R{"terminals"}=? [F terminated]', ({ right }) => right.filter(([kind]) => kind === "t").length],
] as const;

test("what NLTK writes has the grammar's own steps and length, or is refused", async () => {
  const samples = fc.sample(grammars, { seed: SEED, numRuns: 10 * MODELS });
  const written = python(fileURLToPath(new URL("nltk-writer.py", import.meta.url)), samples);
  const tally = new Tally();
  for (const [at, rules] of samples.entries()) {
    for (const [form, text] of Object.entries<string>(written[at]).filter(([, text]) => text !== null)) {
      const hasWeights = form.startsWith("PCFG");
      const chanceOf = ({ count }) => (hasWeights ? count / TOTAL : 1 / 3);
      const input = { text, file: hasWeights ? "g.pcfg" : "g.cfg" };
      for (const [query, pays] of QUESTIONS) {
        const answer = async () => (await prove(input, { queries: [query] })).results[0];
        await tally.judge(`NLTK's ${form}`, `${query} on\n${text}`, mean(rules, chanceOf, pays), answer);
      }
    }
  }
  const mostlyRefused = tally.report();
  expect(tally.wrong).toEqual([]);
  expect(mostlyRefused).toEqual([]);
});
