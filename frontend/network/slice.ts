/** Leaves out the variables that only keep a record, such as a score that no guard reads. */
import type { Assignment, Command, Network, Term } from "./network.js";
import { partsOf } from "./terms.js";

const variablesIn = (terms: readonly Term[]): number[] =>
  [...partsOf(terms)].flatMap((part) => (part.kind === "variable" ? [part.index] : []));

const stepTermsOf = ({ guard, rate, outcomes }: Command): Term[] => [
  guard,
  ...(rate ? [rate] : []),
  ...outcomes.map(({ weight }) => weight),
];

/** The variables that the starts, the steps or the observed terms depend on, however indirectly. */
function neededIn(
  { variables, initial }: Network,
  commands: readonly Command[],
  observed: readonly Term[],
): Set<number> {
  const roots = [...observed, ...commands.flatMap(stepTermsOf), ...(initial ? [initial.condition] : [])];
  const assigned = variables.map((): Term[] => []);
  for (const { target, value } of commands.flatMap(({ outcomes }) => outcomes.flatMap((own) => own.assignments))) {
    // Where an index picks the target, the assignment stays with all that it mentions.
    if (target.kind === "variable") assigned[target.index]!.push(value);
    else roots.push(target, value);
  }
  const open = [...variables.keys()].filter((index) => !variables[index]!.initial);
  const needed = new Set([...open, ...variablesIn(roots)]);
  for (const index of needed) for (const other of variablesIn(assigned[index]!)) needed.add(other);
  return needed;
}

/**
 * A network with the same starts, the same choices in the same order, and the same distribution of the observed terms,
 * whose states hold fewer variables. Undefined if none can go.
 */
export function sliceFor(observed: readonly Term[], network: Network): Network | undefined {
  // Whether a state is initial depends on all its variables.
  if ([...partsOf(observed)].some(({ kind }) => kind === "initial")) return undefined;
  const commands = [...new Set(network.synchronisations.flatMap(({ participants }) => participants.flat()))];
  const needed = neededIn(network, commands, observed);
  if (network.variables.every(({ transient }, index) => transient || needed.has(index))) return undefined;

  const stays = ({ target }: Assignment): boolean => target.kind !== "variable" || needed.has(target.index);
  const sliced = new Map(
    commands.map((command): [Command, Command] => [
      command,
      { ...command, outcomes: command.outcomes.map((own) => ({ ...own, assignments: own.assignments.filter(stays) })) },
    ]),
  );
  return {
    ...network,
    variables: network.variables.map((own, index) => (needed.has(index) ? own : { ...own, transient: true })),
    synchronisations: network.synchronisations.map(({ participants, ...rest }) => ({
      ...rest,
      participants: participants.map((own) => own.map((command) => sliced.get(command)!)),
    })),
  };
}
