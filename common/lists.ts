/** Short lists by the million. `push` leaves room for 16 more items, which is then most of their memory. */
const SHORT = 3;

/** Use the result in the place of `list`, which may or may not have changed. */
export function appended<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  if (list.length === 1) return [list[0]!, item];
  if (list.length === 2) return [list[0]!, list[1]!, item];
  list.push(item);
  return list;
}

/** A list that `appended` built, without spare room. */
export const trimmed = <Item>(list: Item[]): Item[] => (list.length > SHORT ? list.slice() : list);
