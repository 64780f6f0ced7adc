/** What the explicit files of PRISM and Storm share: comments, a line of counts, and lines of transitions. */
import { cite, count } from "../../common/wording.js";
import { type Line, linesOf } from "../reading/lines.js";

export interface Records {
  /** The comments above the first record, where PRISM names the model's type or the reward. */
  readonly heading: readonly Line[];
  readonly first: Line | undefined;
  readonly rest: Iterable<Line>;
}

const isComment = ({ text }: Line): boolean => text.startsWith("#") || text.startsWith("//");

/** Of the whole text, or of a section of it. */
export function recordsOf(file: string, text: string, from = 0, to = text.length): Records {
  const [lines, heading] = [linesOf(file, text, text.slice(0, to), from), [] as Line[]];
  let next = lines.next();
  for (; !next.done && isComment(next.value); next = lines.next()) heading.push(next.value);
  function* rest(): Generator<Line> {
    for (const line of lines) if (!isComment(line)) yield line;
  }
  return { heading, first: next.value ?? undefined, rest: rest() };
}

export function* allRecords({ first, rest }: Records): Generator<Line> {
  if (first) yield first;
  yield* rest;
}

export interface Counts {
  readonly states: number;
  /** In a decision process. */
  readonly choices: number | undefined;
  readonly entries: number;
}

/** The numbers of a line such as `13 20`, or `13 15 20` with choices. */
export function countsIn(line: Line | undefined, hasChoices: boolean): Counts | undefined {
  const [, states, choices, entries] = /^(\d+)\s+(?:(\d+)\s+)?(\d+)$/.exec(line?.text ?? "") ?? [];
  if (states === undefined || hasChoices !== (choices !== undefined)) return undefined;
  return { states: Number(states), choices: hasChoices ? Number(choices) : undefined, entries: Number(entries) };
}

/** A wrong count most often means that the file was cut short. */
export function checkCount(header: Line, declared: number, found: number, noun: string): void {
  if (declared !== found) header.fail(`this line announces ${count(declared, noun)}, but the file has ${found}`);
}

type Visit = (source: string, choice: number, target: string, amount: string, action: string) => void;

/** Reads the lines of a matrix, of probabilities or of rewards. */
export class EntryReader {
  /** In PRISM's row form, each line is the next choice of its state. */
  private readonly rowsSeen = new Map<number, number>();

  constructor(private readonly hasChoices: boolean) {}

  /** `i j x`, or `i k j x` with a choice, perhaps with an action's name after it; or the row form `i x:j x:k`. */
  read(line: Line, visit: Visit): void {
    const usual = this.hasChoices ? null : /^(\d+) (\d+) (\S+)$/.exec(line.text);
    if (usual) return visit(usual[1]!, 0, usual[2]!, usual[3]!, "");
    const words = line.text.split(/\s+/);
    if (words[1]?.includes(":") || /^\d+$/.test(line.text)) return this.row(words, visit);
    const choice = this.hasChoices ? this.takeChoice(words, line) : 0;
    if (words.length < 3) line.fail("expected a state, the next state and a number", line.text.length);
    const [source, target, amount, after = ""] = words as [string, string, string, string?];
    if (/^[\d.]/.test(after) && !this.hasChoices)
      line.fail("this line has a choice, as in a decision process (MDP), but the first line announces a chain");
    if (after === "" || after.startsWith("#")) visit(source, choice, target, amount, "");
    else if (words.length === 4 && /^[\p{L}_[]/u.test(after)) visit(source, choice, target, amount, after);
    else visit(source, choice, target, words.slice(2).join(" "), "");
  }

  private takeChoice(words: string[], line: Line): number {
    if (words.length < 4) line.fail("expected a state, a choice, the next state and a number", line.text.length);
    const word = words.splice(1, 1)[0]!;
    if (!/^\d{1,9}$/.test(word)) line.failAt(word, `expected the number of a choice, but found ${cite(word)}`);
    return Number(word);
  }

  private row([source, ...entries]: string[], visit: Visit): void {
    const choice = this.rowsSeen.get(Number(source)) ?? 0;
    if (this.hasChoices) this.rowsSeen.set(Number(source), choice + 1);
    const shared = this.hasChoices && /^[\p{L}_[][^:]*$/u.test(entries.at(-1) ?? "") ? entries.pop()! : "";
    for (const entry of entries) {
      const [amount, target = "", action = shared] = entry.split(":");
      visit(source!, choice, target, amount!, action);
    }
  }
}
