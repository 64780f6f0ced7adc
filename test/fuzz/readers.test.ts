/** Any input gives a sound result or an input error. PPCERT_FUZZ_RUNS sets the number of inputs for each sample. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { printModel } from "../../frontend/print/index.js";
import { showFormula } from "../../query/show.js";
import { SAMPLES } from "../frontend/samples.js";
import { formula, modelOf } from "../frontend/support.js";

const numRuns = Number(process.env.PPCERT_FUZZ_RUNS ?? 200);
const NO_TIMEOUT = 0;
const NUMERAL = /^(?:inf|-?\d+(?:\/\d+|(?:\.\d+)?(?:e[+-]?\d+)?))$/;

const tokensOf = (text) => text.match(/\w+|[^]/g);
const AWKWARD = ["", "\0", "\u2028", "\ud800", "é", "ε", "−", "__proto__", "constructor", "1e400", "1/0", "-0", "NaN"];
const piece = (text) =>
  fc.oneof(
    fc.constantFrom(...tokensOf(text), ...text.split(/(?<=\n)/)),
    fc.constantFrom(...AWKWARD, ..."\n\t \"'\\#|[](){}*^-+/.,:;=%0179ex"),
    fc.constantFrom(...new Set(SAMPLES.flatMap((sample) => tokensOf(sample.text)))),
  );

const edited = (text, insertion, maxLength) =>
  fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(3), insertion), { minLength: 1, maxLength })
    .map((edits) => edits.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), text));

const damaged = (text) =>
  fc.oneof(
    { weight: 8, arbitrary: edited(text, piece(text), 3) },
    fc.nat(text.length).map((end) => text.slice(0, end)),
    fc.array(piece(text), { maxLength: 20 }).map((pieces) => pieces.join("")),
    fc.string({ unit: "binary" }),
  );

/** One piece many times over, which finds deep recursion and patterns that backtrack. */
const swollen = (text) =>
  edited(
    text,
    fc.array(piece(text), { minLength: 1, maxLength: 2 }).map((pieces) => "".padEnd(50_000, pieces.join(""))),
    1,
  );

function expectSoundModel(model) {
  const quantity = model.kind === "pps" ? { of: "value", variable: model.equations[0][0] } : { of: "termination" };
  const claims = [{ ...quantity, op: ">=", bound: "0" }];
  expect(checkCertificate({ format: "ppcert/1", model, proofs: [{ claims }] }).left).toBeUndefined();
  const reread = modelOf(`printed.${model.kind}`, printModel(model, model.kind));
  expect((reread.rules ?? reread.equations).length).toBe((model.rules ?? model.equations).length);
}

function expectSound({ model, results = [], query }) {
  if (model) expectSoundModel(model);
  for (const { claimed } of results)
    for (const numeral of [claimed.value, claimed.lower, claimed.upper]) expect(numeral ?? "0").toMatch(NUMERAL);
  const asked = query?.question.formula;
  if (asked) expect(formula(showFormula(asked))).toEqual(asked);
}

function outcomeOf(feed, input) {
  try {
    return feed(input);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).not.toMatch(/\n|\[object |undefined/);
    expect(error.place.line ?? 1).toBeLessThanOrEqual(input.split("\n").length);
    return {};
  }
}

describe.each(SAMPLES)("$name, sample %#", ({ text, feed }) => {
  test("is read as it stands", () => expectSound(feed(text)));

  test("when damaged", { timeout: NO_TIMEOUT }, () => {
    fc.assert(
      fc.property(damaged(text), (input) => expectSound(outcomeOf(feed, input))),
      { numRuns },
    );
  });

  test("when swollen", { timeout: NO_TIMEOUT }, () => {
    fc.assert(
      fc.property(swollen(text), (input) => void outcomeOf(feed, input)),
      { numRuns: Math.ceil(numRuns / 50), endOnFailure: true },
    );
  });
});
