/**
 * Numbers names in the order in which they are met. At a million names a `Map` is slow, since it visits each key in a
 * bucket. This table keeps the hashes beside the numbers, outside the heap.
 */
export class Numbering {
  readonly names: string[] = [];
  /** Pairs of a hash and a number plus 1, which is 0 in a free slot. At most half are taken. */
  private slots: Int32Array = new Int32Array(64);
  /** No file can then be written to collide. The numbers do not depend on it. */
  private readonly seed = Math.floor(Math.random() * 2 ** 30);

  constructor(...first: string[]) {
    for (const name of first) this.numberOf(name);
  }

  /** A new name gets the next number. */
  numberOf(name: string): number {
    const hash = this.hashOf(name);
    const at = this.slotOf(name, hash);
    if (this.slots[at + 1] !== 0) return this.slots[at + 1]! - 1;
    this.slots[at] = hash;
    this.slots[at + 1] = this.names.push(name);
    if (4 * this.names.length > this.slots.length) this.slots = doubledSlots(this.slots);
    return this.names.length - 1;
  }

  find(name: string): number | undefined {
    const slot = this.slots[this.slotOf(name, this.hashOf(name)) + 1]!;
    return slot === 0 ? undefined : slot - 1;
  }

  private hashOf(name: string): number {
    let hash = this.seed;
    for (let at = 0; at < name.length; at++) {
      hash = Math.imul(hash ^ name.charCodeAt(at), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  private slotOf(name: string, hash: number): number {
    const { slots, names } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== 0 && (slots[at] !== hash || names[slots[at + 1]! - 1] !== name)) at = (at + 2) & mask;
    return at;
  }
}

/** An open-addressed table of twice the size. A slot is a hash and then a number, which is 0 if the slot is free. */
export function doubledSlots(old: Int32Array): Int32Array {
  const slots = new Int32Array(2 * old.length);
  const mask = slots.length - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let at = old[from]! & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = old[from]!;
    slots[at + 1] = old[from + 1]!;
  }
  return slots;
}
