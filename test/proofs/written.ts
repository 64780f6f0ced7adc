/** Certificates for each rule and each kind of claim. Their numbers come from closed forms. */
import { certificate, claim } from "./build.js";

const value = (variable, op, bound) => claim("value", op, bound, { variable });
const system = (...equations) => ({ kind: "pps", equations });
const values = (numbers) => ({ value: Object.entries(numbers) });

/** A node has two children with probability p. */
const tree = (p, q) => ({
  kind: "ppda",
  start: ["s", "T"],
  rules: [
    ["s", "T", p, "s", ["T", "T"]],
    ["s", "T", q, "s", []],
  ],
  costs: [["fee", [["s", "T", "2"]]]],
});
const atTree = (numbers) =>
  Object.fromEntries(
    Object.entries(numbers).map(([part, x]) => [
      part,
      [["return", "first", "second"].includes(part) ? ["s", "T", "s", x] : ["s", "T", x]],
    ]),
  );

/** Each try is repeated (1/2), wins (1/4), loses (1/8) or quits (1/8). A loss leads on to a win. */
const game = {
  kind: "ppda",
  start: ["try", "Z"],
  rules: [
    ["try", "Z", "1/2", "try", ["Z"]],
    ["try", "Z", "1/4", "win", ["Z"]],
    ["try", "Z", "1/8", "lose", ["Z"]],
    ["try", "Z", "1/8", "quit", []],
    ["lose", "Z", "1", "win", ["Z"]],
    ["win", "Z", "1", "win", []],
  ],
  labels: [
    ["won", [["win", "Z"]]],
    ["lost", [["lose", "Z"]]],
  ],
  costs: [["fee", [["try", "Z", "3"]]]],
};
const sureGame = { ...game, rules: game.rules.with(3, ["try", "Z", "1/8", "win", ["Z", "Z"]]) };
const atGame = (tries, loses, wins) =>
  Object.entries({ try: tries, lose: loses, win: wins }).map(([s, x]) => [s, "Z", x]);
const quits = [["try", "Z", "quit", "1/4"]];

const half = [
  "x",
  [
    ["1/2", ["x", "x"]],
    ["1/2", []],
  ],
];
const third = { return: "1", time: "3", cost: "3", first: "3", second: "33" };
const size = atTree(third);
const moments = {
  measure: { moments: true },
  upper: size,
  lower: size,
  direction: atTree({ return: "1", time: "10", cost: "10", first: "20", second: "1000" }),
};
const costly = {
  measure: { cost: "fee" },
  upper: atTree({ return: "1", time: "3", cost: "6" }),
  lower: atTree({ return: "1", cost: "6" }),
  direction: atTree({ return: "1", cost: "10" }),
};
const untilLost = {
  measure: { target: "won", stop: "lost" },
  upper: { return: quits, reach: atGame("1/2", "0", "1") },
  lower: { return: quits, reach: atGame("1/2", "0", "1") },
  direction: { return: quits, reach: atGame("3", "0", "1") },
};
const untilWon = {
  measure: { target: "won", cost: "fee" },
  upper: { time: atGame("9/4", "1", "0"), cost: atGame("6", "0", "0") },
  lower: { time: atGame("9/4", "1", "0"), cost: atGame("6", "0", "0") },
  direction: { time: atGame("1", "1", "0"), cost: atGame("1", "0", "0") },
};
const critical = {
  lower: atTree({ return: "1" }),
  direction: atTree({ return: "1" }),
  exact: { stage: {}, rank: {} },
};
const endless = { ...critical, infinite: { raise: [], direction: atTree({ time: "1" }) } };

/** y is critical once x = 1, and z is linear, with y as its anchor. */
const stacked = system(
  half,
  [
    "y",
    [
      ["1/2", ["z", "z"]],
      ["1/2", ["x"]],
    ],
  ],
  ["z", [["1", ["y"]]]],
);
const ones = values({ x: "1", y: "1", z: "1" });
const staged = (stage, rank) => ({
  claims: [value("z", "=", "1")],
  upper: ones,
  lower: ones,
  direction: ones,
  exact: { stage: values(stage), rank: values(rank) },
});
const exactOne = {
  claims: [value("x", ">=", "1")],
  lower: values({ x: "1" }),
  direction: values({ x: "1" }),
  exact: { stage: {}, rank: {} },
};

/** x = x² + 1 has no finite solution. */
const infeasible = system([
  "x",
  [
    ["1", ["x", "x"]],
    ["1", []],
  ],
]);
const diverging = (...raise) => ({
  claims: [value("x", "=", "inf")],
  infinite: { raise: raise.map((x) => values({ x })), direction: values({ x: "1" }) },
});

export const WRITTEN_VALID = {
  moments: certificate(tree("1/3", "2/3"), {
    ...moments,
    claims: [
      claim("termination", "=", "1"),
      claim("time", "=", "3"),
      claim("mean", "=", "3"),
      claim("variance", "=", "24"),
    ],
  }),
  cost: certificate(tree("1/3", "2/3"), { ...costly, claims: [claim("cost", "=", "6"), claim("total", "<", "6.5")] }),
  until: certificate(game, {
    ...untilLost,
    claims: [claim("reach", "=", "1/2"), claim("avoid", ">", "0.49"), claim("time", "=", "inf")],
  }),
  "time-to-label": certificate(sureGame, {
    ...untilWon,
    claims: [claim("reach", "=", "1"), claim("time", "=", "9/4"), claim("cost", "=", "6")],
  }),
  "default-direction": certificate(tree("2/3", "1/3"), {
    claims: [
      claim("return", ">=", "0.49", { state: "s" }),
      claim("termination", "<", "0.52"),
      claim("cost", "=", "inf"),
    ],
    upper: atTree({ return: "0.51" }),
    lower: atTree({ return: "0.49" }),
  }),
  critical: certificate(tree("1/2", "1/2"), {
    ...endless,
    claims: [claim("termination", "=", "1"), claim("time", "=", "inf")],
  }),
  stages: certificate(stacked, staged({ y: "1", z: "1" }, { z: "1" })),
  raise: certificate(infeasible, diverging("1/4", "1")),
};

/** Each with the rule that it breaks. */
export const WRITTEN_INVALID = {
  "small-variance": ["claim", certificate(tree("1/3", "2/3"), { ...moments, claims: [claim("variance", "<", "24")] })],
  "small-second": [
    "upper",
    certificate(tree("1/3", "2/3"), {
      ...moments,
      upper: atTree({ ...third, second: "32" }),
      claims: [claim("mean", "=", "3")],
    }),
  ],
  "time-at-stop": [
    "time-mass",
    certificate(game, {
      measure: untilLost.measure,
      upper: { return: quits, time: atGame("9/4", "1", "0") },
      claims: [claim("reach", ">=", "3/4")],
    }),
  ],
  "no-direction": ["direction", certificate(system(half), { ...exactOne, direction: {} })],
  "above-image": ["lower", certificate(system(["x", [["1/2", []]]]), exactOne)],
  "greater-fixed-point": [
    "contraction",
    certificate(
      system([
        "x",
        [
          ["2/3", ["x", "x"]],
          ["1/3", []],
        ],
      ]),
      exactOne,
    ),
  ],
  "no-anchor": ["anchor", certificate(system(["x", [["1", ["x"]]]]), exactOne)],
  "flat-ranks": ["anchor", certificate(stacked, staged({ y: "1", z: "1" }, {}))],
  "later-stage": ["lower", certificate(stacked, staged({ x: "1" }, { z: "1" }))],
  "raise-too-far": ["raise", certificate(infeasible, diverging("2"))],
  "no-progress": ["progress", certificate(system(["x", [["1", ["x"]]]]), diverging())],
  "no-growth": ["growth", certificate(infeasible, diverging("1/4"))],
};
