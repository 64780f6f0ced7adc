/** A mistranslation would give a valid proof about the wrong model, so the builder is compared with an interpreter. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { labelName } from "../../query/show.js";
import { expectAnswers } from "./support/answers.js";
import { holdsAt } from "./support/atoms.js";
import { fileFor, formula, headsOf, player, read, tracer } from "./support/automata.js";
import { chooserOf, distributionOf, enumerate } from "./support/chance.js";
import { GENERATORS } from "./support/generate.js";
import { interpret, parseProgram } from "./support/interpreter.js";
import { EFFORT, onGenerated } from "./support/property.js";
import { SEMANTICS } from "./support/values.js";

const MOST_RUNS = 400;
const limits = { states: 5000 };

const onPrograms = (language, bounded, count, check) =>
  onGenerated(
    (seed) => GENERATORS[language](seed, bounded),
    count,
    (given) =>
      check({ ...given, source: read(language, given.text, { limits }), syntax: parseProgram(language, given.text) }),
  );

/** Skips a program that is too large. In one with an error, the builder may see further than the runs do. */
function builtUnlessWrong(build, runs) {
  fc.pre(runs !== undefined);
  const statuses = new Set(runs.map(({ result }) => result.status));
  let built;
  try {
    built = build();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    fc.pre(!error.message.includes("--max-states") && (statuses.has("error") || !statuses.has("cut")));
  }
  expect(built === undefined).toBe(statuses.has("error"));
  return built;
}

function expectStochastic(automaton) {
  for (const { weights } of headsOf(automaton).values()) expect(Fraction.sum(weights)).toEqual(Fraction.ONE);
}

/** The one final state whose condition holds at the end of an interpreted run. */
function stateFinder(syntax, outcomes) {
  const conditions = outcomes.map(({ condition }) => formula(`terminated & ${condition}`));
  const described = new Map();
  return ({ positions, status }, tellsApart) => {
    const end = positions.at(-1);
    const fitting = outcomes.filter((_, i) => holdsAt(syntax, conditions[i], end));
    expect(fitting).toHaveLength(1);
    const values = JSON.stringify([status, ...(status === "ended" ? end.values : [])], (_, value) =>
      typeof value === "bigint" ? `${value}` : value,
    );
    if (tellsApart) expect(described.get(fitting[0].state) ?? values).toBe(values);
    described.set(fitting[0].state, values);
    return fitting[0].state;
  };
}

const hasEnded = ({ status }) => status === "ended" || status === "rejected";
const bill = (state, { steps, costs }) =>
  [state, steps, ...["calls", "fuel"].map((name) => costs.get(name) ?? 0)].join(" ");

describe.each(Object.keys(GENERATORS))("%s", (language) => {
  describe.each([
    ["bounded programs, in full", true, 10_000],
    ["recursive programs, up to a number of steps", false, 16],
  ])("%s", (_, bounded, maxSteps) => {
    test("outcomes, steps, costs and labels have the same joint distribution", () => {
      return onPrograms(language, bounded, 30, ({ source, syntax, atom, random }) => {
        const texts = [
          atom(),
          `${atom()} & !${atom()}`,
          `(terminated | false) & (${atom()} Xor ${atom()})`,
          `${atom()} => ${atom()}`,
          `!(${atom()}) | ${atom()}`,
        ];
        const [labels, outcomes] = [texts.filter(() => random() < 0.3).map(formula), random() < 0.5];
        const runs = enumerate((choose) => interpret(syntax, { choose, maxSteps }), MOST_RUNS);
        const built = builtUnlessWrong(() => source.build({ labels, outcomes }), runs);
        if (!built) return;
        expectStochastic(built.model);

        const stateOf = stateFinder(syntax, built.outcomes);
        const expected = distributionOf(runs, (run) => {
          const reached = labels.map(
            (label) => run.positions.find((position) => holdsAt(syntax, label, position))?.steps,
          );
          return `${reached} ${hasEnded(run) ? bill(stateOf(run, outcomes), run) : "cut"}`;
        });
        const actual = distributionOf(enumerate(player(built.model, maxSteps)), (run) => {
          const reached = labels.map((label) => run.reached.get(labelName(label)));
          return `${reached} ${run.state === undefined ? "cut" : bill(run.state, run)}`;
        });
        expect(actual).toEqual(expected);
      });
    });

    test("traces have the same distribution", () => {
      const length = bounded ? 40 : 12;
      return onPrograms(language, bounded, 20, ({ source, syntax, atom, random }) => {
        const atoms = [atom(), atom(), ...(random() < 0.3 ? ["terminated"] : [])].map(formula);
        const options = { maxPositions: length, maxSteps: 10 * length };
        const runs = enumerate((choose) => interpret(syntax, { choose, ...options }), MOST_RUNS);
        fc.pre(runs?.every(({ result }) => result.steps <= options.maxSteps));
        const trace = builtUnlessWrong(() => source.trace(atoms), runs);
        if (!trace) return;
        expectStochastic(trace.automaton);
        expect(trace.automaton.rules.every((rule) => rule[4].length <= 2)).toBe(true);

        const spell = (positions) => positions.map(({ kind, holds }) => kind + holds.map(Number).join("")).join(" ");
        const letter = (position) => ({
          ...position,
          holds: atoms.map((each) => holdsAt(syntax, each, position)),
        });
        const padded = ({ positions }) => Array.from({ length }, (_, i) => letter(positions[i] ?? positions.at(-1)));
        expect(distributionOf(enumerate(tracer(trace, length)), spell)).toEqual(
          distributionOf(runs, (run) => spell(padded(run))),
        );
      });
    });
  });

  test("the proved answers for bounded programs enclose the exact ones", async () => {
    const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), fc.context(), async (seed, context) => {
      const { text, atoms } = GENERATORS[language](seed, true);
      context.log(text);
      const [syntax, target] = [parseProgram(language, text), atoms[seed % atoms.length]];
      const runs = enumerate((choose) => interpret(syntax, { choose, maxSteps: 2000 }), MOST_RUNS);
      fc.pre(runs?.every(({ result }) => hasEnded(result)));
      const mean = (of) => Fraction.sum(runs.map(({ probability, result }) => probability.mul(of(result))));
      const meets = ({ positions }, within = Infinity) =>
        positions.some((position) => position.steps <= within && holdsAt(syntax, formula(target), position));
      const square = ({ positions }) => {
        const value = positions.at(-1).values.get("x");
        return value ? SEMANTICS[language].number(value).mul(SEMANTICS[language].number(value)) : Fraction.ZERO;
      };
      const steps = mean((run) => Fraction.of(run.steps));
      const expected = {
        "T=? [F terminated]": steps,
        "T=? [F terminated || F terminated]": steps,
        "Var=? [F terminated]": mean((run) => Fraction.of(run.steps ** 2)).sub(steps.mul(steps)),
        'R{"calls"}=? [C]': mean((run) => run.costs.get("calls")),
        [`P=? [F ${target}]`]: mean((run) => Fraction.of(Number(meets(run)))),
        [`P=? [F<=${seed % 7} (${target})]`]: mean((run) => Fraction.of(Number(meets(run, seed % 7)))),
        "E=? [x*x]": mean(square),
        [`P=? [G !(${target})]`]: mean((run) => Fraction.of(Number(!meets(run)))),
      };
      expectAnswers(await prove({ text, file: fileFor(language) }, { queries: Object.keys(expected) }), expected);
    });
    await fc.assert(property, { numRuns: 10 * EFFORT });
  });

  test("long runs of recursive programs agree when sampled", () => {
    const [samples, maxSteps] = [250, 120];
    return onPrograms(language, false, 4, ({ source, syntax, atom, random }) => {
      const [label, choose] = [formula(`${atom()} & ${atom()}`), chooserOf(random)];
      const runs = Array.from({ length: samples }, () => ({ result: interpret(syntax, { choose, maxSteps }) }));
      fc.pre(runs.every(({ result }) => result.status !== "error"));
      const { model } = builtUnlessWrong(
        () => source.build({ labels: [label], outcomes: false }),
        [...runs, { result: { status: "cut" } }],
      );
      const play = player(model, maxSteps);
      const figures = (run, ended, reached) => [
        ended,
        reached,
        ended && run.steps,
        ended && run.costs.get("calls")?.toNumber(),
      ];
      const sides = [
        runs.map(({ result }) =>
          figures(
            result,
            hasEnded(result),
            result.positions.some((position) => holdsAt(syntax, label, position)),
          ),
        ),
        runs.map(() => play(choose)).map((run) => figures(run, run.state !== undefined, run.reached.size > 0)),
      ];
      for (const i of [0, 1, 2, 3]) {
        const [a, b] = sides.map((side) => side.map((row) => Number(row[i] ?? 0)));
        const mean = (xs) => xs.reduce((sum, x) => sum + x) / xs.length;
        const variance = (xs) => mean(xs.map((x) => x * x)) - mean(xs) ** 2;
        expect(Math.abs(mean(a) - mean(b))).toBeLessThanOrEqual(5 * Math.sqrt((variance(a) + variance(b)) / samples));
      }
    });
  });
});
