/** The amounts that a stretch of a run pays, by the name of the cost. */
import { cached } from "../../../common/maps.js";
import { STEP_COST } from "../../../common/names.js";
import { CALL_COST } from "../ir.js";
import { operate } from "./operators.js";
import { showNumber, type Value } from "./values.js";

export type Costs = Map<string, Value>;

function addCost(costs: Costs, name: string, amount: Value): void {
  costs.set(name, operate("+", costs.get(name) ?? 0, amount));
}

/** Different costs give different texts. */
export function showCosts(costs: Costs | undefined): string {
  if (!costs) return "";
  const parts: string[] = [];
  for (const [name, amount] of costs) parts.push(`${/[,=]/.test(name) ? `"${name}"` : name}=${showNumber(amount)}`);
  return parts.sort().join();
}

/** Costs while they add up. Nearly every payment is one step or one call, so those are just counted. */
export class Purse {
  steps = 0;
  calls = 0;
  others: Costs | undefined;

  add(name: string, amount: Value): void {
    if (name === STEP_COST && amount === 1) this.steps++;
    else if (name === CALL_COST && amount === 1) this.calls++;
    else addCost((this.others ??= new Map()), name, amount);
  }

  absorb({ steps, calls, others }: Purse): void {
    this.steps += steps;
    this.calls += calls;
    for (const [name, amount] of others ?? []) this.add(name, amount);
  }
}

/** Equal costs get one and the same table, which nobody may change. */
export class CostTables {
  private readonly byText = new Map<string, Costs>();
  private readonly byCallsAndSteps: Costs[][] = [];

  of(purse: Purse | undefined): Costs | undefined {
    if (!purse) return undefined;
    if (purse.others) return this.shared(purse);
    return ((this.byCallsAndSteps[purse.calls] ??= [])[purse.steps] ??= this.shared(purse));
  }

  private shared({ steps, calls, others }: Purse): Costs {
    const costs = new Map(others);
    if (steps > 0) addCost(costs, STEP_COST, steps);
    if (calls > 0) addCost(costs, CALL_COST, calls);
    return cached(this.byText, showCosts(costs), () => costs);
  }
}
