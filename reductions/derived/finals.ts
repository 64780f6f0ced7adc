/** The expected final value of an expression. A run that does not terminate counts 0. */
import type { Automaton } from "../../checker/index.js";
import { isBelow, product } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import { accruedName, finalName } from "../../frontend/programs/finals.js";
import type { Expression } from "../../query/syntax.js";
import { refuseChoices } from "./base.js";
import type { Context, Derived } from "./types.js";

export function finalValue(context: Context, value: Expression): Derived {
  const { file, source } = context;
  if (source.kind !== "program" || context.from)
    throw new InputError("E asks for a final value, which only a program's variables have", { file });
  const { model, notes, wording } = source.build({ labels: [], outcomes: false, finals: [value] });
  if ((model as Automaton).costs!.some(([name]) => name === finalName(value))) {
    const goals = [{ quantity: { of: "total" }, measure: { cost: finalName(value) } }] as const;
    return { problem: { model }, goals, notes, wording };
  }
  refuseChoices(context, "the final value of a counter without a bound, where a run may not terminate,");
  const measure = { cost: accruedName(value), moments: true } as const;
  return {
    problem: { model },
    goals: [
      { quantity: { of: "termination" }, measure },
      { quantity: { of: "mean" }, measure },
    ],
    combine: ([termination, mean]) => (isBelow("0", termination!.upper) ? product(termination!, mean!) : termination!),
    notes,
  };
}
