/** The output of the Modest Toolset: mcsta, which computes, and modes, which simulates. */
import { InputError } from "../../../common/errors.js";
import { Fraction } from "../../../common/fraction.js";
import { cite } from "../../../common/wording.js";
import type { Line } from "../../reading/lines.js";
import { type Context, interval, numeralOf, showNumber } from "../claims.js";
import type { Claimed, Description, Origin, Tool, Values } from "../entries.js";
import { boundsInDoubles, claimOfTool, estimate, roundedAmong } from "../printed.js";
import { BY_SIMULATION, type Dialect, fieldOf, NO_VALUE, pairsIn, type Transcript } from "./transcript.js";

const TYPE = /^.*:model: info: .* is an? (\w+) model/;
const FILE = /^Analysis results for (.*)$/;
const PROPERTY = /^\+ Property (?:Property "(.*)"|(.*))$/;
const EXPANDED = /: info: Expanding variable "(.*)" into \d+ locations in automaton "(.*)"/;
const UNCONVERGED = /: warning: .* for property "(.*)" was aborted before convergence/;
/** The first of these that a property has is its result. */
const VALUE_KEYS = [/^(?:Result|Decision)$/, /^(?:Probability|Value|Estimated .*)$/];
const ONE_SIDED = "mcsta's bounds say only on which side of its value the truth lies; it is the value that is judged";

/** A `+ Property` with all the fields below it. */
interface Section {
  readonly heading: Line;
  readonly name: string;
  readonly constants: Values;
  readonly states?: number;
  readonly fields: Map<string, { readonly line: Line; readonly value: string }>;
}

type Reading = { readonly printed: string; readonly claim: (context: Context) => Claimed; readonly caveat?: string };

const fieldLike = ({ fields }: Section, key: RegExp): { line: Line; value: string } | undefined =>
  [...fields].find(([name]) => key.test(name))?.[1];

function endsOf(bounds: string, { place }: Context): [string, string] {
  const [, lower, upper] = /^[[(](\S+), (\S+)[\])]$/.exec(bounds) ?? [];
  if (lower === undefined || upper === undefined) throw new InputError(`${cite(bounds)} is not an interval`, place);
  return [lower, upper];
}

const withMiddle = (value: string, bounds: string, context: Context): Claimed => ({
  ...boundsInDoubles(...endsOf(bounds, context), context),
  middle: numeralOf(value, context),
});

/** A sound method claims its bounds. Plain value iteration has its value at one end, and no bound at the other. */
function computed(value: string, section: Section): Reading {
  const bounds = section.fields.get("Bounds")?.value;
  const point: Reading = { printed: value, claim: (at) => claimOfTool(value, [], at) };
  if (bounds === undefined || bounds === `[${value}, ${value}]`) return point;
  if ([`[${value}, 1]`, `[${value}, infinity)`, `[0, ${value}]`].includes(bounds))
    return { ...point, caveat: ONE_SIDED };
  return { printed: `${value} in ${bounds}`, claim: (at) => withMiddle(value, bounds, at) };
}

/** What a simulation says with some confidence. */
function statistical(value: string, section: Section): Reading | undefined {
  const bounds = fieldLike(section, /[Cc]onfidence interval$/)?.value;
  const [statement = "", epsilon] = ["Statement", "ε"].map((key) => section.fields.get(key)?.value);
  if (statement.startsWith("Aborted")) return undefined;
  if (bounds !== undefined) return { printed: `${value} in ${bounds}`, claim: (at) => withMiddle(value, bounds, at) };
  if (epsilon === undefined) return undefined;
  if (statement.includes("P(error > ε)"))
    return { printed: `${value} ± ${epsilon}`, claim: (at) => estimate(value, epsilon, at) };
  if (!statement.includes("P(error > εp̂)")) return undefined;
  const claim = (at: Context): Claimed => {
    const [middle, share] = [value, epsilon].map((text) => Fraction.tryParse(numeralOf(text, at)));
    return estimate(value, middle && share ? showNumber(middle.mul(share)) : "inf", at);
  };
  return { printed: `${value} (relative error ${epsilon})`, claim };
}

/** The best of some sampled schedulers bounds the optimum on one side only. */
function simulated(value: string, section: Section): Reading | undefined {
  const reading = statistical(value, section);
  const sampling = section.fields.get("Scheduler sampling")?.value;
  if (!reading || sampling === undefined) return reading && { ...reading, caveat: BY_SIMULATION };
  const side = /is an? (lower|upper) bound/.exec(sampling)?.[1];
  if (side === undefined) return undefined;
  const claim = (at: Context): Claimed => {
    const both = reading.claim(at);
    const { lower, upper } = both.kind === "interval" ? both : boundsInDoubles(value, value, at);
    return side === "lower" ? interval(lower, "inf", at) : interval("0", upper, at);
  };
  return {
    printed: `${reading.printed}, as ${side === "lower" ? "a lower" : "an upper"} bound`,
    claim,
    caveat: BY_SIMULATION,
  };
}

function sectionsIn(lines: readonly Line[], transcript: Transcript): Section[] {
  const sections: Section[] = [];
  let section: Section | undefined;
  let [constants, states]: [Values, number | undefined] = [{}, undefined];
  for (const line of lines) {
    const [key, value] = fieldOf(line);
    const [heading, quoted, bare] = PROPERTY.exec(line.text) ?? [];
    if (heading)
      sections.push((section = { heading: line, name: quoted ?? bare!, constants, states, fields: new Map() }));
    else if (/^Experiment\b/.test(line.text))
      [section, states, constants] = [
        undefined,
        undefined,
        pairsIn(line.text.replace(/\b(?:True|False)(?=,|$)/g, (word) => word.toLowerCase())),
      ];
    else if (line.text === "+ State space exploration") [section, states] = [undefined, undefined];
    else if (section && key !== "" && !section.fields.has(key)) section.fields.set(key, { line, value });
    else if (!section && key === "States" && /^\d+$/.test(value)) states = Number(value);
    else transcript.passOver(line);
  }
  return sections;
}

function read(lines: readonly Line[], transcript: Transcript): void {
  const all = (pattern: RegExp): RegExpExecArray[] =>
    lines.map(({ text }) => pattern.exec(text)).filter((found) => found !== null);
  const has = (pattern: RegExp): boolean => all(pattern).length > 0;
  const expanded = all(EXPANDED);
  const model: Description = {
    file: all(FILE)[0]?.[1],
    type: all(TYPE)[0]?.[1]!.toLowerCase(),
    variables: expanded.map(([, variable]) => variable!),
    modules: expanded.map(([, , automaton]) => automaton!),
    namesSome: true,
  };
  const tool: Tool = has(/^Simulation time:|^Estimated /)
    ? "modes"
    : has(/^\+ State space exploration/)
      ? "mcsta"
      : "Modest";
  const isOfOneScheduler = !/^[dc]tmc$/.test(model.type ?? "") && has(/using \w+ resolution of nondeterminism/);
  const unconverged = all(UNCONVERGED).map(([, name]) => name);

  for (const section of sectionsIn(lines, transcript)) {
    const { heading, name, constants, states } = section;
    const { line, value } = VALUE_KEYS.map((key) => fieldLike(section, key)).find(Boolean) ?? {
      line: heading,
      value: "",
    };
    const reading = line.text.startsWith("Estimated") ? simulated(value, section) : computed(value, section);
    const caveat = tool === "modes" ? BY_SIMULATION : reading?.caveat;
    const origin: Origin = { tool, model: { ...model, states }, constants, rounded: roundedAmong(constants), caveat };
    if (value === "" || value === "undecided") transcript.refuse(line, NO_VALUE);
    else if (unconverged.includes(name)) transcript.refuse(line, `${tool} was stopped, so this is not its result`);
    else if (isOfOneScheduler) transcript.refuse(line, "this result is about one scheduler, and not about the optimum");
    else if (!reading) transcript.refuse(line, "this estimate comes with no bound on its error, so it claims nothing");
    else transcript.add(line, { query: `"${name}"`, origin }, reading.printed, reading.claim);
  }
}

/** A run starts with its messages, or with its results if there are none. */
function runsIn(lines: readonly Line[]): Line[][] {
  const runs: Line[][] = [[]];
  let hasResults = false;
  for (const line of lines) {
    if (hasResults && (TYPE.test(line.text) || FILE.test(line.text))) {
      runs.push([]);
      hasResults = false;
    }
    hasResults ||= FILE.test(line.text);
    runs.at(-1)!.push(line);
  }
  return runs;
}

export const modest: Dialect = {
  mark: new RegExp([TYPE, FILE, PROPERTY].map(({ source }) => source).join("|")),
  banner: TYPE,
  read: (lines, transcript) => runsIn(lines).forEach((run) => read(run, transcript)),
};
