import { checkCertificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { proof, quantity, vector } from "../support/models.js";

export function reduced(numeral) {
  if (numeral === "inf") return numeral;
  const { num, den } = Fraction.parse(numeral);
  return den === 1n ? `${num}` : `${num}/${den}`;
}

/** "accepted", "upper at value x: 3/4 <= 1/2" (the failed requirement), or "unknown at /path: name". */
export function verdict(input, budget) {
  const { left } = checkCertificate(input, budget);
  if (!left) return "accepted";
  if (left.kind === "malformed")
    return `${left.fault} at ${left.path}${left.fault === "schema" ? "" : `: ${left.detail}`}`;
  const under = left.choice === undefined ? "" : ` under ${left.choice}`;
  return `${left.rule} at ${left.entry.join(" ")}${under}: ${reduced(left.left)} ${left.op} ${reduced(left.right)}`;
}

export function enclosure(input, text, about) {
  const checked = checkCertificate(input);
  if (checked.left) return verdict(input);
  const { lower, upper } = checked.right.proofs[0].enclose({ ...quantity(text), ...about }).right;
  return `[${reduced(lower)}, ${reduced(upper)}]`;
}

/** Each line is "state symbol name: rule | rule $ cost amount", where a rule is "weight next pushed...". */
export function choices(lines) {
  return lines.map((line) => {
    const [head, body] = line.split(":");
    const [rules, ...costs] = body.split("$").map((text) => text.trim());
    const moves = rules ? rules.split(" | ").map((rule) => rule.split(" ")) : [];
    const amounts = costs.map((cost) => cost.split(" "));
    return [...head.split(" "), moves.map(([weight, next, ...push]) => [weight, next, push]), amounts];
  });
}

/** A certificate of one proof, which may have `picks` ("state symbol name") and `least`. `about` goes into each claim. */
export function offer(model, { picks, least, about = picks && { for: "some" }, ...members }) {
  const plain = proof(model, members);
  const extended = {
    ...plain,
    claims: plain.claims.map((claim) => ({ ...claim, ...about })),
    ...(picks && { strategy: { heads: picks.map((pick) => pick.split(" ")) } }),
    ...(least && { least: vector(least) }),
  };
  return { format: "ppcert/1", model, proofs: [extended] };
}
