/** The output of PRISM, Storm and POPACheck. Each result in it is read, or refused with its line. */
import { InputError, orRefusal, type Place } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import { type Line, linesOf, placesIn } from "../reading/lines.js";
import { type Claimed, type Context, type Entry, type Origin, published, type ResultsOptions } from "./claims.js";
import { claimOfTool, estimate, isPrintedAs, roundedBounds, splitRemarks } from "./printed.js";

const PRISM_PROPERTY = /^(?:(?:Parametric m|Exact m|M)odel checking|Simulating):\s+(.*)$/;
const STORM_PROPERTY = /^Model checking property\s+(.*?)(?: ?\.\.\.)?$/;
const RESULT = /^Result(?: \((.*?)\))?:\s*(.*)$/;
const LIKE_A_RESULT = /^Result\b|\bResult(?: \(.*\))?:/;
/** What may stand in `Result (...):` for a result about the start. Old versions of PRISM name the quantity there. */
const ABOUT_THE_START = /^(?:(?:for )?initial states?|(?:m(?:in|ax)imum )?(?:probability|expected .*))$/;
const OTHER_STATES = /^for '(.*)' states$/;
/** PRISM's -exportresults: the property and a colon, this header, and a row for each value of the constants. */
const TABLE_HEADER = /^(?:\w+\t)*Result$/;
const NEW_RUN = /^(?:PRISM|Storm(?:-\w+)? \d.*)$/;

const MARKS = [
  /^[^\S\n]*(?:Result(?: \(.*\))?:|Floating Point Result:|Model checking(?::| property) |Result\n)/m,
  /^(?:\w+\t)+Result\n(?:(?:[-\d./E]+|true|false)\t)+[^\t\n]+$/m,
];

export const isLog = (text: string): boolean => MARKS.some((mark) => mark.test(text));

const pairsIn = (list: string): Record<string, string> =>
  Object.fromEntries([...list.matchAll(/([^\s,=]+)\s*=\s*([^\s,]+)/g)].map(([, name, value]) => [name!, value!]));

/** Storm has its constants only in the command line that it repeats, and PRISM has them unrounded only there. */
function constantsIn(commandLine: string): Record<string, string> {
  const flags = commandLine.matchAll(/(?:^|\s)--?const(?:ants)?\s+(?:['"]([^'"]*)['"]|(\S+))/g);
  return pairsIn([...flags].map(([, quoted, bare]) => quoted ?? bare).join(","));
}

/** A range says what the least and the greatest value are, which is more than that they lie between. */
function endsOfRange(query: string, value: string, remarks: readonly string[]): [string, string][] | undefined {
  const [, least, greatest] = /^\[([^,]+),([^,]+)\]$/.exec(value) ?? [];
  if (least === undefined || greatest === undefined) return undefined;
  const [, name = "", property = ""] = /^("[^"]*"\s*:\s*)?(.*)$/.exec(query)!;
  const filtered = /^filter\(\s*range\b(.*)$/.exec(property)?.[1];
  if (filtered === undefined && !remarks.some((remark) => /^(?:range|approx)/.test(remark))) return undefined;
  const rest = filtered ?? `, ${property}, "init")`;
  return [
    [`${name}filter(min${rest}`, least.trim()],
    [`${name}filter(max${rest}`, greatest.trim()],
  ];
}

class Log {
  readonly entries: Entry[] = [];
  private readonly placeAt: (offset: number) => Place;
  /** The property that waits for its result, and all else that is known about it. */
  private query?: string;
  private origin: Origin = { tool: "other" };
  /** The constants as PRISM's user typed them. */
  private typed: Readonly<Record<string, string>> = {};
  private isFair = false;
  private confidence?: readonly [middle: string, radius: string];
  /** POPACheck prints one result in several forms, and may put it on the lines below `Result:`. */
  private answered = false;
  private pending?: Line;
  private lowerBound?: string;
  /** The constants of the exported table that is being read. */
  private columns?: string[];
  private above = "";

  constructor(
    text: string,
    private readonly options: ResultsOptions,
  ) {
    this.placeAt = placesIn(options.file, text);
  }

  read(line: Line): void {
    if (!this.readTable(line) && !this.readProperty(line) && !this.readResult(line)) this.readDetail(line);
    this.above = line.text;
  }

  /** The lines that could still give the last `Result:` a value are past. */
  close(): void {
    if (this.pending) this.refuse(this.pending, "this result has no value");
    [this.pending, this.lowerBound] = [undefined, undefined];
  }

  private unrounded(list: string): Record<string, string> {
    const exact = ([name, printed]: [string, string]): [string, string] => {
      const typed = Object.hasOwn(this.typed, name) ? this.typed[name]! : printed;
      return [name, isPrintedAs(typed, printed, this.options.limits) ? typed : printed];
    };
    return Object.fromEntries(Object.entries(pairsIn(list)).map(exact));
  }

  private refuse(line: Line, message: string): void {
    this.entries.push(new InputError(message, this.placeAt(line.offset)));
  }

  private add(line: Line, printed: string, claim: (context: Context) => Claimed, query = this.query): void {
    const context: Context = { limits: this.options.limits, place: this.placeAt(line.offset), mark: "." };
    const read = (): Entry => {
      const result = published(query, printed, claim(context), context);
      // In a log, what has no comparison in it is still no variable.
      return { ...result, ...(result.nameOnly && { query }), origin: this.origin };
    };
    if (this.isFair) this.refuse(line, "this result is about fair schedulers only (-fair), which is not supported");
    else this.entries.push(orRefusal(read));
    [this.answered, this.pending] = [true, undefined];
  }

  private addPrinted(line: Line, printed: string): void {
    const { query, confidence } = this;
    const { value, remarks } = splitRemarks(printed);
    const ends = query === undefined || this.origin.states ? undefined : endsOfRange(query, value, remarks);
    if (ends) for (const [own, end] of ends) this.add(line, end, (at) => claimOfTool(end, remarks, at), own);
    else if (confidence) this.add(line, confidence.join(" ± "), (at) => estimate(...confidence, at));
    else this.add(line, printed, (at) => claimOfTool(value, remarks, at));
  }

  private readTable(line: Line): boolean {
    const cells = line.text.split("\t");
    if (TABLE_HEADER.test(line.text)) {
      this.columns = cells.slice(0, -1);
      this.query = /^(?!Exporting ).*:$/.test(this.above) ? this.above.slice(0, -1) : undefined;
      return true;
    }
    if (/:$|^-+$/.test(line.text) || PRISM_PROPERTY.test(line.text) || NEW_RUN.test(line.text))
      this.columns = undefined;
    if (!this.columns) return false;
    const { origin } = this;
    const ranged = Object.fromEntries(this.columns.map((name, i) => [name, cells[i] ?? ""]));
    this.origin = { tool: "other", constants: { ...origin.constants, ...ranged } };
    if (cells.length === this.columns.length + 1) this.addPrinted(line, cells.at(-1)!);
    else this.refuse(line, "this row does not fit the header of its table");
    this.origin = origin;
    return true;
  }

  private readProperty({ text }: Line): boolean {
    const ofStorm = STORM_PROPERTY.exec(text)?.[1];
    const query = ofStorm ?? PRISM_PROPERTY.exec(text)?.[1];
    if (query === undefined) return false;
    this.close();
    [this.query, this.confidence] = [query, undefined];
    const { constants, modelType } = this.origin;
    this.origin = { tool: ofStorm === undefined ? "other" : "storm", constants, modelType };
    return true;
  }

  private readResult(line: Line): boolean {
    const [, about, printed] = RESULT.exec(line.text) ?? [];
    if (printed === undefined) return false;
    this.close();
    const states = OTHER_STATES.exec(about ?? "")?.[1];
    this.origin = { ...this.origin, states };
    if (about !== undefined && states === undefined && !ABOUT_THE_START.test(about))
      this.refuse(line, `this result is ${cite(about)}, and it is not known which states that means`);
    else if (printed === "") [this.pending, this.answered] = [line, false];
    else this.addPrinted(line, printed);
    if (!this.pending) [this.query, this.confidence] = [undefined, undefined];
    return true;
  }

  private readDetail(line: Line): void {
    const [, key, value = ""] = /^([A-Za-z ]+):\s*(.*)$/.exec(line.text) ?? [];
    const { origin, answered, lowerBound } = this;
    if (NEW_RUN.test(line.text))
      [this.origin, this.query, this.typed, this.isFair] = [{ tool: "other" }, undefined, {}, false];
    else if (key === "Command line") [this.typed, this.isFair] = [constantsIn(value), /\s--?fair\b/.test(value)];
    else if (key === "Type" && /^(?:[DC]TMC|MDP)$/.test(value))
      this.origin = { ...origin, modelType: value.toLowerCase() };
    else if (key === "Model constants") this.origin = { ...origin, constants: this.unrounded(value) };
    else if (key === "Property constants") this.origin = { ...origin, propertyConstants: this.unrounded(value) };
    else if (key === "Command line arguments") this.origin = { ...origin, constants: constantsIn(value) };
    else if (key === "Simulation result details") {
      const [, middle, radius] = /confidence interval is (\S+) \+\/- ([^\s,]+)/.exec(value) ?? [];
      if (middle && radius) this.confidence = [middle, radius];
    } else if (key === "Query") {
      this.close();
      this.answered = false;
    } else if (key === "Floating Point Result") {
      if (!answered) this.add(line, value, (at) => claimOfTool(value, [], at));
    } else if (key === "Lower bound" && !answered) this.lowerBound = value;
    else if (key === "Upper bound" && !answered && lowerBound !== undefined)
      this.add(line, `[${lowerBound}, ${value}]`, (at) => roundedBounds(lowerBound, value, at));
    else if (LIKE_A_RESULT.test(line.text)) this.refuse(line, "this looks like a result, but not of a known form");
  }
}

export function readLog(text: string, options: ResultsOptions): Entry[] {
  const log = new Log(text, options);
  for (const line of linesOf(options.file, text)) log.read(line);
  log.close();
  return log.entries;
}
