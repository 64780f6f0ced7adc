import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Certificate } from "../../checker/shape.js";
import { validate } from "../../schema/generated/certificate.js";
import { automaton, certificate, system, tree } from "../support/models.js";
import { verdict } from "./support.js";

const ONE = system({ x: "1" });
const HALT = automaton(["a Z 1 b"], { labels: [["l", [["a", "Z"]]]], costs: [["c", [["a", "Z", "1"]]]] });
const withProof = (model, members) => ({
  ...certificate(model),
  proofs: [{ ...certificate(model, {}).proofs[0], ...members }],
});
const claiming = (model, text, measure) => certificate(model, { claims: [text], measure });
const text = JSON.stringify(certificate(ONE, {}));

test.each([
  [certificate(ONE), "schema at /proofs"],
  [certificate(ONE, { claims: [] }), "schema at /proofs/0/claims"],
  [{ ...certificate(ONE, {}), format: "ppcert/3" }, "schema at /format"],
  [{ ...certificate(ONE, {}), extra: 1 }, "schema at "],
  [withProof(ONE, { Upper: {} }), "schema at /proofs/0"],
  [withProof(ONE, { upper: { value: [["x", 1]] } }), "schema at /proofs/0/upper/value/0/1"],
  [withProof(ONE, { upper: { value: [["x", "1", "2"]] } }), "schema at /proofs/0/upper/value/0"],
  [certificate(ONE, { lower: { x: "inf" } }), "schema at /proofs/0/lower/value/0/1"],
  [certificate(ONE, { direction: { x: "inf" } }), "schema at /proofs/0/direction/value/0/1"],
  [certificate(system({ x: "inf" }), {}), "schema at /model/equations/0/1/0/0"],
  [certificate(HALT, { measure: { stop: "l" } }), "schema at /proofs/0/measure"],
  [
    withProof(ONE, {
      upper: {
        value: [
          ["x", "1"],
          ["x", "2"],
        ],
      },
    }),
    "repeated at /proofs/0/upper/value/1: x",
  ],
  [
    withProof(HALT, {
      lower: {
        time: [
          ["a", "Z", "0"],
          ["a", "Z", "0"],
        ],
      },
    }),
    "repeated at /proofs/0/lower/time/1: a Z",
  ],
  [
    certificate(
      {
        kind: "pps",
        equations: [
          ["x", []],
          ["x", []],
        ],
      },
      {},
    ),
    "repeated at /model/equations/1: x",
  ],
  [
    certificate(
      {
        ...HALT,
        labels: [
          ["l", []],
          ["l", []],
        ],
      },
      {},
    ),
    "repeated at /model/labels/1: l",
  ],
  [
    certificate(
      {
        ...HALT,
        costs: [
          [
            "c",
            [
              ["a", "Z", "1"],
              ["a", "Z", "2"],
            ],
          ],
        ],
      },
      {},
    ),
    "repeated at /model/costs/0: c",
  ],
  [certificate(system({ x: "1 y" }), {}), "unknown at /model/equations/0: y"],
  [certificate(ONE, { upper: { x: 1, y: 0 }, claims: ["value y <= 0"] }), "unknown at /proofs/0/claims/0: y"],
  [claiming(HALT, "return c <= 1"), "unknown at /proofs/0/claims/0: c"],
  [certificate(HALT, { measure: { target: "c" } }), "unknown at /proofs/0/measure: c"],
  [certificate(HALT, { measure: { target: "l", stop: "m" } }), "unknown at /proofs/0/measure: m"],
  [certificate(HALT, { measure: { cost: "l" } }), "unknown at /proofs/0/measure: l"],
  [certificate(tree("1/2", "2/3"), {}), "mass at /model/rules/1: 7/6"],
  [certificate(ONE, { upper: { "time a Z": 1 } }), "misplaced at /proofs/0/upper/time/0: time"],
  [certificate(HALT, { upper: { x: 1 } }), "misplaced at /proofs/0/upper/value/0: value"],
  [certificate(ONE, { measure: {} }), "misplaced at /proofs/0/measure: measure"],
  [claiming(ONE, "time >= 0"), "misplaced at /proofs/0/claims/0: time"],
  ...["value x", "reach", "avoid", "mean", "variance"].map((of) => [
    claiming(HALT, `${of} >= 0`),
    `misplaced at /proofs/0/claims/0: ${of.split(" ")[0]}`,
  ]),
  ...["termination", "return b", "total", "mean", "variance"].map((of) => [
    claiming(HALT, `${of} >= 0`, { target: "l", moments: true }),
    `misplaced at /proofs/0/claims/0: ${of.split(" ")[0]}`,
  ]),
  // Malformed outranks rejected, wherever it stands.
  [certificate(ONE, { upper: { x: 0 } }, { claims: ["value y <= 1"] }), "unknown at /proofs/1/claims/0: y"],
  [text.replace('"claims"', '"upper":{},"upper":{},"claims"'), "repeated-key at : upper"],
  [text.replace('"bound"', '"b\\u006fund" \n :"9","bound"'), "repeated-key at : bound"],
  [text.replace(/}$/, ',"meta":{"a":{"b":1},"a":2}}'), "repeated-key at : a"],
  [text.replace(/}$/, ',"meta":["\\\\",{"a":"\\"","a":2}]}'), "repeated-key at : a"],
  [text.replace(/}$/, ',"meta":{"a":{"a":"\\"a\\":{","b":"}"},"b":"a","c":[{"a":1},{"a":2}]}}'), "accepted"],
  [claiming({ ...HALT, start: ["s", "Z"] }, "return s <= 1"), "accepted"],
  [claiming(automaton(["a Z 1 a", "b Z 1 a"]), "return b <= 1"), "accepted"],
])("form %#", (input, expected) => expect(verdict(input)).toBe(expected));

test.each(["", "{", `${text}x`, text.replace("{", "{,")])("%j is not JSON", (input) =>
  expect(verdict(input)).toMatch(/^json/),
);

test.each([
  "-1",
  "+1",
  "1/0",
  "1/00",
  ".5",
  "1.",
  "1/2.0",
  "1e",
  "0x1",
  " 1",
  "1\n",
  "",
  "NaN",
  "Infinity",
  "١",
  "1/2e3",
])("%j is no number", (numeral) =>
  expect(verdict(certificate(ONE, { upper: { x: numeral } }))).toBe("schema at /proofs/0/upper/value/0/1"),
);

describe("the schema and the decoder", () => {
  const rows = { "return a Z b": 1, "time a Z": 1, "reach a Z": 1, "cost a Z": 1, "first a Z b": 1, "second a Z b": 1 };
  const full = {
    upper: rows,
    lower: rows,
    direction: rows,
    exact: { stage: rows, rank: rows },
    infinite: { raise: [rows], direction: rows },
  };
  const samples = [
    certificate(HALT, {
      ...full,
      claims: ["return b <= 1", "mean > 0"],
      measure: { target: "l", stop: "l", cost: "c", moments: true },
    }),
    certificate(system({ x: "1/2 x x + 1" }), { upper: { x: "inf" } }),
  ];
  const placesIn = (value) =>
    typeof value === "object" ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]) : [];
  const isPlainJson = (value) => JSON.parse(JSON.stringify(value));

  test("agree on all but what types cannot say", () => {
    const replacements = fc.constantFrom(
      undefined,
      null,
      1,
      true,
      false,
      "1",
      "text",
      "ppda",
      "pps",
      "value",
      "return",
      [],
      ["1"],
      [["1"]],
      {},
    );
    const beyondTypes = ["pattern", "minItems", "required", "dependencies", "const", "additionalProperties"];
    const seen = { valid: 0, invalid: 0 };
    const property = fc.property(fc.constantFrom(...samples), fc.nat(), replacements, (sample, pick, replacement) => {
      const copy = isPlainJson(sample);
      const places = placesIn(copy);
      const [parent, key] = places[pick % places.length];
      parent[key] = replacement;
      const changed = isPlainJson(copy);
      const [valid, decoded] = [validate(changed), Certificate.decode(changed)];
      seen[valid ? "valid" : "invalid"]++;
      if (valid) expect(decoded.right).toEqual(changed);
      else if (decoded.right) expect(beyondTypes).toContain(validate.errors[0].keyword);
    });
    fc.assert(property, { numRuns: 1500 });
    expect(Math.min(seen.valid, seen.invalid)).toBeGreaterThan(100);
  });

  test.each(samples)("refuse an unknown member of any object, which the decoder alone would keep", (sample) => {
    const copy = isPlainJson(sample);
    const objects = [copy, ...placesIn(copy).map(([parent, key]) => parent[key])].filter(
      (value) => value.constructor === Object,
    );
    expect(validate(copy)).toBe(true);
    for (const object of objects) {
      object.unknown = [];
      expect(validate(copy)).toBe(false);
      delete object.unknown;
    }
  });
});

test.each([
  [{ direction: { "time a Z": 1 } }, "direction"],
  [{ exact: { stage: { "time a Z": 1 } } }, "exact/stage"],
  [{ exact: { rank: { "time a Z": 1 } } }, "exact/rank"],
  [{ infinite: { raise: [{}, { "time a Z": 1 }], direction: {} } }, "infinite/raise/1"],
  [{ infinite: { direction: { "time a Z": 1 } } }, "infinite/direction"],
])("a fault in %j has its own path", (proof, path) => {
  expect(verdict(certificate(ONE, proof))).toBe(`misplaced at /proofs/0/${path}/time/0: time`);
});

test("an unexpected error is thrown on, and is no verdict", () => {
  const broken = Object.defineProperty(certificate(ONE, {}), "model", { get: () => decodeURI("%") });
  expect(() => verdict(broken)).toThrow(URIError);
});

test("a part that a caller leaves undefined is absent", () =>
  expect(verdict(withProof(ONE, { lower: { value: undefined } }))).toBe("accepted"));
