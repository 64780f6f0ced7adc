/** The numbers of a UMB archive, and the variables of its states. */
import { pastLimit } from "../../../common/limits.js";
import { cached } from "../../../common/maps.js";
import { cite } from "../../../common/wording.js";
import { Weight } from "../../reading/weights.js";
import type { Chain } from "../chain.js";
import { Valuations } from "../valuations.js";
import type { Archive, Column } from "./archive.js";
import type { Entry, ValueType } from "./description.js";

const CACHED_NUMBERS = 5000;
const BITS_PER_DIGIT = Math.log2(10);

const littleEndian = (bytes: Buffer): bigint => BigInt(`0x0${Buffer.from(bytes).reverse().toString("hex")}`);

/** A double is the shortest decimal that gives it, as in an export in text. So 0.1 is 1/10. */
function numeralOf(word: bigint, { name, bits }: ValueType, offset = 0n): string {
  if (name === "bool") return String(word !== 0n);
  if (name === "double") return String(new Float64Array(BigUint64Array.of(word).buffer)[0]);
  if (name !== "rational") return String((name === "int" ? BigInt.asIntN(bits, word) : word) + offset);
  const [numerator, denominator] = [BigInt.asIntN(bits / 2, word), word >> BigInt(bits / 2)];
  return denominator === 1n ? `${numerator}` : `${numerator}/${denominator}`;
}

function typeOf({ options: { limits, file } }: Archive, entry: Entry, ...allowed: string[]): ValueType {
  const type = entry.type(...allowed);
  if (type.bits > 2 * BITS_PER_DIGIT * limits.digits + 128)
    throw pastLimit(limits, "digits", `a number of ${type.bits} bits has too many digits`, { file });
  return type;
}

/** Probabilities, rates or rewards, as places in the chain's `numbers`. */
export function amountsIn(archive: Archive, chain: Chain, name: string, length: number, entry: Entry): Int32Array {
  const type = typeOf(archive, entry, "double", "rational");
  if (type.name === "rational" && type.bits % 128 !== 0) entry.get("size").fail("must be a multiple of 128");
  const width = type.bits / 8;
  const [bytes, known] = [archive.take(name, width * length), new Map<string, number>()];
  const { limits, file } = chain.options;
  const read = (at: number): number => {
    const numeral = numeralOf(littleEndian(bytes.subarray(width * at, width * (at + 1))), type);
    if (!/^\d/.test(numeral) || numeral.endsWith("/0"))
      archive.fail(`entry ${at} of ${name} is ${cite(numeral)}; it must be a finite number, and not negative`);
    return chain.placeOf(Weight.read(numeral, limits, () => ({ file })));
  };
  return new Int32Array(length).map((_, at) => {
    chain.step("reading the numbers");
    if (known.size > CACHED_NUMBERS) known.clear();
    return cached(known, bytes.toString("latin1", width * at, width * (at + 1)), () => read(at));
  });
}

interface Variable {
  readonly name: string;
  /** From all the bits of a state. */
  readonly valueIn: (row: bigint) => string | undefined;
}

/** The variables are packed from the lowest bit up. An optional one follows a bit that says whether it has a value. */
function layoutOf(archive: Archive, list: Entry): { variables: Variable[]; width: number } {
  const variables: Variable[] = [];
  let used = 0;
  for (const entry of list.items) {
    if (entry.get("padding").isPresent) {
      used += entry.get("padding").count;
      continue;
    }
    const [name, optional, shift] = [entry.get("name").text, entry.get("is-optional"), entry.get("offset")];
    if (variables.some((other) => other.name === name)) list.fail(`has ${cite(name)} twice`);
    const type = typeOf(archive, entry.get("type"), "bool", "int", "uint", "double", "rational");
    const offset = BigInt(shift.isPresent ? shift.integer : 0);
    if (offset !== 0n && !type.name.endsWith("int")) shift.fail(`does not apply to the type ${type.name}`);
    const flag = optional.isPresent && optional.truth ? BigInt(used++) : undefined;
    const first = BigInt(used);
    used += type.bits;
    variables.push({
      name,
      valueIn: (row) =>
        flag !== undefined && ((row >> flag) & 1n) === 0n
          ? undefined
          : numeralOf(BigInt.asUintN(type.bits, row >> first), type, offset),
    });
  }
  if (used % 8 !== 0) list.fail("must fill whole bytes");
  return { variables, width: used / 8 };
}

/** The layout is checked at once, and the values are read when something needs them. */
export function valuationsIn(archive: Archive, chain: Chain, description: Entry): () => Valuations {
  const [classes, classFile] = [description.get("classes"), "valuations/states/valuation-to-class.bin"];
  if (classes.items.length !== 1) classes.fail("must have one class: all states must have the same variables");
  if (archive.has(classFile)) archive.indices(classFile, chain.size, 4, 1);
  const { variables, width } = layoutOf(archive, classes.items[0]!.get("variables"));
  const bytes = archive.take("valuations/states/valuations.bin", width * chain.size);
  const rowOf: Column<bigint> = (state) => littleEndian(bytes.subarray(width * state, width * (state + 1)));
  return () => {
    const valuations = new Valuations(chain.size);
    for (const { name } of variables) valuations.declare(name);
    for (let state = 0; state < chain.size; state++) {
      chain.step("reading the variables");
      const row = rowOf(state);
      variables.forEach(({ valueIn }, position) => {
        const value = valueIn(row);
        if (value !== undefined) valuations.set(state, position, value);
      });
    }
    return valuations;
  };
}
