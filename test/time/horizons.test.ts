/** Windows, `C<=` and `I=` on finite models, from the source to the verdict and back through `check`. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, formatCertificate, prove, sweep } from "../../api/index.js";
import { Fraction } from "../../common/fraction.js";
import { exactValue, randomProcess } from "../checker/finite.js";
import { answer, answers, source } from "../verify/support.js";

const model = (type, commands, rest = "") =>
  source(
    "m.prism",
    `${type}\nmodule m\n s : [0..9];\n${commands.map((own) => `${own};\n`).join("")}endmodule\n${rest}`,
  );

function expectNear({ verdict, lower, upper }, value: number) {
  expect(verdict).toBe("bounded");
  expect(Fraction.parse(lower).toNumber()).toBeLessThanOrEqual(value * (1 + 1e-12));
  expect(Fraction.parse(upper).toNumber()).toBeGreaterThanOrEqual(value * (1 - 1e-12));
}
const horizonOf = async (file, query, options = {}) =>
  (await prove(file, { ...options, queries: [query] })).certificate!.proofs[0]!.horizon;

describe("in continuous time", () => {
  /** Fails at the rate 2, and is mended at the rate 3. */
  const unit = model(
    "ctmc",
    ["[fail] s=0 -> 2 : (s'=1) + 7 : true", "[mend] s=1 -> 3 : (s'=0)"],
    'rewards "r" s=1 : 1; [mend] true : 10; endrewards',
  );
  const down = (t) => 0.4 * -Math.expm1(-5 * t);
  const downtime = (t) => 0.4 * t - down(t) / 5;

  test.each([
    ["P=? [F<=0.7 s=1]", -Math.expm1(-1.4)],
    ["P=? [F<1e-20 s=1]", 2e-20],
    ["P=? [G<=20 s=0]", Math.exp(-40)],
    ["P=? [F=0.3 s=1]", down(0.3)],
    ["P=? [F[0.3,0.5] s=1]", down(0.3) + (1 - down(0.3)) * -Math.expm1(-0.4)],
    ["P=? [s=0 U[0.3,0.5] s=1]", Math.exp(-0.6) - Math.exp(-1)],
    ["P=? [s=0 U>=3 s=1]", Math.exp(-6)],
    ["P=? [s=0 U^{time>0.3,time<0.5} s=1]", Math.exp(-0.6) - Math.exp(-1)],
    ["R=? [I=0.3]", down(0.3)],
    ["R=? [I=1e6]", 0.4],
    ["R=? [C<=0.3]", 31 * downtime(0.3)],
    ["R=? [C<=1e6]", 31 * downtime(1e6)],
    ["filter(max, P=? [F=0.3 s=1], true)", 0.4 + 0.6 * Math.exp(-1.5)],
    ["P=? [F<=1 P>0.5 [F=0.3 s=1]]", -Math.expm1(-2)],
  ])("%s", async (query, value) => expectNear(await answer(unit, query), value));

  test.each([
    ["P=? [F<=0 s=1]", "0"],
    ["P=? [F<0 s=0]", "0"],
    ["P=? [F<=1 s=0]", "1"],
    ["P=? [G<=1 s<2]", "1"],
    ["P=? [F>=5 s=1]", "1"],
    ["P=? [F=5 s<2]", "1"],
    ["P=? [s=1 U>=0 s=0]", "1"],
    ["P=? [s=1 U>0 s=0]", "0"],
    ["R=? [C<=0]", "0"],
    ["filter(min, P=? [s=0 U[1,2] s=1], true)", "0"],
  ])("%s is exactly %s", async (query, value) =>
    expect(await answer(unit, query)).toMatchObject({ lower: value, upper: value }),
  );

  test("a state that leads to no cost pays exactly 0", async () => {
    const once = model("ctmc", ["[] s=0 -> 1 : (s'=1)"], "rewards s=0 : 1; endrewards");
    expect(await answer(once, "filter(min, R=? [C<=1], true)")).toMatchObject({ lower: "0", upper: "0" });
  });

  test("--epsilon 1e-25 gives 1 − 1/e", async () => {
    const { lower, upper } = await answer(unit, "P=? [F<=0.5 s=1]", { epsilon: "1e-25" });
    for (const end of [lower, upper]) expect(end).toMatch(/^0\.632120558828557678404476/);
  });

  test("a stiff model jumps, where 10^7 steps would be due", async () => {
    const stiff = model("ctmc", [
      "[] s<2 -> 1000 : (s'=1-s) + 1e-9 : (s'=2)",
      "[] s=0 -> 5 : (s'=3)",
      "[] s=3 -> 50 : (s'=0) + 1e-9 : (s'=2)",
    ]);
    expectNear(await answer(stiff, "P=? [F<=1e4 s=2]"), -Math.expm1(-1e-5));
    expect((await horizonOf(stiff, "P=? [F<=1e4 s=2]"))!.steps).toBeLessThan(1e4);
    expectNear(await answer(stiff, "P=? [s!=2 U>=1e4 s=2]"), Math.exp(-1e-5));
  });

  test("tables and JANI are asked about time too", async () => {
    const table = source("t.csv", "from,to,rate\nup,down,2\ndown,up,3\n");
    expectNear(await answer(table, 'P=? [F=0.3 "down"]'), down(0.3));
    await expect(prove(table, { queries: ['P=? [F^{steps<=1} "down"]'] })).rejects.toThrow(/bound on steps/);

    const isDown = { op: "=", left: "s", right: 1 };
    const edge = (from, rate) => ({
      location: "l",
      guard: { exp: { op: "=", left: "s", right: from } },
      rate: { exp: rate },
      destinations: [{ location: "l", assignments: [{ ref: "s", value: 1 - from }] }],
    });
    const property = (values, index) => ({
      name: `p${index}`,
      expression: { op: "filter", fun: "values", values, states: { op: "initial" } },
    });
    const jani = {
      "jani-version": 1,
      name: "unit",
      type: "ctmc",
      variables: [
        { name: "s", type: { kind: "bounded", base: "int", "lower-bound": 0, "upper-bound": 1 }, "initial-value": 0 },
      ],
      automata: [
        { name: "a", locations: [{ name: "l" }], "initial-locations": ["l"], edges: [edge(0, 2), edge(1, 3)] },
      ],
      system: { elements: [{ automaton: "a" }] },
      properties: [
        { op: "Pmin", exp: { op: "U", left: true, right: isDown, "time-bounds": { upper: 0.7 } } },
        { op: "Emin", exp: "s", "time-instant": 0.3 },
        { op: "Emin", exp: "s", "time-instant": 0.3, accumulate: ["time"] },
      ].map(property),
    };
    const { results } = await prove(source("u.jani", JSON.stringify(jani)));
    [-Math.expm1(-1.4), down(0.3), downtime(0.3)].forEach((value, i) => expectNear(results[i]!, value));
  });

  test.each([
    [unit, "P=? [F^{steps<=2} s=1]", /a bound on steps is not supported on a ctmc/],
    [unit, "P=? [F (s=1 & F<=2 s=0)]", /bound on time/],
    [unit, "P=? [(F<=1 s=1) & (F<=2 s=0)]", /bound on time/],
    [unit, "R=? [X F<=2 s=1]", /bound on time/],
    [unit, "P=? [F<=1e16 s=1]", /more than 10\^15 steps/],
    [model("ma", ["<> s=0 -> 2 : (s'=1)"], "rewards true : 1; endrewards"), "Rmax=? [I=1]", /Markov automaton/],
    [source("g.pcfg", "S -> 'a' [1.0]"), 'R{"terminals"}=? [I=1]', /finitely many states/],
  ])("refuses %#", (file, query, message) => expect(prove(file, { queries: [query] })).rejects.toThrow(message));

  test("a stored answer cannot be passed off as one about steps", async () => {
    const { certificate } = await prove(unit, { queries: ["P=? [F<=1 s=1]"] });
    const asSteps = source(
      "m.prism",
      unit.text.replace("ctmc", "dtmc").replace("2 : (s'=1) + 7", "2/9 : (s'=1) + 7/9").replace("3 :", "1 :"),
    );
    const report = await check({ text: formatCertificate(certificate!) }, { model: asSteps });
    expect(report.results.map(({ verdict }) => verdict)).not.toContain("proved");
  });
});

describe("in steps", () => {
  test("short horizons are exact, and agree with a naive reference, with choices too", async () => {
    const seeds = fc.sample(fc.integer({ min: 1e6, max: 2e9 }), 6);
    for (let state of seeds) {
      const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
      const own = randomProcess(random, { hasChoices: true });
      for (const choice of own.heads.flat()) {
        const rest = Fraction.ONE.sub(Fraction.parse(choice.rules[0][0]));
        choice.rules[1][0] = `${rest.num}/${rest.den}`;
      }
      const commands = own.heads.flatMap((choices, head) =>
        choices.map(
          ({ rules }, i) =>
            `[a${head}${i}] s=${head} -> ${rules.map(([p, next]) => `${p} : (s'=${next})`).join(" + ")}`,
        ),
      );
      const rewards = own.heads.flatMap((choices, head) =>
        choices.map(({ cost }, i) => `[a${head}${i}] true : ${cost};`),
      );
      const file = model("mdp", commands, `rewards ${rewards.join(" ")} endrewards`);
      const among = (heads) => `(${["false", ...heads.map((head) => `s=${head}`)].join("|")})`;
      const until = (window) => `!${among(own.stop)} U${window} ${among(own.target)}`;
      for (const optimum of ["min", "max"]) {
        const asked = [
          [`P${optimum}=? [${until("<=4")}]`, { of: "within", at: "4" }],
          [`P${optimum}=? [${until("[2,5]")}]`, { of: "after", at: "2", length: "3" }],
          [`R${optimum}=? [C<=5]`, { of: "cumulative", at: "5" }],
        ] as const;
        const found = await answers(
          file,
          asked.map(([query]) => query),
        );
        const values = asked.map(([, quantity]) => exactValue(own, quantity, optimum)[0].toString());
        expect(found.map(({ lower, upper }) => [lower, upper])).toEqual(values.map((value) => [value, value]));
      }
    }
  });

  const leaking = model(
    "dtmc",
    [
      "[] s<2 -> 1e-9 : (s'=2) + 0.3 : true + 0.7-1e-9 : (s'=1-s)",
      "[] s=2 -> 0.5 : (s'=3) + 0.5 : true",
      "[] s=3 -> true",
    ],
    "rewards s<2 : 1; [] s<2 : 5; endrewards",
  );
  const stays = (steps) => Math.exp(steps * Math.log1p(-1e-9));
  test.each([
    ["P=? [F<=1000000000 s=2]", 1 - stays(1e9)],
    ["P=? [F<=1000000000 s=3]", 1 - stays(1e9) * (1 + 2e-9)],
    ["R=? [I=3000000000]", stays(3e9)],
    ["R=? [C<=1000000000]", (1 - stays(1e9)) * 6e9],
    ["P=? [F[1000000000,2000000000] s=2]", stays(1e9) * (1 + 2e-9) - stays(2e9)],
  ])("%s needs few steps", async (query, value) => {
    expectNear(await answer(leaking, query), value);
    expect((await horizonOf(leaking, query))!.steps).toBeLessThan(2000);
  });

  const choosing = model(
    "mdp",
    ["[a] s=0 -> 1e-7 : (s'=1) + 1-1e-7 : true", "[b] s=0 -> 3e-7 : (s'=1) + 1-3e-7 : true"],
    "rewards [a] true : 2; [b] true : 2; s=1 : 2; endrewards",
  );
  test.each([
    ["Pmin=? [F<=1000000 s=1]", -Math.expm1(1e6 * Math.log1p(-1e-7))],
    ["Pmax=? [F<=100000 s=1]", -Math.expm1(1e5 * Math.log1p(-3e-7))],
    ["Pmax=? [G<=100000 s=0]", Math.exp(1e5 * Math.log1p(-1e-7))],
    ["Rmax=? [C<=1000000000000]", 2e12],
    ["Pmax=? [s=0 U>=1000 s=1]", (1 - 1e-7) ** 999],
  ])("%s with choices", async (query, value) => expectNear(await answer(choosing, query), value));

  test("a tie is decided at a horizon whose exact value is too long to show", async () => {
    const coin = model("dtmc", [
      "[] s=0 -> 1/3 : (s'=1) + 1/3 : (s'=2) + 1/3 : true",
      "[] s=1 -> 1/3 : (s'=2) + 2/3 : true",
      "[] s=2 -> true",
    ]);
    const value = Fraction.ONE.sub(Fraction.of(2, 3).pow(300));
    expect((await answer(coin, `P>=${value.num}/${value.den} [F<=300 s=2]`)).verdict).toBe("proved");
  });

  test("a horizon that cannot be skipped or afforded is undecided, and says why", async () => {
    const cycle = model("dtmc", ["[] true -> (s'=1-s)"], "rewards s=1 : 1; endrewards");
    const found = await answer(cycle, "R=? [I=1000000000001]", { effort: 0.001 });
    expect(found).toMatchObject({ verdict: "undecided", reason: expect.stringMatching(/1000000000001 steps/) });
  });

  test("--strategy and --encoding plain unroll", async () => {
    const queries = ["Pmax=? [F<=2 s=1]"];
    expect((await prove(choosing, { queries, strategy: true })).strategy!.columns).toContain("steps so far");
    expect((await prove(choosing, { queries, encoding: "plain" })).certificate!.model.packed).toBeUndefined();
  });
});

test("a sweep over the time takes its steps once, and each point has a certificate of its own", async () => {
  const ring = source(
    "m.sm",
    "ctmc const double T; module m s : [0..40]; [] s<40 -> 99 : (s'=mod(s+1,40)); [] s=0 -> 0.001 : (s'=40); endmodule",
  );
  const options = (T) => ({ queries: ["P=? [F<=T s=40]"], constants: { T } });
  const [certificates, checks] = [[], []];
  const swept = await sweep(ring, {
    ...options("10:1:17"),
    onCertificate: (own) => certificates.push(own),
    onProgress: (activity) => activity.endsWith("exact arithmetic") && checks.push(activity),
  });
  expect(checks).toHaveLength(2);
  const alone = await prove(ring, options("14"));
  expect(swept.results[4]).toMatchObject(alone.results[0]);
  expect(certificates[4].proofs[0].horizon.times).toEqual(["14"]);
  const again = await check({ text: formatCertificate(certificates[4]) }, { model: ring, ...options("14") });
  expect(again.results).toMatchObject(alone.results);
});

describe("an export that other queries keep in the plain form", () => {
  const drn = (type, rate, labels, rules) =>
    source(
      "m.drn",
      `@type: ${type}\n@parameters\n\n@reward_models\nr\n@nr_states\n2\n@nr_choices\n2\n@model
state 0 ${rate}[0] init ${labels}\naction 0 [0]\n${rules[0]}\nstate 1 ${rate}[2] b\naction 0 [0]\n${rules[1]}\n`,
    );

  test("lists a weight of 0", async () => {
    const chain = drn("DTMC", "", "", ["0 : 0.5\n1 : 0.5", "0 : 0\n1 : 1"]);
    const values = [
      ['P=? [F<=3 "b"]', "0.875"],
      ["R=? [I=3]", "1.75"],
      ["R=? [C<=3]", "2.5"],
      ['S=? [P>0.9 [F<=2 "b"]]', "1"],
      ['A [G ("b" => X "b")]', "1"],
      ['P=? [(F<=2 "b") & X !"b"]', "0.25"],
    ];
    for (const [query, value] of values)
      expect(await answer(chain, query!)).toMatchObject({ lower: value, upper: value });
  });

  test("has very many labels", async () => {
    const chain = drn("CTMC", "!1 ", Array.from({ length: 300 }, (_, i) => `l${i}`).join(" "), ["1 : 1", "1 : 1"]);
    expectNear(await answer(chain, 'P=? ["l7" U<=3 "b"]'), -Math.expm1(-3));
    expectNear(await answer(chain, "R=? [S]"), 2);
  });
});

describe("what cannot be unrolled", () => {
  const line = model("ctmc", ["[] s<2 -> 1 : (s'=s+1)"]);

  test("keeps the horizon rule where the plain form or a strategy is asked for", async () => {
    expectNear(await answer(line, "P=? [F<=2 s=1]", { encoding: "plain" }), -Math.expm1(-2));
    const process = model("mdp", ["[] s=0 -> (s'=1)", "[] s=0 -> (s'=2)"], "rewards true : s; endrewards");
    expectNear((await prove(process, { queries: ["Rmax=? [I=3]"], strategy: true })).results[0]!, 2);
  });

  test.each(["E [F<=1 s=2]", "E [(F<=1 s=2) & F s=1]", "A [X G<=1 s<2]"])("%s does not count jumps as time", (query) =>
    expect(prove(line, { queries: [query] })).rejects.toThrow("none on time"),
  );

  test("still tells the size of the model", async () =>
    expect((await prove(line, { queries: ["P=? [F[1,2] s=1]"] })).model.summary).toBe("3 states, 3 transitions"));
});
