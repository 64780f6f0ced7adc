/** The truth of formulas at the positions that the interpreter records. It takes variables and procedures to differ in name. */
import { holds } from "../../../query/formulas.js";
import { Interpreter } from "./interpreter.js";
import { WIDE_WORDS } from "./values.js";

const nodesIn = (node) =>
  typeof node === "object" && node !== null ? [node, ...Object.values(node).flatMap(nodesIn)] : [];

/** Generated programs write their symbolic values in capitals. */
function test(syntax, { kind, test: expression }, visible, { stack }) {
  const interpreter = new Interpreter(syntax, {});
  const depth = interpreter.language.drawn(BigInt(Math.max(stack.length - 1, 0)));
  const [nodes, values] = [nodesIn(expression), new Map([["depth", depth], ...visible])];
  if (nodes.some(({ name }) => name !== undefined && !values.has(name) && !/^[A-Z]/.test(name))) return false;
  const hasPlainNumber = nodes.some((node) => node.kind === "number" && !node.type);
  if (syntax.language === "miniprob" && kind === "condition" && hasPlainNumber) interpreter.language = WIDE_WORDS;
  interpreter.frame.locals = values;
  return interpreter.truth(expression);
}

/** Each name becomes a word that ends in a comma. */
function stackMatches(pattern, stack) {
  const source = pattern.replace(/[\w:]+|\./g, (name) => `(?:${name === "." ? "[^,]+" : name},)`).replaceAll(" ", "");
  return new RegExp(`^(?:${source})$`).test(stack.map((name) => `${name},`).join(""));
}

export function atomHolds(syntax, atom, position) {
  const { kind, name, label, values, globals, stack, ended = false } = position;
  if (atom.kind === "terminated") return ended;
  if (atom.kind === "label") return label === atom.name || (kind === "call" && name === atom.name);
  if (atom.kind === "stack") return stackMatches(atom.pattern, stack);
  if (atom.kind === "scoped") {
    if (atom.procedure === undefined) return test(syntax, atom, globals, position);
    return name === atom.procedure && test(syntax, atom, values, position);
  }
  const bare = atom.test.kind === "name" ? atom.test.name : undefined;
  if (bare && (bare === kind || bare === name || name?.startsWith(`${bare}::`))) return true;
  if (bare && !values.has(bare)) return false;
  return test(syntax, atom, values, position);
}

export const holdsAt = (syntax, formula, position) => holds(formula, (atom) => atomHolds(syntax, atom, position));
