/** Rules with no weight in brackets or in front: each has its weight last, or none has a weight. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import type { Source } from "../../model/source.js";
import { Numerals, Weight } from "../reading/weights.js";
import type { Grammar, Start } from "./grammar.js";
import type { Located } from "./production.js";
import { alternativesOf, judgeSigns, refuseSign, type WordedRule } from "./signs.js";

const NUMERAL = String.raw`[-+]?(?:\d+\/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\d+,\d+)`;
const LAST_WEIGHT = new RegExp(String.raw`^[;:@]?(${NUMERAL})$|^[(<{](${NUMERAL})[)>}]$`);
const SEPARATORS = [";", ":", ",", "@"];

export interface Alternative {
  readonly left: string;
  readonly words: readonly string[];
  readonly line: Located;
}

export function numeralIn(word = ""): string | undefined {
  const match = LAST_WEIGHT.exec(word);
  return match?.[1] ?? match?.[2];
}

/** `undefined` if the numbers are terminals. Whole numbers can be either, as in `Bit -> 0 | 1`. */
function lastNumerals(alternatives: readonly Alternative[], { options }: Grammar): string[] | undefined {
  const numerals = alternatives.map(({ words }) => numeralIn(words.at(-1)));
  const hasFraction = numerals.some((numeral) => numeral !== undefined && !/^[-+]?\d+$/.test(numeral));
  const without = alternatives[numerals.indexOf(undefined)];
  if (without && hasFraction) {
    const message = `this rule of ${cite(without.left)} needs a weight at its end, as others have; a terminal that is a number needs quotes`;
    throw new InputError(message, without.line.place());
  }
  if (without) return undefined;
  if (hasFraction || options.weights) return numerals as string[];
  const message =
    "every rule ends in a whole number: if these are weights, say --weights normalize, and if they are terminals, quote them";
  throw new InputError(message, alternatives[0]!.line.place());
}

export function addWithWeightsLast(
  alternatives: readonly Alternative[],
  numerals: readonly string[],
  grammar: Grammar,
): void {
  const known = new Numerals(grammar.options.limits);
  const separated = SEPARATORS.some((separator) => alternatives.every(({ words }) => words.at(-2) === separator));
  alternatives.forEach(({ left, words, line }, at) => {
    const weight = known.read(numerals[at]!, () => line.place());
    grammar.add({ left, right: words.slice(0, separated ? -2 : -1), weight, line });
  });
}

export function unbracketedSource(rules: readonly WordedRule[], grammar: Grammar, start?: Start): Source {
  const alternatives = rules.flatMap(({ left, words, line }) =>
    alternativesOf(words).map((own) => ({ left, words: own.map(({ text }) => text), line })),
  );
  const numerals = alternatives.length > 0 ? lastNumerals(alternatives, grammar) : undefined;
  if (!numerals) {
    judgeSigns(rules, grammar);
    // Beside quoted terminals, a bare sign looks like an operator, unless it joins two nonterminals as in `E + E`.
    if (rules.some(({ words }) => words.some(({ kind }) => kind === "quoted")))
      refuseSign(rules, /[n)] [?*+](?! n)(?![^\s|])/);
  }
  if (numerals) addWithWeightsLast(alternatives, numerals, grammar);
  else for (const { left, words, line } of alternatives) grammar.add({ left, right: words, weight: Weight.ONE, line });
  return grammar.source(numerals ? "rounded" : "uniform", start);
}
