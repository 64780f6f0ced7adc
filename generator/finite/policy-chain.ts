/** The chain that a policy leaves of some rows, and a solver for it that stiffness does not harm. */
import type { Clock } from "../clock.js";
import { planElimination } from "../linear/ordering.js";
import { type Eliminated, eliminateStates, type OpenChain } from "../linear/state-elimination.js";
import { Wides } from "../linear/wide.js";
import { eachEntry, Patterns } from "./patterns.js";
import type { Rows } from "./rows.js";

/** The most operations in one elimination, at an effort of 1. The factors then take about a gigabyte. */
const ELIMINATION_BUDGET = 1e10;

/** Looking ahead takes about as long as one elimination on a grid, up to this many sweeps. */
const sweepsAhead = (size: number): number => Math.min(2 * Math.sqrt(size), 400);
/** A choice must lead by this share of the rise, so that rounding switches none. */
const CLEAR_LEAD = 1e-9;
/** An advantage counts for no more, so that no sum overflows. */
const GREATEST = 1e290;

export class PolicyChains {
  private readonly patterns: Patterns;
  private readonly chances: Wides;
  private doubles?: Float64Array;

  constructor(
    private readonly rows: Rows,
    private readonly clock: Clock,
  ) {
    const { firstRule, weight, denominator } = rows;
    this.patterns = new Patterns(rows);
    this.chances = new Wides(weight.length);
    for (let choice = 0, rule = 0; choice < denominator.length; choice++) {
      for (; rule < firstRule[choice + 1]!; rule++) this.chances.setRatio(rule, weight[rule]!, denominator[choice]!);
    }
    clock.spend(weight.length);
  }

  /** A run leaves the chain from the `pinned` state at once. */
  chainOf(policy: Int32Array, pinned?: number): OpenChain {
    const pattern = this.patterns.of(policy);
    const [moves, exits] = [new Wides(pattern.columns.length), new Wides(pattern.size)];
    const { mantissa, exponent } = this.chances;
    eachEntry(this.rows, pattern, policy, (row, rule, entry) => {
      if (row === pinned) return;
      if (entry < 0) exits.add(row, mantissa[rule]!, exponent[rule]!);
      else moves.add(entry, mantissa[rule]!, exponent[rule]!);
    });
    if (pinned !== undefined) exits.set(pinned, 1, 0);
    this.clock.spendFloats(8 * pattern.columns.length);
    return { pattern, moves, exits };
  }

  /**
   * Improves a policy, given by how much each choice beats the policy's own in one step. One switch often makes the next
   * state's worthwhile, and plain policy iteration would take an elimination for each link of such a chain. So some sweeps
   * of value iteration first work out how far the values will rise.
   */
  lookAhead(policy: Int32Array, advantages: Float64Array): void {
    const { size, firstChoice, firstRule, target, outside } = this.rows;
    const chances = (this.doubles ??= Float64Array.from(target, (_, rule) => this.chances.toNumber(rule)));
    const rises = new Float64Array(size + outside.length);
    for (let sweep = 0; sweep < sweepsAhead(size); sweep++) {
      for (let step = 0; step < size; step++) {
        const state = sweep % 2 === 0 ? step : size - 1 - step;
        const own = rises[state]!;
        let best = 0;
        for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
          let more = Math.min(advantages[choice]!, GREATEST) - (choice === policy[state] ? 0 : CLEAR_LEAD * own);
          for (let rule = firstRule[choice]!, end = firstRule[choice + 1]!; rule < end; rule++)
            more += chances[rule]! * (rises[target[rule]!]! - own);
          if (!(more > best)) continue;
          best = more;
          policy[state] = choice;
        }
        rises[state] = own + best;
      }
      this.clock.spendFloats(2 * target.length);
    }
  }

  /** Undefined if elimination would take too long, or if some state cannot leave. */
  solverFor(policy: Int32Array, pinned?: number): Eliminated | undefined {
    const chain = this.chainOf(policy, pinned);
    const plan = planElimination(chain.pattern, ELIMINATION_BUDGET * this.clock.effort, this.clock);
    return plan && eliminateStates(chain, plan, this.clock);
  }
}
