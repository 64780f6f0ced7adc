/** Compares proved bounds with values that are known in another way. */
import { expect } from "vitest";
import { prove } from "../../../api/index.js";
import { Fraction } from "../../../common/fraction.js";

export const [pray, pgcl, pomc] = ["pray", "pgcl", "pomc"].map((extension) => (text) => ({
  text,
  file: `test.${extension}`,
}));

/** A value is a verdict, `"inf"`, an exact numeral or fraction, or a double for an irrational number. */
export function expectAnswers({ results }, expected) {
  expect(results.map(({ query }) => query)).toEqual(Object.keys(expected));
  for (const { query, verdict, lower, upper } of results) {
    const value = expected[query];
    const message = `${query} is ${verdict} in [${lower}, ${upper}], and should be ${value}`;
    const isVerdict = value === "proved" || value === "refuted";
    expect(verdict, message).toBe(isVerdict ? value : "bounded");
    if (value === "inf") expect(lower, message).toBe("inf");
    if (value === "inf" || isVerdict) continue;
    const exact = Fraction.parse(`${value}`);
    expect(Fraction.parse(lower).compare(exact) <= 0 && exact.compare(Fraction.parse(upper)) <= 0, message).toBe(true);
  }
}

/** Asks the queries that are the keys of `expected`. */
export async function expectProved(input, expected, options = {}) {
  const report = await prove(input, { ...options, queries: Object.keys(expected) });
  expectAnswers(report, expected);
  return report;
}
