/** Numbers, lists and definitions as Coq text. */
import type { Fraction } from "../../../common/fraction.js";
import type { NumberedHead } from "../indexed.js";

/** Coq's parser overflows its stack on a long list, and slows down well before that. */
const LONGEST_LIST = 50;
/** Coq reads a decimal numeral in quadratic time, and a hexadecimal one in linear time. */
const LONGEST_DECIMAL = 20;

/** Coq's `positive` counts from 1. */
export const id = (index: number): string => String(index + 1);
export const head = ([state, symbol]: NumberedHead): string => `(${id(state)}, ${id(symbol)})`;
const listOf = (type: string): string => (type.includes(" ") ? `list (${type})` : `list ${type}`);
export const option = (text?: string): string => (text === undefined ? "None" : `(Some ${text})`);

export const integer = (n: bigint): string => (n < 0n ? `(-0x${(-n).toString(16)})%Z` : `0x${n.toString(16)}%Z`);

export function rational(x: Fraction): string {
  const text = x.toString();
  return text.includes("/") ? `(${x.num} # ${x.den})` : text;
}

/** For evidence, which nobody reads. A decimal keeps its power of ten, on which Numbers.v is fastest. */
export function quickRational(x: Fraction): string {
  const text = rational(x);
  if (text.length <= LONGEST_DECIMAL) return text;
  const [, decimals = "", exponent = "0"] = /(?:\.(\d+))?(?:e(-?\d+))?$/.exec(text)!;
  const places = decimals.length - Number(exponent);
  const denominator = places > 0 ? 10n ** BigInt(places) : x.den;
  return `(0x${((x.num * denominator) / x.den).toString(16)} # 0x${denominator.toString(16)})`;
}

export class Definitions {
  readonly lines: string[] = [];
  private parts = 0;

  define(name: string, type: string, body: string): string {
    this.lines.push(`Definition ${name} : ${type} := ${body}.`);
    return name;
  }

  /** A term for the list. A long one is joined from parts, which are defined first. */
  list(type: string, items: readonly string[], separator = " "): string {
    if (items.length <= LONGEST_LIST) return `[${items.join(`;${separator}`)}]`;
    const parts: string[] = [];
    for (let at = 0; at < items.length; at += LONGEST_LIST) {
      const body = this.list(type, items.slice(at, at + LONGEST_LIST), separator);
      parts.push(this.define(`part_${++this.parts}`, listOf(type), `\n  ${body}`));
    }
    return `(concat ${this.list(listOf(type), parts)})`;
  }

  /** One item to a line. */
  table(name: string, type: string, items: readonly string[]): string {
    return this.define(name, listOf(type), `\n  ${this.list(type, items, "\n   ")}`);
  }
}
