/** Puts other properties in the place of their names. */
import { InputError } from "../../common/errors.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { findLabel } from "../network/conditions.js";
import type { Scope } from "../network/network.js";
import type { Node } from "./syntax.js";

/** The syntax of a named property, if there is one. */
export type Lookup = (name: string) => Node | undefined;

/** What a place needs. Inside a path, a name that is a label is the label. */
type Place = "number" | "path" | "any";

const ARITHMETIC = ["+", "-", "*", "/", "%", "^", "<", "<=", ">", ">="];
const ON_NUMBERS = ["min", "max", "sum", "+", "avg", "range", "argmin", "argmax"];
/** A few properties that each use the last one twice would make a huge one. */
const MOST_USES = 1000;

export function withReferences(root: Node, scope: Scope, lookup: Lookup, limits: Limits): Node {
  let uses = 0;
  function referenced(node: Node & { kind: "label" | "name" }, place: Place, path: readonly string[]): Node {
    const { name } = node;
    const isLabel = findLabel(scope, name) !== undefined;
    const property = isLabel && place === "path" ? undefined : lookup(name);
    if (!property) return node;
    // As in PRISM, a property comes before a variable in quotes. But a value cannot be a condition.
    if (node.kind === "name" && place === "path" && property.kind === "measure" && !property.threshold) return node;
    if (isLabel && place === "any")
      throw new InputError(`${cite(name)} is both a label and a property; rename one of them`, node.at());
    if (path.includes(name)) throw new InputError(`the property ${cite(name)} is defined by itself`, node.at());
    if (++uses > MOST_USES)
      throw new InputError(`more than ${MOST_USES} uses of other properties go into this one`, root.at());
    return visit(property, "any", [...path, name], 0);
  }

  function visit(node: Node, place: Place, path: readonly string[], depth: number): Node {
    if (depth + path.length > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", node.at());
    const as =
      (own: Place) =>
      (part: Node): Node =>
        visit(part, own, path, depth + 1);
    const [number, inPath, truth] = [as("number"), as("path"), as(place === "path" ? place : "any")];
    switch (node.kind) {
      case "label":
        return referenced(node, place, path);
      case "unary":
        return { ...node, operand: (node.op === "-" ? number : truth)(node.operand) };
      case "binary": {
        const isNumeric = ARITHMETIC.includes(node.op) || node.left.kind === "number" || node.right.kind === "number";
        const side = isNumeric ? number : truth;
        return { ...node, left: side(node.left), right: side(node.right) };
      }
      case "call":
        return { ...node, args: node.args.map(number) };
      case "if":
        return { ...node, test: truth(node.test), then: as(place)(node.then), otherwise: as(place)(node.otherwise) };
      case "name":
        if (node.isQuoted) return referenced(node, place, path);
        return node.index ? { ...node, index: number(node.index) } : node;
      case "temporal":
        return { ...node, left: node.left && inPath(node.left), right: inPath(node.right) };
      case "measure":
        return {
          ...node,
          path: node.path && inPath(node.path),
          given: node.given && { ...node.given, path: inPath(node.given.path) },
        };
      case "filter": {
        // The older `forall, "a" => …` has always meant the label.
        const operand = ON_NUMBERS.includes(node.op) ? number : node.operand.kind === "binary" ? inPath : truth;
        return { ...node, operand: operand(node.operand), states: node.states && inPath(node.states) };
      }
      default:
        return node;
    }
  }
  return visit(root, "any", [], 0);
}
