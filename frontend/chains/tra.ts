/** `.tra`: the transitions of a model, after PRISM's line of counts or Storm's line `dtmc` or `mdp`. */
import { InputError, placeAt } from "../../common/errors.js";
import { listNames } from "../../common/wording.js";
import type { Line } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Chain, typeHasChoices, ZERO } from "./chain.js";
import { readCompanions } from "./companions.js";
import { matrixOf } from "./matrix.js";
import { checkCount, type Counts, countsIn, EntryReader, type Records, recordsOf } from "./records.js";
import { Rewards } from "./rewards.js";
import { chainSource } from "./source.js";

/** The first line decides whether there are choices, and a heading must agree with it. */
function readFirstLine(chain: Chain, first: Line, heading: readonly Line[]): Counts | undefined {
  const announced = heading.flatMap((line) => {
    const type = /^# Transitions \((\w+)\)/.exec(line.text)?.[1];
    return type === undefined ? [] : typeHasChoices(type, line.place());
  });
  const counts = /^0\s/.test(first.text) ? countsIn(first, false) : (countsIn(first, false) ?? countsIn(first, true));
  if (counts) chain.hasChoices = counts.choices !== undefined;
  else if (/^[a-z]+$/i.test(first.text)) chain.hasChoices = typeHasChoices(first.text, first.place());
  else if (/^[1-9]\d*(?:\s+\d+){3}$/.test(first.text)) typeHasChoices("POMDP", first.place());
  else if (/^STATES\s/.test(first.text)) first.fail("this is MRMC's format; export the chain in PRISM's or Storm's");
  else first.fail('expected the numbers of states and of transitions, or the word "dtmc" or "mdp"');
  if (announced.includes(!chain.hasChoices)) first.fail("this line does not fit the type of model named above it");
  chain.declaredSize = counts?.states;
  return counts;
}

/** `- 3 -`, or `- - 3 -` with choices, makes 3 an initial state. Gives whether a probability stands for the last dash. */
function readInitialState(chain: Chain, line: Line): boolean {
  const [, state, amount = "-"] = /^-\s+(?:-\s+)?(\S+)(?:\s+(\S+))?$/.exec(line.text) ?? [];
  if (state === undefined) line.fail("expected an initial state, as in - 0 -");
  const number = chain.state(state, line);
  if (amount === "-" || chain.amount(amount, "probability", line) !== ZERO) chain.initial.add(number);
  return amount !== "-";
}

export function readTransitions(
  text: string,
  records: Records,
  options: ReadOptions,
): { rewards: Rewards; fromPrism: boolean } {
  refuseOptions(options, "an exported model", ["const", ...RARE_OPTIONS]);
  const [{ heading, first, rest }, { file }] = [records, options];
  if (!first) throw new InputError("the file has no transitions", { file });
  const chain = new Chain(options, (offset) => placeAt(file, text, offset));
  const counts = readFirstLine(chain, first, heading);
  const reader = new EntryReader(chain.hasChoices);
  let weighsStarts = false;
  for (const line of rest) {
    if (/^-\s/.test(line.text)) {
      weighsStarts = readInitialState(chain, line) || weighsStarts;
      continue;
    }
    reader.read(line, (from, choice, to, amount, action) => {
      const [source, target] = [chain.state(from, line), chain.state(to, line)];
      chain.add({
        source,
        choice,
        target,
        weight: chain.amount(amount, "probability", line),
        action,
        mark: line.offset,
      });
    });
  }
  if (weighsStarts && chain.initial.size > 1 && options.start === undefined) {
    const states = listNames([...chain.initial].map(String));
    chain.remarks.doubts.push(
      `as in PRISM, each of ${states} is an initial state, and their probabilities play no part`,
    );
  }
  if (counts) checkCount(first, counts.entries, chain.transitionCount, "transition");
  const matrix = matrixOf(chain);
  if (counts?.choices !== undefined) checkCount(first, counts.choices, matrix.writtenChoices, "choice");
  return { rewards: new Rewards(chain, matrix), fromPrism: counts !== undefined };
}

export function readTra(text: string, options: ReadOptions): Source {
  const { rewards, fromPrism } = readTransitions(text, recordsOf(options.file, text), options);
  readCompanions(rewards, fromPrism);
  return chainSource(rewards);
}
