/**
 * A part bounds a final value from below because the runs that leave it can only add to the mean. That fails where a
 * rare run ends with a negative value, as in a lottery. So the program's text must show that none does.
 */
import { InputError } from "../../../common/errors.js";
import { valueNamedBy } from "../finals.js";
import { type Procedure, proceduresFrom, type Program, slotAt, type Term, type Variable } from "../ir.js";

type Store = readonly [to: Variable, value: Term, where: Procedure];

function storesIn(procedure: Procedure): Store[] {
  const { slots, code } = procedure;
  return code.flatMap((instruction): Store[] => {
    if (instruction.op === "uniform") return [[slots[instruction.slot]!, instruction.low, procedure]];
    if (instruction.op === "assign") {
      const { cell, value } = instruction;
      return [[cell.op === "slot" ? slots[cell.slot]! : cell.array, value, procedure]];
    }
    if (instruction.op !== "call") return [];
    const { callee, args, results } = instruction;
    return [
      ...args.map(([slot, value]): Store => [callee.slots[slot]!, value, procedure]),
      ...results.map(([from, to]): Store => [slots[to]!, slotAt(from), callee]),
    ];
  });
}

const isSquare = (term: Term): boolean =>
  term.op === "*" && term.left.op === "slot" && term.right.op === "slot" && term.left.slot === term.right.slot;

/** If only the `signed` variables may be. */
function mayBeNegative(term: Term, where: Procedure, signed: ReadonlySet<Variable>): boolean {
  switch (term.op) {
    case "constant":
      return (typeof term.value === "bigint" ? term.value : term.value.num) < 0n;
    case "slot":
      return signed.has(where.slots[term.slot]!);
    case "element":
      return signed.has(term.array);
    case "wrap":
      return term.signed;
    case "-":
    case "lookup":
      return true;
    case "+":
    case "*":
    case "min":
    case "divide":
    case "quotient":
    case "remainder":
    case "modulo":
      return !isSquare(term) && [term.left, term.right].some((operand) => mayBeNegative(operand, where, signed));
    default:
      return false;
  }
}

/** A declaration that rules out negative values makes them a run-time error. */
function signedIn({ start }: Program): Set<Variable> {
  const stores = proceduresFrom(start)
    .flatMap(storesIn)
    .filter(([{ least }]) => least === undefined || least < 0n);
  const signed = new Set<Variable>();
  for (let size = -1; signed.size > size;) {
    size = signed.size;
    for (const [to, value, where] of stores) if (mayBeNegative(value, where, signed)) signed.add(to);
  }
  return signed;
}

export function refuseSignedFinals(program: Program): void {
  const { start, language } = program;
  for (const instruction of start.code) {
    if (instruction.op !== "pay") continue;
    const value = valueNamedBy(instruction.cost);
    if (value === undefined || !mayBeNegative(instruction.amount, start, signedIn(program))) continue;
    const remedy = language === "pgcl" ? ", or is declared with nat" : "";
    throw new InputError(
      `in E=? [${value}]: only a part of the program can be explored, and the value may be negative beyond it; ask for a variable that only gets sums and products${remedy}`,
    );
  }
}
