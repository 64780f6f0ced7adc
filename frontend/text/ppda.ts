/** `.ppda`: a probabilistic pushdown automaton, with labels and costs on its heads. */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { groupBy } from "../../common/maps.js";
import { STEP_COST } from "../../common/names.js";
import { cite, count, listNames, whatExists } from "../../common/wording.js";
import { allRulesOf, type Head, HeadMap, HeadSet, headsOf } from "../../model/heads.js";
import { builderOf } from "../stacks/labels.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Balancer, type Remarks, rescale, Weight } from "../reading/weights.js";
import { type Pattern, PpdaStatements } from "./ppda-statements.js";
import { Scanner } from "./scanner.js";

const citeHead = (state: string, symbol: string): string => cite(`${state} ${symbol}`);

/** `--start` names a head, or a symbol for the file's own start state. */
function chooseStart(file: PpdaStatements, options: ReadOptions, doubts: string[]): Head {
  const [first] = file.heads;
  if (!file.start && !first) throw new InputError("the file has no rules", { file: options.file });
  const own = file.start ?? [first![0], first![1]];
  if (options.start === undefined) {
    if (!file.start) doubts.push(`there is no start line, so runs start at the first rule's head, ${citeHead(...own)}`);
    return own;
  }
  const words = file.symbols.has(options.start) ? [options.start] : options.start.trim().split(/\s+/);
  const head: Head = words.length === 2 ? [words[0]!, words[1]!] : [own[0], words.join(" ")];
  if (file.heads.get(...head)) return head;
  const known = [...file.heads].map(([state, symbol]) => `${state} ${symbol}`);
  const message = `--start: the model has no rules for ${citeHead(...head)}; ${whatExists("heads", known)}`;
  throw new InputError(message, { file: options.file });
}

function balance({ heads, rules, choices }: PpdaStatements, scanner: Scanner, remarks: Remarks): void {
  const balancer = new Balancer(scanner.options.weights ?? "literal", "head");
  const divisors = new HeadMap<Fraction>();
  for (const [state, symbol, { mass, offset, choices: own }] of heads) {
    if (own || mass.isOne) continue;
    const divisor = balancer.divisor(mass.value, citeHead(state, symbol), () => scanner.place(offset));
    if (divisor) divisors.set(state, symbol, divisor);
  }
  for (const rule of divisors.size > 0 ? rules : []) {
    const divisor = divisors.get(rule[0], rule[1]);
    if (divisor) rule[2] = rescale(rule[2], divisor);
  }
  for (const { choice, mass, offset } of choices) {
    const [state, symbol, name, moves] = choice;
    if (mass.isOne) continue;
    const divisor = balancer.divisor(mass.value, cite(`${state} ${symbol} [${name}]`), () => scanner.place(offset));
    if (divisor) for (const move of moves) move[0] = rescale(move[0], divisor);
  }
  balancer.report(remarks, scanner.options);
}

/** Where entries overlap, their amounts add up. */
function payChoices({ choices, choiceCosts }: PpdaStatements, scanner: Scanner): void {
  const byName = groupBy(
    choices.map(({ choice }) => choice),
    ([, , name]) => name,
  );
  const byHead = groupBy([...byName.values()].flat(), (choice) => JSON.stringify(choice.slice(0, 3)));
  const { limits } = scanner.options;
  let tried = 0;
  for (const { cost, state, symbol, choice: name, amount, offset } of choiceCosts) {
    const exact = state !== undefined && symbol !== undefined;
    const candidates = (exact ? byHead.get(JSON.stringify([state, symbol, name])) : byName.get(name)) ?? [];
    tried += exact ? 0 : candidates.length;
    if (tried > limits.states) throw pastLimit(limits, "states", "* matches too many choices", scanner.place(offset));
    const payers = candidates.filter(
      (choice) => choice[0] === (state ?? choice[0]) && choice[1] === (symbol ?? choice[1]),
    );
    if (payers.length === 0)
      scanner.fail(`${citeHead(state ?? "*", symbol ?? "*")} has no choice ${cite(name)}`, offset);
    for (const [, , , , paid] of payers) {
      const earlier = paid.find(([known]) => known === cost);
      if (earlier) earlier[1] = Weight.written(earlier[1]).value.add(amount.value).toString();
      else paid.push([cost, amount.text]);
    }
  }
}

/** A head or a symbol without rules is legal, but is most often a misspelling. */
function stuckDoubts({ heads, states, symbols }: PpdaStatements, model: Automaton): string[] {
  const { start } = model;
  if (heads.size === states.size * symbols.size) return [];
  const [stuck, idle] = [new HeadSet(heads.get(...start) ? [] : [start]), new Set(symbols.keys())];
  for (const [, symbol] of heads) idle.delete(symbol);
  for (const [, , , next, push] of allRulesOf(model))
    if (push.length > 0 && !heads.get(next, push[0]!)) stuck.add(next, push[0]!);
  const names = [...idle, ...[...stuck].filter(([, symbol]) => !idle.has(symbol)).map((head) => head.join(" "))];
  return names.length === 0
    ? []
    : [`there are no rules for ${listNames(names)}: a run that gets there never terminates`];
}

/** Where patterns overlap, their amounts add up. */
function tableReader(file: PpdaStatements, model: Automaton, scanner: Scanner): (of: Pattern[]) => HeadMap<Weight> {
  const { limits } = scanner.options;
  let byName: Record<"all", Head[]> & Record<"state" | "symbol", Map<string, Head[]>>;
  let expanded = 0;
  const matches = ({ state, symbol, offset }: Pattern): Head[] => {
    const require = (name: string | undefined, noun: string, known: Map<string, string>): void => {
      if (name === undefined || known.has(name)) return;
      scanner.fail(`the model has no ${noun} ${cite(name)}; ${whatExists(`${noun}s`, known.keys())}`, offset);
    };
    require(state, "state", file.states);
    require(symbol, "symbol", file.symbols);
    if (state !== undefined && symbol !== undefined) return [[state, symbol]];
    byName ??= indexHeads([...headsOf(model, limits, scanner.place(offset))]);
    let found: Head[] | undefined = byName.all;
    if (state !== undefined) found = byName.state.get(state);
    if (symbol !== undefined) found = byName.symbol.get(symbol);
    expanded += found?.length ?? 0;
    if (expanded > limits.states) throw pastLimit(limits, "states", "* matches too many heads", scanner.place(offset));
    return found ?? [];
  };
  return (patterns) => {
    const table = new HeadMap<Weight>();
    for (const pattern of patterns) {
      for (const head of matches(pattern)) {
        const earlier = table.get(...head);
        table.set(...head, earlier ? Weight.of(earlier.value.add(pattern.amount.value)) : pattern.amount);
      }
    }
    return table;
  };
}

function indexHeads(all: Head[]): Record<"all", Head[]> & Record<"state" | "symbol", Map<string, Head[]>> {
  return { all, state: groupBy(all, ([state]) => state), symbol: groupBy(all, ([, symbol]) => symbol) };
}

export function readPpda(text: string, options: ReadOptions): Source {
  refuseOptions(options, "an automaton", RARE_OPTIONS);
  const scanner = new Scanner(text, options);
  const file = new PpdaStatements(scanner);
  const remarks: Remarks = { notes: [], doubts: [] };
  balance(file, scanner, remarks);
  payChoices(file, scanner);
  const bare: Automaton = { kind: "ppda", start: chooseStart(file, options, remarks.doubts), rules: file.rules };
  const hasChoices = file.choices.length > 0;
  if (hasChoices) bare.choices = file.choices.map(({ choice }) => choice);
  remarks.doubts.push(...stuckDoubts(file, bare));
  const [model, tableOf] = [{ ...bare }, tableReader(file, bare, scanner)];
  if (file.labels.size > 0)
    model.labels = [...file.labels].map(([name, of]) => [name, [...tableOf(of)].map(([q, z]) => [q, z])]);
  if (file.costs.size > 0)
    model.costs = [...file.costs].map(([name, of]) => [name, [...tableOf(of)].map(([q, z, c]) => [q, z, c.text])]);
  const sizes = [
    count(file.states.size, "state"),
    count(file.symbols.size, "symbol"),
    ...(hasChoices ? [count(file.choices.length, "choice")] : []),
    count(allRulesOf(bare).length, "rule"),
  ];
  return {
    kind: "automaton",
    summary: sizes.join(", "),
    ...remarks,
    hasChoices,
    constants: file.expressions.constants.all(),
    costs: [...file.costs.keys()].filter((name) => name !== STEP_COST),
    labels: [...file.labels.keys()],
    build: builderOf(model, options),
  };
}
