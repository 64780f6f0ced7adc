/** Reads one property to the common tree of queries. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { askedBy, filtering, holdsQuery, type Operand, queriesIn, type Typing } from "../../query/compound.js";
import { type Asked, type Expression, type Formula, JOINS, type Query, SELECTIONS } from "../../query/syntax.js";
import { expressionTerm, findLabel } from "../network/conditions.js";
import type { Locate, Network, Term } from "../network/network.js";
import { expressionOf, termOf } from "./expressions.js";
import { PropertyParser } from "./parse-property.js";
import { QuestionReader } from "./questions.js";
import { type Lookup, withReferences } from "./references.js";
import type { Filtered, Node } from "./syntax.js";
import type { Cursor } from "./tokens.js";

const FILTERS = [...JOINS, ...SELECTIONS];
const SYMBOLS: Readonly<Record<string, string>> = { "+": "sum", "&": "forall", "|": "exists" };
const ON_TRUTHS = ["forall", "exists", "count"];
const ON_EITHER = ["state", "first", "print", "printall"];

const isInfinity = (part: Node | Expression, network: Network): boolean =>
  part.kind === "name" && part.name === "inf" && !network.named("inf");

class PropertyReader {
  private readonly questions: QuestionReader;
  private readonly typing: Typing;

  constructor(
    private readonly network: Network,
    private readonly limits: Limits,
    at: Locate,
  ) {
    this.questions = new QuestionReader(network, limits);
    const typed = (expression: Expression): Term =>
      expressionTerm(expression, { scope: network, at, limits, isTyping: true });
    this.typing = {
      isNumber: (expression) =>
        !(expression.kind === "binary" && isInfinity(expression.right, network)) && typed(expression).type !== "bool",
      boundOf(expression) {
        if (isInfinity(expression, network)) return "inf";
        const term = queriesIn(expression).length === 0 ? typed(expression) : undefined;
        return term?.kind === "literal" && term.type !== "bool" ? term.value.toString() : undefined;
      },
    };
  }

  read(node: Node): Asked {
    const whole = askedBy(this.operand(node), this.typing);
    const narrowed = this.narrowed(node);
    return narrowed ? { ...narrowed, unnarrowed: whole } : whole;
  }

  /** `forall, a => P>0 [..]` and `exists, a & P>0 [..]` need the value only where a holds, and then show its bounds. */
  private narrowed(node: Node): Asked | undefined {
    if (node.kind !== "filter" || node.operand.kind !== "binary" || node.operand.right.kind !== "measure")
      return undefined;
    const { op, left, right } = node.operand;
    const name = SYMBOLS[node.op] ?? node.op;
    if (op !== (name === "forall" ? "=>" : name === "exists" ? "&" : undefined)) return undefined;
    const states: Node = node.states ? { kind: "binary", op: "&", left: node.states, right: left, at: node.at } : left;
    return holdsQuery(this.states(states))
      ? undefined
      : askedBy(this.operand({ ...node, operand: right, states }), this.typing);
  }

  private states(node?: Node): Formula {
    return node
      ? this.questions.formulas.state(this.withResults(node), "a filter's states")
      : { kind: "constant", value: true };
  }

  private operand(node: Node): Operand {
    const isEquation = node.kind === "binary" && node.op === "=";
    if (isEquation && node.right.kind === "boolean" && !node.right.value)
      return { ...this.condition(node.left), isDenied: true };
    const read = this.withResults(node);
    if (read.kind === "binary" && read.left.kind === "result" && isInfinity(read.right, this.network))
      return { formula: { kind: "condition", test: expressionOf(read) } };
    const isNumber = !hasPaths(read) && termOf(read, this.network, this.limits).type !== "bool";
    return isNumber ? { formula: { kind: "condition", test: expressionOf(read) } } : this.condition(read);
  }

  private condition(node: Node): Operand {
    return { formula: this.questions.formulas.state(this.withResults(node), "a property, outside P, A and E,") };
  }

  private filter(node: Filtered): Expression {
    const op = FILTERS.find((known) => known === (SYMBOLS[node.op] ?? node.op));
    if (!op) throw new InputError(`the filter ${cite(node.op)} is not supported; ${FILTERS.join(", ")} are`, node.at());
    const operand = this.operand(node.operand);
    const { formula } = operand;
    const isNumber = formula.kind === "condition" && this.typing.isNumber(formula.test);
    if (!ON_EITHER.includes(op) && isNumber === ON_TRUTHS.includes(op))
      throw new InputError(
        `the filter ${op} needs ${isNumber ? 'a threshold, not "=?"' : '"=?", not a threshold'}`,
        node.at(),
      );
    return filtering(op, operand, this.states(node.states), this.typing);
  }

  /** From the inside out, each measure and each filter becomes a result. */
  private withResults(node: Node): Node {
    const inner = (part: Node): Node => this.withResults(part);
    const { at } = node;
    switch (node.kind) {
      case "filter":
        return { kind: "result", value: this.filter(node), at };
      case "measure": {
        const given = node.given && { ...node.given, path: inner(node.given.path) };
        const query = this.questions.read({ ...node, path: node.path && inner(node.path), given });
        return { kind: "result", value: { kind: "query", query }, at };
      }
      case "unary":
        return { ...node, operand: inner(node.operand) };
      case "binary":
        return { ...node, left: inner(node.left), right: inner(node.right) };
      case "temporal":
        return { ...node, left: node.left && inner(node.left), right: inner(node.right) };
      case "call":
        return { ...node, args: node.args.map(inner) };
      case "if":
        return { ...node, test: inner(node.test), then: inner(node.then), otherwise: inner(node.otherwise) };
      default:
        return node;
    }
  }
}

/** Whether it has a part that only a formula can have. */
const hasPaths = (node: Node): boolean =>
  node.kind === "temporal" ||
  (node.kind === "name" && node.name === "terminated") ||
  (node.kind === "unary" && hasPaths(node.operand)) ||
  (node.kind === "binary" && (hasPaths(node.left) || hasPaths(node.right)));

/** `"init" => P>0 [..]` is the older way to ask about all initial states. */
function withoutInit(node: Node): Node {
  if (
    node.kind !== "binary" ||
    node.op !== "=>" ||
    node.left.kind !== "label" ||
    node.left.name !== "init" ||
    node.right.kind !== "measure"
  )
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

function parseProperty(cursor: Cursor, network: Network): Node {
  const node = new PropertyParser(cursor, network).expression();
  cursor.accept(";");
  if (cursor.peek().kind !== "end") throw cursor.expected("the end of the query");
  return node;
}

/** `cursorAt` gives the text of another property by its name. */
export function readQuery(
  cursor: Cursor,
  text: string,
  network: Network,
  cursorAt: (name: string) => Cursor | undefined,
): Query {
  const name = readName(cursor);
  const named = { text, ...(name !== undefined && { name }) };
  const word = cursor.peek().text.toLowerCase();
  const end = cursor.peek(cursor.peek(1).text === ";" ? 2 : 1);
  if ((word === "ast" || word === "past") && end.kind === "end") {
    const { text: written } = cursor.peek();
    if (!network.named(written) && !findLabel(network, written)) return { ...named, question: { kind: word } };
    throw cursor.error(
      `${cite(written)} may ask about termination, or be the model's own name; write (${written}) for that`,
    );
  }
  const lookup: Lookup = (other) => {
    const own = cursorAt(other);
    return own && (readName(own), parseProperty(own, network));
  };
  const { limits } = cursor.context;
  const node = withoutInit(withReferences(parseProperty(cursor, network), network, lookup, limits));
  return { ...named, ...new PropertyReader(network, limits, node.at).read(node) };
}
