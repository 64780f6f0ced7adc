/** Weights in bulk, without a gcd for each, and the rule for weights that do not sum to 1. */
import { InputError, type Place } from "../../common/errors.js";
import { digitCount, Fraction, isZeroNumeral } from "../../common/fraction.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { count, showSum } from "../../common/wording.js";
import { readNumber } from "../../common/read-number.js";

/** Numerals that a certificate can hold as they are. */
const PLAIN_NUMERAL = /^\d+(?:\/0*[1-9]\d*|(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const SIMPLE_NUMERAL = /^\d+(?:\.\d+)?$/;
const CACHED_NUMERALS = 5000;
/** Up to here, integers are exact as doubles, which are much quicker to parse and to divide. */
const [SAFE_DIGITS, SAFE_INTEGER] = [15, BigInt(Number.MAX_SAFE_INTEGER)];
const ROUNDING = Fraction.of(1, 100);
/** A sum this close to 1 comes from printing doubles, and is no sign of a slip. */
const PRINTING_ERROR = Fraction.of(1, 10 ** 9);

const powersOfTen: bigint[] = [];
const powerOfTen = (n: number): bigint => (powersOfTen[n] ??= 10n ** BigInt(n));

type Ratio = readonly [num: bigint, den: bigint];

function shortDecimal(numeral: string): Ratio | undefined {
  let [whole, places] = [0, 0];
  for (let at = 0; at < numeral.length; at++) {
    const digit = numeral.charCodeAt(at) - "0".charCodeAt(0);
    if (digit >= 0 && digit <= 9) whole = whole * 10 + digit;
    else if (numeral[at] === ".") places = numeral.length - at - 1;
    else return undefined;
  }
  return [BigInt(whole), powerOfTen(places)];
}

function ratioOf(numeral: string): Ratio {
  const short = numeral.length <= SAFE_DIGITS && shortDecimal(numeral);
  if (short) return short;
  const slash = numeral.indexOf("/");
  if (slash !== -1) return [BigInt(numeral.slice(0, slash)), BigInt(numeral.slice(slash + 1))];
  const e = Math.max(numeral.indexOf("e"), numeral.indexOf("E"));
  const digits = e === -1 ? numeral : numeral.slice(0, e);
  const point = digits.indexOf(".");
  const shift = (e === -1 ? 0 : Number(numeral.slice(e + 1))) - (point === -1 ? 0 : digits.length - point - 1);
  const whole = BigInt(point === -1 ? digits : digits.slice(0, point) + digits.slice(point + 1));
  return shift < 0 ? [whole, powerOfTen(-shift)] : [whole * powerOfTen(shift), 1n];
}

/** Euclid's algorithm, on doubles once the numbers are small enough. */
function quickGcd(a: bigint, b: bigint): bigint {
  while (b !== 0n && (a > SAFE_INTEGER || b > SAFE_INTEGER)) [a, b] = [b, a % b];
  if (b === 0n) return a;
  let common = Number(a);
  for (let rest = Number(b); rest !== 0;) {
    const next = common % rest;
    common = rest;
    rest = next;
  }
  return BigInt(common);
}

/** The `text` of a weight, divided by the sum of its head's weights. */
export function rescale(numeral: string, sum: Fraction): string {
  const [num, den] = ratioOf(numeral);
  // Most often the denominators are much the same power of ten.
  const shared = quickGcd(den, sum.den);
  const [top, bottom] = [num * (sum.den / shared), (den / shared) * sum.num];
  const common = quickGcd(top, bottom);
  return bottom === common ? `${top / common}` : `${top / common}/${bottom / common}`;
}

/** A number that keeps the text it was written in, and works out its other forms only when asked. */
export class Weight {
  static readonly ONE = Weight.of(Fraction.ONE);
  private parts: Ratio | undefined;

  private constructor(
    private numeral: string | undefined,
    private fraction: Fraction | undefined,
  ) {}

  static of(value: Fraction): Weight {
    return new Weight(undefined, value);
  }

  /** From the `text` of a weight that is not negative. */
  static written(numeral: string): Weight {
    return new Weight(numeral, undefined);
  }

  /** Reads a number that a user wrote. `where` is called only on failure. */
  static read(numeral: string, limits: Limits, where: () => Place): Weight {
    const simple = numeral.length <= limits.digits && SIMPLE_NUMERAL.test(numeral);
    if (simple || (PLAIN_NUMERAL.test(numeral) && digitCount(numeral) <= limits.digits)) return Weight.written(numeral);
    return Weight.of(readNumber(numeral, limits, where));
  }

  /** Valid in a certificate when not negative. */
  get text(): string {
    return (this.numeral ??= this.value.toString());
  }

  get value(): Fraction {
    return (this.fraction ??= Fraction.of(...this.ratio));
  }

  /** Perhaps not in lowest terms. */
  get ratio(): Ratio {
    return (this.parts ??= this.fraction ? [this.fraction.num, this.fraction.den] : ratioOf(this.numeral!));
  }

  get sign(): number {
    return this.fraction?.sign ?? (isZeroNumeral(this.numeral!) ? 0 : 1);
  }
}

/** Reads each distinct numeral of a file once, until there are too many for that to pay. */
export class Numerals {
  private readonly known = new Map<string, Weight>();

  constructor(private readonly limits: Limits) {}

  read(numeral: string, where: () => Place): Weight {
    if (this.known.size > CACHED_NUMERALS) return Weight.read(numeral, this.limits, where);
    let weight = this.known.get(numeral);
    if (!weight) this.known.set(numeral, (weight = Weight.read(numeral, this.limits, where)));
    return weight;
  }
}

/** Whether an integer is past the limit on digits. */
export function tooLong(n: bigint, { digits }: Limits): boolean {
  const size = n < 0n ? -n : n;
  // The limit may be huge, so its power of ten is made only for a number that comes near it.
  const near = size >= powerOfTen(Math.min(digits, 18)) && size.toString(16).length * 1.21 + 1 > digits;
  return near && size >= powerOfTen(digits);
}

/** A running sum over the least common denominator. */
export class Sum {
  private num = 0n;
  private den = 1n;

  add(weight: Weight, limits: Limits, where: () => Place): void {
    const { 0: num, 1: den } = weight.ratio;
    if (den === this.den) this.num += num;
    else if (this.num === 0n) [this.num, this.den] = [num, den];
    else if (this.den % den === 0n) this.num += num * (this.den / den);
    else {
      const common = quickGcd(this.den, den);
      this.num = this.num * (den / common) + num * (this.den / common);
      this.den *= den / common;
      if (tooLong(this.den, limits))
        throw pastLimit(limits, "digits", "the sum of these weights has too many digits", where());
    }
  }

  get isOne(): boolean {
    return this.num === this.den;
  }

  get value(): Fraction {
    return Fraction.of(this.num, this.den);
  }
}

/** `rounded` rescales sums within 1% of 1, and refuses the others. */
export type WeightRule = "literal" | "normalize" | "rounded";

/** What a reader has to say, as in `Source`. */
export interface Remarks {
  readonly notes: string[];
  readonly doubts: string[];
}

interface Deviation {
  heads: number;
  worst: { readonly head: string; readonly sum: Fraction; readonly gap: Fraction };
}

/** Judges the heads whose weights do not sum to 1, and keeps the note that tells the user. */
export class Balancer {
  private deviation: Deviation | undefined;

  /** `noun` is what the format calls a head, and `caveat` ends a refusal. */
  constructor(
    private readonly rule: WeightRule,
    private readonly noun: string,
    private readonly caveat = "",
  ) {}

  /** The number to divide this head's weights by, if they are to be rescaled. */
  divisor(sum: Fraction, head: string, where: () => Place): Fraction | undefined {
    const gap = sum.sub(Fraction.ONE);
    const refuse = (why: string): never => {
      throw new InputError(`the weights of ${head} sum to ${showSum(sum)}, ${why}${this.caveat}`, where());
    };
    if (this.rule === "literal" && gap.sign > 0) refuse("which is more than 1; --weights normalize rescales them");
    if (this.rule !== "literal" && sum.sign === 0) refuse("so they cannot be rescaled");
    if (this.rule === "rounded" && gap.abs().compare(ROUNDING) > 0) {
      const literal = gap.sign < 0 ? ", and --weights literal takes them as they are" : "";
      refuse(`which is not within 1% of 1; --weights normalize rescales them${literal}`);
    }
    const worst = { head, sum, gap: gap.abs() };
    this.deviation ??= { heads: 0, worst };
    this.deviation.heads++;
    if (worst.gap.compare(this.deviation.worst.gap) > 0) this.deviation.worst = worst;
    return this.rule === "literal" ? undefined : sum;
  }

  /** It is a doubt unless the user chose the rule, or the format's weights are relative, or the gap is minute. */
  report(remarks: Remarks, options: { readonly weights?: WeightRule }): void {
    const minute = this.rule === "rounded" && this.deviation?.worst.gap.compare(PRINTING_ERROR) === -1;
    const expected = options.weights !== undefined || this.rule === "normalize" || minute;
    (expected ? remarks.notes : remarks.doubts).push(...this.notes);
  }

  get notes(): string[] {
    if (!this.deviation) return [];
    const { heads, worst } = this.deviation;
    const others = heads > 1 ? `, and those of ${count(heads - 1, `other ${this.noun}`)} also miss 1` : "";
    const outcome = this.rule === "literal" ? "with the missing probability a run never terminates" : "rescaled to 1";
    return [`the weights of ${worst.head} sum to ${showSum(worst.sum)}${others}: ${outcome}`];
  }
}
