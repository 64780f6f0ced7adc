import { expect, test } from "vitest";
import { project, ROOT } from "../support/project.js";
import { modelsOf, prismText, questionsOf } from "./models.js";
import { answerIn, python, run, Tally } from "./support.js";

const TYPES = ["dtmc", "mdp", "ctmc"];
const PRISM_FORMS = ["hybrid", "explicit", "exact"].flatMap((engine) =>
  ["", ":actions=false,zip=false"].map((options) => ({ engine, options })),
);

/** The same questions, about the variable in the place of the labels. */
const byVariable = ({ size }, query: string) =>
  query.replace('"goal"', `s=${size - 1}`).replace('"end"', `s>=${size - 2}`);

test.each(TYPES)("Storm writes a %s as UMB", async (type) => {
  const [folder, tally, models] = [project(), new Tally(), modelsOf(type)];
  models.forEach((model, at) => folder.write(`${at}.prism`, prismText(model)));
  python(`${ROOT}test/writers/storm-umb.py`, [...models.keys()].map(String), folder.path(""));
  for (const [at, model] of models.entries())
    // Storm does not keep the order of the rewards.
    for (const [query, value] of questionsOf(model, (name) => (name ? [`"${name}"`] : [])))
      for (const [form, asked] of Object.entries({ bare: query, named: byVariable(model, query) }))
        await tally.judge(`${type} ${form}`, `${asked} of model ${at}`, value, () =>
          answerIn(folder.path(`${at}.${form}.umb`), asked),
        );
  expect([tally.report(), tally.wrong]).toEqual([[], []]);
});

test.each(TYPES)("PRISM writes a %s as UMB", async (type) => {
  const [folder, tally, models] = [project(), new Tally(), modelsOf(type)];
  const fileOf = (at: number, form: number) => folder.path(`${at}-${form}.umb`);
  const jobs = models.flatMap((model, at) => {
    folder.write(`${at}.prism`, prismText(model));
    return PRISM_FORMS.map(({ engine, options }, form) => [
      ...[folder.path(`${at}.prism`), `-${engine}`, "-mainlog", folder.path("log"), "-cuddmaxmem", "16m"],
      ...["-exportmodel", fileOf(at, form) + options],
    ]);
  });
  run(process.env.PPCERT_PRISM ?? "prism", [], {
    input: jobs.map((job) => job.join("\t")).join("\n"),
    env: { ...process.env, PRISM_MAINCLASS: `${ROOT}test/writers/PrismBatch.java` },
  });
  for (const [at, model] of models.entries())
    for (const [query, value] of questionsOf(model, (name, number) => [name ? `"${name}"` : `${number}`]))
      for (const [form, { engine, options }] of PRISM_FORMS.entries())
        await tally.judge(`${type} ${engine}${options}`, `${query} of model ${at}`, value, () =>
          answerIn(fileOf(at, form), options ? byVariable(model, query) : query),
        );
  expect([tally.report(), tally.wrong]).toEqual([[], []]);
});
