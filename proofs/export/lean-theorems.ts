/** The theorems of Certificate.lean. `decide` is the tactic that evaluates a check. */
import type { IndexedClaim } from "./indexed.js";
import { head, list, type typeOf } from "./lean-data.js";
import { describeClaim } from "./legend.js";

/** The Lean names of one proof's model, its type, its strategy, its evidence, and the theorem that the evidence passes the checks. */
export interface ProofNames {
  readonly model: string;
  readonly type: ReturnType<typeof typeOf>;
  readonly strategy?: string;
  readonly evidence: string;
  readonly valid: string;
}

/** One line for each check, so that an error's line says which rule failed. */
export function validityTheorem(names: ProofNames, decide: string): string {
  const rules = ["upper", "lower", "infinite"];
  const checks = names.type === "Equations" ? rules : ["model", ...rules, "least"];
  const fields = checks.map((check) => `  ${check} := by ${decide}`);
  return [`theorem ${names.valid} : ${names.model}.Valid ${names.evidence} where`, ...fields].join("\n");
}

const QUANTITIES: Partial<Record<IndexedClaim["of"], string>> = {
  return: "returnIn",
  cost: "costToGoal",
  total: "totalCost",
};

const RELATIONS = { "<=": "atMost", "<": "lessThan", ">=": "atLeast", ">": "greaterThan", "=": "equals" };

function quantityOf({ of, subject }: IndexedClaim): string {
  const name = QUANTITIES[of] ?? of;
  return subject === undefined ? name : `${name} ${subject}`;
}

function boundOf({ bound }: IndexedClaim): string | undefined {
  if (bound === "inf") return undefined;
  return bound.den === 1n ? `${bound.num}` : `(${bound.num} / ${bound.den})`;
}

/** The claim's comparison, for a model or a run of one. */
function comparison(claim: IndexedClaim, run: string): string {
  const [{ op, subject }, bound] = [claim, boundOf(claim)];
  const quantity = subject === undefined ? `${run}.${quantityOf(claim)}` : `(${run}.${quantityOf(claim)})`;
  if (bound !== undefined) return `${quantity}.${RELATIONS[op]} ${bound}`;
  // Every quantity is at most inf, and none is above it.
  if (op === "<=" || op === ">") return op === "<=" ? "True" : "False";
  return `${quantity}.${op === "<" ? "finite" : "infinite"}`;
}

/** What the library's `SatisfiesUnder` unfolds to. `starts` names the claim's own starting heads, if it has any. */
function statementUnder(scheduler: string, claim: IndexedClaim, model: string, starts?: string): string {
  if (starts === undefined) return comparison(claim, `(${model}.run ${scheduler})`);
  return `∀ h ∈ ${starts}, ${comparison(claim, `(${model}.runFrom ${scheduler} h)`)}`;
}

/** What the library's `Satisfies` unfolds to. */
function statement(claim: IndexedClaim, { model, type }: ProofNames, starts?: string): string {
  if (type === "Process") {
    return `${claim.some ? "∃" : "∀"} σ : ${model}.Scheduler, ${statementUnder("σ", claim, model, starts)}`;
  }
  return starts ? `∀ h ∈ ${starts}, ${comparison(claim, `{ ${model} with start := h }`)}` : comparison(claim, model);
}

export function claimTheorem(
  claim: IndexedClaim,
  number: string,
  names: ProofNames,
  { def, decide }: { def: string; decide: string },
): string {
  const { model, strategy, valid } = names;
  const starts = claim.from && `starts_${number}`;
  const bound = boundOf(claim);
  const fields = [`.${quantityOf(claim)}`, `.${RELATIONS[claim.op]}`, bound ? `some ${bound}` : "none", claim.some];
  const checked = `⟨${[...fields, starts ?? "[]"].join(", ")}⟩ (by ${decide})`;
  const general = `theorem claim_${number} : ${statement(claim, names, starts)} :=`;
  const scheduler = `(${model}.playing ${strategy})`;
  return [
    ...(claim.from ? [`${def} ${starts} : List Head := ${list(claim.from.map(head))}\n`] : []),
    // Not a doc comment: Lean reads the links in those, and a name could look like one.
    `-- ${describeClaim(claim)}`,
    ...(strategy && claim.some
      ? [
          `theorem claim_${number}_strategy : ${statementUnder(scheduler, claim, model, starts)} :=`,
          `  ${valid}.played ${checked}`,
          general,
          `  ⟨${scheduler}, claim_${number}_strategy⟩`,
        ]
      : [general, `  ${valid}.claim ${checked}`]),
  ].join("\n");
}
