/** Small numbers take a short cut, which must give just what exact arithmetic does. */
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { Fault, operate, wrap } from "../../frontend/programs/build/operators.js";
import { fromExact } from "../../frontend/programs/build/values.js";
import { read } from "./support/automata.js";

const EDGES = [0n, 3n, 6n, 2n ** 15n, 94906267n, 2n ** 29n, 2n ** 30n, 2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 64n];
const WHOLE = EDGES.flatMap((edge) => [edge - 1n, edge, edge + 1n]).flatMap((n) => [n, -n]);

/** The one form of a value. `toEqual` tells 0 from -0, and a number from a bigint. */
const formOf = (n) => (n > -(2n ** 30n) && n < 2n ** 30n ? Number(n) : n);
const floor = (a, b) => a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);

const DIVISIONS = {
  divide: (a, b) => (a % b === 0n ? a / b : Fraction.of(a, b)),
  quotient: (a, b) => a / b,
  remainder: (a, b) => a - b * (a / b),
  modulo: (a, b) => a - b * floor(a, b),
};
const OTHERS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "=": (a, b) => BigInt(a === b),
  "!=": (a, b) => BigInt(a !== b),
  "<": (a, b) => BigInt(a < b),
  "<=": (a, b) => BigInt(a <= b),
  ">": (a, b) => BigInt(a > b),
  ">=": (a, b) => BigInt(a >= b),
};

test.each(Object.entries({ ...OTHERS, ...DIVISIONS }))("%s agrees with bigints", (op, exactly) => {
  for (const a of WHOLE) {
    const divisors = WHOLE.filter((b) => b !== 0n || op in OTHERS);
    const expected = divisors.map((b) => exactly(a, b)).map((n) => (typeof n === "bigint" ? formOf(n) : n));
    expect(divisors.map((b) => operate(op, fromExact(a), fromExact(b)))).toEqual(expected);
    if (op in DIVISIONS) expect(() => operate(op, fromExact(a), 0)).toThrow(Fault);
  }
});

test.each([1, 2, 16, 29, 30, 31, 32, 33, 64])("words of %i bits wrap", (width) => {
  const size = 2n ** BigInt(width);
  for (const least of [0n, -size / 2n]) {
    const expected = WHOLE.map((n) => formOf(n - size * floor(n - least, size)));
    expect(WHOLE.map((n) => wrap(fromExact(n), width, least < 0n))).toEqual(expected);
  }
});

test("a value that was large or a fraction on the way is the same as one that never was", () => {
  const text = `var x := 0;
    { x := 5 } [1/3] { { x := 1e20; x := x - 1e20 + 5 } [1/2] { x := 5/2; x := 2 * x } }`;
  const { outcomes } = read("pgcl", text).build({ labels: [], outcomes: true });
  expect(outcomes.map(({ condition }) => condition)).toEqual(["x=5"]);
});
