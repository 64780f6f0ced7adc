/** Queries inside queries, against a reference that iterates over the states of small random models. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { audit, check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { Fraction } from "../../common/fraction.js";
import { answer, answers, expectEncloses, source } from "./support.js";

const SIZE = 4;
const STATES = [...Array(SIZE).keys()];
const state = fc.nat(SIZE - 1);
/** Each choice goes to two states, with the chances 1/3 and 2/3. State s can always reach s + 1. */
const choicesOf = (most: number) =>
  fc.tuple(
    ...STATES.map((s) =>
      fc.array(fc.tuple(fc.constant(Math.min(s + 1, SIZE - 1)), state), { minLength: 1, maxLength: most }),
    ),
  );
const withExits = (most: number) =>
  fc.tuple(choicesOf(most), state).map(([all, last]) => all.with(SIZE - 1, [[last, SIZE - 1]]));

const asPrism = (type, model) =>
  source(
    "m.prism",
    `${type} module m s:[0..${SIZE - 1}];
    ${model.flatMap((own, s) => own.map(([a, b]) => `[] s=${s} -> 1/3:(s'=${a}) + 2/3:(s'=${b});`)).join("\n")} endmodule`,
  );
const asEdges = (model) =>
  source(
    "m.csv",
    `from,to,probability\n${model.flatMap(([[a, b]], s) => (a === b ? [`${s},${a},1`] : [`${s},${a},1/3`, `${s},${b},2/3`])).join("\n")}`,
  );

/** No value of these models comes near a threshold, so doubles decide each. */
const formulas = (optimum) =>
  fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.record({ atom: state }),
      fc.record({ not: tie("formula") }),
      fc.record({ op: fc.constantFrom("&", "|", "=>", "<=>"), left: tie("formula"), right: tie("formula") }),
      fc.record({ path: tie("path"), above: fc.constantFrom(0.207, 0.503, 0.899), optimum }),
      fc.record({ path: tie("path"), quantifier: fc.constantFrom("A", "E") }),
    ),
    path: fc.record({ op: fc.constantFrom("X", "U", "G", "U<=2"), left: tie("formula"), right: tie("formula") }),
  }));

function show(tree, name): string {
  const inner = (part) => `(${show(part, name)})`;
  if ("atom" in tree) return `${name}=${tree.atom}`;
  if (tree.not) return `!${inner(tree.not)}`;
  if (tree.path) return `${tree.quantifier ?? `P${tree.optimum}>${tree.above}`} [${show(tree.path, name)}]`;
  return "XG".includes(tree.op)
    ? `${tree.op} ${inner(tree.right)}`
    : `${inner(tree.left)} ${tree.op} ${inner(tree.right)}`;
}

/** `step` gives a state's value from those of its successors. */
function pathValues(model, { op, left, right }, step): number[] {
  const [stay, goal] = [truths(model, left), truths(model, right)];
  const next = (values) => STATES.map((s) => step(model[s], values));
  if (op === "X") return next(goal.map(Number));
  let values = goal.map(Number);
  for (let round = 0; round < (op === "U<=2" ? 2 : 3000); round++)
    values = next(values).map((value, s) => (op === "G" ? (goal[s] ? value : 0) : goal[s] ? 1 : stay[s] ? value : 0));
  return values;
}
const byChance = (optimum) => (choices, values) =>
  Math[optimum || "max"](...choices.map(([a, b]) => values[a] / 3 + (2 * values[b]) / 3));
const byPaths = (quantifier) => (choices, values) =>
  Math[quantifier === "A" ? "min" : "max"](...choices.flat().map((s) => values[s]));

function truths(model, tree): boolean[] {
  if ("atom" in tree) return STATES.map((s) => s === tree.atom);
  if (tree.not) return truths(model, tree.not).map((truth) => !truth);
  if (tree.quantifier) return pathValues(model, tree.path, byPaths(tree.quantifier)).map(Boolean);
  if (tree.path) return pathValues(model, tree.path, byChance(tree.optimum)).map((value) => value > tree.above);
  const right = truths(model, tree.right);
  return truths(model, tree.left).map(
    (a, s) => ({ "&": a && right[s], "|": a || right[s], "=>": !a || right[s], "<=>": a === right[s] })[tree.op],
  );
}

test.each([
  ["a dtmc", 1, [""], (model) => asPrism("dtmc", model), "s"],
  ["an mdp", 2, ["min", "max"], (model) => asPrism("mdp", model), "s"],
  ["an edge list", 1, [""], asEdges, "state"],
])("random formulas on %s", async (_, most, optima, write, name) => {
  const optimum = fc.constantFrom(...optima);
  const { formula, path } = formulas(optimum);
  const property = fc.asyncProperty(withExits(most), formula, path, optimum, async (model, condition, outer, own) => {
    const [text, chance] = [show(condition, name), `P${own}=? [${show(outer, name)}]`];
    const queries = [text, `filter(count, ${text})`, `filter(sum, 2 - ${chance} * ${name})`];
    const [truth, count, sum] = await answers(write(model), queries, name === "state" ? { start: "0" } : {});
    const expected = truths(model, condition);
    expect(truth.verdict).toBe(expected[0] ? "proved" : "refuted");
    expect([count.lower, count.upper]).toEqual(Array(2).fill(String(expected.filter(Boolean).length)));
    expectEncloses(
      sum,
      pathValues(model, outer, byChance(own)).reduce((total, value, s) => total + 2 - value * s, 0),
    );
  });
  await fc.assert(property, { numRuns: 15 });
});

/** From x = 0 to 4, the chance of winning is x/4. Exploring finds them in the order 2, 1, 3, 0, 4. */
const RUIN = source(
  "ruin.pm",
  `dtmc module m x:[0..4] init 2; [] x>0 & x<4 -> 1/2:(x'=x-1) + 1/2:(x'=x+1); endmodule label "won" = x=4;`,
);
const WIN = 'P=? [F "won"]';

describe("calculations", () => {
  test.each([
    [`${WIN} - 2`, "-1.5"],
    [`filter(min, x - 5 * ${WIN})`, "-1"],
    [`filter(first, ${WIN}, x>0)`, "0.25"],
    [`filter(state, x, filter(argmax, T=? [F x=0 | x=4]))`, "2"],
    [`filter(count, filter(argmin, T=? [F x=0 | x=4]))`, "2"],
    [`filter(avg, ${WIN}, P>=0.5 [F "won"])`, "0.75"],
    [`filter(max, ${WIN} / filter(sum, ${WIN}))`, "0.4"],
    [`filter(sum, P>0 [F "won"] ? 1 / ${WIN} : 0)`, "25/3"],
    [`pow(${WIN}, -2) + floor(7 * ${WIN}) + mod(round(10 * ${WIN}), 3) + min(1, ${WIN})`, "9.5"],
    [`log(${WIN}, 4)`, "-0.5"],
    [`1 / T=? [F "won"]`, "0"],
    [`P=? [F P>=1/4 [F "won"] & P<=1/4 [F "won"]]`, "2/3"],
    [`T=? [F P<1/2 [X x>0 & x<4]]`, "4"],
    ["2^3 + x", "10"],
  ])("%s is %s", async (query, value) => {
    expect(await answer(RUIN, query)).toMatchObject({ verdict: "bounded", lower: value, upper: value });
  });

  test.each([
    [`pow(${WIN}, 0.5)`, Math.SQRT1_2],
    [`pow(10, ${WIN} / 3)`, 10 ** (1 / 6)],
    [`-log(${WIN}, 10)`, Math.log10(2)],
  ])("%s is irrational", async (query, value) => expectEncloses(await answer(RUIN, query), value));

  test("a root is enclosed to many digits", async () => {
    const { lower, upper } = await answer(RUIN, `pow(4 * ${WIN}, 0.5)`, { epsilon: "1e-40" });
    expect([lower, upper].map((end) => Fraction.parse(end).pow(2).compare(Fraction.of(2)))).toEqual([-1, 1]);
  });

  test.each([`1 / (${WIN} - 0.5)`, `0 * T=? [F "won"] >= 0`, `1 - T=? [F "won"]`])("%s has no value", async (query) => {
    expect((await prove(RUIN, { queries: [query], effort: 0.01 })).results).toMatchObject([{ verdict: "undecided" }]);
  });

  test.each([
    [`${WIN} - 2 >= -1.5`, "proved"],
    [`0.6 <= ${WIN}`, "refuted"],
    [`${WIN} < 2`, "proved"],
    [`${WIN} != P=? [F x=0]`, "refuted"],
    [`(A [F "won"])=false`, "proved"],
    [`filter(max, T=? [F "won"]) < inf`, "refuted"],
    [`filter(forall, x=7 => P>0.5 [F "won"])`, "proved"],
    [`filter(exists, x=7 & P>=0 [F "won"])`, "refuted"],
    [`filter(forall, x=0 | 4 / x >= 1 / ${WIN})`, "proved"],
  ])("%s is %s", async (query, verdict) => expect((await answer(RUIN, query)).verdict).toBe(verdict));

  test("print lists the states in PRISM's order, without the zeros", async () => {
    const [some, all] = await answers(RUIN, [`filter(print, ${WIN}, x<3)`, `filter(printall, ${WIN}, x<3)`]);
    expect(some).toMatchObject({
      lower: "0.5",
      states: [
        { state: "x=1", lower: "0.25" },
        { state: "x=2", upper: "0.5" },
      ],
    });
    expect(all.states.map((own) => own.state)).toEqual(["x=0", "x=1", "x=2"]);
  });

  test("the variables of a system combine", async () => {
    const system = source("s.pps", "x = 1/2 x x + 1/4\ny = 1/2 x");
    const [sum, order, both] = await answers(system, ["x + y", "x < y", "x < 0.3 & y > 0.1"]);
    expectEncloses(sum, 1.5 * (1 - Math.SQRT1_2));
    expect([order.verdict, both.verdict]).toEqual(["refuted", "proved"]);
  });

  test("results of a grammar combine too, but do not nest", async () => {
    const grammar = source("g.pcfg", 'S -> S S [2/3] | "a" [1/3]');
    expectEncloses(await answer(grammar, "3 - P=? [F terminated]"), 2.5);
    await expect(prove(grammar, { queries: ["P=? [F P>0.9 [F terminated]]"] })).rejects.toThrow("finitely many states");
  });

  test.each([
    ["-1.5", 0],
    ["-1.6", 1],
    ["1.5", 1],
  ])("an audit of %s exits with %d", async (value, exit) => {
    const results = source("r.csv", `query,value\nP=? [F x=4] - 2,${value}\n`);
    expect(exitCodeOf(await audit(RUIN, results))).toBe(exit);
  });
});

describe("names of properties", () => {
  const ask = (text, query) => prove(RUIN, { props: source("p.props", text), queries: [query] });

  test("stand for their values in each state", async () => {
    const { results } = await ask(`"p": ${WIN}; "likely": "p" > 0.6;`, 'P=? [F "likely"] + "p"');
    expect(results).toMatchObject([{ lower: "7/6" }]);
  });

  test("come before a constant or a variable of the same name", async () => {
    const props = `const int k = 6; "k": ${WIN}; "x": ${WIN};`;
    const lower = async (query) => (await ask(props, query)).results[0].lower;
    expect(await lower('"k" + k')).toBe("6.5");
    expect(await lower('2 * "x"')).toBe("1");
  });

  test.each([
    ['"a": "b" + 1; "b": "a" + 1;', '"a"', "defined by itself"],
    ['"won": P>0 [F "won"];', '!"won"', "both a label and a property"],
    [
      ['"p0": x;', ...Array.from({ length: 30 }, (_, i) => `"p${i + 1}": "p${i}" + "p${i}";`)].join("\n"),
      '"p30"',
      "uses of other",
    ],
  ])("are refused: %#", (text, query, cause) => expect(ask(text, query)).rejects.toThrow(cause));
});

describe("an inner threshold that stays open", () => {
  const INNER = 'P>=1/2 [F "won"]';
  /** Without the inner proofs it is open wherever a bound of [0, 1] leaves it so, which is in every state. */
  async function withoutInnerProofs(query) {
    const { certificate } = await prove(RUIN, { queries: [query] });
    const [stored] = certificate.answers;
    Object.assign(stored, { claims: [], parts: stored.parts.filter(({ name }) => !name.startsWith("inner")) });
    return check({ text: formatCertificate(certificate) }, { queries: [query] });
  }

  test("does not fit a model that took it as decided", async () => {
    const report = await withoutInnerProofs(`P>=1 [F ${INNER}]`);
    expect([exitCodeOf(report), report.results]).toEqual([1, []]);
  });

  // The root of 2 is never exact, so this tie stays open at x=2. It holds at 3 and 4, and fails at 0 and 1.
  const TIE = `pow(4 * ${WIN}, 0.5) >= pow(4 * filter(state, ${WIN}, x=2), 0.5)`;
  test.each([
    [`P=? [X ${TIE}]`, "0.5", "0.5"],
    [`P=? [F ${TIE}]`, "2/3", "1"],
    [`P=? [F !(${TIE})]`, "2/3", "1"],
    [`P=? [G<=0 (${TIE}) <=> x=2]`, "0", "1"],
    [`T=? [F x=0 | ${TIE}]`, "0", "2"],
  ])("bounds %s from both sides", async (query, lower, upper) => {
    const found = await answer(RUIN, query, { effort: 0.001 });
    const distance = (a, b) => Math.abs(Fraction.parse(a).sub(Fraction.parse(b)).toNumber());
    expect(distance(found.lower, lower) + distance(found.upper, upper)).toBeLessThan(1e-9);
  });
});
