/**
 * What one more unit in a variable is *worth*: how much it will add to a total at the end of the run, whichever way the
 * run goes. In a procedure it is measured by what it adds to the result. This is a backward data-flow analysis.
 */
import { Fraction } from "../../../common/fraction.js";
import { type Routine, settle } from "../build/routines.js";
import type { Instruction, Variable } from "../ir.js";
import { Misfit } from "../build/semantics.js";
import type { Flow, Flows, Gains } from "./flows.js";

/** Undefined where no run goes on to an end that counts. */
type Worth = Gains | undefined;

const NOTHING: Gains = new Map();

function plus(worth: Gains, gains: Gains, factor: Fraction, held: ReadonlySet<Variable>): Gains {
  const sum = new Map(worth);
  for (const [variable, gain] of gains) {
    if (held.has(variable) && factor.sign !== 0)
      sum.set(variable, gain.mul(factor).add(sum.get(variable) ?? Fraction.ZERO));
  }
  return sum;
}

const without = (worth: Gains, variable: Variable): Gains => new Map([...worth].filter(([own]) => own !== variable));

/** Throws `Misfit` for a variable whose worth depends on the way. */
function agreed(a: Worth, b: Worth): Worth {
  if (!a || !b) return a ?? b;
  const odd = [...a.keys(), ...b.keys()].find((variable) => !a.get(variable)?.equals(b.get(variable) ?? Fraction.ZERO));
  if (odd) throw new Misfit(odd);
  return a;
}

export class Worths {
  private readonly before: ReadonlyMap<Routine, Worth[]>;

  /** `totals` has what some instructions of the bottom frame add to the total. Only the entry may use a held global. */
  constructor(
    private readonly flows: Flows,
    private readonly held: ReadonlySet<Variable>,
    private readonly totals: ReadonlyMap<Instruction, Gains>,
    private readonly acceptedOnly: boolean,
  ) {
    const { routines } = flows;
    this.before = new Map(routines.map((routine) => [routine, []]));
    settle(routines, (routine) => {
      const worths = this.before.get(routine)!;
      let hasChanged = false;
      for (let pc = routine.failPc; pc >= 0; pc--) {
        const worth = agreed(worths[pc], this.at(routine, pc));
        hasChanged ||= worth !== worths[pc];
        worths[pc] = worth;
      }
      return hasChanged
        ? [routine, ...routine.callers, ...[...routine.calls.values()].map(({ callee }) => callee)]
        : [];
    });
  }

  /** Of a unit in the value that is stored. */
  of({ routine, pc, to, value }: Flow): Fraction {
    const callee = value && routine.calls.get(pc)?.callee;
    if (!callee) return this.before.get(routine)![pc + 1]?.get(to) ?? Fraction.ZERO;
    return this.ofResult(routine, pc).mul(this.before.get(callee)![0]?.get(to) ?? Fraction.ZERO);
  }

  /** Of a unit in the result of a call. */
  ofResult(routine: Routine, pc: number): Fraction {
    const result = this.flows.at(routine, pc).find(({ value }) => !value);
    return result ? this.of(result) : Fraction.ZERO;
  }

  private at(routine: Routine, pc: number): Worth {
    const [instruction, worths] = [routine.procedure.code[pc]!, this.before.get(routine)!];
    const after = worths[pc + 1];
    switch (instruction.op) {
      case "return":
      case "fail":
        return this.atExit(routine, instruction.op === "fail");
      case "error":
        return undefined;
      case "jump":
        return worths[instruction.to.pc];
      case "branch":
        return agreed(after, worths[instruction.otherwise.pc]);
      case "choose":
      case "decide":
        return instruction.targets.map((target) => worths[target.pc]).reduce(agreed);
      case "call": {
        const { callee } = routine.calls.get(pc)!;
        const entered = this.before.get(callee)![0];
        if (routine === this.flows.routines[0]) return entered;
        const returned = entered && after && this.beforeStoring(routine, pc, after);
        return agreed(returned, callee.canFail ? worths[instruction.onFail.pc] : undefined);
      }
      default:
        return (
          after &&
          plus(this.beforeStoring(routine, pc, after), this.totals.get(instruction) ?? NOTHING, Fraction.ONE, this.held)
        );
    }
  }

  private beforeStoring(routine: Routine, pc: number, after: Gains): Gains {
    const flows = this.flows.at(routine, pc);
    const isCall = routine.calls.has(pc);
    const kept = flows.filter(({ value }) => !isCall || !value).reduce((rest, { to }) => without(rest, to), after);
    return flows
      .filter(({ value }) => value)
      .reduce((sum, flow) => plus(sum, flow.from, this.of(flow), this.held), kept);
  }

  private atExit(routine: Routine, failed: boolean): Worth {
    const start = this.flows.routines[0]!;
    if (failed && this.acceptedOnly) return undefined;
    const [pc, { callee: entry, instruction }] = [...start.calls][0]!;
    if (routine === entry && entry.callers.size === 1)
      return this.before.get(start)![failed ? instruction.onFail.pc : pc + 1];
    const result = routine.procedure.result;
    return result && !failed && this.held.has(result) ? new Map([[result, Fraction.ONE]]) : NOTHING;
  }
}
