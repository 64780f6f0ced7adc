/**
 * The coefficients of an automaton's generating functions, as a polynomial system. With one unknown for each reading of
 * the meter, a rule that pushes two symbols gives k² terms, where a counter in the state would give k³.
 */
import type { Automaton, Equations } from "../../checker/index.js";
import { Fraction, isZeroNumeral } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { sparingly } from "../../common/ticks.js";
import { HeadMap } from "../../model/heads.js";
import { type Meter, OVER } from "./meter.js";
import type { Context } from "../reduction.js";

export const ANSWER = "answer";

/** What a run meets at a head. */
export interface Station {
  /** What the step adds to the reading. */
  readonly units: number;
  /** Gathered on arrival, and after the step. Each counts only if the window is then still open. */
  readonly before: string;
  readonly after: string;
  readonly stops: boolean;
}

/** A gain, or else the state in which the symbols are gone. No state is named like a gain, which is a number. */
type End = string | typeof GAINED;
const GAINED = 0;

/** The weight of the runs from a list of symbols that come to this end at this reading. Only those above 0 are made. */
type Unknown = {
  readonly name: string;
  readonly end: End;
  readonly reading: number;
  readonly terms: Map<string, Fraction>;
};

class Series {
  readonly unknowns = new Map<End, Map<number, Unknown>>();
  /** Those that every listener has been told of. */
  readonly announced: Unknown[] = [];
  readonly listeners: ((unknown: Unknown) => void)[] = [];
}

/** `ANSWER` is the expected gain inside the window, which must be open from the start. */
export function seriesOf(
  model: Automaton,
  meter: Meter,
  stationAt: (state: string, symbol: string) => Station,
  context: Context,
): Equations {
  const { file, limits, tick } = context;
  const rules = new HeadMap<Automaton["rules"]>();
  for (const rule of model.rules)
    if (!isZeroNumeral(rule[2])) (rules.get(rule[0], rule[1]) ?? rules.set(rule[0], rule[1], [])).push(rule);
  const all = new Map<string, Series>();
  const made: Unknown[] = [];
  const tasks: (() => void)[] = [];
  let termCount = 0;
  const step = sparingly(() => tick?.(`counting up to the bound: ${termCount} terms`));

  function addTerm(series: Series, end: End, reading: number, weight: Fraction, factors: readonly Unknown[]): void {
    if (reading === OVER) return;
    if (++termCount > limits.states)
      throw pastLimit(limits, "states", "counting up to the bound needs too many terms", { file });
    step();
    const { terms } = cached(
      cached(series.unknowns, end, () => new Map<number, Unknown>()),
      reading,
      () => {
        const unknown: Unknown = { name: `x${made.length}`, end, reading, terms: new Map() };
        made.push(unknown);
        tasks.push(() => {
          const listeners = [...series.listeners];
          series.announced.push(unknown);
          for (const listener of listeners) listener(unknown);
        });
        return unknown;
      },
    );
    const key = factors
      .map(({ name }) => name)
      .sort()
      .join(" ");
    terms.set(key, terms.get(key)?.add(weight) ?? weight);
  }

  /** The listener hears of each unknown exactly once. */
  function listen(series: Series, listener: (unknown: Unknown) => void): void {
    series.listeners.push(listener);
    for (const unknown of [...series.announced]) listener(unknown);
  }

  function defineHead(series: Series, state: string, symbol: string): void {
    const { units, before, after, stops } = stationAt(state, symbol);
    if (!isZeroNumeral(before)) addTerm(series, GAINED, 0, Fraction.parse(before), []);
    if (!isZeroNumeral(after)) addTerm(series, GAINED, meter.after(0, units), Fraction.parse(after), []);
    for (const [, , numeral, next, push] of stops ? [] : (rules.get(state, symbol) ?? [])) {
      const weight = Fraction.parse(numeral);
      if (push.length === 0) addTerm(series, next, meter.after(0, units), weight, []);
      else
        listen(seriesFor(next, push), (rest) =>
          addTerm(series, rest.end, meter.after(rest.reading, units), weight, [rest]),
        );
    }
  }

  /** The run gains while the top symbol is there, or else removes it and goes on with the others. */
  function defineList(series: Series, state: string, symbols: readonly string[]): void {
    listen(seriesFor(state, symbols.slice(0, 1)), (top) => {
      if (typeof top.end !== "string") return addTerm(series, top.end, top.reading, Fraction.ONE, [top]);
      listen(seriesFor(top.end, symbols.slice(1)), (rest) =>
        addTerm(series, rest.end, meter.after(top.reading, rest.reading), Fraction.ONE, [top, rest]),
      );
    });
  }

  function seriesFor(state: string, symbols: readonly string[]): Series {
    return cached(all, JSON.stringify([state, symbols]), () => {
      const series = new Series();
      tasks.push(() =>
        symbols.length === 1 ? defineHead(series, state, symbols[0]!) : defineList(series, state, symbols),
      );
      return series;
    });
  }

  if (meter.isEmpty) return { kind: "pps", equations: [[ANSWER, []]] };
  const whole = seriesFor(model.start[0], [model.start[1]]);
  for (let task = tasks.pop(); task; task = tasks.pop()) task();
  const counted = whole.announced.filter(({ end }) => end === GAINED);
  return {
    kind: "pps",
    equations: [[ANSWER, counted.map(({ name }) => ["1", [name]])], ...equationsFor(counted, made)],
  };
}

/** Those that the roots depend on. */
function equationsFor(roots: readonly Unknown[], made: readonly Unknown[]): Equations["equations"] {
  const needed = new Set(roots);
  const factorsOf = (key: string): string[] => (key === "" ? [] : key.split(" "));
  for (const { terms } of needed)
    for (const key of terms.keys()) for (const name of factorsOf(key)) needed.add(made[Number(name.slice(1))]!);
  return made
    .filter((unknown) => needed.has(unknown))
    .map(({ name, terms }) => [name, [...terms].map(([key, weight]) => [weight.toString(), factorsOf(key)])]);
}
