import { describe, expect, test } from "vitest";
import { audit, exitCodeOf } from "../../api/index.js";
import { InputError } from "../../common/errors.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { readResults } from "../../frontend/results/index.js";
import { project, ROOT } from "../support/project.js";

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
    const report = await audit(coin, { text: prism("multi(P=? [ F state=win ])", "0.5") + prism(WIN, "0.4") });
    expect(report).toMatchObject({ results: [{ verdict: "refuted", line: 14 }], problems: [{ line: 7 }] });
    expect(exitCodeOf(report)).toBe(2);
  });

  test("about several models is not judged on an export of one", async () => {
    const log = [1, 2].map((n) => prism(`${WIN}\nModel constants: N=${n}`, "0.5")).join("");
    await expect(audit(coin, { text: log })).rejects.toThrow("several models");
  });
});

describe("a log about a PRISM model", () => {
  /** From x = 1, a walk reaches N with probability 1/N if p = 1/2, and with 1/7 if p = 1/3 and N = 3. */
  const WALK = `dtmc
    const int N; const double p;
    module walk x : [0..N] init 1; [] x>0 & x<N -> p : (x'=x+1) + 1-p : (x'=x-1); endmodule
    label "top" = x=N;`;
  const walk = { text: WALK, file: "walk.pm" };
  const props = {
    text: 'const int k; label "far" = x>=k; "best": filter(max, P=? [F "top"], x<N);',
    file: "walk.props",
  };
  const run = (query, constants, result) => prism(`${query}\nModel constants: ${constants}`, result);
  const [TOP, FAR] = ['"win": P=? [ F "top" ]', 'P=? [ F "far" ]'];
  const twoSizes = run(TOP, "N=2,p=0.5", "0.5") + run(TOP, "N=4,p=0.5", "0.2");
  const stormRun = (body) =>
    `Storm 1.9.0\n\nCommand line arguments: --prism walk.pm --constants N=4,p=1/2 --exact\n${body}`;
  const verdicts = async (text, options = {}, model = walk) => {
    const { results, problems = [] } = await audit(model, { text }, options);
    return [...results.map(({ verdict }) => verdict), ...problems.map(({ message }) => message)];
  };

  test("is split by its constants, with a certificate for each model", async () => {
    const { ppcert } = project({ "walk.pm": WALK, log: twoSizes });
    expect(ppcert(["audit", "walk.pm", "log", "-o", "c.json"]).stderr).toContain("-o needs {N}");
    const { status, stdout } = ppcert(["audit", "walk.pm", "log", "-o", "c{N}.json", "--json"]);
    const results = [
      { constants: { N: "2" }, verdict: "proved" },
      { constants: { N: "4" }, verdict: "refuted", lower: "0.25" },
    ];
    expect([status, JSON.parse(stdout)]).toMatchObject([1, { constants: { p: "0.5" }, results }]);
    expect(
      ppcert(["check", "c4.json", "--model", "walk.pm", "--const", "N=4,p=1/2", "-q", 'P>0.21 [F "top"]']).status,
    ).toBe(0);
  });

  test("is narrowed by --const, and never judged with other constants", async () => {
    const report = await audit(walk, { text: twoSizes }, { constants: { N: "2" } });
    expect(report).toMatchObject({
      results: [{ verdict: "proved" }],
      notes: expect.arrayContaining([expect.stringContaining("N=4")]),
    });
    await expect(verdicts(twoSizes, { constants: { N: "3" } })).rejects.toThrow("other constants");
  });

  test("is judged with the constants as they were typed, and not as they were rounded", async () => {
    const log = run(TOP, "N=3,p=0.333333333333", "0.14285714285714285");
    expect(await verdicts(`Command line: prism walk.pm -const 'N=2:3,p=1/3'\n${log}`)).toEqual(["proved"]);
    expect(await verdicts(log, { constants: { p: "1/3" } })).toEqual(["proved"]);
    await expect(verdicts(log)).rejects.toThrow("p=0.333333333333, which may be rounded");
    expect(await verdicts(`Command line: prism walk.pm -const N=3,p=0.333333333333\n${log}`)).toEqual(["refuted"]);
  });

  test("gives the constants of properties to their file, or to their text", async () => {
    const log = (query) => [2, 4].map((k) => run(query, `N=4,p=0.5\nProperty constants: k=${k}`, "0.5")).join("");
    expect(await verdicts(log(FAR), { props })).toEqual(["proved", "refuted"]);
    expect(await verdicts(log("P=? [ F x>=k ]"))).toEqual(["proved", "refuted"]);
    expect(await verdicts(`${FAR}:\nN\tk\tResult\n4\t2\t0.5\n4\t3\t0.5\n`, { props, constants: { p: "0.5" } })).toEqual(
      ["proved", "refuted"],
    );
  });

  test("has its filters judged, and a range at both ends", async () => {
    const over = (op, result) => run(`filter(${op}, P=? [ F "top" ], x>0&x<N)`, "N=4,p=0.5", result);
    const log = over("avg", "0.5") + over("sum", "1.5") + over("range", "[0.25,0.8]") + over("argmax", "true");
    expect(await verdicts(log)).toEqual(["proved", "proved", "proved", "refuted", "refuted"]);
  });

  test("by Storm is about the states that it names, and its two bars are a condition", async () => {
    const top = 'P=? [F "top"]';
    const log =
      storm(top, "1/2 (approx. 0.5)", "'(x = 2)'") +
      storm(top, "1/4 (approx. 0.25)", "'(x = 3)'") +
      storm('P=? [F "top" || F (x = 2)]', "0.5");
    expect(await verdicts(stormRun(log))).toEqual(["proved", "refuted", "proved"]);
    const several = storm(top, "0.75", "'(x < 4)'");
    await expect(verdicts(stormRun(several))).rejects.toThrow(/state/);
    expect(await verdicts(stormRun(several.replace('"1"', '"best"')), { props })).toEqual(["proved"]);
  });

  test("with choices keeps min and max, and a table may name a property", async () => {
    const courier = `${ROOT}/examples/courier.jani`;
    const log = ["Pmin", "Pmax", "P"].map((op) => run(`${op}=? [ F "across" ]`, "N=2", "0.75")).join("");
    expect(await verdicts(log, {}, courier)).toEqual(["proved", "refuted", expect.stringMatching(/min|max/)]);
    expect(await verdicts("name,value\nbest,0.99\ncheapest,0.75", { constants: { N: "2" } }, courier)).toEqual([
      "proved",
      "proved",
    ]);
  });
});
