/** What `verify` makes of a certificate: names, hints, filters and schedulers. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { toNumber } from "../support/iteration.js";
import { project, ROOT } from "../support/project.js";
import { answer, answers, expectEncloses, source } from "./support.js";

const stored = (certificate) => ({ text: JSON.stringify(certificate) });
const exitOf = async (certificate, options = {}) => exitCodeOf(await check(stored(certificate), options));
const certified = async (model, ...queries: string[]) => (await prove(model, { queries })).certificate!;

describe("a declared label that is named like a formula", () => {
  const SHADOW = source(
    "m.ppda",
    'start ok Z\nok Z -> bad Z [1/2] | ok [1/2]\nbad Z -> bad [1]\nok Y -> ok [1]\nlabel "(state=bad)" = ok Y',
  );

  test("does not stand in for it", async () => {
    const certificate = await certified(SHADOW, 'P<=0 [F "(state=bad)"]');
    for (const model of [SHADOW, undefined])
      expect(await exitOf(certificate, { model, queries: ["P<=0 [F state=bad]"] })).toBe(1);
    const forged = { ...certificate, meta: { ppcert: { build: { labels: ["state=bad"], outcomes: false } } } };
    expect(await exitOf(forged, { model: SHADOW, queries: ["P<=0 [F state=bad]"] })).toBe(1);
    expect((await check(stored(certificate), { model: SHADOW })).results[0].query).toBe('P<=0 [F "(state=bad)"]');
  });

  test("can be asked beside it", async () => {
    const results = await answers(SHADOW, [
      'P=? [F "(state=bad)"]',
      "P=? [F state=bad]",
      "P=? [G F state=bad]",
      "P=? [F<=1 state=bad]",
    ]);
    expect(results.map(({ upper }) => upper)).toEqual(["0", "0.5", "0.5", "0.5"]);
  });
});

const walk = (up: string, start = "init 1;", block = "") =>
  source(
    "w.pm",
    `dtmc module m x:[0..3] ${start} [] x>0 & x<3 -> (1-${up}):(x'=x-1) + ${up}:(x'=x+1); endmodule ${block}`,
  );

test("no edit of meta makes a certificate pass for another model", async () => {
  const queries = ["P=? [F x=3]", "P=? [G F x=3]", "P=? [F<=4 x=3]"];
  const subsets = fc.subarray(queries, { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      subsets,
      subsets,
      fc.subarray(["source", "build", "recipe", "answers"]),
      async (ours, theirs, taken) => {
        const [certificate, other] = [await certified(walk("1/2"), ...ours), await certified(walk("1/3"), ...theirs)];
        const borrowed = (from) =>
          Object.fromEntries(taken.filter((key) => key in from).map((key) => [key, from[key]]));
        const meta = { ppcert: { ...certificate.meta.ppcert, ...borrowed(other.meta.ppcert) } };
        const edited = { ...certificate, meta, ...(certificate.answers && borrowed(other)) };
        expect(await exitOf(edited, { model: walk("1/3") })).toBe(1);
      },
    ),
    { numRuns: 20 },
  );
});

test("a proof cannot look past the states where exploring stopped", async () => {
  const certificate = await certified(walk("1/2"), "P=? [F x=2]");
  // This proof has no target, so its runs go on from x=2, where the stored model has no rules.
  const beyond = { claims: [{ of: "termination", op: ">=", bound: "0" }] };
  expect(await exitOf({ ...certificate, proofs: [...certificate.proofs, beyond] })).toBe(0);
  expect(await exitOf({ ...certificate, proofs: [...certificate.proofs, beyond] }, { model: walk("1/2") })).toBe(1);
});

test("a derived answer is held to its question", async () => {
  const certificate = await certified(walk("1/2"), "P>=0.25 [F<=2 x=3]");
  const edited = (from: string, to: string) => JSON.parse(JSON.stringify(certificate).replace(from, to));
  expect(await exitOf(edited("U<=2", "U<=1"))).toBe(1);
  certificate.answers[0].claims[0] = "P>=0.3 [F<=2 x=3]";
  expect(await exitOf(certificate)).toBe(1);
});

describe("several initial states", () => {
  const BOTH = walk("1/2", ";", "init x=1 | x=2 endinit");

  test.each([
    ['filter(min, P=? [F x=3], "init")', 1 / 3],
    ['filter(max, P=? [F x=3], "init")', 2 / 3],
    ['filter(avg, P=? [F x=3], "init")', 1 / 2],
    ['filter(avg, P=? [F<=2 x=3], "init")', 3 / 8],
    ["filter(avg, P=? [F<=1 x>=2])", 5 / 8],
    ["filter(state, P=? [F x=3 given F x=1], x=2)", 1 / 3],
    ["filter(sum, P=? [F x=3])", 2],
    ["filter(state, P=? [F x=3], x=2)", 2 / 3],
  ])("%s", async (query, value) => expectEncloses(await answer(BOTH, query), value));

  test.each([
    ["P>=1/3 [F x=3]", "proved"],
    ["P>=1/2 [F x=3]", "refuted"],
    ["P<=1/2 [F x=3]", "refuted"],
    ["P<=0 [F<=1 x=3]", "refuted"],
    ["P>=1/4 [F<=2 x=3]", "proved"],
    ['filter(exists, P>=1/2 [F x=3], "init")', "proved"],
    ['filter(exists, P>2/3 [F x=3], "init")', "refuted"],
    ['filter(exists, P=2/3 [F x=3], "init")', "proved"],
    ['filter(exists, P=1/2 [F x=3], "init")', "refuted"],
    ['filter(forall, P=1/3 [F x=3], "init")', "refuted"],
    ["P>=0.3 [G F x=3]", "proved"],
    ["P<=0.5 [G F x=3]", "refuted"],
  ])("%s is %s", async (query, verdict) => expect((await answer(BOTH, query)).verdict).toBe(verdict));

  test.each(["P=? [F x=3]", "P=? [G F x=3]", "P=? [F<=1 x=3]", "P>0 [F x=3 given F x=2]"])(
    "%s is not answered for the first alone",
    (query) => expect(prove(BOTH, { queries: [query] })).rejects.toThrow(/several initial states/),
  );
});

describe("choices", () => {
  const BETS = source(
    "m.nm",
    "mdp module m x:[0..2]; [safe] x=0 -> 1/4:(x'=1) + 3/4:(x'=2); [bold] x=0 -> 3/4:(x'=1) + 1/4:(x'=2); endmodule",
  );

  test.each([
    ["P>=1/4", "proved"],
    ["P>1/4", "refuted"],
    ["P<=3/4", "proved"],
    ["P<=1/2", "refuted"],
    ["P=1/4", "refuted"],
    ["P=3/4", "refuted"],
    ["Pmax=3/4", "proved"],
    ["Pmin>=1/2", "refuted"],
  ])("%s is %s", async (operator, verdict) =>
    expect((await answer(BETS, `${operator} [F x=1]`)).verdict).toBe(verdict),
  );

  test("the next state is a window of one step", async () =>
    expectEncloses(await answer(BETS, "Pmax=? [X x=1]"), 3 / 4));

  test("check says of each claim whether it is about some scheduler or all", async () => {
    const { results } = await check(stored(await certified(BETS, "Pmax=? [F x=1]")));
    expect(results.map(({ query, title }) => [query, title.split(",")[0]]).sort()).toEqual([
      ["P<=0.75 [F (x=1)]", "under every scheduler"],
      ["Pmax>=0.75 [F (x=1)]", "under some scheduler"],
    ]);
  });

  test("the gate says how to get the counterexample, and that command writes it", () => {
    const { ppcert, spawn, read } = project({
      "m.nm": BETS.text,
      "ppcert.json": { models: [{ file: "m.nm", require: ["P<=0.5 [F x=1]"] }] },
    });
    const { status, stderr } = ppcert(["gate"]);
    expect(status).toBe(1);
    spawn("sh", ["-c", `node "${ROOT}/dist/ppcert.js" ${/run: ppcert (.*)/.exec(stderr)![1]}`]);
    expect(read("strategy.csv")).toMatch(/^x,choice\n0,.*bold.*\n$/);
  });
});

test("a property that is out of scope does not hide the others", async () => {
  const props = source("w.props", '"both": multi(x=0);\n"top": P=? [F x=3];\n"typo": P=? [F "nowhere"];\n');
  const report = await prove(walk("1/2"), { props });
  expect(report.results).toMatchObject([{ name: "top", lower: "1/3" }]);
  expect(report.problems.map(({ message, line }) => [/"(\w+)"/.exec(message)[1], line])).toEqual([
    ["both", 1],
    ["typo", 3],
  ]);
  expect(await exitOf(report.certificate, { model: walk("1/2"), props, properties: ["top"] })).toBe(0);
});

// Both have the value 1/3 at a weight of 1/2.
const series = (weight) => ({ text: `x = y / (2 - y)\ny = ${weight}`, file: "series.pps" });
test.each([
  ["a chain", walk, "P=1/3 [F x=3]", "P<0.34 [F x=3]"],
  ["a system", series, "x=1/3", "x<0.34"],
])("both encodings of a certificate about %s pass for its source", async (_, source, claim, query) => {
  for (const encoding of ["plain", "compact"] as const) {
    const { certificate } = await prove(source("1/2"), { queries: [claim], encoding });
    expect("packed" in certificate.model).toBe(encoding === "compact");
    const text = formatCertificate(certificate);
    const exits = ["1/2", "0.5", "0.51"].map(async (weight) =>
      exitCodeOf(await check({ text }, { model: source(weight), queries: [query] })),
    );
    expect(await Promise.all(exits)).toEqual([0, 0, 1]);
  }
});

test.each([
  [50_000, "auto", false],
  [50_001, "auto", true],
  [50_001, undefined, false],
] as const)("a system of %i terms, in the encoding %s, is packed: %s", async (terms, encoding, isPacked) => {
  const text = `x = ${Array(terms).fill("1").join(" + ")}`;
  const { certificate, results } = await prove({ text, file: "sum.pps" }, { queries: [`x=${terms}`], encoding });
  expect(["packed" in certificate.model, results[0].verdict]).toEqual([isPacked, "proved"]);
});

test("the digest covers the names of companion files", async () => {
  const digests = ["m.a.srew", "m.b.srew"].map(async (name) => {
    const { path } = project({ "m.tra": "2 2\n0 1 1\n1 1 1\n", [name]: "2 1\n0 1\n" });
    return (await prove(path("m.tra"), { queries: ["R=? [F state=1]"] })).model.digest;
  });
  expect(new Set(await Promise.all(digests)).size).toBe(2);
});

test("on automata, equivalent queries agree by every route, alone or together", async () => {
  const push = fc.array(fc.constantFrom("A", "B"), { maxLength: 2 }).map((symbols) => symbols.join(" "));
  const move = fc.tuple(fc.constantFrom("p", "q"), push).map((parts) => parts.join(" "));
  const atoms = fc.constantFrom('"goal"', "state=q", '!"goal" & state=p', 'terminated | "goal"');
  await fc.assert(
    fc.asyncProperty(fc.array(move, { minLength: 4, maxLength: 4 }), atoms, async (moves, atom) => {
      const rules = ["p A", "p B", "q A", "q B"].map(
        (head, i) => `${head} -> ${moves[i]} [1/3] | ${i % 2 ? "p" : "q"} [2/3]`,
      );
      const model = source("m.ppda", `${rules.join("\n")}\nlabel "goal" = q B`);
      const forms = [
        `F (${atom})`,
        `!(G !(${atom}))`,
        `F F (${atom})`,
        `F ((${atom}) & (terminated | !terminated))`,
        `F (${atom}) & depth>=0`,
        `F (${atom}) given F true`,
        `F>=0 (${atom})`,
      ];
      const alone = await answer(model, `P=? [${forms[0]}]`);
      for (const { lower, upper } of await answers(
        model,
        forms.map((form) => `P=? [${form}]`),
      )) {
        expect(toNumber(lower)).toBeLessThanOrEqual(toNumber(alone.upper) + 1e-12);
        expect(toNumber(upper)).toBeGreaterThanOrEqual(toNumber(alone.lower) - 1e-12);
        expect(toNumber(upper) - toNumber(lower)).toBeLessThan(1e-5);
      }
    }),
    { numRuns: 12 },
  );
});
