/** Whatever the checker accepts about random decision processes is true of each strategy, in both encodings. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { columnOf, expandCertificate, packModel } from "../../model/encoding/index.js";
import { iterateAutomaton, toNumber, valueOf } from "../support/iteration.js";
import { atMost, flatten, processes, strategiesOf, valuesUnder } from "./processes.js";
import { choices, offer, reduced } from "./support.js";

const QUANTITIES = ["reach", "time", "cost"];
const CLAIMS = [{ of: "time", for: "some", op: ">=", bound: "0" }];
const numberOf = (numeral) => (numeral === "inf" ? numeral : Fraction.parse(numeral));
const small = (...numerals) => fc.array(fc.constantFrom(...numerals), { minLength: 4, maxLength: 4 });

/** A candidate starts from the values of one strategy, which are often the optimum, and often not. */
const recipes = fc.record({
  source: fc.nat(),
  strategy: fc.option(fc.nat(), { freq: 2 }),
  scale: fc.constantFrom("1", "1", "1", "0.9", "1.25"),
  part: fc.constantFrom(...QUANTITIES),
  direction: fc.constantFrom(["15", "14", "8", "1"], ["8", "15", "14", "1"], ["1", "1", "1", "1"]),
  stage: small("0", "0", "1"),
  rank: small("0", "1", "2"),
  infinite: small("0", "1", "1", "1"),
});

function candidate(rule, states, recipe) {
  const strategies = strategiesOf(states);
  const values = valuesUnder(states, strategies[recipe.source % strategies.length]);
  const scaled = (part, ifInfinite) =>
    values[part].map((value) => (value === "inf" ? ifInfinite : value.mul(Fraction.parse(recipe.scale)).toString()));
  const vector = (parts) => ({
    packed: Object.fromEntries(
      Object.entries(parts).map(([part, list]) => [part, columnOf(states.length, (i) => list[i])]),
    ),
  });
  const one = (list) => vector({ [recipe.part]: list });
  const gain = recipe.part === "time" ? "time" : "cost";
  const lower = { lower: one(scaled(recipe.part, "3")), direction: one(recipe.direction) };
  const members = {
    upper: { upper: vector({ time: scaled("time"), [recipe.part]: scaled(recipe.part) }) },
    lower,
    exact: { ...lower, exact: { stage: one(recipe.stage), rank: one(recipe.rank) } },
    infinite: { infinite: { raise: [], direction: vector({ [gain]: recipe.infinite.with(states.length - 1, "0") }) } },
    least: { least: vector({ [gain]: scaled(gain, "3") }) },
  }[rule];
  const picks = recipe.strategy === null ? undefined : strategies[recipe.strategy % strategies.length];
  const proof = {
    claims: CLAIMS,
    measure: { target: "goal", cost: "fee" },
    ...members,
    ...(picks && { strategy: { packed: picks } }),
  };
  return {
    certificate: { format: "ppcert/1", model: packModel(flatten(states)), proofs: [proof] },
    covered: picks ? [picks] : strategies,
  };
}

/** The kind of failure, or else the enclosure of each quantity from each state. */
function outcome(certificate, size) {
  const { left, right } = checkCertificate(certificate);
  if (left) return left.kind;
  const ends = (of, state) =>
    right.proofs[0].enclose({ of, for: "some", from: [[certificate.model.start[0], `${state}`]] }).right;
  return QUANTITIES.map((of) =>
    Array.from({ length: size }, (_, state) => Object.values(ends(of, state)).map(reduced)),
  );
}

/** Few random processes can go on for ever under every scheduler. In these, every choice is full and few rules end. */
const lingering = fc.tuple(processes, fc.nat(3)).map(([states, mayEnd]) => {
  const goal = states.length - 1;
  const lingeringChoice = ({ moves, fee }, state) => ({
    moves: (moves.length > 1 ? moves : [["1", moves[0]?.[1] ?? 0]]).map(([weight, next]) => [
      weight,
      state === mayEnd ? next : next % goal,
    ]),
    fee,
  });
  return states.map((choices, state) => choices.map((choice) => lingeringChoice(choice, state)));
});

const RULES = ["upper", "lower", "exact", "infinite", "least"];

test.each(RULES)("the %s rule on finite processes", (rule) => {
  const seen = { forAll: 0, forSome: 0, rejected: 0 };
  const property = fc.property(rule === "infinite" ? lingering : processes, recipes, (states, recipe) => {
    const { certificate, covered } = candidate(rule, states, recipe);
    const enclosures = outcome(certificate, states.length);
    expect(outcome(expandCertificate(certificate), states.length)).toEqual(enclosures);
    if (enclosures === "rejected") return void seen.rejected++;
    const saysSomething = ([lo, hi], of) => lo !== "0" || hi !== (of === "reach" ? "1" : "inf");
    if (QUANTITIES.some((of, i) => enclosures[i].slice(0, -1).some((ends) => saysSomething(ends, of))))
      seen[covered.length > 1 ? "forAll" : "forSome"]++;
    for (const picks of covered) {
      const values = valuesUnder(states, picks);
      const encloses = ([lo, hi], value) => atMost(numberOf(lo), value) && atMost(value, numberOf(hi));
      expect(
        QUANTITIES.filter((of, i) => !enclosures[i].every((ends, state) => encloses(ends, values[of][state]))),
      ).toEqual([]);
    }
  });
  fc.assert(property, { numRuns: 300 });
  expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(3);
});

/** Every list of integers or of numerals within a value. */
const listsIn = (value) =>
  typeof value !== "object"
    ? []
    : Array.isArray(value) && /^-?\d/.test(value[0]) && typeof value[0] !== "object"
      ? [value]
      : Object.values(value).flatMap(listsIn);
const nudged = (item, step) => (typeof item === "number" ? item + step : ["1/4", "1"][(step + 1) / 2]);
const CORRUPTIONS = [
  (list, at) => (list[at] = nudged(list[at], 1)),
  (list, at) => (list[at] = nudged(list[at], -1)),
  (list, at) => list.splice(at, 1),
  (list, at) => list.push(list[at]),
  (list) => list.reverse(),
];

test("a corrupted packed certificate is malformed, or fares as its expansion does", () => {
  const seen = { malformed: 0, rejected: 0, accepted: 0 };
  const damage = fc.tuple(fc.constantFrom(...CORRUPTIONS), fc.nat(), fc.nat());
  const property = fc.property(
    fc.constantFrom(...RULES),
    processes,
    recipes,
    damage,
    (rule, states, recipe, [corrupt, which, at]) => {
      const certificate = structuredClone(candidate(rule, states, recipe).certificate);
      const lists = listsIn(certificate);
      const list = lists[which % lists.length];
      corrupt(list, at % list.length);
      const packed = outcome(certificate, states.length);
      seen[typeof packed === "string" ? packed : "accepted"]++;
      if (packed !== "malformed") expect(outcome(expandCertificate(certificate), states.length)).toEqual(packed);
    },
  );
  fc.assert(property, { numRuns: 700 });
  expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(50);
});

const BODIES = [
  "1 s",
  "1/2 s",
  "1 s A",
  "1 s B",
  "1/4 s A B | 3/4 s",
  "1/4 s B A | 3/4 s B",
  "3/4 s A A | 1/4 s",
  "1/2 s B | 1/2 s",
];
const pair = (...numerals) => fc.tuple(fc.constantFrom(...numerals), fc.constantFrom(...numerals));
const onPart = (part, [a, b]) => ({
  [`${part} s A${part === "return" ? " s" : ""}`]: a,
  [`${part} s B${part === "return" ? " s" : ""}`]: b,
});
const chances = pair("0", "1/4", "1/3", "1/2", "1", "1").map((values) => onPart("return", values));
const times = pair("1", "2", "4", "8").map((values) => onPart("time", values));
const both = fc.tuple(chances, times).map((parts) => Object.assign({}, ...parts));

test.each([
  ["upper", fc.record({ upper: fc.oneof(chances, both) })],
  [
    "lower",
    fc.record({
      lower: fc.oneof(chances, both),
      direction: fc
        .tuple(
          pair("1", "3").map((values) => onPart("return", values)),
          times,
        )
        .map((parts) => Object.assign({}, ...parts)),
    }),
  ],
])("the %s rule under recursion", (_, proofs) => {
  let accepted = 0;
  const property = fc.property(pair(...BODIES), pair(...BODIES), proofs, (forA, forB, proof) => {
    const listed = [forA, forB].map((bodies, i) =>
      choices(bodies.map((body, name) => `s ${"AB"[i]} ${name}: ${body}`)),
    );
    const model = { kind: "ppda", start: ["s", "A"], rules: [] };
    const checked = checkCertificate(offer({ ...model, choices: listed.flat() }, proof)).right;
    if (!checked) return;
    accepted++;
    for (const picks of strategiesOf(listed)) {
      const rules = picks
        .map((pick, i) => listed[i][pick])
        .flatMap(([state, symbol, , moves]) => moves.map((move) => [state, symbol, ...move]));
      const run = iterateAutomaton({ ...model, rules }, {}, 400);
      for (const of of run.settled ? ["termination", "time"] : []) {
        const [lower, upper] = Object.values(checked.proofs[0].enclose({ of }).right).map(toNumber);
        const value = valueOf({ of }, run, {});
        expect(lower <= value + 1e-8 && value - 1e-8 <= upper, `${of} is ${value}`).toBe(true);
      }
    }
  });
  fc.assert(property, { numRuns: 600 });
  expect(accepted).toBeGreaterThan(10);
});
