/** `.json`: the names of its nonterminals tell whose grammar it is. */
import { refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { readFuzzingBook } from "./fuzzing-book.js";
import { JsonRules } from "./json-rules.js";
import { readTracery } from "./tracery.js";

export function readJsonGrammar(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a grammar", ["const", "props", "transpose"]);
  const rules = new JsonRules(text, options);
  return rules.all.some(({ left }) => /^<.*>$/.test(left)) ? readFuzzingBook(rules) : readTracery(rules);
}
