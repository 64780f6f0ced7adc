/** Formats that ppcert does not read. They are named, since another reader would misread them or blame a detail. */
import { InputError } from "../../common/errors.js";
import type { Format } from "../../common/formats.js";

interface Foreign {
  readonly what: string;
  readonly extensions: readonly string[];
  /** `guess` is the format that the file would otherwise be taken for. */
  shows(sample: string, guess: Format | undefined): boolean;
  readonly remedy: string;
}

const AS_EBNF = "write its rules as .ebnf";

/** EBNF may part its alternatives with a slash too, and means the same by it. */
function isAbnf(sample: string, guess: Format | undefined): boolean {
  if (!/^[A-Za-z][\w-]*[ \t]*=/.test(sample)) return false;
  const unquoted = sample.replace(/"[^"\n]*"|'[^'\n]*'/g, '""');
  const own = /\s%[xdb][\dA-F]|^[\w-]+[ \t]*=\/|[=/][ \t]+\*[\w("]|\b1\*(?:ALPHA|DIGIT)\b/m;
  return own.test(unquoted) || (guess !== "ebnf" && /\s\/\s+""/.test(unquoted));
}

const FOREIGN: readonly Foreign[] = [
  {
    what: "an ANTLR grammar",
    extensions: ["g4"],
    shows: (sample) => /^(?:(?:lexer|parser)\s+)?grammar\s+\w+\s*;/.test(sample),
    remedy: AS_EBNF,
  },
  {
    what: "a Graphviz graph",
    extensions: ["dot", "gv"],
    shows: (sample) => /^(?:strict\s+)?(?:di)?graph(?:\s+(?:\w+|"[^"\n]*"))?\s*\{/i.test(sample),
    remedy: "write its edges as a .csv with the columns from, to and probability",
  },
  {
    what: "a nearley grammar",
    extensions: ["ne"],
    shows: (sample) => /^@(?:\{%|(?:builtin|include|lexer|preprocessor)\s)|\s\{%\s[^]{0,500}?%\}$/m.test(sample),
    remedy: AS_EBNF,
  },
  {
    what: "a Lark grammar",
    extensions: ["lark"],
    shows: (sample, guess) =>
      /^%(?:import|ignore)\s/m.test(sample) || (guess !== "csv" && /^\??start[ \t]*:(?![:=])/.test(sample)),
    remedy: AS_EBNF,
  },
  { what: "an ABNF grammar", extensions: ["abnf"], shows: isAbnf, remedy: AS_EBNF },
];

/** `sample` is the start of the file, without comments and indentation. */
export function refuseForeign(file: string, extension = "", sample: string, guess: Format | undefined): void {
  const found =
    FOREIGN.find(({ extensions }) => extensions.includes(extension)) ??
    FOREIGN.find((foreign) => foreign.shows(sample, guess));
  if (!found) return;
  const message = `this looks like ${found.what}, which ppcert does not read; ${found.remedy}, or name its format with --format`;
  throw new InputError(message, { file });
}
