/** A small valid file with most constructs, for the tests that damage text. */
import { build, read } from "../frontend/support.js";
import {
  at,
  automaton,
  call,
  declare,
  edge,
  expected,
  filter,
  model,
  op,
  range,
  reach,
  set,
  to,
  transient,
} from "./support.js";

const cells = declare("c", { kind: "array", base: range(0, "N") }, { op: "ac", var: "i", length: 2, exp: "i" });
const step = edge(
  call("f", at("c", "x")),
  [to(0.5, [set(at("c", "x"), 1, 1), set("t", 2)]), to(0.5, [set("x", 1)], "k")],
  { action: "a" },
);
const json = model(
  [declare("x", range(0, 1)), cells, transient("t", "real", 0)],
  [automaton("m", [step], { locations: [{ name: "l" }, { name: "k", "transient-values": [set("t", 1)] }] })],
  {
    constants: [{ name: "N", type: "int", value: 2 }],
    functions: [{ name: "f", type: "bool", parameters: [{ name: "n", type: "int" }], body: op("<", "n", "N") }],
    "restrict-initial": { exp: op("=", "x", 0) },
    system: { elements: [{ automaton: "m", "input-enable": ["a"] }], syncs: [{ synchronise: ["a"], result: "b" }] },
    properties: [
      { name: "p", expression: filter(op("≥", reach(op("=", "t", 1), { "step-bounds": { upper: "N" } }), 0.5), "∀") },
      { name: "e", expression: filter(expected("t", ["steps", "exit"], { reach: { op: "deadlock" } }), "max") },
    ],
  },
);

export const JANI_SAMPLE = {
  name: "jani",
  text: JSON.stringify(json),
  feed: (text) => ({ model: build(read("m.jani", text), '"m.k"') }),
};
