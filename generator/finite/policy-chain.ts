/** The chain that a policy leaves of some rows, and a solver for it that stiffness does not harm. */
import type { Clock } from "../clock.js";
import { planElimination } from "../linear/ordering.js";
import { eliminateStates, type OpenChain, type SolveChain } from "../linear/state-elimination.js";
import { Wides } from "../linear/wide.js";
import { eachEntry, Patterns } from "./patterns.js";
import type { Rows } from "./rows.js";

/** The most operations in one elimination, at an effort of 1. The factors then take about a gigabyte. */
const ELIMINATION_BUDGET = 1e10;

export class PolicyChains {
  private readonly patterns: Patterns;
  private readonly chances: Wides;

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

  /** Undefined if elimination would take too long, or if some state cannot leave. */
  solverFor(policy: Int32Array, pinned?: number): SolveChain | undefined {
    const chain = this.chainOf(policy, pinned);
    const plan = planElimination(chain.pattern, ELIMINATION_BUDGET * this.clock.effort, this.clock);
    return plan && eliminateStates(chain, plan, this.clock);
  }
}
