/** The labels and rewards of a UMB archive. */
import { InputError } from "../../../common/errors.js";
import { cite } from "../../../common/wording.js";
import { type Chain, ZERO } from "../chain.js";
import type { Reward, Rewards } from "../rewards.js";
import type { Archive } from "./archive.js";
import type { Entry } from "./description.js";
import type { Transitions } from "./transitions.js";
import { amountsIn } from "./values.js";

interface Annotation<Entity> {
  readonly name: string;
  readonly type: Entry;
  readonly arrays: readonly (readonly [Entity, file: string])[];
}

function annotationsIn<Entity extends string>(archive: Archive, group: string, known: Entity[]): Annotation<Entity>[] {
  const [all, names] = [archive.index.get("annotations").get(group), new Set<string>()];
  return [...all.members].map(([id, entry]) => {
    if (!/^[\w-]+$/.test(id)) entry.fail("is no name for a folder");
    if (entry.get("probability-type").isPresent) entry.fail("has random values, which are not supported");
    const name = (entry.get("alias").isPresent && entry.get("alias").text) || id;
    if (names.has(name)) all.fail(`has two called ${cite(name)}`);
    names.add(name);
    const arrays = entry.get("applies-to").items.map((item) => {
      const entity = known.find((one) => one === item.text) ?? item.fail(`must be one of: ${known.join(", ")}`);
      return [entity, `annotations/${group}/${id}/${entity}/values.bin`] as const;
    });
    return { name, type: entry.get("type"), arrays };
  });
}

export function readLabels(archive: Archive, chain: Chain): void {
  for (const { name, type, arrays } of annotationsIn(archive, "aps", ["states"])) {
    if (type.type("bool").bits !== 1) type.get("size").fail("must be 1");
    const label = chain.label(name);
    for (const [, file] of arrays) for (const state of archive.states(file, chain.size)) label.push(state);
  }
}

function payChoices({ onChoices }: Reward, amounts: Int32Array, { matrix, counts, firstChoice }: Transitions): void {
  for (let state = 0; state < counts.states; state++)
    for (let own = 0, choice = matrix.firstChoice[state]!; choice < matrix.firstChoice[state + 1]!; own++, choice++)
      if (matrix.mark[matrix.firstRule[choice]!] !== 0) onChoices[choice] = amounts[firstChoice(state) + own]!;
}

/** Gives the rewards that are paid on branches. */
export function readRewards(archive: Archive, rewards: Rewards, transitions: Transitions): Map<string, Reward> {
  const onBranches = new Map<string, Reward>();
  for (const { name, type, arrays } of annotationsIn(archive, "rewards", ["states", "choices", "branches"])) {
    const reward = rewards.named(name);
    for (const [entity, file] of arrays) {
      const amounts = amountsIn(archive, rewards.chain, file, transitions.counts[entity], type);
      if (entity === "states") reward.onStates.set(amounts);
      else if (entity === "choices") payChoices(reward, amounts, transitions);
      else {
        reward.onRules.set(rewards.matrix.mark.map((mark) => (mark === 0 ? ZERO : amounts[mark - 1]!)));
        onBranches.set(name, reward);
      }
    }
  }
  return onBranches;
}

/**
 * Where several branches join two states of a chain, PRISM's symbolic engines give the first the mean reward of them
 * all, and the others 0. Only a reward on a later one shows that the file comes from the explicit engine.
 */
export function distrustParallelBranches({ chain, matrix }: Rewards, onBranches: Map<string, Reward>): void {
  if (chain.hasChoices || onBranches.size === 0) return;
  const [firsts, laters] = [[] as number[], [] as number[]];
  const firstTo = new Int32Array(chain.size).fill(-1);
  for (let state = 0; state < chain.size; state++)
    for (let rule = matrix.firstRule[state]!; rule < matrix.firstRule[state + 1]!; rule++) {
      const target = matrix.target[rule]!;
      if (firstTo[target]! < matrix.firstRule[state]!) firstTo[target] = rule;
      else {
        firsts.push(firstTo[target]!);
        laters.push(rule);
      }
    }
  const paysOn = (rules: number[], { onRules }: Reward): boolean => rules.some((rule) => onRules[rule] !== ZERO);
  if ([...onBranches.values()].some((reward) => paysOn(laters, reward))) return;
  for (const [name, reward] of onBranches)
    if (paysOn(firsts, reward))
      reward.distrust = new InputError(
        `several transitions join two states, and PRISM may have given the first their mean of ${cite(name)}; export the model as .pexp, with actions=false`,
        { file: chain.options.file },
      );
}
