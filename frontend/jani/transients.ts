/** The values that locations give to transient variables. */
import { cached } from "../../common/maps.js";
import { cite } from "../../common/wording.js";
import type { Operator, Term, Variable } from "../network/network.js";
import { boolean, operation } from "../network/terms.js";
import { assignmentsOf } from "./assignments.js";
import { type Instance, isAt } from "./instances.js";
import { bounded, failure } from "./values.js";

/** By the index of the location. */
type Values = Map<number, Term>;

const VIEW = { what: "a transient value" };

/** By the index of the variable. */
function valuesIn({ locations, scope }: Instance): Map<number, Values> {
  const all = new Map<number, Values>();
  for (const { index, transientValues } of locations.values()) {
    for (const json of transientValues) {
      const { ref, value } = json.members(["ref", "value"]);
      const { name, type, transient, parts } = assignmentsOf(ref, value, scope, VIEW);
      if (!transient) ref.fail(`${cite(name)} is not transient, so a location cannot give it a value`);
      for (const { target, value: term } of parts) {
        if (target.kind !== "variable") return ref.fail("the index of a transient value must be constant");
        const values = cached(all, target.index, (): Values => new Map());
        if (values.has(index)) ref.fail(`this location gives ${cite(name)} two values`);
        values.set(index, bounded(term, { ...type, dimensions: 0 }, cite(name), value.at, scope.limits) as Term);
      }
    }
  }
  return all;
}

/** For each transient variable that some location gives a value: its value in a state. */
export function valuesInStates(instances: readonly Instance[], variables: readonly Variable[]): Map<number, Term> {
  const terms = new Map<number, Term>();
  /** Where one of the automata so far gives the variable a value. */
  const given = new Map<number, Term>();
  for (const instance of instances) {
    for (const [index, values] of valuesIn(instance)) {
      const { name, type, initial, at } = variables[index]!;
      const make = (op: Operator, operands: readonly Term[]): Term =>
        operation(op, operands, at, instance.scope.limits);
      const byLocation = Array.from({ length: instance.locations.size }, (_, own) => values.get(own) ?? initial!);
      const own = make("select", [instance.location, ...byLocation]);
      const here = make(
        "or",
        [...values.keys()].map((location) => isAt(instance, location)),
      );
      const [earlier, elsewhere = boolean(false)] = [terms.get(index), given.get(index)];
      const clash = failure(type, `the locations of two automata both give ${cite(name)} a value`, at);
      terms.set(index, earlier ? make("if", [here, make("if", [elsewhere, clash, own]), earlier]) : own);
      given.set(index, make("or", [elsewhere, here]));
    }
  }
  return terms;
}
