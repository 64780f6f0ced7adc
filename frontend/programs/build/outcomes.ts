/** Describes final states in the program's own names, as formulas. */
import { quote } from "../../../common/names.js";
import type { Built } from "../../../model/source.js";
import { type Program, REJECTED } from "../ir.js";
import type { Exit } from "./frames.js";
import { type Layout, showValue } from "./layout.js";
import { toFraction, type Values } from "./values.js";

/** A variable with one of these names needs brackets, or a formula would read it as an operator. */
const RESERVED =
  /^(?:[FGNTUX]|U[du]|[PXH][NB][du]|Not|And|Or|Xor|Implies|Iff|Until|Next|Eventually|Always|terminated)\b/;

/** `mayLack` says whether some run ends before the i-th variable has a value. Every condition on it is false there. */
function conjuncts(program: Program, layout: Layout, packed: Values, mayLack: readonly boolean[]): string[] {
  return layout.variables.map((variable, i) => {
    const [name, value] = [layout.nameAt(i), packed[i]];
    const operand = RESERVED.test(name) ? `(${name})` : name;
    if (value === undefined) return `!(${operand}=${operand})`;
    const shown = showValue(value, variable, program);
    if (program.outcome.get(variable.name) !== variable) return `[|${name}=${shown}]`;
    if (variable.type.kind !== "bool" || operand !== name || mayLack[i]) return `${operand}=${shown}`;
    return value === 0 ? `!${name}` : name;
  });
}

function compare(a: Exit, b: Exit): number {
  if (a.failed || b.failed) return Number(a.failed) - Number(b.failed);
  const orders = a.packed.map((value, i) => toFraction(value ?? 0).compare(toFraction(b.packed[i] ?? 0)));
  return orders.find((order) => order !== 0) ?? 0;
}

/** `layout` is that of the bottom frame's return. */
export function describeOutcomes(program: Program, layout: Layout, ends: readonly Exit[]): Built["outcomes"] {
  const accepted = ends.some(({ failed }) => failed) ? [`!${quote(REJECTED)}`] : [];
  const mayLack = layout.slots.map((_, i) => ends.some(({ failed, packed }) => !failed && packed[i] === undefined));
  return ends.toSorted(compare).map(({ name, failed, packed }) => {
    const parts = failed ? [quote(REJECTED)] : [...conjuncts(program, layout, packed, mayLack), ...accepted];
    return { state: name, condition: parts.join(" & ") || "true" };
  });
}
