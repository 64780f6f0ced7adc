/** The linear system that a policy leaves of a block, in doubles. */
import type { Clock } from "../clock.js";
import { DoubleSolver, type SolveRoughly } from "../linear/double-solver.js";
import type { Pattern } from "../linear/matrix.js";
import type { Block } from "./block.js";
import { eachEntry, Patterns } from "./patterns.js";

/** Solves (I − factor · P)·y = b for one policy's P. Both b and y are divided by the scale. */
export type Prepared = { readonly policy: Int32Array; readonly scale: Float64Array; readonly solve: SolveRoughly };

export class PolicySystem {
  private readonly patterns: Patterns;
  private planned?: { readonly pattern: Pattern; readonly solver: DoubleSolver };

  constructor(
    private readonly block: Block,
    private readonly clock: Clock,
  ) {
    this.patterns = new Patterns(block);
  }

  prepare(policy: Int32Array, factor: number, scale: Float64Array): Prepared {
    const { target, probability } = this.block;
    const pattern = this.patterns.of(policy);
    if (this.planned?.pattern !== pattern) this.planned = { pattern, solver: new DoubleSolver(pattern, this.clock) };
    const values = new Float64Array(pattern.columns.length);
    eachEntry(this.block, pattern, policy, (row, rule, entry) => {
      values[entry]! += factor * probability[rule]! * (scale[target[rule]!]! / scale[row]!);
    });
    return { policy: policy.slice(), scale, solve: this.planned.solver.for({ pattern, values }) };
  }
}
