/** The files beside a `.tra` that share its stem: labels, variables and rewards. */
import { InputError } from "../../common/errors.js";
import { cite, count } from "../../common/wording.js";
import { type Line, linesOf } from "../reading/lines.js";
import type { Chain } from "./chain.js";
import { type Records, recordsOf } from "./records.js";
import { hasRewardHeading, readStateRewards, readTransitionRewards, rewardNameIn } from "./reward-files.js";
import { type Rewards, UNNAMED_REWARD } from "./rewards.js";
import { Valuations } from "./valuations.js";

interface RewardFile {
  readonly suffix: RegExpExecArray;
  readonly read: () => Records;
}

/** What follows the stem. PRISM numbers its reward files, and Storm's users name them. */
const REWARD_SUFFIX = /^(?:(\d+)|\.(.+?))??\.(srew|rews|state\.rew|trew|rewt|trans\.rew)(?:\.gz)?$/i;

const stemOf = (name: string): string => name.replace(/\.gz$/i, "").replace(/\.[^.]*$/, "");

function readStormLabels(chain: Chain, file: string, text: string): void {
  let declaring = false;
  for (const line of linesOf(file, text)) {
    const words = line.text.split(/\s+/);
    if (line.text.startsWith("#")) declaring = words[0] === "#DECLARATION" || (declaring && words[0] !== "#END");
    else if (declaring) words.forEach((name) => chain.label(name));
    else {
      const state = chain.state(words[0]!.replace(/:$/, ""), line);
      for (const name of words.slice(1))
        (chain.labels.get(name) ?? line.failAt(name, `the label ${cite(name)} is not declared`)).push(state);
    }
  }
  if (declaring) throw new InputError("#DECLARATION has no #END", { file });
}

export function readPrismLabels(chain: Chain, { first, rest }: Records): void {
  if (!first) return;
  const declaration = /(?<!\d)(\d+)\s*=\s*"([^"]*)"/g;
  if (first.text.replace(declaration, "").trim() !== "")
    first.fail(`expected the labels' names, as in 0="init" 1="goal", or #DECLARATION`);
  const byNumber = new Map([...first.text.matchAll(declaration)].map(([, n, name]) => [n!, chain.label(name!)]));
  for (const line of rest) {
    const [number, ...labels] = line.text.split(/[\s:]+/).filter((word) => word !== "");
    const state = chain.state(number, line);
    for (const label of labels)
      (byNumber.get(label) ?? line.failAt(label, `no label has the number ${cite(label)}`)).push(state);
  }
}

export function readValuations(chain: Chain, { first, rest }: Records): Valuations {
  const tuple = (line: Line, from: number): string[] => {
    const inside =
      /^\s*\((.*)\)$/.exec(line.text.slice(from)) ?? line.fail("expected a list in brackets, as in (s,d)", from);
    return inside[1]!.split(",");
  };
  const valuations = new Valuations(chain.size);
  for (const name of first ? tuple(first, 0) : []) valuations.declare(name.trim());
  const { length } = valuations.names;
  for (const line of rest) {
    const colon = line.text.indexOf(":");
    if (colon === -1) line.fail("expected a state and its values, as in 0:(1,2)");
    const [state, row] = [chain.state(line.text.slice(0, colon).trim(), line), tuple(line, colon + 1)];
    if (row.length !== length) line.fail(`expected ${count(length, "value")}, one for each variable`);
    if (valuations.get(state, 0) !== undefined) line.fail(`state ${state} is listed twice`);
    row.forEach((value, position) => valuations.set(state, position, value.trim()));
  }
  return valuations;
}

/** Names and numbers the rewards as PRISM did when it wrote `m1.srew`, `m2.srew` and so on. */
function readRewardFiles(rewards: Rewards, files: readonly RewardFile[], fromPrism: boolean): void {
  const numberOf = ({ suffix }: RewardFile): number => Number(suffix[1] ?? Number.MAX_SAFE_INTEGER);
  const opened = files
    .toSorted((a, b) => numberOf(a) - numberOf(b))
    .map(({ suffix, read }) => ({ suffix, records: read() }));
  const tagOf = (suffix: RegExpExecArray): string => suffix[2] ?? suffix[1] ?? UNNAMED_REWARD;
  const names = new Map<string, string | undefined>();
  for (const { suffix, records } of opened) names.set(tagOf(suffix), names.get(tagOf(suffix)) ?? rewardNameIn(records));
  for (const { suffix, records } of opened) {
    // In some forms PRISM heads only one of the two files of a reward.
    const shared = hasRewardHeading(records) ? undefined : names.get(tagOf(suffix));
    const [name, extension] = [rewardNameIn(records) ?? shared ?? tagOf(suffix), suffix[3]];
    if (/^(?:s|rews)/i.test(extension!))
      readStateRewards(rewards, name, records, fromPrism && !extension!.includes("."));
    else readTransitionRewards(rewards, name, records);
  }
  const numbers = new Set(files.filter(({ suffix }) => suffix[1] !== undefined).map(numberOf));
  const missing = Array.from(numbers, (_, index) => index + 1).find((number) => !numbers.has(number));
  if (missing !== undefined)
    rewards.chain.remarks.doubts.push(`no reward file has the number ${missing}, so R{${missing}} means a later one`);
}

export function readCompanions(rewards: Rewards, fromPrism: boolean): void {
  const { chain } = rewards;
  const { file, readSibling, listSiblings } = chain.options;
  const folder = /^.*[/\\]/s.exec(file)?.[0] ?? "";
  const stem = stemOf(file.slice(folder.length));
  const siblings = listSiblings()
    .filter((name) => name.startsWith(stem))
    .sort();
  // Beside run.tra and run2.tra, run2.srew belongs to the second.
  const rivals = siblings.filter((name) => /\.tra(?:\.gz)?$/i.test(name) && stemOf(name) !== stem).map(stemOf);
  const isRivals = (name: string): boolean =>
    rivals.some(
      (rival) => rival.length > stem.length && name.startsWith(rival) && REWARD_SUFFIX.test(name.slice(rival.length)),
    );
  const rewardFiles: RewardFile[] = [];
  for (const name of siblings) {
    if (siblings.includes(name.replace(/\.gz$/i, "")) && /\.gz$/i.test(name)) continue;
    const [suffix, path] = [name.slice(stem.length), folder + name];
    const reward = isRivals(name) ? null : REWARD_SUFFIX.exec(suffix);
    const text = (): string => {
      const content = readSibling(name);
      if (content === undefined) throw new InputError("cannot read this file", { file: path });
      return content;
    };
    if (reward) {
      const content = text();
      rewardFiles.push({ suffix: reward, read: () => recordsOf(path, content) });
    } else if (/^\.sta(?:\.gz)?$/i.test(suffix)) {
      // Only a condition needs it parsed, but it is part of the source, and so of its digest, either way.
      const valuations = text();
      chain.valuations = () => readValuations(chain, recordsOf(path, valuations));
    } else if (/^\.lab(?:\.gz)?$/i.test(suffix)) {
      const labels = text();
      if (/^[^\S\n]*#DECLARATION/m.test(labels)) readStormLabels(chain, path, labels);
      else readPrismLabels(chain, recordsOf(path, labels));
    }
  }
  readRewardFiles(rewards, rewardFiles, fromPrism);
}
