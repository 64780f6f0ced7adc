/** Finds a certificate for queries about a loaded source, and has `verify` say what it proves. */
import { basename } from "node:path";
import type { Certificate } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { once } from "../../common/maps.js";
import { expandCertificate } from "../../model/encoding/index.js";
import type { Query } from "../../query/syntax.js";
import { Accepted } from "../../verify/accepted.js";
import { type Verified, verify } from "../../verify/index.js";
import type { Meta } from "../../verify/meta.js";
import { undecided } from "../../verify/open.js";
import { routeOf } from "../../verify/plan.js";
import { type Loaded, queryIn } from "../../verify/source.js";
import type { Trusted, Verdict } from "../../verify/verdict.js";
import type { Effort } from "../jobs/goal.js";
import type { ModelFacts } from "../jobs/report.js";
import { defaultQueries, showsOutcomes } from "./defaults.js";
import { type DerivedPart, proveDerived } from "./derived.js";
import { OUT_OF_TIME, plainIfSmall, Session } from "./parts.js";
import { type PlainPart, type Planned, provePlain } from "./plain.js";
import { ownChecker } from "./searches.js";
import { type Strategy, strategyOf, type Supported } from "./strategy.js";
import { proveTemporal, type TemporalPart } from "./temporal.js";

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

type Parts = {
  readonly plain?: PlainPart;
  readonly temporal: readonly TemporalPart[];
  readonly derived: readonly DerivedPart[];
};

/** The first part is the certificate itself, and the others are stored in its `meta`. */
function assemble({ loaded, effort }: Session, { plain, temporal, derived }: Parts): Accepted | undefined {
  const { file, digest, recipe } = loaded;
  const outer = plain ?? (temporal[0] ?? derived[0])?.accepted;
  if (!outer) return undefined;
  const inner = <Key extends string>(key: Key, accepted: Accepted): Partial<Record<Key, Certificate>> =>
    accepted === outer ? {} : ({ [key]: plainIfSmall(accepted.certificate, effort) } as Record<Key, Certificate>);
  const ppcert: Meta = {
    source: { file: basename(file), digest, ...(recipe.constants.length > 0 && { constants: recipe.constants }) },
    ...plain?.meta,
    ...(temporal.length + derived.length > 0 && { recipe: JSON.parse(JSON.stringify(recipe)) as typeof recipe }),
    ...(temporal.length > 0 && {
      temporal: temporal.map(({ witness, accepted }) => ({ ...witness, ...inner("equations", accepted) })),
    }),
    ...(derived.length > 0 && {
      derived: derived.map(({ witness, accepted }) => ({ ...witness, ...inner("certificate", accepted) })),
    }),
  };
  const joined = Accepted.joining(outer.proofs, { ppcert });
  const stored = plainIfSmall(joined.certificate, effort);
  return stored === joined.certificate ? joined : Accepted.by(ownChecker(effort), stored);
}

/** A counter without a bound has endlessly many outcomes, and the other default queries do not need them. */
function proveWithOutcomes(session: Session, planned: readonly Planned[]): PlainPart | undefined {
  try {
    return provePlain(session, planned, true);
  } catch (error) {
    const isTooLarge = error instanceof InputError && error.message.includes("--max-states");
    if (!isTooLarge || session.loaded.source.kind !== "program") throw error;
  }
  const part = provePlain(session, planned, false);
  session.notes.push("the outcomes are too many to list; ask for one with -q 'P=? [F terminated & CONDITION]'");
  return part;
}

const supportedBy = ({ binding: { built }, support }: PlainPart): Supported => ({
  problem: built.finite ? { finite: built.finite } : { model: built.model },
  wording: built.wording,
  support,
});

function findParts(session: Session, queries: readonly Query[], unasked: boolean): Parts {
  const { loaded, effort, notes } = session;
  const routes = queries.map((query) => ({
    query,
    route: session.attempt([query], () => routeOf(query, loaded.source)),
  }));
  const planned = routes.flatMap(({ query, route }) => (typeof route === "object" ? [{ query, plan: route }] : []));
  const taking = (way: string): Query[] => routes.filter(({ route }) => route === way).map(({ query }) => query);
  const needsModel = planned.length > 0 || queries.length === 0;
  const outcomes = needsModel && unasked && showsOutcomes(loaded, effort.limits, notes);
  const plain = needsModel
    ? session.attempt(
        planned.map(({ query }) => query),
        () => (outcomes ? proveWithOutcomes(session, planned) : provePlain(session, planned, false)),
      )
    : undefined;
  return {
    plain,
    temporal: proveTemporal(session, taking("temporal")),
    derived: proveDerived(session, taking("derived")),
  };
}

const because = (verdict: Verdict, reason?: string): Verdict =>
  verdict.verdict === "undecided" && reason ? { ...verdict, reason } : verdict;

function outcomesIn(verified: Verified, { binding, outcomeReasons }: PlainPart): Verdict[] {
  const possible = verified.outcomes().filter(({ upper }) => binding.model.kind === "pps" || upper !== "0");
  return possible.map((verdict) => because(verdict, outcomeReasons.get(verdict.query)));
}

/** Without any query, it answers the default ones. Unless it is `lenient`, it throws the first refusal. */
export function proveEach(loaded: Loaded, asked: readonly Query[], effort: Effort, lenient = true): Proceedings {
  const { file, source, digest } = loaded;
  const session = new Session(loaded, effort, lenient);
  const defaults = asked.length === 0 && !source.query ? loaded.untimed(() => defaultQueries(source)) : undefined;
  const queries =
    defaults?.map(({ query }) => queryIn(loaded, query, effort.limits)) ?? (asked.length > 0 ? asked : [source.query!]);
  const parts = findParts(session, queries, asked.length === 0);
  const { plain } = parts;

  const accepted = assemble(session, parts);
  const verified =
    accepted &&
    loaded.untimed(() => verify(accepted, { loaded, epsilon: effort.epsilon, checker: ownChecker(effort) }));
  const answered = queries.map((query, i): Verdict | InputError => {
    const refusal = session.refusals.get(query);
    if (refusal) return refusal;
    const verdict = because(verified?.verdictOn(query) ?? undecided(query, OUT_OF_TIME), session.reasons.get(query));
    const title = defaults?.[i]!.title;
    return title === undefined ? verdict : { ...verdict, title };
  });
  const outcomes = verified && plain?.binding.request.outcomes ? outcomesIn(verified, plain) : [];
  const certificate = once(
    () =>
      accepted &&
      ((effort.encoding ?? "plain") === "plain" ? expandCertificate(accepted.certificate) : accepted.certificate),
  );
  return {
    outcomes: [...answered.slice(0, 1), ...outcomes, ...answered.slice(1)],
    trusted: verified?.trusted ?? ["kernel", "frontend"],
    notes: [...new Set([...session.notes, ...queries.flatMap(({ notes = [] }) => notes)])],
    model: { file, summary: plain?.binding.built.summary ?? source.summary, digest },
    // A large model is written out in the plain form only for a caller who looks at it.
    get certificate() {
      return certificate();
    },
    strategy: () => loaded.untimed(() => strategyOf([...(plain ? [supportedBy(plain)] : []), ...parts.derived])),
  };
}
