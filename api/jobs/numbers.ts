/** Exact bounds as doubles, since `parseFloat("1/3")` is 1. */
import { Fraction } from "../../common/fraction.js";
import type { Enclosure } from "../../common/enclosure.js";

export interface Numbers {
  /** `lower`, rounded down to a double. JSON leaves out a number that is infinite. */
  readonly lowerNumber?: number;
  /** `upper`, rounded up. */
  readonly upperNumber?: number;
}

const bytes = new DataView(new ArrayBuffer(8));
const FRACTION_BITS = 52n;
const EXPONENT_BIAS = 1075n;

/** The bits of doubles that are not negative count them in order. */
function valueOfBits(bits: bigint): Fraction {
  const [exponent, fraction] = [bits >> FRACTION_BITS, BigInt.asUintN(Number(FRACTION_BITS), bits)];
  const whole = exponent === 0n ? fraction << 1n : fraction + (1n << FRACTION_BITS);
  return Fraction.of(whole << exponent, 1n << EXPONENT_BIAS);
}

function rounded(numeral: string, isUp: boolean): number {
  if (numeral.startsWith("-")) return -rounded(numeral.slice(1), !isUp);
  if (numeral === "inf") return isUp ? Infinity : Number.MAX_VALUE;
  const value = Fraction.parse(numeral);
  bytes.setFloat64(0, Math.min(value.toNumber(), Number.MAX_VALUE));
  let bits = bytes.getBigUint64(0);
  const INFINITE = 0x7ffn << FRACTION_BITS;
  while (bits < INFINITE && valueOfBits(bits).compare(value) * (isUp ? 1 : -1) < 0) bits += isUp ? 1n : -1n;
  bytes.setBigUint64(0, bits);
  return bytes.getFloat64(0);
}

export const withNumbers = <Result extends Enclosure>(result: Result): Result & Numbers => ({
  ...result,
  lowerNumber: rounded(result.lower, false),
  upperNumber: rounded(result.upper, true),
});
