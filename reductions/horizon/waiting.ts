/** A run that gets stuck at a target before a window opens is still there when it does. For the kernel it is lost. */
import { Fraction } from "../../common/fraction.js";
import { IntList } from "../../common/int-list.js";
import { cached } from "../../common/maps.js";
import { choiceCount, type Finite, stateCount } from "../../model/finite.js";
import type { Built, Wording } from "../../model/source.js";
import { withoutHeads } from "../../model/wording.js";

/** Sends such runs to one more state, which has only the label `target` and stays. The model has no costs. */
export function withWaiting(model: Finite, target: string, stop?: string): Finite {
  const { firstChoice, firstRule, weight, labels } = model;
  const waiting = stateCount(model);
  const [isTarget, isStop] = [labels.get(target)!, stop === undefined ? undefined : labels.get(stop)];
  const numbers = [...model.numbers];
  const [byWeights, missing] = [new Map<string, number>(), new Map<number, number>()];
  for (let state = 0; state < waiting; state++)
    for (
      let choice = firstChoice[state]!;
      isTarget[state] && !isStop?.[state] && choice < firstChoice[state + 1]!;
      choice++
    ) {
      const places = weight.subarray(firstRule[choice], firstRule[choice + 1]);
      const place = cached(byWeights, places.join(), () => {
        const rest = Fraction.ONE.sub(Fraction.sum(Array.from(places, (own) => Fraction.parse(numbers[own]!))));
        return rest.sign > 0 ? numbers.push(rest.toString()) - 1 : -1;
      });
      if (place >= 0) missing.set(choice, place);
    }
  if (missing.size === 0) return model;

  missing.set(choiceCount(model), numbers.push("1") - 1);
  const [starts, weights, targets] = [new IntList(), new IntList(), new IntList()];
  for (let choice = 0; choice <= choiceCount(model); choice++) {
    starts.push(targets.length);
    for (let rule = firstRule[choice]!; rule < (firstRule[choice + 1] ?? 0); rule++) {
      weights.push(weight[rule]!);
      targets.push(model.target[rule]!);
    }
    if (!missing.has(choice)) continue;
    weights.push(missing.get(choice)!);
    targets.push(waiting);
  }
  starts.push(targets.length);
  return {
    ...model,
    numbers,
    firstChoice: Int32Array.from([...firstChoice, choiceCount(model) + 1]),
    firstRule: starts.toArray(),
    weight: weights.toArray(),
    target: targets.toArray(),
    labels: new Map([...labels].map(([name, holds]) => [name, Uint8Array.from([...holds, Number(name === target)])])),
  };
}

/** The state that waits is none of the source's, so it has no values. */
export const wordingFor = ({ wording, finite }: Built): Wording | undefined =>
  wording && withoutHeads(wording, (symbol) => Number(symbol) >= stateCount(finite!));
