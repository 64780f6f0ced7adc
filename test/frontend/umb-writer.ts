/** Writes UMB archives, from the format's specification. */
const packed = (width: number, write: string) => (values) => {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, at) => bytes[write](write.includes("Big") ? BigInt(value) : value, width * at));
  return bytes;
};
export const uint32s = packed(4, "writeUInt32LE");
export const uint64s = packed(8, "writeBigUInt64LE");
export const doubles = packed(8, "writeDoubleLE");
export const bitSet = (...states: number[]) => uint64s([states.reduce((sum, state) => sum + 2 ** state, 0)]);

/** From numerals such as "1/3". */
export function rationals(numerals: string[], bits = 128) {
  const words = (n: bigint) => Array.from({ length: bits / 128 }, (_, at) => BigInt.asUintN(64, n >> BigInt(64 * at)));
  return uint64s(numerals.flatMap((numeral) => [...numeral.split("/"), "1"].slice(0, 2).map(BigInt).flatMap(words)));
}

export function tar(members: [name: string, bytes: Buffer][]) {
  const blocks = members.flatMap(([name, bytes]) => {
    const header = Buffer.alloc(512);
    header.write(name);
    header.write(bytes.length.toString(8).padStart(11, "0"), 124);
    header.write("        0", 148);
    header.write("ustar\u000000", 257);
    const checksum = header.reduce((sum, byte) => sum + byte, 0);
    header.write(`${checksum.toString(8).padStart(6, "0")}\0`, 148);
    return [header, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** `system` adds to the index's "transition-system", and `index` to the rest. An undefined array is left out. */
export function umbMembers({ system, index = {}, arrays }): [string, Buffer][] {
  const usual = {
    ...{ time: "discrete", "#players": 0, "#initial-states": 1, "#observations": 0 },
    ...{ "#choice-actions": 0, "#branch-actions": 0, "branch-probability-type": { type: "double" } },
  };
  const whole = { "format-version": 1, "format-revision": 0, "transition-system": { ...usual, ...system }, ...index };
  const present = Object.entries<Buffer>(arrays).filter(([, bytes]) => bytes);
  return [["index.json", Buffer.from(JSON.stringify(whole))], ...present];
}

export const umb = (model) => tar(umbMembers(model));
