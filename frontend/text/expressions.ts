/** Arithmetic in `.ppda` and `.pps` files, read straight into sums of terms. */
import { bitLength, Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { appended, trimmed } from "../../common/lists.js";
import { cite } from "../../common/wording.js";
import { Weight } from "../reading/weights.js";
import { Constants } from "./constants.js";
import { Expander, type Term } from "./polynomial.js";
import type { Scanner } from "./scanner.js";

export const IDENTIFIER = /[\p{L}_](?:[\p{L}\p{M}\d_.']|::)*/uy;
const DECIMAL = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
/** At the start of a term `1/3` is one numeral, unless an exponent binds the 3 more tightly. */
const COEFFICIENT = /\d+\/\d+(?![\d.eE]|\s*(?:[\\^]|\*\*))|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const AFTER_QUOTIENT = /(?<=\/\d+)[\p{L}_(]/uy;

export const BAD_DIVISOR =
  "a polynomial cannot divide by a variable, except by a positive constant minus positive terms, as in 1 / (1 - x/2)";

/** A constant, a variable, or a bracket with variables in it. */
type Operand = Weight | number | Term[];

const isMinus = (character: string): boolean => character === "-" || character === "−";
const isTimes = (character: string): boolean => character === "*" || character === "·" || character === "×";

/** What a system adds to arithmetic. Each method gives the number of a variable. */
export interface Variables {
  /** It is told of each name that is no constant. */
  named(name: string, offset: number): number;
  /** The variable that stands for 1 divided by this sum. */
  reciprocal(divisor: readonly Term[], offset: number): number;
}

export class Expressions {
  readonly constants: Constants;
  private readonly expander: Expander;
  private depth = 0;
  private brackets = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly variables?: Variables,
  ) {
    this.constants = new Constants(scanner);
    this.expander = new Expander(scanner.options.limits, scanner.place);
  }

  /** Like terms are combined only where something is subtracted. */
  sum(): Term[] {
    const terms: Term[] = [];
    let subtracts = false;
    do {
      const start = terms.length;
      this.product(terms, this.signs());
      for (let i = start; i < terms.length; i++) subtracts ||= terms[i]!.weight.sign < 0;
    } while (this.sumGoesOn());
    return subtracts ? this.expander.combine(terms) : terms;
  }

  constant(): Weight {
    const start = this.scanner.at;
    return this.constantOf(this.sum()) ?? this.scanner.fail("this must be a constant", start);
  }

  /** What follows the word `const`: `p = 1/2, N`. */
  declareConstants(): void {
    const { scanner } = this;
    do {
      const name = scanner.name(IDENTIFIER) ?? scanner.expected("the name of a constant");
      const offset = scanner.at - name.length;
      this.constants.declare(name, scanner.accept("=") ? this.constant() : undefined, offset);
    } while (!/^,\d/.test(scanner.text.slice(scanner.at, scanner.at + 2)) && scanner.accept(","));
  }

  private peek(): string {
    return this.brackets > 0 ? this.scanner.peekPastLines() : this.scanner.peek();
  }

  private sumGoesOn(): boolean {
    const next = this.peek();
    return next === "+" || isMinus(next) || (next === "\n" && this.scanner.continuesWith("+-−"));
  }

  /** Reads any signs, and says whether they negate. A line may end after one. */
  private signs(): boolean {
    let negative = false;
    for (let next = this.peek(); next === "+" || isMinus(next); next = this.scanner.peekPastLines()) {
      if (next !== "+") negative = !negative;
      this.scanner.at++;
    }
    return negative;
  }

  private product(terms: Term[], negative: boolean): void {
    const { scanner } = this;
    let factors: number[] = [];
    let weight = Weight.ONE;
    let dividing = false;
    let sums: [Term[], number][] | undefined;
    for (let operand = this.operand(COEFFICIENT) ?? this.required(); ;) {
      const start = scanner.at - 1;
      let exponent = this.exponent();
      if (Array.isArray(operand) && (dividing ? exponent > 0 : exponent < 0))
        [operand, exponent, dividing] = [this.variables!.reciprocal(operand, start), Math.abs(exponent), false];
      if (operand instanceof Weight) {
        weight = this.times(weight, this.power(operand, dividing ? -exponent : exponent, start));
      } else if (dividing || exponent < 0) scanner.fail(BAD_DIVISOR, start);
      else if (typeof operand !== "number") (sums ??= []).push([operand, exponent]);
      else {
        if (factors.length + exponent > scanner.options.limits.degree) this.expander.admit(Infinity);
        for (let i = 0; i < exponent; i++) factors = appended(factors, operand);
      }
      const endsDivisor = dividing || (operand instanceof Weight && scanner.sees(AFTER_QUOTIENT));
      const next = this.peek();
      dividing = next === "/";
      if (dividing || isTimes(next)) {
        scanner.at++;
        scanner.peekPastLines();
        if (this.signs()) negative = !negative;
        operand = this.required();
      } else {
        // A number is never juxtaposed: `1 000` and `x 2` are slips.
        const joint = scanner.at;
        const juxtaposed = next === "+" || next === "\n" || next === "]" ? undefined : this.operand();
        if (juxtaposed === undefined) break;
        if (endsDivisor && juxtaposed instanceof Weight && /\S/.test(scanner.text[joint - 1]!))
          scanner.fail(
            "this factor may stand above the bar or below it; write * before it, or bracket the divisor",
            joint,
          );
        operand = juxtaposed;
      }
    }
    this.expander.admit(factors.length);
    const term = { weight: negative ? Weight.of(weight.value.neg()) : weight, factors: trimmed(factors) };
    if (!sums) terms.push(term);
    else for (const part of this.expander.multiply([[[term], 1], ...sums])) terms.push(part);
  }

  private required(): Operand {
    return this.operand(DECIMAL) ?? this.scanner.expected("a number, a name or a bracket");
  }

  private operand(numeral?: RegExp): Operand | undefined {
    const { scanner } = this;
    const next = this.peek();
    const start = scanner.at;
    if (next === "(") return this.nested(() => this.bracket());
    if ((next >= "0" && next <= "9") || next === ".") return numeral && scanner.number(numeral);
    const name = scanner.name(IDENTIFIER);
    if (name === undefined) return undefined;
    const known = this.constants.get(name) ?? this.variables?.named(name, start);
    return known ?? scanner.fail(`${cite(name)} is not a constant declared above; ${this.constants.describe()}`, start);
  }

  private bracket(): Operand {
    const start = this.scanner.at++;
    this.brackets++;
    const terms = this.sum();
    if (this.peek() === "" || this.peek() === "=") this.scanner.fail("this bracket is not closed", start);
    this.scanner.expect(")");
    this.brackets--;
    return this.constantOf(terms) ?? terms;
  }

  private nested<Result>(read: () => Result): Result {
    const { limits } = this.scanner.options;
    if (++this.depth > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", this.scanner.place());
    const result = read();
    this.depth--;
    return result;
  }

  /** The exponent after an operand, which is 1 if there is none. */
  private exponent(): number {
    const { scanner } = this;
    const next = this.peek();
    if (!((next === "^" && scanner.accept("^")) || (next === "*" && scanner.accept("**")))) return 1;
    const negative = this.signs();
    const start = scanner.at;
    const base = this.required();
    if (!(base instanceof Weight)) return scanner.fail("an exponent must be a constant", start);
    const { num, den } = this.power(
      base,
      this.nested(() => this.exponent()),
      start,
    ).value;
    if (den !== 1n) scanner.fail("an exponent must be a whole number", start);
    return Number(negative ? -num : num);
  }

  private power(base: Weight, exponent: number, offset: number): Weight {
    if (exponent === 1) return base;
    const { value } = base;
    if (exponent < 0 && value.sign === 0) this.scanner.fail("this divides by zero", offset);
    const { limits } = this.scanner.options;
    const bits = Math.max(bitLength(value.num) - 1, bitLength(value.den) - 1) * Math.abs(exponent);
    if (!(bits * Math.log10(2) <= limits.digits) || !Number.isSafeInteger(exponent))
      throw pastLimit(limits, "digits", "this power has too many digits", this.scanner.place(offset));
    return this.checked(value.pow(exponent));
  }

  private times(left: Weight, right: Weight): Weight {
    return left === Weight.ONE ? right : this.checked(left.value.mul(right.value));
  }

  private checked(value: Fraction): Weight {
    this.expander.admitNumber(value.num, value.den);
    return Weight.of(value);
  }

  private constantOf(terms: readonly Term[]): Weight | undefined {
    if (terms.some(({ factors }) => factors.length > 0)) return undefined;
    return (terms.length > 1 ? this.expander.combine(terms) : terms)[0]?.weight ?? Weight.of(Fraction.ZERO);
  }
}
