/** Random small models, and their values by plain iteration that shares nothing with the product. */
import fc from "fast-check";
import { MODELS, SEED } from "./support.js";

/** Names that a file also uses as keywords, or that look like numbers. */
const ACTIONS = ["", "a", "e1", "inf", "state", "_"];
const REWARDS = ["r", "reward", "steps", "state", "E5"];

/** Runs start in `start`, and end in `size - 2`, or in the goal `size - 1`. Each command may move up, so they do end. */
function model(type: string, size: number) {
  const command = (state: number) =>
    fc
      .record({
        action: fc.constantFrom(...ACTIONS),
        up: fc.integer({ min: state + 1, max: size - 1 }),
        others: fc.array(fc.nat(size - 1), { maxLength: 2 }),
        shares: fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 3 }),
      })
      .map(({ action, up, others, shares }) => {
        const moves = [up, ...others].map((to, at) => ({ to, share: shares[at] }));
        return { state, action, moves, total: moves.reduce((sum, { share }) => sum + share, 0) };
      });
  const inner = Array.from({ length: size - 2 }, (_, state) => state);
  const amounts = (length: number) =>
    fc.array(fc.constantFrom(0, 0, 1, 2.5, 8), { minLength: length, maxLength: length });
  const reward = fc.record({
    name: fc.constantFrom(...REWARDS, undefined),
    onStates: amounts(size - 2),
    onActions: fc.oneof(amounts(ACTIONS.length), amounts(ACTIONS.length), fc.constant(ACTIONS.map(() => 0))),
  });
  return fc
    .record({
      start: fc.nat(size - 3),
      commands: fc.tuple(...inner.map((state) => fc.array(command(state), { minLength: 1, maxLength: 3 }))),
      rewards: fc.uniqueArray(reward, { minLength: 1, maxLength: 3, selector: ({ name }) => name }),
    })
    .map((parts) => ({ type, size, ...parts, commands: parts.commands.flat() }));
}

export const modelsOf = (type: string) =>
  fc.sample(
    fc.integer({ min: 3, max: 6 }).chain((size) => model(type, size)),
    { seed: SEED, numRuns: MODELS, unbiased: true },
  );

export const amountsByAction = ({ onActions }) => new Map(ACTIONS.map((action, at) => [action, onActions[at]]));

export function prismText({ type, size, start, commands, rewards }) {
  const weight = (share: number, total: number) => (type === "ctmc" ? share / 4 : `${share}/${total}`);
  const lines = commands.map(
    ({ state, action, moves, total }) =>
      `[${action}] s=${state} -> ${moves.map(({ to, share }) => `${weight(share, total)}:(s'=${to})`).join(" + ")};`,
  );
  const structures = rewards.map(({ name, onStates, onActions }) => {
    const used = ACTIONS.filter((action) => commands.some((command) => command.action === action));
    const paid = used.filter((action) => onActions[ACTIONS.indexOf(action)] > 0);
    return [
      `rewards ${name ? `"${name}"` : ""}`,
      ...onStates.map((amount, state) => `s=${state} : ${amount};`),
      ...paid.map((action) => `[${action}] s<${size - 2} : ${onActions[ACTIONS.indexOf(action)]};`),
      "endrewards",
    ].join("\n");
  });
  return `${type}\nmodule m\ns : [0..${size - 1}] init ${start};\n${lines.join("\n")}\nendmodule
label "goal" = s=${size - 1};\nlabel "end" = s>=${size - 2};\n${structures.join("\n")}\n`;
}

/** The chance of the goal, or with `reward` what a run pays. */
export function valueOf({ type, size, start, commands }, optimum: string, reward?) {
  let values = Array.from({ length: size }, (_, state) => Number(!reward && state === size - 1));
  const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
  const after = ({ action, moves, total }) =>
    (reward?.onActions?.[ACTIONS.indexOf(action)] ?? 0) + sum(moves.map(({ to, share }) => share * values[to])) / total;
  const step = (state: number) => {
    const [own, paid] = [commands.filter((command) => command.state === state), reward?.onStates[state] ?? 0];
    if (type === "mdp") return paid + Math[optimum](...own.map(after));
    if (type === "dtmc") return paid + sum(own.map(after)) / own.length;
    const exit = sum(own.map(({ total }) => total / 4));
    return (paid + sum(own.map((command) => (command.total / 4) * after(command)))) / exit;
  };
  for (let change = 1; change > 1e-13;) {
    const next = values.map((value, state) => (state < size - 2 ? step(state) : value));
    change = Math.max(...next.map((value, state) => Math.abs(value - values[state]) / (value || 1)));
    values = next;
  }
  return values[start];
}

/** Each query with its value. `spell` gives the ways to name a reward in the braces of R. */
export function questionsOf(model, spell: (name: string | undefined, number: number) => string[]) {
  const time = { onStates: Array(model.size).fill(1) };
  return (model.type === "mdp" ? ["min", "max"] : [""]).flatMap((optimum): [string, number][] => [
    [`P${optimum}=? [F "goal"]`, valueOf(model, optimum)],
    [`T${optimum}=? [F "end"]`, valueOf(model, optimum, time)],
    ...model.rewards.flatMap((reward, at) =>
      spell(reward.name, at + 1).map((name) => [`R{${name}}${optimum}=? [F "end"]`, valueOf(model, optimum, reward)]),
    ),
  ]);
}
