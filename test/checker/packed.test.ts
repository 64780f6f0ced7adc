/** The compact encoding: what it means, and each way in which it can be ill-formed. */
import { describe, expect, test } from "vitest";
import { automaton, certificate, system } from "../support/models.js";
import { enclosure, verdict } from "./support.js";

/**
 * Head 0 pays 2 to go to 1 (1/4) or 2 (3/4), or pays 3 to go to 1. Head 1 is the goal. Head 2 pays 4 and goes to 1.
 * Head 3 is stuck. So the cost from 0 is 5 or 3.
 */
const PACKED = {
  choices: [2, 1, 1, 1],
  distributions: [["1/4", "3/4"], ["1"], []],
  rows: [0, 1, 1, 1, 2],
  targets: [1, 1, -1, 0, 0],
  labels: [
    ["goal", [1]],
    ["odd", [0, 2]],
  ],
  costs: [["fee", { numbers: ["2", "3", "4"], places: [1, 2, 0, 3, 0] }]],
};
const MODEL = { kind: "ppda", start: ["s", "0"], rules: [], packed: PACKED };
const CHAIN = { distributions: [["1"]], rows: [0, 0], targets: [1, 0] };
const FEE = { target: "goal", cost: "fee" };

const column = (...numerals) => ({
  numbers: numerals.map((numeral) => numeral ?? "7"),
  places: numerals.map((numeral, head) => (numeral ? head + 1 : 0)),
});
const withProof = (members, model = MODEL) => ({
  format: "ppcert/1",
  model,
  proofs: [{ claims: [{ of: "time", for: "some", op: ">=", bound: "0" }], ...members }],
});
const withModel = (members) => withProof({}, { ...MODEL, ...members });
const withPacked = (members) => withModel({ packed: { ...PACKED, ...members } });
const costing = (atStart, members) =>
  withProof({
    measure: FEE,
    upper: { packed: { cost: column(atStart, "0", "4", null), time: column("2", "0", "1", null) } },
    ...members,
  });
const table = (rows) => test.each(rows)("%s", (_, input, expected) => expect(verdict(input)).toBe(expected));

describe("the meaning", () => {
  const reaching = (rows) => withProof({ measure: { target: "goal" }, upper: { reach: rows } });
  table([
    ["the first choice counts", costing("4"), "upper at cost s 0 under 0: 5 <= 4"],
    [
      "the last choice counts",
      withProof({ measure: FEE, least: { packed: { cost: column("4", null, "4", null) } } }),
      "least at cost s 0 under 1: 3 >= 4",
    ],
    ["a strategy picks by position", costing("3", { strategy: { packed: [1, 0, 0, 0] } }), "accepted"],
    ["and no other choice", costing("3", { strategy: { packed: [0, 0, 0, 0] } }), "upper at cost s 0 under 0: 5 <= 3"],
    ["or by name", costing("3", { strategy: { heads: [["s", "0", "1"]] } }), "accepted"],
    [
      "an only choice has no name, and pays once",
      withProof({ measure: FEE, upper: { packed: { cost: column(null, "0", "3", null) } } }),
      "upper at cost s 2: 4 <= 3",
    ],
    [
      "an only choice pays even at a stop",
      withProof({ measure: { ...FEE, stop: "odd" }, upper: { packed: { cost: column("0", "0", "3", null) } } }),
      "upper at cost s 2: 4 <= 3",
    ],
    [
      "place 0 is absent, and so inf in upper",
      withProof({ measure: FEE, upper: { packed: { cost: column("9", "0", null, null) } } }),
      "upper at cost s 0 under 0: inf <= 9",
    ],
    [
      "the last head counts, and an empty list is stuck",
      withProof({ upper: { packed: { time: column(null, null, null, "1") } } }),
      "time-mass at time s 3: 0 = 1",
    ],
    [
      "a label holds at the sums of its gaps",
      withProof({ measure: { target: "odd" }, upper: { packed: { reach: column("1", "0", "0", "0") } } }),
      "upper at reach s 2: 1 <= 0",
    ],
    [
      "a packed lower vector is checked",
      withProof({
        lower: { packed: { time: column(null, null, null, "2") } },
        direction: { packed: { time: column(null, null, null, "1") } },
      }),
      "lower at time s 3: 1 >= 2",
    ],
    ["plain rows name the same heads", reaching([["s", "1", "0"]]), "upper at reach s 1: 1 <= 0"],
    ...[
      ["t", "1"],
      ["s", "01"],
      ["s", "1.0"],
      ["s", "+1"],
      ["s", " 1"],
      ["s", "1 "],
      ["s", "4"],
    ].map((head) => [`${JSON.stringify(head)} is another head`, reaching([[...head, "0"]]), "accepted"]),
    [
      "one past the last head is not the first new one",
      reaching([
        ["t", "1", "0"],
        ["s", "4", "0"],
      ]),
      "accepted",
    ],
    ["such a head is stuck", withProof({ upper: { time: [["s", "4", "1"]] } }), "time-mass at time s 4: 0 = 1"],
    [
      "an exit that a row names is passed on",
      withProof({ upper: { return: [["s", "2", "s", "1"]] } }),
      "upper at return s 0 s under 0: 3/4 <= 0",
    ],
    ["moments need a chain", withProof({ measure: { moments: true } }), "misplaced at /proofs/0/measure: moments"],
    ["and may have one", withProof({ measure: { moments: true } }, { ...MODEL, packed: CHAIN }), "accepted"],
  ]);

  test("claims are about the start, or the heads that they name", () => {
    expect(enclosure(costing("5"), "cost")).toBe("[0, 5]");
    expect(enclosure(costing("5"), "cost", { from: [["s", "2"]] })).toBe("[0, 4]");
    expect(enclosure({ ...costing("5"), model: { ...MODEL, start: ["s", "2"] } }, "cost")).toBe("[0, 4]");
  });

  test("a symbol may have many digits", () => {
    const packed = { distributions: [[]], rows: Array(124).fill(0), targets: [], labels: [["goal", [123]]] };
    const proof = { measure: { target: "goal" }, upper: { reach: [["s", "123", "0"]] } };
    expect(verdict(withProof(proof, { ...MODEL, packed }))).toBe("upper at reach s 123: 1 <= 0");
  });
});

describe("ill-formed", () => {
  const AT = "at /model/packed";
  const PLAIN = automaton(["s 0 1 s"]);
  const four = column("1", "1", "1", "1");
  table([
    ["nothing wrong", withPacked({}), "accepted"],
    ["rules beside it", withModel({ rules: PLAIN.rules }), "schema at /model/rules"],
    ...["choices", "labels", "costs"].map((member) => [
      `${member} beside it`,
      withModel({ [member]: [] }),
      `schema at /model/${member}`,
    ]),
    ["a system", certificate({ ...system({ x: "1" }), packed: CHAIN }, {}), "schema at /model/equations"],
    ["an unknown member", withPacked({ weights: [] }), `schema ${AT}`],
    ["a missing list", withPacked({ targets: undefined }), `schema ${AT}`],
    ["no heads", withModel({ packed: { distributions: [], rows: [], targets: [] } }), `unknown ${AT}: 0`],
    ...["4", "00", "x"].map((symbol) => [
      `a start at ${symbol}`,
      withModel({ start: ["s", symbol] }),
      `unknown ${AT}: ${symbol}`,
    ]),
    ["a head with no choice", withPacked({ choices: [2, 0, 2, 1] }), `schema ${AT}/choices/1`],
    ["more choices than rows", withPacked({ choices: [2, 1, 1, 2] }), `packed ${AT}: length`],
    ["fewer choices than rows", withPacked({ choices: [1, 1, 1, 1] }), `packed ${AT}: length`],
    [
      "counts that fit only modulo 2^32",
      withPacked({ choices: [2 ** 31 - 1, 2 ** 31 - 1, 6, 1] }),
      `packed ${AT}: length`,
    ],
    ["a row past the distributions", withPacked({ rows: [0, 1, 1, 1, 3] }), `packed ${AT}: place`],
    ["a negative row", withPacked({ rows: [0, 1, 1, 1, -1] }), `schema ${AT}/rows/4`],
    ["a mass above 1", withPacked({ distributions: [["1/2", "3/4"], ["1"], []] }), `mass ${AT}: 5/4`],
    ["an infinite weight", withPacked({ distributions: [["inf", "0"], ["1"], []] }), `schema ${AT}/distributions/0/0`],
    ["too few targets", withPacked({ targets: [1, 1, -1, 0] }), `packed ${AT}: length`],
    ["too many targets", withPacked({ targets: [1, 1, -1, 0, 0, 0] }), `packed ${AT}: length`],
    ["the first and the last head as targets", withPacked({ targets: [0, 3, -3, 0, 0] }), "accepted"],
    ["a target below 0", withPacked({ targets: [1, -2, 2, 0, 0] }), `packed ${AT}: head`],
    ["a target past the last head", withPacked({ targets: [1, 3, -3, 0, 0] }), `packed ${AT}: head`],
    ["a target that is no integer", withPacked({ targets: [1, 0.5, 0.5, 0, 0] }), `schema ${AT}/targets/1`],
    ["a label past the last head", withPacked({ labels: [["l", [1, 3]]] }), `packed ${AT}/labels/0: head`],
    ["a head twice in a label", withPacked({ labels: [["l", [1, 0]]] }), `repeated ${AT}/labels/0: l`],
    ["a label that steps back", withPacked({ labels: [["l", [1, -1]]] }), `schema ${AT}/labels/0/1/1`],
    [
      "a label twice",
      withPacked({
        labels: [
          ["l", []],
          ["l", []],
        ],
      }),
      `repeated ${AT}/labels/1: l`,
    ],
    ["a cost twice", withPacked({ costs: [...PACKED.costs, ...PACKED.costs] }), `repeated ${AT}/costs/1: fee`],
    ["a cost by head and not by choice", withPacked({ costs: [["c", four]] }), `packed ${AT}/costs/0: length`],
    [
      "an infinite cost",
      withPacked({ costs: [["c", column("inf", "1", "1", "1", "1")]] }),
      `schema ${AT}/costs/0/1/numbers/0`,
    ],
    ["a short column", withProof({ upper: { packed: { time: column("1") } } }), "packed at /proofs/0/upper: length"],
    [
      "a long column",
      withProof({ least: { packed: { time: column("0", "0", "0", "0", "0") } } }),
      "packed at /proofs/0/least: length",
    ],
    [
      "a place past the numbers",
      withProof({ lower: { packed: { time: { numbers: ["0"], places: [0, 0, 0, 2] } } } }),
      "packed at /proofs/0/lower: place",
    ],
    [
      "inf outside upper",
      withProof({ lower: { packed: { time: column("inf", "0", "0", "0") } } }),
      "schema at /proofs/0/lower/packed/time/numbers/0",
    ],
    ["a column of exits", withProof({ upper: { packed: { return: four } } }), "schema at /proofs/0/upper/packed"],
    [
      "a column of chances in least",
      withProof({ least: { packed: { reach: four } } }),
      "schema at /proofs/0/least/packed",
    ],
    ...["upper", "lower", "least"].map((name) => [
      `rows beside columns in ${name}`,
      withProof({ [name]: { packed: {}, time: [] } }),
      `schema at /proofs/0/${name}/time`,
    ]),
    ["columns for a plain model", withProof({ upper: { packed: {} } }, PLAIN), "misplaced at /proofs/0/upper: packed"],
    [
      "columns for a system",
      withProof(
        { claims: [{ of: "value", variable: "x", op: ">=", bound: "0" }], upper: { packed: {} } },
        system({ x: "" }),
      ),
      "misplaced at /proofs/0/upper: packed",
    ],
    [
      "a packed strategy for a plain model",
      withProof({ strategy: { packed: [0] } }, PLAIN),
      "packed at /proofs/0/strategy: length",
    ],
    ["a short strategy", withProof({ strategy: { packed: [0, 0, 0] } }), "packed at /proofs/0/strategy: length"],
    [
      "a pick past the choices",
      withProof({ strategy: { packed: [2, 0, 0, 0] } }),
      "strategy at /proofs/0/strategy: s 0",
    ],
    [
      "a pick past an only choice",
      withProof({ strategy: { packed: [0, 0, 1, 0] } }),
      "strategy at /proofs/0/strategy: s 2",
    ],
  ]);

  test("a column's numerals are held to the limit on digits", () => {
    const long = withProof({ upper: { packed: { time: column("1e99", null, null, null) } } });
    expect(verdict(long, { digits: 50 })).toBe("digits at /proofs/0/upper: 1e99");
  });
});
