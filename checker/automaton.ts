/** The operator of an automaton, under a proof's measure and strategy. */
import { enclosuresOf } from "./claims.js";
import { memoized } from "./collections.js";
import { malformed } from "./failure.js";
import { foldOver } from "./fold.js";
import type { Numbers, Numerals } from "./numerals.js";
import { readPacked } from "./packed.js";
import { readPlain } from "./plain.js";
import { add, mul, ONE, type Rational, ZERO } from "./rational.js";
import { type Moments, momentsOver, type Ring, SHAPES } from "./rings.js";
import type { Automaton, Proof } from "./shape.js";
import { readStrategy } from "./strategy.js";
import { type Choice, type Entry, entryOf, isGain, type Operator, type System, type Vector } from "./system.js";
import type { Tables } from "./tables.js";
import { spend } from "./work.js";

function operatorOf(tables: Tables, proof: Proof, path: string): Operator {
  const { heads } = tables;
  const { measure = {} } = proof;
  if (measure.moments && tables.hasChoices) malformed("misplaced", `${path}/measure`, "moments");
  if (proof.least && tables.grows) malformed("growing", `${path}/least`, "least");

  const named = (byName: Tables["labels"], name?: string): Numbers =>
    name === undefined ? [] : (byName.get(name) ?? malformed("unknown", `${path}/measure`, name));
  const target = named(tables.labels, measure.target);
  const stop = named(tables.labels, measure.stop);
  const costs = named(tables.costs, measure.cost);
  const choicesOf = readStrategy(tables, proof, `${path}/strategy`);

  function* where(wanted: Vector<boolean>, among = heads.all()): Iterable<Entry> {
    for (const head of among) {
      const entries = heads.entriesOf(head);
      spend(entries.length);
      const chosen = entries.filter(wanted);
      if (chosen.length === 0) continue;
      for (const choice of choicesOf(head)) {
        // A stopped head loses its rules.
        if (target[head] ?? stop[head]) choice.rules = () => [];
        for (const { part, index } of chosen) yield entryOf(part, head, index, choice);
      }
    }
  }

  function costOf({ head, choice }: Entry): Rational {
    if (measure.cost === undefined) return ONE;
    return add(costs[head] ?? ZERO, choice!.cost?.(measure.cost) ?? ZERO);
  }

  /** What the step at this head gains by itself. */
  function ownGain(entry: Entry): Rational {
    if (entry.part === "reach") return target[entry.head] ?? ZERO;
    if (target[entry.head]) return ZERO;
    return entry.part === "time" ? ONE : costOf(entry);
  }

  function f<T>(ring: Ring<T>, x: Vector<T>): Vector<T> {
    const { constant } = ring;
    const triples = momentsOver(ring);
    const plainFold = foldOver(heads, ring, (head, exit) => x(entryOf("return", head, exit)));
    const momentFold = foldOver(heads, triples, (head, exit): Moments<T> => [
      x(entryOf("return", head, exit)),
      x(entryOf("first", head, exit)),
      x(entryOf("second", head, exit)),
    ]);
    // One fold serves all the exits of a choice.
    const returnsOf = memoized((choice: Choice) => plainFold.exits(choice.rules()));
    const momentsOf = memoized((choice: Choice) => momentFold.exits(choice.rules()));

    return (entry) => {
      const { part, index } = entry;
      const choice = entry.choice!;
      if (isGain(part))
        return plainFold.gains(choice.rules(), constant(ownGain(entry)), (top) => x(entryOf(part, top)));

      const state = heads.stateOfExit[index]!;
      if (part === "return") return returnsOf(choice).get(state) ?? constant(ZERO);

      const rest = measure.moments && momentsOf(choice).get(state);
      if (!rest) return constant(ZERO);
      const cost = costOf(entry);
      const [, first, second] = triples.mul([constant(ONE), constant(cost), constant(mul(cost, cost))], rest);
      return part === "first" ? first : second;
    };
  }

  return {
    where,
    f,
    massAt: ({ head, choice }) => target[head] ?? choice!.rules().reduce((mass, rule) => add(mass, rule.weight), ZERO),
    enclosures: (l, u, least) => enclosuresOf(tables, measure, l, u, least),
  };
}

/** Gives a number to every exit that f can make non-zero, so that the upper rule overlooks none. */
function nameAllExits({ heads, choicesOf }: Tables): void {
  // No packed rule pops, so f can only pass on exits that a row has named.
  if (heads.packedSize && heads.stateOfExit.length === 0) return;
  const fold = foldOver(heads, SHAPES, () => null);
  // All are found before any is named: a new exit is 0 in every vector, and need not be followed further.
  const found = Array.from(heads.all(), (head) => [
    ...fold.exits(choicesOf(head).flatMap((choice) => choice.rules())).keys(),
  ]);
  found.forEach((states, head) => states.forEach((state) => heads.exit(head, state)));
}

export function readAutomaton(model: Automaton, numerals: Numerals): System {
  const tables = model.packed ? readPacked(model.start, model.packed, numerals) : readPlain(model, numerals);
  const { heads } = tables;
  return {
    packedSize: heads.packedSize,
    entryAt(part, [state, symbol, exitState], path) {
      if (part === "value") malformed("misplaced", path, part);
      const head = heads.at(state!, symbol!);
      return entryOf(part, head, isGain(part) ? head : heads.exit(head, exitState!));
    },
    namesOf: ({ part, head, index }) => heads.namesOf(head).concat(isGain(part) ? [] : heads.stateOfExit[index]!),
    operator: (proof, path) => operatorOf(tables, proof, path),
    complete: () => nameAllExits(tables),
  };
}
