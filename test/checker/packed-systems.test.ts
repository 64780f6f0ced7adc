/** The compact encoding of polynomial systems. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expandCertificate } from "../../model/encoding/index.js";
import { packSystem } from "../support/packed-systems.js";
import { systems, VARIABLES } from "../support/random-models.js";
import { enclosure, verdict } from "./support.js";

/** x = 1/2 + x·y/2, y = 1/4 and z = 0, so x is 4/7. */
const PACKED = { variables: ["x", "y", "z"], weights: ["1/2", "1/4"], sides: [[-1, -1, 0, 1], [-2], []] };
const MODEL = { kind: "pps", equations: [], packed: PACKED };
const claims = [{ of: "value", variable: "x", op: ">=", bound: "0" }];

const values = (numbers, places = [1, 2, 0]) => ({ packed: { value: { numbers, places } } });
const withProof = (members, model = MODEL) => ({ format: "ppcert/1", model, proofs: [{ claims, ...members }] });
const withPacked = (members) => withProof({}, { ...MODEL, packed: { ...PACKED, ...members } });
const withSide = (side) => withPacked({ sides: [[], [], side] });
const table = (rows) => test.each(rows)("%s", (_, input, expected) => expect(verdict(input)).toBe(expected));

describe("the meaning", () => {
  test("both bounds can be exact", () => {
    const solution = values(["4/7", "1/4"]);
    const proof = { upper: solution, lower: solution, direction: values(["1", "1"]) };
    expect(enclosure(withProof(proof), "value x")).toBe("[4/7, 4/7]");
  });

  table([
    ["every term counts", withProof({ upper: values(["1/2", "1/4"]) }), "upper at value x: 9/16 <= 1/2"],
    ["an absent row is 0", withProof({ upper: values(["1"], [1, 0, 0]) }), "upper at value y: 1/4 <= 0"],
    ["so is an absent column", withProof({ upper: { packed: {} } }), "upper at value x: 1/2 <= 0"],
    ["a plain vector is allowed", withProof({ upper: { value: [["x", "1"]] } }), "upper at value y: 1/4 <= 0"],
    [
      "an empty side is 0",
      withProof({ lower: values(["1"], [0, 0, 1]), direction: values(["1"], [0, 0, 1]) }),
      "lower at value z: 0 >= 1",
    ],
  ]);

  const rowsOf = (...numerals) =>
    fc
      .tuple(...VARIABLES.map(() => fc.constantFrom(undefined, ...numerals)))
      .map((drawn) => ({ value: VARIABLES.map((name, i) => [name, drawn[i]]).filter(([, numeral]) => numeral) }));
  const finite = rowsOf("1/4", "1/2", "1", "2");
  const proofs = fc.record(
    {
      upper: rowsOf("1/2", "1", "4", "inf", "inf"),
      lower: finite,
      direction: finite,
      exact: fc.record({ stage: finite, rank: finite }),
      infinite: fc.record({ raise: fc.array(finite, { maxLength: 2 }), direction: finite }),
    },
    { requiredKeys: [] },
  );

  test("is that of the plain form, on random certificates", () => {
    const seen = new Set();
    const drawn = fc.tuple(systems, proofs, fc.subarray(["upper", "lower", "direction", "exact", "infinite"]));
    for (const [model, proof, kept] of fc.sample(drawn, 1000)) {
      const plain = withProof(Object.fromEntries(Object.entries(proof).filter(([key]) => kept.includes(key))), model);
      const expected = enclosure(plain, "value x");
      expect(enclosure(packSystem(plain), "value x")).toBe(expected);
      expect(enclosure(expandCertificate(packSystem(plain)), "value x")).toBe(expected);
      seen.add(expected.startsWith("[") ? "accepted" : expected.split(" ")[0]);
    }
    expect([...seen]).toEqual(expect.arrayContaining(["accepted", "upper", "lower", "contraction", "raise", "growth"]));
  });
});

describe("ill-formed", () => {
  const AT = "at /model/packed";
  const time = { packed: { time: { numbers: [], places: [0, 0, 0] } } };
  const chain = { kind: "ppda", start: ["s", "0"], rules: [], packed: { distributions: [[]], rows: [0], targets: [] } };
  const placements = (vector) => [
    ["upper", { upper: vector }],
    ["lower", { lower: vector }],
    ["direction", { direction: vector }],
    ["exact/stage", { exact: { stage: vector, rank: {} } }],
    ["exact/rank", { exact: { stage: {}, rank: vector } }],
    ["infinite/raise/0", { infinite: { raise: [vector], direction: {} } }],
    ["infinite/direction", { infinite: { raise: [], direction: vector } }],
  ];
  table([
    ["the last weight and the last variable", withSide([-2, 2]), "accepted"],
    ["equations beside it", withProof({}, { ...MODEL, equations: [["x", []]] }), "schema at /model/equations"],
    ["a missing list", withPacked({ weights: undefined }), `schema ${AT}`],
    ["a repeated variable", withPacked({ variables: ["x", "y", "x"] }), `repeated ${AT}/variables/2: x`],
    ["too few sides", withPacked({ sides: [[], []] }), `packed ${AT}: length`],
    ["too many sides", withPacked({ sides: [[], [], [], []] }), `packed ${AT}: length`],
    ["a side that starts with a factor", withSide([0, -1]), `packed ${AT}: place`],
    ["a weight that is not there", withSide([-1, -3]), `packed ${AT}: place`],
    ["a variable that is not there", withSide([-1, 3]), `packed ${AT}: place`],
    ["a fraction of a place", withSide([-1, 0.5]), `schema ${AT}/sides/2/1`],
    ["an infinite weight", withPacked({ weights: ["inf", "1"] }), `schema ${AT}/weights/0`],
    ["a short column", withProof({ upper: values(["1"], [1, 1]) }), "packed at /proofs/0/upper: length"],
    [
      "an infinite lower bound",
      withProof({ lower: values(["inf", "1"]) }),
      "schema at /proofs/0/lower/packed/value/numbers/0",
    ],
    [
      "a column on a plain system",
      withProof({ upper: values(["1"], [1]) }, { kind: "pps", equations: [["x", []]] }),
      "misplaced at /proofs/0/upper: packed",
    ],
    ...placements(time).map(([path, members]) => [
      `an automaton's column in ${path}`,
      withProof(members),
      `schema at /proofs/0/${path}/packed/time`,
    ]),
    ...placements(values([], [0])).map(([path, members]) => [
      `a system's column in an automaton's ${path}`,
      withProof({ ...members, claims: [{ of: "time", op: ">=", bound: "0" }] }, chain),
      `schema at /proofs/0/${path}/packed/value`,
    ]),
  ]);
});
