/** Models that are too large to build, as `prove`, `check` and `audit` meet them. */
import { describe, expect, test } from "vitest";
import { audit, check, prove } from "../../api/index.js";
import { Fraction } from "../../common/fraction.js";
import { expectProved, pgcl, pray } from "../programs/support/answers.js";

const limits = { states: 40_000 };
const prism = (text) => ({ text, file: "model.prism" });
const numberOf = (numeral) => Fraction.parse(numeral).toNumber();

/** It comes back from 1 with the chance 1/2 if it drifts away, and surely otherwise. */
const walk = (down) =>
  prism(
    `dtmc module m x : int init 1; [] x>0 -> ${down}:(x'=x-1) + 1-${down}:(x'=x+1); [] x=0 -> true; endmodule rewards true : 1; endrewards`,
  );
const RACE = pgcl(`var x := 2; var y := 2;
  while (x > 0 & y > 0) { { { x := x - 1 } [4/5] { x := x + 1 } } [1/2] { { y := y - 1 } [4/5] { y := y + 1 } } }`);

test.each([
  [
    "an unbounded int",
    walk("2/3"),
    { "P=? [F x=0]": "1", "P=? [x<5 U x=0]": "30/31", "P=? [F<=3 x=0]": "22/27", "R>2.9 [F x=0]": "proved" },
  ],
  [
    "choices",
    prism(
      "mdp module m x : int init 1; y : bool; [] x>0&!y -> 0.5:(x'=x+1) + 0.5:(y'=true); [] x>0&!y -> 0.25:(x'=x+1) + 0.75:(y'=true); endmodule",
    ),
    { "Pmin=? [F y & x>=3]": "1/16", "Pmax=? [F y & x>=3]": "1/4", "P>=0.2 [F y & x>=3]": "refuted" },
  ],
  [
    "two counters",
    RACE,
    { "P=? [F terminated & x=0]": "1/2", "P>=0.999 [F terminated]": "proved", "P=? [F x=0 given F terminated]": "1/2" },
  ],
  [
    "a number that doubles",
    pgcl("var x := 1; var go := true; while (go) { { x := 2 * x } [1/2] { go := false } }"),
    { "P=? [F terminated & x%3=1]": "2/3", "E>10 [x]": "proved" },
  ],
  // The root is a leaf, or both of its children are.
  [
    "the height of a tree",
    pray(
      "int height() { if flip(4//5) return 0; int a = height(); int b = height(); if (a > b) return a + 1; return b + 1; } { int h = height(); }",
    ),
    { "P=? [F terminated & h<=1]": "116/125" },
  ],
])("%s", (_, input, expected) => expectProved(input, expected, { limits, effort: 2 }));

test("in continuous time", async () => {
  const shop = prism("ctmc module m n : int; [] true -> 3:(n'=n+1); [] n>0 -> 1:(n'=n); endmodule");
  // n has a Poisson distribution.
  await expectProved(shop, { "P=? [F=1 n=2]": 4.5 * Math.exp(-3), "P=? [F[1,2] n=0]": Math.exp(-3) }, { limits });
});

test("a number with too many digits is a limit too", () => {
  const doubling = prism(
    "dtmc module m x : int init 1; go : bool init true; [] go -> 0.5:(x'=2*x) + 0.5:(go'=false); endmodule",
  );
  return expectProved(doubling, { "P=? [F !go & mod(x,3)=1]": "2/3" }, { limits: { ...limits, digits: 200 } });
});

test("a variable that only keeps a record is left out of a large part", async () => {
  const counting = prism(
    "dtmc module m x : [0..60] init 30; n : int; [] x>0 & x<60 -> 0.5:(x'=x-1)&(n'=n+1) + 0.5:(x'=x+1)&(n'=n+1); endmodule",
  );
  const { certificate } = await expectProved(counting, { "P=? [F x=0]": "1/2" }, { limits });
  const report = await check({ text: JSON.stringify(certificate), file: "part.json" }, { model: counting });
  expect(report.notes.join()).toContain("61 states explored, and 0 left open");
});

test("an expectation gets a lower bound, and the reason why it gets no other", async () => {
  const {
    results: [result],
    notes,
  } = await prove(walk("2/3"), { limits, queries: ["R=? [F x=0]"] });
  expect(result).toMatchObject({
    verdict: "undecided",
    upper: "inf",
    reason: expect.stringContaining("no upper bound"),
  });
  expect(numberOf(result.lower)).toBeCloseTo(3, 4);
  expect(notes.join("\n")).toMatch(/\d states explored, and 1 left open/);
});

test("where the open states keep their weight, the answer is undecided, with proved bounds", async () => {
  const {
    results: [result],
  } = await prove(walk("1/3"), { limits, queries: ["P=? [F x=0]"] });
  expect(result).toMatchObject({ verdict: "undecided", upper: "1", reason: expect.stringContaining("--effort") });
  expect(numberOf(result.lower)).toBeCloseTo(0.5, 4);
});

test("a question that no part can serve is refused", () =>
  expect(prove(walk("2/3"), { limits, queries: ["P=? [G F x=0]"] })).rejects.toThrow("--max-states"));

test("a fault within the part is reported", () =>
  expect(
    prove(pgcl("var x := 1; var y := 0; while (true) { { x := x * 2 } [1/2] { y := y + 1 / (x - 4) } }"), {
      limits,
      queries: ["P=? [F y<-9]"],
    }),
  ).rejects.toThrow("division by zero"));

describe("the certificate", () => {
  const model = prism(
    `dtmc module m x : int init 1; [] x>0 -> 0.5:(x'=0) + 0.5:(x'=x+1); [] x=0 -> true; endmodule rewards x>0 : 1; endrewards`,
  );
  const made = async (query) =>
    JSON.parse(JSON.stringify((await prove(model, { limits, queries: [query] })).certificate));
  const verdictOn = async (certificate, query, options) =>
    (await check({ text: JSON.stringify(certificate), file: "part.json" }, { queries: [query], ...options })).results[0]
      .verdict;

  test("is checked on just that part, under any limit that holds it", async () => {
    const certificate = await made("P<0.3 [F x=3]");
    expect(await verdictOn(certificate, "P<0.3 [F x=3]", { model })).toBe("proved");
    expect(await verdictOn(certificate, "P<0.3 [F x=3]")).toBe("proved");
  });

  test("says nothing of the states beyond", async () => {
    const certificate = await made("P<0.3 [F x=99999]");
    for (const options of [{ model }, {}])
      expect(await verdictOn(certificate, "P<=0 [F x=99999]", options)).toBe("undecided");
  });

  test("fails if the hint says that an open state was explored", async () => {
    const certificate = await made("P<0.3 [F x=99999]");
    certificate.answers[0].hints.part = [certificate.answers[0].hints.part[0] + 1];
    const { problems } = await check({ text: JSON.stringify(certificate), file: "part.json" }, { model });
    expect(problems).toMatchObject([{ exit: 1, message: expect.stringContaining("not the one") }]);
  });

  test("gives no upper bound on a total, even without its source", async () => {
    const { recipe, ...bare } = await made("R>1.9 [C]");
    expect(await verdictOn({ ...bare, recipe }, "R>1.9 [C]")).toBe("proved");
    for (const certificate of [{ ...bare, recipe }, bare, { ...bare, format: "ppcert/1", answers: undefined }])
      expect(await verdictOn(certificate, "R<=5 [C]")).toBe("undecided");
  });
});

test("one sampled run shows that a far target can be reached", () => {
  const spreading = prism(
    "dtmc module m x : int; n : [0..40]; [] n<40 -> 0.5:(x'=2*x)&(n'=n+1) + 0.5:(x'=2*x+1)&(n'=n+1); endmodule",
  );
  return expectProved(spreading, { "P>0 [F n=40 & x>0]": "proved" }, { limits });
});

test("audit refutes a number with one side", async () => {
  const results = { text: 'query,value\n"P=? [F x=0]",0.4\n', file: "results.csv" };
  const {
    results: [result],
  } = await audit(walk("1/3"), results, { limits });
  expect(result).toMatchObject({ verdict: "refuted", upper: "1" });
});
