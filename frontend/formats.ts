/** How to tell the formats of model files apart. */
import { InputError } from "../common/errors.js";
import { type Format, FORMATS } from "../common/formats.js";

const OTHER_EXTENSIONS = new Map<string | undefined, Format>([
  ["pm", "prism"],
  ["nm", "prism"],
  ["sm", "prism"],
]);

const SAMPLED = 200_000;
const SAMPLED_LINE = 500;
const NAME = String.raw`(?:"(?:[^"\\\n]|\\.)*"|[^\s"]+)`;
const WEIGHT = String.raw`[\d.][\d.eE+/-]*`;

/** Marks of each format in a file's first lines, less comments and indentation. The first that fits decides. */
const MARKS: readonly (readonly [Format, RegExp])[] = [
  ["drn", /^@(?:type|nr_states|model)\b/m],
  ["prism", /^module[ \t]+[\p{L}_][\p{L}\d_]*(?:$|[ \t]+[\p{L}_][\p{L}\d_]*[ \t]*:[ \t]*(?:\[|bool|int))/mu],
  ["pomc", /^(?:probabilistic query|program) *:/m],
  ["tra", /^(?:(?:dtmc|ctmc|mdp|ma)\n\d|\d+(?:[ \t]+\d+){1,2}\n\d+[ \t]+\d+[ \t])/i],
  [
    "ppda",
    new RegExp(
      String.raw`^(?:start[ \t]+${NAME}[ \t]+(?!--?>)${NAME} *;?$|(?![\d.])${NAME}[ \t]+${NAME}[ \t]+(?:\[[^\]\n]*\][ \t]*)?(?:--?>|→)[^'\n]*$)`,
      "m",
    ),
  ],
  ["pcfg", new RegExp(String.raw`^(?:%start\b|(?:${WEIGHT}[ \t]+)?\S+?[ \t]*(?:--?>|→))`, "m")],
  // A left side is no number, or a matrix would pass.
  ["gr", new RegExp(String.raw`^${WEIGHT}[ \t]+(?![\d.,%eE+/-]*\d[.%]?[,;]?(?:\s|$))\S`)],
  ["pray", /^(?:void|int|bool)\s+\w+\s*\(/m],
  ["pgcl", /:=|^(?:proc|nat|while|skip)\b(?! *=)|\}\s*\[/m],
  ["pps", new RegExp(String.raw`^(?:const\s[^\n]*\n)*${NAME}[ \t]*=`)],
];

function formatOfContent(text: string): Format | undefined {
  if (/^\s*\{/.test(text) && /[{,]\s*"jani-version"\s*:/.test(text)) return "jani";
  if (/^\s*# Transitions\b/.test(text) && /^# (?:States|Labels|Reward structure)\b/m.test(text)) return "pexp";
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
  const sample = lines.filter((line) => line !== "").join("\n");
  return MARKS.find(([, mark]) => mark.test(sample))?.[0];
}

/** The extension decides, whatever its case and before any `.gz`. For an unknown one the content does. */
export function detectFormat(file: string, text: string): Format {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(file.toLowerCase())?.[1];
  const format = FORMATS.find((name) => name === extension) ?? OTHER_EXTENSIONS.get(extension) ?? formatOfContent(text);
  if (format) return format;
  if (text.trim() === "") throw new InputError("the file is empty", { file });
  if (/^\s*\{\s*"/.test(text))
    throw new InputError("this is JSON, not a model; ppcert check reads certificates", { file });
  throw new InputError(`cannot tell the format of this file; name it with --format ${FORMATS.join("|")}`, { file });
}
