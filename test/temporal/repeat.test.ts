/** A second reduction of a formula may use the first one's product, and nothing that the first one was told. */
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../api/index.js";
import { load } from "../../api/files/load.js";
import { reduce } from "../../reductions/temporal/index.js";
import { formula } from "../programs/support/automata.js";
import { miniprob } from "./support/asking.js";

const MODEL = miniprob("bool a; main() { f(); } f() { a = 1 {1:3} 0; if (a) { f(); f(); } else {} }");
const [ENDS, DIVERGES] = [
  { lower: "1", upper: "1" },
  { lower: "0", upper: "1/2" },
];

function chancesAfter(loaded, bounds, text = "XNu ret", limits = DEFAULT_LIMITS) {
  const { divergence, chances } = reduce(loaded, formula(text), limits);
  expect(divergence.isOpen(0)).toBe(true);
  if (bounds) divergence.learn([0], bounds);
  return chances();
}

test("the same lessons give the very same system", () => {
  const loaded = load(MODEL, {});
  expect(chancesAfter(loaded, ENDS)).toBe(chancesAfter(loaded, ENDS));
});

test.each([
  ["another fate", DIVERGES, "XNu ret"],
  ["no fate", undefined, "XNu ret"],
  ["another formula", ENDS, "!(XNu ret)"],
])("%s gives what a first reduction would", (_, bounds, text) => {
  const loaded = load(MODEL, {});
  const first = chancesAfter(loaded, ENDS);
  const [second, alone] = [loaded, load(MODEL, {})].map((source) => chancesAfter(source, bounds, text));
  expect(second.system).not.toEqual(first.system);
  expect([second.system, second.isComplete]).toEqual([alone.system, alone.isComplete]);
});

test("a lower limit still refuses", () => {
  const loaded = load(MODEL, {});
  chancesAfter(loaded, ENDS);
  expect(() => chancesAfter(loaded, ENDS, "XNu ret", { ...DEFAULT_LIMITS, states: 1 })).toThrow(/--max-states/);
});
