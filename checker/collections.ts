/** Bookkeeping that knows nothing of models. */

/** Keeps a value under a key, and returns it. */
export function keep<K, V>(map: Map<K, V>, key: K, value: V): V {
  map.set(key, value);
  return value;
}

/** The same function, which does not work again while it is given the same object. */
export function memoized<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  let lastKey: K;
  let lastValue: V;
  return (key) => {
    if (key !== lastKey) lastValue = compute(key);
    lastKey = key;
    return lastValue;
  };
}

/** Sorts the items 0, 1, 2, … into numbered groups, as linked lists in two flat arrays. */
export class Groups {
  private lastOfGroup: number[] = [];
  private previousOfItem: (number | undefined)[] = [];

  /** Puts the next item into a group, and returns its number. */
  add(group: number): number {
    const item = this.previousOfItem.length;
    this.previousOfItem.push(this.lastOfGroup[group]);
    this.lastOfGroup[group] = item;
    return item;
  }

  of(group: number): number[] {
    const items = [];
    for (let item = this.lastOfGroup[group]; item !== undefined; item = this.previousOfItem[item]) items.push(item);
    return items.reverse();
  }
}
