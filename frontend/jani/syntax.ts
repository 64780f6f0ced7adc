/** JANI's expressions as trees. Every one is read whole, even if it is never evaluated. */
import type { Fraction } from "../../common/fraction.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import type { Locate } from "../network/network.js";
import type { Json } from "./json.js";

export type Expression = { readonly at: Locate } & (
  | { readonly kind: "number"; readonly value: Fraction }
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "name"; readonly name: string }
  /** A chain of one associative operator has all its operands here. */
  | { readonly kind: "operation"; readonly op: string; readonly operands: readonly Expression[] }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expression[] }
  /** The array of `element` for each value of `name` below `length`. */
  | { readonly kind: "array"; readonly name: string; readonly length: Expression; readonly element: Expression }
  /** Such as π or a sine. */
  | { readonly kind: "irrational"; readonly what: string }
);

const ASSOCIATIVE = ["∧", "∨", "+", "*", "min", "max"];
const withOperands = (ops: string, members: readonly string[]): [string, readonly string[]][] =>
  ops.split(" ").map((op) => [op, members]);

const OPERANDS = new Map([
  ...withOperands("⇒ = ≠ < ≤ > ≥ - / % pow log", ["left", "right"]),
  ...withOperands("¬ floor ceil abs sgn trc", ["exp"]),
  ...withOperands("ite", ["if", "then", "else"]),
  ...withOperands("aa", ["exp", "index"]),
  ...withOperands("initial deadlock", []),
]);
const TRANSCENDENTAL = /^(?:exp|a?(?:sin|cos|tan|cot|sec|csc)h?)$/;
const ON_PATHS = /^(?:[PES]m(?:in|ax)|filter|[∀∃UWRFG])$/;

export const operatorOf = (json: Json): string | undefined => json.peek("op")?.string();

/** Converters write a long conjunction as a deep tree, so it is unrolled without recursion. */
export function chainOf(json: Json, op: string): Json[] {
  const [operands, pending] = [[] as Json[], [json]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (operatorOf(next) !== op) operands.push(next);
    else {
      const { left, right } = next.members(["op", "left", "right"]);
      pending.push(right, left);
    }
  }
  return operands;
}

export function expressionOf(json: Json, limits: Limits, depth = 0): Expression {
  const { at } = json;
  if (json.type === "number") return { kind: "number", value: json.number(), at };
  if (json.type === "boolean") return { kind: "boolean", value: json.boolean(), at };
  if (json.type === "string") return { kind: "name", name: json.string(), at };
  if (json.type !== "object") json.fail("expected an expression: a number, a truth value, a name or an object");
  if (depth >= limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", at());
  const inner = (part: Json): Expression => expressionOf(part, limits, depth + 1);

  const op = operatorOf(json);
  if (op === undefined) {
    if (json.peek("distribution")) json.fail('sampling from a "distribution" is not supported');
    if (!json.peek("constant")) json.fail('this expression lacks the member "op"');
    const name = json.members(["constant"]).constant.string();
    if (name !== "e" && name !== "π") json.fail(`there is no mathematical constant ${cite(name)}`);
    return { kind: "irrational", what: name, at };
  }
  if (ASSOCIATIVE.includes(op)) return { kind: "operation", op, operands: chainOf(json, op).map(inner), at };
  if (op === "av")
    return { kind: "operation", op, operands: json.members(["op", "elements"]).elements.filledList().map(inner), at };
  if (op === "call") {
    const members = json.members(["op", "function", "args"]);
    return { kind: "call", name: members.function.string(), operands: members.args.list().map(inner), at };
  }
  if (op === "ac") {
    const members = json.members(["op", "var", "length", "exp"]);
    return {
      kind: "array",
      name: members.var.string(),
      length: inner(members.length),
      element: inner(members.exp),
      at,
    };
  }
  if (TRANSCENDENTAL.test(op)) {
    inner(json.members(["op", "exp"]).exp);
    return { kind: "irrational", what: `${op}(…)`, at };
  }
  if (op === "nondet")
    json.fail('the operator "nondet" is supported only inside "trc" or "floor", as the value of an assignment');
  const names = OPERANDS.get(op);
  if (!names) json.fail(`the operator ${cite(op)} is not supported${ON_PATHS.test(op) ? " inside an expression" : ""}`);
  const members = json.members(["op", ...names]);
  return { kind: "operation", op, operands: names.map((name) => inner(members[name]!)), at };
}
