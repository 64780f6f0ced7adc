/** Reads models from strings, and solves them by plain iteration that shares nothing with the product. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { expandModel } from "../../model/encoding/index.js";
import { parseQuery } from "../../query/parse.js";
import { readSource } from "../../frontend/index.js";

export function read(file, text, { constants = {}, limits = {}, siblings = {}, ...rest } = {}) {
  return readSource(text, {
    file,
    constants: new Map(Object.entries(constants).map(([name, value]) => [name, Fraction.parse(value)])),
    limits: { ...DEFAULT_LIMITS, ...limits },
    readSibling: (name) => siblings[name],
    listSiblings: () => Object.keys(siblings),
    ...rest,
  });
}

export const formula = (text) => parseQuery(`P=? [${text}]`, DEFAULT_LIMITS).question.formula;
export const build = (source, ...labels) =>
  expandModel(source.build({ labels: labels.map(formula), outcomes: false }).model);
export const modelOf = (file, text, options) => build(read(file, text, options));

/** "line:column: message" of the input error that `run` throws. */
export function refusal(run) {
  try {
    run();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.place.line ?? ""}:${error.place.column ?? ""}: ${error.message}`;
  }
  return "accepted";
}

const exact = (numeral) => {
  const { num, den } = Fraction.parse(numeral);
  return den === 1n ? `${num}` : `${num}/${den}`;
};

export const rulesOf = ({ rules }) =>
  rules.map(([q, z, w, r, push]) => `${q} ${z} -> ${[r, ...push].join(" ")} ${exact(w)}`);
export const productionsOf = ({ rules }) => rules.map(([, z, w, , push]) => [z, "->", ...push, exact(w)].join(" "));
export const termsOf = (terms) => terms.map(([c, factors]) => [exact(c), ...factors].join(" ")).sort();
export const symbolsIn = (model, label) => new Map(model.labels).get(label).map(([, symbol]) => symbol);
export const costsOf = (model, name) => new Map(model.costs).get(name).map(([, z, c]) => `${z}:${exact(c)}`);

export const toNumber = (numeral) =>
  numeral
    .split("/")
    .map(Number)
    .reduce((a, b) => a / b);

export const evaluate = (terms, valueOf) =>
  terms.reduce((sum, [c, factors]) => sum + factors.reduce((p, name) => p * valueOf(name), toNumber(c)), 0);

export function leastSolution({ equations }, rounds = 300) {
  let x = new Map(equations.map(([name]) => [name, 0]));
  for (let i = 0; i < rounds; i++) x = new Map(equations.map(([name, sum]) => [name, evaluate(sum, (v) => x.get(v))]));
  return x;
}

/** Follows the distribution over whole configurations for some steps. A run stops at a head with the label `target`. */
export function run(model, steps, { target, cost } = {}) {
  const find = (tables, name, state, top) => new Map(tables).get(name)?.find(([q, z]) => q === state && z === top);
  const result = { ended: new Map(), reached: 0, paid: 0 };
  let now = new Map([[JSON.stringify(model.start), 1]]);
  for (let step = 0; step <= steps; step++) {
    const next = new Map();
    for (const [key, p] of now) {
      const [state, top, ...below] = JSON.parse(key);
      if (top === undefined) result.ended.set(state, (result.ended.get(state) ?? 0) + p);
      else if (find(model.labels, target, state, top)) result.reached += p;
      else {
        result.paid += p * (cost === undefined ? 1 : toNumber(find(model.costs, cost, state, top)?.[2] ?? "0"));
        for (const [, , weight, to, push] of model.rules.filter(([q, z]) => q === state && z === top)) {
          const after = JSON.stringify([to, ...push, ...below]);
          next.set(after, (next.get(after) ?? 0) + p * toNumber(weight));
        }
      }
    }
    now = next;
  }
  return result;
}
