/** LTL, co-safe rewards and fairness on random models, against PRISM's values. */
import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { ALL_OPERATORS, COSAFE_OPERATORS, formulas, isTemporal, prismOf } from "../ltl/random.js";
import { type Ltl, processes, sample, textOf } from "../ltl/random.js";
import { toNumber } from "../support/iteration.js";
import { project, ROOT } from "../support/project.js";
import { MODELS, run } from "./support.js";

const ANY = formulas(3, ALL_OPERATORS).filter(isTemporal);
const COSAFE = formulas(2, COSAFE_OPERATORS).filter(isTemporal);
const WINDOWED = formulas(2, ALL_OPERATORS, true).filter((formula) => /[FGUR][<>[]/.test(textOf(formula)));
const ROWS = {
  "LTL on an mdp": { type: "mdp", paths: ANY, measures: ["Pmin", "Pmax"] },
  "LTL with windows on an mdp": { type: "mdp", paths: WINDOWED, measures: ["Pmin", "Pmax"] },
  "LTL on a dtmc": { type: "dtmc", paths: WINDOWED, measures: ["P"] },
  "LTL on a ctmc": { type: "ctmc", paths: ANY, measures: ["P"] },
  "co-safe rewards on an mdp": { type: "mdp", paths: COSAFE, measures: ["Rmin", "Rmax"] },
  "co-safe rewards on a dtmc": { type: "dtmc", paths: COSAFE, measures: ["R"] },
  "co-safe rewards on a ctmc": { type: "ctmc", paths: COSAFE, measures: ["R"] },
  "LTL under fairness": { type: "mdp", paths: ANY, measures: ["Pmin", "Pmax"], fair: true },
};

/** PRISM takes a window inside a formula only in a few patterns, so it gets the steps spelled out. */
function unrolled(formula: Ltl): Ltl {
  if (typeof formula === "string") return formula;
  const { window, ...plain } = formula;
  const whole = {
    ...plain,
    right: unrolled(plain.right),
    ...("left" in plain && { left: unrolled(plain.left) }),
  } as Ltl & object;
  if (!window || (window[0] === 0 && window[1] === Infinity)) return whole;
  const [[from, to], [and, or]] = [window, "FU".includes(whole.op) ? (["&", "|"] as const) : (["|", "&"] as const)];
  if (to === 0) return whole.right;
  const next: Ltl = { op: "X", right: unrolled({ ...whole, window: [Math.max(from - 1, 0), to - 1] }) };
  const later: Ltl = "left" in whole ? { op: and, left: whole.left, right: next } : next;
  return from > 0 ? later : { op: or, left: whole.right, right: later };
}

/** NaN where PRISM gives an error. */
const valuesIn = (log: string) =>
  log
    .split("\nModel checking: ")
    .slice(1)
    .map((part) => Number(/^Result: (\S+)/m.exec(part)?.[1]));

test("PRISM's value lies within the bounds, from one state and summed over all", async () => {
  const folder = project();
  const jobs = Object.entries(ROWS).flatMap(([row, { type, paths, measures, ...options }], place) =>
    sample(processes(8, type === "mdp" ? 2 : 1), MODELS, place).map((model, at) => {
      const own = sample(paths, 4, 10 * at + place);
      const [queries, spelledOut] = [own, own.map(unrolled)].map((some) =>
        some.flatMap((path, number) =>
          measures.map((measure) => {
            const query = `${measure}=? [${isTemporal(path) ? textOf(path) : `false U ${textOf(path)}`}]`;
            return number === 0 ? `filter(state, ${query}, s=0)` : `filter(sum, ${query})`;
          }),
        ),
      );
      const stem = `${place}-${at}`;
      folder.write(`${stem}.prism`, prismOf(model, type, true));
      folder.write(`${stem}.props`, spelledOut.join(";\n"));
      return { row, queries, options, stem: folder.path(stem) };
    }),
  );
  // Only the explicit engine is right about Rmin where a cycle costs nothing, and only the others have fairness.
  const flags = ["-epsilon", "1e-12", "-maxiters", "1000000", "-cuddmaxmem", "64m"];
  const lines = jobs.map(({ stem, options }) =>
    [
      `${stem}.prism`,
      `${stem}.props`,
      "-mainlog",
      `${stem}.log`,
      ...flags,
      "fair" in options ? "-fair" : "-explicit",
    ].join("\t"),
  );
  run(process.env.PPCERT_PRISM ?? "prism", [], {
    input: lines.join("\n"),
    env: { ...process.env, PRISM_MAINCLASS: `${ROOT}test/writers/PrismBatch.java` },
  });

  const counts = Object.fromEntries(
    Object.keys(ROWS).map((row) => [row, { same: 0, fractional: 0, open: 0, unanswered: 0 }]),
  );
  const wrong: string[] = [];
  for (const { row, queries, options, stem } of jobs) {
    const values = valuesIn(readFileSync(`${stem}.log`, "utf8"));
    const { results } = await prove(`${stem}.prism`, { ...options, queries });
    expect([values.length, results.length]).toEqual([queries.length, queries.length]);
    for (const [at, { query, verdict, lower, upper }] of results.entries()) {
      const value = values[at];
      const isInside = toNumber(lower) <= value * (1 + 1e-6) + 1e-9 && toNumber(upper) >= value * (1 - 1e-6) - 1e-9;
      if (Number.isNaN(value)) counts[row].unanswered++;
      else if (!isInside)
        wrong.push(`${row}: ${query} is [${lower}, ${upper}], not ${value}, on\n${readFileSync(`${stem}.prism`)}`);
      else counts[row][verdict === "bounded" ? "same" : "open"]++;
      if (Math.abs(value - Math.round(value)) > 1e-6) counts[row].fractional++;
    }
    // Removing hundreds of files at the end can take longer than a hook may.
    for (const extension of ["prism", "props", "log"]) rmSync(`${stem}.${extension}`);
  }
  console.table(counts);
  expect(wrong).toEqual([]);
  for (const [row, { same, open, unanswered }] of Object.entries(counts)) {
    expect(same, row).toBeGreaterThan(open + unanswered);
    if (!("fair" in ROWS[row])) expect(open, row).toBe(0);
  }
});
