/** Answers queries about a loaded source, and gives the certificate from which `check` will answer them alike. */
import type { Certificate } from "../../checker/index.js";
import type { InputError } from "../../common/errors.js";
import { PastLimit } from "../../common/limits.js";
import { groupBy, once } from "../../common/maps.js";
import type { Query } from "../../query/syntax.js";
import { EmptyFilter } from "../../reductions/subject.js";
import { type Loaded, printedQuery } from "../../verify/source.js";
import { keyOf, topicOf } from "../../verify/topic.js";
import type { Trusted, Verdict } from "../../verify/verdict.js";
import { stateNamed } from "../explain/counterexample.js";
import type { Effort } from "../jobs/goal.js";
import type { ModelFacts } from "../jobs/report.js";
import { assemble } from "./assemble.js";
import { defaultQueries, isAnswerable, showsOutcomes } from "./defaults.js";
import { proveOnParts } from "./parts.js";
import { Session } from "./session.js";
import { type Planned, plansFor, proveShared, type Shared } from "./shared.js";
import { surveyedQueries, worthReading } from "./survey.js";
import { type Strategy, strategyOf } from "./strategy.js";
import { proveTopic } from "./topics.js";

export interface Proceedings {
  /** In the order of the queries. The error says why that query is refused. */
  readonly outcomes: readonly (Verdict | InputError)[];
  readonly trusted: readonly Trusted[];
  readonly notes: readonly string[];
  readonly model: ModelFacts;
  /** Absent if no query came as far as a model. */
  readonly certificate?: Certificate;
  /** The certified strategies, in the model's own words. */
  strategy(): Strategy | undefined;
}

/** A counter without a bound has endlessly many outcomes, and the other default queries do not need them. */
function proveWithOutcomes(session: Session, planned: readonly Planned[]): Shared | undefined {
  try {
    return proveShared(session, planned, true);
  } catch (error) {
    const isTooLarge = error instanceof PastLimit && error.limit === "states";
    if (!isTooLarge || session.loaded.source.kind !== "program") throw error;
  }
  const shared = proveShared(session, planned, false);
  session.notes.push("the outcomes are too many to list; ask for one with -q 'P=? [F terminated & CONDITION]'");
  return shared;
}

function proveDirect(session: Session, queries: readonly Query[], unasked: boolean): Shared | undefined {
  const { loaded, effort, notes } = session;
  const planned = plansFor(queries, loaded.source);
  if (planned.length === 0 && queries.length > 0) return undefined;
  const outcomes = unasked && showsOutcomes(loaded, effort.limits, notes);
  return session.attempt(
    planned.map(({ query }) => query),
    () => (outcomes ? proveWithOutcomes(session, planned) : proveShared(session, planned, false)),
  );
}

/** Without any query, it answers the default ones. Unless it is `lenient`, it throws the first refusal. */
export function proveEach(loaded: Loaded, asked: readonly Query[], effort: Effort, lenient = true): Proceedings {
  const { file, source, digest } = loaded;
  const session = new Session(loaded, effort, lenient);
  const defaults =
    asked.length === 0 && !source.query
      ? loaded.untimed(() =>
          [...defaultQueries(source), ...surveyedQueries(loaded, effort.limits)].filter((one) =>
            isAnswerable(one, loaded, effort.limits),
          ),
        )
      : undefined;
  const queries =
    defaults?.map(({ query }) => printedQuery(loaded, query, effort.limits)) ??
    (asked.length > 0 ? asked : [source.query!]);
  const shared = proveDirect(session, queries, asked.length === 0);
  const byTopic = (some: readonly Query[]): [Query, ...Query[]][] => [
    ...groupBy(some, (query) => keyOf(topicOf(query, source))).values(),
  ];
  const left = queries.filter((query) => !session.outcomes.has(query) && !session.tooLarge.has(query));
  const recorded = byTopic(left).flatMap((own) => session.attempt(own, () => proveTopic(session, own)) ?? []);
  for (const own of byTopic([...session.tooLarge.keys()])) {
    const onParts = session.attempt(own, () => proveOnParts(session, own, session.tooLarge.get(own[0])!), true);
    if (onParts) recorded.push(onParts);
  }
  for (const query of queries) {
    if (!query.unnarrowed || !(session.outcomes.get(query) instanceof EmptyFilter)) continue;
    const whole = { ...query.unnarrowed, text: query.text, name: query.name };
    recorded.push(...[session.attempt([whole], () => proveTopic(session, [whole]), true) ?? []].flat());
    session.outcomes.set(query, session.outcomes.get(whole)!);
  }

  const answered = queries.map((query, i): Verdict | InputError => {
    const [outcome, title, failing] = [
      session.outcomes.get(query)!,
      defaults?.[i]!.title,
      session.failingStates.get(query),
    ];
    if (outcome instanceof Error) return outcome;
    const counterexample = failing === undefined ? undefined : stateNamed(failing, query, loaded);
    return {
      ...outcome,
      ...(title !== undefined && { title }),
      ...(counterexample !== undefined && { counterexample }),
    };
  });
  const shown = defaults && source.network ? worthReading(answered) : answered;
  const certificate = once(() => assemble(loaded, shared, recorded, effort.encoding, asked));
  return {
    outcomes: [...shown.slice(0, 1), ...(shared?.outcomes ?? []), ...shown.slice(1)],
    trusted: recorded.length > 0 ? ["kernel", "frontend", "reduction"] : ["kernel", "frontend"],
    notes: [...new Set([...session.notes, ...queries.flatMap(({ notes = [] }) => notes)])],
    model: { file, summary: shared?.summary ?? session.summary ?? source.summary, digest },
    // A large model is written out in the plain form only for a caller who looks at it.
    get certificate() {
      return certificate();
    },
    strategy: () => loaded.untimed(() => strategyOf(session.support)),
  };
}
