/** `check` believes nothing that a certificate says about a formula. */
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { exitCodeOf, formatCertificate, prove } from "../../api/index.js";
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
  change(copy.answers, copy);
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
    const stripped = changed(alone, (_, whole) => delete whole.recipe);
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

const fateWith = (answer, op) =>
  answer.parts.find(
    ({ name, certificate }) =>
      /^calls \d$/.test(name) && (certificate.proofs[0].claims[0].op === "=") === (op === ">="),
  );
const productOf = (answer) => answer.parts.at(-1);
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
    ["a stronger claim", ([first]) => (first.claims[0] = "P>=0.27 [XNu ret]"), /not prove its claim P>=0.27/],
    ["the opposite claim", ([first]) => (first.claims[0] = "P<0.26 [XNu ret]"), /not prove its claim P<0.26/],
    ["a claim about something else", ([first]) => (first.claims[0] = "P>=0 [XNd ret]"), /not prove its claim/],
    ["a claim without a threshold", ([first]) => (first.claims[0] = "P=? [XNu ret]"), /not prove its claim/],
    ["another formula", ([first]) => Object.assign(first, { query: "P=? [!XNu ret]", claims: [] }), OTHER_SYSTEM],
    ["a formula that does not parse", ([first]) => (first.query = "P=? [XNu]"), /its answer for P=\? \[XNu\] fails/],
    ["another source", (_, { recipe }) => (recipe.text = MODEL.text.replace("3:4", "4:5")), OTHER_SYSTEM],
    [
      "no proof that a call ends",
      ([, second]) => second.parts.splice(second.parts.indexOf(fateWith(second, ">=")), 1),
      /not prove its claim|not the one/,
    ],
    ["a proof about another automaton", ([first]) => (fateWith(first, "<").certificate = SURE_THING), OTHER_SYSTEM],
    [
      "one recursion's proof for another",
      ([first]) => (fateWith(first, "<").certificate = fateWith(first, ">=").certificate),
      OTHER_SYSTEM,
    ],
    [
      "a false proof of termination",
      ([first]) => fateWith(first, ">=").certificate.proofs[0].upper.return.forEach((row) => (row[3] = "0.5")),
      /upper/,
    ],
    [
      "a true proof that decides nothing",
      ([first]) =>
        (fateWith(first, ">=").certificate.proofs = [{ claims: [{ of: "termination", op: ">=", bound: "0" }] }]),
      /not prove its claim|not the one/,
    ],
    ["a missing proof of termination", ([first]) => delete first.parts[0].certificate, OTHER_SYSTEM],
    [
      "the equations of another formula",
      ([first, second], { model, proofs }) =>
        (productOf(second).certificate = productOf(first).certificate ?? { format: "ppcert/1", model, proofs }),
      OTHER_SYSTEM,
    ],
    [
      "a false proof of the equations",
      ([, second]) => (productOf(second).certificate.proofs[0].upper = { value: [] }),
      /upper/,
    ],
    ["an answer without its equations", ([, second]) => second.parts.pop(), /not prove its claim/],
  ])("%s", async (_, change, reason) => {
    for (const certificate of [alone, mixed]) {
      const { results, problems } = await checkText(changed(certificate, change));
      expect(results).toEqual([]);
      expect(problems).toMatchObject([{ exit: 1, message: expect.stringMatching(reason) }]);
    }
  });

  test("a proof that one of two recursions diverges, as if both did", async () => {
    expect(alone.answers[0].parts[0].name).toBe("calls 0,1");
    const forged = changed(alone, ([first]) => first.parts.splice(1, 2));
    expect((await checkText(forged)).problems).toMatchObject([{ exit: 1 }]);
  });

  test.each([
    ["an answer that is no object", (all) => all.push(3)],
    ["answers in the first format", (_, whole) => (whole.format = "ppcert/1")],
    ["a part with parts", ([, second]) => (productOf(second).certificate = structuredClone(alone))],
  ])("%s is malformed", async (_, change) => {
    expect((await checkText(changed(alone, change))).problems).toMatchObject([{ exit: 2 }]);
  });

  test("plain claims about another model than the source that it carries", async () => {
    const other = (await prove({ ...MODEL, text: MODEL.text.replace("3:4", "1:4") }, { queries: ["ast"] })).certificate;
    const { problems } = await checkText({ ...mixed, model: other.model, proofs: other.proofs });
    expect(problems).toMatchObject([{ exit: 1, message: expect.stringMatching(OTHER_SYSTEM) }]);
  });

  test.each([{ format: "constructor" }, { text: "main(" }, { constants: [["n", "x"]] }])(
    "a source with %o",
    async (fault) => {
      const { problems } = await checkText(changed(alone, (_, { recipe }) => Object.assign(recipe, fault)));
      expect(problems).toMatchObject([{ exit: 2 }]);
    },
  );

  test("a false claim is not saved by the source", async () => {
    const report = await checkText(
      changed(alone, ([first]) => (first.claims[0] = "P>=0.27 [XNu ret]")),
      { model: MODEL },
    );
    expect(report.problems).toMatchObject([{ exit: 1, message: expect.stringContaining("but only the bounds") }]);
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
