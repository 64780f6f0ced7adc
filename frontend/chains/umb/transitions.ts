/** The type of the model in a UMB archive, and its states, choices and branches. */
import { pastLimit } from "../../../common/limits.js";
import { cite } from "../../../common/wording.js";
import { refuseOptions } from "../../reading/options.js";
import { type Chain, modelType, type ModelType, ONE, ZERO } from "../chain.js";
import { type Matrix, matrixOf } from "../matrix.js";
import type { Archive, Column } from "./archive.js";
import type { Entry } from "./description.js";
import { amountsIn } from "./values.js";

/** For each notion of time, the type without a player and with one. */
const TYPES = new Map([
  ["discrete", ["dtmc", "mdp"]],
  ["stochastic", ["ctmc", "ctmdp"]],
  ["urgent-stochastic", ["ma", "ma"]],
]);

export interface Transitions {
  /** A rule's `mark` is the number of its branch plus 1, or 0 for a loop that was added. */
  readonly matrix: Matrix;
  readonly counts: Readonly<Record<"states" | "choices" | "branches", number>>;
  /** The file's number for each state's first choice. */
  readonly firstChoice: Column<number>;
}

function typeOf(system: Entry, file: string): ModelType {
  const [time, players] = [system.get("time"), system.get("#players").count];
  const usual = (TYPES.get(time.text) ?? time.fail(`cannot be ${cite(time.text)}`))[players] ?? "smg";
  const type = system.get("branch-probability-type").isPresent ? usual : "lts";
  return modelType(system.get("#observations").count > 0 ? "pomdp" : type, { file });
}

/** Actions without names go by their numbers. */
function actionsOf(archive: Archive, entity: string, length: number, actions: number): Column<string> {
  if (actions === 0) return () => "";
  const [folder, values] = [`actions/${entity}`, `actions/${entity}/values.bin`];
  const action = archive.has(values) ? archive.indices(values, length, 4, actions) : (): number => 0;
  const names = archive.has(`${folder}/string-mapping.bin`) ? archive.strings(folder, actions) : undefined;
  return (at) => names?.[action(at)] ?? String(action(at));
}

export function readTransitions(archive: Archive, chain: Chain, system: Entry): Transitions {
  const { file, limits } = chain.options;
  const type = typeOf(system, file);
  const countOf = (what: string): number => system.get(`#${what}`).count;
  const [states, choices, branches] = [countOf("states"), countOf("choices"), countOf("branches")];
  if (states > limits.states) throw pastLimit(limits, "states", "the chain has too many states", { file });
  if (type === "ctmc") refuseOptions(chain.options, "a continuous-time chain", ["weights"]);
  [chain.declaredSize, chain.hasChoices] = [states, type === "mdp"];

  const firstChoice = archive.offsets("state-to-choices.bin", states, choices);
  const firstBranch = archive.offsets("choice-to-branches.bin", choices, branches);
  const targetOf = archive.indices("branch-to-target.bin", branches, 8, states);
  const amounts = (name: string, length: number, key: string): Int32Array =>
    amountsIn(archive, chain, name, length, system.get(key));
  const weights = amounts("branch-to-probability.bin", branches, "branch-probability-type");
  const rates = type === "ctmc" ? amounts("state-to-exit-rate.bin", states, "exit-rate-type") : undefined;
  const ofChoice = actionsOf(archive, "choices", choices, countOf("choice-actions"));
  const ofBranch = actionsOf(archive, "branches", branches, countOf("branch-actions"));
  if (chain.hasChoices && archive.has("state-to-player.bin")) archive.indices("state-to-player.bin", states, 4, 1);

  for (let source = 0; source < states; source++) {
    const [first, end] = [firstChoice(source), firstChoice(source + 1)];
    if (end - first > 1 && !chain.hasChoices) archive.fail(`state ${source} has several choices, but no player`);
    if (rates && rates[source] !== ZERO && firstBranch(first) === firstBranch(end))
      archive.fail(`state ${source} has an exit rate above 0, but no branch`);
    for (let row = first; row < end; row++) {
      const [choice, own] = [row - first, weights.subarray(firstBranch(row), firstBranch(row + 1))];
      if ((own.length > 0 || chain.hasChoices) && own.every((weight) => weight === ZERO))
        archive.fail(`choice ${choice} of state ${source} has no branch with a probability above 0`);
      own.forEach((weight, at) => {
        const branch = firstBranch(row) + at;
        const [target, action] = [targetOf(branch), ofChoice(row) || ofBranch(branch)];
        if (weight === ZERO) return;
        if (rates?.[source] !== ZERO) chain.add({ source, choice, target, weight, action, mark: branch + 1 });
        else if (target !== source) archive.fail(`state ${source} has the exit rate 0, and a branch to ${target}`);
      });
    }
  }
  // In continuous time too the weights are probabilities, those of the jump chain. So they are balanced as such.
  const jumps = matrixOf(chain);
  chain.type = type;
  const matrix = rates ? { ...jumps, exitRate: rates.map((rate) => (rate === ZERO ? ONE : rate)) } : jumps;
  return { matrix, counts: { states, choices, branches }, firstChoice };
}
