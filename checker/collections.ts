/** Bookkeeping that knows nothing of models. */
import { spend } from "./budget.js";

/** The value under a key. It is made and kept if there is none, and its memory counts as work. */
export function lookUp<K, V>(map: Map<K, V>, key: K, make: (key: K) => V): V {
  let value = map.get(key);
  if (value === undefined) {
    spend(50);
    value = make(key);
    map.set(key, value);
  }
  return value;
}

/** The same function, which does not work again while it is given the same object. */
export function memoized<K, V>(compute: (key: K) => V): (key: K) => V {
  let lastKey: K;
  let lastValue: V;
  return (key) => {
    if (key !== lastKey) lastValue = compute(key);
    lastKey = key;
    return lastValue;
  };
}

/** Items in numbered groups. Going through a group counts as work. */
export class Groups<T> {
  lists: T[][] = [];

  add(group: number, item: T): void {
    (this.lists[group] ??= []).push(item);
  }

  of(group: number): T[] {
    const found = this.lists[group] ?? [];
    spend(1 + found.length);
    return found;
  }
}
