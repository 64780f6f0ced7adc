/** `check` believes nothing that a certificate says about a formula. */
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { decide } from "../../api/prove/decide.js";
import { DEFAULT_LIMITS, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { load } from "../../api/files/load.js";
import { effortOf } from "../../api/jobs/options.js";
import { reduce } from "../../reductions/temporal/index.js";
import { formula } from "../programs/support/automata.js";
import { checkText, miniprob } from "./support/asking.js";

const MODEL = miniprob(`bool a;
  main() { f(); g(); }
  f() { a = 1 {1:3} 0; if (a) { f(); f(); } else {} }
  g() { a = 1 {3:4} 0; if (a) { g(); g(); g(); } else {} }`);
/** g ends with the least x = 1/4 + 3/4·x³, which is (√21 − 3)/6 = 0.26376… */
const QUERIES = ["P>=0.26 [XNu ret]", "P>=1 [G ((call & f) => XNu ret)]"];

let [alone, mixed] = [];
beforeAll(async () => {
  alone = (await prove(MODEL, { queries: QUERIES })).certificate;
  mixed = (await prove(MODEL, { queries: ["P=? [F terminated]", ...QUERIES] })).certificate;
});

function changed(certificate, change) {
  const copy = structuredClone(certificate);
  change(copy.meta.ppcert.temporal, copy);
  return copy;
}

describe("a valid certificate", () => {
  test("names its formulas, and what is trusted", async () => {
    const report = await checkText(alone);
    expect(exitCodeOf(report)).toBe(0);
    expect(report.trusted).toEqual(["kernel", "frontend", "reduction"]);
    expect(report.results.map(({ title }) => title)).toContain("the probability of XNu ret is at least 0.26");
  });

  test("is the same every time", async () => {
    expect(formatCertificate((await prove(MODEL, { queries: QUERIES })).certificate)).toBe(formatCertificate(alone));
  });

  test("answers queries from its bounds", async () => {
    const queries = ["P<0.27 [XNu ret]", "P>0.3 [XNu ret]", "P>0 [XNd ret]", "P<0.27 [F terminated]"];
    const verdictsOf = async (certificate) =>
      (await checkText(certificate, { model: MODEL, queries })).results.map(({ verdict }) => verdict);
    expect(await verdictsOf(alone)).toEqual(["proved", "refuted", "undecided", "undecided"]);
    expect(await verdictsOf(mixed)).toEqual(["proved", "refuted", "undecided", "proved"]);
  });

  test.each([
    ["other weights", MODEL.text.replace("3:4", "4:5")],
    ["other names", MODEL.text.replaceAll(/\bf\(/g, "h(")],
  ])("is not about a program with %s", async (_, text) => {
    expect(exitCodeOf(await checkText(alone, { model: { ...MODEL, text } }))).toBe(1);
  });

  test("without its source proves only its equations", async () => {
    const stripped = changed(alone, (_, { meta }) => delete meta.ppcert.recipe);
    const report = await checkText(stripped);
    expect(report.trusted).toEqual(["kernel"]);
    expect(report.notes.join()).toContain("only its equations were verified");
    expect(report.results.filter(({ query }) => query.includes("XNu"))).toEqual([]);
    expect(exitCodeOf(await checkText(stripped, { queries: QUERIES }))).toBe(1);
    expect(exitCodeOf(await checkText(stripped, { queries: QUERIES, model: MODEL }))).toBe(0);
  });

  test("is refused past the limit on states, and not called false", async () => {
    const report = await checkText(alone, { limits: { states: 30 } });
    expect(report.problems).toMatchObject([{ exit: 2, message: expect.stringContaining("--max-states") }]);
  });
});

const fateWith = (witness, op) =>
  witness.termination.find(({ certificate }) => certificate.proofs[0].claims[0].op === op);
const SURE_THING = {
  format: "ppcert/1",
  model: { kind: "ppda", start: ["start", "Start"], rules: [["start", "Start", "1", "start", []]] },
  proofs: [
    {
      claims: [{ of: "termination", op: "=", bound: "1" }],
      upper: { return: [["start", "Start", "start", "1"]], time: [["start", "Start", "1"]] },
    },
  ],
};
const OTHER_SYSTEM = /not the one that the source gives/;

describe("a changed certificate is rejected", () => {
  test.each([
    ["a stronger claim", ([first]) => (first.claims[0].bound = "0.27"), /claims a probability of at least 0.27/],
    ["the opposite claim", ([first]) => (first.claims[0].op = "<"), /claims a probability of below 0.26/],
    ["a bound that is no number", ([first]) => (first.claims[0].bound = "0 [true] //"), /no number/],
    ["no claim", ([first]) => (first.claims = []), /incomplete/],
    ["another formula", ([first]) => (first.formula = "!XNu ret"), OTHER_SYSTEM],
    ["a formula that does not parse", ([first]) => (first.formula = "XNu"), /its answer for XNu fails/],
    ["another source", (_, { meta }) => (meta.ppcert.recipe.text = MODEL.text.replace("3:4", "4:5")), OTHER_SYSTEM],
    [
      "no proof that a call ends",
      ([, second]) => second.termination.splice(second.termination.indexOf(fateWith(second, ">=")), 1),
      /claims a probability|not the one/,
    ],
    ["a proof about another automaton", ([first]) => (fateWith(first, "<").certificate = SURE_THING), OTHER_SYSTEM],
    [
      "one recursion's proof for another",
      ([first]) => (fateWith(first, ">=").questions = fateWith(first, "<").questions),
      OTHER_SYSTEM,
    ],
    ["a recursion that is not there", ([first]) => (first.termination[0].questions = [7]), /source lacks/],
    [
      "a false proof of termination",
      ([first]) => fateWith(first, ">=").certificate.proofs[0].upper.return.forEach((row) => (row[3] = "0.5")),
      /upper/,
    ],
    [
      "a true proof that decides nothing",
      ([first]) =>
        (fateWith(first, ">=").certificate.proofs = [{ claims: [{ of: "termination", op: ">=", bound: "0" }] }]),
      /does not decide/,
    ],
    ["a missing proof of termination", ([first]) => delete first.termination[0].certificate, /fails/],
    [
      "the equations of another formula",
      ([first, second], outer) => (second.equations = first.equations ?? { ...outer, meta: {} }),
      OTHER_SYSTEM,
    ],
    ["a false proof of the equations", ([, second]) => (second.equations.proofs[0].upper = { value: [] }), /upper/],
    ["a second answer without equations", ([, second]) => delete second.equations, /incomplete/],
    ["an answer that is no object", (all) => all.push(3), /incomplete/],
  ])("%s", async (_, change, reason) => {
    for (const certificate of [alone, mixed]) {
      const { results, problems } = await checkText(changed(certificate, change));
      expect(results).toEqual([]);
      expect(problems).toMatchObject([{ exit: 1, message: expect.stringMatching(reason) }]);
    }
  });

  test("a proof that one of two recursions diverges, as if both did", async () => {
    const forged = structuredClone(alone);
    const { divergence } = reduce(load(MODEL, {}), formula("XNu ret"), DEFAULT_LIMITS);
    const model = divergence.automatonFor([0, 1]);
    const goal = { quantity: { of: "termination" }, threshold: { op: "<", bound: "1" } };
    const { answers, proofs } = decide(model, [goal], effortOf({}));
    expect(answers[0].verdict).toBe("proved");
    forged.meta.ppcert.temporal[0].termination = [
      { questions: [0, 1], certificate: { format: "ppcert/1", model, proofs } },
    ];
    expect((await checkText(forged)).problems).toMatchObject([
      { exit: 1, message: expect.stringContaining("does not decide") },
    ]);
  });

  test("plain claims about another model than the source that it carries", async () => {
    const other = (await prove({ ...MODEL, text: MODEL.text.replace("3:4", "1:4") }, { queries: ["ast"] })).certificate;
    const { problems } = await checkText({ ...other, meta: mixed.meta });
    expect(problems).toMatchObject([{ exit: 1, message: expect.stringMatching(OTHER_SYSTEM) }]);
  });

  test.each([{ format: "constructor" }, { text: "main(" }, { constants: [["n", "x"]] }])(
    "a source with %o",
    async (fault) => {
      const { problems } = await checkText(changed(alone, (_, { meta }) => Object.assign(meta.ppcert.recipe, fault)));
      expect(problems).toMatchObject([{ exit: 2 }]);
    },
  );

  test("a false claim is not saved by the source", async () => {
    const report = await checkText(
      changed(alone, ([first]) => (first.claims[0].bound = "0.27")),
      { model: MODEL },
    );
    expect(report.problems).toMatchObject([{ exit: 1, message: expect.stringContaining("and proves only") }]);
  });
});

test("verifying a temporal answer needs no code of the generator", async () => {
  const { metafile } = await build({
    entryPoints: ["verify/index.ts"],
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  const files = Object.keys(metafile.inputs);
  expect(files).toContain("reductions/temporal/index.ts");
  expect(files.filter((file) => file.startsWith("generator/"))).toEqual([]);
});
