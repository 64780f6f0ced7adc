/** Solves one component's linear systems in doubles, by whichever method suits its shape. */
import type { Clock } from "../clock.js";
import { factoriseDoubles } from "./elimination.js";
import { costOfRestart, gmres } from "./gmres.js";
import { type Matrix, type Pattern, type Plan } from "./matrix.js";
import { planElimination } from "./ordering.js";

export type SolveRoughly = (rhs: ArrayLike<number>, tolerance: number) => ArrayLike<number> | undefined;

const ALWAYS_DIRECT = 48;
const DIRECT_BUDGET = 2e9;
/** An operation of GMRES streams through memory, and takes as long as this many of an elimination. */
const GMRES_WEIGHT = 3;
const [FEW_RESTARTS, MANY_RESTARTS] = [2, 300];

/** GMRES is quick where the graph mixes well. Where it is not, the graph is usually thin, and elimination is quick. */
export class DoubleSolver {
  private plan: Plan | undefined;
  private isPlanned = false;
  /** At 0, GMRES is given up. */
  private restarts = FEW_RESTARTS;

  constructor(
    private readonly pattern: Pattern,
    private readonly clock: Clock,
  ) {
    if (pattern.size <= ALWAYS_DIRECT) this.planAhead();
  }

  /** The matrix should be scaled so that the entries of a solution are of one size. */
  for(matrix: Matrix<number>): SolveRoughly {
    let direct: ReturnType<typeof factoriseDoubles>;
    const solve: SolveRoughly = (rhs, tolerance) => {
      if (this.restarts === 0) return (direct ??= factoriseDoubles(matrix, this.plan!, this.clock))?.(rhs);
      const solution = gmres(matrix, rhs, tolerance, this.restarts, this.clock);
      if (solution || (this.isPlanned && !this.plan)) return solution;
      if (this.isPlanned) this.restarts = 0;
      else this.planAhead();
      return solve(rhs, tolerance);
    };
    return solve;
  }

  /** GMRES may go on for as long as one elimination would take. */
  private planAhead(): void {
    this.isPlanned = true;
    this.plan = planElimination(this.pattern, DIRECT_BUDGET, this.clock);
    const affordable = this.plan
      ? Math.floor(this.plan.operations / (GMRES_WEIGHT * costOfRestart(this.pattern)))
      : MANY_RESTARTS;
    this.restarts = affordable > FEW_RESTARTS ? affordable : 0;
  }
}
