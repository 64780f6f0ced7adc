/** Types, functions, constants and variables. */
import { cite } from "../../common/wording.js";
import { openConstant } from "../network/constants.js";
import type { Term, ValueType, Variable } from "../network/network.js";
import { variable } from "../network/terms.js";
import type { ReadOptions } from "../../model/source.js";
import { byName, type Json } from "./json.js";
import type { Scope } from "./scope.js";
import { expressionOf } from "./syntax.js";
import { bounded, converted, mapScalars, type Type, type Value } from "./values.js";

function basicType(json: Json, allowed: readonly ValueType[]): ValueType {
  const name = json.string();
  return allowed.find((type) => type === name) ?? json.fail(`the type ${cite(name)} is not supported here`);
}

function typeOf(json: Json, scope: Scope): Type {
  if (json.type === "string") return { base: basicType(json, ["bool", "int", "real"]), dimensions: 0 };
  const kind = json.peek("kind")?.string() ?? json.fail('a type must be a string, or an object with a "kind"');
  if (kind === "array") {
    const element = typeOf(json.members(["kind", "base"]).base, scope);
    return { ...element, dimensions: element.dimensions + 1 };
  }
  if (kind !== "bounded") json.fail(`the kind of type ${cite(kind)} is not supported`);
  const members = json.members(["kind", "base"], ["lower-bound", "upper-bound"]);
  const base = basicType(members.base, ["int", "real"]);
  const bound = (own?: Json): Term | undefined => own && scope.term(own, base, { what: "a bound", constant: true });
  return { base, low: bound(members["lower-bound"]), high: bound(members["upper-bound"]), dimensions: 0 };
}

export function declareFunctions(list: Json | undefined, scope: Scope): void {
  const typeLater = (json: Json): (() => Type) => {
    let type: Type | undefined;
    return () => (type ??= typeOf(json, scope));
  };
  for (const [name, json] of byName(list?.list(), "function")) {
    const { type, parameters, body } = json.members(["name", "type", "parameters", "body"]);
    scope.functions.set(name, {
      parameters: [...byName(parameters.list(), "parameter")].map(([own, parameter]) => ({
        name: own,
        type: typeLater(parameter.members(["name", "type"]).type),
      })),
      type: typeLater(type),
      body: expressionOf(body, scope.limits),
    });
  }
}

/** Returns the names of those that the file leaves open. */
export function declareConstants(list: Json | undefined, scope: Scope, options: ReadOptions): string[] {
  const open: string[] = [];
  for (const [name, json] of byName(list?.list(), "constant")) {
    const members = json.members(["name", "type"], ["value"]);
    const [type, what] = [typeOf(members.type, scope), `the constant ${name}`];
    if (!members.value) open.push(name);
    const value = members.value
      ? scope.value(members.value, { what, constant: true })
      : openConstant(name, type.base, json.at, options);
    scope.declare(name, { value: bounded(value, type, what, json.at, scope.limits) }, json.at);
  }
  return open;
}

/** Adds them to `variables`, where their names have the prefix. */
export function declareVariables(list: Json | undefined, scope: Scope, variables: Variable[], prefix = ""): void {
  for (const [name, json] of byName(list?.list(), "variable")) {
    const members = json.members(["name", "type"], ["transient", "initial-value"]);
    const [type, transient, { at }] = [typeOf(members.type, scope), members.transient?.boolean() ?? false, json];
    const { base, low, high } = type;
    const add = (initial?: Term, suffix = ""): Term =>
      variable(
        base,
        variables.push({ name: prefix + name + suffix, type: base, low, high, initial, transient, at }) - 1,
      );

    const [given, what] = [members["initial-value"], `the initial value of ${cite(name)}`];
    let value: Value;
    if (given) {
      value = mapScalars(
        converted(scope.value(given, { what, constant: true }), type, what, given.at, scope.limits),
        add,
      );
    } else {
      const isFinite = type.dimensions === 0 && (base === "bool" || (base === "int" && low && high));
      if (transient || !isFinite)
        json.fail(
          `${cite(name)} needs an "initial-value", since it ${transient ? "is transient" : "has infinitely many values"}`,
        );
      value = add();
    }
    scope.declare(name, { value, variable: { type, transient } }, at);
  }
}
