/**
 * `depth` and `stack("…")` on automata and grammars. Each symbol carries what the atoms need to know of the stack below
 * it, so that they become labels on heads. Nothing changes for a request that has no such atom.
 */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { groupBy } from "../../common/maps.js";
import { cite, whatExists } from "../../common/wording.js";
import { buildFrom } from "../../model/building.js";
import { allRulesOf, type Head, HeadSet, headsOf } from "../../model/heads.js";
import { HELPER_LABEL } from "./labels.js";
import { readNumber } from "../../common/read-number.js";
import { atomsOf, holds } from "../../query/formulas.js";
import { labelName, showFormula } from "../../query/show.js";
import type { Atom, Expression, Formula } from "../../query/syntax.js";
import type { BuildRequest, Built, ReadOptions, Source } from "../../model/source.js";
import { type Carrier, withCarriers } from "./carriers.js";
import { StackMatcher } from "./matcher.js";
import { namesIn, parsePattern } from "./pattern.js";
import { wordingOver } from "../../model/wording.js";

type DepthTest = { readonly bound: Fraction; readonly signs: readonly number[] };

const [ANYWHERE, TERMINATED]: [Formula, Formula] = [{ kind: "constant", value: true }, { kind: "terminated" }];
const SIGNS: Partial<Record<string, number[]>> = {
  "<": [-1],
  "<=": [-1, 0],
  "=": [0],
  "!=": [-1, 1],
  ">=": [0, 1],
  ">": [1],
};

const isDepth = (side: Expression): boolean => side.kind === "name" && side.name === "depth";

function depthTest(atom: Atom, { limits, file }: ReadOptions): DepthTest | undefined {
  if (atom.kind !== "condition" || atom.test.kind !== "binary") return undefined;
  const { op, left, right } = atom.test;
  const [signs, other] = [SIGNS[op], isDepth(left) ? right : isDepth(right) ? left : undefined];
  if (!signs || other?.kind !== "number") return undefined;
  return {
    bound: readNumber(other.digits, limits, () => ({ file })),
    signs: other === right ? signs : signs.map((sign) => -sign),
  };
}

function matcherFor(text: string, symbols: ReadonlySet<string>, { limits, file }: ReadOptions): StackMatcher {
  const pattern = parsePattern(text, limits);
  // Treebanks have symbols such as `.` and `ADVP|PRT`.
  const unsure = text.split(/\s+/).find((word) => symbols.has(word) && /^[^'"]*[|*+?][^'"]*$|^\.$/.test(word));
  if (unsure !== undefined) {
    const remedy = "put it in single quotes for the symbol, or in round brackets for the pattern";
    throw new InputError(`${cite(unsure)} may be a symbol or a pattern; ${remedy}`, { file });
  }
  const unknown = namesIn(pattern).find((name) => !symbols.has(name));
  if (unknown !== undefined)
    throw new InputError(`the model has no symbol ${cite(unknown)}; ${whatExists("symbols", symbols)}`, { file });
  return new StackMatcher(pattern, limits);
}

function buildWithStack(source: Source, request: BuildRequest, options: ReadOptions): Built {
  const atoms = request.labels.flatMap(atomsOf);
  const depthTests = new Map(
    atoms.flatMap((atom) => [depthTest(atom, options) ?? []].flat().map((test) => [atom, test] as const)),
  );
  const patterns = [...new Set(atoms.flatMap((atom) => (atom.kind === "stack" ? [atom.pattern] : [])))];
  if (depthTests.size + patterns.length === 0) return source.build(request);

  const others = atoms.filter((atom) => atom.kind !== "stack" && !depthTests.has(atom));
  const asked = [
    ...new Map([ANYWHERE, TERMINATED, ...others].map((formula) => [showFormula(formula), formula])).values(),
  ];
  const { built, nameOf } = buildFrom(source, { ...request, labels: asked, settled: undefined });
  const inner = built.model as Automaton;
  const plain = source.build({ labels: [], outcomes: false }).model as Automaton;
  const labels = new Map(inner.labels!.map(([name, heads]) => [name, new HeadSet(heads)]));
  const has = (formula: Formula, head: Head): boolean => labels.get(nameOf(formula))!.has(...head);
  const ends = new Set([...labels.get(nameOf(TERMINATED))!].map(([, symbol]) => symbol));
  function visible(symbol: string): string | undefined {
    if (symbol === inner.start[1]) return plain.start[1];
    return ends.has(symbol) || source.isHelper?.(symbol) ? undefined : symbol;
  }
  const symbols = new Set(
    [plain.start[1], ...allRulesOf(plain).flatMap((rule) => [rule[1], ...rule[4]])].flatMap(
      (symbol) => visible(symbol) ?? [],
    ),
  );
  const matchers = patterns.map((text) => matcherFor(text, symbols, options));
  const deepest = Math.max(0, ...[...depthTests.values()].map(({ bound }) => Number(bound.num / bound.den) + 1));
  const { model, carriers, exampleOf } = withCarriers(
    inner,
    { visible, matchers, deepest, isGrammar: source.kind === "grammar" },
    options,
  );

  const byName = new Map(carriers.map((own) => [own.name, own]));
  function atomHolds(atom: Atom, state: string, { symbol, level, below }: Carrier): boolean {
    const [test, own] = [depthTests.get(atom), visible(symbol)];
    if (test) return test.signs.includes(Fraction.of(own === undefined ? 0 : level).compare(test.bound));
    if (atom.kind !== "stack") return has(atom, [state, symbol]);
    const which = patterns.indexOf(atom.pattern);
    return matchers[which]!.matches(own === undefined ? below[which]! : matchers[which]!.push(below[which]!, own));
  }
  const heads = [...headsOf(model, options.limits)];
  const where = (test: (state: string, own: Carrier) => boolean): Head[] =>
    heads.filter(([state, name]) => test(state, byName.get(name)!));
  const kept = [...labels].filter(([name]) => name === HELPER_LABEL || source.labels.includes(name));
  const tables = new Map([
    ...kept.map(([name, members]) => [name, where((state, { symbol }) => members.has(state, symbol))] as const),
    ...request.labels.map(
      (formula) =>
        [
          labelName(formula),
          where(
            (state, own) => has(ANYWHERE, [state, own.symbol]) && holds(formula, (atom) => atomHolds(atom, state, own)),
          ),
        ] as const,
    ),
  ]);
  const copies = groupBy(carriers, ({ symbol }) => symbol);
  const costs = inner.costs?.map(([name, rows]): NonNullable<Automaton["costs"]>[number] => [
    name,
    rows.flatMap(([state, symbol, amount]) =>
      (copies.get(symbol) ?? []).map((own): [...Head, string] => [state, own.name, amount]),
    ),
  ]);
  const columns = [...(deepest > 0 ? ["depth"] : []), ...patterns.map((text) => `stack below, as ${text} sees it`)];
  const wording = wordingOver(built.wording, columns, (state, name) => {
    const { symbol, level, below } = byName.get(name)!;
    const depths = deepest > 0 ? [level === deepest ? `at least ${level}` : `${level}`] : [];
    return { head: [state, symbol], memory: [...depths, ...below.map((own, i) => exampleOf(i, own).join(" "))] };
  });
  return {
    model: { ...model, labels: [...tables], ...(costs && { costs }) },
    ...(model.choices && { wording }),
    ownSymbol: (name) => visible(byName.get(name)!.symbol),
    outcomes: built.outcomes,
    notes: built.notes,
  };
}

export function withStackAtoms(source: Source, options: ReadOptions): Source {
  if (source.kind !== "automaton" && source.kind !== "grammar") return source;
  // Some members of a source are made on first use, so it is extended and not copied.
  return Object.create(source, {
    build: { value: (request: BuildRequest) => buildWithStack(source, request, options) },
  }) as Source;
}
