/** A file line by line, for the formats that have one record to a line. */
import { InputError, type Place, placeAt } from "../../common/errors.js";

export class Line {
  /** `text` has no blanks at either end, and starts at `offset` in `whole`. */
  constructor(
    readonly text: string,
    readonly offset: number,
    private readonly file: string,
    private readonly whole: string,
  ) {}

  /** The place of the character at `index` in `text`. */
  place(index = 0): Place {
    return placeAt(this.file, this.whole, this.offset + index);
  }

  /** The place of a word of this line, or else of the first text that spells it. */
  placeOf(word: string): Place {
    const whole = [...this.text.matchAll(/\S+/g)].find(([found]) => found === word);
    return this.place(whole?.index ?? Math.max(0, this.text.indexOf(word)));
  }

  failAt(word: string, message: string): never {
    throw new InputError(message, this.placeOf(word));
  }

  fail(message: string, index = 0): never {
    throw new InputError(message, this.place(index));
  }
}

/** The lines that are not blank. `text` may be `whole` cut short, or with some characters replaced, such as line breaks. */
export function* linesOf(file: string, whole: string, text = whole, from = 0): Generator<Line, void> {
  for (let start = from; start < text.length;) {
    const found = text.indexOf("\n", start);
    const end = found === -1 ? text.length : found;
    const indented = text.slice(start, end).trimEnd();
    const trimmed = indented.trimStart();
    if (trimmed !== "") yield new Line(trimmed, start + indented.length - trimmed.length, file, whole);
    start = end + 1;
  }
}

/** Like `placeAt`, for a file in which every record needs its place. It is quick when the offsets rise. */
export function placesIn(file: string, text: string): (offset: number) => Place {
  let [line, start] = [1, 0];
  return (offset) => {
    if (offset < start) [line, start] = [1, 0];
    let end = text.indexOf("\n", start);
    for (; end !== -1 && end < offset; end = text.indexOf("\n", start)) [line, start] = [line + 1, end + 1];
    return { file, line, column: offset - start + 1, excerpt: text.slice(start, end === -1 ? undefined : end) };
  };
}
