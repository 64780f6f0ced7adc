/** Certificates with choices, strategies, `least` and `from`. Their numbers come from closed forms. */
import { certificate, choice, claim, heads, onSymbols, strategy } from "./build.js";

const some = { for: "some" };
const deciding = (start, choices, more = {}) => ({ kind: "ppda", start: ["s", start], rules: [], choices, ...more });

/** A and B can pass the turn back and forth for ever, at no cost. */
const table = deciding(
  "A",
  [
    choice("A", "pass", [["1", "B"]]),
    choice(
      "A",
      "slow",
      [
        ["0.3", "Won"],
        ["0.3", "Lost"],
        ["0.4", "A"],
      ],
      { fee: "1" },
    ),
    choice("B", "pass", [["1", "A"]]),
    choice(
      "B",
      "fast",
      [
        ["0.7", "Won"],
        ["0.3", "Lost"],
      ],
      { other: "9", fee: "4" },
    ),
  ],
  {
    rules: ["Won", "Lost"].map((symbol) => ["s", symbol, "1", "s", [symbol]]),
    labels: [
      ["won", heads("Won")],
      ["over", heads("Won", "Lost")],
      ["second", heads("B")],
    ],
    costs: [
      ["other", []],
      ["fee", []],
    ],
  },
);
const players = { from: heads("A", "B") };
const winning = (A, B) => ({ reach: { A, B, Won: "1", Lost: "0" } });
const atMost = (x) => ({
  measure: { target: "won" },
  upper: onSymbols(winning(x, x)),
  claims: [claim("reach", "<=", x), claim("avoid", ">=", "0.3", { ...players, ...some })],
});
const bestVectors = {
  measure: { target: "won" },
  lower: onSymbols(winning("0.7", "0.7")),
  direction: onSymbols(winning("3", "2")),
};
const bestPlay = {
  ...bestVectors,
  strategy: strategy({ A: "pass", B: "fast" }),
  claims: [claim("reach", ">=", "0.7", some), claim("reach", ">", "0.6", { ...players, ...some })],
};
const untilOver = { target: "over", cost: "fee" };
const leastFee = (cost) => ({
  measure: untilOver,
  least: onSymbols({ cost, time: { A: "5/3", B: "1" } }),
  claims: [claim("cost", ">=", cost.A, players), claim("time", ">=", "5/3")],
});
const ended = { Won: "0", Lost: "0" };

/** A job has two children with probability p, or else none. */
const splits = (name, p, q, fees = {}) => choice("Job", name, [[p, "Job", "Job"], [q]], fees);
const atJob = (numbers) =>
  onSymbols(Object.fromEntries(Object.entries(numbers).map(([part, x]) => [part, { Job: x }])));

/** They terminate with probability 3/7 and (√7 − 1)/2. */
const risky = deciding("Job", [
  splits("bold", "0.7", "0.3"),
  choice("Job", "calm", [["0.4", "Job", "Job", "Job"], ["0.6"]]),
]);
const between = (lo, hi) => ({
  lower: atJob({ return: lo }),
  direction: atJob({ return: "1" }),
  upper: atJob({ return: hi }),
  claims: [claim("termination", ">=", lo), claim("return", "<=", hi, { state: "s" }), claim("time", "=", "inf")],
});

/** Quick takes 2 steps of cost 3, and slow takes 3 steps of cost 1. */
const safe = (quickEnd = "3/4") =>
  deciding("Job", [splits("slow", "1/3", "2/3"), splits("quick", "1/4", quickEnd, { fee: "2" })], {
    costs: [["fee", [["s", "Job", "1"]]]],
  });
const bounded = (cost) => ({
  measure: { cost: "fee" },
  upper: atJob({ return: "1", time: "3", cost }),
  lower: atJob({ return: "1", time: "2", cost: "3" }),
  direction: atJob({ return: "1", time: "10", cost: "10" }),
  claims: [
    claim("cost", "<=", cost),
    claim("total", ">=", "3"),
    claim("termination", "=", "1"),
    claim("time", ">=", "2"),
  ],
});

const fair = splits("fair", "1/2", "1/2");
const wide = choice("Job", "wide", [["1/3", "Job", "Job", "Job"], ["2/3"]]);
const endless = (time) => ({
  lower: atJob({ return: "1" }),
  direction: atJob({ return: "1" }),
  exact: { stage: {}, rank: {} },
  infinite: { raise: [atJob({ time: "1" }), atJob({ time })], direction: atJob({ time: "1" }) },
  claims: [claim("time", "=", "inf"), claim("termination", "=", "1")],
});

/** A is an anchor under one choice, and leads to one under the other. */
const detour = deciding("A", [choice("A", "go", [["1"]]), choice("A", "wait", [["1", "B"]])], {
  rules: [["s", "B", "1", "s", []]],
});
const surely = onSymbols({ return: { A: "1", B: "1" } });
const ranked = (A) => ({
  lower: surely,
  direction: surely,
  exact: { stage: {}, rank: onSymbols({ return: { A } }) },
  claims: [claim("termination", ">=", "1")],
});

/** Whoever wants to terminate has to pay 5, unless `free` terminates too. */
const toll = (free) => deciding("Job", [choice("Job", "paid", [["1"]], { fee: "5" }), free], { costs: [["fee", []]] });
const idles = choice("Job", "free", [["1", "Job"]]);
const paysFive = (of) => ({ measure: { cost: "fee" }, least: atJob({ cost: "5" }), claims: [claim(of, ">=", "5")] });

/** A fair coin is tossed until it shows heads, and B takes one step more. */
const coin = {
  kind: "ppda",
  start: ["s", "A"],
  rules: [
    ["s", "A", "1/2", "s", ["A"]],
    ["s", "A", "1/2", "s", []],
    ["s", "B", "1", "s", ["A"]],
  ],
};
const tosses = { time: { A: "2", B: "3" } };
const tossing = (...claims) => ({
  upper: onSymbols({ ...tosses, return: { A: "1", B: "1" } }),
  least: onSymbols(tosses),
  claims,
});

/** Head 0 stays or tosses a coin between the heads 1 and 2. */
const packed = {
  kind: "ppda",
  start: ["s", "0"],
  rules: [],
  packed: {
    choices: [2, 1, 1],
    distributions: [["1"], ["1/2", "1/2"]],
    rows: [0, 1, 0, 0],
    targets: [0, 1, 1, -1, 1],
    labels: [["won", [1]]],
  },
};
const column = (...numbers) => ({ packed: { reach: { numbers, places: numbers.map((_, at) => at + 1) } } });

export const CHOICES_VALID = {
  "greatest-reach": certificate(table, atMost("0.7"), bestPlay),
  "least-cost": certificate(table, leastFee({ A: "5/3", B: "5/3" }), {
    measure: untilOver,
    strategy: strategy({ A: "slow", B: "pass" }),
    upper: onSymbols({ time: { A: "5/3", B: "8/3", ...ended }, cost: { A: "5/3", B: "5/3", ...ended } }),
    least: onSymbols({ cost: { A: "5/3", B: "5/3" } }),
    claims: [claim("cost", "=", "5/3", { ...players, ...some })],
  }),
  "greatest-cost": certificate(table, {
    measure: untilOver,
    strategy: strategy({ A: "pass", B: "pass" }),
    upper: onSymbols({ reach: { A: "0", B: "0" } }),
    claims: [claim("cost", "=", "inf", some)],
  }),
  "no-fee-at-stop": certificate(table, {
    measure: { target: "won", stop: "second", cost: "fee" },
    upper: onSymbols({ ...winning("1/2", "0"), cost: { A: "5/3", B: "0", ...ended } }),
    claims: [claim("reach", "<=", "1/2")],
  }),
  "every-termination": certificate(risky, between("3/7", "0.83")),
  "every-cost": certificate(safe(), bounded("6")),
  "every-critical": certificate(deciding("Job", [fair, wide]), endless("2")),
  "rank-or-anchor": certificate(detour, ranked("1")),
  toll: certificate(toll(idles), paysFive("cost")),
  "from-without-choices": certificate(
    coin,
    tossing(claim("time", "<=", "3", players), claim("time", ">=", "2", players), claim("time", "=", "2", some)),
  ),
  packed: certificate(
    packed,
    { measure: { target: "won" }, upper: column("1/2", "1", "0"), claims: [claim("reach", "<=", "1/2")] },
    {
      measure: { target: "won" },
      strategy: { packed: [1, 0, 0] },
      lower: column("1/2", "1", "0"),
      direction: column("1", "1", "0"),
      claims: [claim("reach", ">=", "1/2", some)],
    },
  ),
};

/** Each with the rule that it breaks. Where the model has choices, the premise fails under one of them only. */
export const CHOICES_INVALID = {
  "upper-omits-a-choice": ["upper", certificate(table, atMost("1/2"))],
  "upper-omits-a-fee": ["upper", certificate(safe(), bounded("3"))],
  "stuck-choice": [
    "time-mass",
    certificate(safe("1/2"), { upper: bounded("6").upper, claims: [claim("termination", "=", "1")] }),
  ],
  "lower-omits-a-choice": ["lower", certificate(risky, between("1/2", "0.83"))],
  "free-loop": [
    "contraction",
    certificate(table, {
      ...bestVectors,
      lower: onSymbols(winning("1/2", "1/2")),
      claims: [claim("reach", ">=", "1/2")],
    }),
  ],
  "anchor-omits-a-choice": ["anchor", certificate(detour, ranked("0"))],
  "raise-omits-a-choice": ["raise", certificate(deciding("Job", [fair, splits("slow", "1/3", "2/3")]), endless("2"))],
  "growth-omits-a-choice": ["growth", certificate(deciding("Job", [fair, splits("slow", "1/3", "2/3")]), endless("1"))],
  "least-omits-a-choice": ["least", certificate(table, leastFee({ A: "4", B: "4" }))],
  "least-on-a-target": ["least", certificate(table, leastFee({ A: "2", B: "2", Won: "1" }))],
  "least-for-a-total": ["claim", certificate(toll(idles), paysFive("total"))],
  "from-a-loser": [
    "claim",
    certificate(table, { ...bestPlay, claims: [claim("reach", ">", "0", { ...some, from: heads("A", "Lost") })] }),
  ],
  "from-a-slower-head": ["claim", certificate(coin, tossing(claim("time", "<=", "2", players)))],
};

/** Each with the fault that the checker finds. They break a side condition, and are otherwise in order. */
export const CHOICES_MALFORMED = {
  "no-pick": ["strategy", certificate(table, { ...bestPlay, strategy: strategy({ B: "fast" }) })],
  "unknown-pick": ["strategy", certificate(table, { ...bestPlay, strategy: strategy({ A: "fast", B: "fast" }) })],
  "one-strategy-for-all": ["scheduler", certificate(table, { ...bestPlay, claims: [claim("reach", ">=", "0.7")] })],
  "free-ride": ["growing", certificate(toll(splits("free", "1/2", "1/2")), paysFive("cost"))],
  "growing-stack": ["growing", certificate(toll(choice("Job", "free", [["1", "Job", "Job"]])), paysFive("cost"))],
  "heavy-choice": ["mass", certificate(safe("0.76"), bounded("6"))],
};
