import { InputError } from "../../common/errors.js";
import type { ReadOptions } from "../../model/source.js";
import type { Locate, Term, ValueType } from "./network.js";
import { literal } from "./terms.js";

/** A constant that its file leaves open: its value from `--const`, or a term that says that it is missing. */
export function openConstant(name: string, type: ValueType, at: Locate, options: ReadOptions): Term {
  const value = options.constants.get(name);
  if (!value) return { kind: "missing", type, name, at };
  const isBoolean = options.booleans?.has(name) ?? false;
  const refuse = (wanted: string): InputError =>
    new InputError(`the constant ${name} is ${wanted}, but --const gives ${isBoolean ? value.sign > 0 : value}`, at());
  if (type === "bool" && !isBoolean) throw refuse("true or false");
  if (type !== "bool" && isBoolean) throw refuse("a number");
  if (type === "int" && value.den !== 1n) throw refuse("an int");
  return literal(type, value);
}
