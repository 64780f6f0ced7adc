import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ADVISERS } from "../../api/prove/advice.js";
import { pricedModels, pricedText } from "../support/priced.js";
import { project, ROOT } from "../support/project.js";
import { answerIn, MODELS, numberOf, python, SEED, Tally } from "./support.js";

/** Storm may not end on a threshold that the chance tends to, so these are none that it can. */
const LEVELS = [0.1301, 0.5503, 0.9107];

function queriesFor(optimum: string, at: number): Record<string, string> {
  const [P, level, bound] = [`P${optimum}`, LEVELS[at % LEVELS.length], 1 + (at % 7)];
  return {
    "least steps": `quantile(K, ${P}>${level} ["ok" U<=K "goal"])`,
    "greatest steps": `quantile(K, ${P}<=${level} ["ok" U<=K "goal"])`,
    "least cost": `quantile(K, ${P}>=${level} ["ok" U{"c"}<=K "goal"])`,
    "greatest cost": `quantile(K, ${P}<${level} ["ok" U{"c"}<=K "goal"])`,
    "cost up to": `${P}=? ["ok" U{"c"}<=${bound} "goal"]`,
    "cost from": `${P}=? [F{"c"}>=${bound} "goal"]`,
    discount: `R${optimum}=? [Cdiscount=0.9]`,
    "discount up to": `R${optimum}=? [C<=${bound}discount=0.9]`,
  };
}

test.each(["dtmc", "mdp"] as const)(
  "Storm finds the same quantiles, windows of costs and discounts on a %s",
  async (type) => {
    // These models are so small that they would be unrolled.
    vi.spyOn(ADVISERS, "unroll").mockReturnValue(false);
    const [folder, tally] = [project(), new Tally()];
    const cases = fc
      .sample(pricedModels(type), { seed: SEED, numRuns: MODELS, unbiased: true })
      .flatMap((model, at) => {
        folder.write(`${at}.prism`, pricedText(model));
        folder.write(`${at}.prism.nm`, pricedText({ ...model, type: "mdp" }));
        return (type === "mdp" ? ["min", "max"] : [""])
          .flatMap((optimum) => Object.entries(queriesFor(optimum, at)))
          .map(([form, query]) => ({ form, query, file: folder.path(`${at}.prism`) }));
      });
    const values = python(
      `${ROOT}test/writers/storm-values.py`,
      // On some chains Storm crashes, and not in every run. So it gets each as a decision process with one choice.
      cases.map(({ file, query }) => [`${file}.nm`, query.replace(/\b([PR])(?=[<>=])/, "$1max")]),
    );
    for (const [at, { form, query, file }] of cases.entries()) {
      const answer = () => answerIn(file, query);
      if (values[at] !== null)
        await tally.judge(`${type} ${form}`, `${query} of ${file}`, numberOf(values[at]), answer);
      // No bound meets the threshold. The least of none is infinite, and the greatest is no number.
      else if (form.startsWith("least")) await tally.judge(`${type} ${form}`, `${query} of ${file}`, Infinity, answer);
      else expect((await answer()).reason, `${query} of ${file}`).toMatch(/not even 0/);
    }
    expect([tally.report(), tally.wrong]).toEqual([[], []]);
  },
);
