/** The time can run out in every long stage of a job, which then ends with the query undecided. */
import { expect, onTestFinished, test, vi } from "vitest";
import { prove } from "../../api/index.js";
import { project } from "../support/project.js";

const SIZE = 20_000;
const lines = (make) => Array.from({ length: SIZE }, (_, i) => make(i)).join("\n");
const next = (state) => Math.min(state + 1, SIZE - 1);

function exported(): string {
  const files = {
    "m.tra": `${SIZE} ${2 * SIZE} ${2 * SIZE}\n${lines((i) => `${i} 0 ${next(i)} 1\n${i} 1 ${i} 1`)}`,
    "m.lab": `0="init" 1="goal"\n0: 0\n${SIZE - 1}: 1`,
    "m.sta": `(x)\n${lines((i) => `${i}:(${i})`)}`,
  };
  return project(files).path("m.tra");
}
const table = () => ({ file: "m.csv", text: `from,to,probability\n${lines((i) => `s${i},s${next(i)},1`)}` });
const line = () => ({
  file: "m.pm",
  text: `dtmc module m x:[0..${SIZE}]; [] x<${SIZE} -> 0.5:(x'=x+1) + 0.5:true; endmodule`,
});

/** The clock stands still until the stage begins. Gives the report, and the stages that came later. */
async function runningOutIn(stage: string, model, query: string, options = {}) {
  const later: string[] = [];
  let isLate = false;
  const clock = vi.spyOn(Date, "now").mockImplementation(() => (isLate ? 10_000 : 0));
  onTestFinished(() => clock.mockRestore());
  function onProgress(activity: string): void {
    if (isLate) later.push(activity);
    isLate ||= activity.startsWith(stage);
  }
  return { ...(await prove(model, { queries: [query], timeout: 5, onProgress, ...options })), later };
}

test.each([
  ["reading the table", table, 'P=? [F "s9"]'],
  ["reading the chain", exported, 'Pmax=? [F "goal"]'],
  ["adding up the probabilities", exported, 'Pmax=? [F "goal"]'],
  ["labelling the states", exported, "Pmax=? [F x=9]"],
  ["building the model:", line, `P=? [F x=${SIZE}]`],
  ["counting up to the bound", line, "P=? [F<=1000 x=400]", { encoding: "plain" }],
  ["planning the steps", line, "P=? [F<=10000 x=5000]"],
  ["building the model for the query", line, `Var=? [F x=${SIZE}]`],
  ["writing out the equations", line, `Var=? [F x=${SIZE}]`],
  ["building the product", line, "P=? [(F x=9) & (G F x>9)]"],
])("while %s", async (stage, model, query, options) => {
  const { results, later } = await runningOutIn(stage, model(), query, options);
  expect(results).toMatchObject([{ verdict: "undecided", reason: expect.stringContaining("time ran out") }]);
  expect(later.filter((activity) => !activity.startsWith("checking"))).toEqual([]);
});

test("a strategy that was found in time is put in the model's words, however long that takes", async () => {
  const { results, strategy } = await runningOutIn("checking", exported(), 'Pmax=? [F "goal"]', { strategy: true });
  expect(results[0]).toMatchObject({ lower: "1" });
  expect(strategy!.columns).toEqual(["state", "x", "choice"]);
});
