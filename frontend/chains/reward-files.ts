/** Files of rewards, as PRISM and Storm write them. */
import { InputError } from "../../common/errors.js";
import { sortByKey } from "../../common/int-groups.js";
import { cite, count } from "../../common/wording.js";
import { IntList } from "../../common/int-list.js";
import type { Line } from "../reading/lines.js";
import { ZERO } from "./chain.js";
import { type Bundle, placeRewards } from "./parallel.js";
import { allRecords, checkCount, type Counts, countsIn, EntryReader, type Records } from "./records.js";
import { type Rewards, UNPAID } from "./rewards.js";

export const hasRewardHeading = ({ heading }: Records): boolean =>
  heading.some(({ text }) => text.startsWith("# Reward structure"));

export const rewardNameIn = ({ heading }: Records): string | undefined =>
  heading.map(({ text }) => /^# Reward structure:? "(.*)"$/.exec(text)?.[1]).find(Boolean);

/** `read` takes the lines below the counts, if there are any, and gives the number of rewards in them. */
function withCounts(
  records: Records,
  counts: Counts | undefined,
  size: number,
  read: (lines: Iterable<Line>) => number,
): void {
  if (!counts) return void read(allRecords(records));
  if (counts.states !== size)
    records.first!.fail(`this line announces ${count(counts.states, "state")}, but the chain has ${size}`);
  checkCount(records.first!, counts.entries, read(records.rest), "reward");
}

/** PRISM's line of counts looks like a state's reward in Storm's files, which have no such line. */
export function readStateRewards(rewards: Rewards, name: string, records: Records, surelyCounted: boolean): void {
  const [{ chain }, { onStates }, counts] = [rewards, rewards.named(name), countsIn(records.first, false)];
  withCounts(records, surelyCounted || counts?.states === chain.size ? counts : undefined, chain.size, (lines) => {
    let entries = 0;
    for (const line of lines) {
      const [word, amount, ...more] = line.text.split(/\s+/);
      if (amount === undefined || more.length > 0) line.fail("expected a state and its reward");
      const state = chain.state(word, line);
      if (onStates[state] !== UNPAID) line.fail(`state ${state} already has the reward ${cite(name)}`);
      onStates[state] = chain.amount(amount!, "reward", line);
      entries++;
    }
    return entries;
  });
}

class TransitionRewards {
  private readonly columns = {
    choice: new IntList(),
    target: new IntList(),
    amount: new IntList(),
    offset: new IntList(),
  };

  constructor(
    private readonly rewards: Rewards,
    private readonly name: string,
    private readonly records: Records,
  ) {}

  read(lines: Iterable<Line>): number {
    const [{ chain, matrix }, { columns }] = [this.rewards, this];
    const reader = new EntryReader(chain.hasChoices);
    for (const line of lines) {
      reader.read(line, (from, choice, to, amount) => {
        const source = chain.state(from, line);
        const row = matrix.firstChoice[source]! + choice;
        if (row >= matrix.firstChoice[source + 1]!) line.fail(`state ${source} has no choice ${choice}`);
        columns.choice.push(row);
        columns.target.push(chain.state(to, line));
        columns.amount.push(chain.amount(amount, "reward", line));
        columns.offset.push(line.offset);
      });
    }
    return columns.choice.length;
  }

  pay(): void {
    const { chain, matrix } = this.rewards;
    const reward = this.rewards.named(this.name);
    const { start: first, items: order } = sortByKey(this.columns.choice.toArray(), matrix.firstRule.length - 1);
    const [target, amount] = [this.columns.target.toArray(), this.columns.amount.toArray()];
    let guessed = false;
    // One line may stand for all the transitions between two states, unless the file gives some pair two lines.
    let [listsEach, firstShort]: [boolean, number?] = [false];
    for (let state = 0; state < chain.size; state++) {
      for (let choice = matrix.firstChoice[state]!; choice < matrix.firstChoice[state + 1]!; choice++) {
        if (first[choice] === first[choice + 1]) continue;
        chain.step("reading the rewards");
        const entries = order.subarray(first[choice], first[choice + 1]);
        const bundles = this.bundlesOf(state, choice, entries, target);
        listsEach ||= bundles.some((bundle) => bundle.entries.length > 1);
        firstShort ??= bundles.find((bundle) => bundle.entries.length === 1 && bundle.rules.length > 1)?.entries[0];
        const placed = placeRewards(bundles, matrix, (entry) => amount[entry] !== ZERO);
        if (!placed) reward.fault ??= this.error(entries[0]!, AMBIGUOUS);
        guessed ||= placed?.byActions === true;
        for (const [rule, entry] of placed?.pairs ?? []) {
          if (reward.onRules[rule] !== UNPAID)
            throw this.error(entry, `this transition already has the reward ${cite(this.name)}`);
          reward.onRules[rule] = amount[entry]!;
        }
      }
    }
    if (!listsEach && firstShort !== undefined) reward.fault = this.error(firstShort, ONE_OR_ALL);
    if (guessed && !reward.fault)
      chain.remarks.notes.push(
        `where several transitions join two states, their actions tell which of them has the reward ${cite(this.name)}`,
      );
  }

  private bundlesOf(state: number, choice: number, entries: Int32Array, targets: Int32Array): Bundle[] {
    const { firstRule, target } = this.rewards.matrix;
    const byTarget = new Map<number, Bundle>();
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++)
      if (!byTarget.get(target[rule]!)?.rules.push(rule)) byTarget.set(target[rule]!, { rules: [rule], entries: [] });
    for (const entry of entries) {
      const bundle = byTarget.get(targets[entry]!);
      if (!bundle) throw this.error(entry, `the chain has no transition from ${state} to ${targets[entry]}`);
      if (bundle.entries.push(entry) > bundle.rules.length)
        throw this.error(entry, "this transition already has a reward");
    }
    return [...byTarget.values()];
  }

  private error(entry: number, message: string): InputError {
    const line = this.records.first!;
    return new InputError(message, line.place(this.columns.offset.toArray()[entry]! - line.offset));
  }
}

const ONE_OR_ALL =
  "several transitions join two states here, and this may be the reward of them all or of one; export the model with actions=false, or give each its own line, in order";
const AMBIGUOUS =
  "several transitions join two states here, and the file does not tell which has no reward; list the zeros too, in order";

export function readTransitionRewards(rewards: Rewards, name: string, records: Records): void {
  const [{ chain }, file] = [rewards, new TransitionRewards(rewards, name, records)];
  withCounts(records, countsIn(records.first, chain.hasChoices), chain.size, (lines) => file.read(lines));
  file.pay();
}
