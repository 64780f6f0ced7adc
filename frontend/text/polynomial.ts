/** Multiplies brackets out. Coefficients are integers over one denominator, so that no step needs a gcd. */
import type { Place } from "../../common/errors.js";
import { bitLength, Fraction, gcd } from "../../common/fraction.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { tooLong, Weight } from "../reading/weights.js";

export interface Term {
  readonly weight: Weight;
  /** The numbers of variables. A power is a repeated one. */
  readonly factors: number[];
}

/** A variable's rank and then its exponent, for each variable, by rising rank. */
type Powers = readonly number[];

interface Polynomial {
  readonly den: bigint;
  readonly monomials: Map<string, { coefficient: bigint; readonly powers: Powers }>;
}

/** A long term costs as much as several short ones. */
const FACTORS_PER_TERM = 10;
const BITS_PER_TERM = 2000;
/** Reducing a fraction costs a term for each pair of such words, one from above its bar and one from below. */
const WORD_BITS = 128;
const FREE = 1n << 512n;

function powersOf(variables: number[]): Powers {
  const powers: number[] = [];
  for (const variable of variables.sort((a, b) => a - b)) {
    if (powers.at(-2) === variable) powers[powers.length - 1]!++;
    else powers.push(variable, 1);
  }
  return powers;
}

function multiplyPowers(left: Powers, right: Powers): Powers {
  const product: number[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const variable = Math.min(left[i] ?? Infinity, right[j] ?? Infinity);
    let exponent = 0;
    if (left[i] === variable) exponent += left[(i += 2) - 1]!;
    if (right[j] === variable) exponent += right[(j += 2) - 1]!;
    product.push(variable, exponent);
  }
  return product;
}

function addMonomial({ monomials }: Polynomial, coefficient: bigint, powers: Powers): void {
  const key = powers.join(" ");
  const known = monomials.get(key);
  if (known) known.coefficient += coefficient;
  else monomials.set(key, { coefficient, powers });
}

function bitsOf({ den, monomials }: Polynomial): number {
  let largest = den;
  for (const { coefficient: c } of monomials.values()) if (c > largest || -c > largest) largest = c < 0n ? -c : c;
  return largest.toString(16).length * 4;
}

/** One for each file, since the limit on terms is for the whole file. */
export class Expander {
  private made = 0;
  /** The factors of a result come in the order in which their variables were first met here. */
  private readonly variables: number[] = [];
  private readonly ranks = new Map<number, number>();

  constructor(
    private readonly limits: Limits,
    private readonly where: () => Place,
  ) {}

  /** Admits a term of this degree. */
  admit(degree: number): void {
    if (degree > this.limits.degree)
      throw pastLimit(this.limits, "degree", "this term has too many factors", this.where());
    this.charge(Math.floor(degree / FACTORS_PER_TERM));
  }

  /** The product of sums, each to a power, with like terms combined. */
  multiply(sums: readonly (readonly [terms: readonly Term[], exponent: number])[]): Term[] {
    const degreeOf = (terms: readonly Term[]): number => terms.reduce((d, term) => Math.max(d, term.factors.length), 0);
    this.admit(sums.reduce((degree, [terms, exponent]) => degree + degreeOf(terms) * exponent, 0));
    let product: Polynomial | undefined;
    for (const [terms, exponent] of sums) {
      const factor = this.polynomialOf(terms);
      for (let i = 0; i < exponent; i++) product = product ? this.times(product, factor) : factor;
    }
    return product ? this.termsOf(product) : [{ weight: Weight.ONE, factors: [] }];
  }

  combine(terms: readonly Term[]): Term[] {
    return this.termsOf(this.polynomialOf(terms));
  }

  /** Admits a number that arithmetic gave. */
  admitNumber(num: bigint, den: bigint): void {
    this.checkDigits(num);
    this.checkDigits(den);
    if (-FREE < num && num < FREE && den < FREE) return;
    const words = (n: bigint): number => Math.ceil(bitLength(n) / WORD_BITS);
    this.charge(words(num) * words(den), "the arithmetic on long numbers is too much work");
  }

  private checkDigits(n: bigint): void {
    if (tooLong(n, this.limits))
      throw pastLimit(this.limits, "digits", "this gives a number with too many digits", this.where());
  }

  private charge(terms: number, excess = "multiplying out makes too many terms"): void {
    this.made += terms;
    if (this.made > this.limits.states) throw pastLimit(this.limits, "states", excess, this.where());
  }

  private rankOf(variable: number): number {
    if (!this.ranks.has(variable)) this.ranks.set(variable, this.variables.push(variable) - 1);
    return this.ranks.get(variable)!;
  }

  private polynomialOf(terms: readonly Term[]): Polynomial {
    let den = 1n;
    for (const { weight } of terms) {
      if (den % weight.ratio[1] !== 0n) this.checkDigits((den *= weight.ratio[1] / gcd(den, weight.ratio[1])));
    }
    const sum: Polynomial = { den, monomials: new Map() };
    for (const { weight, factors } of terms) {
      const powers = powersOf(factors.map((variable) => this.rankOf(variable)));
      addMonomial(sum, weight.ratio[0] * (den / weight.ratio[1]), powers);
    }
    return sum;
  }

  private times(left: Polynomial, right: Polynomial): Polynomial {
    const bits = bitsOf(left) + bitsOf(right);
    this.checkDigits(1n << BigInt(bits));
    this.charge(left.monomials.size * right.monomials.size * Math.ceil(bits / BITS_PER_TERM));
    const product: Polynomial = { den: left.den * right.den, monomials: new Map() };
    for (const a of left.monomials.values()) {
      for (const b of right.monomials.values()) {
        const powers = multiplyPowers(a.powers, b.powers);
        this.charge(Math.floor(powers.length / FACTORS_PER_TERM));
        addMonomial(product, a.coefficient * b.coefficient, powers);
      }
    }
    return product;
  }

  private termsOf({ den, monomials }: Polynomial): Term[] {
    const terms: Term[] = [];
    for (const { coefficient, powers } of monomials.values()) {
      if (coefficient === 0n) continue;
      const factors: number[] = [];
      for (let at = 0; at < powers.length; at += 2)
        for (let i = 0; i < powers[at + 1]!; i++) factors.push(this.variables[powers[at]!]!);
      this.admit(factors.length);
      this.admitNumber(coefficient, den);
      terms.push({ weight: Weight.of(Fraction.of(coefficient, den)), factors });
    }
    return terms;
  }
}
