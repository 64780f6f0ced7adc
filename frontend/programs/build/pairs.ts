/** Lists of numbers by the million, in flat arrays. An array or a set for each list would take ten times the memory. */
import { cached } from "../../../common/maps.js";
import { IntList } from "../../../common/int-list.js";

export const NONE = -1;

/** So many items of a list are searched one by one, and the others through a map. */
const WALKED = 12;

/** Pairs of an owner and an item, numbered in the order in which they are added. Each owner has a list of its pairs. */
export class Pairs {
  /** For each owner, its first and its last pair. */
  private readonly ends = new IntList();
  /** For each pair, its owner, its item, and the owner's next pair. */
  private readonly links = new IntList();
  private readonly further = new Map<number, Map<number, number>>();
  size = 0;

  ownerOf(pair: number): number {
    return this.links.items[3 * pair]!;
  }

  itemOf(pair: number): number {
    return this.links.items[3 * pair + 1]!;
  }

  firstOf(owner: number): number {
    return 2 * owner < this.ends.length ? this.ends.items[2 * owner]! : NONE;
  }

  after(pair: number): number {
    return this.links.items[3 * pair + 2]!;
  }

  pairsOf(owner: number): number[] {
    const pairs: number[] = [];
    for (let pair = this.firstOf(owner); pair !== NONE; pair = this.after(pair)) pairs.push(pair);
    return pairs;
  }

  /** Adds the pair even if it is there already. `numberOf` may then miss it, so a table uses only one of the two. */
  append(owner: number, item: number): number {
    const { ends, links } = this;
    while (ends.length < 2 * owner + 2) ends.push(NONE);
    const last = ends.items[2 * owner + 1]!;
    if (last === NONE) ends.items[2 * owner] = this.size;
    else links.items[3 * last + 2] = this.size;
    ends.items[2 * owner + 1] = this.size;
    links.push(owner);
    links.push(item);
    links.push(NONE);
    return this.size++;
  }

  /** Adds the pair if it is new. */
  numberOf(owner: number, item: number): number {
    for (let pair = this.firstOf(owner), walked = 0; walked < WALKED; pair = this.after(pair), walked++) {
      if (pair === NONE) return this.append(owner, item);
      if (this.itemOf(pair) === item) return pair;
    }
    return this.numberFurtherOn(owner, item);
  }

  /** Adds the pair, and says whether it is new. */
  add(owner: number, item: number): boolean {
    const { size } = this;
    return this.numberOf(owner, item) === size;
  }

  private numberFurtherOn(owner: number, item: number): number {
    const byItem = cached(this.further, owner, () => new Map<number, number>());
    return cached(byItem, item, () => this.append(owner, item));
  }
}
