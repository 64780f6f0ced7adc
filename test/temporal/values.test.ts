/** Probabilities with closed forms, verdicts that need an exact argument, and refusals. */
import { describe, expect, test } from "vitest";
import { InputError, prove } from "../../api/index.js";
import { racingClock } from "../support/clock.js";
import { ask, chancesOf, endsOf, expectEnclosed, miniprob, ppda } from "./support/asking.js";

async function expectChances(model, table, options) {
  const results = await chancesOf(model, Object.keys(table), options);
  Object.values(table).forEach((value, i) => expectEnclosed(results[i], value));
}

const verdictsOf = async (model, queries) => (await ask(model, queries)).map(({ verdict }) => verdict);

/** f ends with the least x = 1 − p + p·x², which is min(1, (1 − p)/p). */
const branching = (odds) => miniprob(`bool a; main() { f(); } f() { a = 1 {${odds}} 0; if (a) { f(); f(); } else {} }`);

const tosses = miniprob("bool a; main() { while (true) { a = 1 {1:2} 0; } }");

describe("programs", () => {
  test("what no prefix decides is decided in the limit", () =>
    expectChances(tosses, {
      "(G F a) Xor (G F !a)": "0",
      "(F G a) Xor (G F a)": "1",
      "(G F a) Xor (F G a)": "1",
      "(F G a) Xor (F G !a)": "0",
      "F (a & X (!a & X (a & G F a)))": "1",
      "G !(a & X (!a & X (a & G F a)))": "0",
      "(G F a) Xor (F G F a)": "0",
      "(G F a) <=> (F G F a)": "1",
      "XNd (a & G F a)": "1",
      "XNd (G a)": "0",
    }));

  test("runs that never end count", () =>
    expectChances(branching("3:4"), {
      "XNu ret": "1/3",
      "G F call": "2/3",
      "F G !call": "1/3",
      // Some call returns unless all of them split.
      "F (call & XNu ret)": "1",
      // The outer call splits, and its first callee returns: 3/4 · 1/3.
      "X (XNd (call & XNu ret))": "1/4",
      // It splits, its first callee returns and its second does not: 3/4 · 1/3 · 2/3.
      "X ((XNd (call & XNu ret)) & XNd (call & !XNu ret))": "1/6",
      // An endless descent meets no until.
      "true Ud false": "0",
      "true Uu terminated": "1/3",
    }));

  test("the example asks its own question", async () => {
    // An attempt ends with a = 2/5 + 3/5·q², and a query with q = 3/4·a + 1/4·a·q. So 3q³ + 9q² − 18q + 6 = 0.
    const { results, trusted } = await prove("examples/worker-pool.pomc");
    expectEnclosed(results[0], Math.sqrt(6) - 2);
    expect(trusted).toEqual(["kernel", "frontend", "reduction"]);
  });

  test("a critical recursion ends almost surely, and a barely supercritical one does not", async () => {
    expect(await verdictsOf(branching("1:2"), ["P>=1 [G (call => XNu ret)]"])).toEqual(["proved"]);
    expect(await verdictsOf(branching("500001:1000000"), ["P>=1 [G (call => XNu ret)]"])).toEqual(["refuted"]);
    await expectChances(branching("500001:1000000"), { "G F call": "2/500001" });
  });

  test("each recursion has a fate of its own", () => {
    const procedure = (name, odds) => `${name}() { a = 1 {${odds}} 0; if (a) { ${name}(); ${name}(); } else {} }`;
    const procedures = [procedure("f", "1:3"), procedure("g", "2:3"), procedure("h", "1:2"), procedure("k", "3:4")];
    return expectChances(miniprob(`bool a; main() { f(); g(); h(); k(); } ${procedures.join(" ")}`), {
      "F G f": "0",
      "F G g": "1/2",
      "F G h": "0",
      "F G k": "1/3",
    });
  });

  test("thresholds on the value itself, and next to it", async () => {
    const queries = [">=1/3", ">1/3", "=1/3", ">0.33333333333333333333", "<0.33333333333333333333"];
    const verdicts = await verdictsOf(
      branching("3:4"),
      queries.map((threshold) => `P${threshold} [XNu ret]`),
    );
    expect(verdicts).toEqual(["proved", "refuted", "proved", "proved", "refuted"]);
  });

  test("a failure of probability 1e-40 refutes almost surely", async () => {
    const model = { file: "rare.pgcl", text: "var x := 0; { x := 1 } [1e-40] { x := 2 }" };
    expect(await verdictsOf(model, ["P>=1 [F G x=2]", "P>0 [F G x=1]"])).toEqual(["refuted", "proved"]);
    await expectChances(model, { "F G x=1": "1e-40" });
  });

  test("abort takes positions for ever", () =>
    expectChances(
      { file: "abort.pgcl", text: "var x := 0; { x := 1; abort } [1/4] { x := 2 }" },
      { "G F (x=1 & !terminated)": "1/4" },
    ));

  test("an irrational value is bounded as tightly as asked", async () => {
    const [result] = await ask("examples/worker-pool.pomc", ["P=? [XNu ret]"], { epsilon: "1e-30" });
    // √6 − 2, to 29 digits.
    expect([result.lower, result.upper].map((end) => end.slice(0, 31))).toEqual(
      Array(2).fill("0.44948974278317809819728407470"),
    );
  });
});

describe("other models", () => {
  const walk = ppda(`start s Z
    s Z -> s A [1/2] | s B [1/4]
    s A -> s A [1/2] | s C [1/2]
    s C -> s A [1]
    s B -> t [1]
    label "z" = s Z
    label "a" = s A
    label "b" = s B`);

  test("an ended run stays in its last state, and a stuck one at its last head", () =>
    expectChances(walk, {
      'G F "a"': "1/2",
      'F G "a"': "0",
      'X X X "a"': "3/8",
      'F G "z"': "1/4",
      'X ("b" & X G (terminated & state=t & !"b"))': "1/4",
      '"z"': "1",
    }));

  test("a long push is run from its top", () => {
    const model = ppda(
      'start s Z\ns Z -> s A B C A [1]\ns A -> s [1]\ns B -> s [1]\ns C -> s [1]\nlabel "a" = s A\nlabel "c" = s C',
    );
    return expectChances(model, { 'X ("a" & X X ("c" & X ("a" & X terminated)))': "1" });
  });

  test("a grammar", () =>
    expectChances(
      { file: "tree.pcfg", text: "T -> 'x' [0.25] | T T [0.75]" },
      { "F G !terminated": "2/3", "X X X terminated": "19/64" },
    ));

  test("a chain", () =>
    expectChances(
      { file: "coin.tra", text: "3 5\n0 0 0.5\n0 1 0.25\n0 2 0.25\n1 1 1\n2 2 1\n" },
      { "F G state=1": "1/2", "X X state=1": "3/8" },
    ));
});

describe("honest limits", () => {
  // It ends almost surely, but only just, and in two ways whose chances are irrational.
  const critical = ppda(`start p Z
    p Z -> p Z Z [1/2] | p [1/3] | q [1/6]
    q Z -> q Z Z [1/2] | p [1/10] | q [2/5]`);

  test("an undecided fate gives true bounds and no verdict", async () => {
    const [surely, chance] = await ask(critical, ["P>=1 [G F terminated]", "P=? [X terminated]"], { effort: 0.01 });
    expect(surely).toMatchObject({
      verdict: "undecided",
      upper: "1",
      reason: expect.stringContaining("ends almost surely"),
    });
    expect(endsOf(surely)[0]).toBeGreaterThan(0.999999);
    expectEnclosed(chance, "1/2");
  });

  test("a frame of undecided fate is not taken to end", async () => {
    const [result] = await ask(critical, ["P>0 [F G !terminated]"], { effort: 0.01 });
    expect(result).toMatchObject({ verdict: "undecided", lower: "0" });
  });

  // The product must remember each of the last tosses.
  const remembering = (steps) => [`P=? [G F (a & ${"X ".repeat(steps)}!a)]`];

  test("the product counts against the limit on states", async () => {
    const limited = prove(tosses, { queries: remembering(8), limits: { states: 1000 } });
    await expect(limited).rejects.toThrow(/product .* --max-states/);
    expectEnclosed((await prove(tosses, { queries: remembering(8) })).results[0], "1");
  });

  test("when the time is up, the answer is undecided", async () => {
    racingClock();
    const { results } = await prove(tosses, { queries: remembering(40), timeout: 10 });
    expect(results).toMatchObject([{ verdict: "undecided", lower: "0", upper: "1" }]);
  });

  test.each([
    [branching("1:2"), "XBd call", /the operator XBd is outside/],
    [branching("1:2"), "call HUd ret", /the operator HUd is outside/],
    [branching("1:2"), "G F nothing", /names nothing/],
    [critical, "F XNu terminated", /the operator XNu needs the calls and returns of a program/],
    [critical, 'G F "a"', /no label "a"/],
    [{ file: "x.pps", text: "x = 0.5 + 0.5 * x" }, "G F x", /polynomial system/],
  ])("refusal %#", async (model, text, message) => {
    const error = await prove(model, { queries: [`P=? [${text}]`] }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
