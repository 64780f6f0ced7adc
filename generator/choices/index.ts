/** The generator for automata with choices. An adviser finds a strategy, and the proofs for every choice. */
import type { Automaton, Measure, Quantity } from "../../checker/index.js";
import { groupBy } from "../../common/maps.js";
import { Clock, TimeUp } from "../clock.js";
import type { Evidence } from "../evidence.js";
import type { Ending, SearchOptions } from "../levels.js";
import type { Advice, Optimisation } from "./advice.js";
import { adviseOnFlat, isFlat } from "./flat.js";
import { adviseOnRecursion } from "./recursive.js";
import { StrategyProofs } from "./strategy.js";

/** Returns the obstacle, if one is known. */
function* advise(question: Optimisation): Generator<Advice, string | undefined> {
  const { options, optimum, quantities } = question;
  const clock = new Clock(options.deadline, options.onProgress);
  // The recursive adviser speaks of reaching, and the finite generator of the quantity itself.
  const flipped = optimum === "max" ? "min" : "max";
  const general = (): ReturnType<typeof adviseOnRecursion> =>
    adviseOnRecursion(quantities[0].of === "avoid" ? { ...question, optimum: flipped } : question, clock);
  if (!isFlat(question.model)) return yield* general();
  const { advice, isComplete } = adviseOnFlat(question, clock);
  if (isComplete) return yield* advice;
  let last: Advice | undefined;
  for (last of advice) yield last;
  for (const { proofs } of general()) yield { picks: last!.picks, proofs };
  return "a run can end in several states, and a bound for every choice takes each of them on its own";
}

/** Advice and the proofs for its strategy improve in step. The proofs then go on alone, unless an obstacle was met. */
function* answer(question: Optimisation): Generator<Evidence[], Ending> {
  const [advice, strategy] = [advise(question), new StrategyProofs(question)];
  let advised = advice.next();
  for (; !advised.done; advised = advice.next()) {
    strategy.follow(advised.value.picks);
    yield [...strategy.next(), ...advised.value.proofs];
    if (strategy.ending?.timedOut) return strategy.ending;
  }
  if (advised.value) return { timedOut: false, obstacle: advised.value };
  for (let proofs = strategy.next(); proofs.length > 0; proofs = strategy.next()) yield proofs;
  return strategy.ending ?? { timedOut: false };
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
      if (proofs.length > 0) yield proofs.map((proof) => ({ ...(measure && { measure }), ...proof }));
    }
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
    return { timedOut: true };
  }
  return { timedOut: false, obstacle };
}
