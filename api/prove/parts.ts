/** Answers the queries about a topic whose model is too large, on ever larger parts of that model. */
import { compareEnds, type Enclosure, readEnd } from "../../common/enclosure.js";
import { InputError, orRefusal } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { PastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { TimeUp } from "../../generator/clock.js";
import { Scout } from "../../generator/scout.js";
import type { BuildRequest, Source } from "../../model/source.js";
import { thresholdOf } from "../../query/kinds.js";
import type { Query } from "../../query/syntax.js";
import { boundingOf } from "../../reductions/open/questions.js";
import { boundsFrom, type TiedProof } from "../../verify/bounds.js";
import type { Inquiry } from "../../verify/inquiry.js";
import { judge } from "../../verify/judge.js";
import { topicOf } from "../../verify/topic.js";
import type { Verdict } from "../../verify/verdict.js";
import type { Effort } from "../jobs/goal.js";
import { Session } from "./session.js";
import { proveTopic, type Recorded } from "./topics.js";

const NOT_EXACT = "a run can leave the part that was explored, so no part proves an exact value";

const FIRST_SIZE = 500;
const GROWTH = 4;
/** A state that is solved costs so many that are only built. So a part takes about as long as a refusal of the whole. */
const COST_OF_STATE = 16;
/** And a head of an automaton so many of those, since it has an unknown for each exit. */
const COST_OF_HEAD = 16;
/** The last rounds are most of the work, and are left out where they would hardly decide anything. */
const COSTLY_ROUNDS = 2;
/** With many initial states, the first ones stand for all. */
const MOST_HEADS = 20;

function largestSize({ kind }: Source, { limits: { states }, effort }: Effort): number {
  const affordable = (states * effort) / COST_OF_STATE;
  // The limit counts the frames and rules of a program too.
  return Math.min(Math.max(affordable, FIRST_SIZE), kind === "chain" ? 0.9 * states : states / 8);
}

/** The hint: how many states in a row are explored, and how many are open, in turns. */
function runsOf(openFlags: readonly boolean[]): number[] {
  const runs = [0];
  for (const isOpen of openFlags) {
    if (isOpen === (runs.length % 2 === 1)) runs.push(0);
    runs[runs.length - 1]!++;
  }
  return runs;
}

/** Gives the hint for a part of about this size. It `samples` runs too, for a target that was not yet met. */
type Picker = (size: number, samples: boolean) => number[];

/** Without a graph to weigh, the first states are the best guess. */
function pickerFor({ parts }: Source, request: BuildRequest): Picker {
  const space = parts!.space(request);
  if (!space) return (size) => [Math.ceil(size / COST_OF_HEAD)];
  const scout = new Scout(space);
  return (size, samples) => {
    if (samples) scout.sampleTo(size / 2);
    scout.growTo(size);
    return runsOf(scout.openFlags());
  };
}

const widthOf = ({ lower, upper }: Enclosure): Fraction | undefined =>
  lower === upper ? Fraction.ZERO : readEnd(upper)?.sub(Fraction.parse(lower));

/** Whether the bounds on the part are so tight that most of the answer's width is due to the open states. */
function needsLargerPart(inquiry: Inquiry, proofs: readonly TiedProof[], epsilon: string): boolean {
  const [answer, bounds] = [inquiry.answer(proofs, epsilon), boundsFrom(proofs)];
  const own = inquiry.goals.flatMap((goal) =>
    (goal.quantity.from?.slice(0, MOST_HEADS) ?? [undefined]).map((head) => bounds(goal, head)),
  );
  const isTight = (enclosure: Enclosure): boolean => {
    const [width, whole] = [widthOf(enclosure), widthOf(answer!)];
    if (!whole) return judge(enclosure, undefined, epsilon).verdict === "bounded";
    return compareEnds(width?.mul(Fraction.of(16)), whole) <= 0;
  };
  return answer !== undefined && own.every(isTight);
}

interface Round {
  readonly session: Session;
  readonly recorded: Recorded | undefined;
}

const undecidedIn = ({ outcomes }: Session): [Query, Verdict][] =>
  [...outcomes].flatMap(([query, outcome]) =>
    outcome instanceof InputError || outcome.verdict !== "undecided" ? [] : [[query, outcome]],
  );

const numberOf = (numeral: string): number => readEnd(numeral)?.toNumber() ?? Infinity;

/**
 * Whether so many more rounds may decide the query. The open states' weight tends to fall exponentially with the part's
 * radius, so each round is taken to gain twice as many digits as the one before.
 */
function isPromising(query: Query, earlier: Verdict, later: Verdict, rounds: number, epsilon: number): boolean {
  const [lower, upper, bound] = [numberOf(later.lower), numberOf(later.upper), thresholdOf(query)?.bound];
  // No trend shows before a target has been met.
  if (lower === 0) return true;
  const [lowerBefore, upperBefore] = [numberOf(earlier.lower), numberOf(earlier.upper)];
  if (bound === undefined)
    return (
      (upper - lower) * ((upper - lower) / (upperBefore - lowerBefore)) ** (2 ** (rounds + 1) - 2) <= epsilon * upper
    );
  const threshold = numberOf(bound);
  const mayPass = (gain: number, distance: number): boolean => gain > 0 && gain * 2 ** rounds > distance;
  return (
    (threshold < upper && mayPass(lower - lowerBefore, threshold - lower)) ||
    (threshold > lower && mayPass(upperBefore - upper, upper - threshold))
  );
}

/** Whether the bounds have closed in on a threshold that the upper one equals, as they do for `ast`. */
function hasClosedIn(query: Query, { lower, upper }: Verdict, epsilon: number): boolean {
  return (
    upper === thresholdOf(query)?.bound && upper !== "inf" && numberOf(lower) >= numberOf(upper) * (1 - epsilon ** 2)
  );
}

const hasLevelled = (earlier: Verdict, later: Verdict, epsilon: number): boolean =>
  later.lower !== "0" && numberOf(later.lower) <= numberOf(earlier.lower) * (1 + epsilon);

/** `refusal` is what the whole model met. It stands if not even a small part can be built. */
export function proveOnParts(
  session: Session,
  queries: readonly [Query, ...Query[]],
  refusal: PastLimit,
): Recorded | undefined {
  const { loaded, effort } = session;
  const { request, isOneSided } = boundingOf(topicOf(queries[0], loaded.source).question, loaded.source)!;
  const [pickers, largest] = [new Map<boolean, Picker>(), largestSize(loaded.source, effort)];
  const epsilon = numberOf(effort.epsilon);
  const isFutile: Effort["isFutile"] = (inquiry, proofs) => needsLargerPart(inquiry, proofs, effort.epsilon);

  let last: Round | undefined;

  /** A small part keeps every variable, so that each of its states is one of the source's. */
  function roundWith(size: number, isCostly: boolean): Round {
    const merged = isCostly && loaded.source.kind === "chain";
    const pick = cached(pickers, merged, () => pickerFor(loaded.source, { ...request, mayMerge: merged }));
    const samples = last !== undefined && undecidedIn(last.session).some(([, { lower }]) => lower === "0");
    const own = new Session(loaded, { ...effort, isFutile }, session.lenient);
    return {
      session: own,
      recorded: proveTopic(own, queries, { reduction: "open", part: pick(size, samples), merged }),
    };
  }

  function isWorthGrowing(earlier: Round | undefined, later: Round, roundsLeft: number): boolean {
    return undecidedIn(later.session).some(([query, verdict]) => {
      const before = earlier && new Map(undecidedIn(earlier.session)).get(query);
      if (hasClosedIn(query, verdict, epsilon)) return false;
      if (!before) return true;
      // Costs often come in bursts, so a bound that has stopped rising may yet pass a threshold.
      const bound = thresholdOf(query)?.bound ?? "inf";
      if (isOneSided && hasLevelled(before, verdict, epsilon)) return bound !== "inf" || roundsLeft > COSTLY_ROUNDS;
      return roundsLeft > COSTLY_ROUNDS || isPromising(query, before, verdict, roundsLeft, epsilon);
    });
  }

  let reason = isOneSided
    ? "a part of a model gives an expectation no upper bound"
    : "the part that was explored is too small; a larger --effort or --max-states lets it grow";
  try {
    // The sizes are counted down from the largest, so that the last step is a full one too.
    for (
      let left = Math.floor(Math.log(Math.max(largest / FIRST_SIZE, GROWTH)) / Math.log(GROWTH));
      left >= 0;
      left--
    ) {
      const [earlier, round] = [
        last,
        orRefusal(() => roundWith(largest / GROWTH ** left, left <= COSTLY_ROUNDS && last !== undefined)),
      ];
      if (round instanceof PastLimit) break;
      if (round instanceof InputError) throw round;
      // A search that was cut short may know less than the one before.
      if (earlier && undecidedIn(round.session).length > 0 && Date.now() > (effort.deadline ?? Infinity))
        throw new TimeUp();
      last = round;
      if (!isWorthGrowing(earlier, round, left)) break;
    }
  } catch (error) {
    if (!(error instanceof TimeUp && last)) throw error;
    reason = "the time ran out";
  }
  if (!last) throw refusal;

  for (const [query, outcome] of last.session.outcomes) session.outcomes.set(query, outcome);
  for (const [query, verdict] of undecidedIn(last.session))
    session.outcomes.set(query, { ...verdict, reason: hasClosedIn(query, verdict, epsilon) ? NOT_EXACT : reason });
  for (const [query, parts] of last.session.support) session.support.set(query, parts);
  session.notes.push(refusal.what, ...last.session.notes);
  return last.recorded;
}
