import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project, ROOT } from "../support/project.js";
import { modelsOf, prismText, questionsOf } from "./models.js";
import { answerIn, run, Tally } from "./support.js";

const ENGINES = ["hybrid", "sparse", "mtbdd", "explicit"];
/** What `-exportmodel` is given, after the file's stem. */
const FORMS = ["all", "all:rows", "all:actions=false", "all:headers=false", "pexp", "pexp:rows", "drn"];

/** PRISM's explicit engine has no form with rows. */
const formsOf = (engine: string) => FORMS.filter((form) => engine !== "explicit" || !form.endsWith("rows"));
/** Here PRISM leaves out a heading or the model's type, or loses parallel transitions. */
const DAMAGED = /pexp:rows|ctmc .*(?:rows|headers=false)|[cd]tmc (?:.* drn|explicit all:actions=false)/;

/** In a chain's .drn, PRISM may lose every reward on an action. The file is then that of another model. */
function asWritten(model, file: string) {
  if (model.type === "mdp" || !file.endsWith(".drn")) return model;
  const lists = [...readFileSync(file, "utf8").matchAll(/action \d+ \[(.*)\]/g)].map(([, list]) =>
    list.split(",").reverse(),
  );
  const isShown = (at: number) => lists.some((amounts) => Number(amounts[at]) > 0);
  return {
    ...model,
    rewards: model.rewards.map((reward, at) => (isShown(at) ? reward : { ...reward, onActions: [] })),
  };
}

test.each(["dtmc", "mdp", "ctmc"])("each engine of PRISM exports a %s in each form", async (type) => {
  const [folder, tally, models] = [project(), new Tally(), modelsOf(type)];
  const stem = (at: number, engine: string, form: string) => folder.path(`${at}/${engine}-${FORMS.indexOf(form)}x`);
  const jobs = models.flatMap((model, at) => {
    folder.write(`${at}/m.prism`, prismText(model));
    return ENGINES.map((engine) => [
      ...[folder.path(`${at}/m.prism`), `-${engine}`, "-mainlog", folder.path("log"), "-cuddmaxmem", "16m"],
      ...formsOf(engine).flatMap((form) => ["-exportmodel", `${stem(at, engine, form)}.${form}`]),
    ]);
  });
  run(process.env.PPCERT_PRISM ?? "prism", [], {
    input: jobs.map((job) => job.join("\t")).join("\n"),
    env: { ...process.env, PRISM_MAINCLASS: `${ROOT}test/writers/PrismBatch.java` },
  });

  let lost = 0;
  for (const [at, model] of models.entries()) {
    const spell = (name: string | undefined, number: number) => (name ? [`"${name}"`, `${number}`] : [`${number}`]);
    const own = questionsOf(model, spell);
    for (const engine of ENGINES)
      for (const form of formsOf(engine)) {
        const file = `${stem(at, engine, form)}.${form.replace(/:.*/, "").replace("all", "tra")}`;
        const questions = questionsOf(asWritten(model, file), spell);
        lost += questions.filter(([, value], number) => value !== own[number][1]).length;
        for (const [query, value] of questions)
          await tally.judge(`${type} ${engine} ${form}`, `${query} of model ${at}`, value, () => answerIn(file, query));
      }
  }
  const mostlyRefused = tally.report().filter((form) => !DAMAGED.test(form));
  console.log(`${type}: ${lost} questions were judged by a file in which PRISM had lost the rewards on actions`);
  expect(tally.wrong).toEqual([]);
  expect(mostlyRefused).toEqual([]);
});
