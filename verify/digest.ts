import { createHash } from "node:crypto";
import type { Model } from "../checker/index.js";

export const digestOf = (text: string): string => `sha256:${createHash("sha256").update(text).digest("hex")}`;

/** The same whatever the order of the model's members, or the spacing of its JSON. */
export function modelDigest(model: Model): string {
  const members =
    model.kind === "pps" ? [model.equations] : [model.start, model.rules, model.labels ?? [], model.costs ?? []];
  if (model.kind === "pps" && model.packed) {
    const { variables, weights, sides } = model.packed;
    return digestOf(JSON.stringify(["packed", model.kind, variables, weights, sides]));
  }
  if (model.kind === "ppda" && model.packed) {
    const { choices, distributions, rows, targets, labels, costs } = model.packed;
    const columns = costs?.map(([name, { numbers, places }]) => [name, numbers, places]);
    return digestOf(JSON.stringify(["packed", model.start, choices, distributions, rows, targets, labels, columns]));
  }
  const choices = model.kind === "ppda" && model.choices ? [model.choices] : [];
  return digestOf(JSON.stringify([model.kind, ...members, ...choices]));
}
