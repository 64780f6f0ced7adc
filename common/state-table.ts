import { IntList } from "./int-list.js";

const FIRST_CAPACITY = 1024;

/** Numbers packed states in the order in which they are first seen. */
export class StateTable {
  /** State s is the `width` words from `s * width`. */
  readonly words = new IntList();
  size = 0;
  /** Open addressing. A bucket holds a state's number plus 1, or 0. */
  private buckets = new Int32Array(FIRST_CAPACITY);

  constructor(readonly width: number) {}

  numberOf(source: Int32Array, offset: number): number {
    const bucket = this.bucketOf(source, offset);
    if (this.buckets[bucket] !== 0) return this.buckets[bucket]! - 1;
    for (let word = 0; word < this.width; word++) this.words.push(source[offset + word]!);
    this.buckets[bucket] = ++this.size;
    if (2 * this.size > this.buckets.length) this.grow();
    return this.size - 1;
  }

  /** The bucket that holds the state, or the empty one where it belongs. */
  private bucketOf(source: Int32Array, offset: number): number {
    const { buckets, width } = this;
    const stored = this.words.items;
    let hash = 0;
    for (let word = 0; word < width; word++) {
      hash = Math.imul(hash ^ source[offset + word]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = buckets.length - 1;
    for (let bucket = Math.imul(hash, 0x85ebca6b) >>> Math.clz32(mask); ; bucket = (bucket + 1) & mask) {
      if (buckets[bucket] === 0) return bucket;
      const start = (buckets[bucket]! - 1) * width;
      let word = 0;
      while (word < width && stored[start + word] === source[offset + word]) word++;
      if (word === width) return bucket;
    }
  }

  private grow(): void {
    this.buckets = new Int32Array(2 * this.buckets.length);
    for (let state = 0; state < this.size; state++)
      this.buckets[this.bucketOf(this.words.items, state * this.width)] = state + 1;
  }
}
