/** Adds up what a reward pays for each choice of the finite model. */
import { cite, showSum } from "../../common/wording.js";
import { IntList } from "../../common/int-list.js";
import type { Compiler, Values } from "./compiler.js";
import type { Network, Reward } from "./network.js";
import { type Code, type Numbers, ZERO } from "./numbers.js";
import { Fault } from "./runtime.js";

type Amount = (values: Values) => Code;

export class Meter {
  /** For each choice, its expected cost. */
  readonly column = new IntList();
  /** Whether some entry is the mean of different amounts. */
  isAveraged = false;
  readonly perOutcome?: Amount;

  private readonly numbers: Numbers;
  private readonly perState?: Amount;
  private readonly perSynchronisation: readonly (Amount | undefined)[];
  private forAction: Code = ZERO;
  private paid: Code = ZERO;
  private lastAmount: Code = ZERO;
  private hasPaid = false;

  constructor(
    readonly reward: Reward,
    network: Network,
    compiler: Compiler,
  ) {
    this.numbers = compiler.numbers;
    this.perState = reward.perState && compiler.amount(reward.perState);
    this.perOutcome = reward.perOutcome && compiler.amount(reward.perOutcome);
    const perAction = new Map([...(reward.perAction ?? [])].map(([action, term]) => [action, compiler.amount(term)]));
    this.perSynchronisation = network.synchronisations.map(({ action }) => perAction.get(action));
  }

  /** If the reward has a part for outcomes, `payOutcome` must follow for each. */
  payCombination(synchronisation: number, mass: Code, values: Values): void {
    this.forAction = this.checked(this.perSynchronisation[synchronisation]?.(values) ?? ZERO);
    if (!this.perOutcome) this.pay(mass, this.forAction);
  }

  payOutcome(weight: Code, values: Values): void {
    this.pay(weight, this.numbers.add(this.forAction, this.checked(this.perOutcome!(values))));
  }

  /** `mass` is that of all the choice's combinations, and `duration` the mean length of a visit to the state. */
  closeChoice(mass: Code, duration: Code, values: Values): void {
    const { numbers } = this;
    const forState = this.checked(this.perState?.(values) ?? ZERO);
    this.column.push(
      numbers.add(numbers.div(this.paid, mass), this.reward.isInstant ? forState : numbers.mul(forState, duration)),
    );
    this.paid = ZERO;
    this.hasPaid = false;
  }

  private pay(weight: Code, amount: Code): void {
    if (this.hasPaid && amount !== this.lastAmount) this.isAveraged = true;
    this.hasPaid = true;
    this.lastAmount = amount;
    if (amount !== ZERO) this.paid = this.numbers.add(this.paid, this.numbers.mul(weight, amount));
  }

  private checked(amount: Code): Code {
    if (!this.numbers.isNegative(amount)) return amount;
    const paid = showSum(this.numbers.valueOf(amount));
    throw new Fault(`a reward may not be negative, but ${cite(this.reward.name)} pays ${paid}`, this.reward.at);
  }
}
