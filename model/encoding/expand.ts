/** The plain form of a compact certificate, which is its meaning. The certificate must be well-formed. */
import type { Automaton, Certificate, Column, Model, Proof, Rows, Vector } from "../../checker/index.js";
import { automatonOf } from "../finite.js";
import { numeralAt } from "./column.js";
import { expandEquations } from "./equations.js";
import { finiteOf } from "./model.js";

type HeadRows = [state: string, symbol: string, text: string][];

function rowsOf(model: Model, column: Column): string[][] {
  const rows: string[][] = [];
  for (let head = 0; head < column.places.length; head++) {
    const numeral = numeralAt(column, head);
    if (numeral === undefined) continue;
    rows.push(
      model.kind === "pps" ? [model.packed!.variables[head]!, numeral] : [model.start[0], String(head), numeral],
    );
  }
  return rows;
}

const picksOf = ({ start: [state], packed }: Automaton, picks: readonly number[]): HeadRows =>
  picks.flatMap((pick, head): HeadRows =>
    (packed?.choices?.[head] ?? 1) > 1 ? [[state, String(head), String(pick)]] : [],
  );

function expandProof(model: Model, proof: Proof): Proof {
  function plain(vector: Vector): Rows {
    if (!vector.packed) return vector;
    const parts = Object.entries(vector.packed) as [string, Column | undefined][];
    return Object.fromEntries(parts.flatMap(([part, column]) => (column ? [[part, rowsOf(model, column)]] : [])));
  }

  const { strategy, upper, lower, direction, exact, infinite, least } = proof;
  return {
    ...proof,
    ...(strategy?.packed && model.kind === "ppda" && { strategy: { heads: picksOf(model, strategy.packed) } }),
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
  if (model.kind === "pps") return expandEquations(model);
  return model.packed ? automatonOf(finiteOf(model), model.start[0]) : model;
}

/** Whether it speaks of time or the long run, for which there is no plain form. */
export const isTimed = ({ model, proofs }: Certificate): boolean =>
  (model.kind === "ppda" && model.packed?.rate !== undefined) || proofs.some((proof) => proof.average ?? proof.horizon);

/** A certificate whose model is not packed, or that has no plain form, is returned as it is. */
export function expandCertificate(certificate: Certificate): Certificate {
  const { model, proofs } = certificate;
  if (!model.packed || isTimed(certificate)) return certificate;
  return { ...certificate, model: expandModel(model), proofs: proofs.map((proof) => expandProof(model, proof)) };
}
