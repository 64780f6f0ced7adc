/**
 * The formula's side of the product. A callee cannot settle what is owed about its caller's frame, so it carries one
 * residual for each way in which those obligations can turn out. That keeps the product finite and deterministic.
 */
import { cached } from "../../common/maps.js";
import type { Position } from "../../model/source.js";
import type { Budget } from "./budget.js";
import { isConstant } from "./diagrams.js";
import { mapResidual, type Progress, type Residual } from "./progress.js";

/** What is worth carrying on, and how to get the whole back from what becomes of that. */
export interface Carried {
  readonly owed: Owed;
  restore(outcome: Owed): Owed;
}

/** A residual, by cases on the obligations about the frame. */
type Cases =
  | { readonly residual: Residual; readonly key: string }
  | { readonly variable: number; readonly high: Cases; readonly low: Cases };

/** Makes each list of residuals once. */
export class OwedTable {
  private readonly all = new Map<string, Owed>();
  readonly nothing: Owed;

  constructor(
    readonly progress: Progress,
    readonly budget: Budget,
  ) {
    this.nothing = this.of([]);
  }

  of(residuals: readonly Residual[]): Owed {
    this.budget.spend(residuals.length);
    return cached(this.all, residuals.join(" "), () => new Owed(this, residuals));
  }
}

/** Remembers what each event makes of it. */
export class Owed {
  private readonly afterPosition = new Map<Position, Owed>();
  private readonly afterEvent = new Map<string, Owed>();
  private narrowed?: Carried;
  private passed?: Carried;

  constructor(
    private readonly table: OwedTable,
    readonly residuals: readonly Residual[],
  ) {}

  taking(position: Position | undefined): Owed {
    if (!position) return this;
    const { table, residuals } = this;
    return cached(this.afterPosition, position, () =>
      table.of(residuals.map((each) => table.progress.take(each, position))),
    );
  }

  after(event: "beforeInner" | "popped" | "neverClosed" | "abandoned"): Owed {
    const { table, residuals } = this;
    return cached(this.afterEvent, event, () => table.of(residuals.map((each) => table.progress[event](each))));
  }

  /** For the rest of this frame. */
  get inFrame(): Carried {
    return (this.narrowed ??= this.carry(() => false));
  }

  /** For a callee that will end. */
  get inCallee(): Carried {
    return (this.passed ??= this.after("beforeInner").carry((variable) => this.table.progress.isAboutFrame(variable)));
  }

  /** Leaves behind the variables that `stays` picks, the repeats and whatever is decided. */
  private carry(stays: (variable: number) => boolean): Carried {
    const { table } = this;
    const { diagrams } = table.progress;
    const open = new Map<string, Residual>();

    function casesOf(residual: Residual): Cases {
      table.budget.spend(1);
      const variable = Math.min(...residual.map((f) => diagrams.firstVariable(f)));
      if (stays(variable)) {
        const given = (value: boolean): Cases =>
          casesOf(mapResidual(residual, (f) => diagrams.cofactor(f, variable, value)));
        return { variable, high: given(true), low: given(false) };
      }
      const key = residual.join();
      // The caller may need the remembered values even where nothing more is asked.
      if (residual.length > 1 || !isConstant(residual[0])) open.set(key, residual);
      return { residual, key };
    }
    const cases = this.residuals.map(casesOf);
    const keys = [...open.keys()].sort();
    const places = new Map(keys.map((key, place) => [key, place]));

    function join(part: Cases, outcome: Owed): Residual {
      if ("key" in part) return places.has(part.key) ? outcome.residuals[places.get(part.key)!]! : part.residual;
      const [test, low] = [diagrams.variable(part.variable), join(part.low, outcome)];
      return mapResidual(join(part.high, outcome), (high, i) => diagrams.choose(test, high, low[i]!));
    }
    const restored = new Map<Owed, Owed>();
    return {
      owed: table.of(keys.map((key) => open.get(key)!)),
      restore: (outcome) => cached(restored, outcome, () => table.of(cases.map((part) => join(part, outcome)))),
    };
  }
}
