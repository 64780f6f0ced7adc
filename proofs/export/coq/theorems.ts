/** The theorem of each claim, with its proof. */
import type { IndexedClaim, IndexedMeasure, IndexedProof } from "../indexed.js";
import { describeClaim } from "../legend.js";
import { type Definitions, head, id, option, rational } from "./syntax.js";

/** The three kinds of model, as the library's checkers and their soundness theorems name them. */
export type Kind = "equations" | "automaton" | "process";

const RELATIONS = { "<=": "AtMost", "<": "Below", ">=": "AtLeast", ">": "Above", "=": "Exactly" };

function measureTerms({ target, stop, cost }: IndexedMeasure, kind: Kind): Record<"labels" | "goal" | "price", string> {
  const labels = [target, stop].map((at) => (at === undefined ? "[]" : `label_${id(at)}`)).join(" ");
  const goal = target === undefined ? "Terminating" : `(Reaching ${labels})`;
  if (cost === undefined) return { labels, goal, price: kind === "process" ? "PerStep" : "Steps" };
  return { labels, goal, price: `(${kind === "process" ? `Billed ${id(cost)}` : "Costs"} cost_${id(cost)})` };
}

/** The quantity as the checker names it, then its word in Meaning.v and what follows the model there. */
function quantityTerms(claim: IndexedClaim, measure: IndexedMeasure, kind: Kind): string[] {
  const { labels, goal, price } = measureTerms(measure, kind);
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
  return terms[claim.of]!;
}

/** How a statement starts, up to the arguments of its quantity `word`, and the lemma that proves it from `sound`. */
function framing(
  kind: Kind,
  word: string,
  sound: string,
  some: boolean,
  from?: string,
): [opening: string, lemma: string] {
  if (kind === "equations") return [`${word} model`, sound];
  const heads = `forall h, In h ${from} ->`;
  if (kind === "automaton")
    return from
      ? [`${heads} ${word} (started_at h model)`, `${sound} ${from}`]
      : [`${word} model`, `from_start ${sound}`];
  const scheduler = `${some ? "exists" : "forall"} sigma : scheduler model,`;
  const lemma = some ? "for_some" : "for_all";
  return from
    ? [`${scheduler} ${heads} ${word}_under sigma h`, `${lemma} ${sound} ${from}`]
    : [`${scheduler} ${word}_under sigma (origin model)`, `${lemma}_at_origin ${sound}`];
}

function theorem(kind: Kind, claim: IndexedClaim, measure: IndexedMeasure, n: string, at: number): string {
  const [name, word, ...rest] = quantityTerms(claim, measure, kind);
  const [opening, lemma] = framing(kind, word!, `sound_${n}`, claim.some, claim.from && `from_${n}_${id(at)}`);
  const bound = claim.bound === "inf" ? undefined : `${rational(claim.bound)}%Q`;
  return `
(* ${describeClaim(claim)} *)
Theorem claim_${n}_${id(at)} : ${[opening, ...rest, claim.op, bound ?? "inf"].join(" ")}.
Proof. refine (${lemma} ${name} ${RELATIONS[claim.op]} ${option(bound)} _). evaluate. Qed.`;
}

/** The lists of heads that the statements name. */
export function writeStarts(out: Definitions, { claims }: IndexedProof, n: string): void {
  claims.forEach(({ from }, at) => from && out.table(`from_${n}_${id(at)}`, "head", from.map(head)));
}

export function theorems(kind: Kind, { measure, claims }: IndexedProof, n: string): string[] {
  const { goal, price } = measureTerms(measure, kind);
  const subject = {
    equations: "model",
    automaton: `model (Measure ${goal} ${price} ${measure.moments})`,
    process: `model ${goal} ${price} strategy_${n}`,
  }[kind];
  return [
    `\nDefinition result_${n} := check_${kind} ${subject} proof_${n}.`,
    `Lemma sound_${n} : ${kind}_sound ${subject} result_${n}.`,
    `Proof. exact (check_${kind}_sound ${subject} proof_${n}). Qed.`,
    `Lemma rules_${n} : fst result_${n} = Accepted.`,
    "Proof. evaluate. Qed.",
    ...claims.map((claim, at) => theorem(kind, claim, measure, n, at)),
  ];
}
