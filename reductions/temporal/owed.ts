/**
 * The formula's side of the product: formula progression (progress.ts), extended to a stack by procedure summaries.
 *
 * A residual may depend on obligations about the caller's frame, which no position of a callee can settle. So at a call
 * the residual is split by Shannon expansion on those *frame variables*. The callee progresses the list of cofactors,
 * and at the return the progressed cofactors are put back under the same tests. The callee's state thus never mentions
 * the caller's frame, which keeps the product finite and deterministic at any depth.
 */
import { cached } from "../../common/maps.js";
import type { Position } from "../../model/source.js";
import type { Budget } from "./budget.js";
import { isConstant } from "./diagrams.js";
import { mapResidual, type Progress, type Residual } from "./progress.js";

/** A list of residuals, split into the distinct cofactors that further positions can still change. */
export interface Split {
  readonly cofactors: Owed;
  /** The residuals at the end of a stretch of the run, from what that stretch made of `cofactors`. */
  recombine(progressed: Owed): Owed;
}

/** The Shannon expansion of one residual: a decision tree over frame variables, with a cofactor at each leaf. */
type Expansion =
  | { readonly cofactor: Residual; readonly key: string }
  | { readonly variable: number; readonly high: Expansion; readonly low: Expansion };

/** Interns lists of residuals, so that equal lists are the same `Owed` and can be the keys of maps. */
export class OwedTable {
  private readonly interned = new Map<string, Owed>();
  /** The empty list. A product with it is the model alone. */
  readonly nothing: Owed;

  constructor(
    readonly progress: Progress,
    readonly budget: Budget,
  ) {
    this.nothing = this.of([]);
  }

  of(residuals: readonly Residual[]): Owed {
    this.budget.spend(residuals.length);
    return cached(this.interned, residuals.join(" "), () => new Owed(this, residuals));
  }
}

/** What a run still owes: a list of residuals, which is one state of the formula's automaton. Its successors are cached. */
export class Owed {
  private readonly afterPosition = new Map<Position, Owed>();
  private readonly afterEvent = new Map<string, Owed>();
  private frameSplit?: Split;
  private calleeSplit?: Split;

  constructor(
    private readonly table: OwedTable,
    readonly residuals: readonly Residual[],
  ) {}

  /** Progresses each residual by the position of a head. A head without a position changes nothing. */
  taking(position: Position | undefined): Owed {
    if (!position) return this;
    const { table, residuals } = this;
    return cached(this.afterPosition, position, () =>
      table.of(residuals.map((each) => table.progress.take(each, position))),
    );
  }

  /** Applies the method of `Progress` with this name to each residual. */
  after(event: "beforeInner" | "popped" | "neverClosed" | "abandoned"): Owed {
    const { table, residuals } = this;
    return cached(this.afterEvent, event, () => table.of(residuals.map((each) => table.progress[event](each))));
  }

  /** For the rest of this frame. No variable is expanded, so only repeated and decided residuals are set aside. */
  get inFrame(): Split {
    return (this.frameSplit ??= this.split(() => false));
  }

  /** For a callee that will end. Its first position is an inner one of this frame, whose variables are expanded. */
  get inCallee(): Split {
    const { progress } = this.table;
    return (this.calleeSplit ??= this.after("beforeInner").split((variable) => progress.isAboutFrame(variable)));
  }

  /** The variables that `isExpanded` picks must come first in the order of the decision diagrams. */
  private split(isExpanded: (variable: number) => boolean): Split {
    const { table } = this;
    const { diagrams } = table.progress;
    const undecided = new Map<string, Residual>();

    function expand(residual: Residual): Expansion {
      table.budget.spend(1);
      const variable = Math.min(...residual.map((f) => diagrams.firstVariable(f)));
      if (isExpanded(variable)) {
        const given = (value: boolean): Expansion =>
          expand(mapResidual(residual, (f) => diagrams.cofactor(f, variable, value)));
        return { variable, high: given(true), low: given(false) };
      }
      const key = residual.join();
      // Even if nothing more is asked, the values that a residual remembers for `previous` must be kept up to date.
      if (residual.length > 1 || !isConstant(residual[0])) undecided.set(key, residual);
      return { cofactor: residual, key };
    }
    const expansions = this.residuals.map(expand);
    // Sorted, so that callers with the same cofactors share one summary of the callee.
    const keys = [...undecided.keys()].sort();
    const places = new Map(keys.map((key, place) => [key, place]));

    /** The decision tree as one residual again, with each undecided leaf replaced by its progressed form. */
    function fold(tree: Expansion, progressed: Owed): Residual {
      if ("key" in tree) return places.has(tree.key) ? progressed.residuals[places.get(tree.key)!]! : tree.cofactor;
      const [test, low] = [diagrams.variable(tree.variable), fold(tree.low, progressed)];
      return mapResidual(fold(tree.high, progressed), (high, i) => diagrams.choose(test, high, low[i]!));
    }
    const recombined = new Map<Owed, Owed>();
    return {
      cofactors: table.of(keys.map((key) => undecided.get(key)!)),
      recombine: (progressed) =>
        cached(recombined, progressed, () => table.of(expansions.map((tree) => fold(tree, progressed)))),
    };
  }
}
