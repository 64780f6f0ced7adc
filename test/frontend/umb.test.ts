import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { load } from "../../api/files/load.js";
import { prove } from "../../api/index.js";
import { archiveText } from "../../common/archive-text.js";
import { project } from "../support/project.js";
import { build, read, refusal } from "./support.js";
import { bitSet, doubles, rationals, tar, uint32s, uint64s, umb, umbMembers } from "./umb-writer.js";

const [DOUBLE, RATIONAL] = [{ type: "double" }, { type: "rational" }];
const label = (alias: string) => ({ alias, "applies-to": ["states"], type: { type: "bool" } });
const reward = (type, ...entities: string[]) => ({ "applies-to": entities, type });
const variables = (...list) => ({ states: { unique: true, classes: [{ variables: list }] } });
const changed = (model, { system = {}, index = {}, arrays = {} }) => ({
  system: { ...model.system, ...system },
  index: { ...model.index, ...index },
  arrays: { ...model.arrays, ...arrays },
});

/** From state 1, `try` wins (2) with 1/3 and stays otherwise, and `bet` wins or loses (0) with 1/2. */
const MDP = {
  system: {
    ...{ "#players": 1, "#states": 3, "#choices": 4, "#branches": 6, "#choice-actions": 3 },
    "branch-probability-type": RATIONAL,
  },
  index: {
    annotations: {
      aps: { won: label("Won"), over: label("over") },
      rewards: { cost: reward(RATIONAL, "states", "choices", "branches") },
    },
    valuations: variables(
      { name: "n", type: { type: "int", size: 3 } },
      { padding: 5 },
      { name: "m", type: { type: "uint", size: 6 }, offset: -10 },
      { name: "up", type: { type: "bool" }, "is-optional": true },
    ),
  },
  arrays: {
    "state-to-choices.bin": uint64s([0, 1, 3, 4]),
    "state-is-initial.bin": bitSet(1),
    "choice-to-branches.bin": uint64s([0, 1, 3, 5, 6]),
    "branch-to-target.bin": uint64s([0, 2, 1, 0, 2, 2]),
    "branch-to-probability.bin": rationals(["1", "1/3", "2/3", "1/2", "1/2", "1"]),
    "actions/choices/values.bin": uint32s([0, 1, 2, 0]),
    "actions/choices/string-mapping.bin": uint64s([0, 0, 3, 6]),
    "actions/choices/strings.bin": Buffer.from("trybet"),
    "annotations/aps/won/states/values.bin": bitSet(2),
    "annotations/aps/over/states/values.bin": bitSet(0, 2),
    "annotations/rewards/cost/states/values.bin": rationals(["0", "1", "0"]),
    "annotations/rewards/cost/choices/values.bin": rationals(["0", "2", "1/7", "0"]),
    "annotations/rewards/cost/branches/values.bin": rationals(["0", "6", "0", "0", "4", "0"]),
    // n is -3, 0, 3; m is -10, -9, 53; up is false, false, true.
    "valuations/states/valuations.bin": Buffer.from([0b101, 0b01000000, 0, 0b01000001, 0b011, 0b11111111]),
  },
};

/** State 0 is left at the rate 4: for 1 with 0.1, and for 2 with 0.9. State 2 has no way out. */
const CTMC = {
  system: { time: "stochastic", "#states": 3, "#choices": 3, "#branches": 4, "exit-rate-type": DOUBLE },
  index: { annotations: { rewards: { r: reward(DOUBLE, "states", "choices") } } },
  arrays: {
    "state-is-initial.bin": bitSet(0),
    "state-to-exit-rate.bin": doubles([4, 1, 0]),
    "choice-to-branches.bin": uint64s([0, 3, 4, 4]),
    "branch-to-target.bin": uint64s([1, 0, 2, 1]),
    "branch-to-probability.bin": doubles([0.1, 0, 0.9, 1]),
    "annotations/rewards/r/states/values.bin": doubles([2, 0, 0]),
    "annotations/rewards/r/choices/values.bin": doubles([3, 0, 5]),
  },
};

/** Two branches join 0 and 1. */
const parallel = (tool: string, amounts: number[]) => ({
  system: { "#states": 2, "#choices": 2, "#branches": 3 },
  index: { "file-data": { tool }, annotations: { rewards: { r: reward(DOUBLE, "branches") } } },
  arrays: {
    "state-is-initial.bin": bitSet(0),
    "choice-to-branches.bin": uint64s([0, 2, 3]),
    "branch-to-target.bin": uint64s([1, 1, 1]),
    "branch-to-probability.bin": doubles([0.25, 0.75, 1]),
    "annotations/rewards/r/branches/values.bin": doubles([...amounts, 0]),
  },
});

async function valuesOf(bytes: Buffer, ...queries: string[]) {
  const { results } = await prove(project({ "m.umb": bytes }).path("m.umb"), { queries });
  return results.map(({ lower, upper }) => (lower === upper ? lower : [lower, upper]));
}
const sourceOf = (members) => read("m.umb", archiveText(members));
const refusalOf = (bytes: Buffer, options = {}) =>
  refusal(() => load(project({ "m.umb": bytes }).path("m.umb"), options));

describe("values", () => {
  test.each([
    ["plain", umb(MDP)],
    ["gzipped", gzipSync(umb(MDP))],
    ["packed from a folder", tar(umbMembers(MDP).map(([name, bytes]) => [`./${name}`, bytes]))],
  ])("a decision process, %s", async (_, bytes) => {
    const queries = ['Pmin=? [F "Won"]', "Pmin=? [F n=-3 & m=-10 & !up]", "Pmin=? [X n=3 & m=53 & up]"];
    // Three tries at 1 + 2 + 6/3, or one bet at 1 + 1/7 + 4/2.
    expect(await valuesOf(bytes, ...queries, 'Rmax=? [F "over"]', 'Rmin=? [F "over"]')).toEqual([
      "0.5",
      "0",
      "1/3",
      "15",
      "22/7",
    ]);
  });

  test("choices go by their actions", () => {
    const { wording } = sourceOf(umbMembers(MDP)).build({ labels: [], outcomes: false });
    expect(["0", "1"].map((choice) => wording.choice("", "1", choice))).toEqual(["try", "bet"]);
  });

  test("rationals of any width are exact", () => {
    const third = 3n ** 50n;
    const weights = rationals(["1", "1/3", "2/3", `${third - 1n}/${third}`, `1/${third}`, "1"], 256);
    const system = { "branch-probability-type": { type: "rational", size: 256 } };
    const wide = changed(MDP, { system, arrays: { "branch-to-probability.bin": weights } });
    const { finite } = sourceOf(umbMembers(wide)).build({ labels: [], outcomes: false });
    expect(finite.numbers[finite.weight[4]]).toBe(`1/${third}`);
  });

  test("in continuous time, a state pays for its time and a choice for each jump", async () => {
    expect(await valuesOf(umb(CTMC), "P=? [F state=1]", "T=? [F state>0]", "R=? [C]")).toEqual(["0.1", "0.25", "3.5"]);
  });

  test("in continuous time, a loop is a jump too", async () => {
    const looping = changed(CTMC, { arrays: { "branch-to-probability.bin": doubles([0.25, 0.5, 0.25, 1]) } });
    // Two visits, each of which lasts 1/4 and pays 2/4 + 3.
    expect(await valuesOf(umb(looping), "T=? [F state>0]", "R=? [C]")).toEqual(["0.5", "7"]);
  });

  test("doubles that miss 1 are rescaled", async () => {
    const thirds = changed(CTMC, { arrays: { "branch-to-probability.bin": doubles([1 / 3, 1 / 3, 1 / 3, 1]) } });
    expect(await valuesOf(umb(thirds), "P=? [F state=1]", "T=? [F state>0]")).toEqual(["0.5", "0.375"]);
  });

  test("a reward that PRISM may have moved between parallel branches is refused", async () => {
    const ask = (tool: string, amounts: number[]) => valuesOf(umb(parallel(tool, amounts)), "R=? [F state=1]");
    await expect(ask("PRISM", [4, 0])).rejects.toThrow(/actions=false/);
    expect([await ask("PRISM", [4, 8]), await ask("Storm", [4, 0])]).toEqual([["7"], ["1"]]);
  });

  test("rewards keep the order of the index, where a number stands for no name", () => {
    const [[, index], ...arrays] = umbMembers(CTMC);
    const text = `${`${index}`.slice(0, -3)},"2":${JSON.stringify(reward(DOUBLE, "states"))}}}}`;
    const second = ["annotations/rewards/2/states/values.bin", doubles([1, 1, 1])];
    expect(sourceOf([["index.json", Buffer.from(text)], ...arrays, second]).costs).toEqual(["r", "2"]);
  });
});

describe("refusals", () => {
  const annotations = (more) => ({ index: { annotations: { ...MDP.index.annotations, ...more } } });
  const array = (name: string, bytes?: Buffer) => ({ arrays: { [`${name}.bin`]: bytes } });
  const weights = (...numerals: string[]) => array("branch-to-probability", rationals(["1", ...numerals, "1"]));
  test.each([
    [{ index: { "format-version": 2 } }, /reads version 1/],
    [{ system: { "#players": 2 } }, /a game/],
    [{ system: { "#players": 0 } }, /state 1 has several choices/],
    [{ system: { "#observations": 2 } }, /partially observable/],
    [{ system: { time: "urgent-stochastic" } }, /\(MA\)/],
    [{ system: { time: "stochastic" } }, /\(CTMDP\)/],
    [{ system: { "branch-probability-type": undefined } }, /without probabilities/],
    [{ system: { "branch-probability-type": { type: "double-interval" } } }, /probability-type.* is an interval/],
    [{ system: { "branch-probability-type": { type: "rational", size: 2 ** 31 } } }, /too many digits/],
    [{ system: { "#states": undefined } }, /#states.* is missing/],
    [{ system: { "#states": 2 ** 40 } }, /too many states/],
    [{ system: { "#choices": 2 ** 64 } }, /#choices.* below 2\^53/],
    [{ system: { "#branches": 2 ** 40 } }, /choice-to-branches.bin must run from 0 to 1099511627776/],
    [{ system: { "#choice-actions": 2 ** 32 } }, /string-mapping.bin has 32 bytes/],
    [{ system: { "#initial-states": 2 } }, /is 2, but state-is-initial.bin has 1 state/],
    [annotations({ colours: { red: label("red") } }), /colours.* is not supported/],
    [annotations({ aps: { won: label("a"), over: label("a") } }), /two called "a"/],
    [annotations({ rewards: { cost: { ...reward(RATIONAL, "states"), "probability-type": DOUBLE } } }), /random/],
    [annotations({ rewards: { cost: reward(RATIONAL, "players") } }), /one of: states, choices, branches/],
    [annotations({ rewards: {} }), /cost.* does not account for/],
    [{ index: { valuations: variables({ name: "s", type: { type: "string" } }) } }, /is "string"/],
    [{ index: { valuations: { choices: MDP.index.valuations.states } } }, /choices.* is not supported/],
    [array("state-to-exit-rate", doubles([1, 1, 1])), /exit-rate.* does not account for/],
    [array("state-to-choices", uint64s([0, 3, 1, 4])), /falls after entry 1/],
    [array("choice-to-branches", uint64s([0, 1, 1, 5, 6])), /choice 0 of state 1 has no branch/],
    [array("branch-to-target", uint64s([0, 2, 1, 0, 2 ** 32, 2])), /entry 4 .* is 4294967296, but must be below 3/],
    [array("state-is-initial", bitSet(3)), /has state 3, but there are 3 states/],
    [array("actions/choices/strings", Buffer.from("try\xffet", "latin1")), /not UTF-8/],
    [weights("-1/3", "4/3", "1/2", "1/2"), /entry 1 .* is "-1\/3"/],
    [weights("1/0", "2/3", "1/2", "1/2"), /entry 1 .* is "1\/0"/],
    [weights("1/3", "1/3", "1/2", "1/2"), /choice 0 of state 1 sum to/],
  ])("case %#", (change, message) =>
    expect(refusal(() => sourceOf(umbMembers(changed(MDP, change))))).toMatch(message),
  );

  test.each([
    [[NaN, 1, 0], /entry 0 .* is "NaN"/],
    [[4, Infinity, 0], /entry 1 .* is "Infinity"/],
    [[0, 1, 0], /state 0 has the exit rate 0/],
    [[4, 1, 2], /state 2 has an exit rate above 0, but no branch/],
  ])("the exit rates %j", (rates, message) =>
    expect(refusalOf(umb(changed(CTMC, array("state-to-exit-rate", doubles(rates)))))).toMatch(message),
  );

  test('a label "init" that is not the set of initial states', () => {
    const outcome = (...states: number[]) => {
      const index = { annotations: { ...CTMC.index.annotations, aps: { init: label("init") } } };
      return refusalOf(
        umb(changed(CTMC, { index, ...array("annotations/aps/init/states/values", bitSet(...states)) })),
      );
    };
    for (const states of [[], [1], [0, 1]])
      expect(outcome(...states)).toMatch(/"init" are not those of state-is-initial/);
    expect(outcome(0)).toBe("accepted");
  });

  test("xz, text, an empty file, a repeated array and --weights for rates", () => {
    expect(refusalOf(Buffer.from("fd377a585a000000", "hex"))).toMatch(/xz.*zip=gzip/);
    expect(refusalOf(Buffer.from("@type: DTMC"))).toMatch(/not UMB/);
    expect(refusalOf(Buffer.alloc(0))).toMatch(/empty/);
    expect(refusalOf(tar([...umbMembers(MDP), umbMembers(MDP)[1]]))).toMatch(/twice/);
    expect(refusalOf(umb(CTMC), { weights: "literal" })).toMatch(/--weights does not apply/);
  });

  test("an array that is longer, shorter or missing", () => {
    for (const model of [MDP, CTMC])
      for (const [name, bytes] of Object.entries(model.arrays))
        for (const damaged of [Buffer.concat([bytes, Buffer.alloc(8)]), bytes.subarray(1), undefined]) {
          // Without these, every choice has the first action.
          if (!damaged && name === "actions/choices/values.bin") continue;
          const members = umbMembers(changed(model, { arrays: { [name]: damaged } }));
          expect(refusal(() => sourceOf(members))).toMatch(/\.bin|actions/);
        }
  });

  test("an archive that is cut short anywhere", () => {
    const whole = umb(CTMC);
    for (let end = 0; end < whole.length - 1536 + 24; end += 64)
      expect(refusalOf(whole.subarray(0, end)), `${end}`).not.toBe("accepted");
    expect(refusalOf(gzipSync(whole).subarray(0, -20))).toMatch(/cut short/);
  });

  test("no changed byte is a crash", () => {
    const members = umbMembers(MDP);
    const outcomes = members.flatMap(([name, bytes], member) =>
      [...bytes.keys()].map((at) => {
        const damaged = members.with(member, [name, Buffer.from(bytes.with(at, bytes[at] ^ (1 << (at % 7))))]);
        return refusal(() => build(sourceOf(damaged), "n<m"));
      }),
    );
    expect(outcomes.filter((outcome) => outcome !== "accepted").length).toBeGreaterThan(outcomes.length / 2);
  });
});

test("check, audit and gate read it, and a certificate can carry it", () => {
  const worse = rationals(["1", "1/3", "2/3", "3/4", "1/4", "1"]);
  const folder = project({
    "m.umb": gzipSync(umb(MDP)),
    "again.umb": umb(changed(MDP, { index: { "file-data": { "creation-date": 1 } } })),
    "other.umb": umb(changed(MDP, { arrays: { "branch-to-probability.bin": worse } })),
    "results.txt": 'Pmin=? [F "Won"]: 0.5\n',
    "ppcert.json": { models: [{ file: "m.umb", require: ['P>=0.5 [F "Won"]'] }] },
  });
  const run = (...args: string[]) => folder.ppcert(args);
  expect(run("prove", "m.umb", "-q", 'Pmin=? [F G "Won"]', "-o", "c.json").status).toBe(0);
  expect(JSON.parse(folder.read("c.json")).recipe.format).toBe("umb");
  expect(run("check", "c.json").stdout).toContain("Pmin=0.5");
  expect(run("check", "c.json", "--model", "again.umb").status).toBe(0);
  const other = run("check", "c.json", "--model", "other.umb");
  expect(other.status).toBe(1);
  expect(other.stdout + other.stderr).not.toMatch(/line \d/);
  expect(["m.umb", "other.umb"].map((model) => run("audit", model, "results.txt").status)).toEqual([0, 1]);
  expect(run("gate").status).toBe(0);
}, 120_000);
