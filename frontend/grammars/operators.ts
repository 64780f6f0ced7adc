/** Groups, options and repetitions, each as a helper with rules of its own. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { refuseOptions } from "../reading/options.js";
import { Weight } from "../reading/weights.js";
import type { Grammar } from "./grammar.js";
import type { GrammarSymbol, Located } from "./production.js";

const EVEN_CHANCE = Fraction.of(1, 2);

export type Sequence = readonly GrammarSymbol[];

export class Operators {
  private readonly chance: Fraction;
  tossesCoins = false;
  private copied = 0;

  constructor(private readonly grammar: Grammar) {
    const { repeat = EVEN_CHANCE, file } = grammar.options;
    if (repeat.sign < 0 || repeat.compare(Fraction.ONE) >= 0)
      throw new InputError(`--repeat must be at least 0 and less than 1, but is ${repeat}`, { file });
    this.chance = repeat;
  }

  /** One of the alternatives, each as likely as the others. */
  oneOf(alternatives: readonly Sequence[], line: Located): Sequence {
    if (alternatives.length === 1) return alternatives[0]!;
    const [left, weight] = [this.grammar.declareHelper(line), Weight.of(Fraction.of(1, alternatives.length))];
    for (const right of alternatives) this.grammar.add({ left, right, weight, line });
    return [left];
  }

  /** `x?`, `x*` or `x+`. */
  postfix(operator: string, body: Sequence, line: Located): Sequence {
    const { grammar, chance } = this;
    const left = grammar.declareHelper(line);
    grammar.add({ left, right: operator === "?" ? body : [...body, left], weight: Weight.of(chance), line });
    grammar.add({ left, right: [], weight: Weight.of(Fraction.ONE.sub(chance)), line });
    this.tossesCoins = true;
    return operator === "+" ? [...this.times(1, body, line), left] : [left];
  }

  times(count: number, body: Sequence, line: Located): Sequence {
    const { limits } = this.grammar.options;
    const length = count * Math.max(body.length, 1);
    this.copied += length;
    if (length > limits.degree) throw pastLimit(limits, "degree", "this repeats too many symbols", line.place());
    if (this.copied > limits.states) throw pastLimit(limits, "states", "too many symbols are repeated", line.place());
    return Array.from({ length: count }, () => body).flat();
  }

  /** Says what was assumed, once all rules are read. */
  finish(): void {
    const { options, remarks } = this.grammar;
    if (!this.tossesCoins) return refuseOptions(options, "a grammar without options or repetitions", ["repeat"]);
    const pointer = options.repeat ? "" : "; --repeat changes that";
    remarks.notes.push(`an option is taken, and a repetition goes on, with probability ${this.chance}${pointer}`);
  }
}
