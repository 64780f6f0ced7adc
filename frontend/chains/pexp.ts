/** `.pexp`: PRISM's explicit files joined into one, each under its heading. */
import { InputError, placeAt } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { readPrismLabels, readValuations } from "./companions.js";
import { type Records, recordsOf } from "./records.js";
import { readStateRewards, readTransitionRewards, rewardNameIn } from "./reward-files.js";
import { type Rewards, UNNAMED_REWARD } from "./rewards.js";
import { chainSource } from "./source.js";
import { readTransitions } from "./tra.js";

const HEADING = /^[^\S\n]*# (Transitions|States|Observations|Labels|Reward structure)\b/gm;

interface Section {
  readonly kind: string;
  readonly read: () => Records;
  readonly fail: (message: string) => never;
}

function sectionsOf(text: string, file: string): Section[] {
  const headings = [...text.matchAll(HEADING)];
  const stray = recordsOf(file, text, 0, headings[0]?.index).first;
  stray?.fail('expected the heading "# Transitions"');
  return headings.map(({ 1: kind, index }, number) => ({
    kind: kind!,
    read: () => recordsOf(file, text, index, headings[number + 1]?.index),
    fail(message) {
      throw new InputError(message, placeAt(file, text, index));
    },
  }));
}

/** A structure has a section for its states and then one for its transitions. One without a name goes by its number. */
function readRewardSections(rewards: Rewards, sections: readonly Section[]): void {
  const structures: { name: string | undefined; onStates?: Records; onTransitions?: Records }[] = [];
  for (const { read, fail } of sections) {
    const records = read();
    const kind = records.heading.map(({ text }) => /^# (State|Transition) rewards/.exec(text)?.[1]).find(Boolean);
    if (!kind) fail('expected "# State rewards" or "# Transition rewards" on the next line');
    if (!records.first) fail("this section is empty; is the file cut short?");
    const [name, last] = [rewardNameIn(records), structures.at(-1)];
    if (kind === "State") structures.push({ name, onStates: records });
    else if (last && last.name === name && !last.onTransitions) last.onTransitions = records;
    else structures.push({ name, onTransitions: records });
  }
  structures.forEach(({ name: own, onStates, onTransitions }, index) => {
    const name = own ?? (structures.length === 1 ? UNNAMED_REWARD : String(index + 1));
    if (rewards.all.has(name)) (onStates ?? onTransitions)!.heading[0]!.fail(`two rewards are called ${cite(name)}`);
    if (onStates) readStateRewards(rewards, name, onStates, true);
    if (onTransitions) readTransitionRewards(rewards, name, onTransitions);
  });
}

export function readPexp(text: string, options: ReadOptions): Source {
  const sections = sectionsOf(text, options.file);
  const ofKind = (kind: string): Section[] => sections.filter((section) => section.kind === kind);
  const [transitions, states, labels] = ["Transitions", "States", "Labels"].map((kind) => {
    const [only, second] = ofKind(kind);
    return second ? second.fail(`there is already a section "# ${kind}"`) : only;
  });
  if (!transitions) throw new InputError('the file has no section "# Transitions"', { file: options.file });
  const { rewards } = readTransitions(text, transitions.read(), options);
  const { chain } = rewards;
  if (states) chain.valuations = () => readValuations(chain, states.read());
  if (labels) readPrismLabels(chain, labels.read());
  readRewardSections(rewards, ofKind("Reward structure"));
  const [defaultCost] = rewards.all.keys();
  return { ...chainSource(rewards), defaultCost };
}
