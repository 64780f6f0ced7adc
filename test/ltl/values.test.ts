/** Values that can be worked out by hand, strategies, and refusals. */
import { describe, expect, test } from "vitest";
import { audit, check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { project } from "../support/project.js";
import { answer, answers, expectEncloses, source } from "../verify/support.js";

/** From the hub, a scheduler visits a, visits b, or leaves for good: to c with the chance 1/4. */
const HUB = source(
  "hub.nm",
  `mdp
module m
  s : [0..4];
  [toA] s=0 -> (s'=1);
  [toB] s=0 -> (s'=2);
  [leave] s=0 -> 1/4 : (s'=3) + 3/4 : (s'=4);
  [back] s=1 | s=2 -> (s'=0);
  [stay] s>2 -> true;
endmodule
label "a" = s=1; label "b" = s=2; label "c" = s=3;
rewards true : 1; endrewards`,
);
const SHUTTLE = source("shuttle.nm", HUB.text.replace(/.*leave.*/, ""));
const COIN = source("coin.pm", `dtmc module m h : bool; [] true -> 1/2 : (h'=true) + 1/2 : (h'=false); endmodule`);
const JOBS = source("jobs.ppda", "start q Z\nq Z -> q Z Z [1/2] | q [1/2]");

const bounds = (results) => results.map(({ lower, upper }) => (lower === upper ? lower : [lower, upper]));

describe("LTL", () => {
  test("a strategy remembers whose turn it is", async () => {
    const { results, strategy } = await prove(HUB, { queries: ['Pmax=? [(G F "a") & (G F "b")]'], strategy: true });
    expect(bounds(results)).toEqual(["1"]);
    expect(strategy!.columns).toEqual(["s", "still to hold", "choice"]);
    const planned = strategy!.rows.filter(([, memory]) => memory.startsWith("plan 1"));
    expect(new Set(planned.map(([, , choice]) => /to[AB]|leave/.exec(choice)![0]))).toEqual(new Set(["toA", "toB"]));
    expect(new Set(planned.map(([s, memory]) => s + memory)).size).toBe(planned.length);
  });

  test("the strategy of a refutation breaks the formula", async () => {
    const { results, strategy } = await prove(HUB, { queries: ['P>=1 [(F "a") => (G !"c")]'], strategy: true });
    expect(results[0].verdict).toBe("refuted");
    expect(strategy!.rows.map(([, , choice]) => /to[AB]|leave/.exec(choice)![0])).toEqual(["toA", "leave"]);
  });

  test("a long deadline takes few states", async () => {
    const query = "P=? [G (h => (F<=40 !h))]";
    expect(bounds(await answers(COIN, [query], { limits: { states: 500 } }))).toEqual(["0"]);
    expectEncloses(await answer(COIN, "P=? [F<=2 (h & (X h))]"), 3 / 8);
  });

  test("a bound may stand inside a JANI property", async () => {
    const toss = (value) => ({ location: "l", probability: { exp: 0.5 }, assignments: [{ ref: "h", value }] });
    const tailsAfter = { op: "G", exp: { op: "¬", exp: "h" }, "step-bounds": { lower: 1, upper: 1 } };
    const path = { op: "F", exp: { op: "∧", left: "h", right: tailsAfter }, "step-bounds": { upper: 2 } };
    const values = { op: "Pmax", exp: path };
    const model = {
      ...{ "jani-version": 1, name: "coin", type: "dtmc", system: { elements: [{ automaton: "m" }] } },
      variables: [{ name: "h", type: "bool", "initial-value": false }],
      properties: [{ name: "p", expression: { op: "filter", fun: "values", states: { op: "initial" }, values } }],
      automata: [
        {
          ...{ name: "m", locations: [{ name: "l" }], "initial-locations": ["l"] },
          edges: [{ location: "l", destinations: [toss(true), toss(false)] }],
        },
      ],
    };
    const { results, certificate } = await prove(source("coin.jani", JSON.stringify(model)));
    expectEncloses(results[0], 1 / 2);
    expect(exitCodeOf(await check({ text: formatCertificate(certificate!) }))).toBe(0);
  });

  test("a run that is stuck repeats its last state", async () => {
    const chain = source("leak.tra", "2 2\n0 1 0.5\n1 1 1");
    const queries = ["P=? [X X state=0]", "P=? [F G state=1]", "P=? [G (state=0 => (F<=3 state=1))]"];
    for (const result of await answers(chain, queries, { weights: "literal" })) expectEncloses(result, 1 / 2);
  });

  test("inner queries and CTL take any formula", async () => {
    const queries = ['filter(count, Pmax>=1 [G F "a"])', 'E [(G F "a") & (G F "b")]', 'A [G ("a" => (F<=1 s=0))]'];
    const [count, ...truths] = await answers(HUB, queries);
    expect([count.lower, ...truths.map(({ verdict }) => verdict)]).toEqual(["3", "proved", "proved"]);
  });

  test("the waiting times of a coin", async () => {
    const results = await answers(COIN, ["T=? [X F !h]", "T=? [F (h & (X h))]", "T=? [X X true]", "T=? [X h]"]);
    for (const [at, value] of [2, 6, 2].entries()) expectEncloses(results[at], value);
    expect(results[3].lower).toBe("inf");
    expect(bounds(await answers(COIN, ["T=? [!h]", "T=? [h]"]))).toEqual(["0", "inf"]);
  });

  test.each([
    [HUB, 'Rmin=? [F G "a"]', "co-safe"],
    [HUB, 'Pmax=? [G (F{1}<=3 "a")]', "a bound on a cost"],
    [JOBS, "P=? [G (F<=3 terminated)]", "finitely many states"],
    [JOBS, "T=? [X F terminated]", "finitely many states"],
    [source("c.sm", COIN.text.replace("dtmc", "ctmc")), "P=? [G (F<=3 h)]", "a bound on time"],
  ])("refuses by name: %#", (model, query, word) => expect(prove(model, { queries: [query] })).rejects.toThrow(word));
});

describe("fairness", () => {
  const [fair, QUERY] = [true, 'Pmin=? [F "c"]'];

  test("a fair scheduler must leave at last, also for an inner query", async () => {
    const queries = [QUERY, 'Pmax=? [G F "a"]', 'Pmin=? [F>=3 "c"]', 'Pmin=? [F<=3 "c"]', "Rmin=? [F s>2]"];
    const results = await answers(HUB, [...queries, 'filter(count, P>0 [F "c"])'], { fair });
    for (const [at, value] of [1 / 4, 0, 1 / 4, 0, 1, 4].entries()) expectEncloses(results[at], value);
  });

  test("stays open where a fair scheduler that alternates differs from one that tosses a coin", async () => {
    const [twice, both] = await answers(SHUTTLE, ['Pmin=? [F ("a" & (X X "a"))]', 'Pmin=? [G F "a"]'], { fair });
    expect(twice).toMatchObject({ verdict: "undecided", lower: "0", upper: "1" });
    expect(twice.reason).toContain("fixed pattern");
    expect(both.lower).toBe("1");
  });

  test("neither kind of certificate passes for the other", async () => {
    for (const made of [true, false]) {
      const { certificate } = await prove(HUB, { queries: [QUERY], fair: made });
      const stored = { text: formatCertificate(certificate!) };
      for (const model of [HUB, undefined]) {
        expect(exitCodeOf(await check(stored, { model, queries: [QUERY], fair: made }))).toBe(0);
        const { results, problems } = await check(stored, { model, queries: [QUERY], fair: !made });
        expect([results, problems[0].message]).toEqual([[], expect.stringContaining("--fair")]);
      }
      const claims = (await check(stored)).results.map(({ query }) => query.endsWith("under fair schedulers"));
      expect(new Set(claims)).toEqual(new Set([made]));
    }
  });

  test("nor does it once its recipe is changed", async () => {
    for (const made of [true, false]) {
      const { certificate } = await prove(HUB, { queries: [QUERY, 'Pmax=? [G F "a"]'], fair: made });
      const changed = JSON.parse(formatCertificate(certificate!));
      changed.recipe.fair = !made;
      for (const model of [HUB, undefined]) {
        const report = await check({ text: JSON.stringify(changed) }, { model, queries: [QUERY], fair: !made });
        expect([report.results, exitCodeOf(report)]).toEqual([[], 1]);
      }
    }
  });

  test.each(['Rmax=? [F "c"]', "Rmin=? [C]", 'Smax=? ["a"]', 'A [F "c"]', 'Pmin=? [F{1}<=3 "c"]'])(
    "refuses %s",
    (query) => expect(prove(HUB, { queries: [query], fair })).rejects.toThrow("under --fair"),
  );

  test("changes nothing without choices, and leaves out the default queries that it refuses", async () => {
    expect((await prove(COIN, { queries: ["T=? [F h]"], fair })).certificate!.format).toBe("ppcert/1");
    const queries = (await prove(HUB, { fair })).results.map(({ query }) => query.replace(/\{.*\}|=.*/g, ""));
    expect(queries).toEqual(expect.arrayContaining(["Pmin", "Pmax", "Rmin"]));
    expect(queries.filter((query) => /^[RT]max/.test(query))).toEqual([]);
  });

  test("an audit takes it from PRISM's command line, run by run", async () => {
    const run = (flags, value) =>
      `PRISM\nCommand line: prism hub.nm ${flags}\nModel checking: ${QUERY}\nResult: ${value}\n`;
    const log = source("run.log", run("-fair", "0.25") + run("", "0.25") + run("-fair -nofair", "0.0"));
    expect((await audit(HUB, log)).results.map(({ verdict }) => verdict)).toEqual(["proved", "refuted", "proved"]);
    const told = await audit(HUB, log, { fair });
    expect([told.results.length, told.problems![0].message]).toEqual([1, expect.stringContaining("without -fair")]);
  });

  test("a gate stores it, and the stored proof does not serve without it", () => {
    const folder = project();
    const entry = { file: "hub.nm", certificate: "hub.json", require: ['P>=0.25 [F "c"]'] };
    const settle = (more, ...flags) => {
      folder.write("ppcert.json", JSON.stringify({ models: [{ ...entry, ...more }] }));
      return folder.ppcert(["gate", "--jobs", "1", ...flags]).status;
    };
    folder.write("hub.nm", HUB.text);
    expect([settle({ fair }), settle({ fair }, "--frozen"), settle({}, "--frozen")]).toEqual([0, 0, 1]);
  });
});
