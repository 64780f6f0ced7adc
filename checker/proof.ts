/** One proof: read it, apply the rules that it calls for, and test its claims on the bounds that they give. */
import { reading, Refusal, type Rule } from "./failure.js";
import { read } from "./numerals.js";
import { holds, INF, isZero, max, monus, type Op, type Rational, show, ZERO } from "./rational.js";
import * as rules from "./rules.js";
import type { Proof, Rows } from "./shape.js";
import { type Enclose, type Enclosure, type Entry, isGain, type System, type Vector } from "./system.js";
import { type Listed, readVector } from "./vectors.js";

/** The end of the enclosure at which the comparison fails, if it fails anywhere. */
export function counterexample([lo, hi]: Enclosure, op: Op, bound: Rational): Rational | undefined {
  const ends = op.startsWith(">") ? [lo] : [hi, lo];
  return ends.find((end) => !holds(end, op, bound));
}

/** Reading finds what is malformed. The function that it returns does the checking. */
export function readProof(system: System, proof: Proof, position: number): () => Enclose {
  const path = `/proofs/${position}`;
  const listed = (name: string, rows: Rows = {}): Listed => readVector(system, rows, `${path}/${name}`);
  const operator = system.operator(proof, path, demand);

  const upper = listed("upper", proof.upper);
  const u: Vector = (i) => upper.get(i) ?? (proof.upper && !isGain(i.part) ? ZERO : INF);
  const l = listed("lower", proof.lower);
  const gap: Vector = (i) => (isZero(l.at(i)) ? ZERO : monus(u(i), l.at(i)));
  const v = proof.direction ? listed("direction", proof.direction).at : gap;
  const stage = listed("exact/stage", proof.exact?.stage).at;
  const rank = listed("exact/rank", proof.exact?.rank).at;
  const raises = proof.infinite?.raise.map((rows, index) => listed(`infinite/raise/${index}`, rows)) ?? [];
  const y = listed("infinite/direction", proof.infinite?.direction);
  const least = listed("least", proof.least);

  const unproved = operator.enclosures(l.at, u, least.at, (proof.average ?? proof.horizon) && (() => [ZERO, INF]));
  proof.claims.forEach((claim, index) => {
    reading(`${path}/claims/${index}`);
    // Only to find a claim that is malformed.
    unproved(claim);
    read(claim.bound);
  });

  function reject(rule: Rule, entry: string[], left: Rational, op: Op, right: Rational, choice?: string): never {
    throw new Refusal({
      kind: "rejected",
      proof: position,
      rule,
      entry,
      left: show(left),
      op,
      right: show(right),
      choice,
    });
  }
  function demand(rule: Rule, i: Entry, left: Rational, op: Op, right: Rational): void {
    if (!holds(left, op, right)) reject(rule, [i.part, ...system.namesOf(i)], left, op, right, i.choice?.name);
  }
  const context: rules.Context = {
    ...operator,
    support: (x) => operator.where((i) => !isZero(x.at(i)), x.heads && new Set(x.heads)),
    demand,
  };

  return () => {
    if (proof.upper && !operator.holdsFlat?.(true)) rules.upper(context, u);
    if (proof.exact) rules.exactLower(context, l, v, stage, rank);
    else if (!operator.holdsFlat?.(false)) rules.lower(context, l, v, v === gap);
    // From here on l is the infinite rule's m. It grows, and stays below μ.
    for (const p of raises) {
      rules.belowImage(context, "raise", p, l.at);
      for (const i of context.support(p)) l.set(i, max(l.at(i), p.at(i)));
    }
    rules.infinite(context, l.at, y);
    for (const i of context.support(y)) l.set(i, INF);
    rules.belowImage(context, "least", least, least.at);

    reading(path);
    const ordinary = operator.enclosures(l.at, u, least.at);
    const enclose = operator.enclosures(l.at, u, least.at, operator.timed?.(ordinary, u));
    for (const [index, claim] of proof.claims.entries()) {
      reading(`${path}/claims/${index}`);
      const bound = read(claim.bound);
      const end = counterexample(enclose(claim), claim.op, bound);
      const names = claim.of === "value" ? [claim.variable] : claim.of === "return" ? [claim.state] : [];
      if (end) reject("claim", [claim.of, ...names], end, claim.op, bound);
    }
    return enclose;
  };
}
