/** Automata with choices, against the enumeration of all strategies and against closed forms. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { bestOf, compareEnds, firstOfLeastSolution, optimalValues, processes, selections } from "./enumeration.js";
import { bestSoFar, contains, firstThat, isExact, isTight } from "./proposals.js";

const numRuns = Number(process.env.PPCERT_FUZZ_RUNS ?? 15);
const { ZERO, ONE } = Fraction;

/** `heads` has a list of `{cost, moves: [[weight, next, push], ...]}` for each of the symbols 0, 1, ... */
function automatonOf(heads, labels = []) {
  const choices = heads.flatMap((own, symbol) =>
    own.map(({ cost = "0", moves }, name) => ["s", `${symbol}`, `${name}`, moves, [["price", cost]]]),
  );
  return { kind: "ppda", start: ["s", "0"], rules: [], choices, labels, costs: [["price", []]] };
}

describe.each(["min", "max"])("the %s without recursion", (optimum) => {
  const models = processes({ mostChoices: 3, lossy: false });
  const withMoves = (states, moveTo) =>
    states.map(({ choices }) =>
      choices.map(({ cost, moves }) => ({ cost, moves: moves.map(([p, to]) => [p, ...moveTo(to)]) })),
    );
  function expectExact(model, measure, quantity, value) {
    const enclosure = firstThat(isExact, { model }, measure, [quantity], optimum);
    expect(enclosure && contains(enclosure, value)).toBe(true);
  }

  test.each(["reach", "avoid", "time", "cost", "total"])("of %s is exact", (of) => {
    const property = fc.property(models, (states) => {
      const targets = states.flatMap(({ target }, state) => (target ? [["s", `${state}`]] : []));
      const model = automatonOf(
        withMoves(states, (to) => ["s", [`${to}`]]),
        [["target", targets]],
      );
      const measure = { cost: "price", ...(of !== "total" && { target: "target" }) };
      expectExact(model, measure, { of }, optimalValues(states, of, optimum)[0]);
    });
    fc.assert(property, { numRuns });
  });

  test.each(["termination", "time", "cost"])("of %s is exact where the target is a pop", (of) => {
    const property = fc.property(models, ([first, ...others]) => {
      const states = [{ ...first, target: false }, ...others];
      const model = automatonOf(withMoves(states, (to) => ["s", states[to].target ? [] : [`${to}`]]));
      expectExact(
        model,
        { cost: "price" },
        { of },
        optimalValues(states, of === "termination" ? "reach" : of, optimum)[0],
      );
    });
    fc.assert(property, { numRuns });
  });
});

const SPLITS = [["1"], ["1/2", "1/2"], ["1/3", "2/3"], ["0.2", "0.8"], ["0.9", "0.1"], ["0.2", "0.3", "0.5"]];

const recursive = (exits) =>
  fc.integer({ min: 1, max: 3 }).chain((size) => {
    const push = fc.oneof(fc.constant([]), fc.array(fc.nat(size - 1).map(String), { minLength: 1, maxLength: 3 }));
    const move = fc.tuple(fc.constantFrom(...exits), push);
    const choice = fc
      .tuple(fc.constantFrom(...SPLITS), fc.array(move, { minLength: 3, maxLength: 3 }), fc.constantFrom("1", "2.5"))
      .map(([split, moves, cost]) => ({ cost, moves: split.map((weight, i) => [weight, ...moves[i]]) }));
    return fc.noBias(fc.array(fc.array(choice, { minLength: 1, maxLength: 2 }), { minLength: size, maxLength: size }));
  });

/** Under one strategy: the chance of terminating, by iteration from below. */
function terminationUnder(picks) {
  const sides = picks.map(({ moves }) => moves.map(([p, , push]) => [Fraction.parse(p).toNumber(), push.map(Number)]));
  const step = (x) =>
    sides.map((terms) => terms.reduce((sum, [p, push]) => sum + push.reduce((product, to) => product * x[to], p), 0));
  let x = picks.map(() => 0);
  for (let round = 0; round < 3000; round++) x = step(x);
  return { value: x[0], isSettled: step(x).every((next, i) => next - x[i] < 1e-14) };
}

/** With positive costs, a run terminates at a finite expected cost just if this linear system has a finite solution. */
function costUnder(picks) {
  const count = (moves, to) =>
    Fraction.sum(
      moves.map(([p, , push]) => Fraction.parse(p).mul(Fraction.of(push.filter((own) => own === `${to}`).length))),
    );
  const rows = picks.map(({ moves }) => picks.map((_, to) => count(moves, to)));
  return firstOfLeastSolution(
    rows,
    picks.map(({ cost }) => Fraction.parse(cost)),
  );
}

describe.each(["min", "max"])("the %s under recursion with one exit", (optimum) => {
  test("of termination is tight", () => {
    const property = fc.property(recursive(["s"]), (heads) => {
      const all = selections(heads).map(terminationUnder);
      const value = Math[optimum](...all.map((own) => own.value));
      const { lower, upper } = firstThat(
        isTight,
        { model: automatonOf(heads) },
        undefined,
        [{ of: "termination" }],
        optimum,
      );
      expect(upper.toNumber()).toBeGreaterThanOrEqual(value - 1e-12);
      expect(lower.toNumber()).toBeLessThanOrEqual(value + (all.every(({ isSettled }) => isSettled) ? 1e-9 : 1e-2));
    });
    fc.assert(property, { numRuns });
  });

  test("of the cost is attained by the strategy, and tight if every strategy terminates", () => {
    const property = fc.property(recursive(["s"]), (heads) => {
      const all = selections(heads).map(costUnder);
      const value = bestOf(all, optimum);
      const mustBeTight = optimum === "max" || !all.includes(undefined);
      const attains = (own) => isTight(optimum === "max" ? { ...own, upper: value } : { ...own, lower: value });
      const question = [{ model: automatonOf(heads) }, { cost: "price" }, [{ of: "cost" }], optimum];
      const enclosure = firstThat(mustBeTight ? isTight : attains, ...question);
      expect(enclosure && contains(enclosure, value)).toBe(true);
    });
    fc.assert(property, { numRuns });
  });
});

test("with several exits the kernel accepts the proposal, and the bounds are in order", () => {
  const quantities = fc.constantFrom(
    { of: "termination" },
    { of: "return", state: "s" },
    { of: "cost" },
    { of: "total" },
    { of: "reach" },
  );
  const property = fc.property(
    recursive(["s", "t"]),
    quantities,
    fc.constantFrom("min", "max"),
    (heads, quantity, optimum) => {
      const model = automatonOf(heads, [["last", [["t", `${heads.length - 1}`]]]]);
      model.rules = heads.flatMap((_, symbol) => [
        ["t", `${symbol}`, "3/4", "t", []],
        ["t", `${symbol}`, "1/4", "s", [`${symbol}`]],
      ]);
      const measure = quantity.of === "reach" ? { target: "last" } : { cost: "price" };
      const [{ lower, upper }] = bestSoFar({ model }, measure, [quantity], optimum);
      expect(compareEnds(lower, upper)).toBeLessThanOrEqual(0);
    },
  );
  fc.assert(property, { numRuns });
});

const split = (p, pushed, cost) => ({
  cost,
  moves: [
    [p, "s", pushed],
    [ONE.sub(Fraction.parse(p)).toString(), "s", []],
  ],
});

test("a critical choice does not keep termination from being exactly sure, or time from being infinite", () => {
  const model = automatonOf([
    [split("1/2", ["1", "1"]), split("1/3", ["0", "0", "0"])],
    [{ moves: [["1", "s", ["0"]]] }],
  ]);
  expect(firstThat(isExact, { model }, undefined, [{ of: "termination" }], "min").lower).toEqual(ONE);
  expect(firstThat(isExact, { model }, undefined, [{ of: "time" }], "min")).toEqual({
    lower: undefined,
    upper: undefined,
  });
});

test("a free critical choice makes the least cost 0", () => {
  const model = automatonOf([[{ cost: "5", moves: [["1", "s", []]] }, split("1/2", ["0", "0"], "0")]]);
  expect(firstThat(isExact, { model }, { cost: "price" }, [{ of: "cost" }], "min").upper).toEqual(ZERO);
});

test("symbols that can pass the turn to each other share an irrational value", () => {
  const pass = (to) => ({
    moves: [
      ["1/2", "s", [to]],
      ["1/2", "s", ["2"]],
    ],
  });
  const model = automatonOf([
    [pass("1"), split("1/2", ["0", "0", "0"])],
    [split("1/2", ["1", "1", "1"]), pass("0")],
    [pass("0")],
  ]);
  const { lower } = firstThat(isTight, { model }, undefined, [{ of: "termination" }], "max");
  expect(lower.toNumber()).toBeCloseTo((Math.sqrt(5) - 1) / 2, 6);
});

test("where the best choice depends on the stack, the search says so", () => {
  const model = automatonOf([
    [
      {
        moves: [
          ["1/2", "s", ["1", "2"]],
          ["1/2", "s", ["1", "3"]],
        ],
      },
    ],
    [{ moves: [["1", "a", []]] }, { moves: [["1", "b", []]] }],
  ]);
  model.rules = [
    ["a", "2", "1", "s", []],
    ["b", "3", "1", "s", []],
  ];
  const search = bestSoFar({ model }, undefined, [{ of: "termination" }], "max");
  let step = search.next();
  expect(step.value).toEqual({ lower: Fraction.parse("1/2"), upper: ONE });
  while (!step.done) step = search.next();
  expect(step.value.obstacle).toMatch(/depend on the stack/);
});
