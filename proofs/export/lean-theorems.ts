/** The theorems of Certificate.lean. `decide` is the tactic that evaluates a check. */
import { Fraction } from "../../common/fraction.js";
import type { IndexedClaim } from "./indexed.js";
import { head, list, rational, type typeOf } from "./lean-data.js";
import { describeClaim } from "./legend.js";

/** The Lean names of one proof's model, its type, its strategy, its evidence, and the theorem that the evidence passes the checks. */
export interface ProofNames {
  readonly model: string;
  readonly type: ReturnType<typeof typeOf>;
  readonly strategy?: string;
  readonly evidence: string;
  readonly valid: string;
  /** The theorem that the evidence about time passes its checks. */
  readonly timely: string;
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

/** The name of the claim's quantity, and its arguments. */
function quantityOf({ of, subject, at, length }: IndexedClaim): string[] {
  const time = (numeral: string): string => rational(Fraction.parse(numeral));
  if (at === undefined) return [QUANTITIES[of] ?? of, ...(subject === undefined ? [] : [String(subject)])];
  if (of !== "after") return [of, time(at)];
  return [of, time(at), length === undefined ? "none" : `(some ${time(length)})`];
}

const boundOf = ({ bound }: IndexedClaim): string | undefined => (bound === "inf" ? undefined : rational(bound));

/** The claim's comparison, for a model, a run or a scheduler. A quantity about time takes its `start` as an argument. */
function comparison(claim: IndexedClaim, owner: string, start?: string): string {
  const [{ op }, bound] = [claim, boundOf(claim)];
  const [name, ...own] = quantityOf(claim);
  const words = [`${owner}.${name}`, ...(start ? [start] : []), ...own];
  const quantity = words.length > 1 ? `(${words.join(" ")})` : words[0];
  if (bound !== undefined) return `${quantity}.${RELATIONS[op]} ${bound}`;
  // Every quantity is at most inf, and none is above it.
  if (op === "<=" || op === ">") return op === "<=" ? "True" : "False";
  return `${quantity}.${op === "<" ? "finite" : "infinite"}`;
}

/** A claim as the library's checks take it, the list of its starts if it has any, and the proof that it passes. */
interface Written {
  readonly claim: IndexedClaim;
  readonly starts?: string;
  readonly literal: (subject: string) => string;
  readonly passes: string;
}

/** `played` is about the scheduler of the named strategy, which is then the witness of the general statement. */
interface Theorems {
  readonly statement: string;
  readonly proof: string;
  readonly played?: { readonly scheduler: string; readonly statement: string; readonly proof: string };
}

const atEach = (starts?: string): string => (starts === undefined ? "" : `∀ h ∈ ${starts}, `);
const quantifier = ({ some }: IndexedClaim): string => (some ? "∃" : "∀");

/** The statements are what the library's `Satisfies` and `SatisfiesUnder` unfold to. */
function ordinary({ claim, starts, literal, passes }: Written, { model, type, strategy, valid }: ProofNames): Theorems {
  const checked = `${literal(`.${quantityOf(claim).join(" ")}`)} ${passes}`;
  const proof = `${valid}.claim ${checked}`;
  if (type !== "Process") {
    return { statement: atEach(starts) + comparison(claim, starts ? `{ ${model} with start := h }` : model), proof };
  }
  const under = (scheduler: string): string =>
    atEach(starts) + comparison(claim, starts ? `(${model}.runFrom ${scheduler} h)` : `(${model}.run ${scheduler})`);
  const statement = `${quantifier(claim)} σ : ${model}.Scheduler, ${under("σ")}`;
  if (!strategy || !claim.some) return { statement, proof };
  const scheduler = `(${model}.playing ${strategy})`;
  return { statement, proof, played: { scheduler, statement: under(scheduler), proof: `${valid}.played ${checked}` } };
}

/** The statements are what `SatisfiesTimed` unfolds to. */
function timed({ claim, starts, literal, passes }: Written, names: ProofNames): Theorems {
  const { model, type, strategy, valid, timely } = names;
  const question = `(.${quantityOf(claim).join(" ")})`;
  const own = literal(`.timed ${question}`);
  const proof = `${timely}.claim ${valid} ${own} ${question} ${passes}`;
  const under = (scheduler: string): string =>
    atEach(starts) + comparison(claim, scheduler, starts ? "h" : `${model}.start`);
  if (type === "Automaton" && !claim.some) {
    return { statement: under(`${model}.onlyScheduler`), proof: `${proof} ${model}.onlyScheduler` };
  }
  const statement = `${quantifier(claim)} σ : ${processOf(names)}.system.Scheduler, ${under("σ")}`;
  // Before a horizon, the best choice depends on the time that is left.
  if (!strategy || !claim.some || claim.of !== "average") return { statement, proof };
  const scheduler = `(${model}.steered ${strategy})`;
  const played = { scheduler, statement: under(scheduler), proof: `${timely}.steered ${own} ${passes}` };
  return { statement, proof, played };
}

const processOf = ({ model, type }: ProofNames): string => (type === "Process" ? model : `${model}.process`);

export function timelinessTheorem(names: ProofNames, timing: string, decide: string): string {
  const fields = ["model", "average", "horizon"].map((check) => `  ${check} := by ${decide}`);
  return [`theorem ${names.timely} : ${processOf(names)}.Timely ${names.evidence} ${timing} where`, ...fields].join(
    "\n",
  );
}

export function claimTheorem(
  claim: IndexedClaim,
  number: string,
  names: ProofNames,
  { def, decide }: { def: string; decide: string },
): string {
  const starts = claim.from && `starts_${number}`;
  const bound = boundOf(claim);
  const literal = (subject: string): string =>
    `⟨${[subject, `.${RELATIONS[claim.op]}`, bound ? `some ${bound}` : "none", claim.some, starts ?? "[]"].join(", ")}⟩`;
  const write = claim.of === "average" || claim.at !== undefined ? timed : ordinary;
  const { statement, proof, played } = write({ claim, starts, literal, passes: `(by ${decide})` }, names);
  return [
    ...(claim.from ? [`${def} ${starts} : List Head := ${list(claim.from.map(head))}\n`] : []),
    // Not a doc comment: Lean reads the links in those, and a name could look like one.
    `-- ${describeClaim(claim)}`,
    ...(played ? [`theorem claim_${number}_strategy : ${played.statement} :=`, `  ${played.proof}`] : []),
    `theorem claim_${number} : ${statement} :=`,
    played ? `  ⟨${played.scheduler}, claim_${number}_strategy⟩` : `  ${proof}`,
  ].join("\n");
}
