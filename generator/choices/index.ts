/** The generator for automata with choices. A strategy leaves an ordinary automaton, which the ordinary generator bounds. */
import type { Automaton, Measure, Quantity } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { groupBy } from "../../common/maps.js";
import { Clock, TimeUp } from "../clock.js";
import type { Evidence } from "../evidence.js";
import type { Ending, SearchOptions } from "../levels.js";
import { propose } from "../propose.js";
import type { Advice, Question } from "./advice.js";
import { adviseOnFlat, isFlat } from "./flat.js";
import { adviseOnRecursion } from "./recursive.js";

type Choices = NonNullable<Automaton["choices"]>;

const keyOf = (state: string, symbol: string): string => JSON.stringify([state, symbol]);

/** One choice of each head. */
function chosenBy({ choices = [] }: Automaton, picks: Advice["picks"]): Choices {
  const places = new Map([...picks].map(([{ state, symbol }, place]) => [keyOf(state, symbol), place]));
  return [...groupBy(choices, ([state, symbol]) => keyOf(state, symbol))].map(
    ([key, own]) => own[places.get(key) ?? 0]!,
  );
}

/** The automaton that has only these choices, as ordinary rules, and only the measure's cost. */
function modelUnder({ model, measure }: Question, chosen: Choices): Automaton {
  const rules = chosen.flatMap(([state, symbol, , moves]) =>
    moves.map((move): Automaton["rules"][number] => [state, symbol, ...move]),
  );
  const ordinary: Automaton = { ...model, rules: [...model.rules, ...rules], choices: undefined };
  const declared = model.costs?.find(([name]) => name === measure.cost);
  if (!declared) return ordinary;
  const stops = new Set(model.labels?.find(([name]) => name === measure.stop)?.[1].map((names) => keyOf(...names)));
  const rows = chosen
    .filter(([state, symbol]) => !stops.has(keyOf(state, symbol)))
    .flatMap(([state, symbol, , , costs]) =>
      costs.filter(([name]) => name === measure.cost).map(([, amount]) => [state, symbol, amount] as const),
    );
  const sums = [...groupBy([...declared[1], ...rows], ([state, symbol]) => keyOf(state, symbol)).values()].map(
    (own): [string, string, string] => [
      own[0][0],
      own[0][1],
      Fraction.sum(own.map(([, , amount]) => Fraction.parse(amount))).toString(),
    ],
  );
  return { ...ordinary, costs: [[declared[0], sums]] };
}

/** Returns the obstacle, if one is known. */
function* advise(question: Question): Generator<Advice, string | undefined> {
  const { options, optimum, quantities } = question;
  const clock = new Clock(options.deadline, options.onProgress);
  // The recursive adviser speaks of reaching, and the finite generator of the quantity itself.
  const flipped = optimum === "max" ? "min" : "max";
  const general = (): ReturnType<typeof adviseOnRecursion> =>
    adviseOnRecursion(quantities[0].of === "avoid" ? { ...question, optimum: flipped } : question, clock);
  if (!isFlat(question.model)) return yield* general();
  const { advice, isComplete } = adviseOnFlat(question);
  if (isComplete) return yield* advice;
  let last: Advice | undefined;
  for (last of advice) yield last;
  for (const { proofs } of general()) yield { picks: last!.picks, proofs };
  return "a run can end in several states, and a bound for every choice takes each of them on its own";
}

/** Advice and the proofs for its strategy improve in step. Each goes on alone at the end, unless an obstacle is met. */
function* answer(question: Question): Generator<Evidence[], Ending> {
  const { model, measure, quantities, options } = question;
  const advice = advise(question);
  let advised = advice.next();
  let current: { chosen: Choices; proposals: ReturnType<typeof propose>; ending?: Ending } | undefined;
  for (
    ;
    !advised.done || (current && !current.ending && !advised.value);
    advised = advised.done ? advised : advice.next()
  ) {
    const proofs = advised.done ? [] : [...advised.value.proofs];
    const chosen = advised.done ? current!.chosen : chosenBy(model, advised.value.picks);
    if (!current?.chosen.every((choice, index) => choice === chosen[index])) {
      current = { chosen, proposals: propose(modelUnder(question, chosen), measure, quantities, options) };
    }
    const step = current.ending ? undefined : current.proposals.next();
    if (step?.done) current.ending = step.value;
    else if (step)
      proofs.unshift({
        ...step.value,
        strategy: { heads: chosen.map(([state, symbol, name]) => [state, symbol, name]) },
      });
    if (proofs.length > 0) yield proofs;
    if (current.ending?.timedOut) return current.ending;
  }
  return { timedOut: false, obstacle: advised.value ?? current?.ending?.obstacle };
}

export function* searchWithChoices(
  model: Automaton,
  measure: Measure | undefined,
  quantities: readonly Quantity[],
  options: SearchOptions,
): Generator<Evidence[], Ending> {
  const kinds = groupBy(quantities, (quantity) =>
    quantity.of === "return" ? `return ${quantity.state}` : quantity.of,
  );
  const optimum = options.optimum ?? "max";
  const running = new Set(
    [...kinds.values()].map((own) => answer({ model, measure: measure ?? {}, quantities: own, optimum, options })),
  );
  let obstacle: string | undefined;
  try {
    while (running.size > 0) {
      const proofs: Evidence[] = [];
      for (const search of running) {
        const step = search.next();
        if (!step.done) proofs.push(...step.value);
        else if (step.value.timedOut) return step.value;
        else if (running.delete(search)) obstacle ??= step.value.obstacle;
      }
      if (proofs.length > 0)
        yield proofs.map(({ measure: _, ...proof }) => ({ ...(measure && { measure }), ...proof }));
    }
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
    return { timedOut: true };
  }
  return { timedOut: false, obstacle };
}
