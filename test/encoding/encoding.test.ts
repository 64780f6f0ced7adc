import fc from "fast-check";
import { expect, test } from "vitest";
import { formatCertificate } from "../../api/files/certificate-text.js";
import { automatonOf } from "../../model/finite.js";
import { columnOf, expandCertificate, expandModel, finiteOf, packModel } from "../../model/encoding/index.js";
import { flatten, processes } from "../checker/processes.js";

const STATES = [
  [
    {
      moves: [
        ["1/2", 2],
        ["1/2", 1],
      ],
      fee: "2",
    },
    { moves: [["1", 0]], fee: "0" },
  ],
  [{ moves: [], fee: "1" }],
  [
    {
      moves: [
        ["1/2", 2],
        ["1/2", 2],
      ],
      fee: "2",
    },
  ],
];

test("a small model, packed by hand", () =>
  expect(packModel(flatten(STATES)).packed).toEqual({
    choices: [2, 1, 1],
    distributions: [["1/2", "1/2"], ["1"], []],
    rows: [0, 1, 2, 0],
    targets: [2, -1, -1, 2, 0],
    labels: [["goal", [2]]],
    costs: [["fee", { numbers: ["2", "1"], places: [1, 0, 2, 1] }]],
  }));

test("packing loses nothing, and does not depend on the order of the numbers", () =>
  fc.assert(
    fc.property(processes.map(flatten), (finite) => {
      const packed = packModel(finite);
      expect(expandModel(packed)).toEqual(automatonOf(finite));
      expect(packModel(finiteOf(packed))).toEqual(packed);
    }),
  ));

test("expansion keeps the model's own state, and names only true choices", () => {
  const model = { ...packModel(flatten(STATES)), start: ["q", "1"] };
  const upper = { packed: { time: columnOf(3, (head) => ["4", undefined, "4"][head]) } };
  const proof = { claims: [], strategy: { packed: [1, 0, 0] }, upper };
  const plain = expandCertificate({ format: "ppcert/1", model, proofs: [proof] });
  expect(plain.model.start).toEqual(["q", "1"]);
  expect(plain.model.rules[0]).toEqual(["q", "2", "1/2", "q", ["2"]]);
  expect(plain.proofs).toEqual([
    {
      claims: [],
      strategy: { heads: [["q", "0", "1"]] },
      upper: {
        time: [
          ["q", "0", "4"],
          ["q", "2", "4"],
        ],
      },
    },
  ]);
  expect(expandCertificate(plain)).toBe(plain);
});

test("both forms read back the same, with a choice, a claim or a packed list on one line", () => {
  const claim = { of: "time", for: "some", from: [["chain", "0"]], op: ">=", bound: "0" };
  const packed = { format: "ppcert/1", model: packModel(flatten(STATES)), proofs: [{ claims: [claim] }] };
  const plain = expandCertificate(packed);
  const linesOf = (certificate) =>
    formatCertificate(certificate)
      .split("\n")
      .map((line) => line.trim().replace(/,$/, ""));
  for (const certificate of [packed, plain]) expect(JSON.parse(formatCertificate(certificate))).toEqual(certificate);
  for (const item of [claim, ...plain.model.choices]) expect(linesOf(plain)).toContain(JSON.stringify(item));
  expect(linesOf(packed)).toContain('"targets": [2,-1,-1,2,0]');
});
