/** Expressions and conditions over the results of queries, state by state and in interval arithmetic. */
import { type Enclosure, hull } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import { readNumber } from "../../common/read-number.js";
import { cite } from "../../common/wording.js";
import { holdsQuery, operandsOf, queriesIn } from "../../query/compound.js";
import { atomsOf, negate } from "../../query/formulas.js";
import { isTruth, optimaFor } from "../../query/kinds.js";
import { showFormula, showQuery } from "../../query/show.js";
import type { Expression, Formula, Question, Subquery } from "../../query/syntax.js";
import type { Bounds, Context, Listing, Reduced, Reduction, Rounds, Valuation, Value } from "../reduction.js";
import { areExtreme, JOINED } from "./filters.js";
import { EVERYWHERE, resolve } from "./inner.js";
import { apply, exactly, FALSE, isFalse, isTrue, type OperationName, OPERATIONS } from "./intervals.js";
import { type States, statesOf } from "./states.js";

/** A value at each state of a context. Without a `stateCount`, it is the same at all. */
type Field = Valuation & { readonly stateCount?: number };

const CONNECTIVES = { and: "&", or: "|", iff: "=", xor: "!=" } as const;
const constant = (value: Value): Field => ({ goals: [], at: () => value });

/** A condition holds just where `false U condition` has probability 1, so the kernel judges it like any other query. */
const atOnce = (right: Formula): Subquery => ({
  question: { kind: "probability", formula: { kind: "until", left: { kind: "constant", value: false }, right } },
  // No choice is made before then, so either optimum serves.
  optimum: "max",
});

function combined(parts: readonly Field[], at: Field["at"]): Field {
  const counts = [...new Set(parts.flatMap(({ stateCount }) => stateCount ?? []))];
  if (counts.length > 1) throw new Error("the parts of a calculation speak of different states");
  return { goals: [...new Set(parts.flatMap(({ goals }) => goals))], stateCount: counts[0], at };
}

/** What follows from the values at all states is worked out once for the same bounds. */
function overAll<Result>(
  { at }: Field,
  stateCount: number,
  join: (values: Enclosure[]) => Result,
): (bounds: Bounds) => Result | string {
  const known = new WeakMap<Bounds, Result | string>();
  return (bounds) => {
    if (!known.has(bounds)) {
      const values = Array.from({ length: stateCount }, (_, state) => at(bounds, state));
      known.set(bounds, values.find((value) => typeof value === "string") ?? join(values as Enclosure[]));
    }
    return known.get(bounds)!;
  };
}

class Calculation {
  readonly listings: (Listing & Field)[] = [];
  private readonly reduced = new Map<string, Reduced>();
  private readonly valuations = new Map<string, Valuation>();
  private readonly states = new Map<string, States>();
  private parts = 0;

  constructor(private readonly outer: Context) {}

  statesIn(context: Context): States {
    return cached(this.states, context.from ? showFormula(context.from) : "", () => statesOf(context));
  }

  private apart(context: Context): Context {
    return { ...context, prefix: `${this.outer.prefix}part ${++this.parts}: ` };
  }

  /** The second operand is looked at only where it matters, since the first may be there to guard it. */
  private applied(name: OperationName, first: Field, second = first): Field {
    return combined([first, second], (bounds, state) => {
      const left = first.at(bounds, state);
      const decides = typeof left !== "string" && (name === "&" ? isFalse(left) : name === "|" && isTrue(left));
      return decides ? left : apply(name, left, second === first ? left : second.at(bounds, state), this.outer.limits);
    });
  }

  *formula(formula: Formula, context: Context): Rounds<Field> {
    const isOnVariables = context.source.kind === "system" && atomsOf(formula)[0]?.kind === "condition";
    if (!holdsQuery(formula) && !isOnVariables) return yield* this.query(atOnce(formula), context);
    if (formula.kind === "condition") return yield* this.expression(formula.test, context);
    if (formula.kind === "not") return this.applied("!", yield* this.formula(formula.operand, context));
    if (formula.kind === "implies")
      return yield* this.formula({ ...formula, kind: "or", left: negate(formula.left) }, context);
    const name = CONNECTIVES[formula.kind as keyof typeof CONNECTIVES];
    if (!name || !("left" in formula)) throw new InputError("a temporal operator must stand inside P, A or E");
    return this.applied(name, yield* this.formula(formula.left, context), yield* this.formula(formula.right, context));
  }

  *expression(expression: Expression, context: Context): Rounds<Field> {
    const { file, source, limits } = context;
    if (expression.kind === "query") return yield* this.query(expression.query, context);
    if (expression.kind === "name" && source.kind === "system")
      return yield* this.query({ question: { kind: "variable", name: expression.name } }, context);
    if (expression.kind === "number") return constant(exactly(readNumber(expression.digits, limits, () => ({ file }))));
    if (expression.kind === "boolean") return constant(exactly(expression.value ? "1" : "0"));
    const name =
      expression.kind === "binary"
        ? expression.op
        : expression.kind === "call"
          ? expression.name
          : expression.kind === "unary"
            ? expression.op === "-"
              ? "negative"
              : "!"
            : "";
    const isOwn = expression.kind === "if" || Object.hasOwn(OPERATIONS, name);
    const isOfSource = queriesIn(expression).length === 0 && source.kind === "chain";
    if (isOfSource || !isOwn) {
      const { numbers, evaluate } = this.statesIn(context);
      const valueAt = evaluate(expression);
      return { goals: [], stateCount: numbers.length, at: (_, state) => exactly(valueAt(state)) };
    }
    const operands: Field[] = [];
    for (const operand of operandsOf(expression)) operands.push(yield* this.expression(operand, context));
    if (expression.kind !== "if")
      return operands.length === 1
        ? this.applied(name as OperationName, operands[0]!)
        : operands.reduce((a, b) => this.applied(name as OperationName, a, b));
    const [test, then, otherwise] = operands as [Field, Field, Field];
    return combined(operands, (bounds, state) => {
      const truth = test.at(bounds, state);
      if (typeof truth === "string") return truth;
      const values = (isTrue(truth) ? [then] : isFalse(truth) ? [otherwise] : [then, otherwise]).map(({ at }) =>
        at(bounds, state),
      );
      return values.find((value) => typeof value === "string") ?? (values as Enclosure[]).reduce(hull);
    });
  }

  *query(query: Subquery, context: Context): Rounds<Field> {
    const { filter, question, threshold, optimum } = query;
    if (filter) return yield* this.filtered({ ...query, filter: undefined }, filter, context);
    const compared = (field: Field): Field =>
      threshold ? this.applied(threshold.op, field, constant(exactly(threshold.bound))) : field;
    if (question.kind === "truth") return compared(yield* this.formula(question.formula, context));
    if (question.kind === "number") return compared(yield* this.expression(question.value, context));

    const key = JSON.stringify([showQuery({ question }), context.from && showFormula(context.from)]);
    if (!this.reduced.has(key)) this.reduced.set(key, yield* context.reduce(question, this.apart(context)));
    const { stateCount, hasChoices, under } = this.reduced.get(key)!;
    const optima = !hasChoices ? [undefined] : optimum ? [optimum] : optimaFor(threshold);
    const fields = optima.map((one) => ({ ...cached(this.valuations, key + one, () => under(one)), stateCount }));
    return fields.map(compared).reduce((a, b) => this.applied("&", a, b));
  }

  private *filtered(
    operand: Subquery,
    { op, states }: NonNullable<Subquery["filter"]>,
    context: Context,
  ): Rounds<Field> {
    const hasTruth = operand.threshold !== undefined || isTruth(operand.question);
    if (op === "range") throw new InputError('the filter "range" gives two numbers, so it must be the whole query');
    if ((op === "forall" || op === "exists" || op === "count") && !hasTruth)
      throw new InputError(`the filter "${op}" needs a condition or a threshold`);
    const resolved = yield* resolve([states], this.apart(context));
    if (resolved.obstacle) return constant(resolved.obstacle);
    const within = { ...resolved.context, from: resolved.approximate(states, true) };
    const values = yield* this.query(operand, within);
    const stateCount = values.stateCount ?? this.statesIn(within).numbers.length;
    const joined = (join: (all: Enclosure[]) => Enclosure): Field => ({
      goals: values.goals,
      at: overAll(values, stateCount, join),
    });
    if (op === "state" && stateCount > 1)
      throw new InputError(`the filter "state" needs exactly one state, and ${stateCount} satisfy it`);
    if (op in JOINED) return joined(JOINED[op as keyof typeof JOINED]);

    const { numbers, inOrder, nameOf } = this.statesIn(within);
    if (op === "first") {
      const [first] = inOrder();
      return { goals: values.goals, at: (bounds) => values.at(bounds, first!) };
    }
    if (op === "argmin" || op === "argmax") {
      const [extreme, places] = [
        overAll(values, stateCount, (all) =>
          areExtreme(
            all.map((value) => ({ ...value })),
            op,
          ),
        ),
        new Map(numbers.map((number, place) => [number, place])),
      ];
      const outer = this.statesIn(context).numbers;
      const at: Field["at"] = (bounds, state) => {
        const [all, place] = [extreme(bounds), places.get(outer[state]!)];
        return typeof all === "string" ? all : place === undefined ? FALSE : all[place]!;
      };
      return { goals: values.goals, stateCount: outer.length, at };
    }
    this.listings.push({
      ...values,
      states: inOrder().map((place) => [nameOf(place), place]),
      omitsZeros: op === "print",
    });
    return yield* this.query(operand, context);
  }
}

function* calculate(question: Question, context: Context): Rounds<Reduced> {
  const calculation = new Calculation(context);
  const field = yield* calculation.query({ question }, context);
  const { listings } = calculation;
  const found = [field, ...listings].flatMap(({ goals }) => goals);
  // A certificate needs a model and a proof, also where only the source's own variables are asked about.
  const goals = found.length > 0 ? [...new Set(found)] : (yield* calculation.query(atOnce(EVERYWHERE), context)).goals;
  const stateCount = field.stateCount ?? (context.from ? calculation.statesIn(context).numbers.length : 1);
  return { stateCount, hasChoices: false, under: () => ({ goals, at: field.at, listings }) };
}

export const calculation: Reduction = (question, context) => {
  if (question.kind === "truth" || question.kind === "number") return () => calculate(question, context);
  if (question.kind !== "variable" || context.source.kind === "system") return undefined;
  if (context.source.kind !== "chain")
    return () => {
      throw new InputError(`${cite(question.name)} is no query here; try P=? [F terminated]`);
    };
  return () => calculate({ kind: "number", value: { kind: "name", name: question.name } }, context);
};
