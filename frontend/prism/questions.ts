/** From the syntax of a measure to what it asks. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import type { Network } from "../network/network.js";
import { constantValue } from "../network/terms.js";
import { chanceQuestion, hasWindow } from "../../query/formulas.js";
import { discountOf, isProbability } from "../../query/kinds.js";
import { quantileOf } from "../../query/quantiles.js";
import type { Asked, CostName, Formula, Query, Question, Window } from "../../query/syntax.js";
import { typedIn } from "./expressions.js";
import { FormulaReader } from "./formulas.js";
import type { Bounds, Measure, Node } from "./syntax.js";

const BARS_NOTE = '"||" is read as in Storm: the value is conditional on the right side, as with "given"';

export class QuestionReader {
  readonly formulas: FormulaReader;

  constructor(
    private readonly network: Network,
    private readonly limits: Limits,
  ) {
    this.formulas = new FormulaReader(network, limits, (bounds) => this.window(bounds));
  }

  read(measure: Measure): Asked {
    const question = this.question(measure);
    const threshold = this.threshold(measure.threshold, isProbability({ question }));
    const asked: Asked = {
      question,
      ...(threshold && { threshold }),
      ...(measure.optimum && { optimum: measure.optimum }),
      ...(measure.given?.byBars && { notes: [BARS_NOTE] }),
    };
    const { quantile, at } = measure;
    return quantile ? { question: quantileOf(quantile.variable, quantile.extreme, asked, at()) } : asked;
  }

  private question(measure: Measure): Question {
    if (measure.op === "A" || measure.op === "E") {
      if (measure.given) throw new InputError(`${measure.op} takes no condition`, measure.at());
      return { kind: "quantified", quantifier: measure.op, path: this.probability(measure) };
    }
    if (measure.op === "S") return { kind: "steady", states: this.formulas.state(measure.path!, "the condition of S") };
    return measure.op === "P" ? this.probability(measure) : this.expectation(measure);
  }

  private number(node: Node, what: string): Fraction {
    const value = constantValue(typedIn(this.network, this.limits)(node, "real", what), what, node.at);
    if (value.sign < 0) throw new InputError(`${what} cannot be negative, but it is ${value}`, node.at());
    return value;
  }

  private whole(node: Node, what: string): Fraction {
    const value = this.number(node, what);
    if (value.den !== 1n) throw new InputError(`${what} must be a whole number, but it is ${value}`, node.at());
    return value;
  }

  /** A number of steps, or in a ctmc a time. */
  private time(node: Node): Fraction {
    const { type } = this.network;
    if (type === "ma") throw new InputError("a bound on time is not supported on a Markov automaton", node.at());
    return type === "ctmc" ? this.number(node, "a bound on time") : this.whole(node, "a bound on steps");
  }

  private threshold(threshold: Measure["threshold"], isChance: boolean): Query["threshold"] {
    if (!threshold) return undefined;
    const { bound: node } = threshold;
    if (node.kind === "name" && node.name === "inf" && !this.network.named("inf"))
      return { op: threshold.op, bound: "inf" };
    const bound = this.number(node, "a threshold");
    if (isChance && bound.compare(Fraction.ONE) > 0)
      throw new InputError(`a probability cannot be compared with ${bound}, which is above 1`, node.at());
    return { op: threshold.op, bound: bound.toString() };
  }

  private cost(node: Node | undefined): CostName | undefined {
    if (!node) return undefined;
    return node.kind === "label" ? node.name : Number(this.whole(node, "the number of a reward structure").num);
  }

  private refuseOnCtmc(what: string, { at }: Pick<Node, "at">): void {
    if (this.network.type === "ma") throw new InputError(`${what} is not supported on a Markov automaton`, at());
    if (this.network.type === "ctmc") throw new InputError(`${what} is not supported on a ctmc`, at());
  }

  /** The φ of `F φ`. */
  private target(node: Node, what: string): Formula {
    if (node.kind !== "temporal" || node.op !== "F")
      throw new InputError(`${what} must have the form F target; other paths are not supported`, node.at());
    if (node.bounds) throw new InputError(`a bound in ${what} is not supported`, node.bounds.at());
    return this.formulas.state(node.right, `the target of ${what}`);
  }

  private given({ given }: Measure): { given?: Formula } {
    return given ? { given: this.target(given.path, "a condition") } : {};
  }

  private probability(measure: Measure): Question {
    const formula = this.formulas.path(measure.path!);
    if (!measure.given) return chanceQuestion(formula);
    if (hasWindow(formula)) throw new InputError("a bound in a conditional probability is not supported", measure.at());
    return { kind: "probability", formula, ...this.given(measure) };
  }

  /** Whether the formula is co-safe is for the reduction to say. */
  private awaiting(path: Node, cost: { cost?: CostName }): Question {
    if (path.kind === "temporal" && path.op === "F" && path.bounds)
      throw new InputError("a bound in an expectation is not supported on its outermost F", path.bounds.at());
    const formula = this.formulas.path(path);
    if (formula.kind === "eventually") return { kind: "expected", ...cost, target: formula.operand };
    return { kind: "cosafe", ...cost, formula };
  }

  private window({ cost, countsSteps, from, to, at, variable }: Bounds): Window {
    if (cost || countsSteps) this.refuseOnCtmc(`a bound on ${cost ? "a reward" : "steps"}`, { at });
    const end = ({ bound, strict }: NonNullable<Bounds["to"]>): NonNullable<Window["to"]> => ({
      bound: variable ?? (cost ? this.number(bound, "a bound") : this.time(bound)).toString(),
      strict,
    });
    return { ...(cost && { cost: this.cost(cost) }), ...(from && { from: end(from) }), ...(to && { to: end(to) }) };
  }

  private expectation(measure: Measure): Question {
    const { op, path, steps, at } = measure;
    const name = this.cost(measure.cost) ?? (op === "R" ? "" : undefined);
    const cost = name === undefined ? {} : { cost: name };
    if (!path) {
      if (op !== "R")
        throw new InputError(
          `${measure.isAverage ? "S" : measure.instant ? "I" : "C"} goes only with R, not with ${op}`,
          at(),
        );
      if (measure.isAverage) return { kind: "average", cost: name! };
      if (measure.instant) return { kind: "instant", ...cost, time: this.time(measure.instant).toString() };
      if (measure.discount) {
        const factor = discountOf(this.number(measure.discount, "a discount"), measure.discount.at());
        return {
          kind: "discounted",
          ...cost,
          factor,
          ...(steps && { steps: this.whole(steps, "a bound on steps").toString() }),
        };
      }
      if (!steps) return { kind: "total", ...cost };
      return { kind: "cumulative", ...cost, steps: this.time(steps).toString() };
    }
    if (op !== "Var" && !measure.given) return this.awaiting(path, cost);
    const target = this.target(path, "an expectation");
    if (op !== "Var") return { kind: "expected", ...cost, target, ...this.given(measure) };
    this.refuseOnCtmc("a variance", measure);
    if (measure.given) throw new InputError("a conditional variance is not supported", at());
    return { kind: "variance", ...cost, target };
  }
}
