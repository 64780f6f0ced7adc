/** Questions that need a derived model, against walks over all configurations and against closed forms. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { answer, answers, expectEncloses, source } from "./support.js";

const SYMBOLS = ["A", "B", "C"];
const symbol = fc.constantFrom(...SYMBOLS);

/** Each symbol has two moves of weight 1/2, or 1/2 and 1/4, in each of its choices. */
const modelsWith = (pushes, mostChoices: number, leaky = fc.boolean()) =>
  fc.record({
    heads: fc.tuple(
      ...SYMBOLS.map(() =>
        fc.array(fc.record({ first: pushes, second: pushes, leaks: leaky }), { minLength: 1, maxLength: mostChoices }),
      ),
    ),
    costs: fc.tuple(...SYMBOLS.map(() => fc.integer({ min: 1, max: 3 }))),
    goal: symbol,
    bad: symbol,
  });

function asAutomaton({ heads, costs, goal, bad }) {
  const rules = heads.flatMap((choices, i) =>
    choices.map(
      ({ first, second, leaks }, n) =>
        `s ${SYMBOLS[i]} ${choices.length > 1 ? `[c${n}] ` : ""}-> s ${first.join(" ")} [1/2] | s ${second.join(" ")} [${leaks ? "1/4" : "1/2"}]`,
    ),
  );
  const paid = SYMBOLS.map((name, i) => `cost "c" = s ${name} [${costs[i]}/2]`);
  return source(
    "m.ppda",
    ["start s A", ...rules, ...paid, `label "goal" = s ${goal}`, `label "bad" = s ${bad}`].join("\n"),
  );
}

function asPrism({ heads, costs, goal, bad }) {
  const at = (name) => SYMBOLS.indexOf(name);
  const commands = heads.flatMap((choices, i) =>
    choices.map(({ first, second }) => `[] x=${i} -> 1/2:(x'=${at(first[0])}) + 1/2:(x'=${at(second[0])});`),
  );
  const rewards = costs.map((cost, i) => `x=${i} : ${cost}/2;`).join(" ");
  return source(
    "m.nm",
    `mdp module m x:[0..2];\n${commands.join("\n")}\nendmodule rewards "c" ${rewards} endrewards label "goal" = x=${at(goal)}; label "bad" = x=${at(bad)};`,
  );
}

/** The best or worst expectation of `then` after one step. A run that is stuck goes to `stuck`. */
function step(model, [top, ...rest], pick, then, stuck) {
  const moves = model.heads[SYMBOLS.indexOf(top)];
  return pick(
    ...moves.map(
      ({ first, second, leaks }) =>
        then([...first, ...rest]) / 2 + then([...second, ...rest]) / (leaks ? 4 : 2) + (leaks ? stuck / 4 : 0),
    ),
  );
}

function until(model, { from, to, byCost }, pick, stack = ["A"], spent = 0) {
  const [top] = stack;
  if (spent > to || !top) return 0;
  if (top === model.goal && spent >= from) return 1;
  if (top === model.bad) return 0;
  const after = spent + (byCost ? model.costs[SYMBOLS.indexOf(top)] / 2 : 1);
  const waits = !byCost && top === model.goal && from <= to ? 1 : 0;
  return step(model, stack, pick, (next) => until(model, { from, to, byCost }, pick, next, after), waits);
}

function cumulative(model, steps, pick, stack = ["A"]) {
  if (steps === 0 || stack.length === 0) return 0;
  return (
    model.costs[SYMBOLS.indexOf(stack[0])] / 2 +
    step(model, stack, pick, (next) => cumulative(model, steps - 1, pick, next), 0)
  );
}

const windows = fc.record({
  from: fc.constantFrom(0, 0, 1, 2),
  to: fc.integer({ min: 0, max: 4 }),
  byCost: fc.boolean(),
});
const anyPush = fc.array(symbol, { maxLength: 3 });

test.each([
  ["a recursive automaton", modelsWith(anyPush, 1), asAutomaton],
  ["an automaton with choices", modelsWith(fc.array(symbol, { maxLength: 1 }), 2), asAutomaton],
  ["a decision process", modelsWith(fc.tuple(symbol), 2, fc.constant(false)), asPrism],
])("windows on %s agree with a walk over its runs", async (_, models, write) => {
  await fc.assert(
    fc.asyncProperty(models, windows, fc.constantFrom("min", "max"), async (model, window, optimum) => {
      fc.pre(window.from <= window.to);
      const bound = `${window.byCost ? '{"c"}' : ""}[${window.from},${window.to}]`;
      const path = `!"bad" U${bound} "goal"`;
      const opposite = optimum === "min" ? "max" : "min";
      const [within, outside, paid] = await answers(write(model), [
        `P${optimum}=? [${path}]`,
        `P${opposite}=? [!(${path})]`,
        `R{"c"}${optimum}=? [C<=${window.to}]`,
      ]);
      expectEncloses(within, until(model, window, Math[optimum]));
      expectEncloses(outside, 1 - until(model, window, Math[optimum]));
      expectEncloses(paid, cumulative(model, window.to, Math[optimum]));
    }),
    { numRuns: 25 },
  );
});

const TREE = source("t.pcfg", "T -> T T [1/4] | 'leaf' [3/4]");
/** From 1, a fair walk until 0 or 3, which pays 2 for each step. */
const WALK = source(
  "w.pm",
  `dtmc module m x:[0..3] init 1; [] x>0 & x<3 -> 1/2:(x'=x-1) + 1/2:(x'=x+1); endmodule rewards "c" true : 2; endrewards`,
);
const STACK = source("s.ppda", "start q A\nq A -> q B A [1/2] | q [1/2]\nq B -> q B B [1/3] | q [2/3]");

describe("closed forms", () => {
  test.each([
    [TREE, "P=? [F<3 terminated]", 3 / 4],
    [TREE, "P=? [F<=3 terminated]", 3 / 4 + 9 / 64],
    [TREE, "P=? [F[3,3] terminated]", 3 / 4 + 9 / 64],
    [TREE, "P=? [F[2,2] (terminated | false)]", 3 / 4],
    [TREE, "P=? [G<=2 !terminated]", 1 / 4],
    [TREE, 'P=? [F{"terminals"}<=2 terminated]', 3 / 4 + 9 / 64],
    [TREE, 'R{"terminals"}=? [C<=1]', 3 / 4],
    [TREE, "P=? [F depth>2]", (1 / 4) * (1 - 9 / 16)],
    [TREE, "P=? [G 2>=depth]", 1 - (1 / 4) * (1 - 9 / 16)],
    [TREE, "P=? [F depth=0]", 1],
    [STACK, "P=? [F depth>=2]", 1 / 2],
    // A returns to itself with probability 1/2 · 2/3, and gets two Bs with 1/2 · 1/3.
    [STACK, 'P=? [F stack("B B A")]', 1 / 4],
    [STACK, 'P=? [F<=2 stack("B+ A") & depth>2]', 1 / 6],
    [WALK, "P=? [F x=3 given F x=2]", 2 / 3],
    [WALK, "P=? [G x!=2 given F x=0]", 3 / 4],
    [WALK, "P=? [F x=2 given F x=3]", 1],
    [WALK, "T=? [F x=3 given F x=3]", 8 / 3],
    [WALK, "R=? [F x=0 | x=3 given F x=2]", 6],
    [WALK, "T=? [F x=3 given F x=2]", Infinity],
    // The number of steps is geometric with parameter 1/2.
    [WALK, "Var=? [F x=0 | x=3]", 2],
    [WALK, 'Var{"c"}=? [F x=0 | x=3]', 8],
    [WALK, "Var=? [F x=3]", Infinity],
  ])("%#: $1", async (model, query, value) => expectEncloses(await answer(model, query), value));
});

test("a condition that never holds meets no threshold", async () => {
  const results = await answers(WALK, ["P>=0 [F x=0 given F x>3]", "T>=0 [F x=0 given F x>3]"]);
  expect(results.map(({ verdict }) => verdict)).toEqual(["undecided", "undecided"]);
});

test("a cost that is known only in the mean has no variance", async () => {
  const mixed = source(
    "m.pm",
    "dtmc module m x:[0..1]; [a] x=0 -> (x'=1); [b] x=0 -> (x'=1); endmodule rewards [a] true : 2; endrewards",
  );
  for (const query of ["Var{1}=? [F x=1]", "P=? [F{1}<=1 x=1]"]) {
    await expect(prove(mixed, { queries: [query] })).rejects.toThrow(/differs among the transitions/);
  }
});
