/** The expected final value of an expression. A run that does not terminate counts 0. */
import { isBelow, product } from "../common/enclosure.js";
import { InputError } from "../common/errors.js";
import { accruedName, finalName } from "../frontend/programs/finals.js";
import { costsOf } from "../model/inspection.js";
import type { Expression } from "../query/syntax.js";
import { refuseChoices } from "./base.js";
import { type Aim, type Context, pose, type Reduced, reducedTo, type Reduction } from "./reduction.js";

function finalValue(context: Context, value: Expression): Reduced {
  const { file, source } = context;
  if (source.kind !== "program")
    throw new InputError("E asks for a final value, which only a program's variables have", { file });
  const { model, notes = [], wording } = source.build({ labels: [], outcomes: false, finals: [value] });
  context.notes.push(...notes);
  const problem = pose(context, "model", model, wording);
  if (costsOf(model).includes(finalName(value)))
    return reducedTo(problem, [{ quantity: { of: "total" }, measure: { cost: finalName(value) } }], {
      hasChoices: source.hasChoices,
    });
  refuseChoices(context, "the final value of a counter without a bound, where a run may not terminate,");
  const aims = (["termination", "mean"] as const).map((of): Aim => ({
    quantity: { of },
    measure: { cost: accruedName(value), moments: true },
  }));
  return reducedTo(problem, aims, {
    combine: ([termination, mean]) => (isBelow("0", termination!.upper) ? product(termination!, mean!) : termination!),
  });
}

export const final: Reduction = (question, context) =>
  question.kind === "final" ? () => finalValue(context, question.value) : undefined;
