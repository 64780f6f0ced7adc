/** The operator of an automaton, under a proof's measure and strategy. */
import { enclosuresOf } from "./claims.js";
import { malformed, reading } from "./failure.js";
import { timedClaims } from "./finite/claims.js";
import { contextOf } from "./finite/context.js";
import { holdsFlat } from "./finite/ordinary.js";
import { type FiniteModel, readPacked } from "./finite/packed.js";
import { foldOver } from "./fold.js";
import type { Numbers } from "./numerals.js";
import { readPlain } from "./plain.js";
import { add, mul, ONE, type Rational, ZERO } from "./rational.js";
import { type Moments, momentsOver, NUMBERS, type Ring } from "./rings.js";
import type { Automaton, Proof } from "./shape.js";
import { readStrategy } from "./strategy.js";
import { type Choice, type Entry, entryOf, EXIT_PARTS, isGain, type Operator } from "./system.js";
import type { Demand, System, Vector } from "./system.js";
import { NO_RULES, type Tables } from "./tables.js";

function operatorOf(tables: Tables, proof: Proof, path: string, demand: Demand): Operator {
  const { heads } = tables;
  const { measure = {} } = proof;
  reading(`${path}/least`);
  if (proof.least && tables.grows) malformed("growing", "least");
  reading(`${path}/measure`);
  if (measure.moments && tables.hasChoices) malformed("misplaced", "moments");

  const named = (byName: Tables["labels"], name?: string): Numbers =>
    name === undefined ? [] : (byName.get(name) ?? malformed("unknown", name));
  const target = named(tables.labels, measure.target);
  const stop = named(tables.labels, measure.stop);
  const costs = named(tables.costs, measure.cost);

  reading(`${path}/strategy`);
  const picks = readStrategy(tables, proof);
  /** The choices that the proof must cover. */
  const choicesOf = (head: number): Choice[] =>
    picks ? [tables.choicesOf(head)[picks[head] ?? 0]!] : tables.choicesOf(head);

  function* where(wanted: Vector<boolean>, among = heads.all()): Iterable<Entry> {
    for (const head of among) {
      const entries = heads.entriesOf(head).filter(wanted);
      if (entries.length === 0) continue;
      // A stopped head loses its rules, and no choice is made there.
      const isStopped = target[head] ?? stop[head];
      for (const choice of isStopped ? NO_RULES : choicesOf(head))
        for (const { part, index } of entries) yield entryOf(part, head, index, choice);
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
    const momentFold = foldOver(
      heads,
      triples,
      (head, exit) => EXIT_PARTS.map((part) => x(entryOf(part, head, exit))) as Moments<T>,
    );

    return (entry) => {
      const { part, index } = entry;
      const choice = entry.choice!;
      if (isGain(part)) return plainFold.gains(choice, constant(ownGain(entry)), (top) => x(entryOf(part, top)));

      const state = heads.stateOfExit[index]!;
      if (part === "return") return plainFold.exits(choice).get(state) ?? constant(ZERO);

      const rest = measure.moments && momentFold.exits(choice).get(state);
      if (!rest) return constant(ZERO);
      const cost = costOf(entry);
      const [, first, second] = triples.mul([constant(ONE), constant(cost), constant(mul(cost, cost))], rest);
      return part === "first" ? first : second;
    };
  }

  const finite = heads.packedSize ? contextOf(tables as FiniteModel, proof, target, stop, demand, picks) : undefined;
  return {
    where,
    f,
    massAt: ({ head, choice }) => target[head] ?? choice!.rules().reduce((mass, rule) => add(mass, rule.weight), ZERO),
    enclosures: (...bounds) => enclosuresOf(tables, proof, ...bounds),
    holdsFlat: (isUpper) => finite && holdsFlat(finite, isUpper),
    timed: finite && timedClaims.bind(undefined, finite),
  };
}

/** Gives a number to every exit that f can make non-zero, so that the upper rule overlooks none. */
function nameAllExits({ heads, choicesOf }: Tables): void {
  // No packed rule pops, so f can only pass on exits that a row has named.
  if (heads.packedSize && heads.stateOfExit.length === 0) return;
  const fold = foldOver(heads, NUMBERS, () => ZERO);
  // All are found before any is named: a new exit is 0 in every vector, and need not be followed further.
  const found = Array.from(heads.all(), (head) => choicesOf(head).flatMap((choice) => [...fold.exits(choice).keys()]));
  found.forEach((states, head) => states.forEach((state) => heads.exit(head, state)));
}

export function readAutomaton(model: Automaton): System {
  const tables = model.packed ? readPacked(model, model.packed) : readPlain(model);
  const { heads } = tables;
  return {
    packedSize: heads.packedSize,
    entryAt(part, [state, symbol, exitState]) {
      if (part === "value") malformed("misplaced", part);
      const head = heads.at(state!, symbol!);
      return entryOf(part, head, isGain(part) ? head : heads.exit(head, exitState!));
    },
    namesOf: ({ part, head, index }) => heads.namesOf(head).concat(isGain(part) ? [] : heads.stateOfExit[index]!),
    operator: (proof, path, demand) => operatorOf(tables, proof, path, demand),
    complete: () => nameAllExits(tables),
  };
}
