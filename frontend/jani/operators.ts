/** What JANI's operators mean, in those of a network. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import type { Locate, Operator, Term } from "../network/network.js";
import { integer, operation } from "../network/terms.js";
import { asInt, isScalar, scalarOf, scalarsOf, type Value, zipScalars } from "./values.js";

const ALIKE: Readonly<Record<string, Operator>> = {
  ...{ "∧": "and", "∨": "or", "¬": "not", "<": "lt", "≤": "le", ">": "gt", "≥": "ge" },
  ...{ "+": "add", "-": "sub", "*": "mul", "/": "div" },
  ...{ min: "min", max: "max", floor: "floor", ceil: "ceil", log: "log" },
};

function elementAt(array: Value, index: Term, at: Locate, limits: Limits): Value {
  if (isScalar(array) || array.length === 0) throw new InputError('"aa" needs an array that has elements', at());
  const known = index.kind === "literal" ? array[Number(index.value.num)] : undefined;
  return known ?? zipScalars(array, (elements) => operation("select", [index, ...elements], at, limits), at);
}

export function applyOperator(op: string, values: readonly Value[], at: Locate, limits: Limits): Value {
  const make = (own: Operator, ...operands: Term[]): Term => operation(own, operands, at, limits);
  const what = `an operand of "${op}"`;
  const scalar = (value: Value): Term => scalarOf(value, what, at);
  const whole = (value: Value): Term => asInt(scalar(value), what, at, limits);
  const [first, second] = values as [Value, Value];
  const bySign = (negative: Term, other: Term): Term =>
    make("if", make("lt", scalar(first), integer(0)), negative, other);

  switch (op) {
    case "av":
      return values;
    case "aa":
      return elementAt(first, whole(second), at, limits);
    case "ite":
      return zipScalars(values.slice(1), (branches) => make("if", scalar(first), ...branches), at);
    case "=":
    case "≠": {
      if (isScalar(first) && isScalar(second)) return make(op === "=" ? "eq" : "ne", first, second);
      const equal = operation("and", scalarsOf(zipScalars(values, (pair) => make("eq", ...pair), at)), at, limits);
      return op === "=" ? equal : make("not", equal);
    }
    case "⇒":
      return make("or", make("not", scalar(first)), scalar(second));
    case "%":
      return make("mod", whole(first), whole(second));
    case "pow":
      return make("pow", make("real", scalar(first)), scalar(second));
    case "abs":
      return bySign(make("neg", scalar(first)), scalar(first));
    case "sgn":
      return bySign(integer(-1), make("if", make("gt", scalar(first), integer(0)), integer(1), integer(0)));
    case "trc":
      return bySign(make("ceil", scalar(first)), make("floor", scalar(first)));
    default:
      return operation(ALIKE[op]!, values.map(scalar), at, limits);
  }
}
