const FIRST_CAPACITY = 16;

/** Integers in bulk. They lie outside the heap, so that the collector never copies them. */
export class IntList {
  items = new Int32Array(FIRST_CAPACITY);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  /** Not a copy: the spare room was never touched, so it takes no memory. */
  toArray(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  /** Lets go of the memory too. */
  clear(): void {
    [this.items, this.length] = [new Int32Array(FIRST_CAPACITY), 0];
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.items.length);
    larger.set(this.items);
    this.items = larger;
  }
}
