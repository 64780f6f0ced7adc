/** PRISM's output, and the lists that its `-exportresults` writes. */
import { cite } from "../../../common/wording.js";
import type { Line } from "../../reading/lines.js";
import type { Description, Origin, Tool, Values } from "../entries.js";
import { estimate, isPrintedAs, roundedAmong } from "../printed.js";
import { BY_SIMULATION, constantsIn, type Dialect, fieldOf, NO_PROPERTY, pairsIn, RESULT } from "./transcript.js";
import type { Subject, Transcript } from "./transcript.js";

const BANNER = /^PRISM(?:-games)?$/;
const PROPERTY = /^(?:(?:Parametric m|Exact m|M)odel checking|Simulating):\s+(.*)$/;
const MODEL_FILE = /^Parsing (?:PRISM |the )?model file "(.*)"/;
/** What may stand in `Result (...):`. Old versions name the quantity there. */
const QUANTITY = /^(?:m(?:in|ax)imum )?(?:probability|expected .*)$/;
/** The header of a list: the constants that have a range, with tabs or commas. */
const HEADER = /^(?:\w+[\t,])*Result$/;
/** Above it may stand the property: before a colon, or quoted as a cell of CSV. */
const HEADING = /^(?!Exporting )(.*):$|^"(.*)"$/;

/** Of these two switches, the last one counts. */
const isFairBy = (command: string): boolean =>
  /^--?fair$/.test(command.match(/(?<!\S)--?(?:no)?fair(?!\S)/g)?.at(-1) ?? "");

/** The start of a list. With commas and no property above, it is an ordinary table. */
export const PRISM_LIST =
  /^Result\n|^(?:\w+\t)+Result\n(?:(?:[-\d./E]+|true|false)\t)+[^\t\n]+$|^".*"\n(?:\w+,)+Result\n(?:[-\d]|true|false)/m;

class PrismRun {
  private query?: string;
  private model: Description = {};
  private constants: Values = {};
  private propertyConstants: Values = {};
  /** The constants as they were typed. Elsewhere they are rounded. */
  private typed: Values = {};
  private tool: Tool = "PRISM";
  /** Why no result of this run can be judged. */
  private obstacle?: string;
  private isFair?: boolean;
  private confidence?: readonly [middle: string, radius: string];
  /** The list that is being read. */
  private list?: { readonly query?: string; readonly separator: string; readonly columns: readonly string[] };
  private above = "";

  constructor(private readonly transcript: Transcript) {}

  read(line: Line): void {
    if (!this.readList(line) && !this.readResult(line)) this.readDetail(line);
    this.above = line.text;
  }

  private origin(ranged: Values = {}): Origin {
    const wasTyped = (name: string, printed: string): boolean =>
      Object.hasOwn(this.typed, name) && isPrintedAs(this.typed[name]!, printed, this.transcript.limits);
    const unrounded = (values: Values): Values =>
      Object.fromEntries(
        Object.entries(values).map(([name, text]) => [name, wasTyped(name, text) ? this.typed[name]! : text]),
      );
    const [constants, propertyConstants] = [
      unrounded({ ...this.constants, ...ranged }),
      unrounded(this.propertyConstants),
    ];
    const all = { ...constants, ...propertyConstants };
    const rounded = roundedAmong(all).filter((name) => !wasTyped(name, all[name]!));
    // A list follows the runs, so the last count of states is not that of each row.
    const model = this.list ? { ...this.model, states: undefined } : this.model;
    return { tool: this.tool, model, constants, propertyConstants, rounded, isFair: this.isFair };
  }

  private add(line: Line, subject: Subject, printed: string): void {
    const { transcript, confidence } = this;
    if (this.obstacle) return transcript.refuse(line, this.obstacle);
    const isSimulated = confidence !== undefined || printed.includes(" with probability ");
    const origin = { ...subject.origin, ...(isSimulated && { caveat: BY_SIMULATION }) };
    if (!confidence) return transcript.addPrinted(line, { ...subject, origin }, printed);
    transcript.add(line, { ...subject, origin }, confidence.join(" ± "), (at) => estimate(...confidence, at));
  }

  private readList(line: Line): boolean {
    const { text } = line;
    if (HEADER.test(text) && !text.startsWith("Property,")) {
      const [, plain, quoted] = HEADING.exec(this.above) ?? [];
      const separator = text.includes(",") ? "," : "\t";
      this.list = {
        query: plain ?? quoted?.replaceAll('""', '"'),
        separator,
        columns: text.split(separator).slice(0, -1),
      };
      return true;
    }
    if (/:$|^".*"$|^-+$/.test(text) || PROPERTY.test(text)) this.list = undefined;
    if (!this.list) return false;
    const { query, separator, columns } = this.list;
    const cells = text.split(separator);
    const ranged = Object.fromEntries(columns.map((name, i) => [name, cells[i] ?? ""]));
    // A range is printed with a comma, and without quotes.
    const value = cells.slice(columns.length).join(separator);
    if (cells.length === columns.length + 1 || /^\[.*\]$/.test(value))
      this.add(line, { query, origin: this.origin(ranged) }, value);
    else this.transcript.refuse(line, "this row does not fit the header of its table");
    return true;
  }

  private readResult(line: Line): boolean {
    const [, about, printed] = RESULT.exec(line.text) ?? [];
    if (printed === undefined) return false;
    const { query, transcript } = this;
    if (about !== undefined && !QUANTITY.test(about))
      transcript.refuse(line, `this result is ${cite(about)}, and it is not known which states that means`);
    else if (query === undefined) transcript.refuse(line, NO_PROPERTY);
    else this.add(line, { query, origin: this.origin() }, printed);
    [this.query, this.confidence, this.propertyConstants] = [undefined, undefined, {}];
    return true;
  }

  private describe(facts: Description): void {
    this.model = { ...this.model, ...facts };
  }

  private readDetail(line: Line): void {
    const [key, value] = fieldOf(line);
    const [query, file] = [PROPERTY.exec(line.text)?.[1], MODEL_FILE.exec(line.text)?.[1]];
    const names = value.match(/\S+/g) ?? [];
    if (query !== undefined) [this.query, this.confidence, this.propertyConstants] = [query, undefined, {}];
    else if (file !== undefined) this.model = { file };
    else if (key === "Command line")
      [this.typed, this.obstacle, this.isFair] = [constantsIn(value), undefined, isFairBy(value)];
    // A file of settings can ask for fairness too.
    else if (line.text.startsWith("Doing conversion for fairness")) this.isFair = true;
    else if (key === "Generator")
      this.obstacle = `this result is about a model that ${cite(value)} made, and not about a file`;
    else if (line.text === "PRISM-games") this.tool = line.text;
    else if (key === "Type") this.describe({ type: this.model.type ?? value.toLowerCase() });
    else if (key === "Modules") this.describe({ modules: names });
    else if (key === "Variables") this.describe({ variables: names });
    else if (key === "States" && /^\d+ \(\d+ initial\)$/.test(value))
      this.describe({ states: this.model.states ?? Number(names[0]) });
    else if (key === "Model constants") this.setConstants(pairsIn(value));
    else if (key === "Property constants") this.propertyConstants = pairsIn(value);
    else if (key === "Simulation result details") {
      const [, middle, radius] = /confidence interval is (\S+) \+\/- ([^\s,]+)/.exec(value) ?? [];
      if (middle && radius) this.confidence = [middle, radius];
    } else this.transcript.passOver(line);
  }

  /** Other values make another model, whose states are yet to be counted. */
  private setConstants(constants: Values): void {
    if (JSON.stringify(constants) !== JSON.stringify(this.constants)) this.describe({ states: undefined });
    this.constants = constants;
  }
}

export const prism: Dialect = {
  mark: new RegExp(`${BANNER.source}|^(?:Command line|Type|Model constants): |${PROPERTY.source}|${MODEL_FILE.source}`),
  banner: BANNER,
  read(lines, transcript) {
    const run = new PrismRun(transcript);
    for (const line of lines) run.read(line);
  },
};
