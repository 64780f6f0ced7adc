/** The choices of a model with costs, as lists of moves in exact fractions. */
import { Fraction } from "../../common/fraction.js";
import { componentsFrom } from "../../model/components.js";

/**
 * A node is twice a state, plus 1 if a target has been met since the last payment. Such a run has won if its cost lies
 * in the window. The moves of a choice leave out the runs that have lost.
 */
export type Move = { readonly node: number; readonly units: number; readonly chance: Fraction };
export type Moves = readonly Move[];
export const isWinning = (node: number): boolean => node % 2 === 1;

/** Moves that end alike become one. */
export function joined(moves: Moves): Moves {
  const found: Move[] = [];
  for (const move of moves.toSorted((a, b) => a.node - b.node || a.units - b.units)) {
    const last = found.at(-1);
    if (last?.node !== move.node || last.units !== move.units) found.push(move);
    else found[found.length - 1] = { ...move, chance: last.chance.add(move.chance) };
  }
  return found;
}

export const scaled = (moves: Moves, factor: Fraction): Moves =>
  moves.map(({ node, units, chance }) => ({ node, units, chance: chance.mul(factor) }));

export const isFreeTo = (node: number, move: Move): boolean => move.node === node && move.units === 0;

/** A choice that leads back for free is as good as taking it until the run moves on. If it never does, it loses. */
export function withoutLoop(node: number, moves: Moves): Moves {
  const loop = moves.find((move) => isFreeTo(node, move));
  const others = moves.filter((move) => move !== loop);
  return loop && others.length > 0 ? scaled(others, Fraction.ONE.div(Fraction.ONE.sub(loop.chance))) : others;
}

export const distinct = (choices: readonly Moves[]): readonly Moves[] =>
  choices.length === 1 ? choices : [...new Map(choices.map((moves) => [keyOf(moves), moves])).values()];
const keyOf = (moves: Moves): string =>
  moves.map(({ node, units, chance }) => [node, units, chance.num, chance.den]).join();

/** The maximal sets of these nodes in which a scheduler can stay for free, and go from each node to every other. */
export function freeEndComponents(
  nodes: readonly number[],
  choicesOf: (node: number) => readonly Moves[],
  onRound: () => void,
): number[][] {
  const isWhole = (moves: Moves): boolean => Fraction.sum(moves.map(({ chance }) => chance)).equals(Fraction.ONE);
  const staying = new Map(nodes.map((node) => [node, choicesOf(node).filter(isWhole)]));
  const ROOT = -1;
  for (let components = [[...nodes]], isStable = false; ; onRound()) {
    const numbers = new Map(components.flatMap((own, number) => own.map((node) => [node, number] as const)));
    for (const [node, choices] of staying) {
      const stays = (move: Move): boolean => move.units === 0 && numbers.get(move.node) === numbers.get(node);
      staying.set(
        node,
        choices.filter((moves) => moves.every(stays)),
      );
      isStable &&= staying.get(node)!.length === choices.length;
    }
    if (isStable) return components.filter((own) => own.length > 1);
    isStable = true;
    components = componentsFrom(ROOT, (node) =>
      node === ROOT
        ? nodes
        : staying
            .get(node)!
            .flat()
            .map((move) => move.node),
    );
  }
}
