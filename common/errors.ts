/** Where in the user's input something is. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The text of that line, to be shown with a marker under the column. */
  readonly excerpt?: string;
}

/** A fault that the user can mend: wrong usage, bad input, or input past a limit. Anything else thrown is a bug. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    message: string,
    readonly place: Place = {},
  ) {
    super(message);
  }
}

/** What `--strict` refuses. It is about the source, and so never a fault of a certificate. */
export class Doubt extends InputError {
  constructor(doubts: readonly string[], place?: Place) {
    super(`--strict allows no doubt: ${doubts.join("; ")}`, place);
  }
}

/** A value was given for a name that the model does not have. */
export class UnknownConstant extends InputError {
  constructor(
    readonly constant: string,
    message: string,
    place: Place,
  ) {
    super(message, place);
  }
}

/** For work on one of several things, where a refusal must not hide the others. */
export function orRefusal<T>(work: () => T): T | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** The place of the character at `offset` in `text`. */
export function placeAt(file: string, text: string, offset: number): Place {
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const end = text.indexOf("\n", offset);
  let line = 1;
  for (let at = text.indexOf("\n"); at !== -1 && at < start; at = text.indexOf("\n", at + 1)) line++;
  return { file, line, column: offset - start + 1, excerpt: text.slice(start, end === -1 ? undefined : end) };
}

export const OUT_OF_MEMORY =
  "ran out of memory, so there is no verdict; raise the limit with NODE_OPTIONS=--max-old-space-size=MB";

/** Undefined for a bug. A string or an array that outgrows what Node can hold is none. */
export function asInputError(error: unknown): InputError | undefined {
  if (error instanceof InputError) return error;
  const tooLarge = /Invalid (?:string|array|typed array) length|maximum (?:\w+ )?size|allocation failed/i;
  if (!(error instanceof RangeError) || !tooLarge.test(error.message)) return undefined;
  return new InputError(`ran out of memory, so there is no verdict: ${error.message}`);
}
