/** Rewards on states, choices and transitions, and the cost of each choice that they come to. */
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import { STEP_COST } from "../../common/names.js";
import { rescale, Sum, Weight } from "../reading/weights.js";
import { type Chain, ONE, ZERO } from "./chain.js";
import type { Matrix } from "./matrix.js";

export const UNNAMED_REWARD = "reward";
/** In the place of an amount that the file does not give. */
export const UNPAID = -1;
const CACHED_COSTS = 5000;

/** Amounts are places in the chain's `numbers`. */
export class Reward {
  /** Why it cannot be asked about. The rest of the model is of use without it. */
  fault: InputError | undefined;
  /** Why it cannot be asked about, although it is what the file says, and so stays in the model. */
  distrust: InputError | undefined;
  private readonly amounts: Partial<Record<"states" | "choices" | "rules", Int32Array>> = {};
  private known: Int32Array | undefined;

  constructor(
    private readonly chain: Chain,
    private readonly matrix: Matrix,
  ) {}

  get onStates(): Int32Array {
    return (this.amounts.states ??= new Int32Array(this.chain.size).fill(UNPAID));
  }

  get onChoices(): Int32Array {
    return (this.amounts.choices ??= new Int32Array(this.matrix.firstRule.length - 1).fill(UNPAID));
  }

  get onRules(): Int32Array {
    return (this.amounts.rules ??= new Int32Array(this.matrix.target.length).fill(UNPAID));
  }

  /** For each choice. A reward on a transition is paid as its expectation, by the choice that it belongs to. */
  get costs(): Int32Array {
    return (this.known ??= this.allCosts());
  }

  /**
   * Whether the cost of some choice is only a mean: its transitions pay different amounts, or it may take none, or the
   * cost grows with a random time.
   */
  get isAveraged(): boolean {
    if (this.chain.isContinuous && this.amounts.states?.some((amount) => amount > ZERO)) return true;
    const [{ firstRule, lossy }, { rules }] = [this.matrix, this.amounts];
    const amountOf = (rule: number): number => Math.max(rules![rule]!, ZERO);
    for (let choice = 0; rules && choice + 1 < firstRule.length; choice++)
      for (let rule = firstRule[choice]! + 1; rule < firstRule[choice + 1]!; rule++)
        if (amountOf(rule) !== amountOf(rule - 1)) return true;
    return rules !== undefined && [...lossy].some((choice) => amountOf(firstRule[choice]!) !== ZERO);
  }

  /** What the states alone pay: for each step, or for each unit of time. */
  get stateCosts(): Int32Array {
    return this.amounts.states?.map((amount) => Math.max(amount, ZERO)) ?? new Int32Array(this.chain.size);
  }

  /** In continuous time, a visit lasts 1 / the exit rate on average. */
  private forVisit(state: number): number {
    const [{ chain }, amount, exit] = [this, this.amounts.states?.[state] ?? UNPAID, this.matrix.exitRate?.[state]];
    if (exit === undefined || amount <= ZERO) return amount;
    chain.step("adding up the rewards");
    return chain.numbers.numberOf(rescale(chain.numbers.names[amount]!, chain.weightAt(exit).value));
  }

  private allCosts(): Int32Array {
    const { firstChoice, firstRule, weight } = this.matrix;
    const { choices, rules } = this.amounts;
    const [costs, totals] = [new Int32Array(firstRule.length - 1), new Map<string, number>()];
    for (let state = 0; state < this.chain.size; state++) {
      for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
        const sure = [this.forVisit(state), choices?.[choice] ?? UNPAID].filter((amount) => amount > ZERO);
        const likely: [weight: number, amount: number][] = [];
        for (let rule = firstRule[choice]!; rules && rule < firstRule[choice + 1]!; rule++)
          if (rules[rule]! > ZERO) likely.push([weight[rule]!, rules[rule]!]);
        if (likely.length === 0 && sure.length < 2) {
          costs[choice] = sure[0] ?? ZERO;
          continue;
        }
        if (totals.size > CACHED_COSTS) totals.clear();
        costs[choice] = cached(totals, `${sure}/${likely}`, () => this.total(sure, likely, choice));
      }
    }
    return costs;
  }

  private total(sure: readonly number[], likely: readonly (readonly [number, number])[], choice: number): number {
    const { chain, matrix } = this;
    const total = new Sum();
    const add = (amount: Weight): void =>
      total.add(amount, chain.options.limits, () => chain.locate(matrix.mark[matrix.firstRule[choice]!]!));
    for (const amount of sure) add(chain.weightAt(amount));
    for (const [weight, amount] of likely)
      add(Weight.of(chain.weightAt(weight).value.mul(chain.weightAt(amount).value)));
    chain.options.tick?.("adding up the rewards");
    return chain.placeOf(Weight.of(total.value));
  }
}

/** A chain whose transitions are all read, with its reward structures in their order. */
export class Rewards {
  readonly all = new Map<string, Reward>();

  constructor(
    readonly chain: Chain,
    readonly matrix: Matrix,
  ) {}

  /** The time that passes, in a continuous-time chain. */
  time(): Reward {
    const reward = new Reward(this.chain, this.matrix);
    reward.onStates.fill(ONE);
    return reward;
  }

  named(name: string): Reward {
    // It would be taken for the count of steps.
    if (name === STEP_COST)
      throw new InputError(`the cost "${STEP_COST}" is built in; rename that reward`, {
        file: this.chain.options.file,
      });
    return cached(this.all, name, () => new Reward(this.chain, this.matrix));
  }
}
