/** Reads one property to the common tree of queries. */
import { InputError } from "../../common/errors.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { isProbability } from "../../query/kinds.js";
import type { Network } from "../network/network.js";
import type { Filter, Formula, Query } from "../../query/syntax.js";
import { PropertyParser, RELATIONS } from "./parse-property.js";
import { type Asked, QuestionReader } from "./questions.js";
import type { Filtered, Node } from "./syntax.js";
import type { Cursor } from "./tokens.js";

const FILTERS: ReadonlyMap<string, Filter["op"]> = new Map([
  ...(["min", "max", "avg", "sum", "range", "state", "forall", "exists"] as const).map((op) => [op, op] as const),
  ["+", "sum"],
  ["&", "forall"],
  ["|", "exists"],
]);

function childrenOf(node: Node): readonly (Node | undefined)[] {
  if (node.kind === "binary" || node.kind === "temporal") return [node.left, node.right];
  if (node.kind === "if") return [node.test, node.then, node.otherwise];
  if (node.kind === "measure") return [node.path, node.given?.path];
  if (node.kind === "filter") return [node.operand, node.states];
  if (node.kind === "name") return [node.index];
  return node.kind === "unary" ? [node.operand] : node.kind === "call" ? node.args : [];
}

/** What comes after recurses on formulas, so a link of a chain such as `a | b | c` counts as a level. */
function checkDepth(node: Node | undefined, limits: Limits, depth = 0): void {
  if (!node) return;
  if (depth > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", node.at());
  for (const child of childrenOf(node)) checkDepth(child, limits, depth + 1);
}

const asks = (node: Node | undefined): boolean => !!node && (node.kind === "measure" || childrenOf(node).some(asks));

function lone(node: Node, reader: QuestionReader): Asked {
  if (node.kind === "measure") return reader.read(node);
  if (node.kind === "filter") throw new InputError("a filter inside a filter is not supported", node.at());
  if (asks(node)) throw new InputError("a query inside a formula or an expression is not supported", node.at());
  throw new InputError('a property without P, R or T is not supported; write one such as P=? [F "goal"]', node.at());
}

function filtered(node: Filtered, reader: QuestionReader): Asked & { filter: Filter } {
  const op = FILTERS.get(node.op);
  if (!op) {
    const known = "min, max, avg, sum, range, state, forall and exists";
    throw new InputError(`the filter ${cite(node.op)} is not supported; ${known} are`, node.at());
  }
  const condition = (part: Node): Formula => reader.formulas.state(part, "a filter's states");
  let { operand } = node;
  let states = node.states && condition(node.states);
  // `forall, a => P>0 [..]` and `exists, a & P>0 [..]` only narrow the states.
  const narrowing = op === "forall" ? "=>" : op === "exists" ? "&" : undefined;
  if (operand.kind === "binary" && operand.op === narrowing) {
    const right = condition(operand.left);
    states = states ? { kind: "and", left: states, right } : right;
    operand = operand.right;
  }
  const asked = lone(operand, reader);
  if (op !== "state" && (narrowing !== undefined) !== (asked.threshold !== undefined)) {
    const wanted = narrowing ? 'a threshold, not "=?"' : '"=?", not a threshold';
    throw new InputError(`the filter ${op} needs ${wanted}`, node.at());
  }
  return { ...asked, filter: { op, states: states ?? { kind: "constant", value: true } } };
}

/** `filter(max, P=? [..]) < 0.5`. Undefined for anything else. */
function compared(node: Node, reader: QuestionReader): Asked | undefined {
  if (node.kind !== "binary" || node.left.kind !== "filter") return undefined;
  const op = RELATIONS.find((relation) => relation === node.op);
  if (!op) return undefined;
  const asked = filtered(node.left, reader);
  if (asked.threshold || asked.filter.op === "range")
    throw new InputError("only a filter that gives one number can be compared", node.at());
  return { ...asked, threshold: reader.threshold({ op, bound: node.right }, isProbability(asked)) };
}

/** `"init" => P>0 [..]` is the older way to ask about all initial states. */
function withoutInit(node: Node): Node {
  if (node.kind !== "binary" || node.op !== "=>" || node.left.kind !== "label" || node.left.name !== "init")
    return node;
  return { kind: "filter", op: "forall", operand: node.right, states: node.left, at: node.at };
}

/** The `"name":` in front of a property, if there is one. */
export function readName(cursor: Cursor): string | undefined {
  if (cursor.peek().kind !== "string" || cursor.peek(1).text !== ":") return undefined;
  const name = cursor.string();
  cursor.next();
  return name;
}

function readAsked(cursor: Cursor, network: Network): Asked {
  const { limits } = cursor.context;
  const word = cursor.peek().text.toLowerCase();
  const isVerdict = (word === "ast" || word === "past") && ["", ";"].includes(cursor.peek(1).text);
  const node = isVerdict ? void cursor.next() : new PropertyParser(cursor, network).expression();
  cursor.accept(";");
  if (cursor.peek().kind !== "end") throw cursor.expected("the end of the query");
  if (!node) return { question: { kind: word as "ast" | "past" } };
  checkDepth(node, limits);
  const [top, reader] = [withoutInit(node), new QuestionReader(network, limits)];
  return top.kind === "filter" ? filtered(top, reader) : (compared(top, reader) ?? lone(top, reader));
}

export function readQuery(cursor: Cursor, text: string, network: Network): Query {
  const name = readName(cursor);
  return { text, ...readAsked(cursor, network), ...(name !== undefined && { name }) };
}
