/** Small finite models, and a naive exact reference for the claims about time. It shares no code with the checker. */
import { checkCertificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";

export const { ZERO, ONE } = Fraction;
export const number = (value) => Fraction.parse(String(value));
export const range = (length, make) => Array.from({ length }, (_, index) => make(index));
export const greatest = (values) => values.reduce((a, b) => (a.compare(b) < 0 ? b : a));
export const least = (values) => values.reduce((a, b) => (a.compare(b) > 0 ? b : a));

/** An absent value is an absent row. */
export const column = (values) => ({
  numbers: values.map((value) => String(value ?? 0)),
  places: values.map((value, index) => (value === undefined ? 0 : index + 1)),
});

/** Each head is a list of choices such as "1/2 0, 1/2 1 $ 3": weights with their targets, and the cost "c". */
export function process(heads, { target = [], stop = [], rate } = {}) {
  const read = (text) => {
    const [rules, cost = "0"] = text.split("$").map((part) => part.trim());
    return { rules: rules ? rules.split(", ").map((rule) => rule.split(" ")) : [], cost };
  };
  return { heads: heads.map((choices) => [choices].flat().map(read)), target, stop, rate };
}

export function packed({ heads, target, stop, rate }) {
  const choices = heads.flat();
  const gaps = (list) => list.map((item, index) => item - (list[index - 1] ?? 0));
  return {
    kind: "ppda",
    start: ["s", "0"],
    rules: [],
    packed: {
      ...(choices.length > heads.length && { choices: heads.map((own) => own.length) }),
      distributions: choices.map(({ rules }) => rules.map(([weight]) => weight)),
      rows: choices.map((_, index) => index),
      targets: gaps(choices.flatMap(({ rules }) => rules.map(([, next]) => Number(next)))),
      labels: [
        ["target", gaps(target)],
        ["stop", gaps(stop)],
      ],
      costs: [["c", column(choices.map(({ cost }) => cost))]],
      ...(rate && { rate }),
    },
  };
}

export const REACHING = { target: "target", stop: "stop" };
export const PAYING = { cost: "c" };
export const measureFor = (of) => (of === "within" || of === "after" ? REACHING : PAYING);

export const certificateOf = (model, proof) => ({ format: "ppcert/1", model: packed(model), proofs: [proof] });

/** A proof by the horizon rule, with a claim that is always true unless one is given. */
export function horizonProof({ of, at, length, claim, ...members }, others = {}) {
  const quantity = { of, at, ...(length && { length }) };
  return {
    claims: [{ ...quantity, op: ">=", bound: "0", ...claim }],
    measure: measureFor(of),
    horizon: { of, times: [at], scale: "1e12", round: "down", ...members },
    ...others,
  };
}

/** The enclosure of a certificate's first claim at every head, or nothing if it is refused. */
export function enclosures(certificate, about = { for: "some" }) {
  const checked = checkCertificate(certificate).right;
  return checked?.proofs[0]
    .encloseEach({ ...certificate.proofs[0].claims[0], ...about })
    .right.map(({ lower, upper }) => [number(lower), upper === "inf" ? undefined : number(upper)]);
}

const mean = ({ rules }, x) => Fraction.sum(rules.map(([weight, next]) => number(weight).mul(x[next])));

/** The quantity after n steps at every head, for n from 0 to `last`, straight from its meaning. */
export function exactSteps({ heads, target, stop }, of, last, optimum, outset) {
  const best = optimum === "min" ? least : greatest;
  const costs = (choices) => choices.map(({ cost }) => number(cost));
  const first = {
    within: () => heads.map((_, head) => (target.includes(head) ? ONE : ZERO)),
    after: () => outset,
    cumulative: () => heads.map(() => ZERO),
    instant: () => heads.map((choices) => best(costs(choices))),
  }[of]();
  const all = [first];
  while (all.length <= last)
    all.push(
      heads.map((choices, head) => {
        if (of === "within" && target.includes(head)) return ONE;
        if ((of === "within" || of === "after") && stop.includes(head)) return ZERO;
        return best(choices.map((own) => mean(own, all.at(-1)).add(of === "cumulative" ? number(own.cost) : ZERO)));
      }),
    );
  return all;
}

/** Enough terms that the rest is far below any scale of these tests, for means of up to 4. */
const TERMS = 48;

/** At every head. With a rate it is the series' first terms, and so within 1e-30. */
export function exactValue(model, { of, at, length }, optimum, outset) {
  if (length) outset = exactValue(model, { of: "within", at: length }, optimum);
  if (!model.rate) return exactSteps(model, of, Number(at), optimum, outset).at(-1);
  const masked = outset?.map((value, head) => (model.stop.includes(head) ? ZERO : value.round(45, "nearest")));
  const steps = exactSteps(model, of, TERMS, optimum, masked);
  const weights = [ONE];
  for (let n = 1; n <= TERMS; n++) weights.push(weights[n - 1].mul(number(at).mul(number(model.rate))).div(number(n)));
  const total = Fraction.sum(weights).mul(of === "cumulative" ? number(model.rate) : ONE);
  return model.heads.map((_, head) => Fraction.sum(steps.map((x, n) => x[head].mul(weights[n]))).div(total));
}

/** A seeded source of small models. `den` gives the denominators of the weights. */
export function randomProcess(random, { hasChoices, rate, dens = [2, 3, 10] }) {
  const below = (n) => Math.floor(random() * n);
  const size = 2 + below(3);
  function choice() {
    const den = BigInt(dens[below(dens.length)]);
    const first = (den * BigInt(below(11))) / 10n + (den > 10n ? -1n : 0n) * BigInt(below(2));
    const parts = first < 0n ? [den] : [first, below(6) === 0 ? 0n : den - first];
    const rules = parts.map((part) => `${part}/${den} ${below(size)}`).join(", ");
    return `${rules} $ ${["0", "1", "5/3", "0.25"][below(4)]}`;
  }
  const some = () => range(size, (head) => head).filter(() => below(4) === 0);
  const heads = range(size, (head) => range(hasChoices ? (head === 0 ? 2 : 1 + below(3)) : 1, choice));
  return process(heads, { target: some(), stop: some(), rate });
}
