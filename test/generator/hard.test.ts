/** Critical and ill-conditioned models, on which doubles fail. */
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { bestSoFar } from "./proposals.js";
import { ask, expectAround, GOLDEN, lines, rational, surd, WALK } from "./support.js";

const twoTo = (exponent) => Fraction.of(2).pow(exponent);
const verdicts = (format, text) =>
  Promise.all(["ast", "past"].map(async (query) => (await ask(format, text, query)).verdict));

/** Nonterminal i has the children that `children` names, with probability `grow`. */
const grammar = (size, grow, children) =>
  lines(
    size,
    (i) =>
      `N${i} -> 'a' [${Fraction.ONE.sub(Fraction.parse(grow))}] | ${children(i)
        .map((j) => `N${j % size}`)
        .join(" ")} [${grow}]`,
  );

describe("critical models", () => {
  test.each([
    ["the binary tree", "T -> 'leaf' [1/2] | T T [1/2]"],
    ["one feeding another", "A -> B [1/2] | A A [1/2]\nB -> C [2/3] | B B B [1/3]\nC -> 'c' [1/2] | C C [1/2]"],
    ["one under a loop", "S -> S T [1/3] | 'end' [2/3]\nT -> 'leaf' [1/2] | T T [1/2]"],
    // The mean matrix has 3/2 and 2/3 off its diagonal.
    ["unequal parts", "A -> B B B [1/2] | 'a' [1/2]\nB -> A A [1/3] | 'b' [2/3]"],
    ["200 nonterminals", grammar(200, "1/3", (i) => [i + 1, 7 * i + 3, i * i])],
  ])("%s terminates almost surely, in infinite expected time", async (_, text) => {
    expect(await verdicts("pcfg", text)).toEqual(["proved", "refuted"]);
  });

  test.each([
    ["0.499999999999999999999", ["proved", "proved"]],
    ["0.500000000000000000001", ["refuted", "refuted"]],
  ])("60 nonterminals that branch with probability %s", async (grow, expected) => {
    expect(
      await verdicts(
        "pcfg",
        grammar(60, grow, (i) => [i + 1, 5 * i + 2]),
      ),
    ).toEqual(expected);
  });

  test("a dense grammar just above the critical point, where every nonterminal has the walk's value", async () => {
    const rules = (i) =>
      lines(8, (k) => `N${i} -> N${(i + k + 1) % 60} N${(i * i + 7 * k) % 60} [0.062500000000000000001]`);
    const text = lines(60, (i) => `${rules(i)}N${i} -> 'a' [0.499999999999999999992]`);
    const answer = await ask("pcfg", text, "P=? [F terminated]", { epsilon: "1e-25" });
    expectAround(answer, rational("499999999999999999992/500000000000000000008"), "1e-25");
  });

  test("random grammars are decided as their mean matrix says", async () => {
    const counts = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(3), fc.nat(3), fc.integer({ min: 1, max: 3 }));
    const seen = new Set();
    const property = fc.asyncProperty(counts, async ([ab, aa, bb, ba]) => {
      const side = (a, b) => `${"A ".repeat(a)}${"B ".repeat(b)}[1/4] | 'w' [3/4]`;
      // The spectral radius of [[aa, ab], [ba, bb]]/4 is below 1 just when det(I − M) > 0.
      const sign = Math.sign((4 - aa) * (4 - bb) - ab * ba);
      seen.add(sign);
      const expected = [sign >= 0, sign > 0].map((holds) => (holds ? "proved" : "refuted"));
      expect(await verdicts("pcfg", `A -> ${side(aa, ab)}\nB -> ${side(ba, bb)}`)).toEqual(expected);
    });
    await fc.assert(property, { numRuns: 60 });
    expect(seen.size).toBe(3);
  });

  test("a double root that is not 1", async () => {
    expect(await ask("pps", "x = 1 + x^2/4", "x=?")).toMatchObject({ lower: "2", upper: "2" });
  });

  test("the total cost of a tree that can grow for ever exceeds any threshold", async () => {
    const text = 'start s T\ns T -> s [1/2] | s T T T [1/2]\ncost "nodes" = s T [1]';
    expect((await ask("ppda", text, 'R{"nodes"}>1e12 [C]')).verdict).toBe("proved");
  });

  test("irrational return probabilities leave ast undecided, with tight bounds and the reason", async () => {
    const text = "start p Z\np Z -> p Z Z [1/2] | p [1/4] | q [1/4]\nq Z -> q Z Z [1/2] | q [1/3] | p [1/6]";
    const options = { effort: 0.01 };
    expect(await ask("ppda", text, "ast", options)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringMatching(/critical/),
    });
    expectAround(
      await ask("ppda", text, "P=? [F terminated]", { ...options, epsilon: "1e-12" }),
      rational("1"),
      "1e-12",
    );
  });
});

test.each([
  ["x = x + 1", "inf"],
  ["x = x^2 + 1", "inf"],
  ["x = x^2 + 0.2500000000000000000001", "inf"],
  ["x = 0.001*y + 1\ny = x*y + 1", "inf"],
  ["x = y*z/2 + 1\ny = 2*y + 1\nz = 1/3", "inf"],
  ["x = y*z + 1\ny = 2*y + 1\nz = z", "1"],
  ["x = x + 1 + y\ny = x*y/4 + 1", "inf"],
  ["x = x^2/2 + 9/8", "inf"],
  ["x = x", "0"],
])("%j has the least solution %s", async (text, value) => {
  expect(await ask("pps", text, "x=?")).toMatchObject({ verdict: "bounded", lower: value, upper: value });
});

describe("precision on demand", () => {
  test("a bias of 1e-21", async () => {
    const at = (p, query) => ask("ppda", WALK, query, { constants: { p } });
    expectAround(await at("0.499999999999999999999", "T=? [F terminated]"), rational("5e20"));
    expect((await at("0.500000000000000000001", "ast")).verdict).toBe("refuted");
  });

  test("epsilon 1e-50", async () => {
    expectAround(
      await ask("pcfg", GOLDEN, "P=? [F terminated]", { epsilon: "1e-50" }),
      surd("-1/2", "1/2", 5),
      "1e-50",
    );
  });

  test("2^-4096, by repeated squaring", async () => {
    const text = `${lines(12, (i) => `x${i} = x${i + 1}^2`)}x12 = 1/2`;
    expectAround(await ask("pps", text, "x0=?"), rational(twoTo(-4096)));
  });

  test("an irrational value far below the least double", async () => {
    expectAround(await ask("pps", "y = 1e-500*x + y/2\nx = 1/4 + x^2/2", "y=?"), surd("2e-500", "-1e-500", 2));
  });

  /** LICS section VIII: Z0 runs the symbol Zn 2^n times. */
  const doubling = (n, states) =>
    lines(n, (i) => states.map((q) => `${q} Z${i} -> ${q} Z${i + 1} Z${i + 1} [1]`).join("\n"));

  test.each([3, 6, 9])("retrying until 2^%i coins all fall heads", async (n) => {
    const coin = `s Z${n} -> s [1/2] | r [1/2]\nr Z${n} -> r [1]\n`;
    const text = `start p Y\np Y -> s Z0 D [1]\ns D -> p [1]\nr D -> p Y [1]\n${doubling(n, ["s", "r"])}${coin}`;
    expectAround(
      await ask("ppda", text, "T=? [F terminated]"),
      rational(twoTo(2 ** n).mul(Fraction.of(2 ** (n + 1) + 1))),
    );
  });

  test.each([3, 6, 9])("a walk whose bias comes from 2^%i steps of a chain", async (n) => {
    const chain = `s Z${n} -> s [3/4] | r [1/4]\nr Z${n} -> r [3/4] | s [1/4]\n`;
    const text = `start p Y\np Y -> s Z0 D [1]\ns D -> p [1]\nr D -> p Y Y [1]\n${doubling(n, ["s", "r"])}${chain}`;
    expectAround(
      await ask("ppda", text, "T=? [F terminated]"),
      rational(twoTo(2 ** n).mul(Fraction.of(2 ** (n + 1) + 1))),
    );
  });

  test("climbing 2,500 steps against the drift", async () => {
    const level = (i) => (i === 0 ? "0" : i === 2500 ? "1" : `x${i}`);
    const text = lines(2499, (i) => `${level(i + 1)} = 0.4*${level(i + 2)} + 0.6*${level(i)}`);
    // The gambler's ruin formula gives about 1e-440.
    const odds = (steps) => Fraction.of(3, 2).pow(steps).sub(Fraction.ONE);
    expectAround(await ask("pps", text, "x1=?"), rational(odds(1).div(odds(2500))));
  });

  test("the Haddad-Monmege chain at N = 100", async () => {
    const arm = (side) =>
      lines(99, (i) => `${side}${i} Z -> ${i < 98 ? `${side}${i + 1} Z` : side} [1/2] | mid Z [1/2]`);
    const text = `start mid Z\nmid Z -> left0 Z [0.7] | right0 Z [0.3]\n${arm("left")}${arm("right")}`;
    expectAround(await ask("ppda", text, "P=? [F terminated & state=left]"), rational("0.7"));
  });
});

test("when the time is up at once, the bounds are still true", () => {
  // The clock stands still just past the deadline, so the grace for a quick lower bound never ends.
  const clock = vi.spyOn(Date, "now").mockReturnValue(1);
  onTestFinished(() => clock.mockRestore());
  const rules = [[], ["T", "T", "T"]].map((push) => ["s", "T", "1/2", "s", push]);
  const model = { kind: "ppda", start: ["s", "T"], rules };
  const [{ lower, upper }] = bestSoFar({ model }, undefined, [{ of: "termination" }], undefined, { deadline: 0 });
  expect([lower, upper].map(surd("-1/2", "1/2", 5))).toEqual([-1, 1]);
  expect(lower.toNumber()).toBeGreaterThan(0.6);
});
