/** A claimed range above a proved interval, on one number line. */
import { type Enclosure, isBelow, readEnd } from "../../../common/enclosure.js";
import { Fraction } from "../../../common/fraction.js";
import { type Content, markup } from "../markup.js";

/** In percent of the width. Beyond the margins lies infinity. */
const [LEFT, RIGHT] = [6, 94];
const LABEL_DIGITS = 6;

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

const labelOf = (end: Fraction): string => end.round(LABEL_DIGITS, "nearest").toDecimal()!;

/** How far the proved value lies outside the range, as a share of the nearer end. */
function missOf(claimed: Enclosure, proved: Enclosure): string | undefined {
  const isLow = isBelow(proved.upper, claimed.lower);
  const [value, end] = isLow ? [proved.upper, claimed.lower] : [proved.lower, claimed.upper];
  if ((!isLow && !isBelow(end, value)) || !isFinite(value) || !isFinite(end)) return undefined;
  const [gap, size] = [Fraction.parse(value).sub(Fraction.parse(end)).abs(), Fraction.parse(end).abs()];
  const share = size.sign === 0 ? "" : `, or ${gap.div(size).mul(Fraction.of(100)).round(2, "nearest").toDecimal()}%`;
  return `${isLow ? "below" : "above"} by ${gap.round(2, "nearest").toDecimal()}${share}`;
}

/** The axis holds 0, so that a small miss looks small. */
export function lanes(name: string, claimed: Enclosure, proved: Enclosure): Content {
  const all = ["0", claimed.lower, claimed.upper, proved.lower, proved.upper];
  const ends = all
    .filter(isFinite)
    .map(Fraction.parse)
    .sort((a, b) => a.compare(b));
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
    : [tick(LEFT, "start", labelOf(least)), tick(RIGHT, "end", labelOf(most))];
  const miss = missOf(claimed, proved);
  const edges = (least.equals(most) ? [50] : [LEFT, RIGHT]).map(percent);
  return markup`<figure class="lanes"><svg height="64" role="img" aria-label="The ${name} range and the proved interval">
${band(claimed, "shadow", 15, 29)}${edges.map((x) => markup`<line class="grid" x1="${x}" x2="${x}" y1="2" y2="48"/>`)}
${lane(name, claimed, ["claim", "exactly"], 10)}
${lane("proved", proved, ["value", "mark"], 34)}
${ticks}${[claimed.lower, proved.upper].includes("inf") && tick(100, "middle", "∞")}</svg>${miss && markup`<figcaption class="soft">The value is ${miss}.</figcaption>`}</figure>`;
}
