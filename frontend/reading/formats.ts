/** How to tell the formats of model files apart. */
import { ARCHIVE_HEADING } from "../../common/archive-text.js";
import { InputError } from "../../common/errors.js";
import { type Format, FORMATS } from "../../common/formats.js";
import { refuseForeign } from "./foreign.js";

const OTHER_EXTENSIONS = new Map<string | undefined, Format>([
  ["pm", "prism"],
  ["nm", "prism"],
  ["sm", "prism"],
]);

/** People give these extensions to files in other formats too, whose marks then count for more. */
const LOOSE_EXTENSIONS = new Map<string | undefined, { readonly usual: Format; readonly others: readonly Format[] }>([
  ["cfg", { usual: "cfg", others: FORMATS.filter((format) => format !== "csv") }],
  ["bnf", { usual: "bnf", others: ["pcfg", "gr"] }],
  ["ebnf", { usual: "ebnf", others: ["gr"] }],
  ["json", { usual: "json", others: ["jani", "csv"] }],
  ["tsv", { usual: "csv", others: ["ppda", "pcfg", "gr", "tra", "drn"] }],
]);

const SAMPLED = 200_000;
const SAMPLED_LINE = 500;
const NAME = String.raw`(?:"(?:[^"\\\n]|\\.)*"|[^\s"]+)`;
const WEIGHT = String.raw`[\d.][\d.eE+/-]*`;

const LEADING_COMMENTS = String.raw`^(?:(?:\/\*(?:(?!\*\/)[^])*\*\/|\(\*(?:(?!\*\))[^])*\*\)|;[^\n]*(?=\n))\s*)*`;
const NUMBERS_ONLY = /^[\d.,%eE+/\s-]*$/;

/** Its lines of counts and of transitions differ in length, and the rows of a matrix do not. */
function isTra(sample: string): boolean {
  if (/^(?:dtmc|ctmc|mdp|ma)\n\d/i.test(sample)) return true;
  const [first = [], second = []] = sample.split("\n", 2).map((line) => line.split(/\s+/));
  const numbersHeadIt = first.every((word, at) => Number(word) === at + Number(first[0])) && Number(first[0]) < 2;
  const isMatrix = numbersHeadIt && sample.split("\n").length === first.length + 1 && second[0] === first[0];
  return /^\d+(?:[ \t]+\d+){1,2}\n(?:\d+[ \t]+\d+|-)[ \t]/.test(sample) && second.length > first.length && !isMatrix;
}

/** A weight comes first, but a table of numbers is no grammar, even under a title. */
function isGr(sample: string): boolean {
  const [first = "", ...rest] = sample.split("\n");
  const hasNames = (line: string): boolean => !NUMBERS_ONLY.test(line) || /\s[eE](?:\s|$)/.test(line);
  const startsRule = new RegExp(String.raw`^${WEIGHT}[ \t]+\S`);
  return startsRule.test(sample) && hasNames(first) && (rest.length === 0 || rest.some(hasNames));
}

/** Marks of each format in a file's first lines, less comments and indentation. The first that fits decides. */
const MARKS: readonly (readonly [Format, Pick<RegExp, "test">])[] = [
  ["json", /^(?:```\w*\n)?\{\s*"/],
  ["drn", /^@(?:type|nr_states|model)\b/m],
  ["prism", /^module[ \t]+[\p{L}_][\p{L}\d_]*(?:$|[ \t]+[\p{L}_][\p{L}\d_]*[ \t]*:[ \t]*(?:\[|bool|int))/mu],
  ["csv", /^"?sep=\S"?\n/i],
  ["pomc", /^(?:probabilistic query|program) *:/m],
  ["tra", { test: isTra }],
  ["bnf", new RegExp(String.raw`${LEADING_COMMENTS}<[^<>\n]+>\s*:?:=`)],
  ["ebnf", new RegExp(String.raw`${LEADING_COMMENTS}(?:\[\w+\]\s*)?[\p{L}_][\p{L}\d_. -]*\s*::=|^\(\*`, "u")],
  [
    "ppda",
    new RegExp(
      String.raw`^(?:start[ \t]+(?!--?>|→)${NAME}[ \t]+(?!--?>)${NAME} *;?$|(?![\d.])${NAME}[ \t]+${NAME}[ \t]+(?:\[[^\]\n]*\][ \t]*)?(?:--?>|→)[^'\n]*$)`,
      "m",
    ),
  ],
  ["pcfg", new RegExp(String.raw`^(?:%start\b|(?:${WEIGHT}[ \t]+)?\S+?[ \t]*(?:--?>|→))`, "m")],
  ["gr", { test: isGr }],
  ["pray", /^(?:void|int|bool)\s+\w+\s*\(/m],
  ["pgcl", /:=|^(?:proc|nat|while|skip)\b(?! *=)|\}\s*\[/m],
  [
    "ebnf",
    new RegExp(
      String.raw`${LEADING_COMMENTS}[\p{L}_<][\p{L}\d_> -]*=(?:[^"=|{[]|"[^"\n]*"(?!,))*(?:[|{[]|"[^"\n]*",)`,
      "u",
    ),
  ],
  ["pps", new RegExp(String.raw`^(?:const\s[^\n]*\n)*${NAME}[ \t]*=`)],
  ["csv", /^(?![{["]\s*[{["])[^\n]*[ \t,;|][.\d][\d.eE+/-]* ?%?[ \t,;|\]]*$|^[\d.]+[,;\t][\d.]+[,;\t]/m],
];

function sampleOf(text: string): string {
  const lines = text
    .slice(0, SAMPLED)
    .split("\n")
    .map((line) =>
      line
        .trim()
        .slice(0, SAMPLED_LINE)
        .replace(/(?:^|\s)(?:#|\/\/).*/, "")
        .trimEnd(),
    );
  return lines.filter((line) => line !== "").join("\n");
}

function formatOfContent(text: string): Format | undefined {
  if (/[{,]\s*"jani-version"\s*:/.test(text)) return "jani";
  if (/^\s*\[\s*\[\s*[\d.]/.test(text)) return "csv";
  if (/^\s*# Transitions\b/.test(text) && /^# (?:States|Labels|Reward structure)\b/m.test(text)) return "pexp";
  const sample = sampleOf(text);
  return MARKS.find(([, mark]) => mark.test(sample))?.[0];
}

/** The extension decides, whatever its case and before any `.gz`. For an unknown one, and for UMB, the content does. */
export function detectFormat(file: string, text: string): Format {
  if (text.startsWith(ARCHIVE_HEADING)) return "umb";
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(file.toLowerCase())?.[1];
  const loose = LOOSE_EXTENSIONS.get(extension);
  const named = FORMATS.find((name) => name === extension) ?? OTHER_EXTENSIONS.get(extension);
  if (named && !loose) return named;
  const shown = formatOfContent(text);
  const format = !loose || (shown && loose.others.includes(shown)) ? shown : loose.usual;
  refuseForeign(file, extension, sampleOf(text).replace(new RegExp(LEADING_COMMENTS), ""), format);
  if (format) return format;
  if (text.trim() === "") throw new InputError("the file is empty", { file });
  throw new InputError(`cannot tell the format of this file; name it with --format ${FORMATS.join("|")}`, { file });
}
