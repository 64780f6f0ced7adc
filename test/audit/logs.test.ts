import { describe, expect, test } from "vitest";
import { audit, exitCodeOf } from "../../api/index.js";
import { InputError } from "../../common/errors.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { readResults } from "../../frontend/results/index.js";

const prism = (query, result) =>
  `Model checking: ${query}\n\nValue in the initial state: 9\n\nTime for model checking: 0.1 seconds.\n\nResult: ${result}\n`;
const storm = (query, result, states = "initial") =>
  `Model checking property "1": ${query} ...\nResult (for ${states} states): ${result}\nTime for model checking: 0.1s.\n`;

const show = ({ kind, value, digits, lower, upper, holds }) =>
  kind === "interval" ? `${lower}..${upper}` : digits ? `${value} to ${digits}` : (value ?? holds);
const claims = (text) =>
  readResults(text, { file: "log", limits: DEFAULT_LIMITS }).map((entry) =>
    entry instanceof InputError
      ? `${entry.place.line}: ${entry.message}`
      : `${entry.query ?? "own"} is ${show(entry.claimed)}`,
  );

describe("reading a log", () => {
  test.each([
    [prism('"win": P=? [ F s=7&d=6 ]', "0.25 (exact floating point)"), "P=? [ F s=7&d=6 ] is 0.25 to 15"],
    [prism("P=? [ F a ]", "0.25 (+/- 1.0E-6 estimated; rel err 4.0E-6)"), "P=? [ F a ] is 0.249999..0.250001"],
    [prism("P=? [ F a ]", "0.25 (+/- 1.0E-19 estimated; rel err 4.0E-19)"), "P=? [ F a ] is 0.25 to 15"],
    [prism("P=? [ F a ]", "1.0 (exact floating point)"), "P=? [ F a ] is 1/1"],
    [prism("P=? [ F a ]", "1/3 (exact) (~0.3333333333333333)"), "P=? [ F a ] is 1/3"],
    [prism("R=? [ F a ]", "4 (exact) (4.0)"), "R=? [ F a ] is 4/1"],
    [prism("R=? [ F a ]", "0.4 (exact)"), "R=? [ F a ] is 2/5"],
    [prism('R{"c"}min=? [ F a ]', "Infinity"), 'R{"c"}min=? [ F a ] is inf'],
    [prism("P>=1 [ F a ]", "true (property satisfied in the initial state)"), "P>=1 [ F a ] is true"],
    [storm('Pmax=? [(!"a") U "b"]', "0.1666666667"), 'Pmax=? [(!"a") U "b"] is 0.1666666667 to 10'],
    [storm('R[exp]{"c"}min=? [C]', "11/3 (approx. 3.666666667)"), 'R{"c"}min=? [C] is 11/3'],
    [storm('T[exp]=? [F "a"]', "2 (approx. 2)"), 'T=? [F "a"] is 2/1'],
    [storm('R=? [F "a"]', "inf"), 'R=? [F "a"] is inf'],
    ["P=? [ F a ]:\nResult\n0.125\n", "P=? [ F a ] is 0.125 to 6"],
    [`\`\`\`text\n${storm("P=? [F a]", "\x1b[1;32m0.5\x1b[0m")}\`\`\``, "P=? [F a] is 0.5 to 6"],
    [storm("P=? [F a]", "0.5").replaceAll(" ", "\u00a0"), "P=? [F a] is 0.5 to 6"],
    ["Query: F a\nResult:  (1 % 3,2 % 5)\nFloating Point Result:  (0.3333333333333333,0.4)", "own is 1/3..2/5"],
    ["Query: ApproxSingleQuery OVIGS\nResult:  ApproxSingleResult (1 % 1,1 % 1)", "own is 1/1..1/1"],
    ["Query: G a\nResult: True (almost surely)", "own is true"],
    ["Result: \n  Lower bound: 0.6667\n  Upper bound: 0.6667", "own is 0.66665..0.66675"],
    ["Floating Point Result:  (9.5e-2,0.1)", "own is 9.5e-2..0.1"],
  ])("%j", (text, claim) => expect(claims(text)).toEqual([claim]));

  test("pairs each result with the last property before it", () => {
    const log = `Model checking: P=? [ F a ]\nError: out of memory\n${prism("P=? [ F b ]", "1/2")}${storm("P=? [F c]", "1/3")}`;
    expect(claims(log)).toEqual(["P=? [ F b ] is 1/2", "P=? [F c] is 1/3"]);
  });

  test("takes a range for its two ends", () => {
    expect(claims(prism("P=? [ F a ]", "[0.0,0.5] (range of values over initial states)"))).toEqual([
      'filter(min, P=? [ F a ], "init") is 0.0 to 6',
      'filter(max, P=? [ F a ], "init") is 0.5 to 6',
    ]);
  });

  test.each([
    [prism("P=? [ F a ]", "{ 1 - p }"), /^7: .*is not a number/],
    [prism("P=? [ F a ]", ""), /^7: this result has no value/],
    [storm("P=? [F a]", "0.5", "some"), /^2: .*"for some states"/],
    ["Model checking: P=? [ F a ]\n[12:00] Result: 0.5\n", /^2: this looks like a result/],
    ["Model checking: P=? [ F a ]\nResult = 0.5\n", /^2: this looks like a result/],
  ])("refuses %j, and goes on", (text, message) =>
    expect(claims(text + storm("P=? [F b]", "1/2"))).toEqual([expect.stringMatching(message), "P=? [F b] is 1/2"]),
  );
});

describe("a number in a log", () => {
  const coin = { text: "const p = 1/2\nstart s Z\ns Z -> win [p] | lose [1 - p]\n", file: "coin.ppda" };
  const WIN = "P=? [F terminated & state=win]";

  test.each([
    ["1.0", "0.96", "refuted"],
    ["1.0", "0.9999994", "refuted"],
    ["1.0", "0.9999996", "proved"],
    ["0.5", "0.54", "refuted"],
    ["0.5", "0.5000004", "proved"],
    ["0.5", "0.5000006", "refuted"],
    ["0.0", "1e-30", "refuted"],
    ["0.0", "0", "proved"],
    ["1.0E-9", "1.00001e-9", "refuted"],
    ["0.1666666667", "1/6", "proved"],
    ["0.1666666666", "1/6", "refuted"],
    ["0.16666666666666666", "1/6", "proved"],
    ["0.30000000000000004", "0.3", "proved"],
    ["0.30000000000001", "0.3", "refuted"],
    ["0.5 (exact floating point)", "0.500000001", "refuted"],
    ["0.5 (exact)", "0.50000000000000000001", "refuted"],
  ])("%s, for the value %s, is %s", async (printed, p, verdict) => {
    const { results } = await audit(coin, { text: prism(WIN, printed) }, { constants: { p } });
    expect(results).toMatchObject([{ verdict }]);
  });

  test("that cannot be judged fails the audit, and hides no other", async () => {
    const report = await audit(coin, { text: prism("S=? [ state=win ]", "0.5") + prism(WIN, "0.4") });
    expect(report).toMatchObject({ results: [{ verdict: "refuted", line: 14 }], problems: [{ line: 7 }] });
    expect(exitCodeOf(report)).toBe(2);
  });

  test("about several models is not judged on an export of one", async () => {
    const log = [1, 2].map((n) => prism(`${WIN}\nModel constants: N=${n}`, "0.5")).join("");
    await expect(audit(coin, { text: log })).rejects.toThrow("several models");
  });
});
