/** `.drn`: Storm's format for a whole model in one file. */
import { InputError, placeAt } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { cite, count, showSum } from "../../common/wording.js";
import { IntList } from "../../common/int-list.js";
import { type Line, linesOf } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Chain, modelType, ZERO } from "./chain.js";
import { matrixOf } from "./matrix.js";
import { checkCount } from "./records.js";
import { Rewards, UNNAMED_REWARD } from "./rewards.js";
import { chainSource } from "./source.js";
import { Valuations } from "./valuations.js";

/** In the place of a choice, for what the state itself pays. */
const WHOLE_STATE = -1;
/** Rates are printed to six digits or more. */
const PRINTED_RATES = Fraction.of(1, 100_000);

type Header = Map<string, { readonly line: Line; readonly words: string[] }>;

/** Consumes the lines up to `@model`. */
function readHeader(lines: Iterator<Line, void>, file: string): Header {
  const header: Header = new Map();
  let words: string[] | undefined;
  for (let next = lines.next(); !next.done; next = lines.next()) {
    const line = next.value;
    if (line.text.startsWith("//")) continue;
    if (line.text === "@model") return header;
    const [, section, content] = /^(?:@(\w+):?)?(.*)$/s.exec(line.text)!;
    if (section !== undefined) header.set(section, { line, words: (words = []) });
    if (!words) line.fail("expected a section such as @type: DTMC");
    for (const word of content!.match(/\S+/g) ?? []) words!.push(word);
  }
  throw new InputError("the file has no @model section", { file });
}

/** PRISM says so in the first line, and lists its reward structures from the last to the first. */
const isFromPrism = (text: string): boolean => /^\s*\/\/ Exported by prism\b/i.test(text);

/** Storm writes each name and then a space, so a reward without a name shows only as a space. */
function rewardNames(text: string, named: readonly string[], amounts: number, line: Line): readonly string[] {
  if (amounts === named.length) return named;
  const spaced = /@reward_models.*\n(.*)/.exec(text)?.[1]!.split(" ") ?? [];
  const slots = spaced.slice(0, amounts);
  // Several without a name go by their numbers.
  if (amounts > named.length + 1 && slots.filter((name) => name === "").length === amounts - named.length)
    return slots.map((name, place) => name || String(isFromPrism(text) ? amounts - place : place + 1));
  if (amounts !== named.length + 1) line.fail(`expected ${count(named.length, "reward")}, as @reward_models has`);
  return named.toSpliced(spaced.includes("") ? spaced.indexOf("") : named.length, 0, UNNAMED_REWARD);
}

/** From the comments that Storm writes under each state, such as `//[s=0 & !done]`. */
function valuationsIn(text: string, comments: Int32Array, chain: Chain): Valuations {
  const [positions, valuations] = [new Map<string, number>(), new Valuations(chain.size)];
  for (let at = 0; at < comments.length; at += 3) {
    chain.step("reading the variables");
    const comment = text.slice(comments[at + 1], comments[at + 2]);
    for (const [, not, name, value] of comment.matchAll(/(!?)([^\s&,=!]+)(?:\s*=\s*([^\s&,]+))?/g)) {
      if (!positions.has(name!)) positions.set(name!, valuations.declare(name!));
      valuations.set(comments[at]!, positions.get(name!)!, value ?? String(not === ""));
    }
  }
  return valuations;
}

class Body {
  readonly states = new Set<number>();
  /** In threes: a state, and where the text of its valuation starts and ends. */
  readonly comments = new IntList();
  /** In fours: a reward's place in `names`, a state, a choice and an amount. */
  readonly payments = new IntList();
  /** In threes: a state, the exit rate that it announces, and where. */
  readonly exitRates = new IntList();
  names: readonly string[] | undefined;
  private state: number | undefined;
  private actions = 0;
  private action = "";
  /** Whether the last state or action has no transition yet. */
  private bare = false;

  constructor(
    private readonly chain: Chain,
    private readonly text: string,
    private readonly named: readonly string[],
  ) {}

  read(line: Line): void {
    const { chain, state, action } = this;
    const { text } = line;
    if (text.startsWith("//")) {
      if (state === undefined || !/^\/\/\s*\[.*\]$/.test(text)) return;
      for (const n of [state, line.offset + text.indexOf("[") + 1, line.offset + text.length - 1])
        this.comments.push(n);
    } else if (text.startsWith("state")) this.beginState(line);
    else if (state === undefined) line.fail('expected "state" and its number');
    else if (text.startsWith("action")) this.beginAction(line);
    else {
      const colon = text.indexOf(":");
      if (colon === -1) line.fail("expected a transition such as 2 : 0.5");
      if (this.actions === 0 && chain.hasChoices) line.fail('expected "action" before the transitions');
      const target = chain.state(text.slice(0, colon).trimEnd(), line);
      const weight = chain.amount(text.slice(colon + 1).trimStart(), "probability", line);
      chain.add({ source: state, choice: Math.max(this.actions - 1, 0), target, weight, action, mark: line.offset });
      this.bare = false;
    }
  }

  /** Storm gives every state and action a transition, so one without means a damaged file. */
  refuseBare(): void {
    if (!this.bare) return;
    const which = this.actions > 0 && this.chain.hasChoices ? "an action of " : "";
    const { file } = this.chain.options;
    throw new InputError(`${which}state ${this.state} has no transitions; is the file cut short?`, { file });
  }

  private beginState(line: Line): void {
    const [, number, rate, rewards, labels] = /^state\s*([^\s[]*)\s*(!\S+\s*)?(?:\[(.*?)\])?(.*)$/s.exec(line.text)!;
    const state = this.chain.state(number, line);
    if (rate !== undefined) {
      if (!this.chain.isContinuous) line.fail("this state has an exit rate, but @type does not announce a CTMC");
      const exit = this.chain.amount(rate.slice(1).trim(), "probability", line);
      for (const n of [state, exit, line.offset]) this.exitRates.push(n);
    }
    if (this.states.has(state)) line.fail(`state ${state} is listed twice`);
    this.refuseBare();
    this.states.add(state);
    [this.state, this.actions, this.action, this.bare] = [state, 0, "", true];
    this.pay(rewards, WHOLE_STATE, line);
    if (labels === "") return;
    for (const [word, quoted] of labels!.matchAll(/"([^"]*)"|\S+/g)) this.chain.label(quoted ?? word).push(state);
  }

  private beginAction(line: Line): void {
    const { hasChoices } = this.chain;
    if (this.actions > 0 && !hasChoices)
      line.fail("this is a second action, as in a decision process (MDP), but @type announces a chain");
    if (this.actions > 0) this.refuseBare();
    if (hasChoices) [this.action, this.bare] = [/^action\s*(?:__NOLABEL__)?([^[]*)/.exec(line.text)![1]!.trim(), true];
    this.pay(/\[([^[]*)\]/.exec(line.text)?.[1], this.actions++, line);
  }

  private pay(list: string | undefined, choice: number, line: Line): void {
    if (list === undefined || list.trim() === "") return;
    const amounts = list.split(",").map((amount) => this.chain.amount(amount.trim(), "reward", line));
    this.names ??= rewardNames(this.text, this.named, amounts.length, line);
    if (amounts.length !== this.names.length) line.fail(`expected ${count(this.names.length, "reward")}`);
    amounts.forEach((amount, reward) => {
      if (amount !== ZERO) for (const n of [reward, this.state!, choice, amount]) this.payments.push(n);
    });
  }
}

function payInto(rewards: Rewards, names: readonly string[], payments: Int32Array): void {
  const structures = names.map((name) => rewards.named(name));
  for (let at = 0; at < payments.length; at += 4) {
    const [reward, state, choice] = [structures[payments[at]!]!, payments[at + 1]!, payments[at + 2]!];
    if (choice === WHOLE_STATE) reward.onStates[state] = payments[at + 3]!;
    else reward.onChoices[rewards.matrix.firstChoice[state]! + choice] = payments[at + 3]!;
  }
}

/** A state's exit rate repeats the sum of its rates. Where the two differ, the file has lost some, or has probabilities. */
function checkExitRates({ chain, matrix }: Rewards, announced: Int32Array): void {
  for (let at = 0; at < announced.length; at += 3) {
    const state = announced[at]!;
    const [said, sum] = [announced[at + 1]!, matrix.exitRate![state]!].map((place) => chain.weightAt(place).value);
    if (said!.sign > 0 && said!.sub(sum!).abs().compare(said!.mul(PRINTED_RATES)) > 0)
      throw new InputError(
        `state ${state} has the exit rate ${showSum(said!)}, but its rates sum to ${showSum(sum!)}`,
        chain.locate(announced[at + 2]!),
      );
  }
}

/** In a chain, PRISM writes the reward of a state's first transition for them all, and loses those of the others. */
function distrustActionRewards({ chain, matrix, all }: Rewards): void {
  const branches = matrix.firstRule.some((rule, state) => state > 0 && rule - matrix.firstRule[state - 1]! > 1);
  if (chain.hasChoices || !branches || all.size === 0) return;
  const cause = "in the .drn of a chain, PRISM keeps only the reward of each state's first transition";
  const advice = "if the model has rewards on actions, export it as .pexp";
  chain.remarks.notes.push(`${cause}; ${advice}`);
  for (const [name, reward] of all)
    if (reward.onChoices.some((amount) => amount > ZERO))
      reward.distrust = new InputError(`${cause}, so ${cite(name)} may be wrong; ${advice}`, {
        file: chain.options.file,
      });
}

export function readDrn(text: string, options: ReadOptions): Source {
  refuseOptions(options, "an exported model", ["const", ...RARE_OPTIONS]);
  const { file } = options;
  const lines = linesOf(file, text);
  const header = readHeader(lines, file);
  const [type, parameters, size, choices] = ["type", "parameters", "nr_states", "nr_choices"].map((section) =>
    header.get(section),
  );
  if (!type) throw new InputError("the file has no @type section", { file });
  const chain = new Chain(options, (offset) => placeAt(file, text, offset));
  chain.type = modelType(type.words.join(" "), type.line.place());
  if (parameters?.words.length)
    parameters.line.fail(`the chain has the parameter ${cite(parameters.words[0]!)}; parameters are not supported`);
  if (size && !/^\d+$/.test(size.words.join(" "))) size.line.fail("expected the number of states after @nr_states");
  chain.declaredSize = size && Number(size.words[0]);
  const named = header.get("reward_models")?.words ?? [];
  if (new Set(named).size < named.length) header.get("reward_models")!.line.fail("two rewards have the same name");
  const body = new Body(chain, text, named);
  for (const line of lines) body.read(line);
  if (size) checkCount(size.line, chain.size, body.states.size, "state");
  body.refuseBare();
  const rewards = new Rewards(chain, matrixOf(chain));
  checkExitRates(rewards, body.exitRates.toArray());
  if (choices && chain.hasChoices && /^\d+$/.test(choices.words.join(" ")))
    checkCount(choices.line, Number(choices.words[0]), rewards.matrix.writtenChoices, "choice");
  if (body.names && new Set(body.names).size < body.names.length)
    throw new InputError(`one reward has no name, and another is called ${cite(UNNAMED_REWARD)}`, { file });
  payInto(rewards, body.names ?? named, body.payments.toArray());
  if (isFromPrism(text)) distrustActionRewards(rewards);
  const comments = body.comments.toArray();
  if (comments.length > 0) chain.valuations = () => valuationsIn(text, comments, chain);
  const source = chainSource(rewards);
  return isFromPrism(text) ? { ...source, costs: source.costs?.toReversed() } : source;
}
