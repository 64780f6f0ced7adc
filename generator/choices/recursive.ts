/**
 * Advice for any automaton with choices. For the bounds, each entry chooses for itself. That is what a scheduler can
 * do too if there is a single exit state, and otherwise it is more.
 */
import type { Rows } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { groupBy } from "../../common/maps.js";
import type { Clock } from "../clock.js";
import { addRow, type Evidence, type Table } from "../evidence.js";
import { LEAST_BITS, type Optimum, preciseLevels } from "../levels.js";
import type { Level } from "../solver.js";
import type { ReachedHead } from "../system/exits.js";
import { translateAutomaton } from "../system/from-automaton.js";
import type { Part } from "../system/terms.js";
import { compareValues, VALUES } from "../values.js";
import type { Advice, Optimisation } from "./advice.js";
import { greatest, type Least, least, type Side } from "./every.js";
import { Game, type Precision, type Solution, type Values } from "./game.js";
import { betterOption, iterate, marginOf } from "./optimise.js";
import type { Policy } from "./sweeps.js";

/** Its margin leaves room for a condition number of some hundreds. */
const IN_DOUBLES: Level = { epsilon: 1e-11, floor: 1e-250, bits: LEAST_BITS };

class Adviser {
  private readonly translation: ReturnType<typeof translateAutomaton>;
  private readonly game: Game;
  /** The entries of each head that has choices. */
  private readonly choosers: ReadonlyMap<ReachedHead, readonly number[]>;
  /** The part whose sum at a start is the chance of the goal, and the part that is asked for. */
  private readonly goal: Part;
  private readonly asked: Part;
  private readonly hasSeveralExits: boolean;
  private readonly high: Side;
  private readonly low: Side;

  constructor(
    private readonly question: Optimisation,
    clock: Clock,
  ) {
    const { model, measure, quantities, optimum } = question;
    const translation = (this.translation = translateAutomaton(model, measure, quantities, clock));
    const { terms, selections, keyOf, heads, starts } = translation;
    const game = (this.game = new Game(terms, selections, (variable) => keyOf(variable) !== undefined, clock));
    this.choosers = groupBy([...game.options.keys()], (entry) => heads.at(keyOf(entry)![1]!, keyOf(entry)![2]!));
    const { of } = quantities[0];
    this.goal = measure.target === undefined ? "return" : "reach";
    this.asked = of === "time" ? "time" : of === "cost" || of === "total" ? "cost" : this.goal;

    const exits = new Set(heads.all.flatMap((head) => [...head.exits]));
    this.hasSeveralExits = exits.size > 1;

    const sideFor = (own: Optimum, ...parts: Part[]): Side => {
      // The other side's chances bound what is left for the one asked for, and show whether the goal is sure.
      const isNeeded = own === optimum || this.hasSeveralExits || this.asked !== "return";
      const entries = game.entriesFor(starts.flat().filter((entry) => isNeeded && parts.includes(this.partOf(entry))));
      return { entries, policy: game.guess(entries, own).policy };
    };
    // So does a finite time.
    const needsTime = !translation.canStick && of !== "total" && (this.asked !== this.goal || optimum === "min");
    const isLeastSum = optimum === "min" && this.asked !== this.goal;
    const sums: Part[] = isLeastSum ? [] : needsTime ? [this.asked, "time"] : [this.asked];
    this.high = sideFor("max", "return", this.goal, ...sums);
    this.low = sideFor("min", "return", this.goal, ...(isLeastSum ? [this.asked] : []));
  }

  advise(precision: Precision): Advice {
    const { game, high, low, question, goal, asked } = this;
    const [most, fewest] = [greatest(game, high, precision), least(game, low, precision)];
    const proofs = [{ upper: this.upperRows(most.upper), ...(low.entries.length > 0 && this.lowerRule(fewest)) }];
    const best = (optimum: Optimum, part: Part): Map<ReachedHead, number> =>
      this.picksBy((optimum === "max" ? high : low).policy, part, most.solution);
    if (asked === goal || question.quantities[0].of === "total")
      return { proofs, picks: best(question.optimum, asked) };
    if (question.optimum === "min")
      return { proofs, picks: this.cheapest(best("min", asked), best("max", goal), precision) };
    return { proofs, picks: this.canMiss(fewest.solution) ? best("min", goal) : best("max", asked) };
  }

  /** Why bounds may stay apart. */
  obstacle(): string | undefined {
    const { question, asked } = this;
    if (this.hasSeveralExits)
      return "with several exit states the best choice can depend on the stack, which a proof cannot read";
    if (this.goal === "reach")
      return "to reach a label through calls, the best choice can depend on the stack, which a proof cannot read";
    return asked !== "return" && (question.optimum === "min" || question.quantities[0].of === "total")
      ? "with calls, a bound on the cost for every choice must also allow for the schedulers that do not terminate"
      : undefined;
  }

  private partOf(entry: number): Part {
    return this.translation.keyOf(entry)![0];
  }

  private rows(numbers: Iterable<readonly [number, Fraction | number]>): Rows {
    const table: Table = {};
    for (const [entry, value] of numbers) {
      if (String(value) !== "0") addRow(table, this.translation.keyOf(entry), String(value));
    }
    return table as Rows;
  }

  private upperRows(upper: Values): Rows {
    const { keyOf, unreached } = this.translation;
    const table: Table = {};
    upper.forEach((value, variable) => {
      const [key, numeral] = [keyOf(variable), value?.toString() ?? "inf"];
      if (numeral !== (key?.[0] === "return" ? "0" : "inf")) addRow(table, key, numeral);
    });
    for (const key of unreached) addRow(table, key, "inf");
    return table as Rows;
  }

  private lowerRule({ lower, direction, stage, rank, growth }: Least): Evidence {
    return {
      lower: this.rows(lower.entries()),
      direction: this.rows(direction),
      exact: { stage: this.rows(stage), rank: this.rows(rank) },
      ...(growth.size > 0 && { infinite: { raise: [], direction: this.rows(growth) } }),
    };
  }

  private chanceAt(entries: readonly number[], valueOf: (entry: number) => Values[number]): Values[number] {
    return entries
      .filter((entry) => this.partOf(entry) === this.goal)
      .map(valueOf)
      .reduce(VALUES.add, Fraction.ZERO);
  }

  private canMiss({ upper }: Solution): boolean {
    return this.translation.starts.some(
      (own) =>
        compareValues(
          this.chanceAt(own, (entry) => upper[entry]),
          Fraction.ONE,
        ) < 0,
    );
  }

  /** Each head follows the entry that matters most: one of the part if that can be positive, and the largest of those. */
  private picksBy(policy: Policy, part: Part, { upper }: Solution): Map<ReachedHead, number> {
    const [quantity] = this.question.quantities;
    const isAsked = (entry: number): boolean =>
      this.partOf(entry) === part && (quantity.of !== "return" || this.translation.keyOf(entry)![3] === quantity.state);
    const picks = new Map<ReachedHead, number>();
    for (const [head, entries] of this.choosers) {
      const positive = entries.filter((entry) => upper[entry]?.sign !== 0);
      const candidates = [positive.filter(isAsked), positive.filter((entry) => this.partOf(entry) === "return")];
      const [leading] = candidates.flatMap((own) => own.sort((a, b) => compareValues(upper[b], upper[a])));
      picks.set(head, leading === undefined ? 0 : policy.get(leading)!);
    }
    return picks;
  }

  /**
   * Improves the bold strategy if it surely reaches the goal, and otherwise the safe one. Only choices that
   * keep the chance are taken. Discounting keeps the costs finite.
   */
  private cheapest(
    bold: Map<ReachedHead, number>,
    safe: Map<ReachedHead, number>,
    precision: Precision,
  ): Map<ReachedHead, number> {
    const { game, choosers, asked } = this;
    const share = Fraction.ONE.sub(marginOf(precision)).toString();
    const shareOf = (entry: number): string => (this.partOf(entry) === asked ? share : "1");
    const solve = (strategy: Map<ReachedHead, number>): Solution => {
      const policy = new Map([...choosers].flatMap(([head, own]) => own.map((entry) => [entry, strategy.get(head)!])));
      return game.solve(this.low.entries, policy, precision, shareOf);
    };
    const picks = this.canMiss(solve(bold)) ? safe : bold;
    iterate(
      () => solve(picks),
      (solution) => {
        let isChanged = false;
        for (const [head, own] of choosers) {
          const chance = this.chanceAt(own, (entry) => solution.lower[entry]);
          const keepsChance = (place: number): boolean =>
            compareValues(
              this.chanceAt(own, (entry) => game.valueOf(game.sidesOf(entry)[place]!, solution.upper)),
              chance,
            ) >= 0;
          const place = betterOption(
            game,
            own.find((entry) => this.partOf(entry) === asked)!,
            solution,
            "min",
            keepsChance,
          );
          if (place === undefined || place === picks.get(head)) continue;
          picks.set(head, place);
          isChanged = true;
        }
        return isChanged;
      },
    );
    return picks;
  }
}

/** Returns the obstacle, if one is known. */
export function* adviseOnRecursion(question: Optimisation, clock: Clock): Generator<Advice, string | undefined> {
  const { options } = question;
  const adviser = new Adviser(question, clock);
  const obstacle = adviser.obstacle();
  clock.activity = "improving a strategy";
  yield adviser.advise({ level: IN_DOUBLES, maxDigits: options.maxDigits });
  for (const level of preciseLevels(options, clock, () => true)) {
    yield adviser.advise({ level, maxDigits: options.maxDigits });
    // More bits do not close a gap that lies in the rules.
    if (obstacle && level.bits > options.effort * LEAST_BITS) break;
  }
  return obstacle;
}
