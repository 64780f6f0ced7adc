/** LTL, co-safe rewards and fairness on random models, against the naive references. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { answers, expectEncloses, source } from "../verify/support.js";
import { ALL_OPERATORS, COSAFE_OPERATORS, formulas, isTemporal, lassoProcesses, prismOf } from "./random.js";
import { type Ltl, type Process, processes, sample, textOf } from "./random.js";
import { chanceOfVisits, chanceOnLassos, costOnLassos, holdsOnLasso } from "./reference.js";

const OPTIMA = [
  ["min", Math.min],
  ["max", Math.max],
] as const;

/** `check` says the same on the first model. On the rest it would only take time. */
async function expectValues(model: Process, type: string, cases: [string, number][], at: number, options = {}) {
  const file = source("m.prism", prismOf(model, type, cases[0][0].startsWith("filter")));
  const queries = cases.map(([query]) => query);
  const results =
    at === 0 ? await answers(file, queries, options) : (await prove(file, { ...options, queries })).results;
  expect(results.map(({ query }) => query)).toEqual(queries);
  for (const [place, [query, value]] of cases.entries()) {
    try {
      if (value === Infinity) expect(results[place].lower).toBe("inf");
      else expectEncloses(results[place], value);
    } catch (cause) {
      throw new Error(`${query} is ${value}, and not ${JSON.stringify(results[place])}, on\n${file.text}`, { cause });
    }
  }
}

test("any formula, with windows, where a scheduler picks among lassos", async () => {
  for (const [at, model] of sample(lassoProcesses(3, 7, 2), 12).entries()) {
    const cases = sample(formulas(3, ALL_OPERATORS, true), 5, at).flatMap((formula) =>
      OPTIMA.map(([name, best]): [string, number] => [
        `P${name}=? [${textOf(formula)}]`,
        chanceOnLassos(formula, model, best, [0]),
      ]),
    );
    await expectValues(model, "mdp", cases, at);
  }
});

test.each(["dtmc", "ctmc"])("any formula from every state of a %s", async (type) => {
  for (const [at, model] of sample(lassoProcesses(3, 7, 1), 6).entries()) {
    const cases = sample(formulas(3, ALL_OPERATORS, type === "dtmc"), 5, at).map((formula): [string, number] => [
      `filter(sum, P=? [${textOf(formula)}])`,
      model.choices.reduce((sum, _, state) => sum + chanceOnLassos(formula, model, Math.max, [state]), 0),
    ]);
    await expectValues(model, type, cases, at);
  }
});

test("any formula on a graph has the chance 1 if some short lasso satisfies it, and else 0", async () => {
  function hasLasso(formula: Ltl, model: Process, path: number[]): boolean {
    const onwards = model.choices[path.at(-1)!].flat();
    if (path.some((state, loop) => onwards.includes(state) && holdsOnLasso(formula, model, path, loop))) return true;
    return path.length < 8 && [...new Set(onwards)].some((next) => hasLasso(formula, model, [...path, next]));
  }
  for (const [at, model] of sample(processes(4, 3, 1), 10).entries()) {
    const cases = sample(formulas(3, ALL_OPERATORS), 5, at).map((formula): [string, number] => [
      `Pmax=? [${textOf(formula)}]`,
      Number(hasLasso(formula, model, [0])),
    ]);
    await expectValues(model, "mdp", cases, at);
  }
});

test("the cost until a co-safe formula", async () => {
  for (const [at, model] of sample(lassoProcesses(3, 6, 2), 12).entries()) {
    const cases = sample(formulas(3, COSAFE_OPERATORS).filter(isTemporal), 4, at).flatMap((formula) =>
      OPTIMA.map(([name, best]): [string, number] => [
        `R${name}=? [${textOf(formula)}]`,
        costOnLassos(formula, model, best, [0]),
      ]),
    );
    await expectValues(model, "mdp", cases, at);
  }
});

test.each([false, true])("conditions on visits in end components, with fair: %s", async (fair) => {
  const visit = fc.tuple(fc.constantFrom("F", "G", "G F", "F G"), fc.constantFrom("a", "b"), fc.boolean());
  const pairs = fc.array(fc.tuple(visit, visit), { minLength: 1, maxLength: 2 });
  for (const [at, model] of sample(processes(6, 2), 15).entries()) {
    const cases = sample(pairs, 3, at).flatMap((clauses): [string, number][] => {
      const show = ([mode, atom, value]) => `(${mode} ${value ? "" : "!"}"${atom}")`;
      const text = clauses.map((clause) => `(${clause.map(show).join(" | ")})`).join(" & ");
      const holds = (seen: number[], recurring: number[]) =>
        clauses.every((clause) =>
          clause.some(([mode, atom, value]) =>
            (mode.length > 1 ? recurring : seen)[mode.endsWith("F") ? "some" : "every"](
              (s) => model[atom][s] === value,
            ),
          ),
        );
      return [
        [`Pmax=? [${text}]`, chanceOfVisits(model, fair, holds)],
        [`Pmin=? [${text}]`, 1 - chanceOfVisits(model, fair, (...visits) => !holds(...visits))],
      ];
    });
    await expectValues(model, "mdp", cases, at, { fair });
  }
});
