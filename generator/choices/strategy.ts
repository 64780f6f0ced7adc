/** The proofs about one strategy. It leaves an ordinary automaton, which the ordinary generator bounds. */
import type { Automaton } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { groupBy } from "../../common/maps.js";
import type { Evidence } from "../evidence.js";
import type { Ending } from "../levels.js";
import { propose } from "../propose.js";
import type { Advice, Optimisation } from "./advice.js";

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
function modelUnder({ model, measure }: Optimisation, chosen: Choices): Automaton {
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

export class StrategyProofs {
  /** Set once the present strategy has no better proof. */
  ending?: Ending;
  private current?: { readonly chosen: Choices; readonly proposals: ReturnType<typeof propose> };

  constructor(private readonly question: Optimisation) {}

  /** Starts afresh if the strategy is a new one. */
  follow(picks: Advice["picks"]): void {
    const { question } = this;
    const { model, measure, quantities, options } = question;
    const chosen = chosenBy(model, picks);
    if (this.current?.chosen.every((choice, index) => choice === chosen[index])) return;
    const named = Object.keys(measure).length > 0 ? measure : undefined;
    this.current = { chosen, proposals: propose(modelUnder(question, chosen), named, quantities, options) };
    this.ending = undefined;
  }

  /** The next proof, if there is one. */
  next(): Evidence[] {
    if (!this.current || this.ending) return [];
    const { chosen, proposals } = this.current;
    const step = proposals.next();
    if (step.done) this.ending = step.value;
    const heads = chosen.map(([state, symbol, name]): [string, string, string] => [state, symbol, name]);
    return step.done ? [] : [{ ...step.value, strategy: { heads } }];
  }
}
