/** The SMT-LIB export: a query that is unsatisfiable just when every obligation of the certificate holds. */
import type { Certificate, Proof, Rule } from "../../../checker/index.js";
import { cached } from "../../../common/maps.js";
import { InputError } from "../../../common/errors.js";
import type { NumberedHead, Indexed, IndexedClaim, IndexedProof } from "../indexed.js";
import { describeClaim, legend } from "../legend.js";
import { indexWithTime } from "../timed.js";
import { alternativesByHead, headKey } from "./choices.js";
import { type Enclosure, encloseAt, holds } from "./claims.js";
import { averageBounds } from "./drifts.js";
import { automatonOperator, type Entry, equationsOperator, massOf } from "./operator.js";
import { type Context, leastBound, lowerBound, upperBound } from "./rules.js";
import { apply, joined, ONE, Script } from "./terms.js";

const PREAMBLE = `; Exported by ppcert. The answer is unsat if the certificate is valid, and sat if it is not.
; Each assertion but the last defines a new constant from earlier ones. The last says that some obligation fails.
; proof1.u.return.0.1.2 is the first proof's upper bound on return from state 0 and symbol 1 to state 2.
; After sat, (get-value (proof1.upper proof1.claim)) tells whether those groups of obligations hold.
(set-option :produce-models true)
(set-logic QF_NRA)

; The numbers of [0, inf], with -1 standing for inf.
(define-fun inf () Real (- 1.0))
(define-fun leq ((a Real) (b Real)) Bool (or (= b inf) (and (distinct a inf) (<= a b))))
(define-fun plus ((a Real) (b Real)) Real (ite (or (= a inf) (= b inf)) inf (+ a b)))
(define-fun times ((a Real) (b Real)) Real (ite (or (= a 0.0) (= b 0.0)) 0.0 (ite (or (= a inf) (= b inf)) inf (* a b))))
(define-fun minus ((a Real) (b Real)) Real (ite (leq a b) 0.0 (ite (= a inf) inf (- a b))))
(define-fun inverse ((a Real)) Real (ite (= a 0.0) inf (ite (= a inf) 0.0 (/ 1.0 a))))
(define-fun lesser ((a Real) (b Real)) Real (ite (leq a b) a b))
(define-fun greater ((a Real) (b Real)) Real (ite (leq a b) b a))
(define-fun spread ((second Real) (first Real)) Real (ite (= second inf) inf (minus second (times first first))))
`;

/** Gives the names of the proof's groups of obligations, one for each rule. */
function writeProof(
  script: Script,
  indexed: Indexed,
  proof: IndexedProof,
  { average }: Proof,
  prefix: string,
): string[] {
  const { model } = indexed;
  const { upper = [], lower, direction = [], infinite, measure } = proof;
  const named: Entry[] = [upper, lower, direction, infinite?.direction ?? [], infinite?.raise.flat() ?? []].flat();
  const groups = new Map<Rule, string[]>();
  const context: Context = {
    script,
    prefix,
    operator: model.kind === "pps" ? equationsOperator(model) : automatonOperator(model, proof, named),
    require: (rule, about, condition) =>
      cached(groups, rule, () => []).push(script.define(`${prefix}.${rule}.${about}`, "Bool", condition)),
  };
  script.lines.push("");
  const u = upperBound(context, proof.upper);
  const l = lowerBound(context, proof, u);
  const least = leastBound(context, proof.least);
  const averageAt = average && averageBounds(context, indexed, proof, average, u);
  const starts = new Map<string, ReturnType<typeof encloseAt>>();
  const from = (head: NumberedHead): ReturnType<typeof encloseAt> =>
    cached(starts, headKey(head), () => encloseAt(context, head, measure, { l, u, least }));
  /** One for each head that the claim starts from. */
  function enclosures(claim: IndexedClaim): Enclosure[] {
    if (model.kind === "ppda")
      return (claim.from ?? [model.start]).map((head) =>
        claim.of === "average" ? averageAt!(head) : from(head)(claim),
      );
    const entry: Entry = { part: "value", key: [claim.subject!] };
    return [[l(entry), u(entry)]];
  }
  proof.claims.forEach((claim, at) => {
    script.lines.push(`; ${describeClaim(claim)}`);
    const conditions = enclosures(claim).map((enclosure) => holds(enclosure, claim));
    context.require("claim", String(at + 1), joined("and", "true", conditions));
  });
  return [...groups].map(([rule, names]) => script.define(`${prefix}.${rule}`, "Bool", joined("and", "true", names)));
}

export function exportSmtlib(certificate: Certificate): Map<string, string> {
  if (certificate.proofs.some(({ horizon }) => horizon))
    throw new InputError(
      "cannot export the horizon rule, which bounds a time or a number of steps, to smtlib; coq and lean take it",
    );
  const [indexed, script] = [indexWithTime(certificate), new Script()];
  const alternatives = indexed.model.kind === "ppda" ? [...alternativesByHead(indexed.model).values()].flat() : [];
  const masses = alternatives.map(({ rules }) => apply("<=", massOf(rules), ONE));
  const groups = [
    script.define("mass", "Bool", joined("and", "true", masses)),
    ...indexed.proofs.flatMap((proof, at) =>
      writeProof(script, indexed, proof, certificate.proofs[at]!, `proof${at + 1}`),
    ),
  ];
  const comments = legend(indexed, 0).map((line) => `; ${line}`);
  const query = `\n(assert (not ${joined("and", "true", groups)}))\n(check-sat)\n`;
  return new Map([["certificate.smt2", [PREAMBLE, ...comments, "", ...script.lines, query].join("\n")]]);
}
