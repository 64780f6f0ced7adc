/** The checker's numbers against schoolbook fractions. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { add, inverse, isInf, isZero, leq, less, max, min, monus, mul, parse, show } from "../../checker/rational.js";

const gcd = (a, b) => (b === 0n ? a : gcd(b, a % b));
const lowest = ([n, d]) => (d === 0n ? "inf" : `${n / gcd(n, d)}/${d / gcd(n, d)}`);
const shown = (rational) => (show(rational) === "inf" ? "inf" : lowest(show(rational).split("/").map(BigInt)));
const INF = [1n, 0n];
const naiveLeq = ([a, b], [c, d]) => d === 0n || (b !== 0n && a * d <= c * b);
const naive = {
  add: ([a, b], [c, d]) => (b * d === 0n ? INF : [a * d + c * b, b * d]),
  mul: ([a, b], [c, d]) => (a * c === 0n ? [0n, 1n] : [a * c, b * d]),
  monus: ([a, b], [c, d]) => (naiveLeq([a, b], [c, d]) ? [0n, 1n] : [a * d - c * b, b * d]),
  min: (x, y) => (naiveLeq(x, y) ? x : y),
  max: (x, y) => (naiveLeq(x, y) ? y : x),
};
const operations = { add, mul, monus, min, max };

const natural = fc.oneof(fc.bigInt(0n, 12n), fc.bigInt(0n, 10n ** 150n));
/** A numeral, and the fraction that it stands for. */
const numbers = fc.oneof(
  fc.constant(["inf", INF]),
  natural.map((n) => [`${n}`, [n, 1n]]),
  fc.tuple(natural, natural).map(([n, d]) => [`0${n}/0${d + 1n}`, [n, d + 1n]]),
  fc.tuple(natural, fc.nat(999)).map(([n, k]) => [`${n}.${`${k}`.padStart(3, "0")}`, [1000n * n + BigInt(k), 1000n]]),
  fc
    .tuple(natural, fc.nat(9), fc.bigInt(0n, 40n))
    .map(([n, k, e]) => [`${n}.${k}E+${e}`, [(10n * n + BigInt(k)) * 10n ** e, 10n]]),
  fc.tuple(natural, fc.bigInt(0n, 40n)).map(([n, e]) => [`${n}e-${e}`, [n, 10n ** e]]),
);

test("any chain of operations gives the same number and the same order", () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(naive)), numbers, fc.boolean()), { maxLength: 6 });
  const property = fc.property(numbers, steps, ([numeral, fraction], chain) => {
    let [ours, theirs] = [parse(numeral), fraction];
    for (const [name, [text, other], swap] of chain) {
      const order = (pair) => (swap ? pair.reverse() : pair);
      const [a, b] = [order([ours, parse(text)]), order([theirs, other])];
      expect([leq(...a), less(...a)]).toEqual([naiveLeq(...b), !naiveLeq(b[1], b[0])]);
      [ours, theirs] = [operations[name](...a), naive[name](...b)];
    }
    expect(shown(ours)).toBe(lowest(theirs));
    expect(shown(inverse(ours))).toBe(lowest(theirs.toReversed()));
    expect([isZero(ours), isInf(ours)]).toEqual([theirs[0] === 0n, theirs[1] === 0n]);
  });
  fc.assert(property, { numRuns: 1000 });
});

test("a long sum stays over the least common denominator", () => {
  const terms = Array.from({ length: 300 }, (_, i) => parse(["1/6", "1/4", "1/9"][i % 3]));
  expect(show(terms.reduce(add))).toBe("1900/36");
});
