/** Reads PRISM models from strings, and lists what was built in the model's own words. */
import { FINITE_STATE } from "../../model/finite.js";
import { Fraction } from "../../common/fraction.js";
import { read } from "../frontend/support.js";

export function open(text, { props, ...options } = {}) {
  return read("m.prism", text, { ...options, props: props && { file: "m.props", text: props } });
}

export const formulaIn = (source, text) => source.parseQuery(`P=? [${text}]`).question.formula;

export function build(source, { labels = [], settled = [], ...rest } = {}) {
  const formulas = (texts) => texts.map((text) => formulaIn(source, text));
  return source.build({ labels: formulas(labels), settled: settled.map(formulas), outcomes: false, ...rest });
}

export const nameOf = ({ wording }, state) => wording.head(FINITE_STATE, String(state)).join();
const between = (firsts, at) => Array.from({ length: firsts[at + 1] - firsts[at] }, (_, i) => firsts[at] + i);

function ratio(numeral) {
  const { num, den } = Fraction.parse(numeral);
  return den === 1n ? `${num}` : `${num}/${den}`;
}

/** For each state, what `describe` says of its choices, joined by " | ". */
function tableOf(built, describe) {
  const { firstChoice } = built.finite;
  const states = Array.from({ length: firstChoice.length - 1 }, (_, state) => state);
  return Object.fromEntries(
    states.map((state) => [nameOf(built, state), between(firstChoice, state).map(describe).join(" | ")]),
  );
}

/** Such as `{ "0,true": "1/2:1,true + 1/2:2,false" }`. */
export function rowsOf(built) {
  const { firstRule, numbers, weight, target } = built.finite;
  return tableOf(built, (choice) =>
    between(firstRule, choice)
      .map((rule) => `${ratio(numbers[weight[rule]])}:${nameOf(built, target[rule])}`)
      .join(" + "),
  );
}

export const rows = (text, options) => rowsOf(build(open(text, options)));

export function costsOf(built, name) {
  const { costs, numbers } = built.finite;
  return tableOf(built, (choice) => ratio(numbers[costs.get(name)[choice]]));
}

export function statesWhere(source, condition) {
  const built = build(source, { labels: [condition] });
  const [holds] = built.finite.labels.values();
  return [...holds.keys()].filter((state) => holds[state]).map((state) => nameOf(built, state));
}

/** A dtmc of one module. */
export const chain = (body, rest = "") => `dtmc\nmodule m\n${body}\nendmodule\n${rest}`;
