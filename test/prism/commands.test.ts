/** PRISM models through the jobs. The walk is fair on 0..4, so it reaches the top from x with the chance x/4. */
import { describe, expect, test } from "vitest";
import { audit, check, compile, formatCertificate, prove } from "../../api/index.js";
import { project } from "../support/project.js";
import { chain } from "./support.js";

const STEP = "[] x>0 & x<N -> 0.5 : (x'=x+1) + 0.5 : (x'=x-1);";
const REST = 'const int N; label "top" = x=N; rewards "r" true : 1; endrewards';
const fileOf = (text) => ({ file: "m.pm", text });
const WALK = fileOf(chain(`x : [0..N] init 1; ${STEP}`, REST));
const SEVERAL = fileOf(chain(`x : [0..N]; ${STEP}`, `${REST} init x=2 | x=3 endinit`));
const constants = { N: "4" };
const verdicts = ({ results }) => results.map(({ verdict }) => verdict);

describe("a sum that is rescaled", () => {
  const model = fileOf(chain("x : [0..2];\n[] x=0 -> 0.333333 : (x'=1) + 0.666666 : (x'=2);"));
  const doubt = "--strict allows no doubt: the probabilities on line 4 sum to 0.999999, not 1";

  test.each(["P>0.3 [F x=1]", "P>0.3 [F<=1 x=1]", "P>0.3 [F G x=1]"])(
    "is a note, and strictly an error, for %s",
    async (query) => {
      const queries = [query];
      const { notes, certificate } = await prove(model, { queries });
      expect(notes).toContainEqual(expect.stringContaining("rescaled"));
      await expect(prove(model, { queries, strict: true })).rejects.toThrow(doubt);
      const stored = { file: "c.json", text: formatCertificate(certificate) };
      const { problems } = await check([stored], { model, queries, strict: true });
      expect(problems).toMatchObject([{ message: doubt, exit: 2 }]);
    },
  );

  test("is a note of check too", async () => {
    const { certificate } = await prove(model, { queries: ["P>0.3 [F x=1]"] });
    const { notes } = await check([{ file: "c.json", text: formatCertificate(certificate) }], { model });
    expect(notes).toContainEqual(expect.stringContaining("rescaled"));
  });

  test("fails a strict gate", () => {
    const entry = { file: "m.pm", require: ["P>0.3 [F x=1]"], strict: true };
    const { ppcert } = project({ "m.pm": model.text, "ppcert.json": JSON.stringify({ models: [entry] }) });
    const { status, stdout, stderr } = ppcert(["gate"]);
    expect([status, stdout + stderr]).toEqual([2, expect.stringContaining(doubt)]);
  });
});

describe("several initial states", () => {
  test.each([
    ['filter(avg, P=? [F "top"], "init") > 0.6', "proved"],
    ['filter(avg, P=? [F "top"], "init") > 0.63', "refuted"],
    ['filter(sum, P=? [F "top"], "init") = 1.25', "proved"],
    ['filter(max, P=? [X "top"], "init") = 0.5', "proved"],
    ['P>0 [X "top"]', "refuted"],
  ])("%s is %s", async (query, verdict) => {
    expect(verdicts(await prove(SEVERAL, { queries: [query], constants }))).toEqual([verdict]);
  });

  test("compile says that it keeps only one", async () => {
    const { notes } = await compile(SEVERAL, { constants });
    expect(notes).toContainEqual(expect.stringContaining("2 initial states"));
  });
});

test("the count of deadlocks is a lower bound if exploring stopped early", async () => {
  const { notes } = await prove(WALK, { queries: ['P=? [F "top"]'], constants });
  expect(notes).toEqual([expect.stringContaining("nothing is enabled in at least 1 state")]);
});

test("a model cannot read a label", async () => {
  const model = fileOf(chain("x : bool; [] label(deadlock) -> true;"));
  await expect(prove(model)).rejects.toThrow("a label can be used only in a property");
});

describe("logs", () => {
  const storm = (query, value, values = "N=4") => ({
    file: "log",
    text: `Command line arguments: --constants ${values}\nModel checking property "1": ${query} ...\nResult (for initial states): ${value}\n`,
  });
  const prism = (type, k, value) =>
    `Type:        ${type}\nModel checking: P=? [ F<=k "top" ]\nModel constants: N=4\nProperty constants: k=${k}\nResult: ${value}\n`;

  test.each([
    ["P=? [F ((x / 1/2) = 8)]", 0.25],
    ["P=? [F ((3/4 ^ x) = 81/256)]", 0.25],
    ["P=? [F ((x > 1) xor (x > 4))]", 0.5],
    ['P=? [true Urew{"r"}<=3 "top"]', 0.125],
  ])("Storm's %s is %s", async (query, value) => {
    expect(verdicts(await audit(WALK, storm(query, value)))).toEqual(["proved"]);
  });

  test("Storm's constants may be those of a properties file", async () => {
    expect(verdicts(await audit(WALK, storm('P=? [true U<=3 "top"]', 0.125, "N=4,k=3")))).toEqual(["proved"]);
    await expect(audit(WALK, storm('P=? [F "top"]', 0.25), { constants: { k: "3" } })).rejects.toThrow('sets "k"');
  });

  test("a result whose filter Storm may have left out is not judged", async () => {
    await expect(audit(SEVERAL, storm('P>3/5 [F "top"]', true))).rejects.toThrow("cannot be judged");
  });

  test("--const picks the results for a constant of the properties", async () => {
    const log = { file: "log", text: prism("DTMC", 2, 0.7) + prism("DTMC", 3, 0.125) };
    expect(verdicts(await audit(WALK, log, { constants: { k: "3" } }))).toEqual(["proved"]);
  });

  test("a result about another type of model is not judged", async () => {
    await expect(audit(WALK, { file: "log", text: prism("CTMC", 3, 0.5) })).rejects.toThrow("it has the type ctmc");
  });
});

test.each(["c b a ", "c   ", "   "])(
  "PRISM's .drn lists the rewards '%s' from the last to the first",
  async (names) => {
    const header = `// Exported by prism\n@type: DTMC\n@reward_models\n${names}\n@model\n`;
    const text = `${header}state 0 [30, 20, 10] init\naction 0\n1 : 1\nstate 1 [0, 0, 0] end\naction 0\n1 : 1\n`;
    const queries = [1, 2, 3].map((number) => `R{${number}}=? [F "end"]`);
    const { results } = await prove({ file: "m.drn", text }, { queries });
    expect(results.map(({ lower }) => lower)).toEqual(["10", "20", "30"]);
  },
);
