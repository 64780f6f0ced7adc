/** Every ordinary model gets an answer, and it is the one that plain iteration finds. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { decide } from "../support/decide.js";
import { effortOf } from "../../api/jobs/options.js";
import { iterateAutomaton, iterateSystem, toNumber, valueOf } from "../support/iteration.js";
import { automata, questions, systems, VARIABLES } from "../support/random-models.js";

const numRuns = Number(process.env.PPCERT_FUZZ_RUNS ?? 150);

function expectNear({ verdict, lower, upper }, value) {
  expect(verdict).toBe("bounded");
  expect(toNumber(lower)).toBeLessThanOrEqual(value * (1 + 1e-8) + 1e-8);
  expect(toNumber(upper)).toBeGreaterThanOrEqual(value * (1 - 1e-8) - 1e-8);
}

test("automata", () => {
  const property = fc.property(automata, questions, (model, { measure, quantities }) => {
    const run = iterateAutomaton(model, measure, 400);
    fc.pre(run.settled);
    const asked = quantities.filter((quantity) => !Number.isNaN(valueOf(quantity, run, measure)));
    const { answers } = decide(
      model,
      asked.map((quantity) => ({ quantity, measure })),
      effortOf({}),
    );
    asked.forEach((quantity, i) => expectNear(answers[i], valueOf(quantity, run, measure)));
  });
  fc.assert(property, { numRuns });
});

test("systems, with or without a finite solution", () => {
  const property = fc.property(systems, (model) => {
    const { x, settled } = iterateSystem(model, 20_000);
    fc.pre(settled);
    const goals = VARIABLES.map((variable) => ({ quantity: { of: "value", variable } }));
    decide(model, goals, effortOf({})).answers.forEach((answer, i) => expectNear(answer, x[i]));
  });
  fc.assert(property, { numRuns });
});
