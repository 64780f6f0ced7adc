/** The comments that give an export's numbers their names back. */
import type { Indexed, IndexedClaim } from "./indexed.js";
import { quoteName } from "./quote.js";

/** One line for each name, where the export counts from `first`. */
export function legend({ states, symbols, variables, choiceNames }: Indexed, first: number): string[] {
  return Object.entries({ state: states, symbol: symbols, variable: variables, choice: choiceNames }).flatMap(
    ([kind, names]) => names.map((name, at) => `${kind} ${at + first} is ${quoteName(name)}`),
  );
}

/** The claim as the certificate has it. */
export function describeClaim({ source, at, length }: IndexedClaim): string {
  const subject = source.of === "value" ? [source.variable] : source.of === "return" ? [source.state] : [];
  const scope = source.for ? ["for some scheduler"] : [];
  const time = at ? [`at ${at}`, ...(length ? [`for ${length}`] : [])] : [];
  return [source.of, ...subject.map(quoteName), ...time, source.op, source.bound, ...scope].join(" ");
}
