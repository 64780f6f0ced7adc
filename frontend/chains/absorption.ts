/** What to ask of a chain without labels: where it ends up, how soon, and how it spends its time there. */
import { InputError } from "../../common/errors.js";
import { quote } from "../../common/names.js";
import { cite, count } from "../../common/wording.js";
import { type Atoms, CLOSED_LABEL } from "./atoms.js";
import type { Chain } from "./chain.js";
import type { ClosedClasses } from "./closed.js";

const MOST_SHOWN = 12;
/** Up to this many targets are spelt out. */
const MOST_JOINED = 4;

type Default = { readonly query: string; readonly title?: string };

export function absorptionQueries(
  chain: Chain,
  atoms: Atoms,
  classes: ClosedClasses,
  starts: readonly number[],
): Default[] {
  const { names, hasChoices, options } = chain;
  const taken = atoms.labels.find((label) => label.startsWith(CLOSED_LABEL));
  if (taken !== undefined)
    throw new InputError(`rename the label ${cite(taken)}, or ask a query with -q`, { file: options.file });
  const canName = names !== undefined || !atoms.valuations.names.includes("state");
  const single = (state: number): string => (names ? quote(names.names[state]!) : `state=${state}`);
  const ask = (operator: "P" | "T" | "S", target: string, title: string): Default[] =>
    (hasChoices ? ["min", "max"] : [""]).map((optimum) => {
      const query = `${operator}${optimum}=? [${operator === "S" ? "" : "F "}${target}]`;
      return {
        query: starts.length > 1 ? `filter(range, ${query}, "init")` : query,
        title: `${optimum} ${title}`.trim(),
      };
    });

  const length = chain.isContinuous ? "time" : "steps";
  const { reachable, leader } = classes;
  const shown = reachable.slice(0, MOST_SHOWN).map(({ leader: state, size }) => ({
    target: size === 1 && canName ? single(state) : quote(`${CLOSED_LABEL} ${state}`),
    where:
      size === 1 ? chain.describe(state) : `the closed class of ${chain.describe(state)} (${count(size, "state")})`,
  }));
  const queries = shown.flatMap(({ target, where }) => ask("P", target, `probability of ending in ${where}`));
  const listed = shown.map(({ target }) => target).join(" | ");
  if (reachable.length > shown.length) {
    const title = `probability of ending in one of the other ${reachable.length - shown.length}`;
    queries.push(...ask("P", `(${quote(CLOSED_LABEL)} & !(${listed}))`, title));
  }
  const anywhere = reachable.length <= MOST_JOINED ? listed : quote(CLOSED_LABEL);
  queries.push(...ask("T", anywhere, `expected ${length} until then`));

  // A run that starts in a closed class is there at once, so the question that remains is how far its states are.
  const [start] = starts as [number];
  const others = canName && starts.length === 1 && leader[start] === reachable[0]!.leader ? leader.keys() : [];
  const near = [...others].filter((state) => state !== start && leader[state] === leader[start]).slice(0, MOST_SHOWN);
  queries.push(...near.flatMap((state) => ask("T", single(state), `expected ${length} to ${chain.describe(state)}`)));

  const unsettled = new Set(reachable.flatMap((own) => (own.size > 1 && canName && !hasChoices ? [own.leader] : [])));
  const recurrent = [...leader.keys()].filter((state) => unsettled.has(leader[state]!)).slice(0, MOST_SHOWN);
  return queries.concat(
    recurrent.flatMap((state) => ask("S", single(state), `long-run share of ${chain.describe(state)}`)),
  );
}
