/** A finite model in the forms that Storm and PRISM read, with exact numbers. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { STEP_COST } from "../../common/names.js";
import { cite } from "../../common/wording.js";
import { type Finite, FINITE_STATE, stateCount } from "../../model/finite.js";
import type { Built, Source } from "../../model/source.js";

type Row = {
  readonly action: string;
  readonly moves: [target: number, amount: Fraction][];
  readonly rewards: Fraction[];
};

export interface Tabulated {
  readonly type: "DTMC" | "CTMC" | "MDP";
  readonly variables: readonly string[];
  readonly labels: readonly string[];
  readonly rewards: readonly string[];
  readonly states: readonly {
    readonly values: readonly string[];
    readonly labels: readonly string[];
    readonly rows: readonly Row[];
  }[];
}

/** The tools take only plain words for names. */
function wordsFor(names: readonly string[], stem: string, notes: string[]): string[] {
  const taken = new Set(names);
  return names.map((name, at) => {
    if (/^[A-Za-z_]\w*$/.test(name)) return name;
    let word = `${stem}${at + 1}`;
    while (taken.has(word)) word += "_";
    notes.push(`the ${stem} ${cite(name)} is written as ${word}`);
    return word;
  });
}

/** In continuous time the amounts are rates. */
export function tabulate(built: Built, finite: Finite, source: Source, notes: string[]): Tabulated {
  const { hasChoices, isContinuous } = source;
  if (hasChoices && isContinuous) throw new InputError("a Markov automaton cannot be written as drn or tra");
  const { firstChoice, firstRule, weight, target } = finite;
  const { wording } = built;
  const numbers = finite.numbers.map(Fraction.parse);
  const costs = [...finite.costs].filter(([name]) => name !== STEP_COST);
  const marks = [...finite.labels].filter(([name]) => name !== "init");
  const labels = wordsFor(
    marks.map(([name]) => name),
    "label",
    notes,
  );
  const starts = new Set(built.starts?.map(([, symbol]) => Number(symbol)) ?? [finite.start]);
  if (costs.length > 0 && !hasChoices)
    notes.push("what a transition earns is written as its state's mean, which keeps every expected sum");

  function rowOf(state: number, choice: number): Row {
    const time = isContinuous ? numbers[finite.costs.get(STEP_COST)![choice]!]! : Fraction.ONE;
    const moves = new Map<number, Fraction>();
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++)
      moves.set(target[rule]!, numbers[weight[rule]!]!.div(time).add(moves.get(target[rule]!) ?? Fraction.ZERO));
    const said = hasChoices ? wording?.choice(FINITE_STATE, `${state}`, `${choice - firstChoice[state]!}`) : undefined;
    return {
      action: /^\[?([A-Za-z_]\w*)(?:\]|$)/.exec(said ?? "")?.[1] ?? "",
      moves: [...moves].sort(([a], [b]) => a - b),
      rewards: costs.map(([, places]) => numbers[places[choice]!]!.div(time)),
    };
  }
  const isPlain = (value: string): boolean => /^(?:-?\d+|true|false)$/.test(value);
  const states = Array.from({ length: stateCount(finite) }, (_, state) => ({
    values: wording?.head(FINITE_STATE, `${state}`) ?? [],
    labels: [...(starts.has(state) ? ["init"] : []), ...labels.filter((_label, at) => marks[at]![1][state])],
    rows: Array.from({ length: firstChoice[state + 1]! - firstChoice[state]! }, (_row, at) =>
      rowOf(state, firstChoice[state]! + at),
    ),
  }));
  const columns = (wording?.columns ?? []).flatMap((name, at) =>
    /^[A-Za-z_]\w*$/.test(name) && states.every(({ values }) => isPlain(values[at]!)) ? [at] : [],
  );
  return {
    type: hasChoices ? "MDP" : isContinuous ? "CTMC" : "DTMC",
    variables: columns.map((at) => wording!.columns[at]!),
    labels: ["init", ...labels],
    rewards: wordsFor(
      costs.map(([name]) => name),
      "reward",
      notes,
    ),
    states: states.map((state) => ({ ...state, values: columns.map((at) => state.values[at]!) })),
  };
}

const text = (lines: readonly string[]): string => `${lines.join("\n")}\n`;
/** A decimal where there is one, since PRISM reads a fraction only with -exact. Exact readers take no exponent. */
function exact(value: Fraction): string {
  const decimal = value.toDecimal();
  return decimal !== undefined && !decimal.includes("e") ? decimal : `${value.num}/${value.den}`;
}

export function drnOf({ type, variables, rewards, states }: Tabulated): string {
  const listed = (amounts: readonly Fraction[]): string =>
    amounts.length > 0 ? ` [${amounts.map(exact).join(", ")}]` : "";
  const nothing = rewards.map(() => Fraction.ZERO);
  const body = states.flatMap(({ values, labels, rows }, state) => {
    const rate = type === "CTMC" ? ` !${exact(Fraction.sum(rows[0]!.moves.map(([, amount]) => amount)))}` : "";
    return [
      `state ${state}${rate}${listed(type === "MDP" ? nothing : rows[0]!.rewards)}${labels.map((label) => ` ${label}`).join("")}`,
      ...(variables.length > 0
        ? [
            `//[${values.map((value, at) => (value === "true" ? variables[at] : value === "false" ? `!${variables[at]}` : `${variables[at]}=${value}`)).join("\t& ")}]`,
          ]
        : []),
      ...rows.flatMap(({ action, moves, rewards: paid }, choice) => [
        `\taction ${action || choice}${listed(type === "MDP" ? paid : nothing)}`,
        ...moves.map(([target, amount]) => `\t\t${target} : ${exact(amount)}`),
      ]),
    ];
  });
  const choices = states.reduce((sum, { rows }) => sum + rows.length, 0);
  return text([
    `@type: ${type}`,
    "@parameters",
    "",
    "@reward_models",
    rewards.join(" "),
    "@nr_states",
    `${states.length}`,
    "@nr_choices",
    `${choices}`,
    "@model",
    ...body,
  ]);
}

/** By what follows the stem in each file's name. */
export function traOf({ type, variables, labels, rewards, states }: Tabulated): Map<string, string> {
  const rows = states.flatMap(({ rows: own }, state) =>
    own.map((row, choice) => ({ ...row, from: type === "MDP" ? `${state} ${choice}` : `${state}` })),
  );
  const table = (heading: readonly string[], lines: readonly string[]): string =>
    text([...heading, [states.length, ...(type === "MDP" ? [rows.length] : []), lines.length].join(" "), ...lines]);
  const transitions = rows.flatMap(({ from, action, moves }) =>
    moves.map(([target, amount]) => `${from} ${target} ${exact(amount)} ${action}`.trimEnd()),
  );
  const labelled = states.flatMap((own, state) =>
    own.labels.length > 0 ? [`${state}: ${own.labels.map((label) => labels.indexOf(label)).join(" ")}`] : [],
  );
  const files = new Map([
    [".tra", table([`# Transitions (${type})`], transitions)],
    [".lab", text([labels.map((label, at) => `${at}="${label}"`).join(" "), ...labelled])],
  ]);
  if (variables.length > 0)
    files.set(
      ".sta",
      text([`(${variables.join()})`, ...states.map(({ values }, state) => `${state}:(${values.join()})`)]),
    );
  rewards.forEach((name, at) => {
    const paying = rows.filter((row) => row.rewards[at]!.sign > 0);
    const lines = paying.flatMap(({ from, moves, rewards: paid }) =>
      (type === "MDP" ? moves.map(([target]) => `${from} ${target}`) : [from]).map(
        (where) => `${where} ${exact(paid[at]!)}`,
      ),
    );
    const [kind, extension] = type === "MDP" ? ["Transition", "trew"] : ["State", "srew"];
    files.set(
      `${rewards.length > 1 ? at + 1 : ""}.${extension}`,
      table([`# Reward structure "${name}"`, `# ${kind} rewards`], lines),
    );
  });
  return files;
}
