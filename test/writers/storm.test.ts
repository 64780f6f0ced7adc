import { expect, test } from "vitest";
import { project, ROOT } from "../support/project.js";
import { modelsOf, prismText, questionsOf } from "./models.js";
import { answerIn, python, Tally } from "./support.js";

const FORMS = ["drn", "named.drn", "exact.drn", "jani", "prism"];

test.each(["dtmc", "mdp", "ctmc"])("Storm writes a %s in each form", async (type) => {
  const [folder, tally, models] = [project(), new Tally(), modelsOf(type)];
  models.forEach((model, at) => folder.write(`${at}.prism`, prismText(model)));
  python(`${ROOT}test/writers/storm.py`, [...models.keys()].map(String), folder.path(""));
  for (const [at, model] of models.entries())
    // Storm does not keep the order of the rewards.
    for (const [query, value] of questionsOf(model, (name) => (name ? [`"${name}"`] : [])))
      for (const form of FORMS)
        await tally.judge(`${type} ${form}`, `${query} of model ${at}`, value, () =>
          answerIn(folder.path(`${at}.${form}`), query),
        );
  expect([tally.report(), tally.wrong]).toEqual([[], []]);
});
