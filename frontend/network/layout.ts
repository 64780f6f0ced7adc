/**
 * Where each variable lies in a *frame* of 32-bit words. The state comes first, then the transient variables, then a
 * mark for each variable that two assignments of one step might both write.
 */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { shorten } from "../../common/wording.js";
import type { Term, Variable } from "./network.js";
import { type Range, UNKNOWN } from "./ranges.js";
import { constantValue } from "./terms.js";
import { expectType } from "./types.js";

export interface Field {
  readonly word: number;
  readonly shift: number;
  /** The field's bits, in place. */
  readonly mask: number;
}

export interface Slot {
  readonly variable: Variable;
  readonly low?: Fraction;
  readonly high?: Fraction;
  readonly initial?: Fraction;
  /** `UNKNOWN` for a *coded* variable, which holds a `Code`. The field of any other holds its value less `range[0]`. */
  readonly range: Range;
  readonly field: Field;
  readonly mark?: Field;
}

export interface Layout {
  readonly slots: readonly Slot[];
  readonly stateWords: number;
  readonly firstMarkWord: number;
  readonly frameWords: number;
}

type Domain = Omit<Slot, "field" | "mark">;

const WORD = 32;
const LARGEST_BOUND = 2 ** 30 - 1;

export const isCoded = ({ range }: Domain): boolean => range === UNKNOWN;

export const isWithin = ({ low, high }: Domain, value: Fraction): boolean =>
  (!low || low.compare(value) <= 0) && (!high || value.compare(high) <= 0);

export const outOfRange = ({ variable, low, high }: Domain, verb: string, value: Fraction): string =>
  `${variable.name} ${verb} ${shorten(value.toString())}, which is outside its range [${low ?? ""}..${high ?? ""}]`;

export function domainOf(variable: Variable): Domain {
  const { name, type, at } = variable;
  const valueOf = (term: Term | undefined, what: string): Fraction | undefined =>
    term && constantValue(expectType(term, type, `${what} of ${name}`, at), `${what} of ${name}`, at);
  const low = type === "bool" ? Fraction.ZERO : valueOf(variable.low, "the lower bound");
  const high = type === "bool" ? Fraction.ONE : valueOf(variable.high, "the upper bound");
  const initial = valueOf(variable.initial, "the initial value");
  if (low && high && low.compare(high) > 0)
    throw new InputError(`the range [${low}..${high}] of ${name} is empty`, at());

  const bounds: Range = type !== "real" && low && high ? [Number(low.num), Number(high.num)] : UNKNOWN;
  const range = bounds.every((bound) => Math.abs(bound) <= LARGEST_BOUND) ? bounds : UNKNOWN;
  const domain = { variable, low, high, initial, range };
  if (initial && !isWithin(domain, initial)) throw new InputError(outOfRange(domain, "starts at", initial), at());
  if (!initial && (isCoded(domain) || variable.transient))
    throw new InputError(`${name} needs an initial value, since its values cannot be listed`, at());
  return domain;
}

/** `contested` has the places of the variables that need a mark. */
export function layoutOf(variables: readonly Variable[], contested: ReadonlySet<number>): Layout {
  const domains = variables.map(domainOf);
  let [word, used] = [0, 0];
  function allocate(bits: number): Field {
    if (used + bits > WORD) [word, used] = [word + 1, 0];
    const field = { word, shift: used % WORD, mask: (2 ** bits - 1) << used };
    used += bits;
    return field;
  }
  const fields = new Map<Domain, Field>();
  /** Gives the number of words so far. */
  function placeAll(transient: boolean): number {
    for (const domain of domains.filter(({ variable }) => (variable.transient ?? false) === transient))
      fields.set(domain, allocate(isCoded(domain) ? WORD : WORD - Math.clz32(domain.range[1] - domain.range[0])));
    used = WORD;
    return word + 1;
  }
  const stateWords = placeAll(false);
  const firstMarkWord = placeAll(true);
  const slots = domains.map((domain, index) => ({
    ...domain,
    field: fields.get(domain)!,
    mark: contested.has(index) ? allocate(1) : undefined,
  }));
  return { slots, stateWords, firstMarkWord, frameWords: word + 1 };
}
