import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../common/errors.js";
import { showFormula } from "../../query/show.js";
import { chain, formulaIn, open, statesWhere } from "./support.js";

describe("expressions", () => {
  // `one` is a variable, so each line is tried both as a constant and in generated code.
  const source = open(chain("one : [0..9] init 1;"));
  it.each([
    "0.1 + 0.2*ONE = 0.3",
    "7*ONE/2 = 3.5",
    "1 + 2*3*ONE - 4 - 2 = 1",
    "8/4/2*ONE = 1",
    "mod(-7*ONE, 3) = 2",
    "round(-2.5*ONE) = -2 & round(2.5*ONE) = 3",
    "floor(-7*ONE/2) = -4 & ceil(-7*ONE/2) = -3",
    "-2^(2*ONE) = 4 & 2^3^(2*ONE) = 512",
    "pow(2.0, -2*ONE) = 0.25 & pow(8*ONE/27, 2/3) = 4/9 & pow(0, ONE-1) = 1",
    "pow(-1, 1000000001*ONE) = -1",
    "pow(2, 70*ONE) + 1 - pow(2, 70) = 1",
    "log(1000*ONE, 10) = 3 & log(8*ONE, 4) = 1.5 & log(9*ONE, 1/3) = -2 & log(ONE/8, 4) = -1.5",
    "floor(log(9*ONE, 2)) = 3 & ceil(log(9*ONE, 2)) = 4 & ceil(log(8*ONE, 2)) = 3 & floor(log(ONE/3, 2)) = -2",
    "min(3, ONE, 2.5) = 1 & func(max, ONE, 0.5) = 1",
    "min(ONE) = 1 & max(2.5*ONE) = 2.5",
    "!ONE=2",
    "ONE=2 => ONE=2 => false",
    "(ONE=2 <=> false) = true",
    "(ONE=2 ? 1 : ONE=1 ? 2 : 3) = 2",
    "ONE=1 | 1/(ONE-1) > pow(2, 0.5)",
    "(ONE=1 ? 1 : 1/0) = 1",
  ])("%s", (fact) => {
    expect(statesWhere(source, fact.replaceAll("ONE", "one"))).toEqual(["1"]);
    expect(statesWhere(source, fact.replaceAll("ONE", "1"))).toEqual(["1"]);
  });
});

/** Random expressions, each with its text and its value as a pair of big integers. An error is a thrown string. */
const floor = ([n, d]) => (n - (((n % d) + d) % d)) / d;
const compare = ([a, b], [c, d]) => a * d - c * b;
const node = (show, compute) => (parts) => ({
  text: show(...parts.map(({ text }) => text)),
  value: (state) => compute(...parts.map((part) => () => part.value(state))),
});
const strict = (show, compute) => node(show, (...parts) => compute(...parts.map((part) => part())));
const infix = (op, compute) => strict((a, b) => `(${a} ${op} ${b})`, compute);
const call = (name, compute) => strict((...args) => `${name}(${args})`, compute);
const fail = () => {
  throw "undefined";
};

const RING = [
  infix("+", ([a, b], [c, d]) => [a * d + c * b, b * d]),
  infix("-", ([a, b], [c, d]) => [a * d - c * b, b * d]),
  infix("*", ([a, b], [c, d]) => [a * c, b * d]),
  call("min", (a, b) => (compare(a, b) < 0n ? a : b)),
  call("max", (a, b) => (compare(a, b) > 0n ? a : b)),
];
const DIVIDE = infix("/", ([a, b], [c, d]) => (c === 0n ? fail() : c < 0n ? [-a * d, -b * c] : [a * d, b * c]));
const MOD = call("mod", ([a], [b]) => (b > 0n ? [((a % b) + b) % b, 1n] : fail()));
const ROUNDINGS = [
  call("floor", (a) => [floor(a), 1n]),
  call("ceil", ([n, d]) => [-floor([-n, d]), 1n]),
  call("round", ([n, d]) => [floor([2n * n + d, 2n * d]), 1n]),
];
const RELATIONS = [
  infix("<", (a, b) => compare(a, b) < 0n),
  infix("<=", (a, b) => compare(a, b) <= 0n),
  infix(">", (a, b) => compare(a, b) > 0n),
  infix(">=", (a, b) => compare(a, b) >= 0n),
  infix("=", (a, b) => compare(a, b) === 0n),
  infix("!=", (a, b) => compare(a, b) !== 0n),
];
const lazy = (op, compute) => node((a, b) => `(${a} ${op} ${b})`, compute);
const CONNECTIVES = [
  lazy("&", (a, b) => a() && b()),
  lazy("|", (a, b) => a() || b()),
  lazy("=>", (a, b) => !a() || b()),
  infix("<=>", (a, b) => a === b),
  infix("=", (a, b) => a === b),
  infix("!=", (a, b) => a !== b),
];
const NOT = strict(
  (a) => `(!${a})`,
  (a) => !a,
);
const NEGATE = strict(
  (a) => `(-${a})`,
  ([n, d]) => [-n, d],
);
const IF = node(
  (a, b, c) => `(${a} ? ${b} : ${c})`,
  (a, b, c) => (a() ? b() : c()),
);

const made = (makers, ...parts) => fc.tuple(fc.constantFrom(...makers), ...parts).map(([make, ...rest]) => make(rest));
const leaf = fc.oneof(
  fc.constantFrom("x", "y").map((name) => ({ text: name, value: (state) => [state[name], 1n] })),
  fc.constantFrom(0n, 1n, 2n, 3n, 7n, 2n ** 29n, 2n ** 52n + 1n).map((n) => ({ text: `${n}`, value: () => [n, 1n] })),
);
const int = fc.memo((depth) =>
  depth <= 1
    ? leaf
    : fc.oneof(
        leaf,
        made([...RING, MOD], int(), int()),
        made([NEGATE], int()),
        made(ROUNDINGS, real()),
        made([IF], bool(), int(), int()),
      ),
);
const real = fc.memo((depth) =>
  depth <= 1
    ? made([DIVIDE], leaf, leaf)
    : fc.oneof(made([DIVIDE], int(), int()), made([...RING, DIVIDE], real(), int()), made([IF], bool(), int(), real())),
);
const bool = fc.memo((depth) =>
  depth <= 1
    ? made(RELATIONS, leaf, leaf)
    : fc.oneof(
        made(RELATIONS, int(), fc.oneof(int(), real())),
        made(CONNECTIVES, bool(), bool()),
        made([NOT], bool()),
        made([IF], bool(), bool(), bool()),
      ),
);

describe("random conditions", () => {
  const variables = "x : [-3..3]; y : [0..4];";
  const everywhere = open(chain(variables, "init true endinit"));
  const states = [-3n, -2n, -1n, 0n, 1n, 2n, 3n].flatMap((x) => [0n, 1n, 2n, 3n, 4n].map((y) => ({ x, y })));
  const check = (property) => fc.assert(fc.property(bool(5), property), { numRuns: 150 });

  function expectedStates({ value }) {
    try {
      return states
        .filter(value)
        .map(({ x, y }) => `${x},${y}`)
        .sort();
    } catch (error) {
      if (error !== "undefined") throw error;
    }
  }

  it("hold where plain arithmetic on big integers says so, as labels and as init blocks", () => {
    check((condition) => {
      const expected = expectedStates(condition);
      if (!expected) return void expect(() => statesWhere(everywhere, condition.text)).toThrow(InputError);
      expect(statesWhere(everywhere, condition.text).sort()).toEqual(expected);
      const starts = () => statesWhere(open(chain(variables, `init ${condition.text} endinit`)), "true").sort();
      if (expected.length > 0) expect(starts()).toEqual(expected);
      else expect(starts).toThrow("no state satisfies");
    });
  });

  it("print as text that is read back to the same text and the same meaning", () => {
    check((condition) => {
      const shown = showFormula(formulaIn(everywhere, condition.text));
      expect(showFormula(formulaIn(everywhere, shown))).toBe(shown);
      const expected = expectedStates(condition);
      if (expected) expect(statesWhere(everywhere, shown).sort()).toEqual(expected);
    });
  });
});
