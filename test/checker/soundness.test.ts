/** Whatever the checker accepts, on random models and vectors, encloses the value that plain iteration finds. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { decide } from "../support/decide.js";
import { effortOf } from "../../api/jobs/options.js";
import { checkCertificate } from "../../checker/index.js";
import { iterateAutomaton, iterateSystem, toNumber, valueOf } from "../support/iteration.js";
import { certificate } from "../support/models.js";
import { automata, questions, systems, VARIABLES } from "../support/random-models.js";

const endsOf = (proof, quantity) => Object.values(proof.enclose(quantity).right).map(toNumber);
const vectorOf = (...grid) => fc.record(Object.fromEntries(VARIABLES.map((name) => [name, fc.constantFrom(...grid)])));

/** Iteration creeps up to a critical value, and to an infinite one. The grid's false bounds miss by far more. */
function expectEnclosed(model, proof) {
  const ends = VARIABLES.map((variable) => endsOf(proof, { of: "value", variable }));
  const reached = (x) => ends.every(([lower], i) => x[i] >= Math.min(lower - 0.03, 1000));
  expect(reached(iterateSystem(model, 300_000, reached).x)).toBe(true);
  iterateSystem(model, 100).x.forEach((value, i) => expect(value).toBeLessThanOrEqual(ends[i][1] * (1 + 1e-12)));
}

/** Gives each equation the constant term that makes `point` a fixed point, where there is one. */
function fixing({ equations }, point) {
  const fix = ([name, terms]) => {
    const varying = terms.filter(([, factors]) => factors.length > 0);
    const image = varying.reduce((sum, [c, xs]) => sum + xs.reduce((product, x) => product * point[x], toNumber(c)), 0);
    return [name, image <= point[name] ? [...varying, [String(point[name] - image), []]] : terms];
  };
  return { kind: "pps", equations: equations.map(fix) };
}

const points = vectorOf(0, 0.5, 1, 1, 1, 2);
const lowerRule = { lower: points, direction: vectorOf(1, 1, 2, 4) };
const exact = fc.record({ stage: vectorOf(0, 0, 1), rank: vectorOf(0, 1, 2) });
const infinite = fc.record({
  raise: fc.array(vectorOf(0, 0, 0.25, 1), { maxLength: 2 }),
  direction: vectorOf(0, 0, 1),
});
const isZero = (vector) => Object.values(vector).every((value) => value === 0);

test.each([
  ["upper", { upper: vectorOf(0, 0.5, 1, 2, "inf") }, () => true],
  ["lower", lowerRule, ({ lower }) => !isZero(lower)],
  ["lower by the gap", { lower: points, upper: vectorOf(1, 1.5, 2, 3) }, ({ lower }) => !isZero(lower)],
  // Only a proof that the plain rule rejects rests on an equality.
  [
    "exact lower",
    { ...lowerRule, exact },
    (proof, model) => checkCertificate(certificate(model, { ...proof, exact: undefined })).left,
  ],
  ["infinite", { infinite }, (proof) => !isZero(proof.infinite.direction)],
])("%s on systems", (_, members, isTelling) => {
  let telling = 0;
  const property = fc.property(systems, fc.record(members), (random, proof) => {
    const model = proof.lower ? fixing(random, proof.lower) : random;
    const checked = checkCertificate(certificate(model, proof)).right;
    if (!checked) return;
    if (isTelling(proof, model)) telling++;
    expectEnclosed(model, checked.proofs[0]);
  });
  fc.assert(property, { numRuns: 6000 });
  expect(telling).toBeGreaterThan(20);
});

/** Every list of rows in a proof. */
const tablesIn = (value) =>
  Array.isArray(value?.[0]) ? [value] : typeof value === "object" ? Object.values(value).flatMap(tablesIn) : [];
const scaled = (factor) => (rows, at) =>
  rows[at].splice(-1, 1, String(toNumber(rows[at].at(-1)) * factor).replace("Infinity", "inf"));
const CORRUPTIONS = [
  ...[0, 0.5, 0.999, 1.001, 2].map(scaled),
  (rows, at) => rows.splice(at, 1),
  (rows, at) => rows[at].splice(-1, 1, "1"),
  (rows) => rows.forEach((_, at) => scaled(0.9)(rows, at)),
  (rows) => rows.forEach((_, at) => scaled(1.1)(rows, at)),
];

test("corrupted proofs about automata", () => {
  const seen = { accepted: 0, rejected: 0 };
  const corruptions = fc.array(fc.tuple(fc.constantFrom(...CORRUPTIONS), fc.nat(), fc.nat()), {
    minLength: 12,
    maxLength: 12,
  });
  const property = fc.property(automata, questions, corruptions, (model, { measure, quantities }, changes) => {
    const run = iterateAutomaton(model, measure, 400);
    fc.pre(run.settled);
    const [valid] = decide(
      model,
      quantities.map((quantity) => ({ quantity, measure })),
      effortOf({}),
    ).proofs;
    for (const [corrupt, table, row] of changes) {
      const proof = structuredClone({ ...valid, claims: [{ of: "time", op: ">=", bound: "0" }] });
      const tables = tablesIn(proof);
      const rows = tables[table % tables.length];
      if (rows) corrupt(rows, row % rows.length);
      const checked = checkCertificate({ format: "ppcert/1", model, proofs: [proof] }).right;
      seen[checked ? "accepted" : "rejected"]++;
      for (const quantity of checked ? quantities : []) {
        const [[lower, upper], value] = [endsOf(checked.proofs[0], quantity), valueOf(quantity, run, measure)];
        if (Number.isNaN(value)) continue;
        expect(lower).toBeLessThanOrEqual(value * (1 + 1e-8) + 1e-8);
        expect(upper).toBeGreaterThanOrEqual(value * (1 - 1e-8) - 1e-8);
      }
    }
  });
  fc.assert(property, { numRuns: 120 });
  expect(Math.min(seen.accepted, seen.rejected)).toBeGreaterThan(200);
});
