/** The types of operations. */
import { InputError } from "../../common/errors.js";
import type { Locate, Operator, Term, ValueType } from "./network.js";

const A_VALUE: Record<ValueType, string> = { bool: "true or false", int: "an int", real: "a number" };
const FOUND: Record<ValueType, string> = { bool: "a truth value", int: "an int", real: "a real number" };

const SPELLINGS: Partial<Record<Operator, string>> = {
  ...{ not: "!", and: "&", or: "|", if: "?", select: "[]", eq: "=", ne: "!=" },
  ...{ lt: "<", le: "<=", gt: ">", ge: ">=", add: "+", sub: "-", mul: "*", div: "/", neg: "-" },
};

/** An int may stand for a real. `what` names the term, as in "a guard". */
export function expectType(term: Term, type: ValueType, what: string, at: Locate): Term {
  if (term.type === type || (term.type === "int" && type === "real")) return term;
  throw new InputError(`${what} must be ${A_VALUE[type]}, but this is ${FOUND[term.type]}`, at());
}

export function resultType(op: Operator, operands: readonly Term[], at: Locate): ValueType {
  function all(terms: readonly Term[], type: ValueType): ValueType {
    for (const term of terms) expectType(term, type, `an operand of "${SPELLINGS[op] ?? op}"`, at);
    return type === "real" && terms.every((term) => term.type === "int") ? "int" : type;
  }
  const alike = (terms: readonly Term[]): ValueType => all(terms, terms[0]?.type === "bool" ? "bool" : "real");

  switch (op) {
    case "not":
    case "and":
    case "or":
      return all(operands, "bool");
    case "if":
    case "select":
      all(operands.slice(0, 1), op === "if" ? "bool" : "int");
      return alike(operands.slice(1));
    case "eq":
    case "ne":
      alike(operands);
      return "bool";
    case "mod":
      return all(operands, "int");
    default: {
      const widest = all(operands, "real");
      return FIXED_RESULTS[op] ?? widest;
    }
  }
}

const FIXED_RESULTS: Partial<Record<Operator, ValueType>> = {
  ...{ lt: "bool", le: "bool", gt: "bool", ge: "bool", div: "real", log: "real", real: "real" },
  ...{ floor: "int", ceil: "int", round: "int", floorLog: "int", ceilLog: "int" },
};
