/** A certificate's claims, said back in words and as queries. */
import type { Claim, Measure, Model, Quantity } from "../checker/index.js";
import { isBelow } from "../common/enclosure.js";
import { quote, showName, STEP_COST } from "../common/names.js";
import { count } from "../common/wording.js";
import { costsOf } from "../model/inspection.js";
import type { BuiltSubject } from "../reductions/subject.js";
import { type Accepted, type AcceptedProof, rangeOf } from "./accepted.js";
import { judge } from "./judge.js";
import { hasOwnStates, metaOf } from "./meta.js";
import { seal, type Verdict } from "./verdict.js";

export const RELATIONS = { "<=": "at most", "<": "below", ">=": "at least", ">": "above", "=": "exactly" };

/** What the names in a model stand for. */
export interface Meaning {
  /** The labels that stand for the formula in their name. Any other is the user's own, however it is named. */
  readonly formulas: ReadonlySet<string>;
  /** The condition that each final state of a program stands for. Absent where the states are the user's own. */
  readonly outcomes?: ReadonlyMap<string, string>;
  /** Whether the source has initial states besides the model's start. */
  readonly startsElsewhere?: boolean;
}

export function meaningIn({ request, built, starts, nameOf }: BuiltSubject, statesAreNamed: boolean): Meaning {
  return {
    formulas: new Set(request.labels.filter(({ kind }) => kind !== "label").map(nameOf)),
    outcomes: statesAreNamed ? undefined : new Map(built.outcomes.map(({ state, condition }) => [state, condition])),
    startsElsewhere: starts.length > 1,
  };
}

const hasStepCost = (model: Model): boolean => costsOf(model).includes(STEP_COST);

/** What one scheduler does bounds the greatest value from below, and the least from above. */
function relationOf({ op, bound, for: some }: Claim): string {
  if (!some) return op + bound;
  return op.startsWith("<") ? `min${op}${bound}` : `max${op === "=" ? ">=" : op}${bound}`;
}

/** `T` counts steps, so it cannot stand for the rule applications of a model that counts its steps by a cost. */
function operatorFor({ of }: Claim, { cost }: Measure, model: Model): string {
  if (of === "time" || cost === undefined) return hasStepCost(model) ? "rules" : "T";
  return cost === STEP_COST && of !== "total" ? "T" : `R{${quote(cost)}}`;
}

function claimAsQuery(claim: Claim, measure: Measure, model: Model, { formulas, outcomes }: Meaning): string {
  const { target, stop } = measure;
  const formulaOf = (label: string): string => (formulas.has(label) ? label : quote(label));
  const outcome = claim.of === "return" ? outcomes?.get(claim.state) : undefined;
  const relation = relationOf(claim);
  const goal = target === undefined ? "terminated" : formulaOf(target);
  const windowed = (window: string): string => `${stop === undefined ? "F" : `!${formulaOf(stop)} U`}${window} ${goal}`;
  const path = windowed("");
  const operator = operatorFor(claim, measure, model);
  switch (claim.of) {
    case "value":
      return showName(claim.variable) + relation;
    case "return":
      if (outcomes && !outcome) return `P${relation} [terminating in the automaton's state ${showName(claim.state)}]`;
      return `P${relation} [F terminated & ${outcome ?? `state=${showName(claim.state)}`}]`;
    case "termination":
    case "reach":
      return `P${relation} [${path}]`;
    case "avoid":
      return `P${relation} [!(${path})]`;
    case "time":
    case "cost":
      return `${operator}${relation} [${path}]`;
    case "total":
      return `${operator}${relation} [C]`;
    case "mean":
      return `${operator}${relation} [F terminated || F terminated]`;
    case "variance":
      return `Var${operator === "rules" ? "(rules)" : operator.slice(1)}${relation} [F terminated]`;
    case "within":
      return `P${relation} [${windowed(`<=${claim.at}`)}]`;
    case "after":
      return `P${relation} [${windowed(claim.length ? `[${claim.at},${claim.at}+${claim.length}]` : `>=${claim.at}`)}]`;
    case "cumulative":
      return `${operator}${relation} [C<=${claim.at}]`;
    case "instant":
      return `${operator}${relation} [I=${claim.at}]`;
    case "average":
      return `${operator}${relation} [S]`;
  }
}

function quantityInWords(quantity: Quantity, { target, stop, cost }: Measure, model: Model): string {
  const steps = hasStepCost(model) ? "number of rule applications" : "number of steps";
  const named = cost === STEP_COST ? `number of steps (the cost ${quote(cost)})` : `cost ${quote(cost ?? "")}`;
  const amount = cost === undefined ? steps : named;
  const label =
    target === undefined ? "" : `the label ${quote(target)}${stop === undefined ? "" : ` before ${quote(stop)}`}`;
  if (quantity.of === "value") return `the least solution for ${showName(quantity.variable)}`;
  if (quantity.of === "return") return `the probability of terminating in state ${showName(quantity.state)}`;
  const unit = model.kind === "ppda" && model.packed?.rate !== undefined ? "time" : "step";
  const at = "at" in quantity ? `${unit} ${quantity.at}` : "";
  const length = "length" in quantity ? `, and at most ${quantity.length} later` : "";
  return {
    within: `the probability of reaching ${label} by ${at}`,
    after: `the probability of reaching ${label} from ${at} on${length && `${length},`}`,
    cumulative: `the expected ${amount} up to ${at}`,
    instant: `the expected ${amount} at ${at}`,
    average: `the long-run average of the ${amount}`,
    termination: "the probability of terminating",
    reach: `the probability of reaching ${label}`,
    avoid: `the probability of not reaching ${label}`,
    time: `the expected ${steps} until ${label || "termination"}`,
    cost: `the expected ${amount} until ${label || "termination"}`,
    total: `the expected ${amount} over all runs`,
    mean: `the expected ${amount}, given termination,`,
    variance: `the variance of the ${amount}`,
  }[quantity.of];
}

/** Where the runs begin, if that needs saying. */
function startInWords({ from }: Claim, model: Model, { startsElsewhere }: Meaning): string {
  const heads = from ?? (startsElsewhere && model.kind === "ppda" ? [model.start] : []);
  if (heads.length === 0) return "";
  return heads.length === 1
    ? ` from ${heads[0]!.map(showName).join(" ")}`
    : ` from each of ${count(heads.length, "head")}`;
}

function verdictOn(claim: Claim, proof: AcceptedProof, meaning: Meaning, epsilon: string): Verdict {
  const { model, written } = proof;
  const { measure = {}, strategy } = written;
  const { op, bound, ...quantity } = claim;
  const outcome = claim.of === "return" ? meaning.outcomes?.get(claim.state) : undefined;
  const subject = outcome ? `the probability of terminating with ${outcome}` : quantityInWords(claim, measure, model);
  const finite = bound === "inf" ? { "<": "finite", "=": "infinite", ">=": "infinite" }[op as string] : undefined;
  const hasChoices = model.kind === "ppda" && (model.packed ?? model).choices !== undefined;
  const scheduler = hasChoices ? `under ${claim.for ? "some" : "every"} scheduler, ` : "";
  const start = startInWords(claim, model, meaning);
  const mayNotEnd = claim.of === "mean" && !isBelow("0", proof.enclose({ ...quantity, of: "termination" })!.lower);
  const proviso = mayNotEnd ? ", if a run can terminate" : "";

  const answer = judge(proof.enclose(quantity)!, claim, epsilon);
  // The query speaks of an optimum, which one strategy bounds on one side only.
  const openEnd = strategy && (op.startsWith("<") ? { lower: "0" } : { upper: rangeOf(quantity).upper });
  return seal({
    query: claimAsQuery(claim, measure, model, meaning) + start + proviso,
    ...answer,
    ...openEnd,
    title: `${scheduler}${subject}${start} is ${finite ?? `${RELATIONS[op]} ${bound}`}${proviso}`,
  });
}

/** Without a source, `meta` chooses only how a label is spelt in `query`. The words always name the label itself. */
export function claimVerdicts({ certificate, proofs }: Accepted, epsilon: string, known?: Meaning): Verdict[] {
  const meta = metaOf(certificate);
  const hinted = meta.build?.labels.filter((text) => !/^"(?:[^"\\]|\\.)*"$/s.test(text));
  const meaning = known ?? {
    formulas: new Set(hinted?.map((text) => `(${text})`)),
    outcomes: hasOwnStates(certificate.model, meta) ? undefined : new Map(),
  };
  return proofs.flatMap((proof) => proof.written.claims.map((claim) => verdictOn(claim, proof, meaning, epsilon)));
}
