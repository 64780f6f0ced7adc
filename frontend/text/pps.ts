/** `.pps`: a system of polynomial equations with non-negative coefficients. */
import type { Equations } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { appended, trimmed } from "../../common/lists.js";
import { showName } from "../../common/names.js";
import { Numbering } from "../../common/numbering.js";
import { cite, count, whatExists } from "../../common/wording.js";
import { RARE_OPTIONS, refuseOptions } from "../options.js";
import type { ReadOptions, Source } from "../source.js";
import { BAD_DIVISOR, Expressions, IDENTIFIER } from "./expressions.js";
import type { Term } from "./polynomial.js";
import { Scanner } from "./scanner.js";

/** The variable for a quotient is named after it, if that is short. */
const LONGEST_SPELLING = 40;

const NOWHERE = -1;

class SystemReader {
  private readonly variables = new Numbering();
  /** Offsets in the text, by the number of the variable. */
  private readonly firstSeen: number[] = [];
  private readonly definedAt: number[] = [];
  private readonly expressions: Expressions;
  readonly equations: Equations["equations"] = [];
  /** The equations of the variables that stand for quotients, by name. */
  readonly reciprocals = new Map<string, [string, string[]][]>();

  constructor(private readonly scanner: Scanner) {
    this.expressions = new Expressions(scanner, {
      named: (name, offset) => this.variables.names[this.variable(name, offset)]!,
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
    for (const name of this.reciprocals.keys()) {
      const offset = this.firstSeen[this.variables.find(name)];
      if (offset !== undefined) scanner.fail(`rename the variable ${cite(name)}: a quotient needs that name`, offset);
    }
    this.expressions.constants.refuseUnused();
  }

  private variable(name: string, offset: number): number {
    const variable = this.variables.numberOf(name);
    if (variable === this.firstSeen.length) {
      this.firstSeen.push(offset);
      this.definedAt.push(NOWHERE);
    }
    return variable;
  }

  /** 1/(c - P) is the least y with y = 1/c + (P/c) y: the geometric series, which is infinite from P = c on. */
  private reciprocal(divisor: readonly Term[], offset: number): string {
    const constant = Fraction.sum(
      divisor.filter(({ factors }) => factors.length === 0).map(({ weight }) => weight.value),
    );
    const subtracted = divisor.filter(({ factors }) => factors.length > 0);
    if (constant.sign <= 0 || subtracted.some(({ weight }) => weight.sign > 0)) this.scanner.fail(BAD_DIVISOR, offset);
    const shown = subtracted.map(({ weight, factors }) => [weight.value.neg(), ...factors.map(showName)].join("*"));
    const spelling = `1/(${[constant, ...shown].join("-")})`;
    const name = spelling.length <= LONGEST_SPELLING ? spelling : `quotient ${this.reciprocals.size + 1}`;
    this.reciprocals.set(name, [
      [Fraction.ONE.div(constant).toString(), []],
      ...subtracted.map(({ weight, factors }): [string, string[]] => [
        weight.value.neg().div(constant).toString(),
        [...factors, name],
      ]),
    ]);
    return name;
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
    let terms: [string, string[]][] = [];
    for (const { weight, factors } of this.expressions.sum()) {
      const { sign } = weight;
      if (sign < 0) {
        const term = cite([weight.text, ...factors].join(" * "));
        scanner.fail(`the equation of ${cite(name)} has the negative term ${term}`, start);
      }
      if (sign > 0) terms = appended(terms, [weight.text, factors]);
    }
    this.equations.push([this.variables.names[variable]!, trimmed(terms)]);
  }

  private refuseUndefined(): void {
    const lacking = this.definedAt.indexOf(NOWHERE);
    if (lacking === -1) return;
    const [name, firstSeen] = [this.variables.names[lacking]!, this.firstSeen[lacking]!];
    if (this.expressions.constants.get(name))
      this.scanner.fail(`the constant ${cite(name)} is used before it is declared`, firstSeen);
    const known = this.equations.map(([variable]) => variable);
    const isProduct = known.some((left) => name.startsWith(left) && this.variables.find(name.slice(left.length)) >= 0);
    const hint = isProduct ? "put a space or * between the factors of a product" : whatExists("variables", known);
    this.scanner.fail(`the system has no equation for ${cite(name)}; ${hint}`, firstSeen);
  }
}

export function readPps(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a polynomial system", ["start", "weights", ...RARE_OPTIONS]);
  const { equations, reciprocals } = new SystemReader(new Scanner(text, options));
  const { file } = options;
  if (equations.length === 0) throw new InputError("the file has no equations", { file });
  const terms = equations.reduce((total, [, sum]) => total + sum.length, 0);
  return {
    kind: "system",
    summary: `${count(equations.length, "variable")}, ${count(terms, "term")}`,
    notes: [],
    labels: [],
    build({ labels }) {
      if (labels.length > 0) throw new InputError("a polynomial system has no runs; ask for a variable: x=?", { file });
      return { model: { kind: "pps", equations: equations.concat([...reciprocals]) }, outcomes: [] };
    },
  };
}
