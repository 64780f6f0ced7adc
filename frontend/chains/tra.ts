/** `.tra`: the transitions of a model, after PRISM's line of counts or Storm's line `dtmc`, `ctmc` or `mdp`. */
import { InputError, placeAt } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Line } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Chain, modelType, ONE, ZERO } from "./chain.js";
import { readCompanions } from "./companions.js";
import { EXPORTED, matrixOf } from "./matrix.js";
import { checkCount, type Counts, countsIn, EntryReader, type Records, recordsOf } from "./records.js";
import { Rewards } from "./rewards.js";
import { chainSource } from "./source.js";

/** A heading or the first line names the type. Without either, a chain is taken to be a DTMC. */
function readFirstLine(chain: Chain, first: Line, heading: readonly Line[]): { counts?: Counts; isTyped: boolean } {
  const types = heading.flatMap((line) => {
    const type = /^# Transitions \((\w+)\)/.exec(line.text)?.[1];
    return type === undefined ? [] : modelType(type, line.place());
  });
  const counts = /^0\s/.test(first.text) ? countsIn(first, false) : (countsIn(first, false) ?? countsIn(first, true));
  if (counts) chain.hasChoices = counts.choices !== undefined;
  else if (/^[a-z]+$/i.test(first.text)) types.push(modelType(first.text, first.place()));
  else if (/^[1-9]\d*(?:\s+\d+){3}$/.test(first.text)) modelType("POMDP", first.place());
  else if (/^STATES\s/.test(first.text)) first.fail("this is MRMC's format; export the chain in PRISM's or Storm's");
  else first.fail('expected the numbers of states and of transitions, or the word "dtmc", "ctmc" or "mdp"');
  if (types.some((type) => type !== types[0] || (counts && chain.hasChoices !== (type === "mdp"))))
    first.fail("this line does not fit the type of model named above it");
  if (types[0]) chain.type = types[0];
  chain.declaredSize = counts?.states;
  return { counts, isTyped: types.length > 0 || chain.hasChoices };
}

/** `- 3 -`, or `- - 3 -` with choices, makes 3 an initial state. A probability may stand for the last dash. */
function readInitialState(chain: Chain, line: Line): void {
  const [, state, amount = "-"] = /^-\s+(?:-\s+)?(\S+)(?:\s+(\S+))?$/.exec(line.text) ?? [];
  if (state === undefined) line.fail("expected an initial state, as in - 0 -");
  const [number, chance] = [chain.state(state, line), amount === "-" ? ONE : chain.amount(amount, "probability", line)];
  if (chance === ZERO) return;
  if (!chain.weightAt(chance).value.equals(Fraction.ONE) && chain.options.start === undefined)
    line.failAt(
      amount,
      "a run may start here with this probability, or, as in PRISM, in each initial state alike; write - in its place, or choose a state with --start",
    );
  chain.initial.add(number);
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
  const { counts, isTyped } = readFirstLine(chain, first, heading);
  const reader = new EntryReader(chain.hasChoices);
  let written = 0;
  for (const line of rest) {
    if (/^-\s/.test(line.text)) {
      readInitialState(chain, line);
      continue;
    }
    reader.read(line, (from, choice, to, amount, action) => {
      const [source, target] = [chain.state(from, line), chain.state(to, line)];
      written++;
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
  if (counts) checkCount(first, counts.entries, written, "transition");
  const caveat = isTyped ? "" : ' (if they are continuous-time rates, put the line "# Transitions (CTMC)" first)';
  const matrix = matrixOf(chain, { ...EXPORTED, caveat });
  if (counts?.choices !== undefined) checkCount(first, counts.choices, matrix.writtenChoices, "choice");
  return { rewards: new Rewards(chain, matrix), fromPrism: counts !== undefined };
}

export function readTra(text: string, options: ReadOptions): Source {
  const { rewards, fromPrism } = readTransitions(text, recordsOf(options.file, text), options);
  readCompanions(rewards, fromPrism);
  return chainSource(rewards);
}
