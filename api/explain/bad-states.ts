/** Which states a query is about, and the likeliest ways there in the model's own words. */
import type { Automaton } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { groupItems, groupsOf } from "../../common/int-groups.js";
import { showName } from "../../common/names.js";
import { type Finite, stateCount } from "../../model/finite.js";
import { type Head, HeadSet } from "../../model/heads.js";
import type { Built, Source } from "../../model/source.js";
import { showHead } from "../../model/wording.js";
import { holdsQuery } from "../../query/compound.js";
import { asReachability, isStateFormula, negate, type Reachability } from "../../query/formulas.js";
import { thresholdOf } from "../../query/kinds.js";
import { showFormula } from "../../query/show.js";
import type { Formula, Query, Question } from "../../query/syntax.js";
import { buildSubject } from "../../reductions/subject.js";
import type { Explanation, Way } from "./explanation.js";
import { automatonGraph, type Destination, finiteGraph, type Graph, likeliestTrails, type Trail } from "./ways.js";

const MOST_WAYS = 3;

/** `isWanted` says that the requirement fails on the runs that miss the target. */
type Course = Omit<Reachability, "of"> & { readonly isWanted: boolean; readonly mostSteps?: number };

function courseOf(question: Question, wantsMore: boolean | undefined, source: Source): Course | undefined {
  const course = ({ of, ...rest }: Reachability): Course => ({ ...rest, isWanted: wantsMore === (of === "reach") });
  switch (question.kind) {
    case "quantified":
      return courseOf(question.path, true, source);
    case "probability": {
      const found = question.given ? undefined : asReachability(question.formula);
      return found && course(found);
    }
    case "bounded": {
      const { left, right, negated, window } = question;
      if (window.from) return undefined;
      const { cost, to } = window;
      const countsSteps = to && cost === undefined && !source.isContinuous && source.kind === "chain";
      const mostSteps = countsSteps ? Math.ceil(Fraction.parse(to.bound).toNumber()) - Number(to.strict) : undefined;
      return { ...course({ of: negated ? "avoid" : "reach", target: right, stop: negate(left) }), mostSteps };
    }
    case "steady":
      return { target: wantsMore ? negate(question.states) : question.states, isWanted: false };
    case "expected":
      return isStateFormula(question.target) ? { target: question.target, isWanted: wantsMore === false } : undefined;
    default:
      return undefined;
  }
}

/** The states from which no way leads to a goal. */
function hopelessIn(model: Finite, goals: readonly Head[], stops: HeadSet): (head: Head) => boolean {
  const from = groupsOf(model.firstChoice.map((choice) => model.firstRule[choice]!));
  const { start, items } = groupItems(stateCount(model), (member) =>
    from.forEach((state, rule) => member(model.target[rule]!, state)),
  );
  const hopeful = new Set(goals.map(([, symbol]) => Number(symbol)));
  for (const state of hopeful)
    for (const before of items.subarray(start[state], start[state + 1]))
      if (!stops.has(goals[0]![0], String(before))) hopeful.add(before);
  return ([, symbol]) => !hopeful.has(Number(symbol));
}

function nameOfHead({ wording, ownSymbol }: Built, { kind }: Source, [state, symbol]: Head): string {
  if (wording) return showHead(wording, state, symbol);
  const own = symbol && ownSymbol ? ownSymbol(symbol) : symbol;
  const names = [...(kind === "grammar" ? [] : [state]), ...(own ? [own] : [])];
  return names.map(showName).join(" ");
}

function wayOf<Node>(trail: Trail<Node>, { headOf }: Graph<Node>, built: Built, source: Source): Way {
  const { wording } = built;
  const steps: Way["steps"][number][] = [];
  let probability = Fraction.ONE;
  for (let own: Trail<Node> | undefined = trail; own; own = own.last?.trail) {
    const head = headOf(own.node);
    const state = nameOfHead(built, source, head);
    if (!own.last) steps.push({ state });
    else {
      const {
        trail: before,
        move: { weight, choice },
      } = own.last;
      const from = headOf(before.node);
      const action = choice === undefined ? wording?.step?.(from, head) : (wording?.choice(...from, choice) ?? choice);
      steps.push({ ...(action && { action }), state });
      probability = probability.mul(Fraction.parse(weight));
    }
  }
  return { probability: probability.toString(), steps: steps.reverse() };
}

/** Undefined where the query singles out no states. The ways begin at `from`, or else at the start. */
export function waysFor(query: Query, source: Source, from?: Formula): Pick<Explanation, "goal" | "ways"> | undefined {
  const op = thresholdOf(query)?.op;
  const course =
    source.kind === "system"
      ? undefined
      : courseOf(query.question, op && op !== "=" ? op.startsWith(">") : undefined, source);
  const labels = course ? [course.target, course.stop, from].filter((formula) => formula !== undefined) : [];
  if (!course || labels.some(holdsQuery)) return undefined;
  const { target, stop, isWanted, mostSteps = Infinity } = course;
  const settled = source.kind === "chain" && !from ? [labels] : undefined;
  const subject = buildSubject({ source, prefix: "", notes: [] }, { labels, outcomes: false, settled });
  const { built } = subject;
  // The search heeds only a bound on steps, so under another a way may be likelier than the whole event.
  const isUnheeded = query.question.kind === "bounded" && course.mostSteps === undefined;
  const goal = showFormula(target) + (isUnheeded ? ", within the bound or not" : "");
  const headsOf = (formula?: Formula): readonly Head[] => (formula ? subject.headsWith(subject.label(formula)) : []);
  const [goals, stops] = [new HeadSet(headsOf(target)), new HeadSet(headsOf(stop))];
  const toTarget: Destination = {
    isGoal: (head) => goals.has(...head),
    isStop: (head) => stops.has(...head),
    mostSteps,
  };
  const search = <Node>(graph: Graph<Node>, starts: readonly Node[], destination: Destination): Way[] =>
    likeliestTrails(graph, starts, destination, MOST_WAYS).map((trail) => wayOf(trail, graph, built, source));
  if (!built.finite) {
    const graph = automatonGraph(built.model as Automaton);
    return isWanted ? undefined : { goal, ways: search(graph, [graph.start], toTarget) };
  }
  const [graph, starts] = [
    finiteGraph(built.finite),
    (from ? headsOf(from) : subject.starts).map(([, symbol]) => Number(symbol)),
  ];
  const isGoal = isWanted && hopelessIn(built.finite, [...goals], stops);
  const astray = isGoal ? search(graph, starts, { isGoal, isStop: toTarget.isGoal, mostSteps }) : [];
  if (astray.length > 0) return { goal: `a state from which ${showFormula(target)} is out of reach`, ways: astray };
  return { goal, ways: search(graph, starts, toTarget) };
}
