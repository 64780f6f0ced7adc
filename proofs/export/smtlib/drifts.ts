/** The premises of the drift rule for a long-run average, as obligations. */
import type { Column, Proof } from "../../../checker/index.js";
import { Fraction } from "../../../common/fraction.js";
import { numeralAt } from "../../../model/encoding/index.js";
import type { NumberedHead, Indexed, IndexedAutomaton, IndexedProof, Rule } from "../indexed.js";
import { type Alternative, alternativesByHead, headKey } from "./choices.js";
import type { Enclosure } from "./claims.js";
import type { Terms } from "./operator.js";
import type { Context } from "./rules.js";
import { apply, INF, joined, numeral, ONE, ZERO } from "./terms.js";

const NO_RULES: Alternative = { rules: [], costs: [] };

/** Gives the enclosure of the average from each head. The model is finite, and its head i has the symbol i. */
export function averageBounds(
  { script, prefix, require }: Context,
  { model, symbols }: Indexed,
  { measure, strategy }: IndexedProof,
  average: NonNullable<Proof["average"]>,
  u: Terms,
): (head: NumberedHead) => Enclosure {
  const automaton = model as IndexedAutomaton;
  const byHead = alternativesByHead(automaton, strategy);
  const timed = automaton.labels[measure.target ?? -1]?.heads.map(([, symbol]) => symbol);
  const takesTime = new Set(timed ?? symbols.keys());
  const ownCosts = new Map(automaton.costs[measure.cost ?? -1]?.rows.map(({ head, value }) => [head[1], value]));

  function paid(symbol: number, { costs }: Alternative): string[] {
    if (measure.cost === undefined) return [ONE];
    const fees = costs.filter(({ cost }) => cost === measure.cost).map(({ value }) => value);
    return [ownCosts.get(symbol) ?? Fraction.ZERO, ...fees].map(numeral);
  }
  const constants = (name: string, column: Column): string[] =>
    symbols.map((_, at) =>
      script.define(`${prefix}.${name}.${at}`, "Real", numeral(Fraction.parse(numeralAt(column, at) ?? "0"))),
    );
  const weighted = (rules: readonly Rule[], x: readonly string[]): string[] =>
    rules.map(({ weight, push }) => apply("*", numeral(weight), x[push[0]!]!));

  function gainOf(end: "lower" | "upper"): string[] | undefined {
    const drift = average[end];
    if (!drift) return undefined;
    const [h, d] = [constants(`${end}-bias`, drift.bias), constants(`${end}-gain`, drift.gain)];
    const relation = end === "upper" ? "<=" : ">=";
    for (const symbol of symbols.keys())
      (byHead.get(headKey([0, symbol])) ?? [NO_RULES]).forEach((own, choice) => {
        const about = `${end}.${symbol}.choice${choice}`;
        const next = takesTime.has(symbol) ? apply("+", h[symbol]!, d[symbol]!) : h[symbol]!;
        require("drift", about, apply(
          relation,
          joined("+", ZERO, [...paid(symbol, own), ...weighted(own.rules, h)]),
          next,
        ));
        require("decay", about, apply(relation, joined("+", ZERO, weighted(own.rules, d)), d[symbol]!));
      });
    return d;
  }

  if (timed)
    for (const symbol of symbols.keys())
      require("zeno", String(symbol), apply("distinct", u({ part: "time", key: [0, symbol] }), INF));
  const [lower, upper] = [gainOf("lower"), gainOf("upper")];
  return ([, symbol]) => [lower?.[symbol] ?? ZERO, upper?.[symbol] ?? INF];
}
