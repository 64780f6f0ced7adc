/** Expands the `include = "file";` directives of a `.pomc` file, and remembers where each part came from. */
import { posix } from "node:path";
import { InputError, placeAt } from "../../common/errors.js";
import { pastLimit } from "../../common/limits.js";
import type { ParseContext } from "../../common/parsing.js";
import type { ReadOptions } from "../../model/source.js";

/** Comments and quoted names are matched too, so that a directive inside one is passed over. */
const DIRECTIVE = /\/\/.*|\/\*[^]*?(?:\*\/|$)|(?<![\w.:])include\s*=\s*"([^"\n]+)"\s*;|"[^"\n]*"/g;
/** What a directive counts for against the limit on bytes, so that small files cannot multiply for long. */
const BYTES_PER_INCLUDE = 4096;

interface Part {
  readonly file: string;
  readonly text: string;
  /** Its offsets in its own file and in the expansion. */
  readonly from: number;
  readonly start: number;
}

export function expandIncludes(main: string, options: ReadOptions): ParseContext & { readonly text: string } {
  const { limits } = options;
  const parts: Part[] = [];
  let [expanded, includes] = ["", 0];

  /** `chain` holds the paths, from the main file's folder, of the files that are open. */
  function expand(file: string, text: string, chain: readonly string[]): void {
    let from = 0;
    const copyUpTo = (end: number): void => {
      parts.push({ file, text, from, start: expanded.length });
      expanded += text.slice(from, end);
    };
    for (const { 0: directive, 1: written, index } of text.matchAll(DIRECTIVE)) {
      if (written === undefined) continue;
      copyUpTo(index);
      from = index + directive.length;
      const path = posix.isAbsolute(written) ? written : posix.join(posix.dirname(chain.at(-1)!), written);
      const place = placeAt(file, text, index);
      if (chain.includes(path)) throw new InputError(`${written} includes itself`, place);
      if (chain.length > limits.nesting) throw pastLimit(limits, "nesting", "includes are nested too deeply", place);
      const included = options.readSibling(path);
      if (included === undefined) throw new InputError(`the included file ${written} cannot be found`, place);
      if (expanded.length + included.length + ++includes * BYTES_PER_INCLUDE > limits.bytes) {
        throw pastLimit(limits, "bytes", "the file is too large with its includes", place);
      }
      expand(posix.isAbsolute(path) ? path : posix.join(posix.dirname(options.file), path), included, [...chain, path]);
      // It may end in a line comment.
      expanded += "\n";
    }
    copyUpTo(text.length);
  }

  expand(options.file, main, [posix.basename(options.file)]);
  return {
    text: expanded,
    limits,
    locate(offset) {
      const { file, text, from, start } = parts.findLast((part) => part.start <= offset)!;
      return placeAt(file, text, Math.min(from + offset - start, text.length));
    },
  };
}
