/** Markov automata, from the PRISM language and from JANI. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { Fraction } from "../../common/fraction.js";
import { optimalValues } from "../generator/enumeration.js";
import * as jani from "../jani/support.js";
import { open, rows } from "../prism/support.js";

const { automaton, declare, edge, expected, model, of, op, range, reach, set, to } = jani;
const ma = (body, rest = "") => `ma\nmodule m\ns : [0..4];\n${body}\nendmodule\n${rest}`;
const ask = async (text, queries) => (await prove({ text, file: "m.prism" }, { queries })).results;

/** In a state: its choices, each a list of next states that are equally likely, and its rates. */
const automata = fc.noBias(
  fc.array(
    fc.record({
      choices: fc.oneof(
        fc.constant([]),
        fc.array(fc.array(fc.nat(3), { minLength: 1, maxLength: 2 }), { maxLength: 2 }),
      ),
      rates: fc.array(fc.tuple(fc.constantFrom("1", "3", "0.001"), fc.nat(3)), { maxLength: 3 }),
    }),
    { minLength: 4, maxLength: 4 },
  ),
);

function inPrism(states) {
  const commands = states.flatMap(({ choices, rates }, s) => [
    ...rates.map(([rate, next]) => `<> s=${s} -> ${rate} : (s'=${next});`),
    ...choices.map((all) => `[pick] s=${s} -> ${all.map((next) => `1/${all.length} : (s'=${next})`).join(" + ")};`),
  ]);
  return ma(`[pick] false -> true;\n${commands.join("\n")}`, 'rewards "r" true : s; [pick] s<2 : 5; endrewards');
}

/** The decision process of the jumps. `pay` gets a state, how long a visit lasts, and whether it makes a choice. */
const jumps = (states, pay, isTarget) =>
  states.map(({ choices, rates }, s) => {
    const race = rates.length > 0 ? rates : [["1", s]];
    const total = Fraction.sum(race.map(([rate]) => Fraction.parse(rate)));
    const duration = choices.length > 0 ? Fraction.ZERO : Fraction.ONE.div(total);
    const all = choices.map((own) => own.map((next) => [`1/${own.length}`, next]));
    if (all.length === 0) all.push(race.map(([rate, next]) => [`${Fraction.parse(rate).div(total)}`, next]));
    const cost = `${pay(s, duration, choices.length > 0)}`;
    return { target: isTarget(s, duration), duration: `${duration}`, choices: all.map((moves) => ({ cost, moves })) };
  });

const time = (_, duration) => duration;
const reward = (s, duration, picks) => duration.mul(Fraction.of(s)).add(Fraction.of(picks && s < 2 ? 5 : 0));
const QUESTIONS = [
  ["P#=? [F s=3]", "reach", time],
  ["T#=? [F s=3]", "cost", time],
  ['R{"r"}#=? [F s=3]', "cost", reward],
  ["LRA#=? [s>1]", "average", (s, duration) => (s > 1 ? duration : 0)],
  ['R{"r"}#=? [LRA]', "average", reward],
];

test.each(["min", "max"])("the %s of random automata is that of all their strategies", async (optimum) => {
  const property = fc.asyncProperty(automata, async (states) => {
    const untilTimePasses = jumps(states, time, (_, duration) => duration.sign > 0);
    const isZeno = optimalValues(untilTimePasses, "time", "max").includes(undefined);
    const questions = QUESTIONS.filter(([, kind]) => kind !== "average" || !isZeno);
    const results = await ask(
      inPrism(states),
      questions.map(([query]) => query.replace("#", optimum)),
    );
    const values = questions.map(
      ([, kind, pay]) =>
        optimalValues(
          jumps(states, pay, (s) => s === 3),
          kind,
          optimum,
        )[0],
    );
    expect(results.map(({ lower, upper }) => [lower, upper])).toEqual(
      values.map((value) => [`${value ?? "inf"}`, `${value ?? "inf"}`]),
    );
  });
  await fc.assert(property, { numRuns: Number(process.env.PPCERT_FUZZ_RUNS ?? 12) });
});

test("a choice that waits for its partner holds up no rate", () => {
  const text = ma("[go] s<2 -> (s'=4);\n<> s<2 -> 2 : (s'=s+1);", "module other [go] s=1 -> true; endmodule");
  expect(rows(text)).toEqual({ 0: "1:1", 1: "1:4", 4: "1:4" });
});

test("where a scheduler can stop the clock, a time is still found, and the long run is not", async () => {
  const text = ma("[wait] s=0 -> true;\n[go] s=0 -> (s'=1);\n<> s=1 -> 4 : (s'=2);");
  const [least, most] = await ask(text, ["Tmin=? [F s=2]", "Tmax=? [F s=2]"]);
  expect([least.upper, most.lower]).toEqual(["0.25", "inf"]);
  await expect(ask(text, ["LRAmin=? [s=2]"])).rejects.toThrow(/Zeno model: from the state \(s=0\)/);
});

test.each(["Pmax=? [F<=2 s=1]", "Rmax=? [C<=2]", 'Pmax=? [F{"r"}<=2 s=1]'])("%s is refused by name", (query) => {
  const source = open(ma("<> true -> 1 : (s'=1);", 'rewards "r" true : 1; endrewards'));
  expect(() => source.parseQuery(query)).toThrow(/not supported on a Markov automaton/);
});

test.each([
  [ma("<go> true -> 1 : true;"), /has no action/],
  [ma("<> true -> 1 : true;").replace("ma", "mdp"), /type must be ma/],
])("a misplaced rate is refused", (text, message) => expect(() => open(text)).toThrow(message));

describe("in JANI", () => {
  const is = (value) => op("=", "s", value);
  const select = (exp) => of("trc", { op: "nondet", var: "i", exp });
  const oneToThree = op("∧", op("≤", 1, "i"), op("≤", "i", 3));
  /** It picks a speed, works at that rate, and rests at the rate 1. The rate beside the choice never fires. */
  const worker = (speed, more = {}) =>
    model(
      [declare("s", range(0, 4), 0)],
      [
        automaton("worker", [
          edge(is(0), [to(1, [set("s", 4)])], { rate: { exp: 100 } }),
          edge(is(0), [to(1, [set("s", speed)])], more),
          edge(op(">", "s", 0), [to(1, [set("s", { op: "ite", if: is(4), then: 0, else: 4 })])], {
            rate: { exp: { op: "ite", if: is(4), then: 1, else: "s" } },
          }),
        ]),
      ],
      { type: "ma" },
    );

  test.each([
    [expected(1, ["time"], { reach: is(4) }), "1/3"],
    [{ ...expected(1, ["time"], { reach: is(4) }), op: "Emax" }, "1"],
    [expected(1, ["steps"], { reach: is(4) }), "2"],
    [of("Smax", is(4)), "0.75"],
    [of("Smin", is(4)), "0.5"],
    [of("Smax", is(0)), "0"],
    [of("Smax", "s"), "3.75"],
    [{ ...of("Smax", 1), accumulate: ["steps"] }, "2.25"],
  ])("%j is %s", async (property, value) =>
    expect(await jani.answer(worker(select(oneToThree)), property)).toBe(value),
  );

  test("a strict bound leaves out its whole number only above, since the variable is real", async () => {
    const json = worker(select(op("∧", op(">", 3, "i"), op(">", "i", 1))));
    expect([await jani.answer(json, "Tmin=? [F s=4]"), await jani.answer(json, "Tmax=? [F s=4]")]).toEqual([
      "0.5",
      "1",
    ]);
  });

  test.each([
    [worker(select(op("≤", 1, "i"))), /one constant bound on each side/],
    [worker(select(op("∧", op("≤", 1, "i"), op("≤", "i", "s")))), /must be constant/],
    [worker(select(op("∧", op("≤", 2, "i"), op("<", "i", 2)))), /no value satisfies/],
    [worker(select(oneToThree), { rate: { exp: 1 } }), /no rate/],
  ])("a selection that is no finite choice is refused", (json, message) =>
    expect(jani.answer(json, "Pmax=? [F s=4]")).rejects.toThrow(message),
  );

  test("a bound on time is refused by name", () =>
    expect(jani.answer(worker(1), reach(is(4), { "time-bounds": { upper: 1 } }))).rejects.toThrow(
      /not supported on a Markov automaton/,
    ));

  test("a rate cannot synchronise with a choice", () => {
    const parts = [{ rate: { exp: 1 } }, {}].map((more, i) =>
      automaton(`p${i}`, [edge(true, [to(1)], { action: "a", ...more })]),
    );
    const system = { elements: parts.map(({ name }) => ({ automaton: name })), syncs: [{ synchronise: ["a", "a"] }] };
    return expect(jani.answer(model([], parts, { type: "ma", system }), "Pmax=? [F true]")).rejects.toThrow(
      /cannot synchronise/,
    );
  });
});
