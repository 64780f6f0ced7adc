/** The theorem of each claim, with its proof. */
import { Fraction } from "../../../common/fraction.js";
import type { IndexedClaim, IndexedMeasure, IndexedProof } from "../indexed.js";
import { describeClaim } from "../legend.js";
import { type Definitions, head, id, option, rational } from "./syntax.js";
import { sideTerms, type Timing } from "./timing.js";

/** The three kinds of model, as the library's checkers and their soundness theorems name them. */
export type Kind = "equations" | "automaton" | "process";

/** The kind of a model, and what its labels and costs are called in Coq. */
export type Vocabulary = { readonly kind: Kind } & Readonly<Record<"labels" | "costs", readonly string[]>>;

const RELATIONS = { "<=": "AtMost", "<": "Below", ">=": "AtLeast", ">": "Above", "=": "Exactly" };

type MeasureTerms = Record<"labels" | "goal" | "price", string> & { target?: string };

function measureTerms(measure: IndexedMeasure, { kind, ...names }: Vocabulary): MeasureTerms {
  const [target, stop] = [measure.target, measure.stop].map((at) => (at === undefined ? at : names.labels[at]));
  const labels = `${target ?? "[]"} ${stop ?? "[]"}`;
  const goal = target === undefined ? "Terminating" : `(Reaching ${labels})`;
  const { cost } = measure;
  if (cost === undefined) return { labels, goal, target, price: kind === "process" ? "PerStep" : "Steps" };
  return {
    labels,
    goal,
    target,
    price: `(${kind === "process" ? `Billed ${id(cost)}` : "Costs"} ${names.costs[cost]})`,
  };
}

/** The quantity as the checker names it, then its word in Meaning.v and what follows the model there. */
function quantityTerms(claim: IndexedClaim, { labels, goal, price }: MeasureTerms): string[] | undefined {
  const subject = id(claim.subject ?? 0);
  const terms: Partial<Record<IndexedClaim["of"], string[]>> = {
    value: [`${subject}%positive`, "least_solution", subject],
    termination: ["Termination", "termination"],
    return: [`(TerminatesIn ${subject})`, "terminates_in", subject],
    reach: ["Reaches", "reach", labels],
    avoid: ["Avoids", "avoid", labels],
    time: ["ExpectedTime", "expected_time", goal],
    cost: ["ExpectedCost", "expected_cost", goal, price],
    total: ["TotalCost", "total_cost", price],
    mean: ["Mean", "mean", price],
    variance: ["Variance", "variance", price],
  };
  return terms[claim.of];
}

/** A claim with the names that its theorem uses. `from` names its list of heads, and `bound` is absent for inf. */
type Spelt = { readonly claim: IndexedClaim; readonly from?: string; readonly bound?: string };
type Theorem = { readonly statement: string; readonly proof: string };

const comparison = ({ claim, bound }: Spelt): string => `${claim.op} ${bound ?? "inf"}`;
const comparisonTerms = ({ claim, bound }: Spelt): string => `${RELATIONS[claim.op]} ${option(bound)}`;

/** How a statement about schedulers starts, and the scheduler and the head that its quantity takes. */
function quantified({ claim, from }: Spelt): [opening: string, run: string] {
  const scheduler = `${claim.some ? "exists" : "forall"} sigma : scheduler model,`;
  return from ? [`${scheduler} forall h, In h ${from} ->`, "sigma h"] : [scheduler, "sigma (origin model)"];
}

/** How a statement starts, up to the arguments of its quantity `word`, and the lemma that proves it from `sound`. */
function framing(kind: Kind, word: string, sound: string, spelt: Spelt): [opening: string, lemma: string] {
  const { claim, from } = spelt;
  if (kind === "equations") return [`${word} model`, sound];
  if (kind === "automaton")
    return from
      ? [`forall h, In h ${from} -> ${word} (started_at h model)`, `${sound} ${from}`]
      : [`${word} model`, `from_start ${sound}`];
  const [opening, run] = quantified(spelt);
  const lemma = claim.some ? "for_some" : "for_all";
  return [`${opening} ${word}_under ${run}`, from ? `${lemma} ${sound} ${from}` : `${lemma}_at_origin ${sound}`];
}

function ordinaryTheorem(spelt: Spelt, kind: Kind, [name, word, ...rest]: string[], n: string): Theorem {
  const [opening, lemma] = framing(kind, word!, `sound_${n}`, spelt);
  return {
    statement: [opening, ...rest, comparison(spelt)].join(" "),
    proof: `${lemma} ${name} ${comparisonTerms(spelt)} _`,
  };
}

/** Applies the `rule`'s theorem in Timed.v to its `terms`, and then to the heads and the comparison. */
function byRule(rule: "average" | "horizon", terms: string, spelt: Spelt): string {
  const { claim, from } = spelt;
  const lemma = `${rule}_for_${claim.some ? "some" : "all"} model states ${terms}`;
  const applied = `${lemma} ${from ?? "[origin model]"} ${comparisonTerms(spelt)} _`;
  return from ? applied : `${claim.some ? "some_at_origin" : "at_origin"} (${applied})`;
}

function averageTheorem(spelt: Spelt, { target, price }: MeasureTerms, n: string): Theorem {
  const { op, some } = spelt.claim;
  const [opening, run] = quantified(spelt);
  const averages = target ? `average_cost_per ${run} ${target} ${price}` : `average_cost ${run} ${price}`;
  const limits = op === "=" ? ["lim_inf", "lim_sup"] : [op.startsWith("<") ? "lim_sup" : "lim_inf"];
  return {
    statement: `${opening} ${limits.map((limit) => `${limit} (${averages}) ${comparison(spelt)}`).join(" /\\ ")}`,
    proof: byRule("average", `${option(target)} ${price} long_run_${n}${some ? ` strategy_${n}` : ""}`, spelt),
  };
}

function horizonTheorem(spelt: Spelt, { labels, price }: MeasureTerms, timing: Timing): Theorem {
  const { claim } = spelt;
  const [opening, run] = quantified(spelt);
  const [time, length] = [claim.at, claim.length].map((numeral) => numeral && rational(Fraction.parse(numeral)));
  const words: Partial<Record<IndexedClaim["of"], string[]>> = {
    within: ["reach_within", "ReachWithin", labels],
    after: length ? ["reach_in_window", "ReachInWindow", labels] : ["reach_after", "ReachAfter", labels],
    cumulative: ["cost_within", "CostWithin", price],
    instant: ["cost_at_time", "CostAtTime", price],
  };
  const [word, question, subject] = words[claim.of]!;
  const window = length ? ` ${length}` : "";
  const sides = sideTerms(timing, claim, price).join(" ");
  return {
    statement: `${opening} ${word} ${run} model_clock ${subject} ${time}${window} ${comparison(spelt)}`,
    proof: byRule("horizon", `model_clock (${question} ${subject}${window}) ${time} ${sides}`, spelt),
  };
}

/** The lists of heads that the statements name. */
export function writeStarts(out: Definitions, { claims }: IndexedProof, n: string): void {
  claims.forEach(({ from }, at) => from && out.table(`from_${n}_${id(at)}`, "head", from.map(head)));
}

/** `timing` is present if the certificate speaks of time. Gives the text, and the statement of each claim. */
export function theorems(
  vocabulary: Vocabulary,
  { measure, claims }: IndexedProof,
  n: string,
  timing?: Timing,
): { lines: string[]; statements: string[] } {
  const { kind } = vocabulary;
  const terms = measureTerms(measure, vocabulary);
  const subject = {
    equations: "model",
    automaton: `model (Measure ${terms.goal} ${terms.price} ${measure.moments})`,
    process: `model ${terms.goal} ${terms.price} strategy_${n}`,
  }[kind];
  const own = claims.map((claim, at) => {
    const bound = claim.bound === "inf" ? undefined : `${rational(claim.bound)}%Q`;
    const spelt = { claim, bound, from: claim.from && `from_${n}_${id(at)}` };
    const ordinary = quantityTerms(claim, terms);
    if (ordinary) return ordinaryTheorem(spelt, kind, ordinary, n);
    return claim.of === "average" ? averageTheorem(spelt, terms, n) : horizonTheorem(spelt, terms, timing!);
  });
  const lines = [
    `\nDefinition result_${n} := check_${kind} ${subject} proof_${n}.`,
    `Lemma sound_${n} : ${kind}_sound ${subject} result_${n}.`,
    `Proof. exact (check_${kind}_sound ${subject} proof_${n}). Qed.`,
    `Lemma rules_${n} : fst result_${n} = Accepted.`,
    "Proof. evaluate. Qed.",
    ...own.map(
      ({ statement, proof }, at) => `
(* ${describeClaim(claims[at]!)} *)
Theorem claim_${n}_${id(at)} : ${statement}.
Proof. refine (${proof}). evaluate. Qed.`,
    ),
  ];
  return { lines, statements: own.map(({ statement }) => statement) };
}
