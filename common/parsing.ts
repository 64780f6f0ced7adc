/** Runs a compiled grammar, and turns its failures into input errors. */
import { InputError, type Place, placeAt } from "./errors.js";
import { type Limits, pastLimit } from "./limits.js";

type Parse = (input: string, options?: Record<string, unknown>) => unknown;

export interface ParseContext {
  readonly limits: Limits;
  /** The place of an offset in the parsed text. */
  readonly locate: (offset: number) => Place;
}

export function inFile(file: string, text: string, limits: Limits): ParseContext {
  return { limits, locate: (offset) => placeAt(file, text, offset) };
}

/** A limit can be raised past what the stack holds, and patterns run out of it on a word of many megabytes. */
export function withinStack<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new InputError("something here is too long or nested too deeply to read", { file });
  }
}

function offsetOf(error: unknown): number | undefined {
  return (error as { location?: { start?: { offset?: number } } }).location?.start?.offset;
}

/** Space is allowed nearly everywhere, so it is left out of what was expected. */
function messageOf(error: unknown): string {
  const { message, expected, found } = error as Error & { expected?: { description?: string }[]; found?: string };
  const wanted = expected?.filter(({ description }) => description !== "space") ?? [];
  const { buildMessage } = (error as Error).constructor as { buildMessage?: (...parts: unknown[]) => string };
  const text = wanted.length > 0 && buildMessage ? buildMessage(wanted, found) : message;
  return text.replace(/^Expected/, "expected").replace(/\.$/, "");
}

/** Later passes recurse on the tree, so its depth is checked here without recursion. Arrays add no depth. */
function nodeBelow(tree: unknown, limit: number): { at?: number } | undefined {
  const pending: [unknown, number][] = [[tree, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth] = next;
    if (typeof node !== "object" || node === null) continue;
    if (depth > limit && !Array.isArray(node)) return node;
    for (const child of Object.values(node)) pending.push([child, Array.isArray(node) ? depth : depth + 1]);
  }
  return undefined;
}

/** The grammar's actions must build a `Tree`. */
export function parseWith<Tree>(parse: Parse, text: string, context: ParseContext, startRule?: string): Tree {
  const tooDeep = (at = 0): InputError => pastLimit(context.limits, "nesting", "nested too deeply", context.locate(at));
  let tree: unknown;
  try {
    tree = parse(text, startRule === undefined ? {} : { startRule });
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    const offset = offsetOf(error);
    if (offset === undefined) throw error;
    throw new InputError(messageOf(error), context.locate(offset));
  }
  const deep = nodeBelow(tree, context.limits.nesting);
  if (deep) throw tooDeep(deep.at);
  return tree as Tree;
}
