/** Boolean functions as reduced ordered decision diagrams, so that equal functions are the same number. */
import { cached } from "../../common/maps.js";
import { type Budget, EDGE } from "./budget.js";

export type Diagram = number;
export const FALSE: Diagram = 0;
export const TRUE: Diagram = 1;

export const isConstant = (f: Diagram): boolean => f === FALSE || f === TRUE;

type Decision = { readonly variable: number; readonly high: Diagram; readonly low: Diagram };

/** Variables are numbers, and the smaller ones are tested first. */
export class Diagrams {
  private readonly decisions: Decision[] = [FALSE, TRUE].map((f) => ({ variable: Infinity, high: f, low: f }));
  private readonly unique = new Map<string, Diagram>();
  private readonly choices = new Map<string, Diagram>();

  constructor(private readonly budget: Budget) {}

  variable(variable: number): Diagram {
    return this.decision(variable, TRUE, FALSE);
  }

  /** Infinity for a constant. */
  firstVariable(f: Diagram): number {
    return this.decisions[f]!.variable;
  }

  /** `f` with a value for a variable that is not after its first. */
  cofactor(f: Diagram, variable: number, value: boolean): Diagram {
    const decision = this.decisions[f]!;
    if (decision.variable !== variable) return f;
    return value ? decision.high : decision.low;
  }

  /** If `test` then `high`, else `low`. */
  choose(test: Diagram, high: Diagram, low: Diagram): Diagram {
    if (test === TRUE || high === low) return high;
    if (test === FALSE) return low;
    if (high === TRUE && low === FALSE) return test;
    return cached(this.choices, `${test} ${high} ${low}`, () => {
      this.budget.spend(1);
      const variable = Math.min(this.firstVariable(test), this.firstVariable(high), this.firstVariable(low));
      const branch = (value: boolean): Diagram =>
        this.choose(
          this.cofactor(test, variable, value),
          this.cofactor(high, variable, value),
          this.cofactor(low, variable, value),
        );
      return this.decision(variable, branch(true), branch(false));
    });
  }

  not(f: Diagram): Diagram {
    return this.choose(f, FALSE, TRUE);
  }

  and(f: Diagram, g: Diagram): Diagram {
    return this.choose(f, g, FALSE);
  }

  or(f: Diagram, g: Diagram): Diagram {
    return this.choose(f, TRUE, g);
  }

  /** Replaces all variables at once. One whose replacement is undefined stays. */
  substitution(replacement: (variable: number) => Diagram | undefined): (f: Diagram) => Diagram {
    const done = new Map<Diagram, Diagram>();
    const apply = (f: Diagram): Diagram => {
      if (isConstant(f)) return f;
      const { variable, high, low } = this.decisions[f]!;
      return cached(done, f, () => {
        this.budget.spend(EDGE);
        return this.choose(replacement(variable) ?? this.variable(variable), apply(high), apply(low));
      });
    };
    return apply;
  }

  variablesOf(f: Diagram): number[] {
    const parts = new Set([f]);
    for (const part of parts) parts.add(this.decisions[part]!.high).add(this.decisions[part]!.low);
    return [...new Set([...parts].filter((part) => !isConstant(part)).map((part) => this.firstVariable(part)))];
  }

  private decision(variable: number, high: Diagram, low: Diagram): Diagram {
    if (high === low) return high;
    return cached(this.unique, `${variable} ${high} ${low}`, () => this.decisions.push({ variable, high, low }) - 1);
  }
}
