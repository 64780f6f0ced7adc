/** Refuses brackets that are nested past the limit, before a parser recurses into them. */
import { pastLimit } from "../../common/limits.js";
import type { ParseContext } from "../../common/parsing.js";
import type { Language } from "./syntax.js";

/** Comments and quoted names are matched too, so that the brackets in them are passed over. */
const TOKENS: Record<Language, RegExp> = {
  pray: /[()[\]{}]|"[^"\n]*"|#.*/g,
  pgcl: /[()[\]{}]|"[^"\n]*"|#.*|\/\/.*|\/\*[^]*?(?:\*\/|$)/g,
  miniprob: /[()[\]{}]|"[^"\n]*"|\/\/.*|\/\*[^]*?(?:\*\/|$)/g,
};

export function checkBrackets(language: Language, text: string, { limits, locate }: ParseContext): void {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(TOKENS[language])) {
    if (")]}".includes(token)) depth--;
    if ("([{".includes(token) && ++depth > limits.nesting) {
      throw pastLimit(limits, "nesting", "brackets are nested too deeply", locate(index));
    }
  }
}
