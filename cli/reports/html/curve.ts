/** One query's proved values against a swept constant. Positions are in percent, so the picture fits any width. */
import type { SweepResult } from "../../../api/prove/sweep.js";
import { readEnd } from "../../../common/enclosure.js";
import { showAnswer } from "../../output.js";
import { type Content, markup } from "../markup.js";
import { pointOf } from "../words.js";
import { percent } from "./lanes.js";

export interface Series {
  /** The values of the other swept constants. */
  readonly name: string;
  readonly results: readonly SweepResult[];
  /** Whether the value lies between those of its neighbours, so that a band can take the place of each line. */
  readonly isMonotone?: boolean;
}

type Axis = { readonly ticks: readonly number[]; at(value: number): number };

export const HUES = 6;
/** Where infinite values are drawn: above the axis. */
const INFINITY_AT = -6;
const MOST_LARGE_DOTS = 40;
/** In pixels. */
const [ROW_OF_INFINITIES, DIGIT_WIDTH] = [10, 8];
/** Doubles cannot make an axis for sizes beyond these. */
const [TINY, HUGE] = [1e-290, 1e290];

function numberOf(numeral: string): number {
  if (numeral === "-inf") return -Infinity;
  const value = readEnd(numeral)?.toNumber() ?? Infinity;
  return Math.abs(value) < TINY ? 0 : value;
}

export const canBeDrawn = ({ lower, upper, constants }: SweepResult): boolean =>
  [lower, upper, ...Object.values(constants)].every((end) => end === "inf" || Math.abs(numberOf(end)) < HUGE);

/** Round ticks that cover the finite values. */
function axisFor(values: readonly number[]): Axis {
  const finite = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [least = 0, most = 0] = [finite[0], finite.at(-1)];
  // Values that doubles can hardly tell apart are drawn as equal.
  const flat = most - least <= 1e-9 * Math.abs(most);
  const rough = (flat ? Math.abs(most) || 1 : most - least) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough * 0.999) ?? 10);
  const first = flat ? Math.min(0, Math.floor(least / step)) : Math.floor(least / step + 1e-3);
  const last = Math.max(first + 1, Math.ceil(most / step - 1e-3));
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12))),
    at: (value) => (100 * (value / step - first)) / (last - first),
  };
}

function tickLabel(value: number): string {
  const size = Math.abs(value);
  return size >= 1e6 || (size > 0 && size < 1e-3) ? value.toExponential().replace("+", "") : String(value);
}

function drawSeries(
  { results, isMonotone }: Series,
  hue: number,
  xOf: (result: SweepResult) => number,
  y: Axis,
): Content {
  const height = (value: number): string => percent(value === Infinity ? INFINITY_AT : 100 - y.at(value));
  const points = results.map((result) => {
    const [lower, upper] = [numberOf(result.lower), numberOf(result.upper)];
    // An undecided value has only its bar, since no point of it is known to be near the truth.
    const middle = result.verdict === "undecided" ? Infinity : lower / 2 + upper / 2;
    return { result, x: percent(xOf(result)), lower, upper, middle };
  });
  const joins = points.slice(1).map((to, i) => {
    const from = points[i]!;
    if (isMonotone) {
      const [least, most] = [Math.min(from.lower, to.lower), Math.max(from.upper, to.upper)];
      const [width, extent] = [percent(xOf(to.result) - xOf(from.result)), percent(y.at(most) - y.at(least))];
      return markup`<rect class="slack" x="${from.x}" y="${height(most)}" width="${width}" height="${extent}"/>`;
    }
    const known = from.middle < Infinity && to.middle < Infinity;
    return known && markup`<line x1="${from.x}" y1="${height(from.middle)}" x2="${to.x}" y2="${height(to.middle)}"/>`;
  });
  const radius = points.length > MOST_LARGE_DOTS ? 1.5 : 3.5;
  const marks = points.map(({ result, x, lower, upper, middle }) => {
    const kind = result.verdict === "refuted" ? "hollow" : "solid";
    const bar = markup`<line x1="${x}" x2="${x}" y1="${height(lower)}" y2="${height(upper)}"/>`;
    const dot = middle < Infinity && markup`<circle class="${kind}" cx="${x}" cy="${height(middle)}" r="${radius}"/>`;
    const infinite = markup`<text x="${x}" y="${height(Infinity)}" dy="${-ROW_OF_INFINITIES * hue}" text-anchor="middle">∞</text>`;
    const shape = lower === Infinity ? infinite : [bar, dot];
    return markup`<g><title>${pointOf(result)}: ${showAnswer(result)}</title>${shape}</g>\n`;
  });
  return markup`<g class="series hue${hue}">${joins}\n${marks}</g>`;
}

/** Takes at most `HUES` series. */
export function curve(title: string, constant: string, series: readonly Series[], threshold?: string): Content {
  const limit = threshold === undefined || Math.abs(numberOf(threshold)) >= HUGE ? [] : [numberOf(threshold)];
  const all = series.flatMap(({ results }) => results);
  const valueOf = ({ constants }: SweepResult): number => numberOf(constants[constant]!);
  const x = axisFor(all.map(valueOf));
  const y = axisFor([...limit, ...all.flatMap(({ lower, upper }) => [numberOf(lower), numberOf(upper)])]);
  const line = limit.map((value) => {
    const at = percent(100 - y.at(value));
    return markup`<line class="threshold" x2="100%" y1="${at}" y2="${at}"/><text x="100%" y="${at}" dy="-6" text-anchor="end">threshold ${tickLabel(Number(value.toPrecision(6)))}</text>`;
  });
  const rules = y.ticks.map((tick) => {
    const at = percent(100 - y.at(tick));
    return markup`<line class="grid" x2="100%" y1="${at}" y2="${at}"/><text x="-10" y="${at}" dy="4" text-anchor="end">${tickLabel(tick)}</text>`;
  });
  const below = (at: number, drop: number, label: string): Content =>
    markup`<text x="${percent(at)}" y="100%" dy="${drop}" text-anchor="middle">${label}</text>`;
  const legend = series.map(({ name }, hue) => name && markup`<span class="hue${hue}">${name}</span>`);
  const top = 16 + (all.some(({ upper }) => upper === "inf") ? ROW_OF_INFINITIES * series.length : 0);
  const left = 12 + DIGIT_WIDTH * Math.max(...y.ticks.map((tick) => tickLabel(tick).length));
  const hasRefuted = all.some(({ verdict }) => verdict === "refuted");
  return markup`<figure class="card padded"><figcaption><b>${title}</b></figcaption>
<div class="plot" style="margin: ${top}px 0 0 ${left}px"><svg height="200" role="img" aria-label="${title}, against ${constant}">
${rules}${line}${x.ticks.map((tick) => below(x.at(tick), 20, tickLabel(tick)))}${below(50, 38, constant)}
${series.map((own, hue) => drawSeries(own, hue, (result) => x.at(valueOf(result)), y))}
</svg></div><div class="legend">${legend}</div>${hasRefuted && markup`<small>The query is refuted at the hollow points.</small>`}</figure>\n`;
}
