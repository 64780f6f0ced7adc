/** Values by the definitions, on models or formulas that are simple enough. No automaton is built. */
import type { Ltl, Process } from "./random.js";

type Best = (...values: number[]) => number;
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const range = (from: number, to: number) => Array.from({ length: Math.max(to - from + 1, 0) }, (_, at) => from + at);

/** The run is `path`, and then for ever its part from `loop` on. */
export function holdsOnLasso(formula: Ltl, model: Process, path: number[], loop: number, at = 0): boolean {
  if (at >= path.length) return holdsOnLasso(formula, model, path, loop, loop + ((at - loop) % (path.length - loop)));
  if (typeof formula === "string") return model[formula][path[at]];
  const left = (step: number) => holdsOnLasso(formula["left"], model, path, loop, at + step);
  const right = (step: number) => holdsOnLasso(formula.right, model, path, loop, at + step);
  const [from, to] = formula.window ?? [0, Infinity];
  const steps = range(from, Math.min(to, from + path.length));
  const until = () => steps.some((step) => right(step) && range(0, step - 1).every(left));
  return {
    "!": () => !right(0),
    "&": () => left(0) && right(0),
    "|": () => left(0) || right(0),
    "=>": () => !left(0) || right(0),
    "<=>": () => left(0) === right(0),
    X: () => right(1),
    F: () => steps.some(right),
    G: () => steps.every(right),
    U: until,
    W: () => until() || steps.every(left),
    R: () => steps.every((step) => right(step) || range(0, step - 1).some(left)),
  }[formula.op]();
}

/** Whether a prefix shows a co-safe formula by its letters alone. */
function isShownBy(formula: Ltl, model: Process, path: number[], at = 0): boolean {
  if (at >= path.length) return false;
  if (typeof formula === "string") return model[formula][path[at]];
  const left = (place: number) => isShownBy(formula["left"], model, path, place);
  const right = (place: number) => isShownBy(formula.right, model, path, place);
  const places = range(at, path.length - 1);
  return {
    "!": () => !right(at),
    "&": () => left(at) && right(at),
    "|": () => left(at) || right(at),
    X: () => right(at + 1),
    F: () => places.some(right),
    U: () => places.some((place) => right(place) && range(at, place - 1).every(left)),
  }[formula.op]();
}

const overChoices = (model: Process, path: number[], best: Best, valueOf: (longer: number[]) => number) =>
  best(...model.choices[path.at(-1)!].map((successors) => mean(successors.map((next) => valueOf([...path, next])))));

/** Backward induction over whole histories, for a model whose runs are lassos. */
export function chanceOnLassos(formula: Ltl, model: Process, best: Best, path: number[]): number {
  const loop = path.indexOf(path.at(-1)!);
  if (loop < path.length - 1) return Number(holdsOnLasso(formula, model, path.slice(0, -1), loop));
  return overChoices(model, path, best, (longer) => chanceOnLassos(formula, model, best, longer));
}

/** On such a model, each operator of a formula needs at most one more round of the loop. */
export function costOnLassos(formula: Ltl, model: Process, best: Best, path: number[]): number {
  if (isShownBy(formula, model, path)) return 0;
  if (path.length > 3 * model.choices.length) return Infinity;
  return (
    model.pay[path.at(-1)!] + overChoices(model, path, best, (longer) => costOnLassos(formula, model, best, longer))
  );
}

/** The sets of states that a scheduler can visit for ever, each of them infinitely often. A fair one takes every choice. */
function recurrentSets({ choices }: Process, isFair: boolean): number[][] {
  const subsets = range(1, 2 ** choices.length - 1).map((bits) => [...choices.keys()].filter((s) => bits & (1 << s)));
  return subsets.filter((states) => {
    const staying = (state: number) => choices[state].filter((next) => next.every((one) => states.includes(one)));
    return states.every((state) => {
      const met = new Set(staying(state).flat());
      for (const one of met) for (const next of staying(one).flat()) met.add(next);
      return met.size === states.length && (!isFair || staying(state).length === choices[state].length);
    });
  });
}

/** The greatest chance of an event that depends only on which states are visited, and which infinitely often. */
export function chanceOfVisits(
  model: Process,
  isFair: boolean,
  holds: (seen: number[], recurring: number[]) => boolean,
) {
  const sets = recurrentSets(model, isFair);
  const statesIn = (bits: number) => [...model.choices.keys()].filter((state) => bits & (1 << state));
  const known = new Map<number, number[]>();
  function valuesAfter(seen: number): number[] {
    if (known.has(seen)) return known.get(seen)!;
    const states = statesIn(seen);
    const won = sets.filter((set) => set.every((state) => states.includes(state)) && holds(states, set)).flat();
    const values = model.choices.map((_, state) => Number(won.includes(state)));
    const valueOf = (next: number) => (states.includes(next) ? values : valuesAfter(seen | (1 << next)))[next];
    for (let change = 1; change > 1e-15;) {
      change = 0;
      for (const state of states) {
        const value = Math.max(values[state], ...model.choices[state].map((next) => mean(next.map(valueOf))));
        change = Math.max(change, value - values[state]);
        values[state] = value;
      }
    }
    return known.set(seen, values).get(seen)!;
  }
  return valuesAfter(1)[0];
}
