import { describe, expect, test } from "vitest";
import { audit } from "../../api/index.js";
import { ROOT } from "../support/project.js";

/** From x = 1, the walk reaches N with probability 1/N if p = 1/2, after N - 1 steps on average. It has N + 1 states. */
const WALK = `dtmc
  const int N; const double p;
  module walk x : [0..N] init 1; [] x>0 & x<N -> p : (x'=x+1) + 1-p : (x'=x-1); endmodule
  label "top" = x=N; rewards "r" true : 1; endrewards`;
const walk = { text: WALK, file: "walk.pm" };
const propsOf = (text) => ({ text, file: "walk.props" });
const props = propsOf('"win": P=? [F "top"]; "likely": P>0.5 [F "top"]; "two": P=? [F x=2];');
const constants = { N: "4", p: "0.5" };

/** The verdicts, and then why the others are refused. */
async function outcomes(text, options = {}, model = walk) {
  try {
    const { results, problems = [] } = await audit(model, { text }, options);
    return [...results.map(({ verdict }) => verdict), ...problems.map(({ message }) => message)].join("\n");
  } catch (error) {
    return error.message;
  }
}

const storm = (query, result, { file = "walk.pm", about = "", name = "1" } = {}) =>
  `Storm 1.9.0\nCommand line arguments: --prism ${file} --constants N=4,p=0.5\n${about}
  Model checking property "${name}": ${query} ...\nResult (for initial states): ${result}\n`;
const prism = (about, query = 'P=? [ F "top" ]', result = "0.25") =>
  `PRISM\n=====\nParsing model file "walk.pm"...\nModel checking: ${query}\nModel constants: N=4,p=0.5\n${about}\nResult: ${result}\n`;
const modest = (body, messages = "") =>
  `walk.jani:model: info: walk is a DTMC model.\n${messages}\nAnalysis results for walk.jani\nExperiment N=4, p=0.5\n${body}\n`;
const mcsta = (fields, name = "win", states = 5) =>
  modest(
    `+ State space exploration\n  States: ${states}\n\n+ Property ${name}\n${fields}\n  + Elimination\n    States: 1`,
  );
const modes = (fields, bounds) =>
  modest(`Simulation time: 1.0 s\n\n+ Property Property "win"\n${fields}\n  + Error bounds\n${bounds}`);
const RELATIVE = "Statement: Adaptive: P(error > εp̂) < δ\nε: 0.01\nδ: 0.05";
const epmc = (result, states = 5) =>
  `assertions-disabled\nanalysing-property win\nbuild-model-done ${states} 0\nmodel-checking-done 0\n${result}\n`;

describe("a log about another model", () => {
  test.each([
    [prism("Type: MDP"), /type mdp, but this file has the type dtmc/],
    [prism("Modules: walk clock"), /modules, this file lacks "clock"/],
    [prism("Variables:"), /it lacks "x"/],
    [prism("States: 6 (1 initial)"), /6 states, but this file has 5/],
    [prism("States: 3 (1 initial)", "P=? [ F x=2 ]", "0.5"), /3 states, but this file has 5/],
    [storm("P=? [F (x = 2)]", "0.5", { about: "States: \t2" }), /2 states, but this file has at least 3/],
    [storm('P=? [F "top"]', "0.25", { about: "Model type: \tMarkov Automaton (sparse)" }), /type ma/],
    [storm('P=? [F "top"]', "0.25", { file: "/a/b/long.pm", about: "States: \t9" }), /"long.pm": it has 9 states/],
    [mcsta("Probability: 0.25", "win", 6), /6 states/],
    [epmc("win: 0.25", 3), /3 states/],
  ])("%# is refused unless the user insists", async (log, message) => {
    expect(await outcomes(log, { props, constants })).toMatch(message);
    const report = await audit(walk, { text: log }, { props, constants, sameModel: true });
    expect(report.results).toMatchObject([{ verdict: "proved" }]);
    expect(report.notes.join()).toContain("--same-model");
  });

  test.each([
    prism("Type: DTMC\nModules: walk\nVariables: x\nStates: 5 (1 initial)"),
    // A list that follows the runs is about other sizes too.
    prism("States: 5 (1 initial)").replace(/Result: .*/, 'P=? [ F "top" ]:\nN\tResult\n2\t0.5'),
    // Exploration stops at the target, and a quotient is described after the model.
    storm("P=? [F (x = 2)]", "0.5", { about: "States: \t3" }),
    storm('P=? [F "top"]', "0.25", { about: "States: \t5\nStates: \t2" }),
  ])("%# is not one", async (log) => expect(await outcomes(log)).toBe("proved"));

  test("is told from an export", async () => {
    const ruin = `${ROOT}/examples/ruin.tra`;
    const about = (facts) => outcomes(prism(facts, 'P=? [ F "rich" ]', "4/13"), {}, ruin);
    expect(await about("Type: DTMC\nVariables: x\nStates: 5 (1 initial)")).toBe("proved");
    expect(await about("Type: CTMC")).toMatch(/in discrete time/);
    expect(await about("States: 7 (1 initial)")).toMatch(/7 states, but this file has 5/);
  });

  test("is told from an endless model without exploring it", async () => {
    const endless = { text: WALK.replace("[0..N]", "int").replace(" & x<N", ""), file: "walk.pm" };
    expect(await outcomes(prism("States: 5 (1 initial)"), {}, endless)).toMatch(/5 states, but this file has more/);
    expect(await outcomes(storm('P=? [F "top"]', "0.25", { about: "States: 5" }), {}, endless)).toBe("proved");
  });

  test("is not made one by the name of its file, unless there are several", async () => {
    const [own, renamed] = ["walk.jani", "old.pm"].map((file) => storm('P=? [F "top"]', "0.25", { file }));
    const report = await audit(walk, { text: renamed });
    expect(report).toMatchObject({ results: [{ verdict: "proved" }] });
    expect(report.notes.join()).toContain('"old.pm"');
    expect(await outcomes(own + renamed)).toMatch(/^proved\n.*"old.pm": these results name several files/);
  });
});

test.each([
  [mcsta("Probability: 0.25\nBounds: [0.25, 0.25]"), "proved"],
  [mcsta("Probability: 0.2499\nBounds: [0.2499, 1]"), "refuted"],
  [mcsta("Probability: 0.2499\nBounds: [0.2498, 0.25]"), "proved"],
  [mcsta("Probability: 0.26\nBounds: [0.25000000000000006, 0.27]"), "proved"],
  [mcsta("Probability: 0.26\nBounds: [0.2501, 0.27]"), "refuted"],
  [mcsta("Result: False\nProbability: 0.25", "likely"), "proved"],
  [mcsta("Time: 1 s"), /no value/],
  [mcsta("Probability: 0.25", "lose"), /no property named "lose"/],
  [
    modest(
      "+ Property win\nProbability: 0.1",
      'walk.jani: warning: Value iteration for property "win" was aborted before convergence.',
    ),
    /was stopped/,
  ],
  [mcsta("Probability: 0.25") + "Experiment N=5, p=0.5\n+ Property win\nProbability: 0.2", "proved\nproved"],
  [modes("Estimated probability: 0.252", RELATIVE), "proved"],
  [modes("Estimated probability: 0.253", RELATIVE), "refuted"],
  [modes("Estimated probability: 0.259", RELATIVE.replace("εp̂", "ε")), "proved"],
  [modes("Estimated probability: 0.3\nConfidence interval: [0.2, 0.4]", "Statement: CI"), "proved"],
  [modes("Estimated max. probability: 0.1", `Scheduler sampling: The result is a lower bound.\n${RELATIVE}`), "proved"],
  [
    modes("Estimated max. probability: 0.3", `Scheduler sampling: The result is a lower bound.\n${RELATIVE}`),
    "refuted",
  ],
  [
    modes("Estimated min. probability: 0.3", `Scheduler sampling: The result is an upper bound.\n${RELATIVE}`),
    "proved",
  ],
  [modes("Estimated probability: 0", "Statement: Aborted: no error bounds"), /claims nothing/],
  [modes("Decision: undecided\nEstimated probability: 1", RELATIVE), /no value/],
  [epmc("win: 0.25"), "proved"],
  [epmc("command-check-result-is 0.24 win"), "refuted"],
  [epmc("win: Could not evaluate it"), /not a number/],
  [epmc("something else"), /no result of a known form/],
  ["Analysing property P=? [F<=1 x=3]\nFinished model checking.\nP=? [F<=1 x=3]: 0.0000000", "proved"],
  [prism("Generator: some.Truncation"), /not about a file/],
  [`${prism("")}Result: 0.5`, /^proved\nno property stands above/],
  [prism("", 'P=? [ F "top" {x>0&x<4}{min}{max} ]', "[0.25,0.7]"), "proved\nrefuted"],
])("the log %# is judged on what it claims", async (log, expected) => {
  const found = await outcomes(log, { props, ...(/nalysing/.test(log) && { constants }) });
  if (typeof expected === "string") expect(found).toBe(expected);
  else expect(found).toMatch(expected);
});

test("ePMC's seven places are no significant digits", async () => {
  const rare = { props, constants: { N: "2", p: "0.00000004" } };
  expect(await outcomes(epmc("win: 0.0000000", 3), rare)).toBe("proved");
  expect(await outcomes(epmc("win: 0.0", 3), rare)).toBe("refuted");
});

describe("Storm's spelling", () => {
  test.each([
    // At x = 0 the remainder is -1, where mod would give 2, as at x = 3.
    ["P=? [F (((x - 1) % 3) = -1)]", "0.75"],
    ["P=? [F (((x - 1) % 3) = 2)]", "1/3"],
    ["P=? [F ((((x - 1) % (0 - 3)) % 2) = -1)]", "0.75"],
    ['P=? [true Usteps<=3 "top"]', "0.125"],
    ["P=? [true U(1, 3] (x = 2)]", "0.25"],
    ["P=? [true U[1, 3) (x = 2)]", "0.5"],
    ["P=? [true Usteps(1, (1 + 2)) (x = 2)]", "0"],
    ["P=? [true Usteps[2, 3] (x = 2)]", "0.25"],
    ['P=? [true Urew{"r"}(1, 3] (x = 2)]', "0.25"],
    ['P=? [true Urew{"r"}<=3 "top"]', "0.125"],
    ["P=? [true U^{steps>1 , steps<=3 }(x = 2)]", "0.25"],
    ['P>1/5 [F "top"]', "1"],
    ['P>1/4 [F "top"]', "0"],
  ])("%s is %s", async (query, value) => expect(await outcomes(storm(query, value))).toBe("proved"));

  test("lacks the filter, which matters where there are several starts", async () => {
    const model = { text: `${WALK.replace("init 1", "")} init x=1 | x=2 endinit`, file: "walk.pm" };
    const log = storm('P=? [F "top"]', "0.5", { name: "best" });
    expect(await outcomes(log, {}, model)).toMatch(/cannot be judged/);
    expect(await outcomes(log, { props: propsOf('"best": filter(max, P=? [F "top"], "init");') }, model)).toBe(
      "proved",
    );
  });

  test("is not replaced by a property that merely has its name", async () =>
    expect(await outcomes(storm("P=? [F (y = 2)]", "0.9", { name: "win" }), { props })).toMatch(/cannot be judged/));
});

describe("a column of constants", () => {
  const one = { props: propsOf('P=? [F "top"]'), constants: { p: "0.5" } };

  test.each([
    ["N,Result\n2,0.5\n3,0.333333333333\n4,0.1", "proved\nproved\nrefuted"],
    ["Property,N,Probability\nProperty_1,2,0.5\nProperty_1,5,0.2", "proved\nproved"],
    ['"P=? [ F ""top"" ]"\nN,Result\n3,0.3\n\n"P=? [ F x=2 ]"\nN,Result\n3,0.5', "refuted\nproved"],
    ["query,N,k,value\nP=? [F x=k],4,2,0.5\nP=? [F x=k],4,3,0.33", "proved\nproved"],
    ["N,value\n3,0.3", "proved"],
  ])("gives them in %j", async (text, expected) => expect(await outcomes(text, one)).toBe(expected));

  test("is refused where it can be read in two ways, or the model has no such constant", async () => {
    expect(await outcomes("N,Result\n3,0.3", one)).toMatch(/right if a person rounded it/);
    expect(await outcomes("N,seconds,value\n3,12,0.3", one)).toMatch(/"seconds", which the model does not leave open/);
    const two = { ...one, props: propsOf('P=? [F "top"]; P=? [F x=2];') };
    expect(await outcomes("Property,N,Probability\nProperty_1,4,0.5", two)).toMatch(/counts the properties/);
  });

  test("loses only the rows in which PRISM has an error or a range", async () => {
    const options = { ...one, props: propsOf('"a": P=? [F "top"]; "b": filter(range, P=? [F "top"], x>0);') };
    const text = "Property,N,Result\na,2,Error: no, not this.\nb,3,[0.333333333333,1.0]\na,4,0.25";
    expect(await outcomes(text, options)).toMatch(/^proved\nPRISM gives no result .*\na range is judged only/);
  });

  test("holds for any model that has constants", async () => {
    const coin = { text: "const p = 1/2\nstart s Z\ns Z -> win [p] | lose [1 - p]\n", file: "coin.ppda" };
    const rows = ["0.1", "0.3"].map((p) => `${p},P=? [F terminated & state=win],${p}`);
    expect(await outcomes(["p,query,value", ...rows].join("\n"), {}, coin)).toBe("proved\nproved");
  });
});

describe("POPACheck's query", () => {
  const program = (formula) => ({
    text: `probabilistic query: quantitative;\nformula = ${formula};\nprogram:\nu2 x; bool b;\nmain() { x = 2u2 {1:2} 0u2; b = x == 2u2; }`,
    file: "coin.pomc",
  });

  test.each([
    ["F (ret And main And b)", "F ((ret And main) And [| b])", /^proved/],
    ["F [main| x > 1u2]", "F [main| ([2]1 < x)]", /^proved/],
    ["F (stm And [| x != 0u2])", "F (stm And [| ! (x == [2]0)])", /^proved/],
    ["F [main| x > 1u2]", "F [main| ([2]2 < x)]", /it answers F/],
    ["F b", "F (~ [| b])", /it answers F/],
    ["F b", "ApproxSingleQuery OVIGS", /it answers Approx/],
  ])("%s against %s", async (formula, asked, expected) =>
    expect(await outcomes(`Query: ${asked}\nResult:  (2 % 5,3 % 5)`, {}, program(formula))).toMatch(expected),
  );
});
