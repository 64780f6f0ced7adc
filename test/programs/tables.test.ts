/** The flat tables of the explorer, against maps. */
import { expect, test } from "vitest";
import { cached } from "../../common/maps.js";
import { Pairs } from "../../frontend/programs/build/pairs.js";
import { Sequences } from "../../frontend/programs/build/sequences.js";
import { seeded } from "./support/chance.js";

const random = seeded(1);
const below = (n) => Math.floor(random() * n);

test("pairs are numbered as they come, in short lists and in long ones", () => {
  const [pairs, numbers] = [new Pairs(), new Map()];
  const lists = Array.from({ length: 201 }, () => []);
  for (let round = 0; round < 20_000; round++) {
    const owner = below(200);
    const item = below(owner + 1);
    const number = cached(numbers, `${owner} ${item}`, () => {
      lists[owner].push(numbers.size);
      return numbers.size;
    });
    expect([pairs.numberOf(owner, item), pairs.ownerOf(number), pairs.itemOf(number)]).toEqual([number, owner, item]);
  }
  expect(lists.map((_, owner) => pairs.pairsOf(owner))).toEqual(lists);
});

test("sequences are numbered as they come, the empty one too", () => {
  const [sequences, numbers] = [new Sequences(), new Map()];
  const words = [0, 1, 2, -1, 2 ** 31 - 1, -(2 ** 31)];
  const all = Array.from({ length: 50_000 }, () => Array.from({ length: below(8) }, () => words[below(words.length)]));
  const found = all.map((sequence) => {
    for (const word of sequence) sequences.write(word);
    return sequences.close();
  });
  expect(found).toEqual(all.map((sequence) => cached(numbers, sequence.join(), () => numbers.size)));
});
