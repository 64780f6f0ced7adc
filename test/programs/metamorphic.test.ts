/** Answers that must agree, on random programs with loops and recursion, whose values no one knows. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { Fraction } from "../../common/fraction.js";
import { fileFor } from "./support/automata.js";
import { GENERATORS } from "./support/generate.js";
import { onGenerated, unlessRefused } from "./support/property.js";

function expectAgreement(results) {
  const shown = results.map(({ query, lower, upper }) => `${query}: [${lower}, ${upper}]`).join("\n");
  const isBelow = (a, b) => b === "inf" || (a !== "inf" && Fraction.parse(a).compare(Fraction.parse(b)) <= 0);
  expect(
    results.every(({ lower }) => results.every(({ upper }) => isBelow(lower, upper))),
    shown,
  ).toBe(true);
  // Wide bounds agree with anything, so a program that has them does not count.
  fc.pre(results.every(({ verdict }) => verdict === "bounded"));
}

/** Swaps names, so that each is one that the program had for something else. */
const SWAPS = { x: "y", y: "x", a: "h", h: "a", f0: "mark", mark: "f0", f1: "state" };
const renamed = (text) => text.replace(/\b\w+\b/g, (word) => (Object.hasOwn(SWAPS, word) ? SWAPS[word] : word));

describe.each(Object.keys(GENERATORS))("%s", (language) => {
  const onPrograms = (count, check) => onGenerated((seed) => GENERATORS[language](seed, false), count, check);
  const ask = async (text, queries) =>
    (await unlessRefused(() => prove({ text, file: fileFor(language) }, { queries, limits: { states: 3000 } })))
      .results;
  const chances = (text, paths) =>
    ask(
      text,
      paths.map((path) => `P=? [${path}]`),
    );

  test("equivalent formulas agree, on the plain and on the temporal route", () =>
    onPrograms(4, async ({ text, atom }) => {
      const [a, b] = [`(${atom()})`, `(${atom()})`];
      const classes = [
        [`F ${a}`, `F ${a} & (terminated | !terminated)`, `!(G !${a})`, `F (${a} & ${b}) | (${a} & !${b})`, `F F ${a}`],
        [`G ${a}`, `G ${a} | (terminated & !terminated)`, `${a} && X G ${a}`],
        [`${a} U ${b}`, `(${a} & !${b}) U ${b}`, `${a} U (${a} U ${b})`],
        [`F terminated & ${a}`, `F !(!terminated | !${a})`, `(F terminated) && (F G ${a})`],
      ];
      const results = await chances(text, classes.flat());
      for (const { length } of classes) expectAgreement(results.splice(0, length));
    }));

  test("other queries in the run change nothing, and nor do other names", () =>
    onPrograms(3, async ({ text, atom }) => {
      const [a, b] = [atom(), atom()];
      const others = [`P=? [G ${atom()}]`, `T=? [F terminated & ${language === "miniprob" ? "g" : "x"}=1]`];
      const own = [`P=? [(${a}) U (${b})]`, `T=? [F ${b}]`, `R{"fuel"}=? [F terminated | ${a}]`];
      const [together, inOtherNames] = [
        await ask(text, [...own, ...others]),
        await ask(renamed(text), own.map(renamed)),
      ];
      for (const [i, query] of own.entries())
        expectAgreement([...(await ask(text, [query])), together[i], inOtherNames[i]]);
    }));
});
