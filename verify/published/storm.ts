/** A property as Storm prints it, in the spelling that means the same here. All else is passed on as it is. */
import { InputError } from "../../common/errors.js";
import type { Property, Source } from "../../model/source.js";
import { hasOneStart } from "./starts.js";

const QUOTED = /"(?:[^"\\]|\\.)*"/.source;
/** Labels, and bars, `xor`, and a fraction as one operand. */
const WORDS = new RegExp(String.raw`${QUOTED}|\|\||\bxor\b|(?<=[/^%] )-?\d+/\d+|\d+/\d+(?= \^)`, "g");
const RESPELT: Readonly<Record<string, string>> = { "||": "given", xor: "Xor" };
/** Labels, and a bounded until with what it counts. A window that leaves out an end comes whole. */
const UNTIL = new RegExp(
  String.raw`${QUOTED}|(?<= )U(steps|time|rew\{${QUOTED}\}|rew)?(?:([[(])([^,"]+), ([^,"]+?)([\])]) |(?=[<>]))`,
  "g",
);
/** Each remainder repeats its operands, so a deep nest of them could fill the memory. */
const LONGEST_OPERAND = 100_000;

const isBalanced = (text: string): boolean => text.split("(").length === text.split(")").length;

function withWindows(text: string, isContinuous: boolean): string {
  return text.replace(UNTIL, (whole, counted = "", first?: string, from = "", to = "", last = "") => {
    if (whole.startsWith('"') || !isBalanced(to)) return whole;
    if (counted === "steps" && isContinuous)
      throw new InputError("a bound on steps is not supported in continuous time");
    const cost = counted.startsWith("rew{") ? counted.slice("rew".length) : "";
    if (counted === "rew" && first === undefined) return whole;
    if (first === undefined) return `U${cost}`;
    if (first === "[" && last === "]" && counted !== "rew") return `U${cost}[${from}, ${to}] `;
    const word = counted.startsWith("rew") ? counted : isContinuous ? "time" : "steps";
    return `U^{${word}${first === "[" ? ">=" : ">"}${from},${word}${last === "]" ? "<=" : "<"}${to}} `;
  });
}

/** Storm's `%` has the sign of its left side, as in C. It prints each in brackets of its own. */
function withRemainders(text: string, source: Source): string {
  const levels: string[][] = [[""]];
  const append = (piece: string): void => void levels.at(-1)!.push(levels.at(-1)!.pop() + piece);
  for (const [token] of text.matchAll(new RegExp(`${QUOTED}| % |[^]`, "g"))) {
    if (token === "(") levels.push([""]);
    else if (token === " % ") levels.at(-1)!.push("");
    else if (token === ")" && levels.length > 1) append(bracketed(levels.pop()!, source));
    else append(token);
  }
  if (levels.some((operands) => operands.length > 1)) throw new InputError('Storm would print this "%" in brackets');
  return levels.flat().join("(");
}

function bracketed([left = "", right, ...more]: readonly string[], { network }: Source): string {
  if (right === undefined) return `(${left})`;
  if (!network) throw new InputError('Storm\'s "%" is read only for a PRISM or JANI model');
  if (more.length > 0) throw new InputError('Storm would print each "%" in brackets of its own');
  if (left.length + right.length > LONGEST_OPERAND) throw new InputError('"%" is nested too deeply');
  const divisor = /^\d+$/.test(right) ? right : `max(${right}, -(${right}))`;
  return `(${left} < 0 ? -mod(-(${left}), ${divisor}) : mod(${left}, ${divisor}))`;
}

export function fromStorm(text: string, source: Source): string {
  const respelt = text.replace(WORDS, (word) => RESPELT[word] ?? (word.startsWith('"') ? word : `(${word})`));
  const windowed = withWindows(respelt, source.isContinuous ?? source.network?.type === "ctmc");
  return windowed.includes(" % ") ? withRemainders(windowed, source) : windowed;
}

/** Storm prints a property without its filter. Where the file does not give it, only a single state leaves no doubt. */
export function withStormFilter(
  text: string,
  states: string | undefined,
  property: Property | undefined,
  source: Source,
): string {
  const own = property?.read();
  const known = own instanceof InputError ? undefined : own;
  const mayBeSeveral = states !== undefined || (!known && !hasOneStart(source));
  if (!known?.filter && !mayBeSeveral) return text;
  return `filter(${known?.filter?.op ?? "state"}, ${text}, ${states === undefined ? '"init"' : fromStorm(states, source)})`;
}
