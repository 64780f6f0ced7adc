import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { prove } from "../../api/prove/index.js";
import { ROWS_PER_LITERAL } from "../../proofs/export/lean-data.js";
import { exportFiles } from "../../proofs/index.js";
import { invalidCases, malformedCases, readLibrary, validCases } from "./cases.js";
import { corruptions, withChoices } from "./corrupt.js";
import { checkBatch } from "./lean-batch.js";
import { sizedCases } from "./sizes.js";
import { randomTimedCases, TIMED_VALID } from "./timed-cases.js";
import { CHOICES_VALID } from "./written-choices.js";
import { WRITTEN_VALID } from "./written.js";

const STANDARD_AXIOMS = ["propext", "Quot.sound", "Classical.choice"];

/** The line of the export on which each of the checker's rules is checked. */
const CHECK_OF = {
  "time-mass": "model",
  upper: "upper",
  direction: "lower",
  lower: "lower",
  contraction: "lower",
  anchor: "lower",
  raise: "infinite",
  progress: "infinite",
  growth: "infinite",
  least: "least",
  zeno: "average",
  claim: "claim",
};
const checkOf = ({ rule, proof, certificate }) =>
  CHECK_OF[rule] ?? (certificate.proofs[proof].average ? "average" : "horizon");

function exported(certificate, nativeDecide = false) {
  const parts = certificate.answers?.flatMap(({ query, parts }) =>
    parts.filter((part) => part.certificate).map(({ certificate }) => ({ query, certificate })),
  );
  const text = exportFiles(certificate, "lean", { readLibrary, nativeDecide, parts }).get("Certificate.lean");
  const cut = text.indexOf("/-! # The model -/");
  return { library: text.slice(0, cut), own: text.slice(cut) };
}

const valid = validCases();
const invalid = invalidCases();
const CORRUPTIONS = Number(process.env.PPCERT_LEAN_CORRUPTIONS ?? 25);
const corrupted = [valid, withChoices(valid)].flatMap((originals, group) =>
  corruptions(originals, CORRUPTIONS).map((judged) => ({ ...judged, name: `${judged.name}-${group}` })),
);

const timed = randomTimedCases(CORRUPTIONS);
const timedCase = (name) => exported(TIMED_VALID.find((own) => own.name === name).certificate);

/** The side conditions on which the soundness proofs rest, or that the format demands, with the line that tests each. */
const SIDE_CONDITIONS = { scheduler: "1 claim", growing: "1 least", mass: "1 model" };
const malformed = malformedCases().filter(({ fault }) => fault in SIDE_CONDITIONS);

// A list is cut up once past ROWS_PER_LITERAL rows, and again past each power of that.
const around = (size) => [size, size + 1];
const sized = [
  ...sizedCases(around(ROWS_PER_LITERAL)),
  ...sizedCases(around(ROWS_PER_LITERAL ** 2), ["terms"]).filter(({ rule }) => rule === undefined),
];
// The kernel would take minutes on 10,000 terms.
const compiled = [
  ...valid.filter(({ name }) => ["moments", "stages", "least-cost", "every-critical"].includes(name)),
  ...invalid.filter(({ name }) => name === "upper-omits-a-choice"),
  sizedCases([10_000], ["terms"])[0],
].map((judged) => ({ ...judged, name: `native ${judged.name}` }));

const proved = async (file, ...queries) => (await prove(file, { queries })).certificate;
const choicesCase = (file) => `test/fixtures/choices/${file}`;
const bothWays = (query) => ["min", "max"].map((optimum) => query.replace("=?", `${optimum}=?`));
const decided = {
  "idle.nm": await proved(choicesCase("idle.nm"), ...bothWays('P=? [F "won"]'), ...bothWays('R=? [F "over"]')),
  "jobs.ppda": await proved(choicesCase("jobs.ppda"), ...bothWays("P=? [F terminated]")),
};
const timeCase = (file, ...queries) => proved(`test/fixtures/time/${file}`, ...queries);
const overTime = {
  "service.sm": exported(
    await timeCase("service.sm", 'S>=0.9999 ["available"]', 'P=? [F[10,20] "lost"]', 'R{"copies"}=? [I=2.5]'),
  ),
  "machine.nm": exported(await timeCase("machine.nm", ...bothWays("R=? [S]"), 'LRAmax=? ["broken"]', "Rmax=? [C<=10]")),
};
// Its thousands of steps would take the kernel half a minute.
const year = exported(await timeCase("service.sm", 'P<0.00011 [F<=8760 "lost"]'), true);
const manual = exported(await proved("examples/tree.pcfg", "P<0.62 [F terminated]", "T=? [F terminated]"));

const heavy = structuredClone(WRITTEN_VALID.cost);
heavy.model.rules[0][2] = "0.34";

const longRules = Array.from({ length: 100 }, (_, at) => ["s", `A${at}`, "1", "s", []]);
longRules.push(["s", "Z", "1e-400", "s", longRules.map((rule) => rule[1])]);
const long = {
  format: "ppcert/1",
  model: { kind: "ppda", start: ["s", "Z"], rules: longRules },
  proofs: [
    {
      claims: [{ of: "termination", op: "<=", bound: "1e-400" }],
      upper: { return: longRules.map(([, symbol, weight]) => ["s", symbol, "s", weight]) },
    },
  ],
};

// In a doc comment, Lean would take this name for a broken link.
const linked = JSON.parse(JSON.stringify(WRITTEN_VALID).replace(/"(x|won|fee)"/g, '"lean-manual://$1"'));

// A tree of size 1 has probability 2/3, and one of size 3 has 1/3 · (2/3)² = 4/27.
const TREE_FACTS = `
example : [0, 1, 2, 3].map model.terminatesWithin = [0, 2 / 3, 2 / 3, 22 / 27] := by decide +kernel
example : model.waiting 3 = 1 + 1 / 3 + 1 / 3 := by decide +kernel
example : model.fromStart (model.outcome (fun c => c * c) 3 0) = 2 / 3 + 9 * (4 / 27) := by decide +kernel
example : ∀ ε : Rat, 0 < ε → ∃ k, 1 - ε ≤ model.terminatesWithin k := claim_1_1.2
example : ∀ n, model.waiting n ≤ 3 := claim_1_2.1
`;
// Each try wins with 1/4 and is repeated with 1/2. The way through a loss (1/8) counts only without the stop.
const GAME_FACTS = `
example : [0, 1, 2].map model_1.reachesWithin = [0, 1 / 4, 3 / 8] := by decide +kernel
example : { model_1 with stop := [] }.reachesWithin 2 = 1 / 2 := by decide +kernel
`;
// This scheduler tosses a coin at first. Later it takes a head's last choice, so it needs the history.
// In 1 step it wins only by slow (1/2 · 3/10). In 2 also by slow twice (1/2 · 4/10 · 3/10) or pass and fast (1/2 · 7/10).
const SCHEDULER_FACTS = `
noncomputable def mixing : model_1.Scheduler where
  pick past h := match past, model_1.choicesAt h, (model_1.choicesAt h).getLast? with
    | [], [a, b], _ => [(frac 1 2, a), (frac 1 2, b)]
    | _, _, last => last.toList.map (frac 1 1, ·)
  offered past h := by split <;> simp_all [List.mem_of_getLast?]
  whole past h := by
    split
    · simp only [average, sum]; decide +kernel
    · have some : model_1.choicesAt h ≠ [] := by simp only [Process.choicesAt]; split <;> simp <;> split <;> simp_all
      simp [average, List.getLast?_eq_some_getLast some]
example : [0, 1, 2].map (model_1.run mixing).reachesWithin = [0, 3 / 20, 14 / 25] := by decide +kernel
example : ∀ k, (model_1.run mixing).reachesWithin k ≤ 7 / 10 := claim_1_1 mixing
example : [0, 1, 2].map (model_2.run (model_2.playing strategy_2)).reachesWithin = [0, 0, 7 / 10] := by decide +kernel
example : ∀ ε : Rat, 0 < ε → ∃ k, 7 / 10 - ε ≤ (model_2.run (model_2.playing strategy_2)).reachesWithin k := claim_2_1_strategy
`;
// A toss ends it with 1/2, and each toss costs 1. In the mean of 1 step, 0, 1 and 2 steps have the weights 1, 1 and 1/2.
const TIME_FACTS = `
example : [0, 1, 2].map (model_1.onlyScheduler.hits · [] model_1.start) = [0, 1 / 2, 3 / 4] := by decide +kernel
example : stepsBy model_1.rate (1 / 4) 2 = [(2 / 5, 0), (2 / 5, 1), (1 / 5, 2)] := by decide +kernel
example : stepsBy none 7 2 = [(1, 7)] := by decide +kernel
noncomputable def tossing := { model with cost := some cost_0 : Automaton }.onlyScheduler
example : [0, 1, 2].map (tossing.pays · [] model.start) = [1, 1 / 2, 1 / 4] := by decide +kernel
example : [0, 1, 3].map (tossing.spends · [] model.start) = [0, 1, 7 / 4] := by decide +kernel
`;
// The run pays 3, 0, 3, 0 and so on, and only the steps that pay nothing take time.
const AVERAGE_FACTS = `
example : [0, 1, 2].map (model_1.onlyScheduler.spendsFor model_1.isTarget 9 · [] model_1.start) = [0, 3, 6] := by decide +kernel
`;
// A stop before the window ends the run, even though it is a target. After one step, 1/4 is at the target and 1/2 at head 0.
const WINDOW_FACTS = `
example : [1, 2].map (model_1.onlyScheduler.survives (model_1.onlyScheduler.hits 1) · [] model_1.start) = [3 / 8, 3 / 16] := by decide +kernel
`;

const sources = new Map([
  ...[...valid, ...invalid, ...malformed, ...corrupted, ...sized, ...TIMED_VALID, ...timed].map(
    ({ name, certificate }) => [name, exported(certificate).own],
  ),
  ...compiled.map(({ name, certificate }) => [name, exported(certificate, true).own]),
  ...Object.entries(decided).map(([name, certificate]) => [name, exported(certificate).own]),
  ...Object.entries(overTime).map(([name, { own }]) => [name, own]),
  ["a year", year.own],
  ["manual", manual.own],
  ["long", exported(long).own],
  ["meaning of a tree", exported(WRITTEN_VALID.moments).own + TREE_FACTS],
  ["meaning of a game", exported(WRITTEN_VALID.until).own + GAME_FACTS],
  ["meaning of a scheduler", exported(CHOICES_VALID["greatest-reach"]).own + SCHEDULER_FACTS],
  ["meaning of a time", timedCase("within-a-time").own + TIME_FACTS],
  ["meaning of an average", timedCase("average-over-timed-steps").own + AVERAGE_FACTS],
  ["meaning of a window", timedCase("after-without-end").own + WINDOW_FACTS],
  ["heavy", exported(heavy).own],
  ...["raise", "time-to-label"].map((name) => [`linked ${name}`, exported(linked[name]).own]),
  ["own axiom", "axiom assumed : False\ntheorem claim_1_1 : 1 = 2 := assumed.elim\n"],
]);

let outcomes;

const unusualAxioms = (name) =>
  [...new Set(outcomes.get(name).axioms)].filter((axiom) => !STANDARD_AXIOMS.includes(axiom));

function expectAccepted({ name }) {
  expect(outcomes.get(name).failures, name).toEqual([]);
  expect(unusualAxioms(name), name).toEqual([]);
}

/** Lean goes on after a failed check, so later ones may fail too. The first must be the checker's. */
function expectAgreement({ name, rule, proof, certificate }) {
  if (rule === undefined) return expectAccepted({ name });
  const found = outcomes.get(name).failures;
  for (const failure of found) expect(failure, name).toMatch(/^\d+ \w+$/);
  // The checker tests an entry's mass and its bound together, and Lean tests all the masses first.
  const first = found.filter((failure) => rule !== "upper" || !failure.endsWith("model"))[0];
  expect(first, name).toBe(`${proof + 1} ${checkOf({ rule, proof, certificate })}`);
}

describe("Lean", () => {
  beforeAll(() => {
    outcomes = checkBatch(timedCase("within-a-time").library, sources);
  });

  test("accepts the library", () => expect(outcomes.get("library").failures).toEqual([]));
  test.each([...valid, ...TIMED_VALID])("accepts $name", expectAccepted);
  test.each(invalid)("rejects $name by $rule", expectAgreement);
  test("rejects a head whose mass is above 1", () => expect(outcomes.get("heavy").failures[0]).toBe("1 model"));
  test("reads long tables, long pushes and long numbers", () => expectAccepted({ name: "long" }));
  test.each(["raise", "time-to-label"])("accepts names like links in %s", (name) =>
    expectAccepted({ name: `linked ${name}` }),
  );

  test.each([...sources.keys()].filter((name) => name.startsWith("meaning of")))(
    "finds the %s as worked out on paper",
    (name) => expectAccepted({ name }),
  );

  test.each(["idle.nm", "jobs.ppda"])("accepts what prove writes for %s", (name) => {
    expect(sources.get(name)).toMatch(/: ∀ σ /);
    expect(sources.get(name)).toMatch(/: ∃ σ /);
    expectAccepted({ name });
  });
  test.each(Object.keys(overTime))("accepts what prove writes for %s, with every part", (name) => {
    expect(sources.get(name)).toContain("namespace Part2");
    expectAccepted({ name });
  });
  test("accepts a year in continuous time, as compiled code", () => {
    expect(year.own).toContain(".within model_1.start 8760).lessThan (11 / 100000)");
    expect(outcomes.get("a year").failures).toEqual([]);
  });
  test.each(malformed)("rejects $name", ({ name, fault }) =>
    expect(outcomes.get(name).failures[0]).toBe(SIDE_CONDITIONS[fault]),
  );
  test.each(sized)("agrees with the checker on $name", expectAgreement);

  test.each(compiled)("agrees with the checker on $name, and then trusts the compiler", (judged) => {
    if (judged.rule) return expectAgreement(judged);
    expect(outcomes.get(judged.name).failures).toEqual([]);
    expect(new Set(unusualAxioms(judged.name).map((axiom) => axiom.includes("native_decide")))).toEqual(
      new Set([true]),
    );
  });

  test("accepts the example of docs/lean.md, which needs no import, and the page quotes it", () => {
    expectAccepted({ name: "manual" });
    expect(manual.library).not.toMatch(/^import /m);
    const [, quoted] = /```lean\n(-- state[^]*?)```/.exec(readFileSync("docs/lean.md", "utf8"));
    for (const block of quoted.trim().split("\n\n")) expect(manual.own).toContain(block);
  });

  test("would report a new axiom or an unproved theorem", () => {
    expect(unusualAxioms("own axiom")).toEqual(["assumed"]);
    expect(unusualAxioms("heavy")).toEqual(["sorryAx"]);
  });

  test("agrees with the checker on seeded corruptions", () => {
    expect(new Set(corrupted.map(({ rule }) => rule === undefined)).size).toBe(2);
    corrupted.forEach(expectAgreement);
  });

  test("agrees with the checker on seeded certificates about time", () => {
    expect(new Set(timed.map(({ rule }) => rule === undefined)).size).toBe(2);
    timed.forEach(expectAgreement);
  });
});

test("native_decide is used only on request, and changes only how the checks are run", () => {
  const [kernel, native] = [false, true].map((flag) => exported(WRITTEN_VALID.until, flag));
  expect(kernel.library + kernel.own).not.toContain("native_decide");
  expect(native.library).toContain("compiler is trusted");
  expect(native.own).toBe(kernel.own.replaceAll("decide +kernel", "native_decide").replaceAll("noncomputable ", ""));
});
