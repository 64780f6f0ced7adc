/** `Finite.stateCosts` of a network. The explorer meters each as one more reward, under a name of its own. */
import type { Finite } from "../../model/finite.js";
import type { Reward } from "./network.js";

const PREFIX = "#in state ";

export const rewardsInStates = (rewards: readonly Reward[], names: readonly string[] = []): Reward[] =>
  rewards
    .filter(({ name }) => names.includes(name))
    .map(({ name, perState, at }) => ({ name: PREFIX + name, perState, at, isInstant: true }));

export function withStateCosts(finite: Finite, names: readonly string[] = []): Finite {
  if (names.length === 0) return finite;
  const costs = new Map(finite.costs);
  const stateCosts = names.map((name) => {
    const byChoice = costs.get(PREFIX + name)!;
    costs.delete(PREFIX + name);
    return [name, finite.firstChoice.slice(0, -1).map((choice) => byChoice[choice]!)] as const;
  });
  return { ...finite, costs, stateCosts: new Map(stateCosts) };
}
