/** Groups of items in flat arrays. A million objects would cost ten times the memory. */

/** Turns the size of each group, held one place late, into the place where the group starts. */
export function accumulate(sizes: Int32Array): Int32Array {
  for (let at = 1; at < sizes.length; at++) sizes[at]! += sizes[at - 1]!;
  return sizes;
}

/** The items of group g are `items[start[g]]` to just before `items[start[g + 1]]`. */
export type Groups = { readonly start: Int32Array; readonly items: Int32Array };

/** A stable counting sort. `each` is called twice, and names the same members both times. */
export function groupItems(groups: number, each: (member: (group: number, item: number) => void) => void): Groups {
  const start = new Int32Array(groups + 1);
  each((group) => void start[group + 1]!++);
  const [free, items] = [accumulate(start).slice(), new Int32Array(start[groups]!)];
  each((group, item) => void (items[free[group]!++] = item));
  return { start, items };
}

/** The positions of the keys, grouped by key. */
export const sortByKey = (keys: Int32Array, keyCount: number): Groups =>
  groupItems(keyCount, (member) => keys.forEach(member));

/** For each item, the group that it lies in. Group g has those from `starts[g]` up to `starts[g + 1]`. */
export function groupsOf(starts: Int32Array): Int32Array {
  const groups = new Int32Array(starts.at(-1)!);
  for (let group = 0, item = 0; item < groups.length; group++) {
    for (const end = starts[group + 1]!; item < end; item++) groups[item] = group;
  }
  return groups;
}
