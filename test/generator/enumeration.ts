/** The values of a small decision process, by solving the chain of every strategy in exact arithmetic. */
import fc from "fast-check";
import { Fraction } from "../../common/fraction.js";

const { ZERO, ONE } = Fraction;
const range = (length) => Array.from({ length }, (_, i) => i);

/** A process is a list of states `{target, stop, choices}`, and a choice is `{cost, moves: [[weight, state], ...]}`. */
export function finiteOf(states) {
  const numbers = [];
  const placeOf = (numeral) => (numbers.includes(numeral) ? numbers.indexOf(numeral) : numbers.push(numeral) - 1);
  const offsets = (sizes) => sizes.reduce((starts, size) => (starts.push(starts.at(-1) + size), starts), [0]);
  const choices = states.flatMap((state) => state.choices);
  const moves = choices.flatMap((choice) => choice.moves);
  const label = (name) => [name, Uint8Array.from(states, (state) => Number(state[name] ?? 0))];
  return {
    start: 0,
    numbers,
    firstChoice: Int32Array.from(offsets(states.map((state) => state.choices.length))),
    firstRule: Int32Array.from(offsets(choices.map((choice) => choice.moves.length))),
    weight: Int32Array.from(moves, ([weight]) => placeOf(weight)),
    target: Int32Array.from(moves, ([, state]) => state),
    labels: new Map([label("target"), label("stop")]),
    costs: new Map([["price", Int32Array.from(choices, ({ cost = "0" }) => placeOf(cost))]]),
  };
}

const SPLITS = [["1"], ["1"], ["1"], ["1/2", "1/2"], ["1/3", "2/3"], ["0.999", "0.001"], ["0.2", "0.3", "0.5"]];

/** With `lossy`, some choices get stuck and some states stop the run. */
export const processes = ({ mostChoices, lossy }) =>
  fc.integer({ min: 2, max: 6 }).chain((size) => {
    const rarely = fc.nat(4).map((n) => n === 2);
    const choice = fc
      .tuple(
        fc.constantFrom(...SPLITS, ...(lossy ? [[], ["0.4", "0.5"]] : [])),
        fc.array(fc.nat(size - 1), { minLength: 3, maxLength: 3 }),
        fc.constantFrom("0", "0", "1", "2.5"),
      )
      .map(([split, next, cost]) => ({ cost, moves: split.map((weight, i) => [weight, next[i]]) }));
    const choices = fc.array(choice, { minLength: 1, maxLength: mostChoices });
    const state = fc.record({ target: rarely, stop: lossy ? rarely : fc.constant(false), choices });
    return fc.noBias(fc.array(state, { minLength: size, maxLength: size }));
  });

/** For each state, the states that it can meet. */
function closure(rows) {
  return rows.map((_, state) => {
    const met = new Set([state]);
    for (const from of met) rows[from].forEach((weight, to) => weight.sign > 0 && met.add(to));
    return [...met];
  });
}

/** The least solution of x = gains + rows · x, for rows of mass at most 1. Undefined is infinite. */
function leastSolution(rows, gains) {
  const met = closure(rows);
  const isRecurrent = (state) =>
    met[state].every((to) => met[to].includes(state) && Fraction.sum(rows[to]).equals(ONE));
  const isInfinite = met.map((own) => own.some((to) => gains[to].sign > 0 && isRecurrent(to)));
  const system = rows.map((row, i) => {
    const isOpen = !isInfinite[i] && !isRecurrent(i);
    return [...row.map((weight, j) => (i === j ? ONE : ZERO).sub(isOpen ? weight : ZERO)), isOpen ? gains[i] : ZERO];
  });
  return eliminate(system).map((value, i) => (isInfinite[i] ? undefined : value));
}

/** Solves (I − J)·x = b, given its rows with b at their ends. Undefined unless J has spectral radius below 1. */
function eliminate(system) {
  for (const i of range(system.length)) {
    if (system[i][i].sign <= 0) return undefined;
    const pivot = (system[i] = system[i].map((value) => value.div(system[i][i])));
    system.forEach((row, j) => j !== i && (system[j] = row.map((value, k) => value.sub(row[i].mul(pivot[k])))));
  }
  return system.map((row) => row.at(-1));
}

/** x₀ in the least solution of x = gains + rows · x, for any rows and positive gains. */
export function firstOfLeastSolution(rows, gains) {
  const [met] = closure(rows);
  return eliminate(met.map((i) => [...met.map((j) => (i === j ? ONE : ZERO).sub(rows[i][j])), gains[i]]))?.[0];
}

/**
 * In a closed class, the pay of a round trip over its duration; elsewhere, the mean of that where the run ends up. A
 * state's `duration` is 1 unless it has one.
 */
function averages(states, rows, prices) {
  const met = closure(rows);
  const isRecurrent = (state) => met[state].every((to) => met[to].includes(state));
  const durations = states.map(({ duration = "1" }) => Fraction.parse(duration));
  function gainAt(state) {
    const untilBack = rows.map((row) => row.map((weight, to) => (to === state ? ZERO : weight)));
    return leastSolution(untilBack, prices)[state].div(leastSolution(untilBack, durations)[state]);
  }
  return leastSolution(
    rows.map((row, state) => (isRecurrent(state) ? row.map(() => ZERO) : row)),
    rows.map((_, state) => (isRecurrent(state) ? gainAt(state) : ZERO)),
  );
}

function valuesUnder(states, picks, of) {
  const isStopped = (state) => of !== "total" && of !== "average" && (state.target || state.stop);
  const rows = states.map((state, i) => {
    const moves = isStopped(state) ? [] : picks[i].moves;
    return states.map((_, to) => Fraction.sum(moves.filter(([, next]) => next === to).map(([p]) => Fraction.parse(p))));
  });
  const prices = states.map((state, i) =>
    isStopped(state) ? ZERO : of === "time" ? ONE : Fraction.parse(picks[i].cost),
  );
  if (of === "total") return leastSolution(rows, prices);
  if (of === "average") return averages(states, rows, prices);
  const reach = leastSolution(
    rows,
    states.map(({ target }) => (target ? ONE : ZERO)),
  );
  if (of === "reach" || of === "avoid") return reach.map((value) => (of === "reach" ? value : ONE.sub(value)));
  return leastSolution(rows, prices).map((value, i) => (reach[i].equals(ONE) ? value : undefined));
}

export const compareEnds = (a, b) => (a && b ? a.compare(b) : Number(!a) - Number(!b));
export const bestOf = (values, optimum) =>
  values.reduce((best, value) => (compareEnds(value, best) > 0 === (optimum === "max") ? value : best));

/** Every way to take one item of each list. */
export const selections = (lists) =>
  lists.reduce((all, list) => all.flatMap((earlier) => list.map((item) => [...earlier, item])), [[]]);

/** For each state. */
export function optimalValues(states, of, optimum) {
  const all = selections(states.map(({ choices }) => choices)).map((picks) => valuesUnder(states, picks, of));
  return states.map((_, state) =>
    bestOf(
      all.map((values) => values[state]),
      optimum,
    ),
  );
}
