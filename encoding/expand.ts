/** The plain form of a compact certificate, which is its meaning. The certificate must be well-formed. */
import type { Automaton, Certificate, Column, Model, Proof, Rows, Vector } from "../checker/index.js";
import { automatonOf } from "../common/finite.js";
import { numeralAt } from "./column.js";
import { finiteOf } from "./model.js";

type HeadRows = [state: string, symbol: string, text: string][];

function rowsOf(state: string, column: Column): HeadRows {
  const rows: HeadRows = [];
  for (let head = 0; head < column.places.length; head++) {
    const numeral = numeralAt(column, head);
    if (numeral !== undefined) rows.push([state, String(head), numeral]);
  }
  return rows;
}

function expandProof({ start: [state], packed }: Automaton, proof: Proof): Proof {
  function plain(vector: Vector): Rows {
    if (!vector.packed) return vector;
    const parts = Object.entries(vector.packed) as [string, Column | undefined][];
    return Object.fromEntries(parts.flatMap(([part, column]) => (column ? [[part, rowsOf(state, column)]] : [])));
  }
  const picksOf = (picks: readonly number[]): HeadRows =>
    picks.flatMap((pick, head): HeadRows =>
      (packed?.choices?.[head] ?? 1) > 1 ? [[state, String(head), String(pick)]] : [],
    );

  const { strategy, upper, lower, direction, exact, infinite, least } = proof;
  return {
    ...proof,
    ...(strategy?.packed && { strategy: { heads: picksOf(strategy.packed) } }),
    ...(upper && { upper: plain(upper) }),
    ...(lower && { lower: plain(lower) }),
    ...(direction && { direction: plain(direction) }),
    ...(exact && { exact: { stage: plain(exact.stage), rank: plain(exact.rank) } }),
    ...(infinite && { infinite: { raise: infinite.raise.map(plain), direction: plain(infinite.direction) } }),
    ...(least && { least: plain(least) }),
  };
}

/** A model that is not packed is returned as it is. */
export function expandModel(model: Model): Model {
  return model.kind === "ppda" && model.packed ? automatonOf(finiteOf(model), model.start[0]) : model;
}

/** A certificate whose model is not packed is returned as it is. */
export function expandCertificate(certificate: Certificate): Certificate {
  const { model, proofs } = certificate;
  if (model.kind === "pps" || !model.packed) return certificate;
  return { ...certificate, model: expandModel(model), proofs: proofs.map((proof) => expandProof(model, proof)) };
}
