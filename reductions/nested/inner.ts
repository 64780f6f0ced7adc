/**
 * Queries inside formulas, from the inside out as in PCTL model checking. One round decides them at every state, and they
 * become labels. Where one stays open, it has two: where it surely holds, and where it may.
 */
import { InputError } from "../../common/errors.js";
import { count } from "../../common/wording.js";
import { formulasOf, holdsQuery, mapFormulas } from "../../query/compound.js";
import { atomsOf, negate } from "../../query/formulas.js";
import { labelName, showFormula } from "../../query/show.js";
import type { Formula, Question } from "../../query/syntax.js";
import type { Bounds, Context, Reduced, Reduction, Rounds, Valuation } from "../reduction.js";
import { isFalse, isTrue } from "./intervals.js";
import { withMarks } from "./labelling.js";

export const EVERYWHERE: Formula = { kind: "constant", value: true };

interface Resolved {
  /** Its source has the new labels. */
  readonly context: Context;
  /** Why some inner query has two labels. */
  readonly obstacle?: string;
  /** Without inner queries. It implies the formula, or else is implied by it. */
  approximate(formula: Formula, isFromBelow: boolean): Formula;
}

export function* resolve(formulas: readonly Formula[], context: Context): Rounds<Resolved> {
  const { file, source, prefix, reduce } = context;
  const atoms = formulas.flatMap(atomsOf);
  const inner = new Map(atoms.filter(holdsQuery).map((atom) => [showFormula(atom), atom]));
  if (inner.size === 0) return { context, approximate: (formula) => formula };
  if (source.kind !== "chain")
    throw new InputError("a query inside a formula needs a model with finitely many states", { file });

  const found: { readonly stateCount: number; readonly valuation: Valuation }[] = [];
  for (const formula of inner.values()) {
    const own = { ...context, from: EVERYWHERE, prefix: `${prefix}inner ${found.length + 1}: ` };
    const { stateCount, under } = yield* reduce({ kind: "truth", formula }, own);
    found.push({ stateCount, valuation: under() });
  }
  const states = new Uint8Array(found[0]!.stateCount);
  const sidesOf = ({ at }: Valuation, bounds: Bounds): [sure: Uint8Array, possible: Uint8Array] => {
    const values = Array.from(states, (_, state) => at(bounds, state));
    return [
      states.map((_, state) => Number(typeof values[state] !== "string" && isTrue(values[state]!))),
      states.map((_, state) => Number(typeof values[state] === "string" || !isFalse(values[state]!))),
    ];
  };
  const openIn = ([sure, possible]: [Uint8Array, Uint8Array]): number =>
    sure.filter((mark, state) => mark !== possible[state]).length;
  const bounds = yield {
    goals: found.flatMap(({ valuation }) => valuation.goals),
    isMet: (known) => found.every(({ valuation }) => openIn(sidesOf(valuation, known)) === 0),
  };

  const taken = new Set([...source.labels, ...atoms.map(labelName).filter((_, at) => atoms[at]!.kind === "label")]);
  const marks = new Map<string, Uint8Array>();
  function label(name: string, marked: Uint8Array): Formula {
    if (taken.has(name)) return label(`${name}'`, marked);
    marks.set(name, marked);
    return { kind: "label", name };
  }
  let obstacle: string | undefined;
  const labels = new Map(
    [...inner.keys()].map((text, at): [string, Formula[]] => {
      const sides = sidesOf(found[at]!.valuation, bounds);
      if (openIn(sides) === 0) return [text, [label(text, sides[0])]];
      obstacle ??= `${text} stays undecided in ${count(openIn(sides), "state")}`;
      return [text, [label(`surely ${text}`, sides[0]), label(`possibly ${text}`, sides[1])]];
    }),
  );

  /** Every operator rises with its operands, but for negation and the connectives that hide one. */
  function approximate(formula: Formula, isFromBelow: boolean): Formula {
    const same = (part: Formula): Formula => approximate(part, isFromBelow);
    if (!holdsQuery(formula)) return formula;
    if (formula.kind === "not") return negate(approximate(formula.operand, !isFromBelow));
    if ("operand" in formula) return { ...formula, operand: same(formula.operand) };
    if (!("left" in formula)) return labels.get(showFormula(formula))!.at(isFromBelow ? 0 : -1)!;
    const { kind, left, right } = formula;
    if (kind === "implies") return same({ kind: "or", left: negate(left), right });
    if (!obstacle || (kind !== "iff" && kind !== "xor")) return { ...formula, left: same(left), right: same(right) };
    const other = kind === "iff" ? right : negate(right);
    return same({
      kind: "and",
      left: { kind: "implies", left, right: other },
      right: { kind: "implies", left: other, right: left },
    });
  }
  return { context: { ...context, source: withMarks(source, marks) }, obstacle, approximate };
}

/** Whether the value rises as its formulas hold in more states, or falls. Undefined if it need do neither. */
function rises(question: Question): boolean | undefined {
  if ("given" in question && question.given) return undefined;
  if (question.kind === "quantified") return rises(question.path);
  if (question.kind === "bounded") return !question.negated;
  return question.kind === "probability" || question.kind === "steady"
    ? true
    : question.kind === "expected" || question.kind === "cosafe"
      ? false
      : undefined;
}

/** No value is known, but the model that leaves the inner queries out still tells whether the question fits. */
function unknown(reduced: Reduced, reason: string): Reduced {
  return { ...reduced, under: (optimum) => ({ goals: reduced.under(optimum).goals, at: () => reason }) };
}

function* outerValue(question: Question, outer: Context): Rounds<Reduced> {
  const { context, obstacle, approximate } = yield* resolve(
    [...formulasOf(question), ...(outer.from ? [outer.from] : [])],
    outer,
  );
  const [from, surelyFrom] = [false, true].map((isFromBelow) => outer.from && approximate(outer.from, isFromBelow));
  const side = (name: string, isFromBelow: boolean): Rounds<Reduced> =>
    context.reduce(
      mapFormulas(question, (formula) => approximate(formula, isFromBelow)),
      { ...context, from, prefix: `${context.prefix}${name}: ` },
    );
  if (!obstacle) return yield* side("outer", true);
  const isRising = rises(question);
  if (isRising === undefined || (from && showFormula(from) !== showFormula(surelyFrom!)))
    return unknown(yield* side("outer", false), obstacle);

  const [low, high] = [yield* side("lower", isRising), yield* side("upper", !isRising)];
  return {
    ...low,
    obstacle,
    under(optimum) {
      const sides = [low.under(optimum), high.under(optimum)];
      return {
        goals: sides.flatMap(({ goals }) => goals),
        at(bounds, state) {
          const [below, above] = sides.map(({ at }) => at(bounds, state));
          return typeof below === "string" || typeof above === "string"
            ? obstacle
            : { lower: below!.lower, upper: above!.upper };
        },
      };
    },
  };
}

export const nested: Reduction = (question, context) =>
  [...formulasOf(question), context.from ?? EVERYWHERE].some(holdsQuery)
    ? () => outerValue(question, context)
    : undefined;
