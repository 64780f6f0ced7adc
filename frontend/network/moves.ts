/** Commands in compiled form. */
import { Fraction } from "../../common/fraction.js";
import { groupBy } from "../../common/maps.js";
import { showSum } from "../../common/wording.js";
import type { Compiler, Values } from "./compiler.js";
import { type Transfer, writerCode } from "./frames.js";
import type { Command } from "./network.js";
import { type Code, type Numbers, ONE, ZERO } from "./numbers.js";
import { Fault } from "./runtime.js";

const SUM_TOLERANCE = Fraction.decimal(1n, -5);

/** The levels of all assignments, in ascending order. */
export function levelsOf(commands: readonly Command[]): number[] {
  const assignments = commands.flatMap(({ outcomes }) => outcomes).flatMap((outcome) => outcome.assignments);
  return [...new Set(assignments.map(({ level }) => level ?? 0))].sort((a, b) => a - b);
}

export class Move {
  /** For each outcome, its probability or its rate, as `weigh` left it. */
  readonly weights: Int32Array;
  /** Their sum. */
  mass: Code = ZERO;
  /** A sum of probabilities that was close to 1, and was rescaled. */
  rescaled?: Fraction;
  /** For each outcome and each level, its assignments. */
  readonly writes: readonly (readonly (Transfer | undefined)[])[];

  private readonly numbers: Numbers;
  private readonly hasRates: boolean;
  private readonly isConstant: boolean;
  private readonly rate: (values: Values) => Code;
  private readonly evaluate: (values: Values, weights: Int32Array) => void;
  private weighedAt = -1;

  constructor(
    readonly command: Command,
    isTimed: boolean,
    levels: readonly number[],
    compiler: Compiler,
  ) {
    const { outcomes, rate } = command;
    this.numbers = compiler.numbers;
    this.weights = new Int32Array(outcomes.length);
    this.hasRates = isTimed && !rate;
    this.isConstant = outcomes.every(({ weight }) => weight.kind === "literal") && (!rate || rate.kind === "literal");
    const weights = outcomes.map(({ weight }, place) => `w[${place}]=${compiler.coded(weight)};`);
    const writes = outcomes.map(({ assignments }) => {
      const byLevel = groupBy(assignments, ({ level }) => level ?? 0);
      return `[${levels.map((level) => (byLevel.has(level) ? writerCode(compiler, byLevel.get(level)!) : "undefined"))}]`;
    });
    [this.rate, this.evaluate, this.writes] = compiler.link<[Move["rate"], Move["evaluate"], Move["writes"]]>(
      `[(v) => ${rate ? compiler.coded(rate) : ONE}, (v,w) => {${weights.join("")}}, [${writes.join()}]]`,
    );
  }

  /** `visit` counts the states looked at, so that a command is weighed once in each. */
  weigh(values: Values, visit: number): void {
    if (this.weighedAt === visit || (this.isConstant && this.weighedAt >= 0)) return;
    const { numbers, weights } = this;
    const rate = this.checked(this.rate(values), "rate");
    this.mass = rate;
    if (rate !== ZERO) {
      this.evaluate(values, weights);
      let sum = ZERO;
      for (const weight of weights)
        sum = numbers.add(sum, this.checked(weight, this.hasRates ? "rate" : "probability"));
      if (this.hasRates) this.mass = sum;
      else if (sum !== ONE || rate !== ONE) this.scale(sum, rate);
    }
    this.weighedAt = visit;
  }

  private checked(weight: Code, noun: string): Code {
    if (!this.numbers.isNegative(weight)) return weight;
    throw new Fault(`the ${noun} ${showSum(this.numbers.valueOf(weight))} is negative`, this.command.at);
  }

  private scale(sum: Code, mass: Code): void {
    const { numbers, weights } = this;
    if (sum !== ONE) {
      const value = numbers.valueOf(sum);
      if (value.sub(Fraction.ONE).abs().compare(SUM_TOLERANCE) > 0)
        throw new Fault(`the probabilities sum to ${showSum(value)}, not 1`, this.command.at);
      this.rescaled ??= value;
    }
    const factor = numbers.div(mass, sum);
    for (let place = 0; place < weights.length; place++) weights[place] = numbers.mul(weights[place]!, factor);
  }
}
