/** What the readers of the tools' logs share. Each result in a log is read, or refused with its line. */
import { InputError, orRefusal, type Place } from "../../../common/errors.js";
import type { Limits } from "../../../common/limits.js";
import type { Line } from "../../reading/lines.js";
import type { Context } from "../claims.js";
import { type Claimed, type Entry, type Origin, published, type Values } from "../entries.js";
import { claimOfTool, splitRemarks } from "../printed.js";

/** The reader of one tool's output. */
export interface Dialect {
  /** A line that only this tool prints. */
  readonly mark: RegExp;
  /** The first line of a run, after which nothing above holds any more. */
  readonly banner?: RegExp;
  read(run: readonly Line[], transcript: Transcript): void;
}

/** What a result is about. */
export interface Subject {
  readonly query?: string;
  readonly origin: Origin;
}

export const RESULT = /^Result(?: \((.*?)\))?:\s*(.*)$/;
export const NO_VALUE = "this result has no value";
export const NO_PROPERTY = "no property stands above this result";
export const BY_SIMULATION =
  "the interval of a simulation holds only with some confidence, so a correct tool misses now and then";

const LIKE_A_RESULT = /^Result\b|\bResult(?: \(.*\))?:/;

export const pairsIn = (list: string): Values =>
  Object.fromEntries([...list.matchAll(/([^\s,=]+)\s*=\s*([^\s,]+)/g)].map(([, name, value]) => [name!, value!]));

/** What follows each of these flags in a command line, without its quotes. */
export const argumentsOf = (flag: string, commandLine: string): string[] =>
  [...commandLine.matchAll(new RegExp(String.raw`(?:^|\s)--?(?:${flag})\s+(?:'([^']*)'|"([^"]*)"|(\S+))`, "g"))].map(
    ([, single, double, bare]) => single ?? double ?? bare!,
  );

export const constantsIn = (commandLine: string): Values =>
  pairsIn(argumentsOf("const|constants", commandLine).join(","));

/** The two sides of `Key: value`. */
export function fieldOf({ text }: Line): readonly [key: string, value: string] {
  const [, key = "", value = ""] = /^([A-Za-zα-ω. ]+):\s*(.*)$/.exec(text) ?? [];
  return [key, value];
}

/** A range says what the least and the greatest value are, which is more than that they lie between. */
function endsOfRange(query: string, value: string, remarks: readonly string[]): [string, string][] | undefined {
  const [, least, greatest] = /^\[([^,]+),([^,]+)\]$/.exec(value) ?? [];
  if (least === undefined || greatest === undefined) return undefined;
  const [, name = "", property = ""] = /^("[^"]*"\s*:\s*)?(.*)$/.exec(query)!;
  const filtered = /^filter\(\s*range\b(.*)$/.exec(property)?.[1];
  const inBraces = /^(.*)(?:\{min\}\s*\{max\}|\{max\}\s*\{min\})\s*\]$/.exec(property)?.[1];
  if ((filtered ?? inBraces) === undefined && !remarks.some((remark) => /^(?:range|approx)/.test(remark)))
    return undefined;
  const extreme = (op: string): string =>
    inBraces === undefined ? `filter(${op}${filtered ?? `, ${property}, "init")`}` : `${inBraces}{${op}} ]`;
  return [
    [name + extreme("min"), least.trim()],
    [name + extreme("max"), greatest.trim()],
  ];
}

export class Transcript {
  readonly entries: Entry[] = [];

  constructor(
    readonly limits: Limits,
    private readonly placeAt: (offset: number) => Place,
  ) {}

  refuse(line: Line, message: string): void {
    this.entries.push(new InputError(message, this.placeAt(line.offset)));
  }

  /** For a line that means nothing to its reader. */
  passOver(line: Line): void {
    if (LIKE_A_RESULT.test(line.text)) this.refuse(line, "this looks like a result, but not of a known form");
  }

  add(line: Line, { query, origin }: Subject, printed: string, claim: (context: Context) => Claimed): void {
    const place = this.placeAt(line.offset);
    const read = (): Entry => {
      const result = published(query, printed, claim({ limits: this.limits, place, mark: "." }), place);
      // In a log, what has no comparison in it is still no variable.
      return { ...result, ...(result.nameOnly && { query }), origin };
    };
    this.entries.push(orRefusal(read));
  }

  /** A value with its remarks in brackets. */
  addPrinted(line: Line, subject: Subject, printed: string): void {
    const { query, origin } = subject;
    const { value, remarks } = splitRemarks(printed);
    const ends = query === undefined || origin.states ? undefined : endsOfRange(query, value, remarks);
    if (printed === "") this.refuse(line, NO_VALUE);
    else if (!ends) this.add(line, subject, printed, (at) => claimOfTool(value, remarks, at));
    for (const [own, end] of ends ?? [])
      this.add(line, { query: own, origin }, end, (at) => claimOfTool(end, remarks, at));
  }
}
