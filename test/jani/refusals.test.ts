import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, prove } from "../../api/index.js";
import { ROOT } from "../support/project.js";
import { answer, array, at, automaton, call, declare, edge, expected, fileOf, filter } from "./support.js";
import { model, of, op, range, reach, set, to, transient } from "./support.js";

const VARIABLES = [
  declare("x", range(0, 2), 0),
  transient("t", "int", 0),
  declare("cells", { kind: "array", base: "bool" }, array(true, false)),
];
const plain = model(VARIABLES, [automaton("m", [])]);
const withEdge = (own: object, more = {}) => model(VARIABLES, [automaton("m", [own])], more);
const guarded = (guard, more = {}) => withEdge(edge(guard, [to(1)]), more);
const assigning = (...assignments) => withEdge(edge(true, [to(1, assignments)]));
const giving = (name: string, ...values) =>
  automaton(name, [], { locations: [{ name: "l", "transient-values": values }] });
const defined = (body) => ({
  functions: [{ name: "f", type: "bool", parameters: [{ name: "n", type: "int" }], body }],
});

test.each([
  [{ ...plain, type: "pta" }, /model type "pta"/],
  [{ ...plain, "jani-version": 2 }, /"jani-version" 1/],
  [{ ...plain, features: ["datatypes"] }, /feature "datatypes"/],
  [{ ...plain, "x-speed": 3 }, /member "x-speed"/],
  [{ ...plain, system: undefined }, /lacks the member "system"/],
  [{ ...plain, automata: {} }, /"automata" must be a list/],
  [{ ...plain, variables: [declare("c", "clock", 0)] }, /type "clock"/],
  [{ ...plain, variables: [declare("n", "int")] }, /needs an "initial-value"/],
  [{ ...plain, variables: [...VARIABLES, declare("n", "int", "x")] }, /must be constant/],
  [{ ...plain, constants: [{ name: "x", type: "int", value: 1 }] }, /"x" is declared twice/],
  [{ ...plain, "restrict-initial": { exp: op("=", "t", 0) } }, /transient variable "t"/],
  [{ ...plain, system: { elements: [{ automaton: "n" }] } }, /no automaton "n"/],
  [{ ...plain, system: { ...plain.system, syncs: [{ synchronise: ["a", "a"] }] } }, /one entry for each/],
  [guarded(op("<", "x", "N"), { constants: [{ name: "N", type: "int" }] }), /--const N=/],
  [guarded(op("<", "x", "N"), { constants: [{ name: "N", type: range(0, 1), value: 2 }] }), /outside the range/],
  [withEdge(edge(true, [to(1)], { priority: { exp: 1 } })), /member "priority"/],
  [withEdge(edge(true, [to(1)], { rate: { exp: 1 } })), /"rate" is not supported/],
  [withEdge(edge(true, [to(1)]), { type: "ctmc" }), /needs a "rate"/],
  [withEdge(edge(true, [to(1)], { action: "a" })), /no "syncs"/],
  [withEdge(edge(true, [to(1)], { action: "c" })), /no action "c"/],
  [withEdge(edge(true, [to(1, [], "k")])), /no location "k"/],
  [withEdge(edge(true, [to(0.5)])), /sum to 0.5/],
  [withEdge(edge(true, [to(of("sin", 1))])), /sin.*irrational/],
  [guarded("x"), /a guard must be true or false/],
  [guarded("y"), /no constant or variable "y"/],
  [guarded({ op: "nondet", var: "v", exp: true }), /operator "nondet"/],
  [guarded({ op: "initial" }), /may not use "initial"/],
  [guarded(at("cells", op("+", "x", 2))), /outside an array/],
  [guarded(call("f"), defined(true)), /takes 1 argument/],
  [guarded(call("f", 1), defined(call("f", "n"))), /calls itself/],
  [guarded(true, defined({ op: "xor" })), /operator "xor"/],
  [guarded(at({ op: "ac", var: "i", length: 1e12, exp: true }, 0)), /too large/],
  [assigning(set("x", 3)), /x/],
  [assigning(set("x", 0.5)), /must be an int/],
  [assigning(set("x", op("/", op("+", "x", 1), 2))), /not a whole number/],
  [assigning(set("x", 1), set("x", 2)), /x/],
  [assigning(set("x", { distribution: "Bernoulli", args: [0.5] })), /"distribution"/],
  [assigning(set("cells", array(true))), /different lengths/],
  [assigning(set(at("cells", 2), true)), /outside an array/],
  [model(VARIABLES, [giving("m", set("x", 1))]), /not transient/],
  [model(VARIABLES, [giving("m", set("t", 1)), giving("n", set("t", 2))]), /two automata/],
])("%#: a model is refused with $1, and its line", async (json, message) => {
  const error = await prove(fileOf(json), { queries: ["P=? [F t=7]"], limits: { states: 1000 } }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({
    message: expect.stringMatching(message),
    place: { file: "m.jani", line: expect.any(Number) },
  });
});

test.each([
  ["", /empty/],
  ["[1]", /not a JANI model/],
  ['{"jani-version": 1,\n}', /not valid JSON/],
  ['{"jani-version": 1, "type": "mdp", "type": "dtmc"}', /"type" is repeated/],
  ["[".repeat(100_000), /nested too deeply/],
])("%#: a text is refused with $1", (text, message) =>
  expect(prove({ text, file: "m.jani" })).rejects.toThrow(message),
);

test.each([
  [of("Smin", of("F", true)), /operator "F"/],
  [reach(true, { "time-bounds": { upper: 1 } }), /"time-bounds"/],
  [reach(true, { "step-bounds": { upper: -1 } }), /negative/],
  [
    reach(true, {
      "step-bounds": { upper: 1 },
      "reward-bounds": [{ exp: 1, accumulate: ["steps"], bounds: { upper: 1 } }],
    }),
    /several bounds/,
  ],
  [reach(reach(true)), /where a condition is needed/],
  [op("%", reach(true), 1), /operator "%"/],
  [{ op: "multi", properties: [reach(true)] }, /multi-objective/],
  [{ op: "Emin", exp: "t" }, /needs a "step-instant" or a "time-instant"/],
  [expected("t", ["steps"], { "reward-instants": [] }), /"reward-instants"/],
  [expected("t", ["entry"]), /"entry"/],
  [filter(reach(true), "median"), /"median"/],
  [filter(reach(true), "∀"), /needs truth values/],
])("%#: a property is refused with $1", (property, message) =>
  expect(answer(plain, property)).rejects.toThrow(message),
);

test("a file with some parts replaced, moved or dropped is answered or refused, and never a bug", () => {
  const text = readFileSync(`${ROOT}/examples/courier.jani`, "utf8");
  const slotsOf = (node): [object, string][] =>
    node && typeof node === "object" ? Object.keys(node).flatMap((key) => [[node, key], ...slotsOf(node[key])]) : [];
  const oddities = [
    undefined,
    null,
    -1,
    0,
    0.5,
    1e300,
    true,
    "",
    "__proto__",
    "constructor",
    "ctmc",
    "dtmc",
    [],
    {},
    array(1, 2),
    at("tries", 0),
    { op: "deadlock" },
  ];
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof(
      fc.nat().map((from) => ({ from })),
      fc.constantFrom(...oddities).map((value) => ({ value })),
    ),
  );
  return fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
      const json = JSON.parse(text);
      for (const [place, source] of edits) {
        const slots = slotsOf(json);
        const [[parent, key], [other, name]] = [place, source.from ?? 0].map((index) => slots[index % slots.length]);
        parent[key] = structuredClone("from" in source ? other[name] : source.value);
      }
      const outcome = await prove(fileOf(json), { constants: { N: "2" }, limits: { states: 1000 } }).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.results.length + (outcome.problems?.length ?? 0)).toBeGreaterThan(0);
    }),
    { numRuns: Number(process.env.PPCERT_FUZZ_RUNS ?? 400) },
  );
});
