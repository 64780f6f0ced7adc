/** Sorts the transitions that were read into rows, one for each choice, and makes each row sum to 1. */
import { InputError } from "../../common/errors.js";
import { accumulate, sortByKey } from "../../common/int-groups.js";
import type { Finite } from "../../model/finite.js";
import { pastLimit } from "../../common/limits.js";
import { cite, listNames } from "../../common/wording.js";
import { refuseOptions } from "../reading/options.js";
import { Balancer, rescale, Sum, Weight, type WeightRule } from "../reading/weights.js";
import { type Chain, ONE } from "./chain.js";

export interface Matrix extends Pick<Finite, "firstChoice" | "firstRule" | "weight" | "target"> {
  /** For each rule, a place in the chain's `actions`. */
  readonly action: Int32Array;
  /** For each rule, where the file has it. */
  readonly mark: Int32Array;
  /** In continuous time, for each state, the place of the sum of its rates. The weights are then the jump chain's. */
  readonly exitRate?: Int32Array;
  /** The choices whose weights sum to less than 1. */
  readonly lossy: Set<number>;
  /** How many the file has, without the loops that were added. */
  readonly writtenChoices: number;
  readonly writtenRules: number;
}

export interface Conventions {
  readonly weights: WeightRule;
  /** It ends the refusal of a bad sum. */
  readonly caveat: string;
  /** Whether it is usual to leave out the loop of an absorbing state. */
  readonly omitsLoops: boolean;
}

export const EXPORTED: Conventions = { weights: "rounded", caveat: "", omitsLoops: false };

/** For each state, one place late, how many choices the file gives it. */
function choiceCounts(chain: Chain): Int32Array {
  const [source, choice] = [chain.transitions.source.toArray(), chain.transitions.choice.toArray()];
  const counts = new Int32Array(chain.size + 1);
  let total = 0;
  for (let at = 0; at < source.length; at++) {
    const more = choice[at]! + 1 - counts[source[at]! + 1]!;
    if (more <= 0) continue;
    counts[source[at]! + 1]! += more;
    total += more;
    if (total > source.length) throw skippedChoice(chain, source[at]!, chain.transitions.mark.toArray()[at]!);
  }
  return counts;
}

const skippedChoice = (chain: Chain, state: number, mark: number): InputError =>
  new InputError(`the choices of state ${state} are not numbered 0, 1, 2 and so on`, chain.locate(mark));

/** A state without transitions gets a loop. Gives the number of those. */
function addLoops(chain: Chain, counts: Int32Array, { omitsLoops }: Conventions): number {
  const names: string[] = [];
  for (let state = 0; state < chain.size; state++) {
    if (counts[state + 1]! > 0) continue;
    counts[state + 1] = 1;
    chain.add({ source: state, choice: 0, target: state, weight: ONE, action: "", mark: 0 });
    names.push(chain.names?.names[state] ?? String(state));
  }
  const remarks = omitsLoops ? chain.remarks.notes : chain.remarks.doubts;
  if (names.length > 0) remarks.push(`a state without transitions stays where it is: ${listNames(names)}`);
  return names.length;
}

function balance(chain: Chain, matrix: Matrix, conventions: Conventions): void {
  const { firstChoice, firstRule, action, weight, mark } = matrix;
  const { options, numbers } = chain;
  const noun = chain.hasChoices ? "choice" : "state";
  const balancer = new Balancer(options.weights ?? conventions.weights, noun, conventions.caveat);
  for (let state = 0; state < chain.size; state++) {
    for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
      const [first, end] = [firstRule[choice]!, firstRule[choice + 1]!];
      chain.step("adding up the probabilities");
      if (first === end) throw skippedChoice(chain, state, mark[first]!);
      if (end - first === 1 && weight[first] === ONE) continue;
      const [mass, where] = [new Sum(), () => chain.locate(mark[first]!)];
      for (let rule = first; rule < end; rule++) mass.add(chain.weightAt(weight[rule]!), options.limits, where);
      if (mass.isOne) continue;
      const name = chain.isTable ? cite(chain.actions.names[action[first]!]!) : choice - firstChoice[state]!;
      const which = chain.hasChoices ? `choice ${name} of ` : "";
      const divisor = balancer.divisor(mass.value, which + chain.describe(state), where);
      if (!divisor) matrix.lossy.add(choice);
      for (let rule = first; divisor && rule < end; rule++)
        weight[rule] = numbers.numberOf(rescale(numbers.names[weight[rule]!]!, divisor));
      options.tick?.("rescaling the weights");
    }
  }
  balancer.report(chain.remarks, options);
}

/** Divides each state's rates by their sum, and gives the places of those sums. */
function toJumps(chain: Chain, { firstRule, weight, mark }: Matrix): Int32Array {
  const { options, numbers } = chain;
  refuseOptions(options, "the rates of a continuous-time chain", ["weights"]);
  return new Int32Array(chain.size).map((_, state) => {
    const [first, end] = [firstRule[state]!, firstRule[state + 1]!];
    chain.step("adding up the rates");
    const [sum, where] = [new Sum(), () => chain.locate(mark[first]!)];
    for (let rule = first; rule < end; rule++) sum.add(chain.weightAt(weight[rule]!), options.limits, where);
    const exit = sum.value;
    for (let rule = first; rule < end; rule++)
      weight[rule] = numbers.numberOf(rescale(numbers.names[weight[rule]!]!, exit));
    return chain.placeOf(Weight.of(exit));
  });
}

export function matrixOf(chain: Chain, conventions = EXPORTED): Matrix {
  const { transitions, size, options } = chain;
  const { file, limits } = options;
  if (size === 0) throw new InputError("the chain has no states", { file });
  if (size > limits.states) throw pastLimit(limits, "states", "the chain has too many states", { file });
  chain.declaredSize = size;
  const counts = choiceCounts(chain);
  const loops = addLoops(chain, counts, conventions);
  const [firstChoice, choice] = [accumulate(counts), transitions.choice.toArray()];
  const rows = transitions.source.toArray().map((state, at) => firstChoice[state]! + choice[at]!);
  const { start: firstRule, items: order } = sortByKey(rows, firstChoice[size]!);
  const sorted = (column: keyof typeof transitions): Int32Array => {
    const values = transitions[column].toArray();
    return order.map((at) => values[at]!);
  };
  const matrix: Matrix = {
    firstChoice,
    firstRule,
    weight: sorted("weight"),
    target: sorted("target"),
    action: sorted("action"),
    mark: sorted("mark"),
    lossy: new Set(),
    writtenChoices: firstChoice[size]! - loops,
    writtenRules: order.length - loops,
  };
  chain.forgetTransitions();
  if (chain.isContinuous) return { ...matrix, exitRate: toJumps(chain, matrix) };
  balance(chain, matrix, conventions);
  return matrix;
}
