/** Exact numbers as 32-bit codes, so that states and matrices hold no objects. Equal numbers have equal codes. */
import { Fraction } from "../../common/fraction.js";
import { DEFAULT_LIMITS, type Limits, pastLimit } from "../../common/limits.js";
import { calculate, STRICT_OPERATORS, type StrictOperator, tooLarge } from "./arithmetic.js";

/** An odd code 2n + 1 is the small integer n. An even code 2i is the number at place i of the table. */
export type Code = number;

export const ZERO: Code = 1;
export const ONE: Code = 3;

export const operatorCode = (op: StrictOperator): number => STRICT_OPERATORS.indexOf(op) + 1;
const [ADD, MUL, DIV] = [operatorCode("add"), operatorCode("mul"), operatorCode("div")];

const SMALL = 2 ** 29;
const CACHE_BITS = 16;
/** Roughly, and without the digits. The table may take that much for each state that is allowed. */
const BYTES_PER_ENTRY = 200;

export class Numbers {
  private readonly values: Fraction[] = [];
  private readonly codes = new Map<string, Code>();
  private bytes = 0;
  /** Recent results, as operator, left, right and result. A model does the same few sums over and over. */
  private readonly cache = new Int32Array(4 << CACHE_BITS);

  constructor(private readonly limits: Limits) {}

  codeOf(value: Fraction): Code {
    if (value.den === 1n && value.num < SMALL && value.num > -SMALL) return 2 * Number(value.num) + 1;
    const key = `${value.num.toString(32)}/${value.den.toString(32)}`;
    let code = this.codes.get(key);
    if (code === undefined) {
      this.bytes += BYTES_PER_ENTRY + 2 * key.length;
      if (this.bytes > BYTES_PER_ENTRY * Math.max(this.limits.states, DEFAULT_LIMITS.states))
        throw tooLarge(pastLimit(this.limits, "states", "the model computes too many distinct numbers"));
      code = 2 * (this.values.push(value) - 1);
      this.codes.set(key, code);
    }
    return code;
  }

  ofInteger(value: number): Code {
    return value < SMALL && value > -SMALL ? 2 * value + 1 : this.codeOf(Fraction.of(value));
  }

  valueOf(code: Code): Fraction {
    return code & 1 ? Fraction.of(code >> 1) : this.values[code >> 1]!;
  }

  /** For the code of an integer. It is exact up to 2^53, and a larger one stays at least that large. */
  toInteger(code: Code): number {
    return code & 1 ? code >> 1 : Number(this.values[code >> 1]!.num);
  }

  isNegative(code: Code): boolean {
    return code & 1 ? code < 0 : this.values[code >> 1]!.num < 0n;
  }

  /** Throws `Undefined`. */
  apply(operator: number, a: Code, b: Code): Code {
    const { cache } = this;
    const hash = Math.imul(Math.imul(a, 0x9e3779b1) + (b << 5) + operator, 0x85ebca6b);
    const slot = (hash >>> (32 - CACHE_BITS)) << 2;
    if (cache[slot] === operator && cache[slot + 1] === a && cache[slot + 2] === b) return cache[slot + 3]!;
    const value = calculate(STRICT_OPERATORS[operator - 1]!, this.valueOf(a), this.valueOf(b), this.limits);
    const result = this.codeOf(value);
    cache.set([operator, a, b, result], slot);
    return result;
  }

  add(a: Code, b: Code): Code {
    return a === ZERO ? b : b === ZERO ? a : this.apply(ADD, a, b);
  }

  mul(a: Code, b: Code): Code {
    return a === ONE ? b : b === ONE ? a : this.apply(MUL, a, b);
  }

  div(a: Code, b: Code): Code {
    return b === ONE ? a : this.apply(DIV, a, b);
  }
}
