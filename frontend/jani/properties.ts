/** A file's own properties, as queries. One that cannot be asked keeps its error until someone asks it. */
import type { Comparison } from "../../checker/index.js";
import { InputError, orRefusal } from "../../common/errors.js";
import { quote } from "../../common/names.js";
import { cite } from "../../common/wording.js";
import { hasChoices, type Network } from "../network/network.js";
import { showBriefly, showFormula } from "../../query/show.js";
import type { Filter, Query } from "../../query/syntax.js";
import type { Property } from "../../model/source.js";
import { isProbability } from "../../query/kinds.js";
import { byName, type Json } from "./json.js";
import { Questions } from "./questions.js";
import { operatorOf } from "./syntax.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Subject {
  readonly type: Network["type"];
  readonly vocabulary: Vocabulary;
  /** Whether the declarations alone show that there is one start state. */
  readonly hasOneStart: boolean;
}

type Asked = Pick<Query, "question" | "threshold" | "optimum" | "filter">;

/** Each as it is, and with its sides exchanged. */
const COMPARISONS = new Map<string, readonly [Comparison["op"], Comparison["op"]]>([
  ["<", ["<", ">"]],
  ["≤", ["<=", ">="]],
  [">", [">", "<"]],
  ["≥", [">=", "<="]],
  ["=", ["=", "="]],
]);
const FILTERS = new Map<string, Filter["op"]>([
  ...(["min", "max", "sum", "avg"] as const).map((op) => [op, op] as const),
  ["∀", "forall"],
  ["∃", "exists"],
  ["values", "state"],
]);
const MEASURE = /^([PES])(min|max)$/;

const isMeasured = (json: Json): boolean => operatorOf(json) === "filter" || MEASURE.test(operatorOf(json) ?? "");

function measured(json: Json, questions: Questions, { type }: Subject): Asked {
  const op = operatorOf(json);
  const [, letter, optimum] = MEASURE.exec(op ?? "") ?? [];
  if (!letter) {
    const found = op === undefined ? "" : `, not the operator ${cite(op)}`;
    json.fail(
      `a property must be a probability, an expectation or a long-run average, or compare one with a constant${found}`,
    );
  }
  const question =
    letter === "P"
      ? questions.probability(json)
      : letter === "S"
        ? questions.longRun(json)
        : questions.expectation(json);
  return { question, optimum: hasChoices(type) ? (optimum as "min" | "max") : undefined };
}

function filtered(json: Json, questions: Questions, subject: Subject): Asked {
  const { fun, values, states } = json.members(["op", "fun", "values", "states"]);
  const op = FILTERS.get(fun.string()) ?? fun.fail(`the filter ${cite(fun.string())} is not supported`);
  const inner = askedBy(values, questions, subject);
  if (inner.filter) values.fail("a filter inside a filter is not supported");
  const needsTruth = op === "forall" || op === "exists";
  if (op !== "state" && needsTruth !== (inner.threshold !== undefined))
    fun.fail(`the filter ${cite(fun.string())} needs ${needsTruth ? "truth values" : "numbers"}`);
  const filter = { op, states: questions.formulas.state(states) };
  return operatorOf(states) === "initial" && subject.hasOneStart ? inner : { ...inner, filter };
}

function compared(json: Json, ops: readonly Comparison["op"][], questions: Questions, subject: Subject): Asked {
  const { left, right } = json.members(["op", "left", "right"]);
  const [op, value, constant] =
    isMeasured(left) || !isMeasured(right) ? [ops[0]!, left, right] : [ops[1]!, right, left];
  const asked = askedBy(value, questions, subject);
  if (asked.threshold) value.fail("a truth value cannot be compared with a number");
  const bound = questions.amount(constant, "a threshold");
  if (isProbability(asked) && bound.num > bound.den)
    constant.fail(`a probability cannot be compared with ${bound}, which is above 1`);
  return { ...asked, threshold: { op, bound: bound.toString() } };
}

function askedBy(json: Json, questions: Questions, subject: Subject): Asked {
  const op = operatorOf(json) ?? "";
  const ops = COMPARISONS.get(op);
  if (ops) return compared(json, ops, questions, subject);
  return (op === "filter" ? filtered : measured)(json, questions, subject);
}

/** A path formula needs no brackets of its own. */
function shown(asked: Asked): string {
  return showBriefly(asked);
}

/** In the syntax of `-q`. */
function textOf({ filter, ...asked }: Asked): string {
  if (!filter) return shown(asked);
  const within = (query: Asked): string => `filter(${filter.op}, ${shown(query)}, ${showFormula(filter.states)})`;
  const { threshold } = asked;
  if (!threshold || ["forall", "exists", "state"].includes(filter.op)) return within(asked);
  return `${within({ ...asked, threshold: undefined })}${threshold.op}${threshold.bound}`;
}

/** The labels and rewards that they need are added to the vocabulary. */
export function propertiesOf(list: Json | undefined, subject: Subject): Property[] {
  return [...byName(list?.list(), "property")].map(([name, json]) => {
    const query = orRefusal((): Query => {
      const questions = new Questions(name, subject.vocabulary, subject.type);
      const asked = askedBy(json.members(["name", "expression"]).expression, questions, subject);
      return { ...asked, text: `${quote(name)}: ${textOf(asked)}`, name, notes: questions.notes };
    });
    const text = query instanceof InputError ? quote(name) : query.text;
    return { name, text, place: json.at(), read: () => query };
  });
}
