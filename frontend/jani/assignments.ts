/** Assignments, of destinations and of locations alike. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import type { Assignment, Term } from "../network/network.js";
import type { Json } from "./json.js";
import type { Binding, Scope, View } from "./scope.js";
import { type Expression, expressionOf } from "./syntax.js";
import { converted, scalarsOf, type Value, zipScalars } from "./values.js";
import { applyOperator } from "./operators.js";

type Target = Required<Binding>["variable"] & { readonly name: string; readonly whole: Value; readonly part: Value };

function targetOf(ref: Expression, scope: Scope, view: View): Target {
  if (ref.kind === "name") {
    const { value, variable } = scope.find(ref.name) ?? {};
    if (!value || !variable) throw new InputError(`there is no variable ${cite(ref.name)} to assign to`, ref.at());
    return { ...variable, name: ref.name, whole: value, part: value };
  }
  if (ref.kind !== "operation" || ref.op !== "aa")
    throw new InputError('"ref" must be a variable or an element of an array', ref.at());
  const array = targetOf(ref.operands[0]!, scope, view);
  const part = applyOperator("aa", [array.part, scope.evaluate(ref.operands[1]!, view)], ref.at, scope.limits);
  return { ...array, part, type: { ...array.type, dimensions: array.type.dimensions - 1 } };
}

/** An array is assigned element by element. `selected` stands for a value that is a selection. */
export function assignmentsOf(
  ref: Json,
  value: Json,
  scope: Scope,
  view: View,
  selected?: Term,
): Target & { parts: Assignment[] } {
  const [target, { at }] = [targetOf(expressionOf(ref, scope.limits), scope, view), ref];
  const given = converted(
    selected ?? scope.value(value, view),
    target.type,
    `the value of ${cite(target.name)}`,
    value.at,
    scope.limits,
  );
  const parts: Assignment[] = [];
  zipScalars(
    [target.part, given],
    ([place, term]) => {
      // An index that is known to be outside its array is an error only once the assignment runs.
      const isOutside = place!.kind === "failure";
      parts.push(
        isOutside ? { target: scalarsOf(target.whole)[0]!, value: place!, at } : { target: place!, value: term!, at },
      );
      return place!;
    },
    at,
  );
  return { ...target, parts };
}
