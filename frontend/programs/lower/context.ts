/** What the lowering of every procedure shares: the arithmetic, the constants, and where things are in the source. */
import { InputError } from "../../../common/errors.js";
import type { Fraction } from "../../../common/fraction.js";
import type { Limits } from "../../../common/limits.js";
import type { ParseContext } from "../../../common/parsing.js";
import { constant } from "../ir.js";
import type { Language, Located } from "../syntax.js";
import { type Arithmetic, exactArithmetic, SYMBOL, type Typed } from "./arithmetic.js";
import { integerArithmetic, wordArithmetic } from "./words.js";

function arithmeticOf(language: Language, limits: Limits): Arithmetic {
  return language === "miniprob"
    ? wordArithmetic(limits)
    : exactArithmetic(language === "pray" ? "quotient" : "divide");
}

export class Context {
  /** pGCL's symbolic values. The first is that of a variable which nothing has set. */
  readonly symbols: string[] = [];
  readonly labels = new Set<string>();
  readonly costs = new Set<string>();
  readonly notes = new Set<string>();
  hasChoices = false;
  mayReject = false;
  private readonly used = new Set<string>();

  constructor(
    readonly language: Language,
    readonly source: ParseContext,
    private readonly constants: ReadonlyMap<string, Fraction>,
    readonly arithmetic = arithmeticOf(language, source.limits),
  ) {}

  /** The same names, with arithmetic in which nothing wraps. */
  withoutWrapping(): Context {
    const { language, source, constants } = this;
    return language === "miniprob" ? new Context(language, source, constants, integerArithmetic(source.limits)) : this;
  }

  refuse({ at }: Located, message: string): never {
    throw new InputError(message, at === undefined ? {} : this.source.locate(at));
  }

  note({ at = 0 }: Located, text: string): void {
    const { file, line } = this.source.locate(at);
    this.notes.add(`${file}:${line}: ${text}`);
  }

  /** Gives the place of `node` to an error that has none. */
  within<T>(node: Located, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError && error.place.line === undefined) this.refuse(node, error.message);
      throw error;
    }
  }

  isConstant(name: string): boolean {
    return this.constants.has(name) || this.symbols.includes(name);
  }

  /** The meaning of a name that no variable has. */
  constant(name: string): Typed {
    if (this.symbols.includes(name)) return { term: constant(BigInt(this.symbols.indexOf(name))), type: SYMBOL };
    const value = this.constants.get(name);
    if (!value)
      throw new InputError(`${name} is not declared; if it is a constant, give it with --const ${name}=VALUE`);
    this.used.add(name);
    return this.arithmetic.literal(value);
  }

  refuseUnusedConstants(): void {
    const unused = [...this.constants.keys()].find((name) => !this.used.has(name));
    if (unused === undefined) return;
    const known = this.used.size > 0 ? `its constants are ${[...this.used].join(", ")}` : "it has none";
    const { file } = this.source.locate(0);
    throw new InputError(`--const gives ${unused}, but the program has no such constant: ${known}`, { file });
  }
}
