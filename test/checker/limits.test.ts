import { expect, test } from "vitest";
import { automaton, certificate, system } from "../support/models.js";
import { choices, offer, verdict } from "./support.js";

const weighing = (numeral) => certificate(system({ x: numeral }), {});
const range = (length, make) => Array.from({ length }, (_, index) => make(index));

test.each(["1".repeat(30), `0.${"1".repeat(28)}`, `1/${"3".repeat(28)}`, "1e-25", "1E+25"])(
  "%s has 30 digits",
  (numeral) => {
    expect(verdict(weighing(numeral), { digits: 30 })).toBe("accepted");
    expect(verdict(weighing(numeral), { digits: 29 })).toBe(`digits at /model/equations/0: ${numeral}`);
  },
);

test("an enormous exponent is refused by default", () => {
  expect(verdict(weighing("1e-19000"))).toBe("accepted");
  for (const numeral of ["1e-20000", "1e999999999", `1e${"9".repeat(400)}`])
    expect(verdict(weighing(numeral))).toMatch(/^digits/);
});

/** Small certificates that demand much. Each is valid, and takes a size. */
const DEMANDING = {
  "a high power of a long number": (n) =>
    certificate(system({ x: `1${" x".repeat(n)}` }), { upper: { x: `0.${"7".repeat(200)}` } }),
  "a high power of a small number": (n) => certificate(system({ x: `1${" x".repeat(n)}` }), { upper: { x: "1e-900" } }),
  "coprime denominators": (n) =>
    certificate(system({ x: range(n, (i) => `1/${10n ** 40n + BigInt(i)}`).join(" + ") }), { upper: { x: 1 } }),
  "many proofs of a large model": (n) =>
    certificate(system(Object.fromEntries(range(n, (i) => [`x${i}`, ""]))), ...range(n, () => ({ upper: {} }))),
  "many raises": (n) =>
    certificate(system({ x: range(n, () => "1").join(" + ") }), {
      infinite: { raise: range(n, () => ({ x: 1 })), direction: {} },
    }),
  "many raises at a head with many choices": (n) =>
    offer(
      { kind: "ppda", start: ["a", "Z"], rules: [], choices: choices(range(n, (i) => `a Z c${i}: 1 a`)) },
      { picks: ["a Z c0"], infinite: { raise: range(n, () => ({ "time a Z": 1 })), direction: {} } },
    ),
  "many states under many symbols": (n) =>
    certificate(automaton([...range(n, (i) => `a Z 0 a X Y${i}`), ...range(n, (i) => `a X 0 q${i}`)]), {
      upper: Object.fromEntries(range(n, (i) => [`return a X q${i}`, 0])),
    }),
  "a long rule that is never finished": (n) =>
    certificate(
      automaton([`a Z 1 a${" X".repeat(n)}`]),
      ...range(n, () => ({ upper: { "cost a Z": 2, "cost a X": 1 } })),
    ),
};

test.each(Object.keys(DEMANDING))("the work limit stops %s", (name) => {
  expect(verdict(DEMANDING[name](10), { work: 100_000 })).toBe("accepted");
  expect(verdict(DEMANDING[name](1000), { work: 100_000 })).toBe("work at : ");
});

test("one product costs the product of the lengths, and so does a power of ten", () => {
  const times = (weight, y) => certificate(system({ x: `${weight} y`, y: "" }), { upper: { x: "0", y } });
  const long = "7".repeat(15_000);
  expect(verdict(times(long, long))).toMatch(/^upper/);
  expect(verdict(times("7", long), { work: 5000 })).toMatch(/^upper/);
  expect(verdict(times(long, long), { work: 5000 })).toBe("work at : ");
  expect(verdict(weighing("1e17777"), { work: 5000 })).toBe("work at : ");
});
