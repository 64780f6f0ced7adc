/** Shorthands for certificates that are written by hand. */

export const claim = (of, op, bound, more = {}) => ({ of, ...more, op, bound });
export const certificate = (model, ...proofs) => ({ format: "ppcert/1", model, proofs });

/** A vector on the heads of the one state "s", from `{part: {symbol: number}}`. */
export const onSymbols = (parts) =>
  Object.fromEntries(
    Object.entries(parts).map(([part, numbers]) => [
      part,
      Object.entries(numbers).map(([symbol, x]) => (part === "return" ? ["s", symbol, "s", x] : ["s", symbol, x])),
    ]),
  );

export const heads = (...symbols) => symbols.map((symbol) => ["s", symbol]);

/** Each move is a weight and the symbols that it pushes. */
export const choice = (symbol, name, moves, fees = {}) => [
  "s",
  symbol,
  name,
  moves.map(([weight, ...push]) => [weight, "s", push]),
  Object.entries(fees),
];

export const strategy = (picks) => ({ heads: Object.entries(picks).map((pick) => ["s", ...pick]) });
