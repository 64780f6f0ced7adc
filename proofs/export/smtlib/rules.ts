/** The premises of the rules of one proof, as obligations. */
import type { Rule } from "../../../checker/index.js";
import { isGain } from "../../../checker/system.js";
import { cached } from "../../../common/maps.js";
import type { Bound, IndexedProof, Vector } from "../indexed.js";
import { type Entry, type Operator, type Terms } from "./operator.js";
import { apply, extended, finite, INF, numeral, ONE, type Script, series, ZERO } from "./terms.js";

export interface Context {
  readonly script: Script;
  readonly operator: Operator;
  /** Starts every name that belongs to this proof. */
  readonly prefix: string;
  require(rule: Rule, about: string, condition: string): void;
}

const nameOf = ({ part, key }: Entry): string => [part, ...key].join(".");
const obligationOf = (entry: Entry): string =>
  nameOf(entry) + (entry.choice === undefined ? "" : `.choice${entry.choice}`);
const positive = (term: string): string => apply(">", term, ZERO);
const constants = (rows: Vector<Bound>): Terms => {
  const values = new Map(rows.map((row) => [nameOf(row), numeral(row.value)]));
  return (entry) => values.get(nameOf(entry)) ?? ZERO;
};

/** Defines a constant for each of `entries`. */
function define(
  { script, prefix }: Context,
  name: string,
  entries: readonly Entry[],
  x: Terms,
  absent: Terms = () => ZERO,
): Terms {
  const names = new Map(entries.map((e) => [nameOf(e), script.define(`${prefix}.${name}.${nameOf(e)}`, "Real", x(e))]));
  return (entry) => names.get(nameOf(entry)) ?? absent(entry);
}

const vector = (context: Context, name: string, rows: Vector<Bound>, absent?: Terms): Terms =>
  define(context, name, rows, constants(rows), absent);

/** Requires `condition` of an entry if x is positive there. */
const where = (context: Context, x: Terms) => (rule: Rule, entry: Entry, condition: string) =>
  context.require(rule, obligationOf(entry), apply("=>", positive(x(entry)), condition));

export function upperBound(context: Context, rows?: Vector<Bound>): Terms {
  if (!rows) return () => INF;
  const { script, operator } = context;
  const u = vector(context, "u", rows, ({ part }) => (isGain(part) ? INF : ZERO));
  const image = operator.f(extended(script), u);
  const entries = new Map([...rows, ...operator.outputs()].map((entry) => [nameOf(entry), entry]));
  for (const entry of operator.underEachChoice([...entries.values()])) {
    const name = obligationOf(entry);
    context.require("upper", name, apply("leq", image(entry), u(entry)));
    if (entry.part === "time")
      context.require("time-mass", name, apply("or", apply("=", u(entry), INF), apply("=", operator.mass(entry), ONE)));
  }
  return u;
}

function plainLower(context: Context, entries: readonly Entry[], l: Terms, v: Terms): void {
  const require = where(context, l);
  const image = context.operator.f(series(finite(context.script), 2), (entry) => [l(entry), v(entry)]);
  for (const entry of entries) {
    const [value, slope] = image(entry);
    require("lower", entry, apply("<=", l(entry), value!));
    require("contraction", entry, apply("<", slope!, v(entry)));
  }
}

/**
 * A term that is not 0 has two factors from the stage just when the second derivative along v′ is positive. It has a
 * factor of lower rank just when the derivative along those factors is positive.
 */
function exactLower(
  context: Context,
  entries: readonly Entry[],
  l: Terms,
  v: Terms,
  exact: NonNullable<IndexedProof["exact"]>,
): void {
  const { script, operator } = context;
  const [stage, rank] = [vector(context, "stage", exact.stage), vector(context, "rank", exact.rank)];
  const [ownStage, ownRank] = [constants(exact.stage), constants(exact.rank)];
  const masked = (test: string, term: string): string => (term === ZERO ? ZERO : apply("ite", test, term, ZERO));
  const [curves, descents] = [new Map<string, Terms<readonly string[]>>(), new Map<string, Terms<readonly string[]>>()];
  const require = where(context, l);
  for (const entry of entries) {
    const [s, r] = [ownStage(entry), ownRank(entry)];
    const upTo: Terms = (j) => masked(apply("<=", stage(j), s), l(j));
    const along: Terms = (j) => masked(apply("and", positive(l(j)), apply("=", stage(j), s)), v(j));
    const curve = cached(curves, s, () => operator.f(series(finite(script), 3), (j) => [upTo(j), along(j), ZERO]));
    const descent = cached(descents, `${s} ${r}`, () =>
      operator.f(series(finite(script), 2), (j) => [upTo(j), masked(apply("<", rank(j), r), along(j))]),
    );
    const [value, slope, bend] = curve(entry).map(script.share) as [string, string, string];
    require("lower", entry, apply("<=", l(entry), value));
    require("contraction", entry, apply("<=", slope, v(entry)));
    const strict = [apply("<", l(entry), value), apply("<", slope, v(entry))];
    require("anchor", entry, apply("or", ...strict, positive(bend), positive(descent(entry)[1]!)));
  }
}

function infiniteLower(context: Context, l: Terms, { raise, direction }: NonNullable<IndexedProof["infinite"]>): Terms {
  const { script, operator, prefix } = context;
  const raised = new Map<string, string>();
  const m: Terms = (entry) => raised.get(nameOf(entry)) ?? l(entry);
  raise.forEach((rows, at) => {
    const [p, image] = [vector(context, `p${at + 1}`, rows), operator.f(finite(script), m)];
    for (const entry of operator.underEachChoice(rows))
      context.require("raise", `${at + 1}.${obligationOf(entry)}`, apply("<=", p(entry), image(entry)));
    for (const entry of rows) {
      const name = nameOf(entry);
      raised.set(name, script.define(`${prefix}.m${at + 1}.${name}`, "Real", apply("greater", m(entry), p(entry))));
    }
  });
  const y = vector(context, "y", direction);
  const [require, image] = [where(context, y), operator.f(series(finite(script), 2), (entry) => [m(entry), y(entry)])];
  for (const entry of operator.underEachChoice(direction)) {
    const [value, slope] = image(entry);
    require("progress", entry, apply("<", m(entry), value!));
    require("growth", entry, apply(">=", slope!, y(entry)));
  }
  return define(context, "proved", direction, (entry) => apply("ite", positive(y(entry)), INF, m(entry)), m);
}

export function lowerBound(context: Context, { lower, direction, exact, infinite }: IndexedProof, u: Terms): Terms {
  const l = vector(context, "l", lower);
  const gap: Terms = (entry) => apply("ite", positive(l(entry)), apply("minus", u(entry), l(entry)), ZERO);
  const v = direction ? vector(context, "v", direction) : define(context, "v", lower, gap);
  // inf is negative, so this also says that v is finite.
  for (const entry of lower) where(context, l)("direction", entry, positive(v(entry)));
  const entries = context.operator.underEachChoice(lower);
  if (exact) exactLower(context, entries, l, v, exact);
  else plainLower(context, entries, l, v);
  return infinite ? infiniteLower(context, l, infinite) : l;
}

export function leastBound(context: Context, rows: Vector = []): Terms {
  const { script, operator } = context;
  const least = vector(context, "k", rows);
  const image = operator.f(finite(script), least);
  for (const entry of operator.underEachChoice(rows))
    context.require("least", obligationOf(entry), apply("<=", least(entry), image(entry)));
  return least;
}
