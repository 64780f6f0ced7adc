/** Seeded small changes to valid certificates, each with the checker's verdict on it. */
import fc from "fast-check";
import { type Certificate, checkCertificate, type Rule } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { expandCertificate } from "../../model/encoding/index.js";
import type { Case } from "./cases.js";

/** `rule` and `proof` are absent if the checker accepts it. */
export type Judged = Case & { rule?: Rule; proof?: number };

const QUANTITIES = ["termination", "time", "reach", "avoid", "cost", "total", "mean", "variance"];
const FACTORS = ["0", "1/2", "0.999999999999999999999", "1.000000000000000000001", "3/2", "2"].map(Fraction.parse);

const vectorsOf = (proof) =>
  [proof.upper, proof.lower, proof.direction, proof.exact?.stage, proof.exact?.rank, proof.infinite?.direction]
    .concat(proof.infinite?.raise, proof.least)
    .filter(Boolean);
const tablesOf = (proof) => vectorsOf(proof).flatMap(Object.values);
const choicesOf = (model) => model.choices ?? [];
/** A rule of a head has its weight in the third place, and a term or a rule of a choice in the first. */
const termsOf = (model) =>
  model.equations?.flatMap(([, terms]) => terms) ?? [
    ...model.rules,
    ...choicesOf(model).flatMap((choice) => choice[3]),
  ];
const headsOf = (model) => [...model.rules, ...choicesOf(model)].map((row) => row.slice(0, 2));
const scaled = (numeral, factor) => (numeral === "inf" ? "1" : Fraction.parse(numeral).mul(factor).toString());

const quantitiesOf = (model) =>
  model.kind === "pps"
    ? model.equations.map(([variable]) => ({ of: "value", variable }))
    : [...QUANTITIES.map((of) => ({ of })), ...termsOf(model).map((rule) => ({ of: "return", state: rule.at(-2) }))];

/** Each changes the proof or the model in place. `pick` chooses from a list. */
const CHANGES = [
  function scaleEntry(proof, _, pick) {
    const row = pick(tablesOf(proof).flat());
    row?.push(scaled(row.pop(), pick(FACTORS)));
  },
  function roundEntry(proof, _, pick) {
    pick(tablesOf(proof).flat())?.splice(-1, 1, pick(["1/2", "1", "2", "inf"]));
  },
  function dropRow(proof, _, pick) {
    const table = pick(tablesOf(proof)) ?? [];
    table.splice(table.indexOf(pick(table)), 1);
  },
  function copyRow(proof, _, pick) {
    const [part, rows] = pick(vectorsOf(proof).flatMap(Object.entries)) ?? [];
    if (rows?.length) (pick(vectorsOf(proof))[part] ??= []).push([...pick(rows)]);
  },
  function dropMember(proof, _, pick) {
    Reflect.deleteProperty(proof, pick(Object.keys(proof).filter((key) => key !== "claims")));
  },
  function switchRule(proof, _, pick) {
    if (pick([true, false])) proof.exact = proof.exact ? undefined : { stage: {}, rank: {} };
    else proof.infinite = { raise: [pick(vectorsOf(proof)) ?? {}], direction: pick(vectorsOf(proof)) ?? {} };
  },
  function scaleWeight(_, model, pick) {
    const term = pick(termsOf(model));
    const at = term.length === 5 ? 2 : 0;
    term[at] = scaled(term[at], pick(FACTORS));
  },
  function changeDegree(_, model, pick) {
    const factors = pick(termsOf(model)).at(-1);
    if (pick([true, false])) factors.pop();
    else factors.push(pick(termsOf(model).flatMap((term) => term.at(-1))));
  },
];

/** For a model with choices, these come on top. */
const CHOICE_CHANGES = [
  function changePick(proof, model, pick) {
    const [state, symbol, name] = pick(model.choices);
    proof.strategy?.heads.find((row) => row[0] === state && row[1] === symbol)?.splice(2, 1, name);
  },
  function switchStrategy(proof, model, pick) {
    const choices = pick([model.choices, model.choices.toReversed()]);
    const picks = new Map(choices.map((choice) => [JSON.stringify(choice.slice(0, 2)), choice.slice(0, 3)]));
    proof.strategy = proof.strategy ? undefined : { heads: [...picks.values()] };
    for (const claim of proof.claims) claim.for = "some";
  },
  function addChoice(_, model, pick) {
    const [state, symbol] = pick(model.choices);
    const name = `extra ${model.choices.length}`;
    model.choices.push([state, symbol, name, structuredClone(pick(model.choices)[3]), pick(model.choices)[4]]);
  },
  function dropMove(_, model, pick) {
    pick(model.choices)[3].pop();
  },
  function scaleFee(_, model, pick) {
    const fee = pick(model.choices.flatMap((choice) => choice[4]));
    fee?.push(scaled(fee.pop(), pick(FACTORS)));
  },
  function claimLeast(proof, _, pick) {
    const { time, cost } = structuredClone(pick(vectorsOf(proof)) ?? {});
    proof.least = { time, cost };
  },
];

function scopeOf(model, proof, pick) {
  const from = [pick(headsOf(model)), pick(headsOf(model))];
  return { ...(proof.strategy && { for: "some" }), ...pick([{}, {}, { from: from.slice(1) }, { from }]) };
}

/** The same certificate, claiming an end of an enclosure, so that any other enclosure changes some verdict. */
function claimAnEnd(certificate, proof, pick) {
  const [stated, quantities] = [proof.claims[0], quantitiesOf(certificate.model)];
  const harmless = { ...certificate, proofs: [{ ...proof, claims: [{ ...stated, op: ">=", bound: "0" }] }] };
  const checked = checkCertificate(JSON.stringify(harmless)).right?.proofs[0];
  if (!checked) return;
  const scope = certificate.model.kind === "pps" ? {} : scopeOf(certificate.model, proof, pick);
  const quantity = pick(quantities.map((own) => ({ ...own, ...scope })).filter((own) => checked.enclose(own).right));
  const { lower, upper } = checked.enclose(quantity).right;
  const [op, bound] = pick([
    [">=", lower],
    [">", lower],
    ["<=", upper],
    ["<", upper],
    ["=", lower],
  ]);
  proof.claims = [{ ...quantity, op, bound }];
}

function corrupt(original: Certificate, choices: number[]): Certificate {
  const certificate = JSON.parse(JSON.stringify(expandCertificate(original)));
  let used = 0;
  const pick = (items) => items[choices[used++ % choices.length] % items.length];
  const proof = pick(certificate.proofs);
  const changes = choicesOf(certificate.model).length > 0 ? [...CHANGES, ...CHOICE_CHANGES] : CHANGES;
  for (let left = pick([0, 1, 1, 1, 2]); left > 0; left--) pick(changes)(proof, certificate.model, pick);
  claimAnEnd(certificate, proof, pick);
  return JSON.parse(JSON.stringify({ ...certificate, proofs: [proof] }));
}

/** The cases that use choices, `least` or `from`. */
export const withChoices = (cases: Case[]): Case[] =>
  cases.filter(({ certificate }) => /"(choices|least|from)":/.test(JSON.stringify(certificate)));

/** Up to `count` of them, since those that come out malformed are left out. */
export function corruptions(cases: Case[], count: number): Judged[] {
  const choices = fc.noBias(fc.array(fc.nat(), { minLength: 24, maxLength: 24 }));
  return fc.sample(choices, count).flatMap((drawn, at) => {
    const { name, certificate: original } = cases[at % cases.length];
    const certificate = corrupt(original, drawn);
    const failure = checkCertificate(certificate).left;
    return failure?.kind === "malformed"
      ? []
      : [{ name: `${name}-${at}`, certificate, rule: failure?.rule, proof: failure?.proof }];
  });
}
