import fc from "fast-check";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";
import { amountsByAction, modelsOf, valueOf } from "./models.js";
import { answerIn, python, SEED, Tally } from "./support.js";

const NAMES = [
  ...[
    "a",
    "b",
    "home",
    "paid",
    "left",
    "Start",
    "end",
    "from",
    "to",
    "All",
    "Total",
    "None",
    "NA",
    "(null)",
    "é",
    "状態",
  ],
  ...["#cart", "# 1", "//x", "New York", "a,b", "a;b", "a|b", 'say "x"', "0", "1", "2", "10", "0.5", "50%", "-", "<5"],
];

/** A log shows each move as often as its share. Commands of one state with one action are then one. */
function logOf({ commands }, names: string[], onActions: Map<string, number>) {
  return commands.flatMap(({ state, action, moves }) =>
    moves.flatMap(({ to, share }) =>
      Array(share).fill([names[state], action || "tau", names[to], onActions.get(action)]),
    ),
  );
}

function pooled(commands, keyOf) {
  const groups = new Map();
  for (const command of commands) {
    const known = groups.get(keyOf(command)) ?? { ...command, moves: [], total: 0 };
    groups.set(keyOf(command), {
      ...known,
      moves: [...known.moves, ...command.moves],
      total: known.total + command.total,
    });
  }
  return [...groups.values()];
}

test("pandas writes a log of transitions in each form", async () => {
  const [tally, models] = [new Tally(), modelsOf("mdp")];
  const namings = fc.sample(fc.shuffledSubarray(NAMES, { minLength: 6, maxLength: 6 }), {
    unbiased: true,
    seed: SEED,
    numRuns: models.length,
  });
  const logs = models.map((model, at) => logOf(model, namings[at], amountsByAction(model.rewards[0])));
  const written = python(`${ROOT}test/writers/frames.py`, logs);
  for (const [at, model] of models.entries()) {
    const [names, { size, commands }] = [namings[at], model];
    const ends = [size - 1, size - 2].filter((end) => logs[at].some(([, , to]) => to === names[end]));
    const [last, anyEnd] = [JSON.stringify(names[size - 1]), ends.map((end) => JSON.stringify(names[end])).join(" | ")];
    for (const [form, text] of Object.entries<string>(written[at])) {
      const type = form.split(" ")[0].replace("chain", "dtmc");
      const meant = {
        ...model,
        type,
        commands: pooled(commands, ({ state, action }) => `${state} ${type === "mdp" && action}`),
      };
      const optimum = type === "mdp" ? "max" : "";
      const questions = [
        [`T${optimum}=? [F ${anyEnd}]`, { onStates: Array(size).fill(1) }],
        ...(ends[0] === size - 1 ? [[`P${optimum}=? [F ${last}]`]] : []),
        ...(type === "mdp" ? [[`Rmax=? [F ${anyEnd}]`, { ...model.rewards[0], onStates: [] }]] : []),
      ];
      const options = { start: names[model.start], transpose: form.endsWith("turned") };
      for (const [query, reward] of questions)
        await tally.judge(form, `${query} from ${options.start} in\n${text}`, valueOf(meant, optimum, reward), () =>
          answerIn({ file: "m.csv", text }, query, options),
        );
    }
  }
  // Margins in a list of edges are always refused, and a printed table has no quotes to set off its names.
  const mostlyRefused = tally.report().filter((form) => !/margins, melted|printed/.test(form));
  expect([mostlyRefused, tally.wrong]).toEqual([[], []]);
});
