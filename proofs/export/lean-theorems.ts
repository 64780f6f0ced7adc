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

const questionOf = (claim: IndexedClaim): string => `(.${quantityOf(claim).join(" ")})`;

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
  readonly literal: string;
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
  const checked = `${literal} ${passes}`;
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
  const proof = `${timely}.claim ${valid} ${literal} ${questionOf(claim)} ${passes}`;
  const under = (scheduler: string): string =>
    atEach(starts) + comparison(claim, scheduler, starts ? "h" : `${model}.start`);
  if (type === "Automaton" && !claim.some) {
    return { statement: under(`${model}.onlyScheduler`), proof: `${proof} ${model}.onlyScheduler` };
  }
  const statement = `${quantifier(claim)} σ : ${processOf(names)}.system.Scheduler, ${under("σ")}`;
  // Before a horizon, the best choice depends on the time that is left.
  if (!strategy || !claim.some || claim.of !== "average") return { statement, proof };
  const scheduler = `(${model}.steered ${strategy})`;
  const played = { scheduler, statement: under(scheduler), proof: `${timely}.steered ${literal} ${passes}` };
  return { statement, proof, played };
}

const processOf = ({ model, type }: ProofNames): string => (type === "Process" ? model : `${model}.process`);

const isAboutTime = ({ of, at }: IndexedClaim): boolean => of === "average" || at !== undefined;
const startsName = ({ from }: IndexedClaim, proof: number, at: number): string | undefined =>
  from && `starts_${proof}_${at + 1}`;

/** The definition of a claim's own starting heads, if it has any. */
export const startsOf = (claim: IndexedClaim, proof: number, at: number, def: string): string | undefined =>
  claim.from && `${def} ${startsName(claim, proof, at)} : List Head := ${list(claim.from.map(head))}`;

function literalOf(claim: IndexedClaim, starts?: string): string {
  const bound = boundOf(claim);
  const subject = isAboutTime(claim) ? `.timed ${questionOf(claim)}` : `.${quantityOf(claim).join(" ")}`;
  return `⟨${[subject, `.${RELATIONS[claim.op]}`, bound ? `some ${bound}` : "none", claim.some, starts ?? "[]"].join(", ")}⟩`;
}

/** The rules for time, and then all the claims about time at once, so that a horizon's steps are taken once. */
export function timelinessTheorems(
  claims: readonly IndexedClaim[],
  proof: number,
  names: ProofNames,
  decide: string,
): string[] {
  const [process, evidence] = [processOf(names), `${names.evidence} timing_${proof}`];
  const fields = ["model", "average", "horizon"].map((check) => `  ${check} := by ${decide}`);
  const pairs = claims.flatMap((claim, at) =>
    isAboutTime(claim) ? [`(${literalOf(claim, startsName(claim, proof, at))}, ${questionOf(claim)})`] : [],
  );
  return [
    [`theorem ${names.timely} : ${process}.Timely ${evidence} where`, ...fields].join("\n"),
    `theorem ${names.timely}_claims : ${process}.checkTimedAll ${evidence} ${list(pairs)} = true :=\n  by ${decide}`,
  ];
}

/** For the claim at this place among those of a proof. */
export function claimTheorem(
  claims: readonly IndexedClaim[],
  at: number,
  proof: number,
  names: ProofNames,
  decide: string,
): string {
  const claim = claims[at]!;
  const [name, starts] = [`claim_${proof}_${at + 1}`, startsName(claim, proof, at)];
  const written = { claim, starts, literal: literalOf(claim, starts) };
  const {
    statement,
    proof: term,
    played,
  } = isAboutTime(claim)
    ? timed(
        {
          ...written,
          passes: `(Process.checkTimed_at ${names.timely}_claims ${claims.slice(0, at).filter(isAboutTime).length} rfl)`,
        },
        names,
      )
    : ordinary({ ...written, passes: `(by ${decide})` }, names);
  return [
    // Not a doc comment: Lean reads the links in those, and a name could look like one.
    `-- ${describeClaim(claim)}`,
    ...(played ? [`theorem ${name}_strategy : ${played.statement} :=`, `  ${played.proof}`] : []),
    `theorem ${name} : ${statement} :=`,
    played ? `  ⟨${played.scheduler}, ${name}_strategy⟩` : `  ${term}`,
  ].join("\n");
}
