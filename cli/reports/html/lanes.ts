/** A claimed range above a proved interval, on one number line. */
import { type Enclosure, readEnd } from "../../../common/enclosure.js";
import { Fraction } from "../../../common/fraction.js";
import { type Content, markup } from "../markup.js";

/** In percent of the width. Beyond the margins lies infinity. */
const [LEFT, RIGHT] = [6, 94];
/** In characters, so that both labels fit on a phone. */
const [LONGEST_LABEL, ROOM_FOR_LABELS] = [13, 22];

export const percent = (position: number): string => `${position.toFixed(2)}%`;

/** An end of `-inf` is a range with no lower end. */
const isFinite = (end: string): boolean => !end.endsWith("inf");

/** The scale is exact, since the ends may differ only in their fiftieth digit. */
function scaleFor(ends: readonly Fraction[]): (end: string) => number {
  const [least, span] = [ends[0]!, ends.at(-1)!.sub(ends[0]!)];
  return (end) => {
    if (!isFinite(end)) return end === "inf" ? 100 : 0;
    return span.sign === 0 ? 50 : LEFT + (RIGHT - LEFT) * readEnd(end)!.sub(least).div(span).toNumber();
  };
}

function labelOf(end: Fraction): string {
  const exact = end.toString();
  return exact.length <= LONGEST_LABEL ? exact : `≈${end.round(LONGEST_LABEL - 4, "nearest").toDecimal()}`;
}

/** Where the two ends look alike or take too much room, the right one is given by its distance from the left. */
function rightLabel(least: Fraction, most: Fraction): string {
  const [left, right] = [labelOf(least), labelOf(most)];
  if (left !== right && left.length + right.length <= ROOM_FOR_LABELS) return right;
  return `+${most.sub(least).round(2, "nearest").toDecimal()}`;
}

export function lanes(name: string, claimed: Enclosure, proved: Enclosure): Content {
  const all = [claimed.lower, claimed.upper, proved.lower, proved.upper];
  const ends = all
    .filter(isFinite)
    .map(Fraction.parse)
    .sort((a, b) => a.compare(b));
  if (ends.length === 0) return undefined;
  const at = scaleFor(ends);
  const band = ({ lower, upper }: Enclosure, kind: string, y: number, height: number): Content =>
    markup`<rect class="${kind}" x="${percent(at(lower))}" width="${percent(at(upper) - at(lower))}" y="${y}" height="${height}"/>`;
  // A stroke keeps an interval visible however narrow it is.
  const lane = (label: string, range: Enclosure, [fill, stroke]: [string, string], y: number): Content => {
    const [from, to] = [at(range.lower), at(range.upper)];
    const middle = percent((from + to) / 2);
    return markup`<text x="-72" y="${y + 4}">${label}</text><line class="track" x2="100%" y1="${y}" y2="${y}"/>
${band(range, fill, y - 5, 10)}${to - from < 1 && markup`<line class="${stroke}" x1="${middle}" x2="${middle}" y1="${y - 8}" y2="${y + 8}"/>`}`;
  };
  const tick = (position: number, anchor: string, label: string): Content =>
    markup`<text x="${percent(position)}" y="60" text-anchor="${anchor}">${label}</text>`;
  const [least, most] = [ends[0]!, ends.at(-1)!];
  const ticks = least.equals(most)
    ? tick(50, "middle", labelOf(least))
    : [tick(LEFT, "start", labelOf(least)), tick(RIGHT, "end", rightLabel(least, most))];
  const edges = (least.equals(most) ? [50] : [LEFT, RIGHT]).map(percent);
  return markup`<figure class="lanes"><svg height="64" role="img" aria-label="The ${name} range and the proved interval">
${band(claimed, "shadow", 15, 29)}${edges.map((x) => markup`<line class="grid" x1="${x}" x2="${x}" y1="2" y2="48"/>`)}
${lane(name, claimed, ["claim", "exactly"], 10)}
${lane("proved", proved, ["value", "mark"], 34)}
${ticks}${[claimed.lower, proved.upper].includes("inf") && tick(100, "middle", "∞")}</svg></figure>`;
}
