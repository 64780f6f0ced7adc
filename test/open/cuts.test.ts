/** Random finite models, cut at random: the true value must lie within the bounds, whatever the hint says. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../api/files/load.js";
import { effortOf } from "../../api/jobs/options.js";
import { Session } from "../../api/prove/session.js";
import { proveTopic } from "../../api/prove/topics.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { queryIn } from "../../verify/source.js";
import { holdsAt } from "../programs/support/atoms.js";
import { fileFor, formula } from "../programs/support/automata.js";
import { enumerate } from "../programs/support/chance.js";
import { dice, GENERATORS } from "../programs/support/generate.js";
import { interpret, parseProgram } from "../programs/support/interpreter.js";
import { EFFORT } from "../programs/support/property.js";
import { SEMANTICS } from "../programs/support/values.js";

const effort = effortOf({ epsilon: "1e-3", effort: 0.05 });
const numberOf = (numeral) => (numeral === "inf" ? Infinity : Fraction.parse(numeral).toNumber());
const onSeeds = (count, check) =>
  fc.assert(fc.property(fc.noShrink(fc.noBias(fc.nat())), fc.context(), check), { numRuns: count * EFFORT });

function boundsOn(input, text, part) {
  // A bound on steps is unrolled for the plain form, and otherwise left to the horizon rule.
  const encoding = part[0] % 3 === 0 ? "plain" : "auto";
  const loaded = load(input, {});
  const [session, query] = [new Session(loaded, { ...effort, encoding }, false), queryIn(loaded, text, effort.limits)];
  proveTopic(session, [query], { reduction: "open", part, merged: part.length % 2 === 0 });
  const { lower, upper } = session.outcomes.get(query);
  return [numberOf(lower), numberOf(upper)];
}

/** A hint that leaves nothing open must give the value itself, so that wide bounds cannot pass for right ones. */
function expectEnclosed(input, text, value, { below, some }, context) {
  const part = some(1, 6, (_, i) => (i % 2 ? below(2) : 1 + below(8)));
  context.log(`${input.text}\n${text} is ${value}, cut by ${part}`);
  const [lower, upper] = boundsOn(input, text, part);
  expect(lower <= value + 1e-7 && value - 1e-7 <= upper, `[${lower}, ${upper}]`).toBe(true);
  const [least, most] = boundsOn(input, text, [1e6]);
  expect(least).toBeGreaterThanOrEqual(value * 0.99 - 1e-7);
  if (text.startsWith("P")) expect(most).toBeLessThanOrEqual(value * 1.01 + 1e-7);
}

/** Each choice leads to two states with equal chances. The last state is a goal, and can be reached at every step. */
function randomModel({ below, some }, hasChoices) {
  const size = 4 + below(6);
  const states = some(size, size, (_, s) => ({
    isGoal: s === size - 1 || below(6) === 0,
    isSafe: below(5) > 0,
    fee: below(3),
    choices: some(1, hasChoices ? 2 : 1, () => [below(size), below(size)]),
  }));
  const where = (test) => ["false", ...states.flatMap((state, s) => (test(state) ? `s=${s}` : []))].join(" | ");
  const commands = states.flatMap(({ choices }, s) =>
    choices.map(([a, b]) => `[] s=${s} -> 0.45:(s'=${a}) + 0.45:(s'=${b})&(odd'=!odd) + 0.1:(s'=${size - 1});`),
  );
  const text = `${hasChoices ? "mdp" : "dtmc"} module m s : [0..${size - 1}]; odd : bool; ${commands.join("\n")} endmodule
    label "goal" = ${where(({ isGoal }) => isGoal)}; label "safe" = ${where(({ isSafe }) => isSafe)};
    rewards "fee" ${states.map(({ fee }, s) => `s=${s} : ${fee};`).join(" ")} endrewards`;
  return { states, text };
}

/** Value iteration, from `last` and over so many steps. `update` gets the best mean of the next values. */
function iterate(states, optimum, steps, last, update) {
  let values = states.map(last);
  for (let step = 0; step < steps; step++) {
    const means = ({ choices }) => choices.map(([a, b]) => 0.45 * (values[a] + values[b]) + 0.1 * values.at(-1));
    values = states.map((state) => update(state, Math[optimum || "min"](...means(state)), steps - 1 - step));
  }
  return values[0];
}

/** The chance of reaching a goal before the fees pass the budget. */
function withinBudget(states, optimum, budget) {
  let values = Array.from({ length: budget + 1 }, () => states.map(() => 0));
  for (let step = 0; step < 400; step++) {
    const known = values;
    const next = ({ choices }, after) =>
      Math[optimum || "min"](...choices.map(([a, b]) => 0.45 * (after[a] + after[b]) + 0.1 * after.at(-1)));
    values = known.map((_, left) =>
      states.map((state) => (state.isGoal ? 1 : state.fee > left ? 0 : next(state, known[left - state.fee]))),
    );
  }
  return values[budget][0];
}

test("chains and decision processes", () =>
  onSeeds(40, (seed, context) => {
    const random = dice(seed);
    const optimum = random.one(["", "", "min", "max"]);
    const { states, text } = randomModel(random, optimum !== "");
    const atGoal = ({ isGoal }) => Number(isGoal);
    const until = ({ isGoal, isSafe }, next) => (isGoal ? 1 : isSafe ? next : 0);
    const solve = (...rest) => iterate(states, optimum, ...rest);
    const [query, value] = random.one([
      [`P${optimum}=? [F{"fee"}<=3 "goal"]`, withinBudget(states, optimum, 3)],
      [`P${optimum}=? ["safe" U "goal"]`, solve(400, atGoal, until)],
      [`P${optimum}=? ["safe" W "goal"]`, solve(400, () => 1, until)],
      [`P${optimum}=? ["safe" U<=3 "goal"]`, solve(3, atGoal, until)],
      [
        `P${optimum}=? ["safe" U[2,4] "goal"]`,
        solve(4, atGoal, (state, next, at) => (at >= 2 ? until(state, next) : state.isSafe ? next : 0)),
      ],
      [
        `P${optimum}=? [G<=4 "safe"]`,
        solve(
          4,
          ({ isSafe }) => Number(isSafe),
          ({ isSafe }, next) => (isSafe ? next : 0),
        ),
      ],
      [
        `R${optimum}=? [F "goal"]`,
        solve(
          400,
          () => 0,
          ({ isGoal, fee }, next) => (isGoal ? 0 : fee + next),
        ),
      ],
      [
        `R${optimum}=? [C<=5]`,
        solve(
          5,
          () => 0,
          ({ fee }, next) => fee + next,
        ),
      ],
    ]);
    expectEnclosed({ text, file: "model.prism" }, query, value, random, context);
  }));

test.each(Object.keys(GENERATORS))("programs in %s", (language) =>
  onSeeds(8, (seed, context) => {
    const [{ text, atoms }, random] = [GENERATORS[language](seed, true), dice(seed)];
    const [syntax, a, b] = [parseProgram(language, text), random.one(atoms), random.one(atoms)];
    const runs = enumerate((choose) => interpret(syntax, { choose, maxSteps: 2000 }), 300);
    fc.pre(runs?.every(({ result }) => result.status === "ended" || result.status === "rejected"));
    const mean = (of) => runs.reduce((sum, { probability, result }) => sum + probability.toNumber() * of(result), 0);
    const meets = ({ positions }, atom, within = Infinity) =>
      positions.some((position) => position.steps <= within && holdsAt(syntax, formula(atom), position));
    function square({ positions }) {
      const x = positions.at(-1).values.get("x");
      return x ? SEMANTICS[language].number(x).toNumber() ** 2 : 0;
    }
    const chance = mean((run) => meets(run, b));
    const [query, value] = random.one([
      [`P=? [F ${a}]`, mean((run) => meets(run, a))],
      [`P=? [G<=6 !(${a})]`, mean((run) => !meets(run, a, 6))],
      ["T=? [F terminated]", mean((run) => run.steps)],
      ['R{"calls"}=? [C]', mean((run) => run.costs.get("calls").toNumber())],
      ["E=? [x*x]", mean(square)],
      ...(chance > 0 ? [[`E=? [x*x given F ${b}]`, mean((run) => meets(run, b) * square(run)) / chance]] : []),
      ...(chance > 0 ? [[`P=? [F ${a} given F ${b}]`, mean((run) => meets(run, a) && meets(run, b)) / chance]] : []),
    ]);
    expectEnclosed({ text, file: fileFor(language) }, query, value, random, context);
  }),
);

test.each([
  ["S=? [s=1]"],
  ["P=? [G F s=1]"],
  ["P=? [F P>0.5 [X s=1]]"],
  ["P=? [F P=? [X s=1] * 2 > 1]"],
  ["E [F s<0]"],
  ["1 - P=? [F s<0]"],
  ["Var=? [F s=1]"],
  ["filter(min, P=? [F s=1], s>0)"],
  ['P=? [F{"fee"}>=2 s=1]'],
])("a hint cannot make a part serve %s", (text) => {
  const model = `dtmc module m s : int; [] true -> 0.5:(s'=s+1) + 0.5:(s'=0); endmodule rewards "fee" true : 1; endrewards`;
  const loaded = load({ text: model, file: "model.prism" }, { limits: { states: 100 } });
  const session = new Session(loaded, effort, false);
  expect(() =>
    proveTopic(session, [queryIn(loaded, text, effort.limits)], { reduction: "open", part: [5], merged: false }),
  ).toThrow(InputError);
});
