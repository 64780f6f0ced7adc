/** One random model, written in both languages. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { prove } from "../../api/index.js";
import {
  automaton,
  declare,
  edge,
  expected,
  fileOf,
  filter,
  model,
  of,
  op,
  range,
  set,
  to,
  transient,
} from "./support.js";

const NAMES = ["x", "y"];
const value = fc.nat(2);
const command = fc.record({
  action: fc.constantFrom("", "", "a", "b"),
  from: value,
  otherIsNot: value,
  rate: fc.integer({ min: 1, max: 3 }),
  quarters: fc.nat(4),
  targets: fc.tuple(value, value),
});
const commands = fc.array(command, { minLength: 3, maxLength: 6 });
const networks = fc.tuple(fc.constantFrom("dtmc", "ctmc", "mdp"), fc.tuple(commands, commands));

function asPrism(type: string, modules): string {
  const moduleOf = (own, i: number) => {
    const [name, other] = [NAMES[i], NAMES[1 - i]];
    const lines = own.map(({ action, from, otherIsNot, rate, quarters, targets }) => {
      const updates = [quarters, 4 - quarters].map(
        (share, k) => `${type === "ctmc" ? rate : 1}*${share}/4 : (${name}'=${targets[k]})`,
      );
      return `[${action}] ${name}=${from} & ${other}!=${otherIsNot} -> ${updates.join(" + ")};`;
    });
    return `module m${i} ${name} : [0..2];\n${lines.join("\n")}\nendmodule\n`;
  };
  return `${type}\n${modules.map(moduleOf).join("")}rewards "r" true : x + 1; endrewards`;
}

/** The second module's variable is its automaton's location too. */
function asJani(type: string, modules): object {
  const automata = modules.map((own, i: number) => {
    const place = (at: number) => (i === 0 ? "l" : `at ${at}`);
    const edges = own.map(({ action, from, otherIsNot, rate, quarters, targets }) => {
      const destinations = [quarters, 4 - quarters].map((share, k) =>
        to(share / 4, [set(NAMES[i], targets[k])], place(targets[k])),
      );
      const guard = op("∧", i === 0 ? op("=", "x", from) : true, op("≠", NAMES[1 - i], otherIsNot));
      return edge(guard, destinations, {
        location: place(from),
        action: action || undefined,
        rate: type === "ctmc" ? { exp: rate } : undefined,
      });
    });
    const locations =
      i === 0
        ? [{ name: "l", "transient-values": [set("r", op("+", "x", 1))] }]
        : [0, 1, 2].map((at) => ({ name: place(at) }));
    return automaton(`m${i}`, edges, { locations, "initial-locations": [place(0)] });
  });
  const syncs = ["a", "b"]
    .map((name) => ({ synchronise: modules.map((own) => (own.some(({ action }) => action === name) ? name : null)) }))
    .filter(({ synchronise }) => synchronise.some(Boolean));
  const asked = [
    of("Pmax", op("U", op("≠", "y", 1), op("=", "x", 2))),
    expected("r", [type === "ctmc" ? "time" : "exit"], {
      reach: op("∨", op(">", op("+", "x", "y"), 1), { op: "deadlock" }),
    }),
  ];
  return model([...NAMES.map((name) => declare(name, range(0, 2), 0)), transient("r", "real", 0)], automata, {
    type,
    system: { elements: automata.map(({ name }) => ({ automaton: name })), syncs },
    properties: asked.map((values, i) => ({ name: `p${i}`, expression: filter(values) })),
  });
}

test("JANI and the PRISM language give the same values", async () => {
  const seen = new Set<string>();
  const valueOf = (numeral: string) => (numeral === "inf" ? Infinity : Fraction.parse(numeral).toNumber());
  await fc.assert(
    fc.asyncProperty(networks, async ([type, modules]) => {
      const queries = ["Pmax=? [y!=1 U x=2]", 'Rmin=? [F x+y>1 | "deadlock"]'];
      const prism = await prove({ text: asPrism(type, modules), file: "m.prism" }, { queries, epsilon: "1e-12" });
      const jani = await prove(fileOf(asJani(type, modules)), { epsilon: "1e-12" });
      expect(jani.results.map(({ verdict }) => verdict)).toEqual(["bounded", "bounded"]);
      expect(jani.model.summary).toBe(prism.model.summary);
      jani.results.forEach(({ lower }, i) => expect(valueOf(lower)).toBeCloseTo(valueOf(prism.results[i]!.lower), 8));
      jani.results.forEach(({ lower }) => seen.add(lower));
    }),
    { numRuns: Number(process.env.PPCERT_FUZZ_RUNS ?? 60) },
  );
  expect(seen.size).toBeGreaterThan(10);
});
