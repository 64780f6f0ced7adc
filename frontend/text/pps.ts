/** `.pps`: a system of polynomial equations with non-negative coefficients. */
import type { Equations } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { showName } from "../../common/names.js";
import { Numbering } from "../../common/numbering.js";
import { cite, count, whatExists } from "../../common/wording.js";
import { termsIn } from "../../model/encoding/index.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { BAD_DIVISOR, Expressions, IDENTIFIER } from "./expressions.js";
import type { Term } from "./polynomial.js";
import { Scanner } from "./scanner.js";

/** The variable for a quotient is named after it, if that is short. */
const LONGEST_SPELLING = 40;

const NOWHERE = -1;

class SystemReader {
  /** Numbered as they are met. The model numbers them by their equations. */
  private readonly variables = new Numbering();
  private readonly weights = new Numbering();
  /** Offsets in the text, by the number of the variable. */
  private readonly firstSeen: number[] = [];
  private readonly definedAt: number[] = [];
  readonly expressions: Expressions;
  /** The file's own equations: the variable of each, and its side in the packed form. */
  private readonly defined: number[] = [];
  readonly sides: number[][] = [];
  /** The sides of the variables that stand for quotients. */
  private readonly reciprocals = new Map<number, number[]>();

  constructor(private readonly scanner: Scanner) {
    this.expressions = new Expressions(scanner, {
      named: (name, offset) => this.variable(name, offset),
      reciprocal: (divisor, offset) => this.reciprocal(divisor, offset),
    });
    while (scanner.nextStatement()) {
      const start = scanner.at;
      const name = scanner.name(IDENTIFIER) ?? scanner.expected("an equation such as x = 1/2 + x^2/2");
      if (name === "const" && scanner.peek() !== "=") this.expressions.declareConstants();
      else this.equation(name, start);
      if (!scanner.atStatementEnd()) scanner.expected("an operator or the end of the line");
    }
    this.refuseUndefined();
    for (const variable of this.reciprocals.keys()) {
      const [name, offset] = [this.nameOf(variable), this.firstSeen[variable]!];
      if (offset !== NOWHERE) scanner.fail(`rename the variable ${cite(name)}: a quotient needs that name`, offset);
    }
    this.expressions.constants.refuseUnused();
  }

  /** It renumbers the sides where they stand, so call it once. */
  intoModel(): Equations {
    const order = this.defined.concat([...this.reciprocals.keys()]);
    const sides = this.sides.concat([...this.reciprocals.values()]);
    const positions = new Int32Array(order.length);
    order.forEach((variable, position) => (positions[variable] = position));
    for (const side of sides)
      for (let at = 0; at < side.length; at++) if (side[at]! >= 0) side[at] = positions[side[at]!]!;
    return {
      kind: "pps",
      equations: [],
      packed: { variables: order.map(this.nameOf), weights: this.weights.names, sides },
    };
  }

  private readonly nameOf = (variable: number): string => this.variables.names[variable]!;

  private startOfTerm(weight: string): number {
    return -1 - this.weights.numberOf(weight);
  }

  /** `offset` is where the file names it, if it does. */
  private variable(name: string, offset = NOWHERE): number {
    const variable = this.variables.numberOf(name);
    if (variable === this.firstSeen.length) {
      this.firstSeen.push(offset);
      this.definedAt.push(NOWHERE);
    } else if (this.firstSeen[variable] === NOWHERE) this.firstSeen[variable] = offset;
    return variable;
  }

  /** 1/(c - P) is the least y with y = 1/c + (P/c) y: the geometric series, which is infinite from P = c on. */
  private reciprocal(divisor: readonly Term[], offset: number): number {
    const constant = Fraction.sum(
      divisor.filter(({ factors }) => factors.length === 0).map(({ weight }) => weight.value),
    );
    const subtracted = divisor.filter(({ factors }) => factors.length > 0);
    if (constant.sign <= 0 || subtracted.some(({ weight }) => weight.sign > 0)) this.scanner.fail(BAD_DIVISOR, offset);
    const shown = subtracted.map(({ weight, factors }) =>
      [weight.value.neg(), ...factors.map(this.nameOf).map(showName)].join("*"),
    );
    const spelling = `1/(${[constant, ...shown].join("-")})`;
    const own = this.variable(spelling.length <= LONGEST_SPELLING ? spelling : `quotient ${this.reciprocals.size + 1}`);
    const scaled = (value: Fraction): number => this.startOfTerm(value.div(constant).toString());
    this.reciprocals.set(own, [
      scaled(Fraction.ONE),
      ...subtracted.flatMap(({ weight, factors }) => [scaled(weight.value.neg()), ...factors, own]),
    ]);
    return own;
  }

  private equation(name: string, start: number): void {
    const { scanner } = this;
    scanner.expect("=");
    if (this.expressions.constants.get(name))
      scanner.fail(`${cite(name)} has an equation, so it cannot also be a constant`, start);
    const variable = this.variable(name, start);
    const earlier = this.definedAt[variable]!;
    if (earlier !== NOWHERE)
      scanner.fail(`${cite(name)} already has an equation, on line ${scanner.place(earlier).line}`, start);
    this.definedAt[variable] = start;
    scanner.peekPastLines();
    const side: number[] = [];
    for (const { weight, factors } of this.expressions.sum()) {
      const { sign } = weight;
      if (sign < 0) {
        const term = cite([weight.text, ...factors.map(this.nameOf)].join(" * "));
        scanner.fail(`the equation of ${cite(name)} has the negative term ${term}`, start);
      }
      if (sign === 0) continue;
      side.push(this.startOfTerm(weight.text));
      for (const factor of factors) side.push(factor);
    }
    this.defined.push(variable);
    // A copy has no spare room.
    this.sides.push(side.slice());
  }

  private refuseUndefined(): void {
    const lacking = this.definedAt.findIndex((at, variable) => at === NOWHERE && this.firstSeen[variable] !== NOWHERE);
    if (lacking === -1) return;
    const [name, firstSeen] = [this.nameOf(lacking), this.firstSeen[lacking]!];
    if (this.expressions.constants.get(name))
      this.scanner.fail(`the constant ${cite(name)} is used before it is declared`, firstSeen);
    const known = this.defined.map(this.nameOf);
    const isProduct = known.some(
      (left) => name.startsWith(left) && this.variables.find(name.slice(left.length)) !== undefined,
    );
    const hint = isProduct ? "put a space or * between the factors of a product" : whatExists("variables", known);
    this.scanner.fail(`the system has no equation for ${cite(name)}; ${hint}`, firstSeen);
  }
}

/** Apart from the source, which lives long, so that the reader's tables do not. */
function read(text: string, options: ReadOptions): { model: Equations } & Pick<Source, "summary" | "constants"> {
  const reader = new SystemReader(new Scanner(text, options));
  const { sides } = reader;
  if (sides.length === 0) throw new InputError("the file has no equations", { file: options.file });
  return {
    summary: `${count(sides.length, "variable")}, ${count(termsIn(sides), "term")}`,
    model: reader.intoModel(),
    constants: reader.expressions.constants.all(),
  };
}

export function readPps(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a polynomial system", ["start", "weights", ...RARE_OPTIONS]);
  const { model, summary, constants } = read(text, options);
  const { file } = options;
  return {
    kind: "system",
    summary,
    constants,
    notes: [],
    labels: [],
    build({ labels }) {
      if (labels.length > 0) throw new InputError("a polynomial system has no runs; ask for a variable: x=?", { file });
      return { model, outcomes: [] };
    },
  };
}
