/** Small random decision processes, and their exact values under each strategy, by elimination. */
import fc from "fast-check";
import { Fraction } from "../../common/fraction.js";

const { ZERO, ONE } = Fraction;
const NUMBERS = ["0", "1", "2", "1/2", "1/4", "0.75"];
const DISTRIBUTIONS = [["1"], ["1"], ["1"], ["1/2", "1/2"], ["1/2", "1/2"], ["1/4", "0.75"], ["1/2"], []];

/** For each state, its choices. State 0 is the start, and the last state is the goal. */
export const processes = fc.integer({ min: 2, max: 4 }).chain((size) => {
  const state = fc.nat(size - 1);
  const choice = fc
    .tuple(fc.constantFrom(...DISTRIBUTIONS), fc.tuple(state, state), fc.constantFrom("0", "0", "1", "2"))
    .map(([weights, targets, fee]) => ({ moves: weights.map((weight, i) => [weight, targets[i]]), fee }));
  return fc.array(fc.array(choice, { minLength: 1, maxLength: 2 }), { minLength: size, maxLength: size });
});

const offsets = (lists) => Int32Array.from([0, ...lists.map((_, i) => lists.slice(0, i + 1).flat().length)]);

export function flatten(states) {
  const choices = states.flat();
  const moves = choices.flatMap((choice) => choice.moves);
  return {
    start: 0,
    numbers: NUMBERS,
    firstChoice: offsets(states),
    firstRule: offsets(choices.map((choice) => choice.moves)),
    weight: Int32Array.from(moves, ([weight]) => NUMBERS.indexOf(weight)),
    target: Int32Array.from(moves, ([, target]) => target),
    labels: new Map([["goal", Uint8Array.from(states, (_, state) => Number(state === states.length - 1))]]),
    costs: new Map([["fee", Int32Array.from(choices, ({ fee }) => NUMBERS.indexOf(fee))]]),
  };
}

/** Every way to pick one position in each list. */
export const strategiesOf = (lists) =>
  lists.reduce((all, list) => all.flatMap((picks) => list.map((_, pick) => [...picks, pick])), [[]]);

/** The solution of x = gain + P·x on the states `inside`, with x = 0 on the others. */
function solve(chain, inside, gain) {
  const rows = chain.map(({ moves }, state) => {
    const row = [...chain.map((_, other) => (other === state ? ONE : ZERO)), inside[state] ? gain(state) : ZERO];
    for (const [weight, next] of inside[state] ? moves : []) row[next] = row[next].sub(Fraction.parse(weight));
    return row;
  });
  for (let pivot = 0; pivot < rows.length; pivot++) {
    const unit = rows[pivot].map((cell) => cell.div(rows[pivot][pivot]));
    rows.forEach((row, i) => (rows[i] = i === pivot ? unit : row.map((cell, j) => cell.sub(row[pivot].mul(unit[j])))));
  }
  return rows.map((row) => row.at(-1));
}

/** `reach`, `time` and `cost` from each state, as fractions or "inf". */
export function valuesUnder(states, picks) {
  const goal = states.length - 1;
  const chain = states.map((choices, state) => (state === goal ? { moves: [], fee: "0" } : choices[picks[state]]));
  let leads = chain.map((_, state) => state === goal);
  for (let round = 0; round < goal; round++) {
    const before = leads;
    leads = chain.map(({ moves }, state) => before[state] || moves.some(([, next]) => before[next]));
  }
  const reach = solve(chain, leads, (state) => (state === goal ? ONE : ZERO));
  const sure = reach.map((chance) => chance.equals(ONE));
  const expected = (gain) => solve(chain, sure, gain).map((value, state) => (sure[state] ? value : "inf"));
  return {
    reach,
    time: expected((state) => (state === goal ? ZERO : ONE)),
    cost: expected((state) => Fraction.parse(chain[state].fee)),
  };
}

export const atMost = (a, b) => b === "inf" || (a !== "inf" && a.compare(b) <= 0);
