/** Rewards on states, choices and transitions, and the cost of each choice that they come to. */
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import { STEP_COST } from "../../common/names.js";
import { Sum, Weight } from "../reading/weights.js";
import { type Chain, ZERO } from "./chain.js";
import type { Matrix } from "./matrix.js";

export const UNNAMED_REWARD = "reward";
/** In the place of an amount that the file does not give. */
export const UNPAID = -1;
const CACHED_COSTS = 5000;

/** Amounts are places in the chain's `numbers`. */
export class Reward {
  /** Why it cannot be asked about. The rest of the model is of use without it. */
  fault: InputError | undefined;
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

  /** Whether the transitions of some choice pay different amounts, so that its cost is only their mean. */
  get isAveraged(): boolean {
    const [{ firstRule }, { rules }] = [this.matrix, this.amounts];
    const amountOf = (rule: number): number => Math.max(rules![rule]!, ZERO);
    for (let choice = 0; rules && choice + 1 < firstRule.length; choice++)
      for (let rule = firstRule[choice]! + 1; rule < firstRule[choice + 1]!; rule++)
        if (amountOf(rule) !== amountOf(rule - 1)) return true;
    return false;
  }

  private allCosts(): Int32Array {
    const { firstChoice, firstRule, weight } = this.matrix;
    const { states, choices, rules } = this.amounts;
    const [costs, totals] = [new Int32Array(firstRule.length - 1), new Map<string, number>()];
    for (let state = 0; state < this.chain.size; state++) {
      for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
        const sure = [states?.[state] ?? UNPAID, choices?.[choice] ?? UNPAID].filter((amount) => amount > ZERO);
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

  named(name: string): Reward {
    // It would be taken for the count of steps.
    if (name === STEP_COST)
      throw new InputError(`the cost "${STEP_COST}" is built in; rename that reward`, {
        file: this.chain.options.file,
      });
    return cached(this.all, name, () => new Reward(this.chain, this.matrix));
  }
}
