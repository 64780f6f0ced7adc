/** Random small models whose choices often cost nothing, and their values by plain iteration over states and costs. */
import fc from "fast-check";

export function pricedModels(type: "dtmc" | "mdp") {
  return fc.integer({ min: 3, max: 6 }).chain((size) => {
    const move = fc.record({ to: fc.nat(size - 1), share: fc.integer({ min: 1, max: 4 }) });
    const choice = fc.record({
      cost: fc.constantFrom(0, 0, 0, 1, 1, 2, 3),
      moves: fc.array(move, { minLength: 1, maxLength: 3 }),
    });
    const state = fc.array(choice, { minLength: 1, maxLength: type === "mdp" ? 3 : 1 });
    return fc.record({
      type: fc.constant(type),
      states: fc.array(state, { minLength: size, maxLength: size }),
      targets: fc.uniqueArray(fc.integer({ min: 1, max: size - 1 }), { minLength: 1, maxLength: 2 }),
      stops: fc.uniqueArray(fc.integer({ min: 1, max: 2 * size }), { maxLength: 1 }),
    });
  });
}

const totalOf = (moves) => moves.reduce((sum, { share }) => sum + share, 0);

export function pricedText({ type, states, targets, stops }) {
  const all = states.flatMap((choices, state) =>
    choices.map((choice, at) => ({ ...choice, state, name: `a${state}_${at}` })),
  );
  const commands = all.map(
    ({ name, state, moves }) =>
      `[${name}] s=${state} -> ${moves.map(({ to, share }) => `${share}/${totalOf(moves)}:(s'=${to})`).join(" + ")};`,
  );
  const among = (some: number[]) => some.map((state) => `s=${state}`).join(" | ") || "false";
  return `${type}\nmodule m\ns : [0..${states.length - 1}];\n${commands.join("\n")}\nendmodule
label "goal" = ${among(targets)};\nlabel "ok" = !(${among(stops)});
rewards "c"\n${all.map(({ name, cost }) => `[${name}] true : ${cost};`).join("\n")}\nendrewards\n`;
}

const mean = (moves, value: (to: number) => number) =>
  moves.reduce((sum, { to, share }) => sum + share * value(to), 0) / totalOf(moves);

/** The least fixed point. */
function iterate(size: number, step: (values: number[], state: number) => number) {
  const values = Array(size).fill(0);
  for (let change = 1; change > 1e-15;) {
    change = 0;
    for (const [state, old] of values.entries()) change = Math.max(change, (values[state] = step(values, state)) - old);
  }
  return values;
}

/** At each state, the chance of `"ok" U "goal"` with a cost, or with steps, from `from` to `to`. */
export function chancesWithin(
  { states, targets, stops },
  optimum: string,
  from: number,
  to: number,
  inSteps = false,
): number[] {
  const last = to < Infinity ? to : from;
  const layers: number[][] = [];
  for (let paid = last; paid >= 0; paid--)
    layers[paid] = iterate(states.length, (own, state) => {
      if (targets.includes(state) && paid >= from) return 1;
      if (stops.includes(state)) return 0;
      const after = ({ cost, moves }) => {
        const next = Math.min(paid + (inSteps ? 1 : cost), to < Infinity ? Infinity : from);
        return next > to ? 0 : mean(moves, (state) => (next === paid ? own : layers[next])[state]);
      };
      return Math[optimum](...states[state].map(after));
    });
  return layers[0] ?? states.map(() => 0);
}

export function discountedCosts({ states }, optimum: string, factor: number, steps: number): number[] {
  let values = states.map(() => 0);
  for (let step = 0; step < steps; step++)
    values = states.map((choices) =>
      Math[optimum](...choices.map(({ cost, moves }) => cost + factor * mean(moves, (to) => values[to]))),
    );
  return values;
}

export function reachableIn({ states }): number[] {
  const met = new Set([0]);
  for (const state of met) for (const { moves } of states[state]) for (const { to } of moves) met.add(to);
  return [...met];
}
