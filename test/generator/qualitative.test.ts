/** End components and sure states on line-shaped graphs, against their definitions as fixed points. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Clock } from "../../generator/clock.js";
import { Graph, membersWhere } from "../../generator/finite/graph.js";
import { endComponents, surelyReaching } from "../../generator/finite/qualitative.js";
import { finiteOf } from "./enumeration.js";

const list = (length, make) => Array.from({ length }, (_, i) => make(i));

/** A choice is its state, the states that it leads to, and whether it can end the run well. */
function graphOf(size, choices) {
  const states = list(size, () => ({ choices: [] }));
  for (const { from, to } of choices) states[from].choices.push({ moves: to.map((state) => ["1", state]) });
  return new Graph(finiteOf(states), new Clock());
}

/** Rings of `width` states in a row. From each but the outer two, one choice leads to both neighbours. */
const ladder = (rungs, width) =>
  list(rungs * width, (from) => [
    { from, to: [from - (from % width) + ((from + 1) % width)] },
    ...(from % width === 0 && from > 0 && from < (rungs - 1) * width
      ? [{ from, to: [from - width, from + width] }]
      : []),
  ]).flat();

const lines = fc.tuple(fc.integer({ min: 3, max: 10 }), fc.constantFrom(1, 2, 3, 9)).chain(([rungs, width]) => {
  const state = fc.noBias(fc.nat(rungs * width - 1));
  const extra = fc.record({ from: state, to: fc.array(state, { minLength: 1, maxLength: 2 }), hits: fc.boolean() });
  return fc.array(extra, { maxLength: 4 }).map((extras) => ({
    size: rungs * width,
    choices: [...ladder(rungs, width), ...extras].sort((a, b) => a.from - b.from),
  }));
});

function shrink(choices, keeper) {
  const kept = choices.filter(keeper(choices));
  return kept.length < choices.length ? shrink(kept, keeper) : kept;
}

function leadingTo(seeds, choices) {
  const found = new Set(seeds);
  for (const state of found) for (const { from, to } of choices) if (to.includes(state)) found.add(from);
  return found;
}

test("a choice is in an end component if a run can come back from wherever it leads", () => {
  const property = fc.property(lines, ({ size, choices }) => {
    const lasting = shrink(choices, (left) => {
      const back = list(size, (state) => leadingTo([state], left));
      return ({ from, to }) => to.every((state) => back[from].has(state));
    });
    const isInner = (choice) => lasting.includes(choice) && choice.to.some((state) => state !== choice.from);
    const found = endComponents(graphOf(size, choices), new Uint8Array(choices.length).fill(1));
    expect([...(found?.inner ?? choices.map(() => 0))]).toEqual(choices.map(isInner).map(Number));
    if (found) expect([...found.leader]).toEqual(list(size, (state) => Math.min(...leadingTo([state], lasting))));
  });
  fc.assert(property, { numRuns: 60 });
});

test("a state is sure if it has a way to the goal that never risks a state without one", () => {
  const property = fc.property(lines, ({ size, choices }) => {
    const hopeful = (left) => leadingTo([size - 1, ...left.filter(({ hits }) => hits).map(({ from }) => from)], left);
    const safe = shrink(choices, (left) => {
      const states = hopeful(left);
      return ({ to }) => to.every((state) => states.has(state));
    });
    const { members } = surelyReaching(
      graphOf(size, choices),
      membersWhere(size, (state) => state === size - 1),
      new Uint8Array(choices.length).fill(1),
      membersWhere(choices.length, (choice) => choices[choice].hits),
    );
    expect(new Set([...members.keys()].filter((state) => members[state]))).toEqual(hopeful(safe));
  });
  fc.assert(property, { numRuns: 200 });
});

test.each([2, 50])("ten times as many rings of %i states take about ten times the work", (width) => {
  const [short, long] = [100, 1000].map((rungs) => {
    const graph = graphOf(rungs * width, ladder(rungs, width));
    const goal = membersWhere(graph.states, (state) => state === graph.states - 1);
    expect(surelyReaching(graph, goal, new Uint8Array(graph.choices).fill(1)).order).toHaveLength(width);
    return graph.clock.work;
  });
  expect(long).toBeLessThan(12 * short);
});
