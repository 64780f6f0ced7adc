/** The evidence of the exact lower rule under every choice. Each strongly connected component is a stage. */
import { Fraction } from "../../common/fraction.js";
import { nearbyFraction } from "../exact/fractions.js";
import { ComponentSearch } from "../../model/components.js";
import { groupItems } from "../../common/int-groups.js";
import { Terms } from "../system/terms.js";
import { Game, type Precision } from "./game.js";
import { optimise } from "./optimise.js";
import { slopeAlong, type Tangent, tangentsAt } from "./tangent.js";

type Vector = ReadonlyMap<number, Fraction>;

/** A component of the entries with a positive bound, and the tangents of their choices within it. */
type Stage = ReadonlyMap<number, readonly Tangent[]>;

export interface Direction {
  readonly direction: Map<number, Fraction>;
  readonly stage: Map<number, number>;
  readonly rank: Map<number, number>;
  /** The entries of the stages that no direction was found for. */
  readonly failed: number[];
}

/** Each after all that it depends on. */
function stagesOf(game: Game, support: readonly number[], x: readonly Fraction[]): Stage[] {
  const members = new Set(support);
  const inputs = support.map((entry) =>
    tangentsAt(game, entry, x, (own) => members.has(own)).flatMap(({ slopes }) => [...slopes.keys()]),
  );
  const search = new ComponentSearch(
    groupItems(game.size, (member) =>
      support.forEach((entry, i) => inputs[i]!.forEach((input) => member(entry, input))),
    ),
  );
  for (const entry of support) search.explore(entry);
  const { start, items } = search.components();
  return Array.from({ length: search.count }, (_, id) => {
    const varies = (own: number): boolean => search.componentOf[own] === id;
    return new Map(
      [...items.subarray(start[id], start[id + 1])].map((entry) => [entry, tangentsAt(game, entry, x, varies)]),
    );
  });
}

/**
 * Solves v = 1 + (1 − η) · the greatest J·v. If every choice contracts, so does v. At spectral radius 1, v is huge and
 * lies along the eigenvector.
 */
function nearDirection(game: Game, stage: Stage, precision: Precision): Vector | undefined {
  const share = Fraction.ONE.sub(Fraction.decimal(1n, -Math.floor(precision.level.bits / 10)));
  const terms = new Terms();
  const variableOf = new Map([...stage.keys()].map((entry) => [entry, terms.newVariable()]));
  const selections = [...stage].map(([entry, tangents]) => {
    const options = tangents.map(({ slopes }) => {
      const option = terms.newVariable();
      terms.add(option, "1", []);
      for (const [input, slope] of slopes) terms.add(option, share.mul(slope).toString(), [variableOf.get(input)!]);
      return option;
    });
    return { variable: variableOf.get(entry)!, options };
  });
  const linear = new Game(terms, selections, (variable) => variable < stage.size, game.clock);
  const entries = [...variableOf.values()];
  const { policy, diverges } = linear.guess(entries, "max");
  if (diverges) return undefined;
  const { upper } = optimise(linear, entries, policy, "max", () => linear.solve(entries, policy, precision));
  if (entries.some((entry) => !upper[entry])) return undefined;
  return new Map([...variableOf].map(([entry, variable]) => [entry, upper[variable]!]));
}

/** The cheapest first. */
function* candidates(game: Game, stage: Stage, x: readonly Fraction[], precision: Precision): Generator<Vector> {
  yield new Map([...stage.keys()].map((entry) => [entry, Fraction.ONE]));
  // For chances with one exit state, convexity gives J(x)·(1 − x) ≤ f(1) − f(x) ≤ 1 − x.
  const rest = new Map([...stage.keys()].map((entry) => [entry, Fraction.ONE.sub(x[entry]!)]));
  if ([...rest.values()].every((value) => value.sign > 0)) yield rest;
  const near = stage.size > 1 ? nearDirection(game, stage, precision) : undefined;
  if (!near) return;
  const changed = (change: (value: Fraction) => Fraction): Vector =>
    new Map([...near].map(([entry, value]) => [entry, change(value)]));
  const [first] = near.values();
  yield changed((value) => value.round(4, "up"));
  yield near;
  yield changed((value) => nearbyFraction(value.div(first!), precision.level.bits / 5));
}

/** Undefined unless no choice stretches v, and every choice is an anchor or leads to a lower rank. */
function ranksFor(stage: Stage, x: readonly Fraction[], v: Vector): Map<number, number> | undefined {
  const open = new Map<number, Tangent[]>();
  for (const [entry, tangents] of stage) {
    const growths = tangents.map((tangent) => slopeAlong(tangent, (own) => v.get(own)!).compare(v.get(entry)!));
    if (growths.includes(1)) return undefined;
    open.set(
      entry,
      tangents.filter(({ value, degree }, i) => growths[i] === 0 && degree < 2 && value.equals(x[entry]!)),
    );
  }
  const ranks = new Map<number, number>();
  for (let rank = 0; open.size > 0; rank++) {
    const leadsDown = ({ slopes }: Tangent): boolean => [...slopes.keys()].some((input) => ranks.has(input));
    const ready = [...open.keys()].filter((entry) => open.get(entry)!.every(leadsDown));
    if (ready.length === 0) return undefined;
    for (const entry of ready) if (open.delete(entry)) ranks.set(entry, rank);
  }
  return ranks;
}

/** For an x that lies below its image under every choice. */
export function directionFor(
  game: Game,
  entries: readonly number[],
  x: readonly Fraction[],
  precision: Precision,
): Direction {
  const found: Direction = { direction: new Map(), stage: new Map(), rank: new Map(), failed: [] };
  function settle(stage: Stage, id: number): void {
    for (const v of candidates(game, stage, x, precision)) {
      const ranks = ranksFor(stage, x, v);
      if (!ranks) continue;
      for (const [entry, rank] of ranks) {
        found.direction.set(entry, v.get(entry)!);
        found.stage.set(entry, id);
        found.rank.set(entry, rank);
      }
      return;
    }
    for (const entry of stage.keys()) found.failed.push(entry);
  }
  stagesOf(
    game,
    entries.filter((entry) => x[entry]!.sign > 0),
    x,
  ).forEach(settle);
  return found;
}
