/** What the columns of a list of edges hold, by their headings. */
import type { Unit } from "./layout.js";

const wordsOf = (heading: string): string[] =>
  heading
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace("%", " percent ")
    .match(/[\p{L}\d]+/gu) ?? [];

/** Headings are matched in lower case, on letters and digits alone. */
const keyOf = (heading: string): string => wordsOf(heading).join("");

const FROM =
  /^(?:(?:id)?(?:state)?(?:from|source|src|origin)(?:state|node)?|(?:current|previous|prev|start)(?:state)?|state|var1)$/;
const TO =
  /^(?:(?:id)?(?:state)?(?:to|target|dst|dest|destination)(?:state|node)?|(?:next|end)(?:state)?|statenext|var2)$/;

export const namesSources = (heading: string): boolean => FROM.test(keyOf(heading)) && keyOf(heading) !== "state";
export const namesTargets = (heading: string): boolean => TO.test(keyOf(heading));
export const namesActions = (heading: string): boolean =>
  /^(?:id)?(?:actions?|act|choice|decision)(?:name|id|label|taken)?$/.test(keyOf(heading));
export const namesRewards = (heading: string): boolean =>
  wordsOf(heading).some((word) => /^(?:reward|cost)s?$/.test(word));
export const namesRowNumbers = (heading: string): boolean => /^(?:|unnamed0|index|x|1|no|row)$/.test(keyOf(heading));

/** The words that tell the two ends apart in a pair such as `channel_from` and `channel_to`, or `page` and `next_page`. */
const PAIRS = [
  ["from", "to"],
  ["source", "target"],
  ["source", "destination"],
  ["src", "dst"],
  ["current", "next"],
  ["previous", "next"],
  ["prev", "next"],
  ["previous", "current"],
  ["previous", ""],
  ["prev", ""],
  ["", "next"],
] as const;

type Ends = readonly [from: number, to: number];

function pairedEnds(headings: readonly string[]): Ends[] {
  const words = headings.map(wordsOf);
  const stems = (mark: string): (string | undefined)[] =>
    words.map((own) =>
      own.includes(mark) || (mark === "" && own.length > 0) ? own.filter((word) => word !== mark).join(" ") : undefined,
    );
  return PAIRS.flatMap(([before, after]) => {
    const targets = stems(after);
    return stems(before).flatMap((stem, from): Ends[] => {
      const to = stem === undefined ? -1 : targets.indexOf(stem);
      return to === -1 || to === from ? [] : [[from, to]];
    });
  });
}

/** Each way to read two columns as the state and the next state. The plain `from` and `to` leave no other. */
export function endsIn(headings: readonly string[]): Ends[] {
  const keys = headings.map(keyOf);
  const pairs = (from: RegExp, to: RegExp): Ends[] => {
    const [sources, targets] = [from, to].map((pattern) => [...keys.keys()].filter((at) => pattern.test(keys[at]!)));
    return sources!.slice(0, 2).flatMap((source) => targets!.slice(0, 2).map((target): Ends => [source, target]));
  };
  return [pairs(/^from$/, /^to$/), pairs(FROM, TO)].find(({ length }) => length > 0) ?? pairedEnds(headings);
}

const UNITS: readonly (readonly [Unit, RegExp])[] = [
  ["probability", /^(?:p|pr|prob|probs|proba|probability|probabilities|chance|share|proportion)$/],
  ["percent", /^(?:probability|prob|p|share|rate)?(?:in)?(?:percent|percentage|pct)$/],
  ["count", /^(?:counts?|n|number|times|size)$/],
  ["weight", /^(?:freq|frequency|weight)$/],
  ["rate", /^rates?$/],
  ["intensity", /^(?:intensity|intensities|rates?per[a-z]+)$/],
  ["value", /^value$/],
];

export function unitOf(heading: string): Unit | undefined {
  const key = keyOf(heading).replace(/^transition/, "");
  return UNITS.find(([, pattern]) => pattern.test(key))?.[0];
}

/** What the title or the corner of a matrix says of its numbers. */
export function unitInTitle(cells: readonly string[]): Unit | undefined {
  const words = cells.flatMap(wordsOf).filter((word) => word.length > 2 && word !== "size" && word !== "number");
  const units = new Set(words.map(unitOf));
  return (["percent", "intensity", "rate", "count"] as const).find((unit) => units.has(unit));
}
