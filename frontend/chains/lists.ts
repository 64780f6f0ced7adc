/** Integers in bulk. A million objects would cost ten times the memory. */

/** Turns the size of each group, held one place late, into the place where the group starts. */
export function accumulate(sizes: Int32Array): Int32Array {
  for (let at = 1; at < sizes.length; at++) sizes[at]! += sizes[at - 1]!;
  return sizes;
}

/** A stable sort: the items with the key k are those of `order` from `first[k]` up to `first[k + 1]`. */
export function sortByKey(keys: Int32Array, keyCount: number): { first: Int32Array; order: Int32Array } {
  const first = new Int32Array(keyCount + 1);
  for (const key of keys) first[key + 1]!++;
  const [free, order] = [accumulate(first).slice(), new Int32Array(keys.length)];
  for (let item = 0; item < keys.length; item++) order[free[keys[item]!]!++] = item;
  return { first, order };
}

/** Gives each distinct text a number, in the order in which they come. */
export class TextTable {
  readonly texts: string[] = [];
  private readonly places = new Map<string, number>();

  constructor(...first: string[]) {
    first.forEach((text) => this.add(text));
  }

  find(text: string): number | undefined {
    return this.places.get(text);
  }

  add(text: string): number {
    let place = this.places.get(text);
    if (place === undefined) this.places.set(text, (place = this.texts.push(text) - 1));
    return place;
  }
}
