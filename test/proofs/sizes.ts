/** Certificates in which some lists have exactly n items, and a verdict that turns on every item. */
import { certificate, choice, claim, heads, onSymbols, strategy } from "./build.js";
import type { Judged } from "./corrupt.js";

const times = (n, make) => Array.from({ length: n }, (_, at) => make(at));
const automaton = (start, tables) => ({ kind: "ppda", start: ["s", start], rules: [], ...tables });
const symbolsOf = (n) => times(n, (at) => `A${at}`);
const each = (symbols, value) => Object.fromEntries(symbols.map((symbol, at) => [symbol, value(at)]));
const atMost = (of, bound, more = {}) => [claim(of, "<=", String(bound), more)];

/** Each claims a bound `top` on a quantity whose value is n. With n - 1 it breaks the rule named here. */
const FAMILIES = {
  "rules-costs-rows-from": [
    "claim",
    (n, top) => {
      const symbols = symbolsOf(n);
      const cost = each(symbols, (at) => String(at + 1));
      const rules = symbols.map((symbol) => ["s", symbol, "0", "s", [symbol]]);
      return certificate(automaton("A0", { rules, costs: [["fee", onSymbols({ cost }).cost]] }), {
        measure: { cost: "fee" },
        upper: onSymbols({ cost }),
        claims: atMost("total", top, { from: heads(...symbols) }),
      });
    },
  ],
  "moves-label": [
    "upper",
    (n, top) => {
      const symbols = symbolsOf(n);
      const choices = [
        choice(
          "Z",
          "spread",
          symbols.map((symbol) => [`1/${n}`, symbol]),
        ),
      ];
      return certificate(automaton("Z", { choices, labels: [["end", heads(...symbols)]] }), {
        measure: { target: "end" },
        upper: onSymbols({ reach: { ...each(symbols, () => "1"), Z: `${top}/${n}` } }),
        claims: atMost("reach", `${top}/${n}`),
      });
    },
  ],
  "choices-of-a-head": [
    "upper",
    (n, top) => {
      const choices = times(n, (at) => choice("Z", `c${at}`, [], { fee: String(at + 1) }));
      return certificate(automaton("Z", { choices, costs: [["fee", []]] }), {
        measure: { cost: "fee" },
        upper: onSymbols({ cost: { Z: String(top) } }),
        claims: atMost("total", top),
      });
    },
  ],
  picks: [
    "upper",
    (n, top) => {
      const symbols = symbolsOf(n);
      const choices = symbols.map((symbol, at) => choice(symbol, "on", at > 0 ? [["1", `A${at - 1}`]] : []));
      return certificate(automaton(symbols.at(-1), { choices }), {
        strategy: strategy(each(symbols, () => "on")),
        upper: onSymbols({ cost: each(symbols, (at) => String(Math.min(at + 1, top))) }),
        claims: atMost("total", top, { for: "some" }),
      });
    },
  ],
  push: [
    "upper",
    (n, top) => {
      const rules = [
        ["s", "Z", "1", "s", times(n, () => "A")],
        ["s", "A", "1", "s", []],
      ];
      return certificate(automaton("Z", { rules }), {
        upper: onSymbols({ return: { A: "1", Z: "1" }, time: { A: "1", Z: String(top + 1) } }),
        claims: atMost("time", top + 1),
      });
    },
  ],
  terms: [
    "upper",
    (n, top) =>
      certificate(
        { kind: "pps", equations: [["x", times(n, () => ["1", []])]] },
        {
          upper: { value: [["x", String(top)]] },
          claims: atMost("value", top, { variable: "x" }),
        },
      ),
  ],
  factors: [
    "upper",
    (n, top) => {
      const equations = [
        ["x", [["1", times(n, () => "two")]]],
        ["two", [["2", []]]],
      ];
      return certificate(
        { kind: "pps", equations },
        {
          upper: {
            value: [
              ["x", String(2n ** BigInt(top))],
              ["two", "2"],
            ],
          },
          claims: [claim("value", "<", "inf", { variable: "x" })],
        },
      );
    },
  ],
  fees: [
    "upper",
    (n, top) => {
      const names = times(n, (at) => `fee${at}`);
      const choices = [
        choice(
          "Z",
          "pay",
          [],
          each(names, (at) => String(at + 1)),
        ),
      ];
      return certificate(automaton("Z", { choices, costs: names.map((name) => [name, []]) }), {
        measure: { cost: names.at(-1) },
        upper: onSymbols({ cost: { Z: String(top) } }),
        claims: atMost("total", top),
      });
    },
  ],
  raises: [
    "claim",
    (n, top) =>
      certificate(
        {
          kind: "pps",
          equations: [
            [
              "x",
              [
                ["1", ["x"]],
                ["1", []],
              ],
            ],
          ],
        },
        {
          infinite: { raise: times(n, (at) => ({ value: [["x", String(at + 1)]] })), direction: {} },
          claims: [claim("value", ">=", String(2 * n - top), { variable: "x" })],
        },
      ),
  ],
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

/** For each family and size, a valid certificate and one that is wrong by a single item. */
export function sizedCases(sizes: number[], names = FAMILY_NAMES): Judged[] {
  return names.flatMap((name) => {
    const [rule, make] = FAMILIES[name];
    return sizes.flatMap((n) => [
      { name: `${name}-${n}`, certificate: make(n, n) },
      { name: `${name}-${n}-short`, certificate: make(n, n - 1), rule, proof: 0 },
    ]);
  });
}
