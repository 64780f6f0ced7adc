/** What to answer when nothing is asked: the chance of reaching each label, then what it costs to get there. */
import { quote } from "../../common/names.js";
import { hasChoices, type Network } from "../network/network.js";

const MOST_QUESTIONS = 12;

export const hasOneStart = ({ variables }: Network): boolean => variables.every(({ initial }) => initial);

export function defaultQueries(network: Network): { query: string }[] {
  const { type, labels, rewards, auxiliary } = network;
  const declared = [...labels.keys()].filter((name) => !auxiliary?.has(name));
  const targets = (declared.length > 0 ? declared : ["deadlock"]).map((label) => `[F ${quote(label)}]`);
  const costs = rewards.flatMap(({ name }, place) =>
    auxiliary?.has(name) ? [] : [`R{${name.startsWith("#") ? place + 1 : quote(name)}}`],
  );
  const questions = ["P", ...(costs.length > 0 ? costs : ["T"])]
    .flatMap((measure) => targets.map((target) => [measure, target]))
    .slice(0, MOST_QUESTIONS);
  return questions.flatMap(([measure, target]) =>
    (hasChoices(type) ? ["min", "max"] : [""]).map((optimum) => {
      const query = `${measure}${optimum}=? ${target}`;
      return { query: hasOneStart(network) ? query : `filter(${optimum || "range"}, ${query}, "init")` };
    }),
  );
}
