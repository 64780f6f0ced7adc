/** Numbers sequences of 32-bit integers in the order in which they are met, without making a text of each. */
import { IntList } from "../../../common/int-list.js";
import { doubledSlots } from "../../../common/numbering.js";

export class Sequences {
  /** Each known sequence as its words, its length and its number. The one that is being written comes last. */
  private readonly words = new IntList();
  private start = 0;
  private size = 0;
  /** Open addressing. A bucket holds a hash and the end of a sequence, or two zeros. */
  private buckets: Int32Array = new Int32Array(64);
  /** No program can then be written to collide. The numbers do not depend on it. */
  private readonly seed = Math.floor(Math.random() * 2 ** 30);
  private hash = this.seed;

  write(word: number): void {
    this.words.push(word);
    const mixed = Math.imul(this.hash ^ word, 0x9e3779b1);
    this.hash = mixed ^ (mixed >>> 15);
  }

  /** The number of what was written since the last call. A new sequence gets the next one. */
  close(): number {
    const { words, hash, buckets } = this;
    const [length, mask] = [words.length - this.start, buckets.length - 2];
    this.hash = this.seed;
    let at = hash & mask;
    for (; buckets[at + 1] !== 0; at = (at + 2) & mask) {
      const end = buckets[at + 1]! - 2;
      if (buckets[at] !== hash || !this.repeats(end, length)) continue;
      words.length = this.start;
      return words.items[end + 1]!;
    }
    words.push(length);
    words.push(this.size++);
    buckets[at] = hash;
    buckets[at + 1] = this.start = words.length;
    if (4 * this.size > buckets.length) this.buckets = doubledSlots(buckets);
    return this.size - 1;
  }

  private repeats(end: number, length: number): boolean {
    const { items } = this.words;
    if (items[end] !== length) return false;
    for (let i = 0; i < length; i++) if (items[end - length + i] !== items[this.start + i]) return false;
    return true;
  }
}
