import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { parseQuery } from "../../query/parse.js";
import { readResults } from "../../frontend/results/index.js";
import { build, read, refusal } from "./support.js";

const reading = (file, text) => (limits) => read(file, text, { limits });
const all = (limits) => ({ ...DEFAULT_LIMITS, ...limits });

test.each([
  ["digits", "a coefficient", 6, reading("m.pps", "x = 0.1234")],
  ["digits", "an exponent", 25, reading("m.ppda", "q Z -> q [1e-20]")],
  ["digits", "a power", 31, reading("m.pps", "x = 2^100")],
  ["digits", "a grammar's weight", 5, reading("g.pcfg", "S -> [1.000]")],
  ["digits", "a chain's probability", 5, reading("c.tra", "1 1\n0 0 1.000")],
  ["digits", "a threshold", 5, (limits) => parseQuery("x<0.123", all(limits))],
  ["digits", "a result", 5, (limits) => readResults("x=0.123", { file: "r", limits: all(limits) })],
  ["degree", "a term", 5, reading("m.pps", "x = x^3 x x")],
  ["degree", "brackets", 7, reading("m.pps", "x = x (1 + x^2)^3")],
  ["degree", "a push", 3, reading("m.ppda", "q Z -> q Z Z Z [1]")],
  ["degree", "a production", 3, reading("g.gr", "1 S S a S b S")],
  ["nesting", "brackets", 3, reading("m.pps", "x = (((x)))")],
  ["nesting", "JSON", 2, (limits) => readResults('[["x", 1]]', { file: "r", limits: all(limits) })],
  ["nesting", "a query", 5, (limits) => parseQuery("P=? [!!!terminated]", all(limits))],
  ["nesting", "a query's brackets", 4, (limits) => parseQuery("P=? [((((true))))]", all(limits))],
  ["states", "multiplying out", 6, reading("m.pps", "x = (1 + x)(1 + y)\ny = 1")],
  ["states", "a chain", 3, reading("c.tra", "3 1\n0 2 1")],
  [
    "states",
    "labelling",
    4,
    (limits) => build(reading("m.ppda", "q Z -> q Z A B [0.5] | q [0.2] | r [0.3]")(limits), "false"),
  ],
])("%s: %s needs exactly %d", (name, _, needed, attempt) => {
  expect(refusal(() => attempt({ [name]: needed }))).toBe("accepted");
  expect(refusal(() => attempt({ [name]: needed - 1 }))).toContain(`--max-${name}`);
});

test.each([
  ["digits", "x = 1e999999999"],
  ["digits", "x = 9^9^9^9"],
  ["digits", `x = ${"1e9000 * ".repeat(100)}1`],
  ["degree", "x = x^1e300"],
  ["nesting", `x = ${"(".repeat(100_000)}`],
  ["nesting", `x = ${"1^".repeat(100_000)}1`],
  ["states", `x = ${"x^10000 + ".repeat(3000)}1`],
  ["states", `x = ${"2^60000 + ".repeat(10_000)}1`],
])("a short text cannot demand too many %s", (name, text) => {
  expect(refusal(() => read("m.pps", text))).toContain(`--max-${name}`);
});

test("a sum of weights cannot grow without bound", () => {
  const text = Array.from({ length: 200 }, (_, i) => `q Z -> q [1/${1000 + i}]`).join("\n");
  expect(refusal(() => read("m.ppda", text))).toBe("accepted");
  expect(refusal(() => read("m.ppda", text, { limits: { digits: 100 } }))).toContain("--max-digits");
});

test("nesting past the stack is refused even when the limit allows it", () => {
  const text = `x = ${"(".repeat(100_000)}`;
  expect(refusal(() => read("m.pps", text, { limits: { nesting: 1e9 } }))).toMatch(/nested too deeply/);
});

test("a word too long for the stack is refused", () => {
  expect(refusal(() => read("g.pcfg", `S -> '${"a".repeat(30_000_000)}`))).toMatch(/too long|not closed/);
});

test("length alone is no obstacle", () => {
  expect(read("m.pps", `x = ${"- - x + ".repeat(150_000)}1`).summary).toBe("1 variable, 150001 terms");
});
