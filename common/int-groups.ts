/** Groups of items in flat arrays. A million objects would cost ten times the memory. */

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

/** For each item, the group that it lies in. Group g has those from `starts[g]` up to `starts[g + 1]`. */
export function groupsOf(starts: Int32Array): Int32Array {
  const groups = new Int32Array(starts.at(-1)!);
  for (let group = 0, item = 0; item < groups.length; group++) {
    for (const end = starts[group + 1]!; item < end; item++) groups[item] = group;
  }
  return groups;
}
