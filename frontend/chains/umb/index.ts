/** `.umb`: version 1 of the Unified Markov Binary format, which PRISM and Storm export. */
import { count } from "../../../common/wording.js";
import type { ReadOptions, Source } from "../../../model/source.js";
import { RARE_OPTIONS, refuseOptions } from "../../reading/options.js";
import { Chain } from "../chain.js";
import { Rewards } from "../rewards.js";
import { chainSource } from "../source.js";
import { distrustParallelBranches, readLabels, readRewards } from "./annotations.js";
import { Archive } from "./archive.js";
import type { Entry } from "./description.js";
import { readTransitions } from "./transitions.js";
import { valuationsIn } from "./values.js";

const INITIAL_STATES = "state-is-initial.bin";

function refuseOthers(entry: Entry, known: readonly string[]): void {
  for (const [key, other] of entry.members)
    if (!known.includes(key) && other.members.size > 0)
      other.fail(`is not supported; ppcert reads only ${known.join(" and ")} there`);
}

function readInitialStates(archive: Archive, chain: Chain, announced: Entry): void {
  const states = announced.count > 0 || archive.has(INITIAL_STATES) ? archive.states(INITIAL_STATES, chain.size) : [];
  if (states.length !== announced.count)
    announced.fail(`is ${announced.count}, but ${INITIAL_STATES} has ${count(states.length, "state")}`);
  const labelled = chain.labels.get("init")?.toArray();
  if (labelled && states.length > 0 && labelled.join() !== states.join())
    archive.fail(`the states with the label "init" are not those of ${INITIAL_STATES}`);
  for (const state of states) chain.initial.add(state);
}

/** `text` is the archive as `archiveText` writes it. */
export function readUmb(text: string, options: ReadOptions): Source {
  refuseOptions(options, "an exported model", ["const", ...RARE_OPTIONS]);
  const archive = new Archive(text, options);
  const { index } = archive;
  const [version, system] = [index.get("format-version"), index.get("transition-system")];
  if (version.count !== 1) version.fail(`is ${version.count}, and ppcert reads version 1`);

  const chain = new Chain(options, () => ({ file: options.file }));
  const transitions = readTransitions(archive, chain, system);
  refuseOthers(index.get("annotations"), ["aps", "rewards"]);
  refuseOthers(index.get("valuations"), ["states"]);
  readLabels(archive, chain);
  readInitialStates(archive, chain, system.get("#initial-states"));
  const rewards = new Rewards(chain, transitions.matrix);
  const onBranches = readRewards(archive, rewards, transitions);
  const variables = index.get("valuations").get("states");
  if (variables.isPresent) chain.valuations = valuationsIn(archive, chain, variables);
  archive.refuseUnread();

  const tool = index.get("file-data").get("tool");
  if (!tool.isPresent || tool.text !== "PRISM") return chainSource(rewards);
  distrustParallelBranches(rewards, onBranches);
  // PRISM keeps the order of the rewards, and Storm sorts them.
  const [defaultCost] = rewards.all.keys();
  return { ...chainSource(rewards), defaultCost };
}
