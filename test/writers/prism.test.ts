import { expect, test } from "vitest";
import { project, ROOT } from "../support/project.js";
import { modelsOf, prismText, questionsOf } from "./models.js";
import { answerIn, run, Tally } from "./support.js";

const ENGINES = ["hybrid", "sparse", "mtbdd", "explicit"];
/** What `-exportmodel` is given, after the file's stem. */
const FORMS = ["all", "all:rows", "all:actions=false", "all:headers=false", "pexp", "pexp:rows", "drn"];

test.each(["dtmc", "mdp", "ctmc"])("each engine of PRISM exports a %s in each form", async (type) => {
  const [folder, tally, models] = [project(), new Tally(), modelsOf(type)];
  const stem = (at: number, engine: string, form: string) => folder.path(`${at}/${engine}-${FORMS.indexOf(form)}x`);
  const jobs = models.flatMap((model, at) => {
    folder.write(`${at}/m.prism`, prismText(model));
    return ENGINES.map((engine) => [
      ...[folder.path(`${at}/m.prism`), `-${engine}`, "-mainlog", folder.path("log"), "-cuddmaxmem", "16m"],
      ...FORMS.flatMap((form) => ["-exportmodel", `${stem(at, engine, form)}.${form}`]),
    ]);
  });
  run(process.env.PPCERT_PRISM ?? "prism", [], {
    input: jobs.map((job) => job.join("\t")).join("\n"),
    env: { ...process.env, PRISM_MAINCLASS: `${ROOT}test/writers/PrismBatch.java` },
  });

  for (const [at, model] of models.entries()) {
    const questions = questionsOf(model, (name, number) => (name ? [`"${name}"`, `${number}`] : [`${number}`]));
    for (const engine of ENGINES)
      for (const form of FORMS) {
        const file = `${stem(at, engine, form)}.${form.replace(/:.*/, "").replace("all", "tra")}`;
        for (const [query, value] of questions)
          await tally.judge(`${type} ${engine} ${form}`, `${query} of model ${at}`, value, () => answerIn(file, query));
      }
  }
  const mostlyRefused = tally.report();
  expect(tally.wrong).toEqual([]);
  expect(mostlyRefused).toEqual([]);
});
