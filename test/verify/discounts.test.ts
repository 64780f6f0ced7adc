import fc from "fast-check";
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { discountedCosts, pricedModels, pricedText, reachableIn } from "../support/priced.js";
import { answers, expectEncloses, source } from "./support.js";

test.each(["dtmc", "mdp"] as const)("the discounted costs of a %s are those of plain iteration", async (type) => {
  const property = fc.asyncProperty(
    pricedModels(type),
    fc.constantFrom(0.5, 0.9),
    fc.nat(5),
    fc.constantFrom("min", "max"),
    async (model, factor, steps, optimum) => {
      const R = type === "mdp" ? `R${optimum}` : "R";
      const endless = discountedCosts(model, optimum, factor, 400);
      const results = await answers(source("m.prism", pricedText(model)), [
        `${R}=? [Cdiscount=${factor}]`,
        `${R}=? [C<=${steps}discount=${factor}]`,
        `filter(max, ${R}=? [Cdiscount=${factor}], true)`,
      ]);
      const expected = [
        endless[0],
        discountedCosts(model, optimum, factor, steps)[0],
        Math.max(...reachableIn(model).map((state) => endless[state])),
      ];
      expected.forEach((value, at) => expectEncloses(results[at], value));
    },
  );
  await fc.assert(property, { numRuns: 5, unbiased: true });
});

test("a grammar's terminals are discounted by the step that writes them", async () => {
  // Step n happens with the chance 2^-n, and writes 2 terminals on average.
  const grammar = source("g.pcfg", "S -> 'a' 'a' 'a' S [0.5] | 'b' [0.5]");
  const [endless, short] = await answers(grammar, [
    'R{"terminals"}=? [Cdiscount=0.5]',
    'R{"terminals"}=? [C<=2 discount=1/2]',
  ]);
  expectEncloses(endless, 8 / 3);
  expectEncloses(short, 2.5);
});

const LOOP = "module m s : [0..1]; [] true -> 1:(s'=1-s); endmodule rewards true : 1; endrewards";
test.each([
  [`dtmc ${LOOP}`, "m.pm", "R=? [Cdiscount=1]", /strictly between 0 and 1/],
  [`ctmc ${LOOP}`, "m.sm", "R=? [Cdiscount=0.5]", /continuous time/],
  ["S -> 'a' [1]", "g.pcfg", 'R{"terminals"}=? [Cdiscount=0]', /strictly between 0 and 1/],
])("a discount that has no meaning is refused: %s", (text, file, query, message) =>
  expect(prove(source(file, text), { queries: [query] })).rejects.toThrow(message),
);
